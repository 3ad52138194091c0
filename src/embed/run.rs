//! One run of a goal for the host: where the driver's events become results.

use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use hornpipe_runtime::{ResumeError, remaining_stack, stop_abandoned};

use super::{Canceller, Limits, Prolog, Workspace};
use crate::builtins;
use crate::engine::{Chain, Event, Puller, TimeSlice, pull_depth, stop_chain};
use crate::error::{Error, Throw};
use crate::limits::charged_to;
use crate::machine::{Machine, Posted};
use crate::program::Session;
use crate::term::{Arena, Term};

/// How many runs may be going on inside each other's Rust predicates. Each has a native stack.
const MAX_NESTING: usize = 100;
/// The bytes of native stack that must be left for the driver to run.
const DRIVER_STACK: usize = 24 << 10;

/// What came of [`Engine::step`](crate::Engine::step).
///
/// ```
/// let mut engine = hornpipe::Prolog::new().query("repeat, fail")?.engine("_");
/// assert_eq!(engine.step(100)?, hornpipe::Step::Paused);
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// An answer or a yield.
    Answer(Term),
    /// The inferences were used up, or the goal is waiting. Step again to go on.
    Paused,
    /// There are no more answers.
    Done,
}

pub(super) struct Run {
    /// `Err` holds the reason why it cannot run, until that has been reported.
    chain: Result<Chain, Option<Error>>,
    /// Declared after the chain, so that it is dropped later: cleanup handlers need the instance.
    prolog: Prolog,
}

impl Run {
    /// Nothing runs yet. `start` is to put a goal on the machine.
    #[inline]
    pub(super) fn new(
        prolog: &Prolog,
        limits: Limits,
        workspace: Option<&Workspace>,
        start: impl FnOnce(&mut Machine) -> Result<(), Error>,
    ) -> Self {
        let mut machine = match workspace {
            Some(workspace) => workspace.machine(),
            None => Machine::new(Session::new(prolog.program().clone(), limits.memory), builtins::all()),
        };
        if let Some(time) = limits.time {
            machine.session().state.time_limit.get_or_init(|| time);
        }
        let account = machine.session().account().cloned();
        let chain =
            charged_to(account, || start(&mut machine)).map(|()| Chain::new(machine, limits.budget()));
        Self { chain: chain.map_err(Some), prolog: prolog.clone() }
    }

    pub(super) fn pulled_by(self, puller: Puller) -> Self {
        Self { chain: self.chain.map(|chain| chain.pulled_by(puller)), ..self }
    }

    /// Ends the run as dropping it would, but does not block an executor to wait for cleanup handlers.
    pub(super) fn stop_without_blocking(self) {
        if let Ok(chain) = self.chain {
            stop_chain(chain, self.prolog.clone());
        }
        self.prolog.release_without_blocking();
    }

    /// Runs to the next step, for at most `slice` inferences. It is `Pending` while the goal waits.
    pub(super) fn poll(&mut self, waker: &Waker, slice: Option<u64>) -> Poll<Result<Step, Error>> {
        self.advance(|chain| chain.poll(waker, slice))
    }

    /// The next item, as a future that gives way at the end of each time slice.
    pub(super) fn poll_slice(
        &mut self,
        slice: &mut TimeSlice,
        context: &Context<'_>,
    ) -> Poll<Option<Result<Term, Error>>> {
        self.advance(|chain| slice.poll(chain, context)).map(|step| match step {
            Ok(Step::Answer(term)) => Some(Ok(term)),
            step => step.err().map(Err),
        })
    }

    /// See [`Chain::stay_if_pinned`].
    pub(super) fn stay_if_pinned(&mut self) {
        self.chain.iter_mut().for_each(Chain::stay_if_pinned);
    }

    #[inline]
    fn advance(&mut self, drive: impl FnOnce(&mut Chain) -> Poll<Event>) -> Poll<Result<Step, Error>> {
        let chain = match &mut self.chain {
            Ok(chain) => chain,
            Err(reason) => return Poll::Ready(reason.take().map_or(Ok(Step::Done), Err)),
        };
        if pull_depth() >= MAX_NESTING || remaining_stack().is_some_and(|left| left < DRIVER_STACK) {
            return Poll::Ready(Err(self.end_for_lack_of_stack()));
        }
        stop_abandoned();
        let event = drive(chain);
        // Checkpoints stop orphans too, but a short query may reach none.
        self.prolog.program().state.engines.stop_orphans(chain.puller());
        event.map(|event| match event {
            Event::Term(term) => Ok(Step::Answer(term.exported())),
            Event::Exhausted => Ok(Step::Done),
            Event::Paused => Ok(Step::Paused),
            Event::Aborted(reason) => Err(reason.into()),
            Event::Raised(ball, frames) => {
                Err(Error::throw(ball.exported())
                    .with_backtrace(frames.iter().map(Term::to_string).collect()))
            }
            Event::PinnedElsewhere => Err(refusal("resume", ResumeError::PinnedElsewhere)),
        })
    }

    #[cold]
    fn end_for_lack_of_stack(&mut self) -> Error {
        self.chain = Err(None);
        Error::formal("resource_error", ["native_stack".into()])
    }

    pub(super) fn post(&mut self, term: &Term) -> Result<(), Error> {
        let deliver = |machine: &mut Machine| match machine.mailbox() {
            Some(_) => Err(refusal("post_to", "a term is already waiting")),
            empty => {
                *empty = Some(Posted::Term(term.to_record()));
                Ok(())
            }
        };
        match &mut self.chain {
            Ok(chain) => chain.with_root(deliver).unwrap_or(Ok(())),
            Err(reason) => reason.clone().map_or(Ok(()), Err),
        }
    }

    pub(super) fn canceller(&self) -> Canceller {
        Canceller(self.chain.as_ref().map_or_else(|_| Arc::default(), |chain| chain.budget().token().clone()))
    }
}

impl Iterator for Run {
    type Item = Result<Term, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self.advance(|chain| Poll::Ready(chain.pull(None))) {
            Poll::Ready(Ok(Step::Answer(term))) => Some(Ok(term)),
            Poll::Ready(Err(error)) => Some(Err(error)),
            _ => None,
        }
    }
}

fn refusal(action: &str, reason: impl ToString) -> Error {
    caught(Throw::permission(action, "engine", "host").because(reason), &mut Arena::default())
}

/// The error for an exception whose cells are in `arena`.
#[cold]
pub(super) fn caught(throw: Throw, arena: &mut Arena) -> Error {
    throw.build(arena, None).map_or_else(Error::from, |ball| Error::throw(Term::export(arena, ball)))
}
