//! Text: atoms, strings, numerals, and lists of characters or codes.
//!
//! Positions count characters. A builtin that gives text accepts any text with the same characters.

mod char_set;
pub(super) mod characters;
mod classes;
pub(super) mod conversions;
pub(super) mod joining;
pub(super) mod parts;

use crate::arithmetic::afford_digits;
use crate::error::{Outcome, Throw};
use crate::io::Scratch;
use crate::machine::Machine;
use crate::syntax::format_float;
use crate::term::{Atom, Cell, Graph, Number, View};
pub(super) use char_set::CharSet;

/// The bytes of text that count as one inference.
pub(super) const BYTES_PER_INFERENCE: usize = 256;

/// The text of a term: where the term keeps it, or written out.
pub(super) enum Spelling<'a> {
    Stored(&'a str),
    Made(Scratch),
}

impl Spelling<'_> {
    /// The text apart from its graph, which can then grow.
    #[inline(always)]
    pub(super) fn detached(self) -> Scratch {
        match self {
            Self::Stored(text) => Scratch::from(text),
            Self::Made(text) => text,
        }
    }

    pub(super) fn into_owned(self) -> String {
        match self {
            Self::Stored(text) => text.into(),
            Self::Made(text) => text.into(),
        }
    }
}

impl std::ops::Deref for Spelling<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Stored(text) => text,
            Self::Made(text) => text,
        }
    }
}

/// The text of an atom, a string or a number. Anything else is an error that names what was `expected`.
#[inline(always)]
pub(super) fn require_atomic<'a>(
    graph: Graph<'a>,
    cell: Cell,
    expected: &str,
) -> Result<Spelling<'a>, Throw> {
    match graph.stored_text(cell) {
        Some(text) => Ok(Spelling::Stored(text)),
        None => number_text(graph, cell, expected).map(Spelling::Made),
    }
}

fn number_text(graph: Graph<'_>, cell: Cell, expected: &str) -> Result<Scratch, Throw> {
    let number = graph.number(cell).ok_or_else(|| Throw::expected(expected, graph.deref(cell)))?;
    afford_digits(&number)?;
    Ok(match number {
        Number::Int(value) => itoa::Buffer::new().format(value).into(),
        Number::Big(value) => value.to_string().into(),
        Number::Ratio(value) => value.to_string().into(),
        Number::Float(value) => format_float(value).into(),
    })
}

/// The text of anything atomic or of a list, where `[]` is empty.
#[inline(always)]
pub(super) fn any_text<'a>(graph: Graph<'a>, cell: Cell, expected: &str) -> Result<Spelling<'a>, Throw> {
    if is_list_shaped(graph, cell) { list_text(graph, cell) } else { require_atomic(graph, cell, expected) }
}

/// The text of an atom, a string or a list, but not of a number.
pub(super) fn proper_text(graph: Graph<'_>, cell: Cell) -> Result<Spelling<'_>, Throw> {
    match graph.number(cell) {
        Some(_) => Err(Throw::wrong_type("text", cell)),
        None => any_text(graph, cell, "text"),
    }
}

#[inline(always)]
fn is_list_shaped(graph: Graph<'_>, cell: Cell) -> bool {
    graph.deref(cell) == Cell::NIL || graph.uncons(cell).is_some()
}

/// The text of a list of characters, of a list of codes, or of a string that stands for one.
fn list_text(graph: Graph<'_>, list: Cell) -> Result<Spelling<'_>, Throw> {
    if let View::String(text) = graph.view(list) {
        return Ok(Spelling::Stored(text));
    }
    let mut text = Scratch::default();
    text.reserve(super::arguments::proper_length(graph, list)?);
    let has_chars = graph.elements(list).next().is_some_and(|first| as_char(first).is_some());
    for element in graph.elements(list) {
        match if has_chars { as_char(element) } else { as_code(element) } {
            Some(c) => text.push(c),
            None => {
                return Err(Throw::expected(if has_chars { "character" } else { "character_code" }, element));
            }
        }
    }
    Ok(Spelling::Made(text))
}

#[inline(always)]
pub(super) fn as_char(cell: Cell) -> Option<char> {
    let atom = cell.as_atom()?;
    atom.as_ascii().or_else(|| as_wide_char(atom))
}

#[inline(never)]
fn as_wide_char(atom: Atom) -> Option<char> {
    atom.text().parse().ok()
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
    #[inline]
    fn build(self, m: &mut Machine, text: &str) -> Result<Cell, Throw> {
        self.build_onto(m, text, Cell::NIL)
    }

    /// As `build`, and a list of characters or codes ends in `tail`.
    pub(super) fn build_onto(self, m: &mut Machine, text: &str, tail: Cell) -> Result<Cell, Throw> {
        m.spend(text.len() / BYTES_PER_INFERENCE);
        let is_list = matches!(self, Self::Chars | Self::Codes);
        let is_ascii_list = is_list && text.is_ascii();
        let length = if is_list && !is_ascii_list { text.chars().count() } else { text.len() };
        m.ensure_room(if is_list { 3 * size_of::<Cell>() * length } else { length })?;
        Ok(match self {
            Self::Atom => m.heap.atom(text),
            Self::String => m.heap.string(text),
            Self::Codes if is_ascii_list => {
                m.heap.list_of(text.as_bytes(), |code| Cell::int(code.into()), tail)
            }
            Self::Chars if is_ascii_list => {
                m.heap.list_of(text.as_bytes(), |code| Cell::atom(Atom::ascii(code & 0x7f)), tail)
            }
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
            return Ok(*given == *text || m.graph().deref(target) == Cell::NIL && text == "[]");
        }
        let built = self.build(m, text)?;
        m.unify(target, built)
    }
}

/// The atom of one character.
#[inline]
pub(super) fn char_cell(m: &mut Machine, c: char) -> Cell {
    if c.is_ascii() { Cell::atom(Atom::ascii(c as u8)) } else { m.heap.atom(c.encode_utf8(&mut [0; 4])) }
}
