//! Sorting errors into the kinds that a Rust program can act on.

use crate::term::{Term, atoms};

/// What sort of [`Error`](crate::Error) occurred.
///
/// ```
/// use hornpipe::{ErrorKind, Term};
///
/// let error = Term::from(300).get::<u8>().unwrap_err();
/// assert!(matches!(error.kind(), ErrorKind::Representation));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text is not valid Prolog.
    Syntax,
    /// A variable was unbound where a value was needed, or the other way round.
    Instantiation,
    /// A value has the wrong type.
    Type,
    /// A value has the right type but is not allowed.
    Domain,
    /// A predicate, a file or the like does not exist.
    Existence,
    /// A query has no variable with the given name.
    UnknownVariable,
    /// An action is not allowed, perhaps by the sandbox.
    Permission,
    /// A value does not fit, as 300 in a `u8`.
    Representation,
    /// Arithmetic has no result, as in a division by zero.
    Evaluation,
    /// Something other than a budget ran out, such as the native stack.
    Resource,
    /// The budget of inferences, time or memory ran out.
    LimitExceeded,
    /// The query was cancelled, or its engine is being destroyed.
    Cancelled,
    /// The program called `halt/0,1`.
    Halted,
    /// A Rust predicate panicked.
    Panic,
    /// Reading or writing failed.
    Io,
    /// Any other term was thrown.
    Exception,
}

impl ErrorKind {
    pub(super) fn of(ball: &Term) -> Self {
        let Some([formal, _]) = ball.unpack_atom(atoms::ERROR) else {
            return if ball.name() == Some("time_limit_exceeded") {
                Self::LimitExceeded
            } else {
                Self::Exception
            };
        };
        let subject = formal.arg(0);
        match (formal.name().unwrap_or_default(), subject.as_ref().and_then(Term::as_str)) {
            ("syntax_error", _) => Self::Syntax,
            ("instantiation_error" | "uninstantiation_error", _) => Self::Instantiation,
            ("type_error", _) => Self::Type,
            ("domain_error", _) => Self::Domain,
            ("existence_error", Some("query_variable")) => Self::UnknownVariable,
            ("existence_error", _) => Self::Existence,
            ("permission_error", _) => Self::Permission,
            ("representation_error", _) => Self::Representation,
            ("evaluation_error", _) => Self::Evaluation,
            ("resource_error", Some("memory")) => Self::LimitExceeded,
            ("resource_error", _) => Self::Resource,
            ("io_error", _) => Self::Io,
            _ => Self::Exception,
        }
    }
}
