//! Coroutines: code that suspends in the middle of its calls, and so keeps its stack.
//!
//! ```text
//!           resume               Yielder::suspend              its thread ends
//!  fresh  ---------->  running  ------------------>  suspended  --------------->  stopped
//!                         |     <------------------      |
//!                         v           resume             | dropped
//!                      returned                          v
//!                                                     stopped, on its own thread
//! ```
//!
//! Suspended frames may hold values that are not `Send`, and may have lent what they own, or a
//! thread-local, to a scoped thread. Three rules keep that sound:
//!
//! - Frames run only on the thread that started them, their *home*.
//! - Frames borrow nothing from the coroutine's owner. The body owns what it uses, and what a resumer
//!   lends is gone at the next suspension. So the owner may move, and be dropped, anywhere.
//! - Frames are never freed without being run to their end, and that happens before the home's
//!   thread-locals are destroyed. *Stopping* is resuming with nothing lent: every call of the
//!   [`Yielder`] then fails, and the body should return.
#![allow(unsafe_code)]

mod home;
mod thread_end;

use std::any::Any;
use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::ptr::NonNull;
use std::{fmt, io, mem, thread};

use crate::carrier::{Call, Carrier, Suspender};
use crate::{panics, stack};
use home::Ticket;
pub use home::stop_abandoned;

type Body<L> = Box<dyn FnOnce(&mut Yielder<L>) + Send>;

/// A call that can suspend at any depth. Each resumer lends it an `L` until it does.
///
/// Dropping a suspended one stops it: at once on its own thread, and from another thread when its own
/// next calls [`stop_abandoned`] or ends.
///
/// ```
/// use hornpipe_runtime::{Coroutine, Progress};
///
/// let mut doubler = Coroutine::<u32>::new(64 << 10, |yielder| {
///     while let Ok(number) = yielder.lent() {
///         *number *= 2;
///         let _ = yielder.suspend();
///     }
/// });
/// let mut number = 21;
/// assert_eq!((doubler.resume(&mut number)?, number), (Progress::Suspended, 42));
/// # Ok::<(), hornpipe_runtime::ResumeError>(())
/// ```
pub struct Coroutine<L: 'static>(State<L>);

enum State<L> {
    Fresh { body: Body<L>, stack_size: usize },
    Suspended(Ticket),
    Over,
}

/// How a resume ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The body can be resumed again.
    Suspended,
    /// The body is over. Resuming it again does nothing.
    Returned,
}

/// The thread that a coroutine's frames are pinned to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pinning {
    /// None: the coroutine has no frames.
    Nowhere,
    /// The thread that asks.
    Here,
    /// Another thread.
    Elsewhere,
}

/// One resume. It lives on the resumer's stack, and the coroutine fills in the ending.
#[repr(C)]
struct Exchange {
    call: Call,
    /// An `L`, or `None` to stop.
    lent: Option<NonNull<()>>,
    /// An `Option<Body<L>>`, for the first resume.
    body: Option<NonNull<()>>,
    ending: thread::Result<Progress>,
}

impl Exchange {
    fn new<L>(lent: Option<&mut L>, body: Option<&mut Option<Body<L>>>) -> Self {
        Self {
            call: Call { enter: enter::<L> },
            lent: lent.map(|lent| NonNull::from(lent).cast()),
            body: body.map(|body| NonNull::from(body).cast()),
            ending: Ok(Progress::Returned),
        }
    }

    /// Runs this exchange on `carrier`. Gives the carrier back if it is left with suspended frames.
    ///
    /// # Safety
    ///
    /// What the exchange points at must be alive and unused. The carrier must be idle if there is a
    /// body, and otherwise suspended by a `Yielder` of the type that is lent.
    unsafe fn run_on(
        mut self,
        mut carrier: Box<Carrier>,
    ) -> Result<Option<Box<Carrier>>, Box<dyn Any + Send>> {
        // SAFETY: the caller's promise. Both receivers expect an `Exchange`.
        unsafe { carrier.switch(NonNull::from(&mut self).cast()) };
        if let Ok(Progress::Suspended) = self.ending {
            return Ok(Some(carrier));
        }
        carrier.release();
        self.ending.map(|_| None)
    }
}

/// The frames of a suspended coroutine, which only this module puts on a carrier.
struct Frames(Box<Carrier>);

impl Frames {
    fn stop(self) -> thread::Result<()> {
        // SAFETY: the carrier is suspended by a `Yielder`, and nothing is lent.
        unsafe { Exchange::new::<()>(None, None).run_on(self.0) }.map(drop)
    }

    /// As `stop`, but drops a panic, for callers that cannot pass it on. The panic hook has reported it.
    fn stop_quietly(self) {
        let _ = self.stop().map_err(panics::into_message);
    }
}

impl<L> Coroutine<L> {
    /// A coroutine that will run `body` with at least `stack_size` bytes of stack.
    pub fn new(stack_size: usize, body: impl FnOnce(&mut Yielder<L>) + Send + 'static) -> Self {
        Self(State::Fresh { body: Box::new(body), stack_size: stack::usable_size(stack_size) })
    }

    /// Runs the body until it suspends or returns.
    ///
    /// # Errors
    ///
    /// See [`ResumeError`]. Nothing has run.
    ///
    /// # Panics
    ///
    /// When the body does. It is then over.
    pub fn resume(&mut self, lent: &mut L) -> Result<Progress, ResumeError> {
        let carrier = match &self.0 {
            State::Fresh { stack_size, .. } => {
                stop_abandoned();
                Carrier::take(*stack_size).map_err(ResumeError::NoStack)?
            }
            State::Suspended(ticket) => ticket.take_frames()?.0,
            State::Over => return Ok(Progress::Returned),
        };
        let (mut body, ticket) = match mem::replace(&mut self.0, State::Over) {
            State::Fresh { body, .. } => (Some(body), None),
            State::Suspended(ticket) => (None, Some(ticket)),
            State::Over => (None, None),
        };
        let exchange = Exchange::new(Some(lent), body.is_some().then_some(&mut body));
        // SAFETY: a fresh coroutine has an idle carrier, and a ticket names this coroutine's frames.
        match unsafe { exchange.run_on(carrier) } {
            Ok(Some(carrier)) => {
                self.0 = State::Suspended(home::keep(Frames(carrier), ticket));
                Ok(Progress::Suspended)
            }
            Ok(None) => Ok(Progress::Returned),
            Err(panic) => panic::resume_unwind(panic),
        }
    }

    /// Which thread, if any, the coroutine is pinned to. No other can resume it.
    pub fn pinning(&self) -> Pinning {
        match &self.0 {
            State::Suspended(ticket) => ticket.pinning(),
            State::Fresh { .. } | State::Over => Pinning::Nowhere,
        }
    }
}

/// # Safety
///
/// `call` must head a live `Exchange` whose `body` and `lent` are of the type `L`.
unsafe fn enter<L>(call: NonNull<Call>, suspender: &Suspender) {
    let mut yielder =
        Yielder::<L> { suspender: NonNull::from(suspender), exchange: call.cast(), lent: PhantomData };
    // SAFETY: the caller's promise.
    let body =
        yielder.exchange().body.and_then(|body| unsafe { body.cast::<Option<Body<L>>>().as_mut() }.take());
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| body.map(|body| body(&mut yielder))));
    yielder.exchange().ending = outcome.map(|_| Progress::Returned);
}

impl<L> Drop for Coroutine<L> {
    fn drop(&mut self) {
        let State::Suspended(ticket) = mem::replace(&mut self.0, State::Over) else { return };
        match ticket.take_frames() {
            Ok(frames) if thread::panicking() => frames.stop_quietly(),
            Ok(frames) => frames.stop().unwrap_or_else(|panic| panic::resume_unwind(panic)),
            Err(_) => ticket.abandon(),
        }
    }
}

/// What a coroutine's body suspends with. It is neither `Send` nor `Sync`.
pub struct Yielder<L> {
    suspender: NonNull<Suspender>,
    /// The exchange of the resume in progress.
    exchange: NonNull<Exchange>,
    lent: PhantomData<*mut L>,
}

impl<L> Yielder<L> {
    /// What the present resumer lends.
    ///
    /// # Errors
    ///
    /// When the coroutine is being stopped.
    #[inline]
    pub fn lent(&mut self) -> Result<&mut L, Stopped> {
        // SAFETY: the resumer's borrow lasts until `suspend`, which cannot be called while
        // the result is alive.
        self.exchange().lent.map(|lent| unsafe { lent.cast().as_mut() }).ok_or(Stopped)
    }

    /// Returns to the resumer, and waits for the next resume.
    ///
    /// Other code runs on the thread meanwhile, so hold no lock across this call.
    ///
    /// # Errors
    ///
    /// When the coroutine is being stopped.
    #[inline]
    pub fn suspend(&mut self) -> Result<(), Stopped> {
        self.lent()?;
        self.exchange().ending = Ok(Progress::Suspended);
        // SAFETY: the suspender outlives `enter`, whose frame owns this yielder.
        let call = unsafe { self.suspender.as_ref() }.suspend(());
        self.exchange = call.expect("only idle carriers are retired").cast();
        self.lent().map(drop)
    }

    #[inline]
    fn exchange(&mut self) -> &mut Exchange {
        // SAFETY: a yielder is reachable only while its body runs, and so while the resumer waits.
        unsafe { self.exchange.as_mut() }
    }
}

/// The coroutine is being stopped, and its body should return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the coroutine was stopped")
    }
}

impl std::error::Error for Stopped {}

/// Why a coroutine could not be resumed.
#[derive(Debug)]
pub enum ResumeError {
    /// The system gave no stack.
    NoStack(io::Error),
    /// Its frames are suspended on another thread.
    PinnedElsewhere,
    /// Its frames were stopped when their thread ended.
    ThreadEnded,
}

impl fmt::Display for ResumeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoStack(cause) => write!(f, "no stack for the fiber: {cause}"),
            Self::PinnedElsewhere => f.write_str("it is pinned to another thread"),
            Self::ThreadEnded => f.write_str("it was pinned to a thread that has ended"),
        }
    }
}

impl std::error::Error for ResumeError {}
