//! Rust values as terms.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use dashu_int::IBig;

use crate::arithmetic::fraction;
use crate::error::Error;
use crate::term::{Functor, Number, Term, atoms};

impl Term {
    /// A dict. Its tag is usually an atom or [a variable](Term::var).
    ///
    /// ```
    /// use hornpipe::Term;
    ///
    /// assert_eq!(Term::dict("point", [("y", 2), ("x", 1)])?.to_string(), "point{x:1,y:2}");
    /// assert!(Term::dict("point", [("x", 2), ("x", 1)]).is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a key comes twice, or is neither an atom nor an integer of up to 61 bits.
    pub fn dict(
        tag: impl Into<Term>,
        pairs: impl IntoIterator<Item = (impl Into<Term>, impl Into<Term>)>,
    ) -> Result<Self, Error> {
        let mut pairs: Vec<(Term, Term)> =
            pairs.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        if let Some((key, _)) = pairs.iter().find(|(key, _)| !key.root().is_dict_key()) {
            return Err(Error::type_error("dict-key", key));
        }
        if pairs.len() > Functor::MAX_ARITY / 2 {
            return Err(Error::formal("representation_error", ["max_arity".into()]));
        }
        pairs.sort_by(|(a, _), (b, _)| a.graph().compare(a.root(), b.root()));
        if let Some(both) = pairs.windows(2).find(|both| both[0].0.root() == both[1].0.root()) {
            return Err(Error::formal("duplicate_key", [both[0].0.clone()]));
        }
        let entries = pairs.into_iter().flat_map(|(key, value)| [value, key]);
        Ok(Self::compound(&*atoms::DICT.text(), [tag.into()].into_iter().chain(entries)))
    }

    /// The quotient of two integers: a rational in its lowest terms, or an integer.
    ///
    /// ```
    /// use hornpipe::Term;
    ///
    /// assert_eq!(Term::rational(2, -6)?.to_string(), "-1r3");
    /// assert_eq!(Term::rational(6, 2)?, Term::from(3));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If either is no integer, the denominator is zero, or they have millions of digits.
    pub fn rational(numerator: impl Into<Term>, denominator: impl Into<Term>) -> Result<Self, Error> {
        let integer = |term: Term| match term.as_number().map(Number::into_ratio) {
            Some(Ok(ratio)) if ratio.denominator.is_one() => Ok(ratio.numerator),
            _ => Err(Error::type_error("integer", &term)),
        };
        let (numerator, denominator) = (integer(numerator.into())?, integer(denominator.into())?);
        if denominator.is_zero() {
            return Err(Error::formal("evaluation_error", ["zero_divisor".into()]));
        }
        let ratio = fraction(numerator, denominator)
            .map_err(|_| Error::formal("resource_error", ["integer_size".into()]));
        Ok(Self::number(&ratio?.into()))
    }
}

macro_rules! term_from {
    ($($($type:ty),+ => |$value:pat_param| $term:expr;)*) => {$($(
        impl From<$type> for Term {
            #[inline]
            fn from($value: $type) -> Self {
                $term
            }
        }
    )+)*};
}

term_from! {
    i8, i16, i32, u8, u16, u32 => |value| i64::from(value).into();
    i64 => |value| Term::number(&Number::Int(value));
    isize, usize, u64, i128, u128 => |value| Term::number(&IBig::from(value).into());
    f32 => |value| f64::from(value).into();
    f64 => |value| Term::number(&Number::Float(value));
    bool => |value| Term::atom(if value { "true" } else { "false" });
    char => |value| Term::atom(value.encode_utf8(&mut [0; 4]));
    &i8, &i16, &i32, &i64, &i128, &isize, &u8, &u16, &u32, &u64, &u128, &usize, &f32, &f64, &bool, &char
        => |value| (*value).into();
    &str, &&str, String, &String, Box<str>, Cow<'_, str> => |text| Term::atom(text);
    &Term => |term| term.clone();
    () => |()| Term::nil();
}

impl<T: Into<Term>> From<Option<T>> for Term {
    /// `none` or `some(Value)`.
    fn from(option: Option<T>) -> Self {
        option.map_or_else(|| Term::atom("none"), |value| Term::compound("some", [value.into()]))
    }
}

impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Self {
        Term::list(items)
    }
}

impl<T: Into<Term>, const N: usize> From<[T; N]> for Term {
    fn from(items: [T; N]) -> Self {
        Term::list(items)
    }
}

impl<T: Into<Term> + Clone> From<&[T]> for Term {
    fn from(items: &[T]) -> Self {
        Term::list(items.iter().cloned())
    }
}

impl<T: Into<Term> + Clone> From<&Vec<T>> for Term {
    fn from(items: &Vec<T>) -> Self {
        items.as_slice().into()
    }
}

impl<T: Into<Term> + Clone, const N: usize> From<&[T; N]> for Term {
    fn from(items: &[T; N]) -> Self {
        items.as_slice().into()
    }
}

impl<K: Into<Term>, V: Into<Term>> From<BTreeMap<K, V>> for Term {
    /// A list of `Key-Value` pairs.
    fn from(map: BTreeMap<K, V>) -> Self {
        Term::list(map)
    }
}

impl<K: Into<Term>, V: Into<Term>, S> From<HashMap<K, V, S>> for Term {
    /// A list of `Key-Value` pairs.
    fn from(map: HashMap<K, V, S>) -> Self {
        Term::list(map)
    }
}

impl<T: Into<Term>> FromIterator<T> for Term {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Term::list(items)
    }
}

/// `A-B-C`: what a tuple becomes.
pub(super) fn join(parts: impl IntoIterator<Item = Term>) -> Term {
    parts.into_iter().reduce(|left, right| Term::binary(atoms::MINUS, left, right)).unwrap_or_else(Term::nil)
}

macro_rules! term_from_tuple {
    ($(($($type:ident $value:ident),+))*) => {$(
        impl<$($type: Into<Term>),+> From<($($type,)+)> for Term {
            /// The parts, joined by `-`.
            fn from(($($value,)+): ($($type,)+)) -> Self {
                join([$($value.into()),+])
            }
        }
    )*};
}

term_from_tuple! {
    (A a, B b)
    (A a, B b, C c)
    (A a, B b, C c, D d)
    (A a, B b, C c, D d, E e)
    (A a, B b, C c, D d, E e, F f)
}
