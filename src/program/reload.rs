//! Keeping other queries from seeing a reload half done.
//!
//! A reload erases clauses and then reads their replacements. In between, the loading session has a
//! *reservation*: a call from another session that has to look at clauses, to compile or to search
//! them, waits. Code that is still linked runs on. A directive may itself be waiting for such a call,
//! so a load that makes no progress loses its reservation.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard, RwLock};

use super::Session;

/// How long a load that makes no progress keeps its reservation.
const PATIENCE: Duration = Duration::from_secs(3);

struct Reservation {
    /// The address of the session that is loading.
    session: usize,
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

    fn owns(&self, reservation: &Reservation) -> bool {
        reservation.session == std::ptr::from_ref(self).addr()
    }

    /// Waits until no other session has the reservation.
    #[cold]
    fn wait_for_reload(&self) -> MutexGuard<'_, Option<Reservation>> {
        let reloads = self.reloads();
        let mut reservation = reloads.reservation.lock();
        while let Some(until) = reservation
            .as_ref()
            .filter(|reservation| !self.owns(reservation))
            .map(|reservation| reservation.until)
        {
            if Instant::now() < until {
                reloads.released.wait_until(&mut reservation, until);
            } else {
                reloads.release(&mut reservation);
            }
        }
        reservation
    }

    /// Takes the reservation. Call before erasing clauses in order to replace them.
    pub(crate) fn begin_reload(&self) {
        let reservation =
            Reservation { session: std::ptr::from_ref(self).addr(), until: Instant::now() + PATIENCE };
        let mut current = self.wait_for_reload();
        if current.replace(reservation).is_none() {
            self.reloads().version.fetch_add(1, Ordering::AcqRel);
        }
        drop(current);
        drop(self.reloads().linking.write());
        self.note_load_progress();
    }

    pub(crate) fn note_load_progress(&self) {
        if let Some(reservation) =
            self.reloads().reservation.lock().as_mut().filter(|reservation| self.owns(reservation))
        {
            reservation.until = Instant::now() + PATIENCE;
        }
    }

    /// Gives up the reservation, if this session has it.
    pub(crate) fn end_reload(&self) {
        let mut reservation = self.reloads().reservation.lock();
        if reservation.as_ref().is_some_and(|reservation| self.owns(reservation)) {
            self.reloads().release(&mut reservation);
        }
    }

    /// Waits for any other session's reload, and gives a version that stays the same until another starts.
    #[inline]
    fn settled_version(&self) -> u64 {
        let version = &self.reloads().version;
        match version.load(Ordering::Acquire) {
            settled if settled % 2 == 0 => settled,
            _ => {
                let _reservation = self.wait_for_reload();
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
