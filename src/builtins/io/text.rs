//! Text on its way between terms and streams.

use crate::builtins::arguments::Argument;
use crate::builtins::arguments::Text;
use crate::builtins::text::{Form, any_text, as_char, as_code};
use crate::error::{Outcome, Throw};
use crate::machine::Machine;
use crate::term::{Cell, Graph, View};

/// The character that a one-letter atom or a code stands for.
pub(super) fn character(cell: Cell) -> Option<char> {
    as_char(cell).or_else(|| as_code(cell))
}

/// The text of anything atomic, or of a list of codes or characters.
pub(super) struct AnyText(pub(super) Text);

impl Argument for AnyText {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        Ok(Self(match cell.as_atom() {
            Some(atom) if cell != Cell::NIL => Text::Atom(atom.text()),
            _ => Text::Other(any_text(m.graph(), cell, "text")?.into_owned()),
        }))
    }
}

impl std::ops::Deref for AnyText {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// A term that is to be made from text.
#[derive(Clone, Copy)]
pub(super) enum TextSink {
    Atom(Cell),
    String(Cell),
    /// With the list's tail.
    Codes(Cell, Cell),
    Chars(Cell, Cell),
}

impl TextSink {
    /// From `atom(A)`, `codes(Cs, Tail)` and the like. `None` if `cell` is not compound, as a stream is not.
    pub(super) fn parse(graph: Graph<'_>, cell: Cell) -> Result<Option<Self>, Throw> {
        let View::Compound(_, args) = graph.view(cell) else { return Ok(None) };
        Ok(Some(match (graph.name_text(cell).unwrap_or_default(), args) {
            ("atom", &[term]) => Self::Atom(term),
            ("string", &[term]) => Self::String(term),
            ("codes", &[term]) => Self::Codes(term, Cell::NIL),
            ("codes", &[term, tail]) => Self::Codes(term, tail),
            ("chars", &[term]) => Self::Chars(term, Cell::NIL),
            ("chars", &[term, tail]) => Self::Chars(term, tail),
            _ => return Err(Throw::wrong_type("output", cell)),
        }))
    }

    pub(super) fn unify(self, m: &mut Machine, text: &str) -> Outcome {
        let (form, term, tail) = match self {
            Self::Atom(term) => (Form::Atom, term, Cell::NIL),
            Self::String(term) => (Form::String, term, Cell::NIL),
            Self::Codes(term, tail) => (Form::Codes, term, tail),
            Self::Chars(term, tail) => (Form::Chars, term, tail),
        };
        let made = form.build_onto(m, text, tail)?;
        m.unify(term, made)
    }
}
