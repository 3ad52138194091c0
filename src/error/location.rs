//! Where in Prolog text an error is.

use std::fmt;

/// A place in Prolog text. It prints as `file:line:column`.
///
/// ```
/// let error = hornpipe::Prolog::new().consult_named("rules", "f(a,\n  b c).").unwrap_err();
/// let place = error.location().unwrap();
/// assert_eq!((place.file(), place.line(), place.column()), (Some("rules"), 2, 5));
/// assert_eq!(place.to_string(), "rules:2:5");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub(super) file: Option<String>,
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Location {
    /// The file, or the name that the text was loaded under. The [type](Self) has an example.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, counting from 1. The [type](Self) has an example.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counting from 1. The [type](Self) has an example.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{file}:{}:{}", self.line, self.column),
            None => write!(f, "line {}, column {}", self.line, self.column),
        }
    }
}
