//! The product of two iterators, in the order in which their elements arrive.

use std::iter::FusedIterator;

/// The iterator of [`fair_product`](super::IteratorExt::fair_product).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct FairProduct<I: Iterator, J: Iterator> {
    left: Factor<I, I::Item>,
    right: Factor<J, J::Item>,
    left_went_last: bool,
    /// How many elements of the other side the newest element has yet to meet.
    unpaired: usize,
}

#[derive(Clone, Debug)]
struct Factor<I, T> {
    source: Option<I>,
    seen: Vec<T>,
}

impl<I: Iterator> Factor<I, I::Item> {
    /// Takes one more element, if there is one. Older ones matter only while `other_goes_on`.
    fn grow(&mut self, other_goes_on: bool) -> bool {
        let Some(element) = self.source.as_mut().and_then(Iterator::next) else {
            self.source = None;
            return false;
        };
        if !other_goes_on {
            self.seen.clear();
        }
        self.seen.push(element);
        true
    }

    fn goes_on(&self) -> bool {
        self.source.is_some()
    }

    fn is_empty(&self) -> bool {
        !self.goes_on() && self.seen.is_empty()
    }
}

impl<I: Iterator, J: Iterator> FairProduct<I, J> {
    pub(super) fn new(left: I, right: J) -> Self {
        Self {
            left: Factor { source: Some(left), seen: Vec::new() },
            right: Factor { source: Some(right), seen: Vec::new() },
            left_went_last: false,
            unpaired: 0,
        }
    }
}

impl<I: Iterator<Item: Clone>, J: Iterator<Item: Clone>> Iterator for FairProduct<I, J> {
    type Item = (I::Item, J::Item);

    fn next(&mut self) -> Option<Self::Item> {
        let Self { left, right, .. } = self;
        while self.unpaired == 0 {
            if left.is_empty() || right.is_empty() || !(left.goes_on() || right.goes_on()) {
                return None;
            }
            self.left_went_last = !self.left_went_last;
            if self.left_went_last {
                if left.grow(right.goes_on()) {
                    self.unpaired = right.seen.len();
                }
            } else if right.grow(left.goes_on()) {
                self.unpaired = left.seen.len();
            }
        }
        self.unpaired -= 1;
        Some(if self.left_went_last {
            (left.seen.last()?.clone(), right.seen[self.unpaired].clone())
        } else {
            (left.seen[self.unpaired].clone(), right.seen.last()?.clone())
        })
    }
}

impl<I: Iterator<Item: Clone>, J: Iterator<Item: Clone>> FusedIterator for FairProduct<I, J> {}
