//! What a machine stops to ask of its driver.

use crate::limits::Abort;
use crate::term::Term;

/// Why a machine has stopped. It is one byte, and the term that it is about stays in the machine as
/// its [subject](super::Machine::subject), because copying anything wider between stacks stalls the processor.
#[derive(Clone, Copy)]
pub(crate) enum Request {
    /// The goal has succeeded, and the subject is its template.
    Answer,
    Yield,
    /// The engine is over: see [`take_ending`](super::Machine::take_ending).
    Finished,
    /// Asks for an operation on the engine whose handle is the subject.
    Engine(EngineOp),
    /// The fuel has run out, or there is a new alert: the driver must look at the limits.
    Checkpoint,
    /// A long step has been given up, because a limit has run out: the driver must throw something.
    Interrupted,
    /// A builtin is waiting: the driver must poll [`poll_wait`](super::Machine::poll_wait) until it is ready.
    Wait,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EngineOp {
    Pull,
    /// Leaves a copy of the machine's message for the engine to fetch.
    Post,
    PostAndPull,
    Destroy,
}

pub(crate) enum Ending {
    Exhausted,
    Raised(Term),
    Aborted(Abort),
}
