//! The sum of two iterators.

use std::iter::{Fuse, FusedIterator};

/// The iterator of [`interleave`](super::IteratorExt::interleave).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Interleave<I, J> {
    left: Fuse<I>,
    right: Fuse<J>,
    left_went_last: bool,
}

impl<I: Iterator, J: Iterator> Interleave<I, J> {
    pub(super) fn new(left: I, right: J) -> Self {
        Self { left: left.fuse(), right: right.fuse(), left_went_last: false }
    }
}

impl<I: Iterator, J: Iterator<Item = I::Item>> Iterator for Interleave<I, J> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.left_went_last = !self.left_went_last;
        if self.left_went_last {
            self.left.next().or_else(|| self.right.next())
        } else {
            self.right.next().or_else(|| self.left.next())
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (left, right) = (self.left.size_hint(), self.right.size_hint());
        let most = left.1.zip(right.1).and_then(|(left, right)| left.checked_add(right));
        (left.0.saturating_add(right.0), most)
    }
}

impl<I: Iterator, J: Iterator<Item = I::Item>> FusedIterator for Interleave<I, J> {}
