//! `statistics/2`: the clocks, and the sizes of the engine and the program.

use std::sync::atomic::{AtomicI64, Ordering};

use jiff::Timestamp;

use super::clock::seconds;
use crate::builtins::arguments::unify;
use crate::error::Throw;
use crate::limits::poll;
use crate::machine::Machine;
use crate::program::Property;
use crate::term::{Atom, Cell};

/// When the instance was first asked for the time, and the clocks' last readings in milliseconds.
pub(crate) struct ClockReadings {
    start: Timestamp,
    last: [AtomicI64; 3],
}

impl Default for ClockReadings {
    fn default() -> Self {
        let start = Timestamp::now();
        Self { start, last: [0, 0, start.as_second()].map(AtomicI64::new) }
    }
}

/// The predicates that are written in Prolog and have been loaded, and their clauses.
fn program_size(m: &Machine) -> Result<[usize; 2], Throw> {
    let (mut predicates, mut clauses) = (0, 0);
    for module in m.program().modules() {
        for predicate in module.defined().into_iter().filter_map(|functor| module.definition(functor)) {
            poll()?;
            if !predicate.is(Property::Native) {
                predicates += 1;
                clauses += m.session().clauses(predicate).len();
            }
        }
    }
    Ok([predicates, clauses])
}

builtins! {
    /// `statistics(+Key, -Value)`: `cputime` and `process_cputime` are seconds; `runtime` and `walltime`
    /// are `[Milliseconds, SinceLastAsked]`, and `real_time` the same in seconds since 1970; `epoch` is
    /// where `walltime` starts. `modules`, `predicates`, `clauses` and `engines` are counts. The rest are
    /// this engine's: `inferences`, `collections`, and in bytes `stack` (or `heapused`), `stack_limit`, `globalused`,
    /// `localused` and `trailused`; `memory` (or `program`), `global_stack` and `local_stack` are `[Used, Free]`, and
    /// `stacks` is `[Global, Local]`.
    fn statistics(m: &mut Machine, key: Atom, value: Cell) -> Outcome {
        let readings = &m.program().state.clock_readings;
        let cpu = || cpu_time::ProcessTime::try_now().map(|time| time.as_duration()).unwrap_or_default();
        let lap = |clock: usize, now: i64| vec![now, now - readings.last[clock].swap(now, Ordering::Relaxed)];
        let [global, local, trail] = m.stack_bytes();
        let with_free = |used: usize| vec![used as i64, m.memory_limit().saturating_sub(m.bytes_used()) as i64];
        let pair = match &*key.text() {
            "runtime" => lap(0, cpu().as_millis() as i64),
            "walltime" => lap(1, Timestamp::now().as_millisecond() - readings.start.as_millisecond()),
            "real_time" => lap(2, Timestamp::now().as_second()),
            "memory" | "core" | "program" => with_free(m.bytes_used()),
            "global_stack" => with_free(global),
            "local_stack" => with_free(local),
            "stacks" => vec![global as i64, local as i64],
            "cputime" | "process_cputime" => return unify(m, value, cpu().as_secs_f64()),
            "epoch" | "process_epoch" => return unify(m, value, seconds(readings.start)),
            "inferences" => return unify(m, value, m.inferences()),
            "collections" => return unify(m, value, i64::from(m.collections())),
            "stack" | "heapused" => return unify(m, value, m.bytes_used()),
            "global" | "globalused" => return unify(m, value, global),
            "local" | "localused" => return unify(m, value, local),
            "trail" | "trailused" => return unify(m, value, trail),
            "stack_limit" => return unify(m, value, m.memory_limit()),
            "modules" => return unify(m, value, m.program().modules().len()),
            "predicates" => return unify(m, value, program_size(m)?[0]),
            "clauses" => return unify(m, value, program_size(m)?[1]),
            "engines" => return unify(m, value, m.program().state.engines.engines().len()),
            _ => return Err(Throw::domain("statistics_key", key)),
        };
        unify(m, value, pair)
    }
}
