//! What the function of a Rust predicate may return.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;

use crate::convert::Serde;
use crate::error::Error;
use crate::term::Term;

/// What a Rust predicate returns: a solution, none, or an exception.
///
/// | type | meaning |
/// | --- | --- |
/// | `()` | success, with no further argument |
/// | `bool` | success or failure, with no further argument |
/// | numbers, text, `Vec`, tuples, maps, [`Term`], [`Serde`] | a last argument, which is unified with the value |
/// | `Option<T>` | `None` is failure |
/// | `Result<T, Error>` | `Err` is an exception |
///
/// ```
/// use hornpipe::{Error, IntoSolution, Prolog, Term};
///
/// struct Celsius(f64);
///
/// impl IntoSolution for Celsius {
///     fn into_solution(self) -> Result<Option<Term>, Error> {
///         Ok(Some(Term::compound("celsius", [self.0.into()])))
///     }
/// }
/// let prolog = Prolog::new();
/// prolog.define("temperature", || Celsius(21.5))?;
/// assert!(prolog.query("temperature(celsius(21.5))")?.holds()?);
/// # Ok::<(), Error>(())
/// ```
pub trait IntoSolution {
    /// Whether the predicate gets a last argument for the value.
    ///
    /// ```
    /// assert!(!<bool as hornpipe::IntoSolution>::HAS_VALUE);
    /// ```
    const HAS_VALUE: bool = true;

    /// The value, or `None` for failure.
    ///
    /// ```
    /// use hornpipe::IntoSolution;
    ///
    /// assert_eq!(Some(7).into_solution()?, Some(7.into()));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The exception that the predicate is to raise.
    fn into_solution(self) -> Result<Option<Term>, Error>;
}

impl IntoSolution for bool {
    const HAS_VALUE: bool = false;

    fn into_solution(self) -> Result<Option<Term>, Error> {
        Ok(self.then(Term::nil))
    }
}

impl IntoSolution for () {
    const HAS_VALUE: bool = false;

    fn into_solution(self) -> Result<Option<Term>, Error> {
        true.into_solution()
    }
}

impl<T: IntoSolution> IntoSolution for Option<T> {
    const HAS_VALUE: bool = T::HAS_VALUE;

    fn into_solution(self) -> Result<Option<Term>, Error> {
        self.map_or(Ok(None), T::into_solution)
    }
}

impl<T: IntoSolution> IntoSolution for Result<T, Error> {
    const HAS_VALUE: bool = T::HAS_VALUE;

    fn into_solution(self) -> Result<Option<Term>, Error> {
        self?.into_solution()
    }
}

impl<T: Serialize> IntoSolution for Serde<T> {
    fn into_solution(self) -> Result<Option<Term>, Error> {
        self.to_term().map(Some)
    }
}

macro_rules! values {
    ($([$($parameter:tt)*] $type:ty,)*) => {$(
        impl<$($parameter)*> IntoSolution for $type where Self: Into<Term> {
            #[inline]
            fn into_solution(self) -> Result<Option<Term>, Error> {
                Ok(Some(self.into()))
            }
        }
    )*};
}

values! {
    [] i8, [] i16, [] i32, [] i64, [] i128, [] isize, [] u8, [] u16, [] u32, [] u64, [] u128, [] usize,
    [] f32, [] f64, [] char, [] &str, [] String, [] Box<str>, [] std::borrow::Cow<'_, str>, [] Term,
    [T] Vec<T>, [T] &[T], [T, const N: usize] [T; N], [K, V] BTreeMap<K, V>, [K, V, S] HashMap<K, V, S>,
    [A, B] (A, B), [A, B, C] (A, B, C), [A, B, C, D] (A, B, C, D), [A, B, C, D, E] (A, B, C, D, E),
    [A, B, C, D, E, F] (A, B, C, D, E, F),
}

/// What an iterating predicate returns: an `Iterator`, a `Vec`, or a `Result` of either.
///
/// Each item is an [`IntoSolution`]. `Kind` only tells the three apart, and is inferred. This trait
/// is not for implementing: return an iterator.
///
/// ```
/// let prolog = hornpipe::Prolog::new();
/// prolog.define_iter("word", |text: String| text.split(' ').map(String::from).collect::<Vec<_>>())?;
/// assert!(prolog.query("findall(W, word('to be', W), [to, be])")?.holds()?);
/// # Ok::<(), hornpipe::Error>(())
/// ```
pub trait IntoSolutions<Kind> {
    #[doc(hidden)]
    type Iter: Iterator<Item: IntoSolution> + Send + 'static;

    #[doc(hidden)]
    fn into_solutions(self) -> Result<Self::Iter, Error>;
}

impl<I: Iterator<Item: IntoSolution> + Send + 'static> IntoSolutions<()> for I {
    type Iter = I;

    fn into_solutions(self) -> Result<I, Error> {
        Ok(self)
    }
}

impl<T: IntoSolution + Send + 'static> IntoSolutions<Vec<()>> for Vec<T> {
    type Iter = std::vec::IntoIter<T>;

    fn into_solutions(self) -> Result<Self::Iter, Error> {
        Ok(self.into_iter())
    }
}

impl<Kind, S: IntoSolutions<Kind>> IntoSolutions<Result<Kind, ()>> for Result<S, Error> {
    type Iter = S::Iter;

    fn into_solutions(self) -> Result<S::Iter, Error> {
        self?.into_solutions()
    }
}
