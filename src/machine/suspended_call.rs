//! A builtin that makes requests without returning: a Rust predicate that yields or calls Prolog back.
//!
//! Its native frames are on a stack of their own, and borrow the machine only while they run. They can
//! be lost, when their thread ends or another thread stops the engine. So whatever the machine needs to
//! go on without them is kept here, and not in the frames.

use hornpipe_runtime::{Pinning, Progress, ResumeError};

use super::{Machine, Request};
use crate::error::{Outcome, Throw};
use crate::term::{Handle, Holds};

pub(crate) trait SuspendedCall: Send {
    /// Runs until the call has made a request, or has returned and [replied](Machine::reply).
    fn resume(&mut self, m: &mut Machine) -> Result<Progress, ResumeError>;

    fn pinning(&self) -> Pinning;
}

/// What the machine keeps for the running call, to clean up after it if its frames are lost.
#[derive(Default)]
pub(super) struct CallState {
    /// The length and the holds of the heap before [`Machine::begin_scratch`].
    scratch: Option<(usize, Holds)>,
    /// The engines of its callbacks, outermost first.
    callbacks: Vec<Handle>,
}

impl Machine {
    pub(super) fn is_in_scratch(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| extras.call_state.scratch.is_some())
    }

    /// Runs `call` as the running builtin, until it makes a request or returns.
    pub(crate) fn advance_call(&mut self, mut call: Box<dyn SuspendedCall>) -> Outcome {
        match call.resume(self) {
            Ok(Progress::Suspended) => {
                self.suspension.call = Some(call);
                Ok(true)
            }
            Ok(Progress::Returned) => self.take_reply(),
            Err(error) => Err(self.go_on_without_call(&error)),
        }
    }

    /// Resumes the suspended call with the driver's reply. Gives the call's next request,
    /// unless it has returned.
    #[cold]
    #[inline(never)]
    pub(super) fn resume_call(&mut self) -> Option<Request> {
        let call = self.suspension.call.take()?;
        let outcome = self.advance_call(call);
        self.reply(outcome);
        self.suspension.request.take()
    }

    /// Cleans up after a call that cannot be resumed, and gives what to raise in its place.
    #[cold]
    fn go_on_without_call(&mut self, error: &ResumeError) -> Throw {
        // Only an abort is kept: any other exception may point into the scratch cells,
        // which are dropped next.
        let abort = self.take_reply().err().filter(Throw::is_abort);
        self.end_scratch();
        self.callbacks().clear();
        abort.unwrap_or_else(|| match error {
            ResumeError::NoStack(_) => Throw::resource("native_stack").because(error),
            _ => Throw::permission("resume", "procedure", self.callee().functor()).because(error),
        })
    }

    #[inline(always)]
    pub(crate) fn has_suspended_call(&self) -> bool {
        self.suspension.call.is_some()
    }

    /// Which thread, if any, a suspended call pins this machine to.
    #[inline]
    pub(crate) fn pinning(&self) -> Pinning {
        self.suspension.call.as_ref().map_or(Pinning::Nowhere, |call| call.pinning())
    }

    pub(crate) fn is_about_to_yield(&self) -> bool {
        matches!(self.suspension.request, Some(Request::Yield))
    }

    pub(crate) fn callbacks(&mut self) -> &mut Vec<Handle> {
        &mut self.extras().call_state.callbacks
    }

    /// The heap is not collected during a call, so what a request puts on it from now on is taken off
    /// again by [`end_scratch`](Self::end_scratch).
    pub(crate) fn begin_scratch(&mut self) {
        let before = (self.heap.len(), std::mem::take(&mut self.heap.holds));
        self.extras().call_state.scratch = Some(before);
    }

    pub(crate) fn end_scratch(&mut self) {
        if let Some((length, holds)) =
            self.extras.as_mut().and_then(|extras| extras.call_state.scratch.take())
        {
            self.heap.cells.truncate(length);
            self.heap.holds = holds;
        }
    }
}
