//! Iterators written as ordinary recursive code, which runs on a fiber.

use std::iter::FusedIterator;
use std::{fmt, io};

use hornpipe_runtime::{Coroutine, ResumeError, Yielder};

/// The default stack of a Rust thread. Only the pages that are used cost memory.
const STACK_SIZE: usize = 2 << 20;

/// An iterator over the values that `body` gives to [`Out::put`], from any depth of calls.
///
/// `body` runs on a fiber with 2 MB of stack, and only while an element is
/// being asked for. A panic in it reaches the caller of `next`, and ends the iterator.
///
/// The iterator can move to another thread until its first element is taken.
/// After that it must be used on that thread. If it is dropped on another, `put` fails on its own
/// thread when that next starts a generator, runs a query or ends.
///
/// ```
/// use hornpipe::stream::{Out, Stopped, generate};
///
/// fn hanoi(discs: u32, [from, to, spare]: [char; 3], out: &mut Out<(char, char)>) -> Result<(), Stopped> {
///     if discs > 0 {
///         hanoi(discs - 1, [from, spare, to], out)?;
///         out.put((from, to))?;
///         hanoi(discs - 1, [spare, to, from], out)?;
///     }
///     Ok(())
/// }
///
/// let moves = generate(|out| hanoi(64, ['a', 'c', 'b'], out));
/// assert!(moves.take(3).eq([('a', 'b'), ('a', 'c'), ('b', 'c')]));
/// ```
pub fn generate<T, F>(body: F) -> Generate<T>
where
    F: FnOnce(&mut Out<T>) -> Result<(), Stopped> + Send + 'static,
{
    generate_with_stack(STACK_SIZE, body)
}

/// As [`generate`], with at least `bytes` of stack. Overflowing it ends the process, as on a thread.
///
/// ```
/// let digits = hornpipe::stream::generate_with_stack(64 << 10, |out| (0..3).try_for_each(|n| out.put(n)));
/// assert!(digits.eq([0, 1, 2]));
/// ```
pub fn generate_with_stack<T, F>(bytes: usize, body: F) -> Generate<T>
where
    F: FnOnce(&mut Out<T>) -> Result<(), Stopped> + Send + 'static,
{
    Generate(Coroutine::new(bytes, |yielder| _ = body(&mut Out(yielder))))
}

/// Where the body of [`generate`] puts its elements. It cannot leave its thread:
///
/// ```compile_fail,E0277
/// hornpipe::stream::generate(|out| std::thread::scope(|scope| scope.spawn(|| out.put(1)).join().unwrap()));
/// ```
pub struct Out<'a, T: 'static>(&'a mut Yielder<Option<T>>);

impl<T> Out<'_, T> {
    /// Gives the next element, and returns when another is wanted.
    ///
    /// Do not hold a lock or a scoped thread-local across this call: the consumer runs inside it.
    ///
    /// ```
    /// let ones = hornpipe::stream::generate(|out| loop { out.put(1)? });
    /// assert_eq!(ones.take(5).sum::<i32>(), 5);
    /// ```
    ///
    /// # Errors
    ///
    /// If the iterator has been dropped. The drop waits for the body to return, so pass the error on.
    pub fn put(&mut self, element: T) -> Result<(), Stopped> {
        *self.0.lent().map_err(|_| Stopped)? = Some(element);
        self.0.suspend().map_err(|_| Stopped)
    }
}

impl<T> fmt::Debug for Out<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Out").finish_non_exhaustive()
    }
}

/// The error of [`Out::put`], which has an example: the iterator has been dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the generator was dropped")
    }
}

impl std::error::Error for Stopped {}

/// The iterator of [`generate`]. Its `next` panics where [`try_next`](Self::try_next) gives an error.
#[must_use = "iterators are lazy"]
pub struct Generate<T: 'static>(Coroutine<Option<T>>);

impl<T> Generate<T> {
    /// The next element.
    ///
    /// ```
    /// let mut letters = hornpipe::stream::generate(|out| out.put('a'));
    /// assert_eq!(letters.try_next()?, Some('a'));
    /// assert_eq!(letters.try_next()?, None);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the system gives no stack, or the body was started on another thread. Nothing is lost.
    pub fn try_next(&mut self) -> io::Result<Option<T>> {
        let mut element = None;
        match self.0.resume(&mut element) {
            Ok(_) => Ok(element),
            Err(ResumeError::NoStack(cause)) => Err(cause),
            Err(_) => Err(io::Error::other("the generator was started on another thread")),
        }
    }
}

impl<T> Iterator for Generate<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.try_next().unwrap_or_else(|error| panic!("cannot run the generator: {error}"))
    }
}

impl<T> FusedIterator for Generate<T> {}

impl<T> fmt::Debug for Generate<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generate").finish_non_exhaustive()
    }
}
