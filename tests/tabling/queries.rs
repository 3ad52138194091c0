//! Tables, filled depth first or by fair search, across queries and threads and under limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use hornpipe::{ErrorKind, Limits, Step, Term};

use crate::support::{count, program};

const PATHS: &str = "
    :- use_module(library(fair)).
    :- table path/2.
    path(X, Z) :- path(X, Y), edge(Y, Z).
    path(X, Y) :- edge(X, Y).
";
const RING: &str = "edge(X, Y) :- between(0, 49, X), Y is (X + 1) mod 50.";

#[test]
fn a_complete_table_serves_later_queries() {
    let prolog = program(":- table known/1.  known(X) :- measure(X).");
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    prolog.define("measure", move || counter.fetch_add(1, Ordering::Relaxed) as i64).unwrap();
    for goal in ["known(X), X = 0", "known(X), X = 0", "abolish_all_tables, known(X), X = 1"] {
        assert_eq!(count(&prolog, goal), 1);
    }
    assert_eq!(calls.load(Ordering::Relaxed), 2);
}

#[test]
fn assumed_facts_do_not_reach_other_queries_through_tables() {
    let prolog = program(&format!(":- thread_local edge/2. {PATHS}"));
    let edge = |from: i64| Term::compound("edge", [from.into(), (from + 1).into()]);
    for goal in ["path(0, X)", "fair(path(0, X))"] {
        for length in [0, 3, 1, 0] {
            let query = prolog.query(goal).unwrap().assume((0..length).map(edge));
            assert_eq!(query.into_iter().map(Result::unwrap).count() as i64, length, "{goal}");
        }
    }
}

#[test]
fn threads_fill_the_same_tables_at_once() {
    let prolog = program(&format!("{PATHS} {RING}"));
    std::thread::scope(|scope| {
        for goal in ["path(_, _)", "path(_, _)", "fair(path(_, _))", "abolish_all_tables, fair(path(_, _))"] {
            let prolog = &prolog;
            scope.spawn(move || (0..3).for_each(|_| assert_eq!(count(prolog, goal), 2500)));
        }
    });
}

#[test]
fn an_interrupted_query_leaves_no_half_filled_table() {
    for goal in ["path(X, _)", "fair((path(X, _), fail))"] {
        let prolog = program(&format!("{PATHS} {RING}"));
        let limited = prolog.query(goal).unwrap().limits(Limits::default().inferences(3000));
        assert!(matches!(limited.holds().unwrap_err().kind(), ErrorKind::LimitExceeded));
        let mut paused = prolog.query(goal).unwrap().engine("X");
        assert!(matches!(paused.step(3000), Ok(Step::Paused)));
        assert_eq!(count(&prolog, "path(_, _)"), 2500);
    }
}

#[test]
fn searches_that_outgrow_their_memory_raise_a_resource_error() {
    let prolog = program(
        ":- use_module(library(fair)).
         :- table wide/1, deep/1.
         wide(0).
         wide(N) :- wide(M), N is M + 1.
         deep(N) :- M is N + 1, deep(M).
         split :- split ; split.",
    );
    for goal in ["wide(_)", "deep(0)", "fair(split)", "fair((wide(_), fail))", "fair(deep(0))"] {
        let caught = format!("catch({goal}, error(resource_error(_), _), true), numlist(1, 10000, _)");
        let query = prolog.query(&caught).unwrap().limits(Limits::default().memory(2 << 20));
        assert!(query.holds().unwrap(), "{goal}");
    }
}
