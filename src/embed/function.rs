//! Ordinary functions and closures as predicates: what their parameters may be.

use crate::convert::{FromTerm, text_of};
use crate::error::Error;
use crate::term::Term;

/// A function or closure of up to eight arguments, each of which is `&str`, `&Term` or [`FromTerm`].
///
/// Its result cannot borrow from them. This trait is not for implementing.
///
/// ```
/// fn clamp(value: i64, low: i64, high: i64) -> i64 {
///     value.max(low).min(high)
/// }
/// let prolog = hornpipe::Prolog::new();
/// prolog.define("clamp", clamp)?;
/// assert!(prolog.query("clamp(12, 0, 9, 9)")?.holds()?);
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "give each parameter a type: `&str`, `&Term`, or one that is `FromTerm`",
    note = "the function must be `Fn + Send + Sync + 'static`, and its result cannot borrow from a parameter"
)]
pub trait Function<Args>: Send + Sync + 'static {
    /// What it returns.
    type Output;

    #[doc(hidden)]
    const INPUTS: usize;

    #[doc(hidden)]
    fn apply(&self, inputs: &[Term]) -> Result<Self::Output, Error>;
}

macro_rules! functions {
    ($($count:literal: ($($type:ident $index:literal),*))*) => {$(
        impl<Body, Output, $($type: Parameter),*> Function<($($type,)*)> for Body
        where
            // The first bound lets the parameters be inferred. The second is the one that is called.
            Body: Fn($($type),*) -> Output + for<'t> Fn($($type::Lent<'t>),*) -> Output + Send + Sync + 'static,
        {
            type Output = Output;
            const INPUTS: usize = $count;

            #[inline]
            fn apply(&self, _inputs: &[Term]) -> Result<Output, Error> {
                #[inline]
                fn one_bound<Output, $($type),*>(body: impl Fn($($type),*) -> Output) -> impl Fn($($type),*) -> Output {
                    body
                }
                let body = one_bound::<Output, $($type::Lent<'_>),*>(self);
                Ok(body($($type::lend(&_inputs[$index]).map_err(in_argument($index))?),*))
            }
        }
    )*};
}

functions! {
    0: ()
    1: (A 0)
    2: (A 0, B 1)
    3: (A 0, B 1, C 2)
    4: (A 0, B 1, C 2, D 3)
    5: (A 0, B 1, C 2, D 3, E 4)
    6: (A 0, B 1, C 2, D 3, E 4, F 5)
    7: (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    8: (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

/// The type of a parameter. The crate does not export this, so it has no other implementations.
pub trait Parameter {
    /// The same type, borrowing from an argument that lives for `'t`.
    type Lent<'t>;

    fn lend(argument: &Term) -> Result<Self::Lent<'_>, Error>;
}

impl<T: FromTerm> Parameter for T {
    type Lent<'t> = T;

    #[inline]
    fn lend(argument: &Term) -> Result<T, Error> {
        argument.get()
    }
}

impl Parameter for &str {
    type Lent<'t> = &'t str;

    #[inline]
    fn lend(argument: &Term) -> Result<&str, Error> {
        text_of(argument)
    }
}

impl Parameter for &Term {
    type Lent<'t> = &'t Term;

    #[inline]
    fn lend(argument: &Term) -> Result<&Term, Error> {
        Ok(argument)
    }
}

/// Has an error say which argument was at fault.
#[inline]
pub(super) fn in_argument(index: usize) -> impl FnOnce(Error) -> Error {
    move |error| error.during(format_args!("argument {}", index + 1))
}
