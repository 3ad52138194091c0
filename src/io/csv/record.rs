//! Splits one row into fields, from text that may arrive in pieces.

use std::fmt;

use crate::io::error::shown_char;
use crate::limits::fits;

/// What a field takes here, and then in a term.
const FIELD_BYTES: usize = 48;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    FieldStart,
    Plain,
    Quoted,
    /// Just after a quote inside quotes: the field's end, or half of a doubled quote.
    AfterQuote,
    /// Text followed a closing quote. The rest of the line is skipped.
    Broken,
}

#[derive(Clone, Copy)]
pub(super) struct Syntax {
    pub(super) separator: char,
    pub(super) has_quotes: bool,
    /// Blanks may stand around quotes.
    pub(super) strips: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Fault {
    OpenQuote,
    /// This character follows a closing quote.
    AfterQuote(char),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::OpenQuote => f.write_str("a quoted field is never closed")?,
            Self::AfterQuote(' ') => {
                return f.write_str("a blank follows a closing quote; strip(true) allows that");
            }
            Self::AfterQuote(c) => {
                write!(f, "{} follows a closing quote; inside quotes, write a quote twice", shown_char(c))?
            }
        }
        f.write_str("; with ignore_quotes(true) a quote is plain text")
    }
}

#[derive(Default)]
pub(super) struct Record {
    text: String,
    /// Where each field ends in `text`, and whether it was quoted.
    ends: Vec<(usize, bool)>,
    state: State,
    pub(super) fault: Option<Fault>,
    /// Whether a quoted field has a newline.
    pub(super) spans_lines: bool,
    /// Whether the fields would not fit in the memory limit, and so have been dropped.
    pub(super) is_too_wide: bool,
}

impl Record {
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
        (self.state, self.fault, self.is_too_wide, self.spans_lines) =
            (State::FieldStart, None, false, false);
    }

    /// Takes more of the row. If the row ends in `piece`, gives the offset after its line break.
    pub(super) fn feed(&mut self, piece: &str, syntax: Syntax) -> Option<usize> {
        for (offset, c) in piece.char_indices() {
            match (self.state, c) {
                (State::Quoted, '"') => self.state = State::AfterQuote,
                (State::Quoted, _) => {
                    self.spans_lines |= c == '\n';
                    self.text.push(c);
                }
                (_, '\n' | '\r') => {
                    self.finish();
                    return Some(offset + if piece[offset..].starts_with("\r\n") { 2 } else { 1 });
                }
                (State::Broken, _) => {}
                _ if c == syntax.separator => self.end_field(),
                (State::FieldStart | State::AfterQuote, ' ' | '\t') if syntax.strips => {}
                // Where files were joined, the byte-order mark of the second starts a row.
                (State::FieldStart, '\u{feff}') if self.ends.is_empty() => {}
                (State::FieldStart, '"') if syntax.has_quotes => self.state = State::Quoted,
                (State::AfterQuote, '"') => {
                    self.text.push('"');
                    self.state = State::Quoted;
                }
                (State::AfterQuote, _) => self.continue_after_quote(c, syntax),
                (State::FieldStart | State::Plain, _) => {
                    self.text.push(c);
                    self.state = State::Plain;
                }
            }
        }
        None
    }

    /// Many writers of tab-separated files never quote, so there `"Weird" tales` is a field as it stands.
    #[cold]
    fn continue_after_quote(&mut self, c: char, syntax: Syntax) {
        let field = self.text.split_off(self.ends.last().map_or(0, |&(end, _)| end));
        if syntax.separator == '\t' && !syntax.strips && !field.contains(['\t', '\n', '\r']) {
            self.text.extend(["\"", &field.replace('"', "\"\""), "\""]);
            self.text.push(c);
            self.state = State::Plain;
        } else {
            (self.state, self.fault) = (State::Broken, Some(Fault::AfterQuote(c)));
        }
    }

    fn end_field(&mut self) {
        self.is_too_wide |= self.ends.len() == self.ends.capacity() && !fits(self.ends.len() * FIELD_BYTES);
        if self.is_too_wide {
            self.ends.clear();
            self.text.clear();
        }
        self.ends.push((self.text.len(), self.state == State::AfterQuote));
        self.state = State::FieldStart;
    }

    /// Ends the row.
    pub(super) fn finish(&mut self) {
        if self.state == State::Quoted {
            self.fault = Some(Fault::OpenQuote);
        }
        self.end_field();
    }

    /// Whether the row is an empty line.
    pub(super) fn is_blank(&self) -> bool {
        matches!(self.ends[..], [(_, false)]) && self.fault.is_none() && self.text.bytes().all(|b| b == b' ')
    }

    /// Each field's text, and whether it was quoted.
    pub(super) fn fields(&self) -> impl ExactSizeIterator<Item = (&str, bool)> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&(end, quoted)| (&self.text[std::mem::replace(&mut start, end)..end], quoted))
    }
}
