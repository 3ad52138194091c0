//! The product of two iterators in Cantor order, one diagonal after another.

use std::collections::VecDeque;
use std::iter::FusedIterator;

/// The iterator of [`convolve`](super::IteratorExt::convolve).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Convolve<I: Iterator, J: Iterator> {
    left: Window<I, I::Item>,
    right: Window<J, J::Item>,
    /// The sum of the two positions.
    diagonal: usize,
    /// The next left position on this diagonal.
    position: usize,
}

/// The elements of an input that are still needed, by their position in it.
#[derive(Clone, Debug)]
struct Window<I, T> {
    source: Option<I>,
    kept: VecDeque<T>,
    forgotten: usize,
}

impl<I: Iterator> Window<I, I::Item> {
    fn new(source: I) -> Self {
        Self { source: Some(source), kept: VecDeque::new(), forgotten: 0 }
    }

    fn get(&mut self, position: usize) -> Option<&I::Item> {
        let index = position - self.forgotten;
        while index >= self.kept.len() {
            match self.source.as_mut()?.next() {
                Some(element) => self.kept.push_back(element),
                None => self.source = None,
            }
        }
        self.kept.get(index)
    }

    /// The length of the input, once it has ended.
    fn length(&self) -> Option<usize> {
        self.source.is_none().then_some(self.forgotten + self.kept.len())
    }

    /// The first position of the other input that pairs with this one on `diagonal`.
    fn first_partner(&self, diagonal: usize) -> usize {
        self.length().map_or(0, |length| (diagonal + 1).saturating_sub(length))
    }

    fn forget_before(&mut self, position: usize) {
        while self.forgotten < position && self.kept.pop_front().is_some() {
            self.forgotten += 1;
        }
    }
}

impl<I: Iterator, J: Iterator> Convolve<I, J> {
    pub(super) fn new(left: I, right: J) -> Self {
        Self { left: Window::new(left), right: Window::new(right), diagonal: 0, position: 0 }
    }

    fn is_over(&self) -> bool {
        match (self.left.length(), self.right.length()) {
            (Some(0), _) | (_, Some(0)) => true,
            (Some(left), Some(right)) => self.diagonal + 2 > left + right,
            _ => false,
        }
    }

    fn start_next_diagonal(&mut self) {
        self.diagonal += 1;
        self.position = self.right.first_partner(self.diagonal);
        self.left.forget_before(self.position);
        self.right.forget_before(self.left.first_partner(self.diagonal));
    }
}

impl<I: Iterator<Item: Clone>, J: Iterator<Item: Clone>> Iterator for Convolve<I, J> {
    type Item = (I::Item, J::Item);

    fn next(&mut self) -> Option<Self::Item> {
        while !self.is_over() {
            let position = self.position;
            self.position += 1;
            if position <= self.diagonal
                && let Some(left) = self.left.get(position)
            {
                if let Some(right) = self.right.get(self.diagonal - position) {
                    return Some((left.clone(), right.clone()));
                }
            } else {
                self.start_next_diagonal();
            }
        }
        None
    }
}

impl<I: Iterator<Item: Clone>, J: Iterator<Item: Clone>> FusedIterator for Convolve<I, J> {}
