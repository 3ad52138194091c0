//! Running a goal as a job of the instance's scheduler.

use std::future::poll_fn;

use hornpipe_runtime::Job;

use super::{Caller, Named, Thread};
use crate::engine::{Chain, Event, Puller, TimeSlice, Workers};
use crate::error::{Error, Throw};
use crate::limits::{Abort, Reservation};
use crate::machine::{Machine, WaitContext};
use crate::term::{Atom, Cell, Term};

/// Roughly what a job takes besides its machine: its future, its chain and its session.
const JOB_BYTES: usize = 1 << 10;

/// A goal on its creator's heap, and the term to give back when it succeeds.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) module: Atom,
    pub(crate) term: Cell,
    pub(crate) template: Cell,
}

/// How the goal of a thread or a task came out.
#[derive(Clone)]
pub(crate) enum Ending {
    Solved(Term),
    Failed,
    Raised(Term),
    Aborted(Abort),
}

/// Delivers a job's ending when it is dropped, so that a cancelled job reports too.
struct Report<F: FnOnce(Ending)> {
    ending: Ending,
    deliver: Option<F>,
}

impl<F: FnOnce(Ending)> Drop for Report<F> {
    fn drop(&mut self) {
        if let Some(deliver) = self.deliver.take() {
            deliver(std::mem::replace(&mut self.ending, Ending::Failed));
        }
    }
}

/// The fields are dropped in this order, so cleanup handlers have run before the end is reported.
struct Running<F: FnOnce(Ending)> {
    chain: Chain,
    report: Report<F>,
    _reservation: Reservation,
}

impl<F: FnOnce(Ending)> Running<F> {
    async fn run(mut self) {
        let mut slice = TimeSlice::default();
        self.report.ending = match poll_fn(|context| slice.poll(&mut self.chain, context)).await {
            Event::Term(term) => Ending::Solved(term),
            Event::Exhausted => Ending::Failed,
            Event::Raised(ball, _) => Ending::Raised(ball),
            Event::Aborted(reason) => Ending::Aborted(reason),
            Event::Paused | Event::PinnedElsewhere => {
                unreachable!("a job never pauses, and stays when pinned")
            }
        };
        // A halt, or the inference or memory limit, ends the whole query. The token also wakes its
        // threads that are waiting.
        if let Ending::Aborted(reason @ (Abort::Halt(_) | Abort::InferenceLimit | Abort::MemoryLimit)) =
            &self.report.ending
        {
            self.chain.budget().token().end(reason.clone());
        }
    }
}

/// Has `thread` solve a copy of `goal` once. `deliver` is called once, even if the job cannot be started.
pub(super) fn launch(
    m: &mut Machine,
    driver: &WaitContext<'_>,
    thread: Named<Thread>,
    goal: Goal,
    deliver: impl FnOnce(Ending) + Send + 'static,
) -> Result<Job<()>, Throw> {
    let report = Report { ending: Ending::Aborted(Abort::Cancelled), deliver: Some(deliver) };
    m.ensure_room(size_of::<Machine>())?;
    let session = m.session().for_thread();
    session.state.signals.get_or_init(|| thread.signals.clone());
    session.state.caller.query_signals.get_or_init(|| Caller::query_signals(driver.origin));
    session.state.caller.thread.get_or_init(|| thread);
    if let Some(&time) = m.session().state.time_limit.get() {
        session.state.time_limit.get_or_init(|| time);
    }
    let mut child = m.child_in(session);
    child.set_pullable(false);
    child.start_copy(m, goal.module, goal.term, goal.template);
    // The job may wait long for a worker.
    child.park();
    let chain = Chain::new(child, driver.budget.clone()).pulled_by(Puller::Job);
    let running = Running { chain, report, _reservation: Reservation::new(JOB_BYTES) };
    Workers::of(m.program()).spawn(running.run()).map_err(|error| Throw::resource("threads").because(error))
}

/// Starts a thread that ends with the goal's template as its status.
pub(crate) fn start_thread(
    m: &mut Machine,
    driver: &WaitContext<'_>,
    thread: &Named<Thread>,
    goal: Goal,
) -> Result<(), Throw> {
    let (own, program) = (thread.clone(), m.session().program().clone());
    let deliver = move |ending| Thread::finish(&own, &program, status(ending));
    let launched = launch(m, driver, thread.clone(), goal, deliver);
    launched.map(Job::detach).inspect_err(|_| Thread::detach(thread, m.program()))
}

/// A thread's status. The goal builds its own, so any other ending comes from its exit
/// handler or from an abort.
fn status(ending: Ending) -> Term {
    match ending {
        Ending::Solved(status) => status,
        Ending::Failed => Term::atom("false"),
        Ending::Raised(ball) => Term::compound("exception", [ball]),
        Ending::Aborted(reason) => Term::compound("exception", [Error::from(reason).term().clone()]),
    }
}
