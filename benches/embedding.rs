//! What the Rust API costs: starting up, running a query, and crossing between Rust and Prolog.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use futures_lite::{StreamExt, future::block_on};
use hornpipe::{Limits, Prolog, Serde, Term};

const RULES: &str = "
    parent(tom, bob).
    parent(bob, ann).

    :- thread_local role/1.
    allowed :- role(admin).

    times(N, Goal) :- between(1, N, I), call(Goal, I, _), fail.
";
const CALLS: u64 = 1000;

fn instances(criterion: &mut Criterion) {
    criterion.bench_function("new", |bencher| bencher.iter(Prolog::new));
    criterion.bench_function("new_and_first_query", |bencher| {
        bencher.iter(|| assert!(Prolog::new().query("X = 1").unwrap().holds().unwrap()));
    });
}

fn queries(criterion: &mut Criterion) {
    let prolog = Prolog::new();
    prolog.consult_str(RULES).unwrap();
    let mut group = criterion.benchmark_group("query");
    group
        .bench_function("parse", |bencher| bencher.iter(|| prolog.query(black_box("parent(P, C)")).unwrap()));

    let parent = prolog.query("parent(P, C)").unwrap();
    group.bench_function("holds", |bencher| bencher.iter(|| assert!(parent.holds().unwrap())));
    group.bench_function("bind_and_get", |bencher| {
        bencher
            .iter(|| parent.clone().bind("P", "tom").first().unwrap().unwrap().get::<String>("C").unwrap());
    });

    // The work of one turn of benches/programs/engine_churn.pl.
    let count = prolog.query("between(N, inf, X)").unwrap();
    group.bench_function("engine_churn", |bencher| {
        bencher.iter(|| count.clone().bind("N", black_box(7)).engine("X").next().unwrap().unwrap());
    });
    let mut engine = count.bind("N", 1).engine("X");
    group.bench_function("pull", |bencher| bencher.iter(|| engine.next().unwrap().unwrap()));

    let allowed = prolog.query("allowed").unwrap().limits(Limits::default().inferences(1000).memory(1 << 20));
    let fact = Term::compound("role", ["admin".into()]);
    group.bench_function("assume_with_limits", |bencher| {
        bencher.iter(|| assert!(allowed.clone().assume([&fact]).holds().unwrap()));
    });
}

fn rust_predicates(criterion: &mut Criterion) {
    let prolog = Prolog::new();
    prolog.consult_str(RULES).unwrap();
    prolog.define("typed", |x: i64| x * 2).unwrap();
    prolog.define_iter("iterating", |x: i64| x..x + 1).unwrap();
    prolog.define_raw("calling_back", 2, |cx| Ok(cx.call(&"true".into())?.is_some())).unwrap();
    let mut group = criterion.benchmark_group("rust_predicate");
    group.throughput(Throughput::Elements(CALLS));
    for name in ["typed", "iterating", "calling_back"] {
        let query = prolog.query("times(N, Goal)").unwrap().bind("N", CALLS).bind("Goal", name);
        group.bench_function(name, |bencher| bencher.iter(|| assert!(!query.holds().unwrap())));
    }
    let query = prolog.query("times(N, calling_back)").unwrap().bind("N", CALLS);
    group.bench_function("calling_back_in_a_stream", |bencher| {
        bencher.iter(|| assert!(block_on(query.engine("_").into_stream().next()).is_none()));
    });
}

fn conversions(criterion: &mut Criterion) {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Point(i64, i64);
    let points = Serde((0..CALLS as i64).map(|n| Point(n, -n)).collect::<Vec<_>>());
    let term = points.to_term().unwrap();
    let mut group = criterion.benchmark_group("serde");
    group.throughput(Throughput::Elements(CALLS));
    group.bench_function("to_term", |bencher| bencher.iter(|| points.to_term().unwrap()));
    group.bench_function("from_term", |bencher| bencher.iter(|| term.get::<Serde<Vec<Point>>>().unwrap()));
}

criterion_group!(benches, instances, queries, rust_predicates, conversions);
criterion_main!(benches);
