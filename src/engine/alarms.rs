//! The limits that goals set on their subgoals, such as `call_with_time_limit/2`.
//!
//! They are a list of `alarm(Kind, Ball, Deadline, Time, Inferences)` in a backtrackable global variable,
//! innermost first, so exceptions and backtracking arm and disarm them with no help from here. `Kind` is
//! `time` or `inferences`. No alarm from this one outwards is due before Time and Inferences, so a check
//! need not walk the list.

use std::cell::LazyCell;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::limits::Deadlines;
use crate::machine::Machine;
use crate::term::{Cell, Graph, Name, Term, atom};

/// The name of the global variable.
pub(crate) static ALARMS: LazyLock<Name> = LazyLock::new(|| Name::permanent("$alarms"));
static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);

/// The clock that the deadlines of time limits are on.
pub(crate) fn now_in_micros() -> i64 {
    ORIGIN.elapsed().as_micros() as i64
}

/// The inferences left before the nearest limit on them, and the nearest deadline.
#[derive(Clone, Copy)]
pub(super) struct NearestLimits {
    pub(super) inferences: i64,
    pub(super) deadlines: Deadlines,
}

impl NearestLimits {
    pub(super) const NONE: Self =
        Self { inferences: i64::MAX, deadlines: Deadlines { budget: None, alarm: None } };
}

pub(super) fn narrow(deadline: &mut Option<Instant>, other: Option<Instant>) {
    *deadline = deadline.iter().copied().chain(other).min();
}

/// Stands for a deadline that never comes.
const NEVER: i64 = Cell::MAX_INT;

/// An alarm's deadlines, each a pair of a time and a count of inferences.
struct Alarm {
    ball: Cell,
    own: [i64; 2],
    nearest: [i64; 2],
}

impl Alarm {
    fn read(graph: Graph<'_>, alarm: Cell) -> Option<Self> {
        let [kind, ball, deadline, time, inferences] = graph.unpack(alarm, atom!("alarm"))?;
        let deadline = graph.as_int(deadline).unwrap_or(NEVER);
        let own =
            if graph.as_atom(kind) == Some(atom!("time")) { [deadline, NEVER] } else { [NEVER, deadline] };
        Some(Self { ball, own, nearest: [graph.as_int(time)?, graph.as_int(inferences)?] })
    }
}

fn earlier([a, b]: [i64; 2], [c, d]: [i64; 2]) -> [i64; 2] {
    [a.min(c), b.min(d)]
}

/// Sets the deadline of the first alarm of a list, for good.
pub(crate) fn set_alarm(machine: &mut Machine, alarms: Cell, deadline: i64) -> Option<()> {
    let graph = machine.graph();
    let [alarm, outer] = graph.uncons(alarms)?;
    let offset = graph.unpack::<5>(alarm, atom!("alarm")).map(|_| graph.deref(alarm).offset())?;
    let outer = graph.uncons(outer).and_then(|[next, _]| Alarm::read(graph, next));
    let mut write = |values: [i64; 3]| {
        for (place, value) in (offset + 3..).zip(values) {
            machine.assign_permanently(place, Cell::int(value.clamp(-NEVER, NEVER)));
        }
        Alarm::read(machine.graph(), alarm)
    };
    let own = write([deadline, NEVER, NEVER])?.own;
    let [time, inferences] = outer.map_or(own, |outer| earlier(own, outer.nearest));
    write([deadline, time, inferences]).map(drop)
}

/// Disarms the outermost alarm that is due and gives its ball. Alarms that are not due narrow `nearest`.
pub(super) fn check(machine: &mut Machine, nearest: &mut NearestLimits) -> Option<Term> {
    let graph = machine.graph();
    let list = graph.cells()[machine.global(ALARMS.atom())?];
    let now = LazyCell::new(now_in_micros);
    let is_due =
        |[time, inferences]: [i64; 2]| inferences < machine.inferences() || time != NEVER && time < *now;
    let (mut due, mut next) = (None, [NEVER; 2]);
    // The bound ends the walk on a cyclic list: no other can be longer than the heap.
    for cell in graph.elements(list).take(graph.cells().len()) {
        match Alarm::read(graph, cell) {
            Some(alarm) if !is_due(alarm.nearest) => {
                next = earlier(next, alarm.nearest);
                break;
            }
            Some(alarm) if is_due(alarm.own) => due = Some((cell, alarm.ball)),
            alarm => next = alarm.map_or(next, |alarm| earlier(next, alarm.own)),
        }
    }
    let [time, inferences] = next;
    nearest.inferences = nearest.inferences.min(inferences - machine.inferences());
    machine.set_has_time_alarm(time != NEVER);
    if time != NEVER {
        narrow(&mut nearest.deadlines.alarm, ORIGIN.checked_add(Duration::from_micros(time as u64 + 1)));
    }
    let (alarm, ball) = due?;
    machine.assign_permanently(alarm.offset() + 3, Cell::NIL);
    Some(Term::copy_from(&mut machine.heap, ball))
}
