//! The extension trait that starts each combinator.

use std::hash::Hash;

use super::{Convolve, Distinct, FairFlatMap, FairProduct, Interleave, Memoize};

/// Fair sums and products for any iterator, finite or not.
///
/// No combinator calls an input again after it has ended. The items of an [`Engine`](crate::Engine)
/// are `Result`s, and an `Err` is passed on like any other element.
///
/// ```
/// use hornpipe::stream::IteratorExt;
///
/// let integers = (0..).interleave((1..).map(|n| -n));
/// assert!(integers.take(5).eq([0, -1, 1, -2, 2]));
/// ```
pub trait IteratorExt: Iterator + Sized {
    /// Takes from each in turn, `self` first, and goes on with whichever lasts. Prolog's `sum/3`.
    ///
    /// ```
    /// # use hornpipe::stream::IteratorExt;
    /// assert!((1..5).interleave([10, 20]).eq([1, 10, 2, 20, 3, 4]));
    /// ```
    fn interleave<J>(self, other: J) -> Interleave<Self, J::IntoIter>
    where
        J: IntoIterator<Item = Self::Item>,
    {
        Interleave::new(self, other.into_iter())
    }

    /// Every pair. Prolog's `prod/3`.
    ///
    /// Takes from each in turn, `self` first, and pairs each new element with
    /// all those seen from the other side, newest first. An input's elements
    /// are kept until the other input ends.
    ///
    /// ```
    /// # use hornpipe::stream::IteratorExt;
    /// let pairs = (0..).fair_product('a'..);
    /// assert!(pairs.take(4).eq([(0, 'a'), (1, 'a'), (1, 'b'), (0, 'b')]));
    /// ```
    fn fair_product<J>(self, other: J) -> FairProduct<Self, J::IntoIter>
    where
        Self::Item: Clone,
        J: IntoIterator<Item: Clone>,
    {
        FairProduct::new(self, other.into_iter())
    }

    /// Every pair, by the sum of the two positions and then by the first. Prolog's `convolution/3`.
    ///
    /// Positions past the end of a finite input cost no time, and an element is
    /// dropped once it has been in all its pairs.
    ///
    /// ```
    /// # use hornpipe::stream::IteratorExt;
    /// let pairs = (0..).convolve('a'..);
    /// assert!(pairs.take(4).eq([(0, 'a'), (0, 'b'), (1, 'a'), (0, 'c')]));
    /// ```
    fn convolve<J>(self, other: J) -> Convolve<Self, J::IntoIter>
    where
        Self::Item: Clone,
        J: IntoIterator<Item: Clone>,
    {
        Convolve::new(self, other.into_iter())
    }

    /// The elements of `open(x)` for every `x`, all of which may be endless. Prolog's `flat_map/3`.
    ///
    /// Each round opens one more inner iterator and takes one element from
    /// every open one, oldest first.
    ///
    /// ```
    /// # use hornpipe::stream::IteratorExt;
    /// let rows = (1..).fair_flat_map(|row| 10 * row..);
    /// assert!(rows.take(6).eq([10, 11, 20, 12, 21, 30]));
    /// ```
    fn fair_flat_map<J, F>(self, open: F) -> FairFlatMap<Self, J, F>
    where
        J: IntoIterator,
        F: FnMut(Self::Item) -> J,
    {
        FairFlatMap::new(self, open)
    }

    /// First occurrences only. Prolog's `setify/2`. Keeps a copy of each element it gives.
    ///
    /// ```
    /// # use hornpipe::stream::IteratorExt;
    /// assert_eq!("banana".chars().distinct().collect::<String>(), "ban");
    /// ```
    fn distinct(self) -> Distinct<Self>
    where
        Self::Item: Clone + Eq + Hash,
    {
        Distinct::new(self)
    }

    /// A lazy list: an iterator that clones cheaply and computes each element once.
    ///
    /// Elements that every clone has passed are freed.
    ///
    /// ```
    /// # use hornpipe::stream::IteratorExt;
    /// let mut computed = 0;
    /// let squares = (1..=3).map(|n| n * n).inspect(|_| computed += 1).memoize();
    /// assert!(squares.clone().zip(squares.skip(1)).eq([(1, 4), (4, 9)]));
    /// assert_eq!(computed, 3);
    /// ```
    fn memoize(self) -> Memoize<Self>
    where
        Self::Item: Clone,
    {
        Memoize::new(self)
    }
}

impl<I: Iterator> IteratorExt for I {}
