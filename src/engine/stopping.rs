//! Stopping a chain that will not be pulled again, which runs its cleanup handlers.

use std::future::poll_fn;
use std::sync::Arc;
use std::task::Waker;

use super::claim::Claim;
use super::{Chain, Puller, Registry, Turn, Workers};
use crate::error::Abort;
use crate::program::Program;

impl Chain {
    /// As dropping the chain, but an executor is not blocked: once a handler waits, the instance's
    /// workers take over. `kept` is dropped when the last handler has ended.
    pub(crate) fn stop(mut self, kept: impl Send + 'static) {
        let Some(program) = self.begin_abort(Abort::Stopped) else { return };
        if self.puller != Puller::Executor {
            self.pull(None);
        } else if self.poll(Waker::noop(), None).is_pending() {
            let own = program.clone();
            let rest = async move {
                let mut turn = Turn::default();
                poll_fn(|context| self.poll_turn(&mut turn, context)).await;
                own.service::<Registry>().stop_orphans(Puller::Executor);
                drop(kept);
            };
            // With no worker to be had the future is dropped, and so finishes the handlers here.
            if let Ok(job) = Workers::of(&program).spawn(rest) {
                job.detach();
            }
        }
    }

    /// Frees the root engine if that takes no running. Otherwise the next pull ends it, and this gives
    /// its program.
    pub(super) fn begin_abort(&mut self, reason: Abort) -> Option<Arc<Program>> {
        if self.links.is_empty() {
            let mut claim = Claim::take(&self.root, self.number).ok()?;
            claim.free_unless_it_needs_stopping()?;
            self.links.push(claim);
        }
        // A second abort would cut short the handler that is running.
        if !self.supervision.is_aborting() {
            self.abort(reason);
        }
        Some(self.top().machine().session().program().clone())
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        if let Some(program) = self.begin_abort(Abort::Stopped) {
            self.pull(None);
            // Among them are the callbacks of a Rust predicate whose frames are on another thread.
            program.service::<Registry>().stop_orphans(self.puller);
        }
    }
}
