//! R-streams: the order of merges, the laws of tables, and a plain recursive model.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hornpipe::stream::{Branch, RStream, Turn};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::sorted;

fn list(elements: &[u32]) -> RStream<u32> {
    elements.iter().copied().collect()
}

fn ready(elements: &[u32]) -> Branch<u32> {
    Branch::new(|| true, list(elements))
}

fn unready(elements: &[u32]) -> Branch<u32> {
    Branch::new(|| false, list(elements))
}

fn then(elements: &[u32], rest: RStream<u32>) -> RStream<u32> {
    elements.iter().rfold(rest, |rest, element| RStream::cons(*element, rest))
}

fn flattened(stream: RStream<u32>) -> (Vec<u32>, Vec<Vec<u32>>) {
    let (elements, branches) = stream.flatten();
    (sorted(elements), sorted(branches.into_iter().map(|branch| branch.resume().collect())))
}

#[test]
fn merges_alternate() {
    assert!(list(&[1, 2, 3, 4]).merge(list(&[10, 20])).eq([1, 10, 2, 20, 3, 4]));
    assert!(list(&[1]).merge(list(&[2]).merge(list(&[3]))).eq([1, 2, 3]));
    assert!(list(&[1]).merge(list(&[2])).merge(list(&[3])).eq([1, 3, 2]));
}

#[test]
fn tables_merge_their_ready_branches() {
    let table = RStream::waiting([ready(&[1, 2, 3]), ready(&[4, 5]), ready(&[6, 7, 8, 9])]);
    assert!(table.eq([1, 4, 2, 6, 3, 5, 7, 8, 9]));
    assert!(then(&[1, 2], RStream::waiting([ready(&[3, 4]), ready(&[5])])).eq([1, 2, 3, 5, 4]));
}

#[test]
fn a_branch_readied_by_a_silent_binder_is_not_missed() {
    let flag = Arc::new(AtomicBool::new(false));
    let tested = flag.clone();
    let waiter = RStream::waiting([Branch::new(move || tested.load(Relaxed), list(&[1]))]);
    let setter = RStream::once(()).bind(move |()| {
        flag.store(true, Relaxed);
        RStream::empty()
    });
    assert!(waiter.merge(setter).eq([1]));
}

#[test]
fn a_branch_that_is_ready_again_passes_the_turn() {
    let nested = (0..1000).fold(list(&[1]), |inner, _| RStream::waiting([Branch::new(|| true, inner)]));
    let mut merged = nested.merge(list(&[2]));
    assert_eq!([merged.turn(), merged.turn()], [Turn::Worked, Turn::Element(2)]);
    assert!(merged.eq([1]));
}

#[test]
fn depth_costs_no_native_stack() {
    let wrappers: [fn(RStream<u32>) -> RStream<u32>; 6] = [
        |inner| RStream::cons(0, inner),
        |inner| RStream::thunk(|| inner),
        |inner| inner.merge(RStream::waiting([unready(&[])])),
        |inner| RStream::once(0).merge(inner),
        |inner| inner.bind(RStream::once),
        |inner| RStream::waiting([Branch::new(|| true, inner)]),
    ];
    for wrap in wrappers {
        let deep = || (0..100_000).fold(list(&[1]), |inner, _| wrap(inner));
        drop(deep());
        assert_eq!(deep().sum::<u32>(), 1);
    }
}

#[test]
fn dropping_frees_every_element() {
    let witness = Arc::new(());
    drop(RStream::from_iter(vec![witness.clone(); 1000]));
    assert_eq!(Arc::strong_count(&witness), 1);
}

/// The definition of r-streams, transcribed: eager and recursive.
#[derive(Clone, Debug)]
enum Model {
    Cons(u32, Box<Model>),
    Thunk(Box<Model>),
    Table(Vec<(bool, Model)>),
}

impl Model {
    const EMPTY: Self = Self::Table(Vec::new());

    /// Replaces a table that has a ready branch by `first ready ⊕ the others`.
    fn resumed(self) -> Self {
        let Self::Table(mut table) = self else { return self };
        match table.iter().position(|(ready, _)| *ready) {
            Some(index) => table.remove(index).1.merge(Self::Table(table)).resumed(),
            None => Self::Table(table),
        }
    }

    fn merge(self, other: Self) -> Self {
        match (self.resumed(), other) {
            (Self::Cons(first, rest), other) => Self::Cons(first, other.merge(*rest).into()),
            (Self::Thunk(forced), other) => Self::Thunk(other.merge(*forced).into()),
            (Self::Table(first), Self::Table(second)) => Self::Table([first, second].concat()),
            (Self::Table(table), other) if table.is_empty() => other,
            (table, other) => other.merge(table),
        }
    }

    fn elements(self) -> Vec<u32> {
        match self.resumed() {
            Self::Cons(first, rest) => [vec![first], rest.elements()].concat(),
            Self::Thunk(forced) => forced.elements(),
            Self::Table(_) => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
enum Shape {
    List(Vec<u32>),
    Thunk(Box<Shape>),
    Merge(Box<Shape>, Box<Shape>),
    Table(Vec<(bool, Shape)>),
}

impl Shape {
    /// Each branch starts with a thunk, as the definition asks of resumed branches.
    fn stream(&self) -> RStream<u32> {
        let delayed = |shape: &Self| {
            let stream = shape.stream();
            RStream::thunk(|| stream)
        };
        match self {
            Self::List(elements) => list(elements),
            Self::Thunk(shape) => delayed(shape),
            Self::Merge(left, right) => left.stream().merge(right.stream()),
            Self::Table(table) => RStream::waiting(
                table.iter().map(|&(ready, ref shape)| Branch::new(move || ready, delayed(shape))),
            ),
        }
    }

    fn model(&self) -> Model {
        let delayed = |shape: &Self| Model::Thunk(shape.model().into());
        match self {
            Self::List(elements) => {
                elements.iter().rfold(Model::EMPTY, |rest, x| Model::Cons(*x, rest.into()))
            }
            Self::Thunk(shape) => delayed(shape),
            Self::Merge(left, right) => left.model().merge(right.model()),
            Self::Table(table) => {
                Model::Table(table.iter().map(|(ready, shape)| (*ready, delayed(shape))).collect())
            }
        }
    }

    fn all_elements(&self) -> Vec<u32> {
        match self {
            Self::List(elements) => elements.clone(),
            Self::Thunk(shape) => shape.all_elements(),
            Self::Merge(left, right) => [left.all_elements(), right.all_elements()].concat(),
            Self::Table(table) => table.iter().flat_map(|(_, shape)| shape.all_elements()).collect(),
        }
    }
}

fn lists() -> impl Strategy<Value = Vec<u32>> {
    vec(0..1000u32, 0..5)
}

fn shapes() -> impl Strategy<Value = Shape> {
    lists().prop_map(Shape::List).prop_recursive(5, 30, 3, |inner| {
        prop_oneof![
            inner.clone().prop_map(|shape| Shape::Thunk(shape.into())),
            (inner.clone(), inner.clone()).prop_map(|(left, right)| Shape::Merge(left.into(), right.into())),
            vec((any::<bool>(), inner), 0..4).prop_map(Shape::Table),
        ]
    })
}

/// Every element, ready or not.
fn drain(stream: RStream<u32>) -> Vec<u32> {
    let (elements, branches) = stream.flatten();
    sorted(elements.into_iter().chain(branches.into_iter().flat_map(|branch| drain(branch.resume()))))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_order_is_that_of_the_definition(shape in shapes()) {
        prop_assert_eq!(shape.stream().collect::<Vec<_>>(), shape.model().elements());
    }

    #[test]
    fn nothing_is_lost(shape in shapes()) {
        prop_assert_eq!(drain(shape.stream()), sorted(shape.all_elements()));
    }

    #[test]
    fn bind_reaches_into_waiting_branches(shape in shapes()) {
        let expected = sorted(shape.all_elements().into_iter().flat_map(|n| n..n + n % 3));
        prop_assert_eq!(drain(shape.stream().bind(|n| (n..n + n % 3).collect())), expected);
    }

    #[test]
    fn a_ready_table_is_the_merge_of_its_branches(branches in vec(lists(), 0..6)) {
        let merged = branches.iter().rfold(RStream::empty(), |rest, branch| list(branch).merge(rest));
        prop_assert!(RStream::waiting(branches.iter().map(|branch| ready(branch))).eq(merged));
    }

    #[test]
    fn an_unready_branch_is_left_waiting(first in lists(), second in lists(), held in lists()) {
        let stuck = || RStream::waiting([unready(&held)]);
        prop_assert_eq!(flattened(stuck()), (vec![], vec![held.clone()]));
        for stream in [
            RStream::waiting([ready(&first), unready(&held)]),
            RStream::waiting([unready(&held), ready(&first)]),
            list(&first).merge(stuck()),
        ] {
            prop_assert_eq!(flattened(stream), flattened(then(&first, stuck())));
        }
        let both = sorted(list(&first).merge(list(&second)));
        prop_assert_eq!(flattened(then(&first, stuck()).merge(list(&second))), (both, vec![held.clone()]));
    }
}
