//! A chain as a future that shares its thread.
//!
//! A time slice is a number of inferences that carries over from one answer to the next, so an engine
//! that answers endlessly gives up the thread as surely as one that never answers.

use std::task::{Context, Poll};

use super::{Chain, Event};

/// About a millisecond of work.
const INFERENCES: i64 = 32_768;
/// The inferences that handing over an answer counts as.
const ANSWER: i64 = 64;

/// What a chain has used of its present time slice.
#[derive(Default)]
pub(crate) struct TimeSlice {
    used: i64,
}

impl TimeSlice {
    /// Runs until the next event, which is never `Paused`: when the slice is over, it wakes itself and
    /// gives `Pending`.
    pub(crate) fn poll(&mut self, chain: &mut Chain, context: &Context<'_>) -> Poll<Event> {
        let left = INFERENCES - std::mem::take(&mut self.used);
        let polled = if left > 0 {
            chain.poll(context.waker(), Some(left as u64))
        } else {
            Poll::Ready(Event::Paused)
        };
        match polled {
            Poll::Ready(Event::Paused) => context.waker().wake_by_ref(),
            Poll::Ready(event) => {
                self.used = INFERENCES - chain.slice_left().unwrap_or(left) + ANSWER;
                return Poll::Ready(event);
            }
            Poll::Pending => {}
        }
        chain.stay_if_pinned();
        Poll::Pending
    }
}
