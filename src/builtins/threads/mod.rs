//! Threads, and what they share. A thread is a chain of engines that runs as a job on the instance's
//! scheduler, and that frees its worker whenever it waits.
//!
//! It has its own session, and so its own `thread_local` clauses, but draws on the inferences and the
//! memory of the query that started it, and is cancelled with that query.

mod directory;
mod lifecycle;
mod mutexes;
mod queues;
mod tasks;

use std::future::poll_fn;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use hornpipe_runtime::Job;
use parking_lot::Mutex;

use super::arguments::Callable;
use crate::engine::{Budget, Chain, Event, Puller, Turn, Workers};
use crate::error::{Abort, Throw};
use crate::machine::{Builtin, Host, Machine};
use crate::program::Program;
use crate::term::{Cell, Term};
use directory::{Directory, Named};
use lifecycle::Thread;

pub(super) const LIFECYCLE: &[Builtin] = lifecycle::BUILTINS;
pub(super) const MUTEXES: &[Builtin] = mutexes::BUILTINS;
pub(super) const QUEUES: &[Builtin] = queues::BUILTINS;
pub(super) const TASKS: &[Builtin] = tasks::BUILTINS;

/// Ends every thread and empties every queue, since both can hold handles in a cycle.
pub(crate) fn shut_down(program: &Program) {
    program.service::<Workers>().shut_down();
    program.service::<Directory<Thread>>().clear();
    program.service::<Directory<queues::MessageQueue>>().clear();
    program.service::<Directory<mutexes::Exclusion>>().clear();
}

/// A query or a thread, as the engines that it pulls from see it.
struct Caller {
    /// Tells it from all others, even from queries that also call themselves `main`.
    number: u64,
    /// Unset in a query.
    thread: OnceLock<Named<Thread>>,
    /// What it took with `mutex_lock/1`. They are released when it ends.
    holds: Mutex<Vec<mutexes::Hold>>,
}

impl Default for Caller {
    fn default() -> Self {
        static NUMBERS: AtomicU64 = AtomicU64::new(0);
        Self {
            number: NUMBERS.fetch_add(1, Ordering::Relaxed),
            thread: OnceLock::new(),
            holds: Mutex::default(),
        }
    }
}

impl Caller {
    fn of<'a>(host: &Host<'a>) -> &'a Self {
        host.origin.service()
    }

    fn thread(&self, m: &Machine) -> Named<Thread> {
        self.thread.get().cloned().unwrap_or_else(|| Thread::main(m))
    }
}

/// How the goal of a thread or a task came out.
#[derive(Clone)]
enum Ending {
    Solved(Term),
    Failed,
    Raised(Term),
    Aborted(Abort),
}

/// Says how a job ended when it is dropped, so a job that is cancelled says so too.
struct Report<F: FnMut(Ending)> {
    ending: Ending,
    deliver: F,
}

impl<F: FnMut(Ending)> Drop for Report<F> {
    fn drop(&mut self) {
        (self.deliver)(std::mem::replace(&mut self.ending, Ending::Failed));
    }
}

/// The fields are dropped in this order, so cleanup handlers have run before the end is reported.
struct Running<F: FnMut(Ending)> {
    chain: Chain,
    report: Report<F>,
}

impl<F: FnMut(Ending)> Running<F> {
    async fn run(mut self) {
        let mut turn = Turn::default();
        self.report.ending = match poll_fn(|context| self.chain.poll_turn(&mut turn, context)).await {
            Event::Term(term) => Ending::Solved(term),
            Event::Exhausted => Ending::Failed,
            Event::Raised(ball, _) => Ending::Raised(ball),
            Event::Aborted(reason) => Ending::Aborted(reason),
            Event::Paused | Event::PinnedElsewhere => {
                unreachable!("a job takes turns, and stays when pinned")
            }
        };
        // These end the whole query, whose other threads may be asleep.
        if let Ending::Aborted(reason @ (Abort::Halt(_) | Abort::InferenceLimit)) = &self.report.ending {
            self.chain.budget().switch().end(reason.clone());
        }
    }
}

/// Has `thread` solve a copy of `goal` once. `deliver` is called once, even if this fails.
fn launch(
    m: &mut Machine,
    host: &Host<'_>,
    thread: Named<Thread>,
    (template, goal): (Cell, Callable),
    deliver: impl FnMut(Ending) + Send + 'static,
) -> Result<Job<()>, Throw> {
    let report = Report { ending: Ending::Aborted(Abort::Cancelled), deliver };
    m.reserve_bytes(size_of::<Machine>())?;
    let session = m.session().for_thread();
    session.service::<Caller>().thread.get_or_init(|| thread);
    let mut child = m.child_in(session);
    child.set_pullable(false);
    child.start_copy(m, goal.module, goal.term, template);
    let running =
        Running { chain: Chain::new(child, Budget::of(host).clone()).pulled_by(Puller::Job), report };
    Workers::of(m.program()).spawn(running.run()).map_err(|error| Throw::resource("threads").because(error))
}
