//! Prolog threads, and what they share. A thread is a chain of engines that runs as a job on the
//! instance's scheduler, and that frees its worker whenever it waits.
//!
//! It has its own session, and so its own `thread_local` clauses, but draws on the inferences and the
//! memory of the query that started it, and is cancelled with that query.

mod caller;
mod directory;
mod job;
mod mutex;
mod queue;
mod tasks;
mod thread;

pub(crate) use caller::Caller;
pub(crate) use directory::{Named, Object};
pub(crate) use job::{Ending, Goal, start_thread};
pub(crate) use mutex::{Acquisition, PrologMutex};
pub(crate) use queue::{Message, MessageQueue, Reader, Sender};
pub(crate) use tasks::Tasks;
pub(crate) use thread::Thread;

use crate::program::Program;
use directory::Directory;

/// An instance's threads, queues and mutexes.
#[derive(Default)]
pub(crate) struct Directories {
    threads: Directory<Thread>,
    queues: Directory<MessageQueue>,
    mutexes: Directory<PrologMutex>,
}

/// Ends every thread and empties every queue, since both can hold handles in a cycle.
pub(crate) fn shut_down(program: &Program) {
    program.state.workers.shut_down();
    let Directories { threads, queues, mutexes } = &program.state.directories;
    threads.clear();
    queues.clear();
    mutexes.clear();
}
