//! Calls of Rust predicates that can yield or call Prolog back, and so suspend with live frames.
//!
//! Such a call is a coroutine, which its engine's fiber resumes and lends the machine to. The frames
//! are pinned to the thread that they started on, which [`Puller`] decides.

use hornpipe_runtime::{Coroutine, HelperThread, Pinning, Progress, ResumeError, Yielder};

use super::pulls::{Pull, Puller, run_on_helper};
use crate::error::{Outcome, Throw};
use crate::machine::{Machine, SuspendedCall};

/// Runs `body` as the running builtin. It must not panic, and gives its outcome by [`Machine::reply`].
pub(crate) fn call_raw(
    m: &mut Machine,
    body: impl FnOnce(&mut Yielder<Machine>) + Send + 'static,
) -> Outcome {
    let coroutine = Coroutine::new(m.program().state.engines.stack_size(), body);
    if Pull::with_innermost(|pull| pull.puller) != Some(Puller::Executor) {
        return m.advance_call(Box::new(OnPuller(coroutine)));
    }
    let helper = HelperThread::acquire().map_err(|error| Throw::resource("threads").because(error))?;
    m.advance_call(Box::new(OnHelper { coroutine: Some(coroutine), helper }))
}

struct OnPuller(Coroutine<Machine>);

impl SuspendedCall for OnPuller {
    fn resume(&mut self, m: &mut Machine) -> Result<Progress, ResumeError> {
        let progress = self.0.resume(m)?;
        if m.is_about_to_yield() {
            Pull::with_innermost(|pull| pull.has_left_pinned = true);
        }
        Ok(progress)
    }

    fn pinning(&self) -> Pinning {
        self.0.pinning()
    }
}

struct OnHelper {
    /// `None` once the call has returned.
    coroutine: Option<Coroutine<Machine>>,
    helper: HelperThread,
}

impl SuspendedCall for OnHelper {
    fn resume(&mut self, m: &mut Machine) -> Result<Progress, ResumeError> {
        let Some(coroutine) = &mut self.coroutine else { return Ok(Progress::Returned) };
        let progress = run_on_helper(&self.helper, || coroutine.resume(m))?;
        if progress == Progress::Returned {
            self.coroutine = None;
        }
        Ok(progress)
    }

    /// The frames are pinned to the helper, not the engine: any thread can have the helper resume them.
    fn pinning(&self) -> Pinning {
        Pinning::Nowhere
    }
}

impl Drop for OnHelper {
    fn drop(&mut self) {
        if let Some(coroutine) = self.coroutine.take() {
            run_on_helper(&self.helper, || drop(coroutine));
        }
    }
}
