//! Terms as Rust values.
//!
//! Conversion recurses as the Rust type does, so every level passes through [`descend`], which
//! bounds the native stack that it takes and the copies that it makes of shared subterms.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use crate::error::{Brief, Error};
use crate::term::{Number, Term, atoms};

/// How deeply values may nest. The elements of a list are one level.
const MAX_DEPTH: usize = 128;
/// The native stack that must be left for a level to be entered.
const STACK_RESERVE: usize = 24 << 10;
/// How many values a conversion may make beyond one for each cell of the term.
const MAX_EXPANSION: usize = 1 << 24;

/// A type that can be made from a [`Term`].
///
/// | Rust | Prolog |
/// | --- | --- |
/// | integers | an integer in range |
/// | `f64`, `f32` | any number |
/// | `bool` | `true` or `false` |
/// | `String`, `char` | an atom or a string |
/// | `Vec<T>`, `[T; N]` | a list |
/// | tuples | `A-B-C` or `(A, B, C)` |
/// | `Option<T>` | `none` or a variable; `some(X)` or just `X` |
/// | `HashMap`, `BTreeMap` | a list of `Key-Value` pairs, or a dict |
/// | [`Term`] | anything |
/// | [`Serde<T>`](crate::Serde) | whatever `T` serializes to |
///
/// The same types go the other way by `Into<Term>`, in the first form shown. So do `&str`, slices,
/// and references to numbers, text, lists and terms.
///
/// ```
/// use hornpipe::{Error, FromTerm, Term};
///
/// struct Celsius(f64);
///
/// impl FromTerm for Celsius {
///     fn from_term(term: &Term) -> Result<Self, Error> {
///         let [degrees] = term.unpack("celsius").ok_or_else(|| Error::type_error("temperature", term))?;
///         Ok(Celsius(degrees.get()?))
///     }
/// }
/// let readings: Vec<Celsius> = "[celsius(20), celsius(21.5)]".parse::<Term>()?.get()?;
/// assert_eq!(readings[1].0, 21.5);
/// # Ok::<(), Error>(())
/// ```
pub trait FromTerm: Sized {
    /// Converts a term. Convert its parts with [`Term::get`], which guards against cycles.
    ///
    /// ```
    /// use hornpipe::{FromTerm, Term};
    ///
    /// assert_eq!(u8::from_term(&Term::from(7))?, 7);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the term does not stand for a value of this type.
    fn from_term(term: &Term) -> Result<Self, Error>;
}

impl Term {
    /// Converts this term to a Rust value: see [`FromTerm`].
    ///
    /// ```
    /// let term: hornpipe::Term = "[a-1, b-2]".parse()?;
    /// let pairs: Vec<(String, u32)> = term.get()?;
    /// assert_eq!(pairs[1], ("b".to_string(), 2));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the term has the wrong type, is out of range, would never end, or nests more than 128 deep.
    #[inline]
    pub fn get<T: FromTerm>(&self) -> Result<T, Error> {
        descend(self, || T::from_term(self))
    }
}

thread_local! {
    /// The depth of the conversion in progress, and how many more values it may make.
    static ALLOWANCE: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Gives a level back, even if a conversion panics.
struct Level;

impl Drop for Level {
    fn drop(&mut self) {
        let (depth, values) = ALLOWANCE.get();
        ALLOWANCE.set((depth - 1, values));
    }
}

/// Runs the conversion of `term` as one more level of the conversion in progress.
#[inline]
pub(super) fn descend<T>(term: &Term, convert: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let _level = enter(term)?;
    convert()
}

fn enter(term: &Term) -> Result<Level, Error> {
    let (depth, values) = match ALLOWANCE.get() {
        (0, _) => (0, MAX_EXPANSION + term.stored_cells()),
        allowance => allowance,
    };
    let is_cramped = || hornpipe_runtime::remaining_stack().is_some_and(|left| left < STACK_RESERVE);
    if depth < MAX_DEPTH && values > 0 && (depth == 0 || !is_cramped()) {
        ALLOWANCE.set((depth + 1, values - 1));
        return Ok(Level);
    }
    Err(match term.is_cyclic() {
        true => Error::type_error("acyclic_term", term),
        false => exceeds(if values == 0 { "max_conversion_size" } else { "max_conversion_depth" }),
    })
}

fn exceeds(limit: &str) -> Error {
    Error::formal("representation_error", [limit.into()])
}

impl FromTerm for Term {
    #[inline]
    fn from_term(term: &Term) -> Result<Self, Error> {
        Ok(term.clone())
    }
}

macro_rules! integer_from_term {
    ($($type:ident)*) => {$(
        impl FromTerm for $type {
            #[inline]
            fn from_term(term: &Term) -> Result<Self, Error> {
                let value = match term.as_number() {
                    Some(Number::Int(value)) => Self::try_from(value).ok(),
                    Some(Number::Big(value)) => Self::try_from(value).ok(),
                    _ => return Err(Error::type_error("integer", term)),
                };
                value.ok_or_else(|| exceeds(stringify!($type)).during(Brief(term)))
            }
        }
    )*};
}

integer_from_term!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl FromTerm for f64 {
    fn from_term(term: &Term) -> Result<Self, Error> {
        match term.as_number().ok_or_else(|| Error::type_error("number", term))? {
            Number::Float(value) => Ok(value),
            exact => Some(exact.nearest_float()).filter(|x| x.is_finite()).ok_or_else(|| exceeds("f64")),
        }
    }
}

impl FromTerm for f32 {
    fn from_term(term: &Term) -> Result<Self, Error> {
        let wide = f64::from_term(term)?;
        Some(wide as f32)
            .filter(|narrow| narrow.is_finite() == wide.is_finite())
            .ok_or_else(|| exceeds("f32"))
    }
}

impl FromTerm for bool {
    fn from_term(term: &Term) -> Result<Self, Error> {
        term.as_str().and_then(|text| text.parse().ok()).ok_or_else(|| Error::type_error("bool", term))
    }
}

impl FromTerm for char {
    fn from_term(term: &Term) -> Result<Self, Error> {
        term.as_str().and_then(|text| text.parse().ok()).ok_or_else(|| Error::type_error("character", term))
    }
}

impl FromTerm for String {
    fn from_term(term: &Term) -> Result<Self, Error> {
        text_of(term).map(String::from)
    }
}

/// The text of an atom or a string.
pub(crate) fn text_of(term: &Term) -> Result<&str, Error> {
    term.as_str().ok_or_else(|| Error::type_error("text", term))
}

impl FromTerm for () {
    fn from_term(term: &Term) -> Result<Self, Error> {
        term.unpack_atom(atoms::NIL).map(|[]| ()).ok_or_else(|| Error::type_error("empty_list", term))
    }
}

impl<T: FromTerm> FromTerm for Box<T> {
    fn from_term(term: &Term) -> Result<Self, Error> {
        T::from_term(term).map(Box::new)
    }
}

/// What an option holds.
pub(super) fn optional(term: &Term) -> Option<Term> {
    let is_none = term.is_var() || term.unpack::<0>("none").is_some();
    (!is_none).then(|| term.unpack("some").map_or_else(|| term.clone(), |[value]| value))
}

impl<T: FromTerm> FromTerm for Option<T> {
    fn from_term(term: &Term) -> Result<Self, Error> {
        optional(term).map(|value| value.get()).transpose()
    }
}

/// The elements of a proper list.
pub(super) fn items(list: &Term) -> Result<Vec<Term>, Error> {
    match list.elements() {
        (items, end) if end.unpack_atom::<0>(atoms::NIL).is_some() => Ok(items),
        (_, end) => Err(Error::type_error("list", if end.is_var() { &end } else { list })),
    }
}

fn collect<T: FromTerm, C: FromIterator<T>>(list: &Term) -> Result<C, Error> {
    items(list)?.iter().map(Term::get).collect()
}

/// The entries of a dict, or of a list of pairs.
pub(super) fn collect_entries<K: FromTerm, V: FromTerm, C: FromIterator<(K, V)>>(
    map: &Term,
) -> Result<C, Error> {
    match map.dict_parts() {
        Some((_, pairs)) => pairs.iter().map(|(key, value)| Ok((key.get()?, value.get()?))).collect(),
        None => collect(map),
    }
}

impl<T: FromTerm> FromTerm for Vec<T> {
    fn from_term(term: &Term) -> Result<Self, Error> {
        collect(term)
    }
}

impl<T: FromTerm, const N: usize> FromTerm for [T; N] {
    fn from_term(term: &Term) -> Result<Self, Error> {
        Vec::from_term(term)?.try_into().map_err(|_| Error::domain_error(&format!("list_of_{N}"), term))
    }
}

impl<K: FromTerm + Ord, V: FromTerm> FromTerm for BTreeMap<K, V> {
    fn from_term(term: &Term) -> Result<Self, Error> {
        collect_entries(term)
    }
}

impl<K: FromTerm + Eq + Hash, V: FromTerm, S: BuildHasher + Default> FromTerm for HashMap<K, V, S> {
    fn from_term(term: &Term) -> Result<Self, Error> {
        collect_entries(term)
    }
}

/// The `count` parts of `A-B-C` or of `(A, B, C)`.
pub(super) fn split(tuple: &Term, count: usize) -> Result<Vec<Term>, Error> {
    let has_commas = tuple.unpack_atom::<2>(atoms::COMMA).is_some();
    let mut parts = Vec::with_capacity(count);
    let mut rest = tuple.clone();
    for _ in 1..count {
        let pair = match has_commas {
            true => rest.unpack_atom(atoms::COMMA),
            false => rest.unpack_atom(atoms::MINUS).map(|[front, last]| [last, front]),
        };
        let Some([part, others]) = pair else {
            return Err(Error::type_error(
                &if count == 2 { "pair".into() } else { format!("tuple_of_{count}") },
                tuple,
            ));
        };
        parts.push(part);
        rest = others;
    }
    parts.extend((count > 0).then_some(rest));
    if !has_commas {
        parts.reverse();
    }
    Ok(parts)
}

macro_rules! tuple_from_term {
    ($($count:literal: ($($type:ident $index:tt),+))*) => {$(
        impl<$($type: FromTerm),+> FromTerm for ($($type,)+) {
            fn from_term(term: &Term) -> Result<Self, Error> {
                let parts = split(term, $count)?;
                Ok(($(parts[$index].get()?,)+))
            }
        }
    )*};
}

tuple_from_term! {
    2: (A 0, B 1)
    3: (A 0, B 1, C 2)
    4: (A 0, B 1, C 2, D 3)
    5: (A 0, B 1, C 2, D 3, E 4)
    6: (A 0, B 1, C 2, D 3, E 4, F 5)
}
