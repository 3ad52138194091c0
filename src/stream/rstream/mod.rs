//! R-streams: streams of results that can also be unfinished or waiting.

mod node;
mod turn;

use std::marker::PhantomData;
use std::sync::Arc;
use std::{fmt, mem};

use node::{Element, Node, Suspended, Table, Tree};
use turn::{Outcome, Walker};

/// A stream for fair search: empty, an element and a rest, a thunk, or a table of waiting branches.
///
/// [Merging](Self::merge) passes the turn at every element and every thunk, so
/// a side that works for ever without a result starves nobody. Iteration ends
/// when only branches that are not ready are left: the fixpoint. It goes on if
/// one becomes ready later. Neither iterating nor dropping recurses.
///
/// ```
/// use hornpipe::stream::RStream;
///
/// fn never() -> RStream<&'static str> {
///     RStream::thunk(never)
/// }
///
/// assert_eq!(never().merge(RStream::once("found")).next(), Some("found"));
/// ```
#[must_use = "r-streams are lazy"]
pub struct RStream<T> {
    tree: Tree,
    walker: Walker,
    element: PhantomData<fn(T) -> T>,
}

/// What one [turn](RStream::turn) of an r-stream did.
///
/// ```
/// # use hornpipe::stream::{RStream, Turn};
/// assert_eq!(RStream::once(1).turn(), Turn::Element(1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Turn<T> {
    /// It gave an element.
    Element(T),
    /// It did some work, and there may be more.
    Worked,
    /// Nothing is left but branches that are not ready, if any.
    Fixpoint,
}

impl<T: Send + 'static> RStream<T> {
    fn new(tree: Tree) -> Self {
        Self { tree, walker: Walker::default(), element: PhantomData }
    }

    /// No elements.
    ///
    /// ```
    /// # use hornpipe::stream::RStream;
    /// assert_eq!(RStream::<u8>::empty().next(), None);
    /// ```
    pub fn empty() -> Self {
        Self::new(Tree::default())
    }

    /// One element. For more, `collect` an iterator.
    ///
    /// ```
    /// # use hornpipe::stream::RStream;
    /// assert!(RStream::once(1).eq([1]));
    /// ```
    pub fn once(element: T) -> Self {
        Self::cons(element, Self::empty())
    }

    /// An element, then `rest`.
    ///
    /// ```
    /// # use hornpipe::stream::RStream;
    /// assert!(RStream::cons(1, (2..4).collect()).eq([1, 2, 3]));
    /// ```
    pub fn cons(element: T, rest: Self) -> Self {
        Self::new(Tree::new(Node::Cons(Box::new(element), rest.tree)))
    }

    /// Work not yet done. Doing it takes one turn.
    ///
    /// ```
    /// # use hornpipe::stream::RStream;
    /// fn from(n: u32) -> RStream<u32> {
    ///     RStream::cons(n, RStream::thunk(move || from(n + 1)))
    /// }
    /// assert!(from(7).take(3).eq([7, 8, 9]));
    /// ```
    pub fn thunk(work: impl FnOnce() -> Self + Send + 'static) -> Self {
        Self::new(Tree::new(Node::Thunk(Box::new(|| work().tree))))
    }

    /// A table of branches. It goes on with the first that is ready, merged with the others.
    ///
    /// ```
    /// # use hornpipe::stream::{Branch, RStream};
    /// let table = RStream::waiting([
    ///     Branch::new(|| false, RStream::once(1)),
    ///     Branch::new(|| true, RStream::once(2)),
    /// ]);
    /// assert!(table.eq([2]));
    /// ```
    pub fn waiting(branches: impl IntoIterator<Item = Branch<T>>) -> Self {
        Self::new(Tree::waiting(branches.into_iter().map(|branch| branch.suspended).collect()))
    }

    /// The interleaved merge, `self ⊕ other`.
    ///
    /// | `a` is | `a ⊕ b` is |
    /// | --- | --- |
    /// | empty | `b` |
    /// | `x` then `rest` | `x` then `b ⊕ rest` |
    /// | a thunk | a thunk of `b ⊕ forced a` |
    /// | a table with a ready branch | `(first ready branch ⊕ table of the others) ⊕ b` |
    /// | a table with none, and `b` is a table | one table: the branches of `a`, then those of `b` |
    /// | a table with none, otherwise | `b ⊕ a` |
    ///
    /// ```
    /// # use hornpipe::stream::RStream;
    /// let merged = RStream::from_iter("1234".chars()).merge("ab".chars().collect());
    /// assert_eq!(merged.collect::<String>(), "1a2b34");
    /// ```
    pub fn merge(self, other: Self) -> Self {
        Self::new(self.tree.merge(other.tree))
    }

    /// Feeds each element to `function` and merges the results, inside waiting branches too.
    ///
    /// ```
    /// # use hornpipe::stream::RStream;
    /// let letters = RStream::from_iter(["ab", "xyz"]).bind(|word| word.chars().collect());
    /// assert_eq!(letters.collect::<String>(), "axbyz");
    /// ```
    pub fn bind<U: Send + 'static>(
        self,
        function: impl Fn(T) -> RStream<U> + Send + Sync + 'static,
    ) -> RStream<U> {
        RStream::new(self.tree.bind(Arc::new(move |element| function(Self::unerase(element)).tree)))
    }

    /// Takes one turn, which forces at most one thunk. Unlike `next`, it always returns.
    ///
    /// ```
    /// # use hornpipe::stream::{RStream, Turn};
    /// let mut later = RStream::thunk(|| RStream::once(1));
    /// assert_eq!([later.turn(), later.turn(), later.turn()], [Turn::Worked, Turn::Element(1), Turn::Fixpoint]);
    /// ```
    pub fn turn(&mut self) -> Turn<T> {
        match self.walker.turn(mem::take(&mut self.tree)) {
            Outcome::Moved(element, rest) => {
                self.tree = rest;
                element.map_or(Turn::Worked, |element| Turn::Element(Self::unerase(element)))
            }
            Outcome::Stuck(table) => {
                self.tree = Tree::waiting(table);
                Turn::Fixpoint
            }
        }
    }

    /// The ready elements of a finite r-stream, and the branches left waiting, in no promised order.
    ///
    /// ```
    /// # use hornpipe::stream::{Branch, RStream};
    /// let stuck = RStream::waiting([Branch::new(|| false, RStream::once(1))]);
    /// let (elements, branches) = stuck.merge(RStream::once(2)).flatten();
    /// assert_eq!((elements, branches.len()), (vec![2], 1));
    /// ```
    pub fn flatten(mut self) -> (Vec<T>, Vec<Branch<T>>) {
        let elements = self.by_ref().collect();
        let table = match self.tree.into_node() {
            Some(Node::Waiting(table)) => table,
            _ => Table::new(),
        };
        (elements, table.into_iter().map(|suspended| Branch { suspended, element: PhantomData }).collect())
    }

    fn unerase(element: Element) -> T {
        *element.downcast().expect("an r-stream holds only elements of its own type")
    }
}

impl<T: Send + 'static> Iterator for RStream<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        loop {
            match self.turn() {
                Turn::Element(element) => return Some(element),
                Turn::Worked => {}
                Turn::Fixpoint => return None,
            }
        }
    }
}

impl<T: Send + 'static> FromIterator<T> for RStream<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Vec::from_iter(elements).into_iter().rfold(Self::empty(), |rest, element| Self::cons(element, rest))
    }
}

impl<T: Send + 'static> Default for RStream<T> {
    fn default() -> Self {
        Self::empty()
    }
}

impl<T> fmt::Debug for RStream<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RStream").finish_non_exhaustive()
    }
}

/// A suspended r-stream in a [table](RStream::waiting), with a test of whether it may go on.
///
/// ```
/// use std::sync::{Arc, OnceLock};
/// use hornpipe::stream::{Branch, RStream};
///
/// let answer = Arc::new(OnceLock::new());
/// let (tested, read) = (answer.clone(), answer.clone());
/// let reader = RStream::thunk(move || read.get().copied().into_iter().collect());
/// let mut table = RStream::waiting([Branch::new(move || tested.get().is_some(), reader)]);
/// assert_eq!(table.next(), None);
/// answer.set(42).unwrap();
/// assert_eq!(table.next(), Some(42));
/// ```
pub struct Branch<T> {
    suspended: Suspended,
    element: PhantomData<fn(T) -> T>,
}

impl<T: Send + 'static> Branch<T> {
    /// Suspends `stream` until `is_ready`, which is called often and should change nothing.
    ///
    /// ```
    /// # use hornpipe::stream::{Branch, RStream};
    /// assert!(RStream::waiting([Branch::new(|| true, RStream::once(1))]).eq([1]));
    /// ```
    pub fn new(is_ready: impl Fn() -> bool + Send + 'static, stream: RStream<T>) -> Self {
        Self {
            suspended: Suspended { is_ready: Box::new(is_ready), tree: stream.tree },
            element: PhantomData,
        }
    }

    /// The suspended r-stream, whether or not it is ready.
    ///
    /// ```
    /// # use hornpipe::stream::{Branch, RStream};
    /// assert!(Branch::new(|| false, RStream::once(1)).resume().eq([1]));
    /// ```
    pub fn resume(self) -> RStream<T> {
        RStream::new(self.suspended.tree)
    }
}

impl<T> fmt::Debug for Branch<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Branch").finish_non_exhaustive()
    }
}
