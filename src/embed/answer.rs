//! The answers of a query.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use super::Canceller;
use super::run::Run;
use crate::convert::FromTerm;
use crate::error::Error;
use crate::limits::exempt;
use crate::syntax::{WriteOptions, write_term};
use crate::term::Term;

/// The names of a query's variables, in order of first occurrence.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Names(pub(super) Arc<[Box<str>]>);

impl Names {
    #[inline]
    pub(super) fn position(&self, name: &str) -> Result<usize, Error> {
        self.0.iter().position(|known| **known == *name).ok_or_else(|| self.unknown(name))
    }

    #[cold]
    fn unknown(&self, name: &str) -> Error {
        let known = if self.0.is_empty() { "none".into() } else { self.0.join(", ") };
        Error::formal("existence_error", ["query_variable".into(), name.into()])
            .because(&format!("the query has {known}"))
    }
}

/// The values of a query's variables in one solution. It does not depend on the run that found it.
///
/// It prints as a goal: an equation for each value, and then the constraints. Answers are equal when
/// they give the same names the same values, up to the renaming of variables.
///
/// ```
/// let answer = hornpipe::Prolog::new().query("X = f(Y), dif(Y, a)")?.first()?.unwrap();
/// assert_eq!(answer.to_string(), "X = f(Y), dif(Y,a)");
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Answer {
    names: Names,
    /// `answer(Value..., Residuals)`.
    slots: Term,
}

impl Answer {
    /// The value of a variable, as a Rust value or a [`Term`].
    ///
    /// ```
    /// let answer = hornpipe::Prolog::new().query("msort([b, a], Sorted)")?.first()?.unwrap();
    /// assert_eq!(answer.get::<Vec<String>>("Sorted")?, ["a", "b"]);
    /// let error = answer.get::<i64>("Sorted").unwrap_err();
    /// assert_eq!(error.to_string(), "variable Sorted: type error: expected integer, found [a,b]");
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the query has no such variable, or its value is not a `T`.
    pub fn get<T: FromTerm>(&self, name: &str) -> Result<T, Error> {
        self.slot(self.names.position(name)?)
            .get()
            .map_err(|error| error.during(format_args!("variable {name}")))
    }

    /// Each variable's name and value, in order of first occurrence.
    ///
    /// ```
    /// let answer = hornpipe::Prolog::new().query("X = 1, Y = 2")?.first()?.unwrap();
    /// assert!(answer.bindings().eq([("X", 1.into()), ("Y", 2.into())]));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn bindings(&self) -> impl Iterator<Item = (&str, Term)> {
        self.names.0.iter().enumerate().map(|(position, name)| (&**name, self.slot(position)))
    }

    /// The constraints that remain on the variables, as goals that share those variables.
    ///
    /// ```
    /// let answer = hornpipe::Prolog::new().query("dif(X, a)")?.first()?.unwrap();
    /// assert_eq!(answer.residuals()[0].name(), Some("dif"));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn residuals(&self) -> Vec<Term> {
        self.slot(self.names.0.len()).elements().0
    }

    fn slot(&self, position: usize) -> Term {
        self.slots.arg(position).expect("an answer has a slot for each name, and one more")
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let graph = self.slots.graph();
        let variable_names: Vec<_> = self.bindings().map(|(name, value)| (value.root(), name)).collect();
        // Of variables that are the same, the last gives the name: `X = Y`.
        let last_first: Vec<_> = variable_names.iter().rev().copied().collect();
        let options =
            |priority| WriteOptions { priority, variable_names: &last_first, ..WriteOptions::quoted() };
        let names_itself = |position: usize| {
            let value = variable_names[position].0;
            value.is_var() && variable_names[position + 1..].iter().all(|&(later, _)| later != value)
        };
        let mut separator = "";
        for (position, &(value, name)) in variable_names.iter().enumerate() {
            if !names_itself(position) {
                write!(f, "{}{name} = ", std::mem::replace(&mut separator, ", "))?;
                exempt(|| write_term(f, graph, value, &options(699)))?;
            }
        }
        for goal in self.residuals() {
            f.write_str(std::mem::replace(&mut separator, ", "))?;
            exempt(|| write_term(f, graph, goal.root(), &options(999)))?;
        }
        if separator.is_empty() { f.write_str("true") } else { Ok(()) }
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Answer({self})")
    }
}

/// A run of a [`Query`](crate::Query), which finds each answer when it is asked for.
///
/// It ends after an error. Dropping it runs the goal's pending cleanup handlers.
///
/// ```
/// let mut answers = hornpipe::Prolog::new().query("X = 1 ; throw(oops) ; X = 3")?.into_iter();
/// assert!(answers.next().unwrap().is_ok());
/// assert!(answers.next().unwrap().is_err());
/// assert!(answers.next().is_none());
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[must_use = "no answer is looked for until it is asked for"]
pub struct Answers {
    pub(super) run: Run,
    pub(super) names: Names,
}

impl Answers {
    /// A handle with which any thread can end this run.
    ///
    /// ```
    /// let mut answers = hornpipe::Prolog::new().query("repeat")?.into_iter();
    /// answers.canceller().cancel();
    /// assert!(answers.next().unwrap().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn canceller(&self) -> Canceller {
        self.run.canceller()
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.run.next()?.map(|slots| Answer { names: self.names.clone(), slots }))
    }
}

impl FusedIterator for Answers {}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").finish_non_exhaustive()
    }
}
