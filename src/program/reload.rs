//! Keeping other queries from seeing a reload half done.
//!
//! A reload erases clauses and then reads their replacements. In between, the loading session has a
//! *reservation*: a call from another session that has to look at clauses, to compile or to search
//! them, waits. Code that is still linked runs on. A directive may itself be waiting for such a call,
//! so a load that makes no progress loses its reservation. One that waits for another session's load
//! admits that session as a *guest*, which goes ahead as if it were a part of the reload.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard, RwLock};

use super::Session;

/// How long a load that makes no progress keeps its reservation.
const PATIENCE: Duration = Duration::from_secs(3);

/// How long a call waits for a reload between looks at its limits.
const WAIT: Duration = Duration::from_millis(20);

/// Stands for a session that is alive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct SessionId(usize);

struct Reservation {
    /// The session that is loading, and the guests that have begun a reload of their own.
    holders: Vec<SessionId>,
    /// Each guest, with the number of the load that it is admitted for.
    guests: Vec<(SessionId, u64)>,
    until: Instant,
}

#[derive(Default)]
pub(super) struct Reloads {
    /// Goes up when a reservation starts and when it ends, as in a seqlock, so it is odd during one.
    version: AtomicU64,
    reservation: Mutex<Option<Reservation>>,
    released: Condvar,
    /// Locked for reading while code is linked. A reload waits for that, since all sessions
    /// run what one has linked.
    linking: RwLock<()>,
}

impl Reloads {
    fn release(&self, reservation: &mut Option<Reservation>) {
        *reservation = None;
        self.version.fetch_add(1, Ordering::AcqRel);
        self.released.notify_all();
    }
}

impl Session {
    fn reloads(&self) -> &Reloads {
        &self.program().reloads
    }

    pub(crate) fn id(&self) -> SessionId {
        SessionId(std::ptr::from_ref(self).addr())
    }

    fn is_admitted(&self, reservation: &Reservation) -> bool {
        reservation.holders.contains(&self.id())
            || reservation.guests.iter().any(|(guest, _)| *guest == self.id())
    }

    /// Waits until no other session has the reservation, or until `deadline`.
    #[cold]
    fn wait_for_reload(&self, deadline: Option<Instant>) -> MutexGuard<'_, Option<Reservation>> {
        let reloads = self.reloads();
        let mut reservation = reloads.reservation.lock();
        while let Some(until) = reservation
            .as_ref()
            .filter(|reservation| !self.is_admitted(reservation))
            .map(|reservation| reservation.until)
        {
            let now = Instant::now();
            if now >= until {
                reloads.release(&mut reservation);
            } else if deadline.is_some_and(|deadline| now >= deadline) {
                break;
            } else {
                reloads.released.wait_until(&mut reservation, until.min(deadline.unwrap_or(until)));
            }
        }
        reservation
    }

    /// Waits a moment for any other session's reload, and says whether it is still going on. A call that
    /// asks this first, and tries again later, can be ended by its limits while it waits.
    #[inline]
    pub(crate) fn is_held_up(&self) -> bool {
        self.reloads().version.load(Ordering::Acquire) % 2 == 1 && self.is_held_up_for_long()
    }

    #[cold]
    fn is_held_up_for_long(&self) -> bool {
        let reservation = self.wait_for_reload(Some(Instant::now() + WAIT));
        reservation.as_ref().is_some_and(|reservation| !self.is_admitted(reservation))
    }

    /// Takes the reservation. Call before erasing clauses in order to replace them.
    pub(crate) fn begin_reload(&self) {
        let mut current = self.wait_for_reload(None);
        let Reservation { holders, .. } = current.get_or_insert_with(|| {
            self.reloads().version.fetch_add(1, Ordering::AcqRel);
            Reservation { holders: Vec::new(), guests: Vec::new(), until: Instant::now() + PATIENCE }
        });
        if !holders.contains(&self.id()) {
            holders.push(self.id());
        }
        drop(current);
        drop(self.reloads().linking.write());
        self.note_load_progress();
    }

    pub(crate) fn note_load_progress(&self) {
        if let Some(reservation) =
            self.reloads().reservation.lock().as_mut().filter(|reservation| self.is_admitted(reservation))
        {
            reservation.until = Instant::now() + PATIENCE;
        }
    }

    /// Gives up the reservation, if this session has it.
    pub(crate) fn end_reload(&self) {
        let mut reservation = self.reloads().reservation.lock();
        let Some(Reservation { holders, .. }) = &mut *reservation else { return };
        holders.retain(|&holder| holder != self.id());
        if holders.is_empty() {
            self.reloads().release(&mut reservation);
        }
    }

    /// Runs `change` as a reload, so that the calls of other sessions see all of it or none.
    pub(super) fn as_one_change(&self, change: impl FnOnce()) {
        let is_holder = |reservation: &Reservation| reservation.holders.contains(&self.id());
        let was_reloading = self.reloads().reservation.lock().as_ref().is_some_and(is_holder);
        self.begin_reload();
        change();
        if !was_reloading {
            self.end_reload();
        }
    }

    /// Call before waiting for the load numbered `load`, which `guest` is running.
    pub(crate) fn admit_to_reload(&self, guest: SessionId, load: u64) {
        let mut reservation = self.reloads().reservation.lock();
        let Some(reservation) = reservation.as_mut().filter(|reservation| self.is_admitted(reservation))
        else {
            return;
        };
        if !reservation.guests.contains(&(guest, load)) {
            reservation.guests.push((guest, load));
            self.reloads().released.notify_all();
        }
    }

    /// Call at the end of the load numbered `load`.
    pub(crate) fn dismiss_from_reload(&self, load: u64) {
        if let Some(reservation) = &mut *self.reloads().reservation.lock() {
            reservation.guests.retain(|&(_, admitted_for)| admitted_for != load);
        }
    }

    /// Waits for any other session's reload, and gives a version that stays the same until another starts.
    #[inline]
    fn settled_version(&self) -> u64 {
        let version = &self.reloads().version;
        match version.load(Ordering::Acquire) {
            settled if settled % 2 == 0 => settled,
            _ => {
                let _reservation = self.wait_for_reload(None);
                version.load(Ordering::Acquire)
            }
        }
    }

    /// What `look` sees between the reloads of other sessions. It may be run more than once.
    #[inline]
    pub(crate) fn look_between_reloads<T>(&self, look: impl Fn() -> T) -> T {
        loop {
            let (settled, seen) = (self.settled_version(), look());
            if self.reloads().version.load(Ordering::Acquire) == settled {
                return seen;
            }
        }
    }

    /// Runs `link` once, between the reloads of other sessions.
    pub(crate) fn link_between_reloads<T>(&self, link: impl FnOnce() -> T) -> T {
        loop {
            let (settled, _linking) = (self.settled_version(), self.reloads().linking.read());
            if self.reloads().version.load(Ordering::Acquire) == settled {
                return link();
            }
        }
    }
}
