//! Every builtin ends on cyclic arguments.

use std::io;

use hornpipe::{ErrorKind, Limits, Prolog, Term};

use crate::support::builtins;

const KNOTS: [&str; 7] = ["f(X, _)", "[a|X]", "[X]", "(X, X)", "m:X", "X+1", "_^X"];
/// What the other arguments are, so that checks on them let the knot be reached. `None` is the knot.
const FILLERS: [Option<&str>; 6] = [Some("_"), Some("true"), Some("1"), Some("[]"), Some("[a]"), None];

#[test]
fn every_builtin_succeeds_fails_or_raises_with_a_cycle_in_each_argument() {
    let knots = KNOTS.map(|body| format!("@(X, [X = ({body})])").parse::<Term>().unwrap());
    let limits = Limits::default().inferences(100_000).memory(16 << 20);
    let mut faults = Vec::new();
    for (name, arity) in builtins() {
        let prolog = Prolog::builder()
            .sandboxed()
            .limits(limits)
            .input(io::empty())
            .output(io::sink())
            .error_output(io::sink())
            .build();
        // A step pauses where a pull would wait, as for a message that never comes.
        let call = prolog.query("Goal").unwrap();
        let calls = (0..arity).flat_map(|position| {
            knots.iter().flat_map(move |knot| FILLERS.map(|filler| (position, knot, filler)))
        });
        let mut goals = calls.map(|(position, knot, filler)| {
            let argument = |index| {
                filler.filter(|_| index != position).map_or(knot.clone(), |text| text.parse().unwrap())
            };
            Term::compound(&name, (0..arity).map(argument))
        });
        // The library's internal helpers may count on their callers' checks, and need only be stopped.
        let is_fault =
            |kind| kind == ErrorKind::Panic || kind == ErrorKind::LimitExceeded && !name.starts_with('$');
        faults.extend(goals.find_map(|goal| {
            let error = call
                .clone()
                .bind("Goal", &goal)
                .engine("_")
                .step(u64::MAX)
                .err()
                .filter(|error| is_fault(error.kind()))?;
            Some(format!("{goal}: {error}"))
        }));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
