//! Rust values as terms.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use dashu_int::IBig;

use crate::term::{Number, Term, atoms};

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
