//! No predicate of the system or its libraries panics, crashes or outruns its budget, whatever it is given.
//!
//! Each call is sandboxed. `HORNPIPE_FUZZ_TRACE` prints every goal before it runs, to find one that
//! kills the process, and `HORNPIPE_FUZZ_ONLY` keeps to the predicates whose names contain its value.

use std::collections::HashMap;
use std::io;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use fastrand::Rng;
use hornpipe::{ErrorKind, Limits, Prolog, Term};

use super::{pick, rounds, seeded};
use crate::support::library_names;

/// Goals that bind `X` to a term that no walk can finish as a tree.
const ENDLESS: &[&str] = &[
    "X = f(X)",
    "X = [a|X]",
    "X = [X]",
    "X = (X, X)",
    "X = m:X",
    "X = X+1",
    "X = X/a",
    "X = t{a: X}",
    "length(L, 60), foldl([_, T, (T, T)]>>true, L, true, X)",
];

/// Goals that bind `X` to an ordinary argument, or to one at the edge of some range.
#[rustfmt::skip]
const FINITE: &[&str] = &[
    "true", "true", "true", "true", "true", "true", "X = a", "X = a", "X = ''", "X = 'é😀'", "X = true", "X = user", "X = read",
    "X = []", "X = []", "X = [a, b]", "X = [1, 2]", "X = [a-1, b-_]", "X = [a|_]", "X = [a|b]", "X = [_, _]", "X = [a=1]",
    "X = 0", "X = 1", "X = 1", "X = 2", "X = -1", "X = 0xd800", "X = 100000", "X is 2**60-1", "X is 2**63-1", "X is -(2**63)",
    "X is 10**30", "X = 0.001", "X = -1.0e308", "X is nan", "X = \"\"", "X = \"aé~w\"", "X = `a1`",
    "X = 1r3", "X is -(10**30) rdiv 7", "X = _{}", "X = t{a: 1, 2: _}", "X = [t{a: 1}, _{a: 1, b: 2}]", "functor(t{}, N, _), functor(X, N, 3)",
    "X = f(a, _)", "X = f(Y, Y)", "X = f()", "X = p/1", "X = p/100000000", "X = p//1", "X = m:p(_)", "X = _:p", "X = (p(Y) :- q(Y))",
    "X = (p --> [a])", "X = member(_, [1, 2])", "X = (fail ; !)", "X = throw(ball)", "X = =(_)", "X = succ", "X = atom(_)",
    "X = '$VAR'(1)", "X = a-1", "X = 1+2", "X = _^true", "X = {a}", "X = att(m, _, [])", "freeze(X, true)", "dif(X, a)",
    "put_attr(X, m, X)", "engine_create(Y, member(Y, [1, 2]), X)", "open_string(\"a(1). b,é\\n\", X)", "open_null_stream(X)",
    "message_queue_create(X)", "mutex_create(X)", "assertz(p(1), X)", "'$box'(a, X)", "'$db_new'(X)", "trie_new(X)",
    "lazy_findall(Y, between(1, inf, Y), X)", "reset((shift(a), atom(a)), _, X)",
];

/// Openings and closings that are repeated around `true`, until a recursive walk would overflow a fiber.
const DEEP: &[&str] = &[
    "f( )",
    "[ ]",
    "( ,true)",
    "(true, )",
    "(fail; )",
    "( ->true)",
    "\\+( )",
    "( +1)",
    "m:( )",
    "_^( )",
    "{ }",
    "call( )",
    "t{a:( )}",
];
const DEPTH: usize = 10_000;

const PROGRAM: &str = "
    target(system, Name, Arity) :-
        current_predicate(system:Name/Arity).
    target(Library, Name, Arity) :-
        library(Library),
        load(Library, Module),
        module_property(Module, exports(Exports)),
        member(Name/Arity, Exports).

    load(system, system) :-
        !.
    load(Library, Module) :-
        '$load_library'(Library, Module).

    make(given(X), X) :-
        !.
    make(Text, X) :-
        term_string(Goal, Text, [variable_names(Names)]),
        ignore(memberchk('X' = X, Names)),
        once(Goal).

    try(Module, Name, Texts) :-
        maplist(make, Texts, Arguments),
        Goal =.. [Name|Arguments],
        forall(limit(3, catch(Module:Goal, _, true)), garbage_collect).
";

/// Far longer than any budget here: a goal that takes this long is not going to stop.
const STUCK: Duration = Duration::from_secs(30);

fn sandbox() -> Prolog {
    let prolog =
        Prolog::builder().sandboxed().input(io::empty()).output(io::sink()).error_output(io::sink()).build();
    prolog.consult_str(PROGRAM).unwrap();
    prolog
}

fn deep_term(shape: &str) -> Term {
    let (open, close) = shape.split_once(' ').unwrap();
    format!("given({}true{})", open.repeat(DEPTH), close.repeat(DEPTH)).parse().unwrap()
}

fn targets() -> Vec<(String, String, usize)> {
    let only = std::env::var("HORNPIPE_FUZZ_ONLY").unwrap_or_default();
    let prolog = sandbox();
    for name in library_names() {
        prolog.assert(Term::compound("library", [name.into()])).unwrap();
    }
    let answers = prolog.query("target(Library, Name, Arity)").unwrap().into_iter().map(Result::unwrap);
    let mut targets: Vec<(String, String, usize)> = answers
        .map(|found| (found.get("Library").unwrap(), found.get("Name").unwrap(), found.get("Arity").unwrap()))
        .collect();
    assert!(targets.len() > 1000, "only {} predicates were found", targets.len());
    targets.retain(|(_, name, _)| name.contains(&only));
    targets.sort();
    targets
}

/// Calls each predicate, in an instance of its own, with the argument lists that `calls` gives for its arity.
fn survives(mut calls: impl FnMut(usize) -> Vec<Vec<&'static str>> + Send + 'static) {
    let (progress, watched) = mpsc::channel();
    let worker = std::thread::spawn(move || {
        let limits = Limits::default().inferences(20_000).memory(8 << 20).time(Duration::from_millis(100));
        let (mut panics, mut finished, mut cut_short) = (Vec::new(), 0, 0);
        let deep: HashMap<_, _> = DEEP.iter().map(|&shape| (shape, deep_term(shape))).collect();
        for (library, name, arity) in targets() {
            let query =
                sandbox().query("load(Library, Module), try(Module, Name, Texts)").unwrap().limits(limits);
            let query = query.bind("Library", &*library).bind("Name", &*name);
            for texts in calls(arity) {
                let goal = format!("{library}:{name} {texts:?}");
                if std::env::var_os("HORNPIPE_FUZZ_TRACE").is_some() {
                    eprintln!("{goal}");
                }
                progress.send(goal.clone()).unwrap();
                let makers =
                    texts.into_iter().map(|text| deep.get(text).cloned().unwrap_or_else(|| text.into()));
                let outcome = query.clone().bind("Texts", Term::list(makers)).holds();
                match outcome {
                    Ok(true) => finished += 1,
                    Err(error) if error.kind() == ErrorKind::Panic => panics.push(format!("{goal}: {error}")),
                    _ => cut_short += 1,
                }
            }
        }
        assert!(finished >= 3 * cut_short, "{cut_short} calls were cut short, and only {finished} finished");
        panics
    });
    let mut running = String::new();
    loop {
        match watched.recv_timeout(STUCK) {
            Ok(goal) => running = goal,
            Err(RecvTimeoutError::Timeout) => panic!("{running} does not stop"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let panics = worker.join().unwrap_or_else(|_| panic!("the host panicked in or after {running}"));
    assert!(panics.is_empty(), "{}", panics.join("\n"));
}

#[test]
fn every_argument_maker_succeeds() {
    let query = sandbox().query("make(Text, _)").unwrap();
    for &text in FINITE.iter().chain(ENDLESS) {
        assert!(query.clone().bind("Text", text).holds().unwrap(), "{text}");
    }
}

#[test]
fn generated_arguments() {
    let mut rng = seeded();
    survives(move |arity| {
        (0..rounds((3 * arity as u64).max(1)))
            .map(|_| (0..arity).map(|_| pick(&mut rng, FINITE)).collect())
            .collect()
    });
}

/// Puts each of the arguments that `hard` gives in each position, with easy ones around it.
fn survives_in_each_position(hard: fn(&mut Rng) -> Vec<&'static str>) {
    let mut rng = seeded();
    survives(move |arity| {
        let mut calls = Vec::new();
        for position in (0..rounds(1)).flat_map(|_| 0..arity) {
            for argument in hard(&mut rng) {
                let mut call: Vec<_> =
                    (0..arity).map(|_| pick(&mut rng, &[argument, "true", "true", "", "", ""])).collect();
                call[position] = argument;
                call.iter_mut()
                    .filter(|text| text.is_empty())
                    .for_each(|text| *text = pick(&mut rng, FINITE));
                calls.push(call);
            }
        }
        calls
    });
}

#[test]
fn a_cyclic_term_and_a_cyclic_list_in_each_position() {
    survives_in_each_position(|rng| vec![ENDLESS[0], ENDLESS[1], pick(rng, &ENDLESS[2..])]);
}

#[test]
fn a_deep_term_in_each_position() {
    survives_in_each_position(|rng| vec![pick(rng, DEEP)]);
}

#[test]
fn an_integer_too_large_for_a_cell_in_each_position() {
    survives_in_each_position(|rng| vec!["X is 2**63-1", pick(rng, &["X is 2**60", "X is 10**30"])]);
}
