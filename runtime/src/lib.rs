//! Fibers on pooled, guarded stacks.
//!
//! A [`Fiber`] runs a [`Task`] on a stack of its own, so the task can hand a
//! request to its resumer from any depth and go on later.

mod carrier;
mod fiber;
mod stack;

pub use carrier::remaining_stack;
pub use fiber::{Fiber, ResumeError, Stopped, Task, Yielder};

/// The stack size, in bytes, that suits most fibers.
pub const DEFAULT_STACK_SIZE: usize = 256 << 10;
