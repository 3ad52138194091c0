//! Fibers on pooled, guarded stacks, and a scheduler that spreads work over cores.
//!
//! A [`Fiber`] runs a [`Task`] on a stack of its own, which it gives back while it rests. A
//! [`Coroutine`] is for code that suspends in the middle of its calls, and so keeps its stack and its
//! thread. A [`Scheduler`] runs any number of futures, such as those that resume fibers, on a few threads.
//!
//! This crate serves Hornpipe, which pins its version. It promises no stable interface of its own.

#[cfg(not(target_pointer_width = "64"))]
compile_error!(
    "Hornpipe needs a 64-bit target, such as x86-64 or AArch64: its terms hold addresses in 64-bit cells"
);

mod ambient;
mod block_on;
mod carrier;
mod coroutine;
mod fiber;
mod helper;
mod lock;
mod panics;
mod queue;
mod scheduler;
mod stack;
mod timer;

pub use ambient::Ambient;
pub use block_on::block_on;
pub use carrier::remaining_stack;
pub use coroutine::{Coroutine, Pinning, Progress, ResumeError, Stopped, Yielder, stop_abandoned};
pub use fiber::{Fiber, OnFiber, Task};
pub use helper::HelperThread;
pub use lock::Lock;
pub use panics::catch_panic;
pub use queue::{Closed, Queue};
pub use scheduler::{Abandoned, Job, Scheduler, stay_on_worker};
pub use timer::Timer;
