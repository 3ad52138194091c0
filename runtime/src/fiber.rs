//! Fibers: tasks that run on a stack of their own and hand requests to their resumer.
//!
//! ```text
//!             resume                  Yielder::suspend
//!  resting  ---------->  running  ----------------------->  pinned
//!           <----------           <-----------------------
//!           run returns               resume, stop, drop
//! ```
//!
//! A resting fiber has no native frames, so it owns no stack: each resume
//! borrows a warm carrier from the current thread. That costs no more than
//! keeping one, and it means that idle fibers need no parking, can move between
//! threads freely, and all run on the same few cache lines of stack. Only a
//! pinned fiber keeps its carrier.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};
use std::ptr::{self, NonNull};
use std::{fmt, io, thread};

use crate::carrier::{Call, Carrier, Switch};
use crate::stack;

/// Work that runs on a [`Fiber`]. All its lasting state is in the value itself.
pub trait Task: Send + Sized + 'static {
    /// What the task hands to its resumer.
    type Request;

    /// Works until there is a request to make. The next resume calls `run` again.
    fn run(&mut self, yielder: &Yielder<Self>) -> Self::Request;
}

/// A [`Task`] and the means to run it on a stack of its own.
///
/// ```
/// use hornpipe_runtime::{DEFAULT_STACK_SIZE, Fiber, Task, Yielder};
///
/// struct Counter(u32);
///
/// impl Task for Counter {
///     type Request = u32;
///
///     fn run(&mut self, _: &Yielder<Self>) -> u32 {
///         self.0 += 1;
///         self.0
///     }
/// }
///
/// let mut fiber = Fiber::new(Counter(0), DEFAULT_STACK_SIZE);
/// assert_eq!(fiber.resume()?, 1);
/// assert_eq!(fiber.resume()?, 2);
/// # Ok::<(), hornpipe_runtime::ResumeError>(())
/// ```
pub struct Fiber<T: Task> {
    /// A box held as a pointer, because suspended frames refer to the task while the fiber moves.
    task: NonNull<T>,
    stack_size: usize,
    pinned: Option<Pinned<T>>,
    owns: PhantomData<T>,
}

struct Pinned<T> {
    carrier: Box<Carrier>,
    /// The borrow of the task that the suspended frames gave up to `suspend`.
    lent: NonNull<T>,
}

// SAFETY: the task is `Send`. Suspended frames need not be, but they only ever run
// on their own thread: `resume` and `stop` check.
unsafe impl<T: Task> Send for Fiber<T> {}

// SAFETY: a shared fiber gives only `&T` and the identity of a thread.
unsafe impl<T: Task + Sync> Sync for Fiber<T> {}

/// One resume: it lives on the resumer's stack, and the carrier fills in the outcome.
#[repr(C)]
struct Exchange<T: Task> {
    call: Call,
    task: NonNull<T>,
    stop: bool,
    ending: Ending,
    /// Set unless the task panicked.
    request: MaybeUninit<T::Request>,
    /// Set if the task panicked.
    panic: MaybeUninit<Box<dyn Any + Send>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Returned,
    Suspended,
    Panicked,
}

impl<T: Task> Fiber<T> {
    /// A resting fiber that will run with at least `stack_size` bytes of stack.
    pub fn new(task: T, stack_size: usize) -> Self {
        Self {
            task: NonNull::from(Box::leak(Box::new(task))),
            stack_size: stack::usable_size(stack_size),
            pinned: None,
            owns: PhantomData,
        }
    }

    /// Runs the task until its next request.
    ///
    /// # Errors
    ///
    /// When no stack can be had, or the fiber is pinned to another thread. The fiber is unchanged.
    ///
    /// # Panics
    ///
    /// When the task does. The fiber is then resting, and can be resumed again.
    #[inline]
    pub fn resume(&mut self) -> Result<T::Request, ResumeError> {
        let carrier = match self.pinned {
            None => Carrier::take(self.stack_size).map_err(ResumeError::NoStack)?,
            Some(_) => self.unpin().ok_or(ResumeError::Pinned)?,
        };
        Ok(self.run_on(carrier, false))
    }

    /// Ends the suspended frames of a fiber pinned to this thread, and leaves it resting.
    ///
    /// Their `suspend` returns [`Stopped`], as does every later one until `run`
    /// returns. Any other fiber is left as it is.
    ///
    /// # Panics
    ///
    /// When the task does.
    pub fn stop(&mut self) {
        if let Some(carrier) = self.unpin() {
            self.run_on(carrier, true);
        }
    }

    /// The task.
    #[inline]
    pub fn task(&self) -> &T {
        // SAFETY: the task is not running, and suspended frames have lent it out.
        unsafe { self.reachable_task().as_ref() }
    }

    /// The task, to change between resumes.
    #[inline]
    pub fn task_mut(&mut self) -> &mut T {
        // SAFETY: as in `task`, and the fiber is borrowed exclusively.
        unsafe { self.reachable_task().as_mut() }
    }

    /// The bytes of stack that the task runs with.
    #[inline]
    pub fn stack_size(&self) -> usize {
        self.stack_size
    }

    /// Whether native frames are suspended, which ties the fiber to their thread.
    #[inline]
    pub fn is_pinned(&self) -> bool {
        self.pinned.is_some()
    }

    /// Whether the fiber is pinned to another thread than this one.
    #[inline]
    pub fn is_pinned_elsewhere(&self) -> bool {
        self.pinned.as_ref().is_some_and(|pinned| !pinned.carrier.is_at_home())
    }

    #[inline]
    fn reachable_task(&self) -> NonNull<T> {
        self.pinned.as_ref().map_or(self.task, |pinned| pinned.lent)
    }

    /// The carrier of the suspended frames, if they may run on this thread.
    #[inline]
    fn unpin(&mut self) -> Option<Box<Carrier>> {
        self.pinned.take_if(|pinned| pinned.carrier.is_at_home()).map(|pinned| pinned.carrier)
    }

    /// `carrier` comes from `Carrier::take` or from `unpin`.
    #[inline(always)]
    fn run_on(&mut self, mut carrier: Box<Carrier>, stop: bool) -> T::Request {
        let mut exchange = Exchange {
            call: Call { enter: enter::<T> },
            task: self.task,
            stop,
            ending: Ending::Returned,
            request: MaybeUninit::uninit(),
            panic: MaybeUninit::uninit(),
        };
        // SAFETY: the carrier belongs to this thread, and is idle or suspended in this
        // fiber's `Yielder`. Both receivers expect an `Exchange<T>`.
        unsafe { carrier.switch(NonNull::from(&mut exchange).cast()) };
        if exchange.ending == Ending::Suspended {
            self.pinned = Some(Pinned { carrier, lent: exchange.task });
        } else {
            carrier.release();
            if exchange.ending == Ending::Panicked {
                // SAFETY: `enter` stores the panic with this ending.
                panic::resume_unwind(unsafe { exchange.panic.assume_init() });
            }
        }
        // SAFETY: `enter` and `suspend` store a request with the other two endings.
        unsafe { exchange.request.assume_init() }
    }
}

/// Runs the task once, on a carrier.
///
/// # Safety
///
/// `call` must head a live `Exchange<T>` whose task nothing else is using.
unsafe fn enter<T: Task>(call: NonNull<Call>, switch: &Switch) {
    let yielder = Yielder::<T> { switch: NonNull::from(switch), exchange: Cell::new(call.cast()) };
    // SAFETY: the caller's promise.
    let task = unsafe { yielder.exchange.get().as_mut().task.as_mut() };
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        let request = task.run(&yielder);
        // SAFETY: the yielder tracks the exchange of the resume now in progress.
        unsafe { yielder.exchange.get().as_mut() }.request.write(request);
    }));
    if let Err(panic) = outcome {
        // SAFETY: as above.
        let exchange = unsafe { yielder.exchange.get().as_mut() };
        exchange.panic.write(panic);
        exchange.ending = Ending::Panicked;
    }
}

impl<T: Task> Drop for Fiber<T> {
    /// Stops a fiber pinned to this thread. One pinned elsewhere leaks its stack and frames.
    fn drop(&mut self) {
        let stopped = panic::catch_unwind(AssertUnwindSafe(|| self.stop()));
        // SAFETY: the pointer came from a box. Any frames left will never run again, and
        // they gave up their borrow of the task to `suspend`.
        drop(unsafe { Box::from_raw(self.task.as_ptr()) });
        if let Err(panic) = stopped
            && !thread::panicking()
        {
            panic::resume_unwind(panic);
        }
    }
}

/// Lets a running task make a request without returning from [`Task::run`].
pub struct Yielder<T: Task> {
    switch: NonNull<Switch>,
    exchange: Cell<NonNull<Exchange<T>>>,
}

impl<T: Task> Yielder<T> {
    /// Hands `request` to the resumer and waits for the next resume, pinned to this thread.
    ///
    /// `task` is the running task, which the fiber's owner may use meanwhile. Do
    /// not hold a lock or a scoped thread-local across this call: other code
    /// runs on the thread before it returns.
    ///
    /// # Errors
    ///
    /// When the fiber is being stopped or dropped. The task should return from `run`.
    ///
    /// # Panics
    ///
    /// When `task` is not the task that this yielder was given to.
    #[inline]
    pub fn suspend(&self, task: &mut T, request: T::Request) -> Result<(), Stopped> {
        // SAFETY: a yielder is reachable only while its fiber runs, and so while the
        // resumer waits and keeps the exchange alive.
        let exchange = unsafe { self.exchange.get().as_mut() };
        assert!(ptr::eq(task, exchange.task.as_ptr()), "a fiber can only suspend its own task");
        if exchange.stop {
            return Err(Stopped);
        }
        exchange.task = NonNull::from(task);
        exchange.request.write(request);
        exchange.ending = Ending::Suspended;
        // SAFETY: the switch outlives `enter`, whose frame holds this yielder.
        let call = unsafe { self.switch.as_ref() }.suspend(());
        let exchange = call.expect("only idle carriers are retired").cast::<Exchange<T>>();
        self.exchange.set(exchange);
        // SAFETY: only this fiber's `run_on` resumes its pinned carrier.
        if unsafe { exchange.as_ref() }.stop { Err(Stopped) } else { Ok(()) }
    }
}

/// The fiber is being stopped or dropped, and its task should return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the fiber was stopped")
    }
}

impl std::error::Error for Stopped {}

/// Why a fiber could not be resumed.
#[derive(Debug)]
pub enum ResumeError {
    /// The system gave no stack.
    NoStack(io::Error),
    /// The fiber has native frames suspended on another thread.
    Pinned,
}

impl fmt::Display for ResumeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoStack(cause) => write!(f, "no stack for the fiber: {cause}"),
            Self::Pinned => f.write_str("the fiber is pinned to another thread"),
        }
    }
}

impl std::error::Error for ResumeError {}
