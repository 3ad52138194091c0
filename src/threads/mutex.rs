//! Mutexes. The owner of a lock is a query or a thread, whichever of its engines took it.

use hornpipe_runtime::Lock;
use parking_lot::Mutex;

use super::Thread;
use super::directory::{Directory, Named, Object};
use super::thread::MAIN;
use crate::error::Part;
use crate::program::Program;

#[derive(Default)]
pub(crate) struct PrologMutex {
    pub(crate) lock: Lock,
    /// The last thread that took it, with its number as an owner. A query leaves this as it is.
    taker: Mutex<Option<(u64, Named<Thread>)>>,
}

impl Object for PrologMutex {
    const KIND: &'static str = "mutex";

    fn directory(program: &Program) -> &Directory<Self> {
        &program.state.directories.mutexes
    }

    fn properties(&self) -> Vec<Part> {
        let status = match (self.lock.holder(), &*self.taker.lock()) {
            (Some((holder, count)), taker) => {
                let taker = taker.as_ref().filter(|(owner, _)| *owner == holder);
                let thread = taker.map_or_else(|| MAIN.into(), |(_, thread)| thread.part());
                Part::compound("locked", [thread, (count as i64).into()])
            }
            _ => "unlocked".into(),
        };
        vec![Part::compound("status", [status])]
    }

    fn dispose(&self) {
        self.taker.lock().take();
    }
}

/// One acquisition of a mutex, which dropping undoes.
pub(crate) struct Acquisition {
    pub(crate) mutex: Named<PrologMutex>,
    owner: u64,
}

impl Acquisition {
    /// For a caller that has just acquired the lock.
    pub(crate) fn new(mutex: Named<PrologMutex>, thread: Option<Named<Thread>>, owner: u64) -> Self {
        if let Some(thread) = thread {
            *mutex.taker.lock() = Some((owner, thread));
        }
        Self { mutex, owner }
    }
}

impl Drop for Acquisition {
    fn drop(&mut self) {
        self.mutex.lock.release(self.owner);
    }
}
