//! The inferences and time that a query may spend, and the token that cancels it.

use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, OnceLock};
use std::task::Waker;
use std::time::{Duration, Instant};

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::{Abort, alert_all};

/// The part of a budget that a query shares with its threads and its cancellers.
#[derive(Default)]
pub(crate) struct CancelToken {
    inferences: Option<AtomicI64>,
    /// Set once the query and its threads must end.
    reason: OnceLock<Abort>,
    /// The wakers of the chains that are waiting, by chain number.
    waiting: Mutex<HashMap<u64, Waker>>,
}

impl CancelToken {
    pub(crate) fn cancel(&self) {
        self.end(Abort::Cancelled);
    }

    /// Aborts the query and all its threads. Only the first reason is kept.
    pub(crate) fn end(&self, reason: Abort) {
        self.reason.get_or_init(|| reason);
        alert_all();
        let waiting = std::mem::take(&mut *self.waiting.lock());
        waiting.into_values().for_each(Waker::wake);
    }

    #[inline]
    pub(crate) fn reason(&self) -> Option<&Abort> {
        self.reason.get()
    }

    /// Negative once the limit has been passed.
    #[inline]
    pub(crate) fn inferences_left(&self) -> i64 {
        self.inferences.as_ref().map_or(i64::MAX, |left| left.load(Ordering::Relaxed))
    }

    #[inline]
    pub(crate) fn charge(&self, inferences: i64) {
        if let Some(left) = &self.inferences {
            left.fetch_sub(inferences, Ordering::Relaxed);
        }
    }

    /// Sets, or with `None` removes, the waker that a cancellation wakes for a chain.
    pub(crate) fn set_waker(&self, chain: u64, waker: Option<&Waker>) {
        let mut waiting = self.waiting.lock();
        match waker {
            Some(waker) => waiting.insert(chain, waker.clone()),
            None => waiting.remove(&chain),
        };
    }
}

/// The limits of one run. A clone draws on the same inferences, is cancelled with the original, and has
/// the time that is left.
#[derive(Default)]
pub(crate) struct Budget {
    token: Arc<CancelToken>,
    /// Only time spent inside pulls counts.
    time_left: Option<Duration>,
    /// Set during a pull, if time is limited.
    deadline: Option<Instant>,
}

impl Clone for Budget {
    fn clone(&self) -> Self {
        let mut clone = Self { token: self.token.clone(), ..*self };
        clone.stop_clock();
        clone
    }
}

impl Budget {
    pub(crate) fn new(inferences: Option<u64>, time: Option<Duration>) -> Self {
        let inferences = inferences.map(|count| AtomicI64::new(count.try_into().unwrap_or(i64::MAX)));
        let token = Arc::new(CancelToken { inferences, ..CancelToken::default() });
        Self { token, time_left: time, deadline: None }
    }

    #[inline]
    pub(crate) fn token(&self) -> &Arc<CancelToken> {
        &self.token
    }

    #[inline]
    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    #[inline]
    pub(crate) fn start_clock(&mut self) {
        if let (Some(left), None) = (self.time_left, self.deadline) {
            self.deadline = Instant::now().checked_add(left);
        }
    }

    #[inline]
    pub(crate) fn stop_clock(&mut self) {
        if let Some(deadline) = self.deadline.take() {
            self.time_left = Some(deadline.saturating_duration_since(Instant::now()));
        }
    }
}
