//! Serde: any Rust value as a term, and a term in any format.

mod de;
mod nodes;
mod ser;

use std::cell::Cell;
use std::fmt::Display;
use std::mem::ManuallyDrop;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::FromTerm;
use crate::error::Error;
use crate::term::Term;

/// Carries any serde type into Prolog and back.
///
/// | Rust | Prolog |
/// | --- | --- |
/// | `Point { x: 1, y: 2 }`, `Point(1, 2)` | `point(1, 2)`: names go to snake case, fields keep their order |
/// | `Role::SuperUser`, a unit struct | `super_user` |
/// | `Shape::Circle(2)`, `Shape::Box { w: 1, h: 2 }` | `circle(2)`, `box(1, 2)` |
/// | a newtype struct, `UserId(7)` | `7` |
/// | a sequence | a list |
/// | a map | a list of `Key-Value` pairs |
/// | a tuple or an array | `A-B-C` |
/// | `None`, `Some(1)` | `none`, `some(1)` |
/// | a field that serde skips for this value | a variable |
/// | a [`Term`] | itself |
///
/// From Prolog, a dict with any tag can also stand for a map, or for a struct whose fields are its keys.
///
/// A compound does not name its fields, and one atom stands for both `true` and `"true"`. So some values
/// go in but do not come back the same: those of enums that are `untagged` or have a `tag`, those of
/// types such as `serde_json::Value`, and a skipped field that is not an `Option`.
///
/// ```
/// use hornpipe::{Serde, Term};
///
/// #[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug)]
/// struct Point { x: i32, y: i32 }
///
/// let term = Term::from(Serde(Point { x: 1, y: 2 }));
/// assert_eq!(term.to_string(), "point(1,2)");
/// let Serde(point): Serde<Point> = term.get()?;
/// assert_eq!(point, Point { x: 1, y: 2 });
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Serde<T>(pub T);

impl<T: Serialize> Serde<T> {
    /// The value as a term.
    ///
    /// ```
    /// assert_eq!(hornpipe::Serde(vec![Some(1), None]).to_term()?.to_string(), "[some(1),none]");
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the value's own `Serialize` fails, which a derived one does only if a field's does.
    pub fn to_term(&self) -> Result<Term, Error> {
        self.0.serialize(ser::Serializer)
    }
}

impl<T: Serialize> From<Serde<T>> for Term {
    /// A value that refuses to be serialized becomes its error's term: see [`Serde::to_term`].
    fn from(value: Serde<T>) -> Self {
        value.to_term().unwrap_or_else(|error| error.term().clone())
    }
}

impl<T: DeserializeOwned> FromTerm for Serde<T> {
    fn from_term(term: &Term) -> Result<Self, Error> {
        T::deserialize(de::Deserializer(term)).map(Serde)
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::other(message.to_string())
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::other(message.to_string())
    }
}

/// The name by which a `Term` makes itself known to this module's serializer and deserializer.
const TERM: &str = "hornpipe::Term";

thread_local! {
    /// Serde has no way to pass a value through unchanged, so a `Term` bypasses it through this cell.
    /// It has no destructor, so that other destructors can serialize.
    static PASSING: ManuallyDrop<Cell<Option<Term>>> = const { ManuallyDrop::new(Cell::new(None)) };
}

/// Offers `term` to [`take_passing`] until `call` returns or panics.
fn pass<T>(term: &Term, call: impl FnOnce() -> T) -> T {
    struct Withdraw;

    impl Drop for Withdraw {
        fn drop(&mut self) {
            take_passing();
        }
    }

    PASSING.with(|passing| passing.set(Some(term.clone())));
    let _withdraw = Withdraw;
    call()
}

fn take_passing() -> Option<Term> {
    PASSING.with(|passing| passing.take())
}

/// `HttpRequest` and `HTTPRequest` both give `http_request`.
fn snake_case(name: &str) -> String {
    let mut snake = String::with_capacity(name.len() + 4);
    let mut letters = name.chars().peekable();
    let mut previous = '_';
    while let Some(letter) = letters.next() {
        let ends_acronym = previous.is_uppercase() && letters.peek().is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase() && (previous.is_lowercase() || previous.is_numeric() || ends_acronym) {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
        previous = letter;
    }
    snake
}
