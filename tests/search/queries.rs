//! Fair search as an embedder meets it: across queries, and under limits.

use hornpipe::{ErrorKind, Limits};

use crate::support::{count, program};

#[test]
fn fair_search_follows_a_redefinition() {
    let prolog = program(":- use_module(library(fair)).  both(X) :- later(X).");
    assert!(prolog.query("fair(both(_))").unwrap().holds().is_err());
    prolog.consult_str("later(1).").unwrap();
    assert_eq!(count(&prolog, "fair(both(_))"), 1);
    assert_eq!(count(&prolog, "abolish(later/1), assertz(later(2)), assertz(later(3)), fair(both(_))"), 2);
}

#[test]
fn the_quine_is_beyond_depth_first_search() {
    let prolog = program(include_str!("../../examples/quine.pl"));
    let solve = |goal| prolog.query(goal).unwrap().limits(Limits::default().inferences(3_000_000)).holds();
    assert!(solve("fair(eval(Q, [], Q))").unwrap());
    assert!(matches!(solve("eval(Q, [], Q)").unwrap_err().kind(), ErrorKind::LimitExceeded));
}
