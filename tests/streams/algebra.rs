//! The stream algebra on Rust iterators: its orders, its laziness and its laws.

use std::cell::Cell;
use std::iter::{empty, once, repeat_with};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;

use hornpipe::stream::{IteratorExt, Out, Stopped, generate};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::sorted;

fn counted(pulls: &Cell<usize>) -> impl Iterator<Item = usize> {
    repeat_with(|| pulls.replace(pulls.get() + 1))
}

#[test]
fn a_product_pairs_each_new_element_newest_first() {
    let pairs =
        [(0, 0), (1, 0), (1, 1), (0, 1), (2, 1), (2, 0), (2, 2), (1, 2), (0, 2), (3, 2), (3, 1), (3, 0)];
    assert!((0..).fair_product(0..).take(12).eq(pairs));
    let pairs = [('a', 1), ('b', 1), ('b', 2), ('a', 2), ('b', 3), ('a', 3)];
    assert!(('a'..='b').fair_product(1..4).eq(pairs));
}

#[test]
fn a_convolution_goes_by_diagonals() {
    let pairs: Vec<_> =
        (1..).convolve('a'..='c').take(12).map(|(n, letter)| format!("{n}{letter}")).collect();
    assert_eq!(pairs.join(" "), "1a 1b 2a 1c 2b 3a 2c 3b 4a 3c 4b 5a");
}

#[test]
fn a_product_with_nothing_ends() {
    assert_eq!((0..).fair_product(empty::<u8>()).next(), None);
    assert_eq!(empty::<u8>().fair_product(0..).next(), None);
    assert_eq!((0..).convolve(empty::<u8>()).next(), None);
    assert_eq!(empty::<u8>().convolve(0..).next(), None);
}

#[test]
fn a_finite_factor_costs_constant_time_and_space() {
    let witness = Arc::new(());
    let endless = || repeat_with(|| witness.clone());
    let products: [Box<dyn Iterator<Item = Arc<()>>>; 4] = [
        Box::new(endless().convolve(0..3).map(|pair| pair.0)),
        Box::new((0..3).convolve(endless()).map(|pair| pair.1)),
        Box::new(endless().fair_product(0..3).map(|pair| pair.0)),
        Box::new((0..3).fair_product(endless()).map(|pair| pair.1)),
    ];
    for mut product in products {
        assert!(Arc::strong_count(&product.nth(300_000).unwrap()) <= 6);
    }
}

#[test]
fn nothing_is_pulled_early() {
    let pulls_for = |count: usize, build: fn(&Cell<usize>) -> Box<dyn Iterator<Item = ()> + '_>| {
        let pulls = Cell::new(0);
        assert_eq!(build(&pulls).take(count).count(), count);
        pulls.get()
    };
    assert_eq!(pulls_for(3, |p| Box::new(counted(p).interleave(counted(p)).map(drop))), 3);
    assert_eq!(pulls_for(4, |p| Box::new(counted(p).fair_product(counted(p)).map(drop))), 4);
    assert_eq!(pulls_for(2, |p| Box::new(counted(p).convolve(counted(p)).map(drop))), 3);
    assert_eq!(pulls_for(2, |p| Box::new(counted(p).fair_flat_map(|n| n..).map(drop))), 1);
    assert_eq!(pulls_for(2, |p| Box::new(counted(p).distinct().memoize().map(drop))), 2);
}

#[test]
fn a_flat_map_reaches_every_endless_inner() {
    let multiples = (1..).fair_flat_map(|n| (1..).map(move |k| n * k));
    assert_eq!(multiples.take(5000).filter(|&n| n == 12).count(), 6);
}

#[test]
fn a_lazy_list_is_computed_once_across_threads() {
    let list = (0..10_000u64).memoize();
    let readers = [list.clone(), list].map(|list| thread::spawn(|| list.eq(0..10_000)));
    assert!(readers.into_iter().all(|reader| reader.join().unwrap()));
}

#[test]
fn a_lazy_list_frees_what_is_behind_without_recursion() {
    let witness = Arc::new(());
    let head = repeat_with(|| witness.clone()).memoize();
    let mut reader = head.clone();
    reader.nth(499_999);
    assert_eq!(Arc::strong_count(&witness), 500_001);
    drop(head);
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn a_generator_yields_from_deep_recursion() {
    fn up_to(n: u32, out: &mut Out<u32>) -> Result<(), Stopped> {
        if n > 0 {
            up_to(n - 1, out)?;
        }
        out.put(n)
    }
    assert!(generate(|out| up_to(5000, out)).eq(0..=5000));
}

#[test]
fn generators_nest_and_are_freed_when_dropped() {
    let witness = Arc::new(());
    let held = witness.clone();
    let mut outer = generate(|out| {
        generate(move |out| {
            loop {
                out.put(held.clone())?
            }
        })
        .try_for_each(|x| out.put(x))
    });
    assert!(outer.nth(2).is_some());
    drop(outer);
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn a_panic_ends_a_generator() {
    let mut broken = generate::<u8, _>(|_| panic!("inside"));
    assert!(catch_unwind(AssertUnwindSafe(|| broken.next())).is_err());
    assert_eq!(broken.next(), None);
}

#[test]
fn a_started_generator_stays_on_its_thread() {
    let mut numbers = generate(|out| (0..).try_for_each(|n| out.put(n)));
    assert_eq!(numbers.next(), Some(0));
    assert!(thread::scope(|scope| scope.spawn(|| numbers.try_next().is_err()).join().unwrap()));
    assert_eq!(numbers.next(), Some(1));
}

fn lists() -> impl Strategy<Value = std::vec::IntoIter<u8>> {
    vec(0..6u8, 0..7).prop_map(Vec::into_iter)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn products_give_every_pair_in_their_order(rows in 0..9usize, columns in 0..9usize) {
        let mut pairs: Vec<_> = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))).collect();
        pairs.sort_by_key(|&(i, j)| (i + j, i));
        prop_assert_eq!(&Vec::from_iter((0..rows).convolve(0..columns)), &pairs);
        pairs.sort_by_key(|&(i, j)| if i > j { (2 * i, columns - j) } else { (2 * j + 1, rows - i) });
        prop_assert_eq!(Vec::from_iter((0..rows).fair_product(0..columns)), pairs);
    }

    #[test]
    fn a_flat_map_goes_by_rounds(lengths in vec(0..6usize, 0..8)) {
        let rows = || lengths.iter().enumerate().map(|(i, &length)| (0..length).map(move |j| (i, j)));
        let mut expected: Vec<_> = rows().flatten().collect();
        expected.sort_by_key(|&(i, j)| (i + j, i));
        prop_assert_eq!(Vec::from_iter(rows().fair_flat_map(|row| row)), expected);
    }

    #[test]
    fn sum_is_a_commutative_monoid(a in lists(), b in lists(), c in lists()) {
        prop_assert!(a.clone().interleave(empty()).eq(a.clone()) && empty().interleave(a.clone()).eq(a.clone()));
        prop_assert_eq!(sorted(a.clone().interleave(b.clone())), sorted(b.clone().interleave(a.clone())));
        prop_assert_eq!(sorted(a.clone().interleave(b.clone()).interleave(c.clone())), sorted(a.interleave(b.interleave(c))));
    }

    #[test]
    fn product_is_a_commutative_monoid(a in lists(), b in lists(), c in lists()) {
        prop_assert!(a.clone().fair_product(once(())).map(|(x, ())| x).eq(a.clone()));
        let swapped = b.clone().fair_product(a.clone()).map(|(y, x)| (x, y));
        prop_assert_eq!(sorted(a.clone().fair_product(b.clone())), sorted(swapped));
        let regrouped = a.clone().fair_product(b.clone()).fair_product(c.clone()).map(|((x, y), z)| (x, (y, z)));
        prop_assert_eq!(sorted(regrouped), sorted(a.fair_product(b.fair_product(c))));
    }

    #[test]
    fn product_distributes_over_sum(a in lists(), b in lists(), c in lists()) {
        let spread = a.clone().fair_product(b.clone()).interleave(a.clone().fair_product(c.clone()));
        prop_assert_eq!(sorted(a.fair_product(b.interleave(c))), sorted(spread));
    }

    #[test]
    fn distinct_keeps_first_occurrences(a in lists()) {
        let firsts = a.clone().enumerate().filter(|(i, x)| !a.as_slice()[..*i].contains(x)).map(|(_, x)| x);
        prop_assert!(a.clone().distinct().eq(firsts));
    }
}
