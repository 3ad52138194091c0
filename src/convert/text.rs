//! Terms as text, with the standard operators.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;
use crate::limits::exempt;
use crate::syntax::{
    MESSAGE_BYTES, ReadOptions, SyntaxError, WriteOptions, explain, read_term, start_of_term, term_to_string,
    write_term,
};
use crate::term::{Term, atoms};

/// Writes as `writeq/1` does. A cyclic term comes out as `@(Skeleton, Equations)`.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (f.width(), f.precision()) {
            (None, None) => exempt(|| write_term(f, self.graph(), self.root(), &WriteOptions::quoted())),
            (_, precision) => {
                let bytes = precision.map_or(MESSAGE_BYTES, |chars| chars * size_of::<char>());
                f.pad(&exempt(|| start_of_term(self.graph(), self.root(), &WriteOptions::quoted(), bytes)))
            }
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads one term, with or without a full stop. `@(Skeleton, Equations)` gives the cyclic term it describes.
impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut arena = Default::default();
        let clause = read_term(text, &mut arena, &ReadOptions::default())?;
        let term = Self::export(&mut arena, clause.term);
        Ok(tied(&term).filter(Term::is_cyclic).unwrap_or(term))
    }
}

fn tied(term: &Term) -> Option<Term> {
    let [skeleton, equations] = term.unpack("@")?;
    let sides =
        |equation: &Term| equation.unpack_atom(atoms::EQUALS).map(|[variable, body]| (variable, body));
    skeleton.tie(&equations.get::<Vec<Term>>().ok()?.iter().map(sides).collect::<Option<Vec<_>>>()?)
}

impl Term {
    /// A Graphviz picture of this term's sharing and cycles, for `dot -Tsvg`.
    ///
    /// ```
    /// let term: hornpipe::Term = "@(X, [X = f(a, X)])".parse()?;
    /// assert!(term.to_dot().contains("n0:a2 -> n0:a0"));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn to_dot(&self) -> String {
        let graph = self.graph();
        let mut picture = String::new();
        let spell = |cell| term_to_string(graph, cell, &WriteOptions::quoted());
        graph.write_dot(self.root(), &mut picture, spell).expect("a string takes any text");
        picture
    }
}

impl Error {
    /// The error for the term `syntax_error(Problem)`, if that is one of the reader's.
    pub(crate) fn of_syntax(formal: &Term) -> Option<Self> {
        let message = explain(formal)?;
        Some(Self::formal("syntax_error", [formal.arg(0)?]).because(&message))
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        Self::of_syntax(&error.formal()).expect("it is the reader's").at(
            None,
            error.position.line,
            error.position.column,
        )
    }
}
