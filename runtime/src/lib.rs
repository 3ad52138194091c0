//! Fibers on pooled, guarded stacks, and a scheduler that spreads work over cores.
//!
//! A [`Fiber`] runs a [`Task`] on a stack of its own, so the task can hand a
//! request to its resumer from any depth and go on later. A [`Scheduler`] runs
//! any number of futures, such as those that resume fibers, on a few threads.
//!
//! This crate serves Hornpipe, which pins its version. It promises no stable interface of its own.

mod alarm;
mod block_on;
mod carrier;
mod fiber;
mod lock;
mod queue;
mod scheduler;
mod spare;
mod stack;

pub use alarm::Alarm;
pub use block_on::block_on;
pub use carrier::remaining_stack;
pub use fiber::{Fiber, ResumeError, Stopped, Task, Yielder};
pub use lock::Lock;
pub use queue::{Closed, Queue};
pub use scheduler::{Abandoned, Job, Scheduler, stay_on_worker};
pub use spare::on_spare_stack;

/// The stack size, in bytes, that suits most fibers.
pub const DEFAULT_STACK_SIZE: usize = 256 << 10;
