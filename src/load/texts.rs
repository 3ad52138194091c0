//! The text of a source that is loading, and of the files that it includes.

use crate::io::{Doubt, Encoding, decode_source};
use crate::syntax::{Position, is_layout};
use crate::term::Name;

/// The characters of a long line that an excerpt shows on each side of its mark.
const EXCERPT_REACH: usize = 60;

pub(crate) struct SourceText {
    pub(super) name: Name,
    pub(super) text: String,
    /// Where the next clause is looked for.
    pub(super) next: Position,
    /// A warning about the encoding. It is given at the end, unless an `encoding/1`
    /// directive has settled the matter.
    pub(super) doubt: Option<Doubt>,
    /// The undecoded bytes, kept only if an `encoding/1` directive could give them another meaning.
    bytes: Option<Vec<u8>>,
}

impl SourceText {
    pub(crate) fn new(name: Name, text: String) -> Self {
        let script_line = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        let next = Position::START.advanced(&text, script_line);
        Self { name, text, next, doubt: None, bytes: None }
    }

    pub(crate) fn decode(name: Name, bytes: Vec<u8>, encoding: Option<Encoding>) -> Self {
        let decoded = decode_source(&bytes, encoding);
        let is_marked = matches!(bytes[..], [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
        let bytes = (!is_marked && !bytes.is_ascii()).then_some(bytes);
        Self { doubt: decoded.warning, bytes, ..Self::new(name, decoded.text) }
    }

    /// The memory that the text takes.
    pub(crate) fn bytes(&self) -> usize {
        self.text.capacity() + self.bytes.as_ref().map_or(0, Vec::capacity)
    }

    /// Decodes the text again, and goes on at the same line and column.
    pub(super) fn set_encoding(&mut self, encoding: Encoding) {
        let Some(bytes) = self.bytes.as_ref().filter(|_| encoding != Encoding::Utf8) else { return };
        let decoded = decode_source(bytes, Some(encoding));
        (self.text, self.doubt) = (decoded.text, decoded.warning);
        let line = self.text.split_inclusive('\n').take(self.next.line - 1).map(str::len).sum::<usize>();
        let column = self.text[line..].chars().take(self.next.column - 1).map(char::len_utf8).sum::<usize>();
        self.next.offset = line + column;
    }

    /// The line around a position, and a line to print under it with a mark at the position.
    pub(super) fn excerpt(&self, at: Position) -> Option<(String, String)> {
        let (before, after) = self.text.split_at_checked(at.offset)?;
        let shown = |c: char| if c != '\t' && (is_layout(c) || c.is_control()) { ' ' } else { c };
        let mut before: Vec<char> =
            before.chars().rev().take_while(|&c| c != '\n').take(EXCERPT_REACH).collect();
        before.reverse();
        let after = after.chars().take_while(|&c| c != '\n').take(EXCERPT_REACH);
        let mark = before.iter().map(|&c| if c == '\t' { c } else { ' ' }).chain(['^']).collect();
        Some((before.into_iter().chain(after).map(shown).collect(), mark))
    }
}
