//! Who is calling: the query or the thread at the root of the running chain.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::{Acquisition, Named, PrologMutex, Thread};
use crate::engine::Signals;
use crate::limits::Reserved;
use crate::machine::{Machine, WaitContext};
use crate::program::Session;

/// A query or a thread, as the engines that it pulls from see it.
pub(crate) struct Caller {
    /// Identifies the caller as the owner of locks. Its thread cannot, since every query is `main`.
    pub(crate) number: u64,
    /// Unset in a query.
    pub(crate) thread: OnceLock<Named<Thread>>,
    /// For a thread, the signals of the query that it comes from.
    pub(super) query_signals: OnceLock<Arc<Signals>>,
    /// The locks that it took with `mutex_lock/1`. They are released when it ends.
    pub(crate) acquisitions: Mutex<Vec<Reserved<Acquisition>>>,
}

impl Default for Caller {
    fn default() -> Self {
        static NUMBERS: AtomicU64 = AtomicU64::new(0);
        Self {
            number: NUMBERS.fetch_add(1, Ordering::Relaxed),
            thread: OnceLock::new(),
            query_signals: OnceLock::new(),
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

    /// Where a signal to `main` goes: to the session itself if it is a query, or else to the query that its
    /// thread comes from. So no query can interrupt another.
    pub(crate) fn query_signals(session: &Session) -> Arc<Signals> {
        let state = &session.state;
        state.caller.query_signals.get().unwrap_or_else(|| state.signals.get_or_init(Arc::default)).clone()
    }

    pub(crate) fn thread(&self, m: &Machine) -> Named<Thread> {
        self.thread.get().cloned().unwrap_or_else(|| Thread::main(m))
    }

    /// Records that this caller has just acquired the lock of `mutex`. Dropping the result releases the lock.
    pub(crate) fn acquisition(&self, mutex: Named<PrologMutex>) -> Acquisition {
        Acquisition::new(mutex, self.thread.get().cloned(), self.number)
    }
}
