//! No predicate works for long without a poll, however large, shared or long its arguments, and the work
//! of the machine and the clause stores grows with the job.
//!
//! Work is counted in [steps](crate::limits::steps), which only a build of the crate's own tests has.

#[path = "../../tests/support/calls.rs"]
mod calls;

use std::hint::black_box;
use std::sync::Arc;

use calls::{Call, Caller};

use crate::library::SOURCES;
use crate::limits::poll;
use crate::limits::steps::{self, Count};
use crate::machine::Foreign;
use crate::term::{Functor, Name, atoms};
use crate::{ErrorKind, Limits, Prolog, Step};

/// A large argument has a few times so many cells, and written out has its square.
const SIZE: usize = 500;
/// Room for some passes over the arguments, and far less than their square.
const LONGEST_GAP: usize = 120 * SIZE;
/// The inferences between checkpoints. Fuel alone would let so many pass that they made a gap.
const SLICE: u64 = 256;

fn caller() -> Caller {
    Caller::new(&format!(
        "size({SIZE}).
         run(Call) :- goal(Call, 1, Goal, _), start_counting, catch(Goal, _, true)."
    ))
}

/// A complaint, if the call goes on for too long with no poll, or does not end for a cancellation.
fn fault(prolog: &Prolog, call: &Call) -> Option<String> {
    let limits = Limits::default().memory(64 << 20).inferences(200_000);
    let query = prolog.query("run(Call)").unwrap().bind("Call", call.term()).limits(limits);
    let mut engine = query.engine("_");
    let canceller = engine.canceller();
    let start = move || {
        let canceller = canceller.clone();
        let action: Option<Box<dyn FnOnce()>> = Some(Box::new(move || canceller.cancel()));
        steps::measure(Some(Count {
            longest_gap: LONGEST_GAP,
            until_action: LONGEST_GAP,
            action,
            since_poll: 0,
        }));
    };
    prolog.define("start_counting", start).unwrap();
    let ending = (0..1000).map(|_| engine.step(SLICE)).find(|step| *step != Ok(Step::Paused));
    steps::measure(None);
    engine.canceller().cancel();
    let error = ending?.err().filter(|error| error.kind() == ErrorKind::Panic)?;
    Some(format!("{call}: {error}"))
}

#[test]
fn every_predicate_polls() {
    let mut caller = caller();
    let libraries = SOURCES.iter().filter_map(|source| source.library_name().map(String::from));
    let (mut complaints, large_kinds) = (Vec::new(), caller.large_kinds.clone());
    for target in caller.targets(libraries) {
        let (prolog, arity) = (caller.sandbox(), target.kinds.len());
        let calls = caller.working_calls(&prolog, &target, 2);
        let count = if target.is_builtin() { large_kinds.len() } else { 2 };
        for kind in caller.rng.choose_multiple(&large_kinds, count) {
            let call = caller.rng.choice(&calls).unwrap();
            let inputs = (0..arity).filter(|&position| call.kinds[position] != "variable");
            let in_each = (0..arity).map(|position| call.with([position], kind));
            complaints
                .extend(in_each.chain([call.with(inputs, kind)]).filter_map(|call| fault(&prolog, &call)));
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
    caller.assert_most_calls_work();
}

#[test]
fn a_loop_that_forgets_to_poll_is_caught() {
    let prolog = caller().sandbox();
    for (name, polls) in [("careless", false), ("careful", true)] {
        let check_each = Foreign(Box::new(move |m, args| {
            for element in m.graph().elements(args[0]) {
                polls.then(poll).transpose()?;
                black_box(m.graph().is_ground(element));
            }
            Ok(true)
        }));
        let (program, atom) = (prolog.program(), Name::new(name));
        program
            .set_foreign(program.predicate(atoms::USER, Functor::new(atom.atom(), 1)), Arc::new(check_each));
        assert_eq!(fault(&prolog, &Call::of_test(name, &["shared_lists"])).is_none(), polls, "{name}");
    }
}

fn steps_of(program: &str, workload: &str, size: usize) -> usize {
    let prolog = Prolog::new();
    prolog.consult_str(program).unwrap();
    let query = prolog.query(&format!("workload({workload}, {size})")).unwrap();
    steps::measure(Some(Count {
        longest_gap: usize::MAX,
        until_action: usize::MAX,
        action: None,
        since_poll: 0,
    }));
    assert!(query.holds().unwrap(), "{workload}");
    usize::MAX - steps::measure(None).unwrap().until_action
}

#[test]
fn four_times_the_job_takes_less_than_eight_times_the_steps() {
    for program in [
        include_str!("../../benches/programs/growth/database.pl"),
        include_str!("../../benches/programs/growth/machine.pl"),
    ] {
        // Reading a text counts as reading all of it, so the steps say nothing of those workloads.
        let names = program.lines().filter_map(|line| Some(line.strip_prefix("size(")?.split_once(',')?.0));
        for name in names.filter(|name| !name.ends_with("_positions")) {
            let [small, large] = [3000, 12000].map(|size| steps_of(program, name, size));
            assert!(large < 8 * small, "{name} took {small} steps, and then {large}");
        }
    }
}
