//! Text on its way between terms and streams.

use std::borrow::Cow;

use crate::builtins::arguments::{Argument, Text};
use crate::builtins::stream_access::BYTES_PER_INFERENCE;
use crate::error::{Outcome, Throw};
use crate::machine::Machine;
use crate::term::{Cell, Graph, View};

/// The character that a one-letter atom or a code stands for.
pub(super) fn character(cell: Cell) -> Option<char> {
    match cell.as_atom() {
        Some(atom) => atom.text().parse().ok(),
        None => char::from_u32(cell.as_int()?.try_into().ok()?),
    }
}

/// The text of an atom, a string, or a list of codes or characters.
pub(super) struct AnyText(pub(super) Cow<'static, str>);

impl Argument for AnyText {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let graph = m.graph();
        let text = match (graph.skip_list(cell), graph.view(cell)) {
            ((_, Cell::NIL), _) => {
                graph.elements(cell).map(character).collect::<Option<String>>().map(Cow::from)
            }
            (_, View::Atom(_) | View::String(_)) => Some(Text::take(m, cell)?.0),
            ((_, tail), _) if tail.is_var() => return Err(Throw::instantiation()),
            _ => None,
        };
        text.map(Self).ok_or_else(|| Throw::wrong_type("text", cell))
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
        let View::Compound(functor, args) = graph.view(cell) else { return Ok(None) };
        Ok(Some(match (functor.name().text(), args) {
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
        m.spend(text.len() / BYTES_PER_INFERENCE);
        match self {
            Self::Atom(_) | Self::String(_) => m.reserve_bytes(text.len())?,
            Self::Codes(..) | Self::Chars(..) => m.reserve(3 * text.len())?,
        }
        let (term, made) = match self {
            Self::Atom(term) => (term, m.heap.atom(text)),
            Self::String(term) => (term, m.heap.string(text)),
            Self::Codes(term, tail) => {
                (term, m.heap.list_with_tail(text.chars().map(|c| Cell::int(c as i64)), tail))
            }
            Self::Chars(term, tail) => {
                let chars: Vec<Cell> =
                    text.chars().map(|c| m.heap.atom(c.encode_utf8(&mut [0; 4]))).collect();
                (term, m.heap.list_with_tail(chars, tail))
            }
        };
        m.unify(term, made)
    }
}
