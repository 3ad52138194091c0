//! The limits that goals set on their subgoals, such as `call_with_time_limit/2`.
//!
//! They are a list of `alarm(Kind, Deadline, Ball)` in a backtrackable global variable, so exceptions
//! and backtracking arm and disarm them with no help from here. `Kind` is `time` or `inferences`.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::machine::Machine;
use crate::term::{Cell, Name, Term, atom};

/// The name of the global variable.
pub(crate) static ALARMS: LazyLock<Name> = LazyLock::new(|| Name::new("$alarms"));
static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);

/// The clock that the deadlines of time limits are on.
pub(crate) fn now_in_micros() -> i64 {
    ORIGIN.elapsed().as_micros() as i64
}

/// The inferences left before the nearest limit on them, and the nearest deadline.
#[derive(Clone, Copy)]
pub(super) struct NearestLimits {
    pub(super) inferences: i64,
    pub(super) time: Option<Instant>,
}

impl NearestLimits {
    pub(super) const NONE: Self = Self { inferences: i64::MAX, time: None };

    pub(super) fn narrow_time(&mut self, due: Option<Instant>) {
        self.time = self.time.into_iter().chain(due).min();
    }
}

/// Disarms the outermost alarm that is due and gives its ball. Alarms that are not due narrow `nearest`.
pub(super) fn check(machine: &mut Machine, nearest: &mut NearestLimits) -> Option<Term> {
    let graph = machine.graph();
    let list = graph.cells()[machine.global(ALARMS.atom())?];
    let mut due = None;
    for alarm in graph.elements(list).take(graph.skip_list(list).0) {
        let Some([kind, deadline, ball]) = graph.unpack(alarm, atom!("alarm")) else { continue };
        let Some(deadline) = graph.as_int(deadline) else { continue };
        let is_time = graph.as_atom(kind) == Some(atom!("time"));
        let left = deadline - if is_time { now_in_micros() } else { machine.inferences() };
        if left < 0 {
            due = Some((alarm, ball));
        } else if is_time {
            nearest.narrow_time(ORIGIN.checked_add(Duration::from_micros(deadline as u64 + 1)));
        } else {
            nearest.inferences = nearest.inferences.min(left);
        }
    }
    let (alarm, ball) = due?;
    machine.assign_permanently(alarm.offset() + 2, Cell::NIL);
    Some(Term::copy_from(&mut machine.heap, ball))
}
