//! Rust iterators as Prolog generators and back, and the two stream algebras held to each other.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hornpipe::stream::IteratorExt;
use hornpipe::{Error, ErrorKind, Prolog, Term};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::{answers, program};

fn prolog() -> Prolog {
    program(":- use_module(library(lazy_streams)).  thrice(X, Gen) :- list([X, f(X), X], Gen).")
}

fn counted(pulls: &Arc<AtomicUsize>) -> Term {
    let pulls = pulls.clone();
    Term::generator(std::iter::repeat_with(move || pulls.fetch_add(1, Relaxed)))
}

#[test]
fn an_iterator_is_pulled_only_when_asked_and_is_freed() {
    let pulls = Arc::new(AtomicUsize::new(0));
    let query = prolog().query("map(succ, In, G0), take(3, G0, G)").unwrap().bind("In", counted(&pulls));
    assert!(query.generator("G").map(Result::unwrap).eq([1, 2, 3].map(Term::from)));
    assert_eq!(pulls.load(Relaxed), 3);
    drop(query);
    assert_eq!(Arc::strong_count(&pulls), 1);
}

#[test]
fn an_iterator_stays_ended_and_can_be_stopped() {
    let holds = |goal, generator| prolog().query(goal).unwrap().bind("G", generator).holds().unwrap();
    let mut calls = 0;
    let unfused = std::iter::from_fn(move || {
        calls += 1;
        (calls != 2).then_some(calls)
    });
    assert!(holds(r"call(G, 1), \+ call(G, _), \+ call(G, _)", Term::generator(unfused)));
    assert!(holds(r"ask(G, 0), stop(G), is_done(G), \+ ask(G, _), \+ call(G, _)", Term::generator(0..)));
}

#[test]
fn errors_and_panics_cross_both_ways() {
    let read =
        |generator| prolog().query("G = G").unwrap().bind("G", generator).generator("G").collect::<Vec<_>>();
    let items = read(Term::try_generator([Ok(1), Err(Error::throw("broken")), Ok(2)]));
    assert!(matches!(&items[..], [Ok(_), Err(error)] if *error.term() == "broken".into()));
    let items = read(Term::generator((0..).map(|_| -> i64 { panic!("inside") })));
    assert!(matches!(&items[..], [Err(error)] if error.kind() == ErrorKind::Panic));
    let items = read(Term::from(7));
    assert!(matches!(&items[..], [Err(error)] if error.to_string().contains("generator")));
}

#[test]
fn cleanup_handlers_run_after_a_panic_in_an_iterator() {
    let prolog = program(":- dynamic cleaned/0.");
    let broken = Term::generator((0..).map(|_| -> i64 { panic!("inside") }));
    let query = prolog.query("call_cleanup(call(G, _), assertz(cleaned))").unwrap().bind("G", broken);
    assert_eq!(query.holds().unwrap_err().kind(), ErrorKind::Panic);
    assert_eq!(answers(&prolog, "cleaned"), ["true"]);
}

#[test]
fn engines_and_answers_have_the_whole_algebra() {
    let prolog = Prolog::new();
    let query = prolog.query("member(X, [a, f(_), a, f(_)]) ; throw(end)").unwrap();
    let items = || query.engine("X");
    let firsts = [Ok("a".into()), "f(_)".parse(), Err(Error::throw("end"))];
    assert_eq!(Vec::from_iter(items().distinct()), firsts);
    assert_eq!(Vec::from_iter(items().interleave(items()).memoize().distinct()), firsts);
    assert_eq!(Vec::from_iter(items().fair_flat_map(|_| items()).distinct()), firsts);
    assert_eq!(items().fair_product(items()).distinct().count(), 9);
    assert_eq!(query.iter().convolve(&query).distinct().count(), 9);
}

#[test]
fn reading_a_generator_needs_no_import() {
    let prolog = program("next(State, N) :- arg(1, State, N), N < 3, M is N + 1, nb_setarg(1, State, M).");
    let numbers = prolog.query("G = next(state(0))").unwrap().generator("G");
    assert!(numbers.map(Result::unwrap).eq([0, 1, 2].map(Term::from)));
}

/// An expression of the algebra. `Endless` never repeats an element, so `Distinct` always gets on.
#[derive(Clone, Debug)]
enum Shape {
    List(Vec<u8>),
    Endless,
    Distinct(Box<Shape>),
    FlatMap(Box<Shape>),
    Sum(Box<Shape>, Box<Shape>),
    Product(Box<Shape>, Box<Shape>),
    Convolution(Box<Shape>, Box<Shape>),
}

impl Shape {
    fn iterator(&self) -> Box<dyn Iterator<Item = Term> + Send> {
        let pair = |(left, right)| Term::compound("-", [left, right]);
        match self {
            Self::List(items) => Box::new(items.clone().into_iter().map(Term::from)),
            Self::Endless => Box::new((0u32..).map(Term::from)),
            Self::Distinct(inner) => Box::new(inner.iterator().distinct()),
            Self::FlatMap(inner) => {
                Box::new(inner.iterator().fair_flat_map(|x| [x.clone(), Term::compound("f", [x.clone()]), x]))
            }
            Self::Sum(left, right) => Box::new(left.iterator().interleave(right.iterator())),
            Self::Product(left, right) => Box::new(left.iterator().fair_product(right.iterator()).map(pair)),
            Self::Convolution(left, right) => Box::new(left.iterator().convolve(right.iterator()).map(pair)),
        }
    }

    /// The same for `build/2`, with Rust iterators at the leaves.
    fn term(&self) -> Term {
        match self {
            Self::List(_) | Self::Endless => Term::compound("leaf", [Term::generator(self.iterator())]),
            Self::Distinct(inner) => Term::compound("unary", ["setify".into(), inner.term()]),
            Self::FlatMap(inner) => {
                Term::compound("unary", ["flat_map(thrice)".parse().unwrap(), inner.term()])
            }
            Self::Sum(left, right) => Term::compound("binary", ["sum".into(), left.term(), right.term()]),
            Self::Product(left, right) => {
                Term::compound("binary", ["prod".into(), left.term(), right.term()])
            }
            Self::Convolution(left, right) => {
                Term::compound("binary", ["convolution".into(), left.term(), right.term()])
            }
        }
    }
}

fn shapes() -> impl Strategy<Value = Shape> {
    let leaf = prop_oneof![3 => prop::collection::vec(0..4u8, 0..5).prop_map(Shape::List), 1 => Just(Shape::Endless)];
    leaf.prop_recursive(3, 8, 2, |inner| {
        let (one, two) =
            (inner.prop_map(Box::new), |one: &BoxedStrategy<Box<Shape>>| (one.clone(), one.clone()));
        let one = one.boxed();
        prop_oneof![
            one.clone().prop_map(Shape::Distinct),
            one.clone().prop_map(Shape::FlatMap),
            two(&one).prop_map(|(left, right)| Shape::Sum(left, right)),
            two(&one).prop_map(|(left, right)| Shape::Product(left, right)),
            two(&one).prop_map(|(left, right)| Shape::Convolution(left, right)),
        ]
    })
}

#[test]
fn rust_and_prolog_give_the_same_elements_in_the_same_order() {
    let prolog = prolog();
    let rules = "build(leaf(G), G).
                 build(unary(Op, A), G) :- build(A, GA), call(Op, GA, G).
                 build(binary(Op, A, B), G) :- build(A, GA), build(B, GB), call(Op, GA, GB, G).";
    prolog.consult_str(rules).unwrap();
    let build = prolog.query("build(Shape, G)").unwrap();
    let config = Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&shapes(), |shape| {
        let elements = build.clone().bind("Shape", shape.term()).generator("G").take(60);
        prop_assert_eq!(elements.collect::<Result<Vec<_>, _>>()?, Vec::from_iter(shape.iterator().take(60)));
        Ok(())
    });
    outcome.unwrap();
}
