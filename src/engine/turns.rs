//! A chain as a future that shares its thread.
//!
//! A turn is a number of inferences that lasts across answers, so an engine that answers at once, for
//! ever, gives way as surely as one that never answers.

use std::task::{Context, Poll};

use hornpipe_runtime::{Pinning, stay_on_worker};

use super::{Chain, Event, Puller};

/// About a millisecond of work.
const INFERENCES: i64 = 32_768;
/// What handing an answer over counts for.
const ANSWER: i64 = 64;

/// What has been used of the present turn.
#[derive(Default)]
pub(crate) struct Turn {
    used: i64,
}

impl Chain {
    /// Runs until the next event, which is never `Paused`: when the turn is over, it wakes itself and
    /// gives `Pending`.
    pub(crate) fn poll_turn(&mut self, turn: &mut Turn, context: &Context<'_>) -> Poll<Event> {
        let left = INFERENCES - std::mem::take(&mut turn.used);
        let polled =
            if left > 0 { self.poll(context.waker(), Some(left as u64)) } else { Poll::Ready(Event::Paused) };
        match polled {
            Poll::Ready(Event::Paused) => context.waker().wake_by_ref(),
            Poll::Ready(event) => {
                turn.used = INFERENCES - self.supervision.slice_left.unwrap_or(left) + ANSWER;
                return Poll::Ready(event);
            }
            Poll::Pending => {}
        }
        self.stay_if_pinned();
        Poll::Pending
    }

    /// A job that holds this chain calls this whenever it is about to wait.
    pub(crate) fn stay_if_pinned(&mut self) {
        if self.puller == Puller::Job && (self.has_left_pinned || self.is_pinned(Pinning::Here)) {
            stay_on_worker();
        }
    }
}
