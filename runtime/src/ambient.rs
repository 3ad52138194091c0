//! The async runtime that a host's code expects around it.
//!
//! Tokio's timers, sockets and `spawn` find their runtime in a thread-local, and panic without it. So
//! work that moves from a task to one of our threads takes the runtime along. Other executors need
//! nothing.

use tokio::runtime::Handle;

/// The tokio runtime, if any, that a thread was in.
#[derive(Clone)]
pub struct Ambient(Option<Handle>);

impl Ambient {
    /// The runtime of the calling thread.
    pub fn current() -> Self {
        Self(Handle::try_current().ok())
    }

    /// Calls `work` inside the runtime.
    pub fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        let _entered = self.0.as_ref().map(Handle::enter);
        work()
    }
}

impl PartialEq for Ambient {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Handle::id) == other.0.as_ref().map(Handle::id)
    }
}
