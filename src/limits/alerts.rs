//! Alerts: how a cancellation or an expired time limit reaches machines that are using little fuel.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::task::{Context, Wake, Waker};
use std::time::Instant;

use hornpipe_runtime::Timer;

/// Counts the times that a time limit has run out or a query has been cancelled, anywhere.
static ALERTS: AtomicU32 = AtomicU32::new(0);

/// Makes every running machine consult its driver soon.
pub(crate) fn alert_all() {
    ALERTS.fetch_add(1, Ordering::Release);
}

/// A machine consults its driver when this differs from the count that it last saw.
#[inline(always)]
pub(crate) fn alerts() -> u32 {
    #[cfg(test)]
    super::steps::note_poll();
    ALERTS.load(Ordering::Acquire)
}

/// A timer that will wake `waker`, unless it is dropped first.
pub(crate) fn timer(due: Instant, waker: &Waker) -> Timer {
    let mut timer = Timer::at(due);
    if Pin::new(&mut timer).poll(&mut Context::from_waker(waker)).is_ready() {
        waker.wake_by_ref();
    }
    timer
}

/// A timer that will raise an alert.
pub(crate) fn watchdog(due: Instant) -> Timer {
    struct Alert;

    impl Wake for Alert {
        fn wake(self: Arc<Self>) {
            alert_all();
        }
    }

    timer(due, &Arc::new(Alert).into())
}
