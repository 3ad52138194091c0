//! Who is calling: the query or the thread at the root of the running chain.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;

use super::{Acquisition, Named, PrologMutex, Thread};
use crate::limits::Reserved;
use crate::machine::{Machine, WaitContext};

/// A query or a thread, as the engines that it pulls from see it.
pub(crate) struct Caller {
    /// Identifies the caller as the owner of locks. Its thread cannot, since every query is `main`.
    pub(crate) number: u64,
    /// Unset in a query.
    pub(crate) thread: OnceLock<Named<Thread>>,
    /// The locks that it took with `mutex_lock/1`. They are released when it ends.
    pub(crate) acquisitions: Mutex<Vec<Reserved<Acquisition>>>,
}

impl Default for Caller {
    fn default() -> Self {
        static NUMBERS: AtomicU64 = AtomicU64::new(0);
        Self {
            number: NUMBERS.fetch_add(1, Ordering::Relaxed),
            thread: OnceLock::new(),
            acquisitions: Mutex::default(),
        }
    }
}

impl Caller {
    pub(crate) fn of<'a>(driver: &WaitContext<'a>) -> &'a Self {
        &driver.origin.state.caller
    }

    /// The caller, if the machine knows it without asking the driver: nothing pulls from the machine, so it
    /// runs for its own session.
    pub(crate) fn of_root(m: &Machine) -> Option<&Self> {
        (!m.is_pullable()).then(|| &*m.session().state.caller)
    }

    pub(crate) fn thread(&self, m: &Machine) -> Named<Thread> {
        self.thread.get().cloned().unwrap_or_else(|| Thread::main(m))
    }

    /// Records that this caller has just acquired the lock of `mutex`. Dropping the result releases the lock.
    pub(crate) fn acquisition(&self, mutex: Named<PrologMutex>) -> Acquisition {
        Acquisition::new(mutex, self.thread.get().cloned(), self.number)
    }
}
