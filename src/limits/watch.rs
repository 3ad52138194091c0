//! Interrupting a long step: one builtin, or one arithmetic instruction.
//!
//! A step may make a few passes over its data unasked. Any loop that can do more, as when it meets a
//! shared term again and again, calls [`poll`] each time round. That costs one comparison until there is
//! an alert. An interrupted step is not resumed: the driver throws whatever the limit calls for.

use std::time::{Duration, Instant};

use hornpipe_runtime::Timer;

use super::{alerts, current, watchdog};

/// How many polls read the clock before a timer is set to do that for them.
const UNTIMED_POLLS: u32 = 256;
/// A cancellation lets a step go on for this long, or this many polls. So a short step ends as usual,
/// and a cleanup handler that it is part of can finish.
const PATIENCE: (Duration, u32) = (Duration::from_millis(20), 1 << 16);

/// The running step must end, because a time limit has run out or its query is cancelled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interrupted;

/// The nearest time limits of a query.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Deadlines {
    pub(crate) budget: Option<Instant>,
    /// That of `call_with_time_limit/2`.
    pub(crate) alarm: Option<Instant>,
}

impl Deadlines {
    #[inline]
    pub(crate) fn nearest(self) -> Option<Instant> {
        self.budget.into_iter().chain(self.alarm).min()
    }
}

pub(super) struct Watch {
    is_cancelled: fn() -> bool,
    /// `None` until there is a deadline or a cancellation, which keeps a plain pull cheap.
    state: Option<Box<State>>,
}

#[derive(Default)]
struct State {
    deadlines: Deadlines,
    untimed_polls: u32,
    timer: Option<Timer>,
    /// When the running step first saw a cancellation, and its polls since.
    cancelled: Option<(Instant, u32)>,
}

impl Default for Watch {
    fn default() -> Self {
        Self::NONE
    }
}

impl Watch {
    pub(super) const NONE: Self = Self::new(|| false);

    #[inline]
    pub(super) const fn new(is_cancelled: fn() -> bool) -> Self {
        Self { is_cancelled, state: None }
    }

    /// Says whether polls can ignore the watch until the next alert.
    fn consult(&mut self) -> Result<bool, Interrupted> {
        let mut is_calm = true;
        if let Some(state) = &mut self.state
            && let Some(deadline) = state.deadlines.nearest()
        {
            if Instant::now() >= deadline {
                return Err(Interrupted);
            }
            state.untimed_polls += 1;
            if state.timer.is_none() && state.untimed_polls > UNTIMED_POLLS {
                state.timer = Some(watchdog(deadline));
            }
            is_calm = state.timer.is_some();
        }
        if !(self.is_cancelled)() {
            return Ok(is_calm);
        }
        let (since, polls) = self.state.get_or_insert_default().cancelled.get_or_insert((Instant::now(), 0));
        *polls = polls.saturating_add(1);
        if since.elapsed() > PATIENCE.0 || *polls > PATIENCE.1 { Err(Interrupted) } else { Ok(false) }
    }
}

/// Ends the running step if its query must stop.
#[inline(always)]
pub(crate) fn poll() -> Result<(), Interrupted> {
    let alerts = alerts();
    if current::is_calm_at(alerts) { Ok(()) } else { consult(alerts) }
}

#[cold]
#[inline(never)]
fn consult(alerts: u32) -> Result<(), Interrupted> {
    if current::with_watch(Watch::consult)? {
        current::set_calm_at(alerts);
    }
    Ok(())
}

/// Whether to start work that cannot be interrupted: not if it would run well past the query's time limit.
/// If it would pass an alarm, this waits for the alarm in its place.
pub(crate) fn has_time_for(estimate: impl FnOnce() -> Duration) -> Result<bool, Interrupted> {
    const LATENESS: Duration = Duration::from_millis(100);
    let deadlines = deadlines();
    let Some(deadline) = deadlines.nearest() else { return Ok(true) };
    let (estimate, left) = (estimate(), deadline.saturating_duration_since(Instant::now()));
    if estimate <= left + left / 4 + LATENESS {
        return Ok(true);
    }
    if Some(deadline) == deadlines.budget {
        return Ok(false);
    }
    loop {
        std::thread::sleep(Duration::from_millis(1));
        poll()?;
    }
}

/// Runs `work` for the host, which has no way to be told of an interruption.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> Result<T, Interrupted>) -> T {
    current::charged_to(current::account(), work).expect("nothing is watching")
}

/// The driver calls this whenever it has looked at the limits.
#[inline]
pub(crate) fn set_deadlines(deadlines: Deadlines) {
    current::with_watch(|watch| match &mut watch.state {
        Some(state) if state.deadlines == deadlines => state.cancelled = None,
        state => *state = deadlines.nearest().map(|_| Box::new(State { deadlines, ..State::default() })),
    });
}

pub(crate) fn deadlines() -> Deadlines {
    current::with_watch(|watch| watch.state.as_ref().map(|state| state.deadlines)).unwrap_or_default()
}
