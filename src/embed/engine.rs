//! An engine that the host pulls from, posts to, steps and cancels.

use std::fmt;
use std::iter::FusedIterator;
use std::task::{Poll, Waker};

use super::run::Run;
use super::{Canceller, Step};
use crate::error::Error;
use crate::term::Term;

/// A running goal, as an iterator over its answers and what it gives to `engine_yield/1`.
///
/// It ends after an error, and dropping it runs its pending cleanup handlers. It can move between
/// threads, except while a Rust predicate is suspended in
/// [`Context::yield_term`](crate::Context::yield_term) or in a callback that yields or waits. Then it is
/// *pinned*: each pull from another thread gives an error, which does not end it. If it is dropped there,
/// the predicate is stopped on its own thread, at that thread's next query or its end.
///
/// ```
/// let prolog = hornpipe::Prolog::new();
/// prolog.consult_str("powers(N) :- engine_yield(N), M is N * 2, powers(M).")?;
/// let powers = prolog.query("powers(1)")?.engine("_").take(4);
/// assert_eq!(powers.map(|item| item?.get()).collect::<Result<Vec<u8>, _>>()?, [1, 2, 4, 8]);
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[must_use = "an engine does nothing until it is pulled"]
pub struct Engine(pub(super) Run);

impl Engine {
    /// Leaves a term for the goal's next `engine_fetch/1`. An engine that is over ignores it.
    ///
    /// ```
    /// let mut echo = hornpipe::Prolog::new().query("repeat, engine_fetch(X)")?.engine("X");
    /// echo.post(7)?;
    /// assert_eq!(echo.next().unwrap()?, 7.into());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the last term that was posted has not been fetched.
    pub fn post(&mut self, term: impl Into<Term>) -> Result<(), Error> {
        self.0.post(&term.into())
    }

    /// Runs for at most the given number of inferences. It pauses rather than block, if the
    /// goal sleeps or waits.
    ///
    /// Prolog that a Rust predicate has called back is not paused; only limits bound that. A goal that
    /// is left waiting uses up its time limit until the next step.
    ///
    /// ```
    /// use hornpipe::{Prolog, Step};
    ///
    /// let mut engine = Prolog::new().query("between(1, inf, X), X > 5000")?.engine("X");
    /// assert_eq!(engine.step(1_000)?, Step::Paused);
    /// assert_eq!(engine.step(1_000_000)?, Step::Answer(5001.into()));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the goal raises an exception, exceeds a limit or is cancelled.
    pub fn step(&mut self, inferences: u64) -> Result<Step, Error> {
        match (inferences > 0).then(|| self.0.poll(Waker::noop(), Some(inferences))) {
            Some(Poll::Ready(step)) => step,
            Some(Poll::Pending) | None => Ok(Step::Paused),
        }
    }

    /// A handle with which any thread can end this engine.
    ///
    /// ```
    /// let mut engine = hornpipe::Prolog::new().query("repeat, fail")?.engine("_");
    /// let canceller = engine.canceller();
    /// std::thread::spawn(move || canceller.cancel());
    /// assert_eq!(engine.next().unwrap().unwrap_err().kind(), hornpipe::ErrorKind::Cancelled);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn canceller(&self) -> Canceller {
        self.0.canceller()
    }
}

impl Iterator for Engine {
    type Item = Result<Term, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl FusedIterator for Engine {}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").finish_non_exhaustive()
    }
}
