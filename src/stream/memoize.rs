//! Lazy lists: a chain of cells, each filled once, with a reader's place as its only root.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

/// The iterator of [`memoize`](super::IteratorExt::memoize). Clones may go to other threads.
#[must_use = "iterators are lazy"]
pub struct Memoize<I: Iterator> {
    source: Arc<Mutex<I>>,
    place: Arc<Cell<I::Item>>,
}

/// Unfilled, the end of the list, or an element and the next cell.
struct Cell<T>(OnceLock<Option<(T, Arc<Cell<T>>)>>);

impl<T> Cell<T> {
    fn unfilled() -> Arc<Self> {
        Arc::new(Self(OnceLock::new()))
    }
}

impl<T> Drop for Cell<T> {
    /// Frees the cells that follow in a loop, where the compiler would recurse.
    fn drop(&mut self) {
        let mut contents = self.0.take();
        while let Some(Some((_, next))) = contents {
            contents = Arc::into_inner(next).and_then(|mut cell| cell.0.take());
        }
    }
}

impl<I: Iterator> Memoize<I> {
    pub(super) fn new(source: I) -> Self {
        Self { source: Arc::new(Mutex::new(source)), place: Cell::unfilled() }
    }
}

impl<I: Iterator> Clone for Memoize<I> {
    fn clone(&self) -> Self {
        Self { source: self.source.clone(), place: self.place.clone() }
    }
}

impl<I: Iterator<Item: Clone>> Iterator for Memoize<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        let fill = || Some((self.source.lock().next()?, Cell::unfilled()));
        let (element, next) = self.place.0.get_or_init(fill).clone()?;
        self.place = next;
        Some(element)
    }
}

impl<I: Iterator<Item: Clone>> FusedIterator for Memoize<I> {}

impl<I: Iterator> fmt::Debug for Memoize<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memoize").finish_non_exhaustive()
    }
}
