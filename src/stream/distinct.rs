//! First occurrences.

use std::collections::HashSet;
use std::hash::Hash;
use std::iter::{Fuse, FusedIterator};

/// The iterator of [`distinct`](super::IteratorExt::distinct).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Distinct<I: Iterator> {
    source: Fuse<I>,
    seen: HashSet<I::Item>,
}

impl<I: Iterator> Distinct<I> {
    pub(super) fn new(source: I) -> Self {
        Self { source: source.fuse(), seen: HashSet::new() }
    }
}

impl<I: Iterator<Item: Clone + Eq + Hash>> Iterator for Distinct<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.source.find(|element| self.seen.insert(element.clone()))
    }
}

impl<I: Iterator<Item: Clone + Eq + Hash>> FusedIterator for Distinct<I> {}
