//! The error that Rust programs see.
//!
//! Every error has a term, which is all of it that crosses from Rust into Prolog and back.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::message::describe;
use super::{ErrorKind, Location, Part, Throw};
use crate::limits::Abort;
use crate::term::{Term, atoms};

/// Why something failed: an exception, a limit, malformed text or a value of the wrong type.
///
/// It prints as one readable line that says what went wrong and where. After any error the
/// instance that gave it is still usable. A Rust predicate that returns one raises it in Prolog.
/// Errors are equal when their [terms](Self::term) and [locations](Self::location) are.
///
/// ```
/// use hornpipe::{ErrorKind, Term};
///
/// let error = Term::atom("tom").get::<i64>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Type);
/// assert_eq!(error.to_string(), "type error: expected integer, found tom");
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    term: Term,
    abort: Option<Abort>,
    /// What was being done, innermost first.
    circumstances: Vec<String>,
    location: Option<Location>,
    backtrace: Vec<String>,
    related: Vec<Error>,
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

/// Drops in a loop, because errors can be each other's sources to any depth.
impl Drop for Details {
    fn drop(&mut self) {
        let mut next = self.source.take();
        while let Some(mut source) = next {
            let inner = Arc::get_mut(&mut source).and_then(|source| source.downcast_mut::<Error>());
            next = inner.and_then(|error| error.0.source.take());
        }
    }
}

impl Error {
    /// The error that throws this term.
    ///
    /// ```
    /// use hornpipe::{Error, ErrorKind};
    ///
    /// assert_eq!(Error::throw("out_of_stock").kind(), ErrorKind::Exception);
    /// ```
    #[cold]
    pub fn throw(ball: impl Into<Term>) -> Self {
        let term = ball.into();
        let (kind, circumstances, backtrace) = (ErrorKind::of(&term), Vec::new(), Vec::new());
        Self(Box::new(Details {
            kind,
            term,
            abort: None,
            circumstances,
            location: None,
            backtrace,
            related: Vec::new(),
            source: None,
        }))
    }

    /// A `type_error`, or an `instantiation_error` if the culprit is a variable.
    ///
    /// ```
    /// let error = hornpipe::Error::type_error("colour", 7);
    /// assert_eq!(error.to_string(), "type error: expected colour, found 7");
    /// ```
    #[cold]
    pub fn type_error(expected: &str, culprit: impl Into<Term>) -> Self {
        match culprit.into() {
            culprit if culprit.is_var() => Self::formal("instantiation_error", []),
            culprit => Self::formal("type_error", [Term::atom(expected), culprit]),
        }
    }

    /// A `domain_error`: the culprit has the right type but is not an allowed value.
    ///
    /// ```
    /// let error = hornpipe::Error::domain_error("weekday", 8);
    /// assert_eq!(error.to_string(), "domain error: expected weekday, found 8");
    /// ```
    #[cold]
    pub fn domain_error(domain: &str, culprit: impl Into<Term>) -> Self {
        Self::formal("domain_error", [Term::atom(domain), culprit.into()])
    }

    /// Wraps any Rust error, or a message. Prolog sees `error(rust_error(Message), _)`.
    ///
    /// Only the message passes through Prolog. For the host to get a typed error back from a query,
    /// [`throw`](Self::throw) it as a [`Serde`](crate::Serde) value.
    ///
    /// ```
    /// let error = "x".parse::<i32>().map_err(hornpipe::Error::other).unwrap_err();
    /// assert_eq!(error.to_string(), "invalid digit found in string");
    /// ```
    #[cold]
    pub fn other(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::caused_by("rust_error", cause.into())
    }

    /// What sort of error this is.
    ///
    /// ```
    /// let error = "f(".parse::<hornpipe::Term>().unwrap_err();
    /// assert_eq!(error.kind(), hornpipe::ErrorKind::Syntax);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The thrown term. A limit, a cancellation, a halt or a panic is `unwind(Reason)`.
    ///
    /// ```
    /// let error = hornpipe::Error::type_error("integer", "a");
    /// assert_eq!(error.term(), &"error(type_error(integer, a), _)".parse()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn term(&self) -> &Term {
        &self.0.term
    }

    /// The place in Prolog text that is at fault, if the error arose while reading or loading.
    ///
    /// ```
    /// let error = "\n)".parse::<hornpipe::Term>().unwrap_err();
    /// assert_eq!(error.location().unwrap().line(), 2);
    /// ```
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The predicates that were running, innermost first. Last calls leave no trace.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.consult_str("outer :- inner(0), nl.  inner(X) :- Y is 1 / X, print(Y).")?;
    /// assert_eq!(prolog.query("outer")?.holds().unwrap_err().backtrace(), ["inner/1", "outer/0"]);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn backtrace(&self) -> &[String] {
        &self.0.backtrace
    }

    /// The further errors of the load, or the [`shut_down`](crate::Prolog::shut_down), that gave this one.
    ///
    /// ```
    /// let error = hornpipe::Prolog::new().consult_str("a b.\nc d.").unwrap_err();
    /// assert_eq!(error.related()[0].location().unwrap().line(), 2);
    /// ```
    pub fn related(&self) -> &[Error] {
        &self.0.related
    }

    /// The status that was given to `halt/1`, if that is what ended the query.
    ///
    /// ```
    /// assert_eq!(hornpipe::Prolog::new().query("halt(3)")?.holds().unwrap_err().exit_code(), Some(3));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn exit_code(&self) -> Option<i32> {
        match self.0.abort {
            Some(Abort::Halt(code)) => Some(code),
            _ => None,
        }
    }

    /// `error(Name(Args...), _)`.
    #[cold]
    pub(crate) fn formal<const N: usize>(name: &str, args: [Term; N]) -> Self {
        Self::throw(Term::binary(atoms::ERROR, Term::compound(name, args), Term::var()))
    }

    /// `error(Name(Message), _)`, with its cause as its source.
    fn caused_by(name: &str, cause: Box<dyn std::error::Error + Send + Sync>) -> Self {
        let mut error = Self::formal(name, [Term::string(cause.to_string())]);
        error.0.source = Some(cause.into());
        error
    }

    /// Puts a remark in the context of an ISO error.
    #[cold]
    pub(crate) fn because(mut self, remark: &str) -> Self {
        if let Some([formal, _]) = self.0.term.unpack_atom(atoms::ERROR) {
            self.0.term = Term::binary(
                atoms::ERROR,
                formal,
                Term::binary(atoms::CONTEXT, Term::var(), Term::atom(remark)),
            );
        }
        self
    }

    #[cold]
    pub(crate) fn with_related(mut self, related: Vec<Error>) -> Self {
        self.0.related = related;
        self
    }

    /// Says what was being done, as in "variable X". The message starts with it.
    #[cold]
    pub(crate) fn during(mut self, circumstance: impl ToString) -> Self {
        self.0.circumstances.push(circumstance.to_string());
        self
    }

    /// Gives the error a place, unless it has a more exact one.
    #[cold]
    pub(crate) fn at(mut self, file: Option<String>, line: usize, column: usize) -> Self {
        self.0.location.get_or_insert(Location { file, line, column });
        self
    }

    #[cold]
    pub(crate) fn with_backtrace(mut self, backtrace: Vec<String>) -> Self {
        self.0.backtrace = backtrace;
        self
    }

    fn circumstances(&self) -> String {
        self.0.circumstances.iter().rev().map(String::as_str).collect::<Vec<_>>().join(": ")
    }
}

impl From<Abort> for Error {
    #[cold]
    fn from(abort: Abort) -> Self {
        let (kind, reason) = match &abort {
            Abort::Halt(code) => (ErrorKind::Halted, Term::compound("halt", [Term::from(*code)])),
            Abort::Cancelled => (ErrorKind::Cancelled, Term::atom("cancelled")),
            Abort::Stopped => (ErrorKind::Cancelled, Term::atom("stopped")),
            Abort::InferenceLimit => (ErrorKind::LimitExceeded, Term::atom("inference_limit_exceeded")),
            Abort::TimeLimit => (ErrorKind::LimitExceeded, Term::atom("time_limit_exceeded")),
            Abort::MemoryLimit => (ErrorKind::LimitExceeded, Term::atom("memory_limit_exceeded")),
            Abort::Interrupted => (ErrorKind::Cancelled, Term::atom("interrupted")),
            Abort::Alarm => (ErrorKind::LimitExceeded, Term::atom("limit_exceeded")),
            Abort::Panic(message) => (ErrorKind::Panic, Term::compound("panic", [Term::string(message)])),
        };
        let mut error = Self::throw(Term::compound("unwind", [reason]));
        (error.0.kind, error.0.abort) = (kind, Some(abort));
        error
    }
}

impl From<Error> for Throw {
    /// An ISO error that names no predicate yet will name the one that raises it.
    #[cold]
    fn from(error: Error) -> Self {
        if let Some(abort) = error.0.abort.clone() {
            return Throw::abort(abort);
        }
        match error.0.term.unpack_atom(atoms::ERROR) {
            Some([formal, context]) if context.is_var() && error.0.circumstances.is_empty() => {
                Throw::error(Part::Term(formal))
            }
            Some([formal, context]) if context.is_var() => {
                Throw::error(Part::Term(formal)).because(error.circumstances())
            }
            _ => Throw::ball(error.0.term.clone()),
        }
    }
}

impl From<std::io::Error> for Error {
    /// Prolog sees `error(io_error(Message), _)`.
    #[cold]
    fn from(cause: std::io::Error) -> Self {
        Self::caused_by("io_error", cause.into())
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.term() == other.term() && self.location() == other.location()
    }
}

impl Eq for Error {}

impl Hash for Error {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.term().hash(hasher);
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.0.location {
            write!(f, "{location}: ")?;
        }
        if !self.0.circumstances.is_empty() {
            write!(f, "{}: ", self.circumstances())?;
        }
        match &self.0.abort {
            None => describe(&self.0.term, f),
            Some(Abort::Halt(code)) => write!(f, "the program halted with status {code}"),
            Some(Abort::Cancelled) => f.write_str("the query was cancelled"),
            Some(Abort::Stopped) => f.write_str("the engine is being destroyed"),
            Some(Abort::InferenceLimit) => f.write_str("the inference limit was exceeded"),
            Some(Abort::TimeLimit) => f.write_str("the time limit was exceeded"),
            Some(Abort::MemoryLimit) => f.write_str("the memory limit was exceeded"),
            Some(Abort::Interrupted) => f.write_str("the query was interrupted"),
            Some(Abort::Alarm) => f.write_str("a limit set by an enclosing goal was exceeded"),
            Some(Abort::Panic(message)) if message.starts_with("in a ") => {
                write!(f, "Rust code panicked {message}")
            }
            Some(Abort::Panic(message)) => write!(f, "a Rust predicate panicked: {message}"),
        }
    }
}

/// Reads well where `main` returns the error or a test unwraps it.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ({:?})", self.kind())?;
        self.backtrace().iter().try_for_each(|frame| write!(f, "\n    in {frame}"))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
