//! The parts of the machine and the driver, each in a Prolog loop of a thousand steps.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use hornpipe::Prolog;

const STEPS: u64 = 1000;

const PROGRAM: &str = "
    repeat(0, _) :- !.
    repeat(N, Step) :- call(Step), M is N - 1, repeat(M, Step).

    pulls(0, _) :- !.
    pulls(N, Engine) :- engine_next(Engine, _), M is N - 1, pulls(M, Engine).

    count_up(N) :- engine_yield(N), M is N + 1, count_up(M).
    one_engine :- engine_create(X, between(1, inf, X), E), engine_next(E, _), engine_destroy(E).

    small_terms :- same(point(1, [a, b], X), point(1, [a, b], X)).
    same(A, B) :- A = B, A == B.

    :- dynamic fact/2.
    one_fact :- assertz(fact(key, value(1))), fact(key, _), retract(fact(key, _)).
";

const GOALS: [(&str, &str); 8] = [
    ("pull/answer", "engine_create(X, between(1, inf, X), E), pulls(N, E)"),
    ("pull/yield", "engine_create(_, count_up(0), E), pulls(N, E)"),
    ("engine/create_pull_destroy", "repeat(N, one_engine)"),
    ("machine/call", "repeat(N, true)"),
    ("machine/unify_and_compare", "repeat(N, small_terms)"),
    ("machine/catch_and_throw", "repeat(N, catch(throw(up), up, true))"),
    ("machine/assert_call_retract", "repeat(N, one_fact)"),
    ("machine/collect_a_list", "length(L, N), garbage_collect, is_list(L)"),
];

fn parts(criterion: &mut Criterion) {
    let prolog = Prolog::new();
    prolog.consult_str(PROGRAM).unwrap();
    let mut group = criterion.benchmark_group("steps");
    group.throughput(Throughput::Elements(STEPS));
    for (name, goal) in GOALS {
        let query = prolog.query(goal).unwrap().bind("N", STEPS as i64);
        group.bench_function(name, |bencher| bencher.iter(|| assert!(query.clone().holds().unwrap())));
    }
}

fn from_rust(criterion: &mut Criterion) {
    let mut engine = Prolog::new().query("between(1, inf, X)").unwrap().engine("X");
    criterion.bench_function("pull/from_rust", |bencher| bencher.iter(|| engine.next().unwrap().unwrap()));
}

criterion_group!(benches, parts, from_rust);
criterion_main!(benches);
