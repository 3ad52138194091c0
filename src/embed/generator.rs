//! Rust iterators as Prolog generators. [`Query::generator`](super::Query::generator) is the way back.

use hornpipe_runtime::catch_panic;

use super::guarded::HostValue;
use crate::builtins::iterators;
use crate::error::Error;
use crate::limits::Abort;
use crate::term::Term;

impl Term {
    /// A generator of `library(lazy_streams)` that takes an item from `items` each time it is asked.
    ///
    /// All copies of the term share the one iterator, which is dropped at its end or with the last copy.
    /// It runs where Rust predicates do, and has as much stack. A panic in it ends only the query that asked.
    ///
    /// ```
    /// use hornpipe::{Prolog, Term};
    ///
    /// let prolog = Prolog::new();
    /// prolog.consult_str(":- use_module(library(lazy_streams)).")?;
    /// let evens = Term::generator((0..).step_by(2));
    /// assert!(prolog.query("nth(21, Evens, 42)")?.bind("Evens", evens).holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn generator<I>(items: I) -> Self
    where
        I: IntoIterator<Item: Into<Term>, IntoIter: Send + 'static>,
    {
        Self::try_generator(items.into_iter().map(|item| Ok::<Term, _>(item.into())))
    }

    /// As [`generator`](Self::generator), where an `Err` is raised in the goal that asked for it.
    ///
    /// ```
    /// use hornpipe::{Error, Prolog, Term};
    ///
    /// let numbers = ["1", "x"].map(|text| text.parse::<i64>().map_err(Error::other));
    /// let ask = Prolog::new().query("call(Numbers, _)")?.bind("Numbers", Term::try_generator(numbers));
    /// assert!(ask.holds().is_ok() && ask.holds().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn try_generator<T, I>(items: I) -> Self
    where
        T: Into<Term>,
        I: IntoIterator<Item = Result<T, Error>, IntoIter: Send + 'static>,
    {
        let mut items = HostValue::new(items.into_iter().map(|item| item.map(Into::into)));
        // A panic is caught here, where the machine's state is consistent, so that cleanup
        // handlers can still run.
        iterators::generator(Box::new(std::iter::from_fn(move || {
            catch_panic(|| items.next()).unwrap_or_else(|message| Some(Err(Abort::Panic(message).into())))
        })))
    }
}
