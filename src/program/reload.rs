//! Keeping other queries from seeing a reload half done.
//!
//! A reload erases clauses and then reads their replacements. In between, a call from another session
//! that has to look at clauses, to compile or to search them, waits. Code that is still linked runs on.
//! A directive may itself be waiting for such a call, so a load that makes no progress loses its hold.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard, RwLock};

use super::Session;

/// How long a load keeps others waiting without reading on.
const PATIENCE: Duration = Duration::from_secs(3);

struct Hold {
    /// The address of the session that is loading.
    session: usize,
    until: Instant,
}

#[derive(Default)]
pub(super) struct Reloads {
    /// Odd while there is a hold.
    turns: AtomicU64,
    hold: Mutex<Option<Hold>>,
    released: Condvar,
    /// Read while code is being linked, since all will run what one has linked.
    linking: RwLock<()>,
}

impl Reloads {
    fn release(&self, hold: &mut Option<Hold>) {
        *hold = None;
        self.turns.fetch_add(1, Ordering::AcqRel);
        self.released.notify_all();
    }
}

impl Session {
    fn reloads(&self) -> &Reloads {
        &self.program().reloads
    }

    fn holds(&self, hold: &Hold) -> bool {
        hold.session == std::ptr::from_ref(self).addr()
    }

    /// Waits until no other session has the hold.
    #[cold]
    fn wait_for_reload(&self) -> MutexGuard<'_, Option<Hold>> {
        let reloads = self.reloads();
        let mut hold = reloads.hold.lock();
        while let Some(until) = hold.as_ref().filter(|hold| !self.holds(hold)).map(|hold| hold.until) {
            if Instant::now() < until {
                reloads.released.wait_until(&mut hold, until);
            } else {
                reloads.release(&mut hold);
            }
        }
        hold
    }

    /// This session is about to erase clauses in order to replace them.
    pub(crate) fn begin_reload(&self) {
        let hold = Hold { session: std::ptr::from_ref(self).addr(), until: Instant::now() + PATIENCE };
        let mut current = self.wait_for_reload();
        if current.replace(hold).is_none() {
            self.reloads().turns.fetch_add(1, Ordering::AcqRel);
        }
        drop(current);
        drop(self.reloads().linking.write());
        self.note_load_progress();
    }

    pub(crate) fn note_load_progress(&self) {
        if let Some(hold) = self.reloads().hold.lock().as_mut().filter(|hold| self.holds(hold)) {
            hold.until = Instant::now() + PATIENCE;
        }
    }

    /// Lets the others go on, if this session was keeping them waiting.
    pub(crate) fn end_reload(&self) {
        let mut hold = self.reloads().hold.lock();
        if hold.as_ref().is_some_and(|hold| self.holds(hold)) {
            self.reloads().release(&mut hold);
        }
    }

    /// A count that stays the same for as long as no other session starts to reload.
    #[inline]
    fn settled_turn(&self) -> u64 {
        let turns = &self.reloads().turns;
        match turns.load(Ordering::Acquire) {
            turn if turn % 2 == 0 => turn,
            _ => {
                let _hold = self.wait_for_reload();
                turns.load(Ordering::Acquire)
            }
        }
    }

    /// What `look` sees between the reloads of other sessions. It may be run more than once.
    #[inline]
    pub(crate) fn look_between_reloads<T>(&self, look: impl Fn() -> T) -> T {
        loop {
            let (turn, seen) = (self.settled_turn(), look());
            if self.reloads().turns.load(Ordering::Acquire) == turn {
                return seen;
            }
        }
    }

    /// Runs `link` once, between the reloads of other sessions.
    pub(crate) fn link_between_reloads<T>(&self, link: impl FnOnce() -> T) -> T {
        loop {
            let (turn, _linking) = (self.settled_turn(), self.reloads().linking.read());
            if self.reloads().turns.load(Ordering::Acquire) == turn {
                return link();
            }
        }
    }
}
