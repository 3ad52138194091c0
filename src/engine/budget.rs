//! What a query may spend, and the switch that cancels it.

use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, OnceLock};
use std::task::Waker;
use std::time::{Duration, Instant};

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::alarms::Horizon;
use super::pulls::{EnclosingBudget, each_enclosing_budget};
use crate::error::Abort;
use crate::machine::{Host, alert_all};

/// The part of a budget that a query shares with its threads and its cancellers.
#[derive(Default)]
pub(crate) struct Switch {
    inferences: Option<AtomicI64>,
    /// Why they must all end, once they must.
    verdict: OnceLock<Abort>,
    /// The chains that are waiting, by number.
    sleepers: Mutex<HashMap<u64, Waker>>,
}

impl Switch {
    pub(crate) fn cancel(&self) {
        self.end(Abort::Cancelled);
    }

    /// Aborts the query and all its threads. The first reason stands.
    pub(crate) fn end(&self, reason: Abort) {
        self.verdict.get_or_init(|| reason);
        alert_all();
        let sleepers = std::mem::take(&mut *self.sleepers.lock());
        sleepers.into_values().for_each(Waker::wake);
    }
}

/// A clone draws on the same inferences, is cancelled with the original, and has the time that is left.
#[derive(Default)]
pub(crate) struct Budget {
    switch: Arc<Switch>,
    /// Only time spent inside pulls counts.
    time_left: Option<Duration>,
    /// Set during a pull, if time is limited.
    deadline: Option<Instant>,
}

impl Clone for Budget {
    fn clone(&self) -> Self {
        let mut clone = Self { switch: self.switch.clone(), ..*self };
        clone.stop_clock();
        clone
    }
}

impl Budget {
    pub(crate) fn new(inferences: Option<u64>, time: Option<Duration>) -> Self {
        let inferences = inferences.map(|count| AtomicI64::new(count.try_into().unwrap_or(i64::MAX)));
        Self { switch: Arc::new(Switch { inferences, ..Switch::default() }), time_left: time, deadline: None }
    }

    /// The budget of whoever is pulling the engine that waits.
    pub(crate) fn of<'a>(host: &Host<'a>) -> &'a Self {
        host.budget.downcast_ref().expect("the driver passes its budget")
    }

    pub(crate) fn switch(&self) -> &Arc<Switch> {
        &self.switch
    }

    #[inline]
    pub(super) fn start_clock(&mut self) {
        if let (Some(left), None) = (self.time_left, self.deadline) {
            self.deadline = Instant::now().checked_add(left);
        }
    }

    #[inline]
    pub(super) fn stop_clock(&mut self) {
        if let Some(deadline) = self.deadline.take() {
            self.time_left = Some(deadline.saturating_duration_since(Instant::now()));
        }
    }

    /// This budget as the queries of the present pull's Rust predicates see it.
    #[inline]
    pub(super) fn as_enclosing(&self) -> EnclosingBudget {
        EnclosingBudget { switch: self.switch.clone(), deadline: self.deadline }
    }

    /// Visits this budget, and then those of the chains that it runs inside.
    #[inline]
    fn each_payer(&self, mut action: impl FnMut(&Switch, Option<Instant>)) {
        action(&self.switch, self.deadline);
        each_enclosing_budget(&self.switch, |outer| action(&outer.switch, outer.deadline));
    }

    #[inline]
    pub(super) fn charge(&self, inferences: i64) {
        self.each_payer(|switch, _| {
            if let Some(left) = &switch.inferences {
                left.fetch_sub(inferences, Ordering::Relaxed);
            }
        });
    }

    /// The nearest limits, or why the chain must end.
    #[inline]
    pub(super) fn horizon(&self) -> Result<Horizon, Abort> {
        let (mut horizon, mut verdict) = (Horizon::CLEAR, None);
        self.each_payer(|switch, deadline| {
            if let (None, Some(reason)) = (&verdict, switch.verdict.get()) {
                verdict = Some(reason.clone());
            }
            if let Some(left) = &switch.inferences {
                horizon.inferences = horizon.inferences.min(left.load(Ordering::Relaxed));
            }
            horizon.narrow_time(deadline);
        });
        match verdict {
            Some(reason) => Err(reason),
            None if horizon.inferences < 0 => Err(Abort::InferenceLimit),
            None if horizon.time.is_some_and(|deadline| Instant::now() >= deadline) => Err(Abort::TimeLimit),
            None => Ok(horizon),
        }
    }

    /// Has a cancellation wake this chain, or with `None` no longer.
    pub(super) fn watch(&self, chain: u64, waker: Option<&Waker>) {
        self.each_payer(|switch, _| {
            let mut sleepers = switch.sleepers.lock();
            match waker {
                Some(waker) => sleepers.insert(chain, waker.clone()),
                None => sleepers.remove(&chain),
            };
        });
    }
}
