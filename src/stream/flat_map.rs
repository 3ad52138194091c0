//! The sum of any number of iterators, taken in rounds.

use std::collections::VecDeque;
use std::fmt;
use std::iter::{Fuse, FusedIterator};

/// The iterator of [`fair_flat_map`](super::IteratorExt::fair_flat_map).
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct FairFlatMap<I, J: IntoIterator, F> {
    outer: Fuse<I>,
    open: F,
    inners: VecDeque<J::IntoIter>,
    /// How many inner iterators, at the front, were opened earlier and have yet to go this round.
    waiting: usize,
}

impl<I: Iterator, J: IntoIterator, F> FairFlatMap<I, J, F> {
    pub(super) fn new(outer: I, open: F) -> Self {
        Self { outer: outer.fuse(), open, inners: VecDeque::new(), waiting: 0 }
    }
}

impl<I: Iterator, J: IntoIterator, F: FnMut(I::Item) -> J> Iterator for FairFlatMap<I, J, F> {
    type Item = J::Item;

    fn next(&mut self) -> Option<J::Item> {
        loop {
            // The newest goes last in its round, so it is not opened until then.
            let ends_round = self.waiting == 0;
            let inner = if ends_round {
                self.outer.next().map(|element| (self.open)(element).into_iter())
            } else {
                self.waiting -= 1;
                self.inners.pop_front()
            };
            if inner.is_none() && self.inners.is_empty() {
                return None;
            }
            let element = inner.and_then(|mut inner| {
                let element = inner.next()?;
                self.inners.push_back(inner);
                Some(element)
            });
            if ends_round {
                self.waiting = self.inners.len();
            }
            if element.is_some() {
                return element;
            }
        }
    }
}

impl<I: Iterator, J: IntoIterator, F: FnMut(I::Item) -> J> FusedIterator for FairFlatMap<I, J, F> {}

impl<I, J: IntoIterator, F> fmt::Debug for FairFlatMap<I, J, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FairFlatMap").finish_non_exhaustive()
    }
}
