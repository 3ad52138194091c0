//! Text: atoms, strings, numerals, and lists of characters or codes.
//!
//! Positions count characters. A builtin that gives text accepts any text with the same characters.

mod char_set;
pub(super) mod characters;
mod classes;
pub(super) mod conversions;
pub(super) mod joining;
pub(super) mod parts;

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::arithmetic::afford_digits;
use crate::error::{Outcome, Throw};
use crate::machine::Machine;
use crate::syntax::format_float;
use crate::term::{Cell, Graph, Name, Number, View};
pub(super) use char_set::CharSet;

/// The bytes of text that count as one inference.
pub(super) const BYTES_PER_INFERENCE: usize = 256;

/// The text of an atom, a string or a number. Anything else is an error that names what was `expected`.
#[inline]
pub(super) fn require_atomic<'a>(
    graph: Graph<'a>,
    cell: Cell,
    expected: &str,
) -> Result<Cow<'a, str>, Throw> {
    if let View::String(text) = graph.view(cell) {
        return Ok(text.into());
    } else if let Some(text) = graph.atom_text(cell) {
        return Ok(text.into());
    }
    let number = graph.number(cell).ok_or_else(|| Throw::expected(expected, graph.deref(cell)))?;
    afford_digits(&number)?;
    Ok(match number {
        Number::Int(value) => value.to_string().into(),
        Number::Big(value) => value.to_string().into(),
        Number::Float(value) => format_float(value).into(),
    })
}

/// The text of anything atomic or of a list, where `[]` is empty.
#[inline]
pub(super) fn any_text<'a>(graph: Graph<'a>, cell: Cell, expected: &str) -> Result<Cow<'a, str>, Throw> {
    if is_list_shaped(graph, cell) { list_text(graph, cell) } else { require_atomic(graph, cell, expected) }
}

fn is_list_shaped(graph: Graph<'_>, cell: Cell) -> bool {
    graph.deref(cell) == Cell::NIL || graph.uncons(cell).is_some()
}

/// The text of a list of characters, of a list of codes, or of a string that stands for one.
fn list_text(graph: Graph<'_>, list: Cell) -> Result<Cow<'_, str>, Throw> {
    if let View::String(text) = graph.view(list) {
        return Ok(text.into());
    }
    let mut text = String::with_capacity(super::arguments::proper_length(graph, list)?);
    let has_chars = graph.elements(list).next().is_some_and(|first| as_char(first).is_some());
    let (read, expected): (fn(Cell) -> Option<char>, _) =
        if has_chars { (as_char, "character") } else { (as_code, "character_code") };
    for element in graph.elements(list) {
        text.push(read(element).ok_or_else(|| Throw::expected(expected, element))?);
    }
    Ok(text.into())
}

#[inline]
pub(super) fn as_char(cell: Cell) -> Option<char> {
    cell.as_atom()?.text().parse().ok()
}

#[inline]
pub(super) fn as_code(cell: Cell) -> Option<char> {
    char::from_u32(cell.as_int()?.try_into().ok()?)
}

/// A way for text to be a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Atom,
    String,
    Chars,
    Codes,
}

impl Form {
    fn build(self, m: &mut Machine, text: &str) -> Result<Cell, Throw> {
        self.build_onto(m, text, Cell::NIL)
    }

    /// As `build`, and a list of characters or codes ends in `tail`.
    pub(super) fn build_onto(self, m: &mut Machine, text: &str, tail: Cell) -> Result<Cell, Throw> {
        m.spend(text.len() / BYTES_PER_INFERENCE);
        let is_list = matches!(self, Self::Chars | Self::Codes);
        m.ensure_room(if is_list { 3 * size_of::<Cell>() * text.chars().count() } else { text.len() })?;
        Ok(match self {
            Self::Atom => m.heap.atom(text),
            Self::String => m.heap.string(text),
            Self::Codes => m.heap.list_with_tail(text.chars().map(|c| Cell::int(c as i64)), tail),
            Self::Chars => {
                let chars: Vec<Cell> = text.chars().map(|c| char_cell(m, c)).collect();
                m.heap.list_with_tail(chars, tail)
            }
        })
    }

    /// Binds `target` to the text in this form, or checks that it is that text in any form.
    #[inline]
    fn give(self, m: &mut Machine, target: Cell, text: &str) -> Outcome {
        if !m.graph().is_unbound(target)
            && let Ok(given) = any_text(m.graph(), target, "text")
        {
            return Ok(given == text || m.graph().deref(target) == Cell::NIL && text == "[]");
        }
        let built = self.build(m, text)?;
        m.unify(target, built)
    }
}

/// The atom of one character. Those of ASCII are found without the atom table's lock.
#[inline]
pub(super) fn char_cell(m: &mut Machine, c: char) -> Cell {
    static ASCII: [OnceLock<Name>; 128] = [const { OnceLock::new() }; 128];
    let text = &mut [0; 4];
    match ASCII.get(c as usize) {
        Some(permanent) => Cell::atom(permanent.get_or_init(|| Name::permanent(c.encode_utf8(text))).atom()),
        None => m.heap.atom(c.encode_utf8(text)),
    }
}
