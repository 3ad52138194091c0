//! Output that could not be written, when no goal is left to raise the error in.
//!
//! A write error reaches the program or it is recorded here. Code that would discard one, such as a
//! destructor or a cleanup handler that is being aborted, must record it.

use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;

use super::Standard;
use crate::error::Error;
use crate::term::Term;

/// How many different losses an instance remembers.
const MOST_LOSSES: usize = 64;
/// The bytes that are kept of a name or a reason, which a program can choose.
const LONGEST_TEXT: usize = 4096;

/// It holds no handle, so recording it keeps no stream alive.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Loss {
    stream: String,
    reason: String,
}

impl Loss {
    pub(super) fn new(stream: &str, reason: &str) -> Self {
        let [stream, reason] =
            [stream, reason].map(|text| text[..text.floor_char_boundary(LONGEST_TEXT)].into());
        Self { stream, reason }
    }

    /// Whether the reader of standard output or standard error has stopped reading, as `head` does.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.reason == super::error::BROKEN_PIPE
            && [Standard::Output, Standard::Error].iter().any(|which| *which.alias().text() == self.stream)
    }

    fn error(&self) -> Error {
        Error::formal("io_error", [Term::atom("write"), Term::atom(&self.stream)]).because(&self.reason)
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error().fmt(f)
    }
}

/// The losses of one instance. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Losses(Arc<Mutex<Vec<Loss>>>);

impl Losses {
    /// Says whether the loss is new.
    pub(super) fn record(&self, loss: &Loss) -> bool {
        let mut losses = self.0.lock();
        let is_new = !losses.contains(loss);
        if is_new && losses.len() < MOST_LOSSES {
            losses.push(loss.clone());
        }
        is_new
    }

    /// Records `loss` when the result is dropped, unless it has been claimed by then.
    pub(crate) fn unless_claimed(&self, loss: Loss) -> UnclaimedLoss {
        UnclaimedLoss { loss: Some(loss), losses: self.clone() }
    }

    /// Forgets the losses. The error is the first, and the others are related to it.
    pub(crate) fn take(&self) -> Result<(), Error> {
        let losses = std::mem::take(&mut *self.0.lock());
        let mut errors = losses.iter().map(Loss::error);
        errors.next().map_or(Ok(()), |first| Err(first.with_related(errors.collect())))
    }
}

/// A write error that the program may yet ask for, as it does by joining a thread.
pub(crate) struct UnclaimedLoss {
    loss: Option<Loss>,
    losses: Losses,
}

impl UnclaimedLoss {
    pub(crate) fn claim(mut self) {
        self.loss = None;
    }
}

impl Drop for UnclaimedLoss {
    fn drop(&mut self) {
        if let Some(loss) = &self.loss {
            self.losses.record(loss);
        }
    }
}
