//! Fibers: tasks that run on a stack of their own and hand requests to their resumer.
//!
//! ```text
//!                resume: take a stack from the pool, and switch to it
//!  resting  ---------------------------------------------------------->  running
//!           <----------------------------------------------------------
//!                a request: suspend, and lend the stack back
//! ```
//!
//! A task keeps its state in itself, so a fiber has no live frames when it suspends. That lets a
//! resting fiber do without a stack and move between threads, and it lets a thread's fibers reuse the
//! same few cache lines.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};
use std::ptr::NonNull;
use std::{io, thread};

use crate::carrier::{Call, Carrier, Suspender};
use crate::stack;

/// Work that runs on a [`Fiber`]. All its lasting state is in the value itself.
pub trait Task {
    /// What the task hands to its resumer.
    type Request;

    /// Works until there is a request to make. The next resume calls `run` again.
    fn run(&mut self, proof: OnFiber<'_>) -> Self::Request;
}

/// Proof that code runs on a fiber. Only [`Fiber::resume`] makes one, so there is no other
/// way to run a [`Task`].
#[derive(Debug)]
pub struct OnFiber<'resume>(PhantomData<&'resume Suspender>);

/// A [`Task`] and the means to run it on a stack of its own.
///
/// ```
/// use hornpipe_runtime::{Fiber, OnFiber, Task};
///
/// struct Counter(u32);
///
/// impl Task for Counter {
///     type Request = u32;
///
///     fn run(&mut self, _: OnFiber<'_>) -> u32 {
///         self.0 += 1;
///         self.0
///     }
/// }
///
/// let mut fiber = Fiber::new(Counter(0), 64 << 10);
/// assert_eq!(fiber.resume()?, 1);
/// assert_eq!(fiber.resume()?, 2);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Fiber<T> {
    task: Box<T>,
    stack_size: usize,
    resumes: u64,
}

/// One resume. It lives on the resumer's stack, and the fiber fills in the outcome.
#[repr(C)]
struct Exchange<'task, T: Task> {
    call: Call,
    task: &'task mut T,
    outcome: MaybeUninit<thread::Result<T::Request>>,
}

impl<T: Task> Fiber<T> {
    /// A resting fiber that will run with at least `stack_size` bytes of stack.
    pub fn new(task: T, stack_size: usize) -> Self {
        Self { task: Box::new(task), stack_size: stack::usable_size(stack_size), resumes: 0 }
    }

    /// Runs the task until its next request.
    ///
    /// # Errors
    ///
    /// When no stack can be had. The task has not run.
    ///
    /// # Panics
    ///
    /// When the task does. The fiber is then resting, and can be resumed again.
    #[inline(always)]
    pub fn resume(&mut self) -> io::Result<T::Request> {
        let mut carrier = Carrier::take(self.stack_size)?;
        let mut exchange = Exchange {
            call: Call { enter: enter::<T> },
            task: &mut *self.task,
            outcome: MaybeUninit::uninit(),
        };
        // SAFETY: the carrier is idle, and `enter` expects this exchange.
        unsafe { carrier.switch(NonNull::from(&mut exchange).cast()) };
        carrier.release();
        self.resumes += 1;
        // SAFETY: the carrier switches back only after `enter`, which stores the outcome.
        Ok(unsafe { exchange.outcome.assume_init() }.unwrap_or_else(|panic| panic::resume_unwind(panic)))
    }

    /// How many times the fiber has been resumed and has suspended again.
    pub fn resumes(&self) -> u64 {
        self.resumes
    }

    /// The task.
    #[inline(always)]
    pub fn task(&self) -> &T {
        &self.task
    }

    /// The task, to change between resumes.
    #[inline(always)]
    pub fn task_mut(&mut self) -> &mut T {
        &mut self.task
    }
}

/// # Safety
///
/// `call` must head a live `Exchange<T>` that nothing else is using.
unsafe fn enter<T: Task>(call: NonNull<Call>, _: &Suspender) {
    // SAFETY: the caller's promise.
    let exchange = unsafe { call.cast::<Exchange<'_, T>>().as_mut() };
    exchange.outcome.write(panic::catch_unwind(AssertUnwindSafe(|| exchange.task.run(OnFiber(PhantomData)))));
}
