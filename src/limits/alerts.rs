//! Alerts: how a cancellation or an expired time limit reaches machines that are using little fuel.

use std::sync::atomic::{AtomicU32, Ordering};

/// Counts the times that a time limit has run out or a query has been cancelled, anywhere.
static ALERTS: AtomicU32 = AtomicU32::new(0);

/// Makes every running machine consult its driver soon.
pub(crate) fn alert_all() {
    ALERTS.fetch_add(1, Ordering::Release);
}

/// A machine consults its driver when this differs from the count that it last saw.
#[inline(always)]
pub(crate) fn alerts() -> u32 {
    ALERTS.load(Ordering::Acquire)
}
