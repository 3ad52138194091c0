//! Stopping a chain for an executor, which must not wait for cleanup handlers.

use std::future::poll_fn;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use hornpipe_runtime::Ambient;

use super::{Chain, Puller, TimeSlice, Workers};
use crate::limits::Abort;
use crate::program::Program;

/// Stops a chain as dropping it would, but does not block an executor: once a cleanup handler waits,
/// the instance's workers take over. `kept` is dropped when the last handler has ended.
pub(crate) fn stop_chain(mut chain: Chain, kept: impl Send + 'static) {
    let Some(program) = chain.begin_abort(Abort::Stopped) else { return };
    if chain.puller() != Puller::Executor {
        chain.pull(None);
    } else if chain.poll(Waker::noop(), None).is_pending() {
        let mut rest =
            Remainder { chain: Some(chain), program: program.clone(), ambient: Ambient::current() };
        let rest = async move {
            let mut slice = TimeSlice::default();
            poll_fn(|context| rest.poll(&mut slice, context)).await;
            drop((rest, kept));
        };
        // If no worker can be started the future is dropped, which finishes the handlers here.
        if let Ok(job) = Workers::of(&program).spawn(rest) {
            job.detach();
        }
    }
}

/// A chain whose cleanup handlers have had to wait. They go on in the async runtime that they began in,
/// even if the job that runs them is cancelled.
struct Remainder {
    chain: Option<Chain>,
    program: Arc<Program>,
    ambient: Ambient,
}

impl Remainder {
    fn poll(&mut self, slice: &mut TimeSlice, context: &Context<'_>) -> Poll<()> {
        let Some(chain) = &mut self.chain else { return Poll::Ready(()) };
        self.ambient.enter(|| slice.poll(chain, context)).map(drop)
    }
}

impl Drop for Remainder {
    fn drop(&mut self) {
        self.ambient.enter(|| {
            self.chain = None;
            self.program.state.engines.stop_orphans(Puller::Executor);
        });
    }
}
