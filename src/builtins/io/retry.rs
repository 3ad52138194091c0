//! Waiting for something that can wake nobody, such as a lock on a file or the end of a process.

use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use hornpipe_runtime::Timer;

use crate::error::{Outcome, Throw};
use crate::machine::Machine;

const FIRST_PAUSE: Duration = Duration::from_micros(250);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// Ends the running builtin when `attempt` gives a result. In between the engine is suspended, so limits
/// and cancellation can end the wait.
pub(super) fn retry(
    m: &mut Machine,
    mut attempt: impl FnMut(&mut Machine) -> Result<Option<bool>, Throw> + Send + 'static,
) -> Outcome {
    if let Some(result) = attempt(m)? {
        return Ok(result);
    }
    let (mut pause, mut timer) = (FIRST_PAUSE, Timer::at(Instant::now() + FIRST_PAUSE));
    m.wait(move |m, driver| {
        while Pin::new(&mut timer).poll(&mut Context::from_waker(driver.waker)).is_ready() {
            if let Some(outcome) = attempt(m).transpose() {
                return Poll::Ready(outcome);
            }
            pause = LONGEST_PAUSE.min(2 * pause);
            timer = Timer::at(Instant::now() + pause);
        }
        Poll::Pending
    })
}
