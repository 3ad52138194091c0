//! Tokens (ISO 6.4). They borrow from the text, and the lexer moves on even after a bad one.

use std::borrow::Cow;

use super::characters::*;
use super::error::{Fault, Problem};
use super::escapes::{quoted_length, unquote};
use super::numbers::{Numeral, natural_ratio, numeral, script_numeral};
use super::options::{Quotes, SyntaxFlags};
use crate::error::Throw;
use crate::term::Number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'t> {
    Name(&'t str),
    /// A quoted name, with its quotes and escapes still in.
    QuotedName(&'t str),
    /// Text in double quotes or backquotes, with its quotes and escapes still in.
    Text(&'t str),
    Variable(&'t str),
    Number(Numeral<'t>),
    /// One of `( ) [ ] { } , |`.
    Punctuation(u8),
    FullStop,
    EndOfText,
    Invalid(Problem),
}

#[derive(Clone)]
pub(super) struct Lexer<'t> {
    pub(super) text: &'t str,
    /// Where the last token starts.
    pub(super) start: usize,
    /// Where the last token ends.
    pub(super) offset: usize,
    flags: SyntaxFlags,
}

impl<'t> Lexer<'t> {
    pub(super) fn new(text: &'t str, offset: usize, flags: SyntaxFlags) -> Self {
        Self { text, start: offset, offset, flags }
    }

    /// A lexer at another place in the same text.
    pub(super) fn at(&self, offset: usize) -> Self {
        Self::new(self.text, offset, self.flags)
    }

    /// What a quoted item stands for. A fault is placed as if it were the last token.
    pub(super) fn unquote<'i>(&self, item: &'i str) -> Result<Cow<'i, str>, Fault> {
        unquote(item, self.start, self.flags.character_escapes)
    }

    /// The byte straight after the last token, or 0 at the end of the text.
    #[inline]
    pub(super) fn adjacent(&self) -> u8 {
        self.text.as_bytes().get(self.offset).copied().unwrap_or(0)
    }

    /// Whether a digit of any script comes straight after the last token.
    #[inline]
    pub(super) fn is_before_digit(&self) -> bool {
        let next = self.adjacent();
        next.is_ascii_digit()
            || !next.is_ascii() && self.text[self.offset..].chars().next().and_then(zero_of).is_some()
    }

    #[inline(always)]
    fn skip_while(&mut self, belongs: impl Fn(char) -> bool) {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.offset) {
            if !byte.is_ascii() {
                self.offset = self.text.len() - self.text[self.offset..].trim_start_matches(belongs).len();
                return;
            }
            if !belongs(byte.into()) {
                return;
            }
            self.offset += 1;
        }
    }

    #[inline]
    pub(super) fn skip_layout(&mut self) -> Result<(), Fault> {
        loop {
            self.skip_while(is_layout);
            let rest = &self.text.as_bytes()[self.offset..];
            self.offset += match rest {
                [b'%', ..] => memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                [b'/', b'*', ..] => comment_length(rest).ok_or((Problem::UnclosedComment, self.offset))?,
                _ => return Ok(()),
            };
        }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Token<'t> {
        self.offset += usize::from(self.adjacent() == b' ');
        match self.adjacent() {
            mark if is_punctuation(mark) => {
                (self.start, self.offset) = (self.offset, self.offset + 1);
                Token::Punctuation(mark)
            }
            _ => self.next_of_any_kind(),
        }
    }

    fn next_of_any_kind(&mut self) -> Token<'t> {
        if !self.adjacent().is_ascii_alphanumeric()
            && let Err((problem, start)) = self.skip_layout()
        {
            (self.start, self.offset) = (start, self.text.len());
            return Token::Invalid(problem);
        }
        self.start = self.offset;
        let rest = &self.text[self.start..];
        let Some(first) = rest.chars().next() else { return Token::EndOfText };
        self.offset += first.len_utf8();
        match first {
            _ if u8::try_from(first).is_ok_and(is_punctuation) => Token::Punctuation(first as u8),
            '0'..='9' => {
                let natural = self.flags.natural_rationals.then(|| natural_ratio(rest)).flatten();
                self.number(natural.unwrap_or_else(|| numeral(rest)))
            }
            _ if self.flags.back_quotes == Quotes::SymbolChar
                && rest.trim_start_matches(is_symbol).starts_with('`') =>
            {
                Token::Name(self.rest_of_token(|c| c == '`' || is_symbol(c)))
            }
            '\'' | '"' | '`' => {
                let Some(length) = quoted_length(rest, self.flags.character_escapes) else {
                    return Token::Invalid(Problem::UnclosedQuote);
                };
                self.offset = self.start + length;
                if first == '\'' { Token::QuotedName(&rest[..length]) } else { Token::Text(&rest[..length]) }
            }
            '!' | ';' => Token::Name(&rest[..1]),
            '.' if rest[1..].chars().next().is_none_or(|next| is_layout(next) || next == '%') => {
                Token::FullStop
            }
            _ if starts_name(first) => Token::Name(self.rest_of_token(is_alphanumeric)),
            _ if starts_variable(first) => {
                let name = self.rest_of_token(is_alphanumeric);
                let is_atom = self.flags.var_prefix && first != '_'
                    || self.flags.variable_functors && self.adjacent() == b'(';
                if is_atom { Token::Name(name) } else { Token::Variable(name) }
            }
            _ if is_symbol(first) => Token::Name(self.rest_of_token(is_symbol)),
            _ if is_typographic_quote(first) => Token::Invalid(Problem::TypographicQuote),
            _ if zero_of(first).is_some() => self.number(script_numeral(rest)),
            _ => Token::Invalid(Problem::IllegalCharacter),
        }
    }

    #[inline(always)]
    fn number(&mut self, (number, length): (Result<Numeral<'t>, Problem>, usize)) -> Token<'t> {
        self.offset = self.start + length;
        number.map_or_else(Token::Invalid, Token::Number)
    }

    #[inline(always)]
    fn rest_of_token(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        self.skip_while(belongs);
        &self.text[self.start..self.offset]
    }
}

#[inline(always)]
fn is_punctuation(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'|')
}

/// The length of the block comment that `text` opens. As in SWI-Prolog, these nest.
fn comment_length(text: &[u8]) -> Option<usize> {
    let (mut offset, mut depth) = (2, 1_usize);
    while depth > 0 {
        offset += memchr::memchr2(b'*', b'/', &text[offset..])?;
        (offset, depth) = match text[offset..] {
            [b'*', b'/', ..] => (offset + 2, depth - 1),
            // `/*/` opens a comment and closes it, as in a path such as src/*/mod.rs.
            [b'/', b'*', b'/', ..] => (offset + 3, depth),
            [b'/', b'*', ..] => (offset + 2, depth + 1),
            _ => (offset + 1, depth),
        };
    }
    Some(offset)
}

/// Finds where a clause ends in text that arrives in pieces.
#[derive(Default)]
pub(crate) struct ClauseScanner {
    /// Where the last token starts, which more text could make longer.
    resume: usize,
    flags: SyntaxFlags,
}

impl ClauseScanner {
    pub(crate) fn new(flags: SyntaxFlags) -> Self {
        Self { resume: 0, flags }
    }

    /// The offset just past the first full stop that something follows, or `None` if more text is needed.
    ///
    /// `text` must extend that of the previous call.
    pub(crate) fn find_end(&mut self, text: &str) -> Option<usize> {
        let mut lexer = Lexer::new(text, self.resume, self.flags);
        let mut looked_to = self.resume;
        loop {
            // Up to a quote, a comment or a dot, any punctuation is a token, so lexing can go on from the last.
            if lexer.offset >= looked_to {
                let rest = &text.as_bytes()[lexer.offset..];
                let plain =
                    rest.iter().position(|byte| matches!(byte, b'\'' | b'"' | b'`' | b'%' | b'/' | b'.'));
                let plain = &rest[..plain.unwrap_or(rest.len())];
                looked_to = lexer.offset + plain.len();
                lexer.offset += plain.iter().rposition(|&byte| is_punctuation(byte)).unwrap_or(0);
            }
            match lexer.next() {
                Token::FullStop => return (lexer.offset < text.len()).then_some(lexer.offset),
                Token::EndOfText | Token::Invalid(Problem::UnclosedQuote | Problem::UnclosedComment) => {
                    return None;
                }
                _ => self.resume = lexer.start,
            }
        }
    }
}

/// `text` with `convert` applied to the characters outside quotes (ISO 3.30).
pub(crate) fn convert_characters(text: &str, convert: impl Fn(char) -> char) -> String {
    let mut converted = String::with_capacity(text.len());
    let mut lexer = Lexer::new(text, 0, SyntaxFlags::default());
    let mut done = 0;
    loop {
        match lexer.next() {
            Token::QuotedName(item) | Token::Text(item) => {
                converted.extend(text[done..lexer.start].chars().map(&convert));
                converted.push_str(item);
                done = lexer.offset;
            }
            Token::EndOfText => break,
            _ => {}
        }
    }
    converted.extend(text[done..].chars().map(&convert));
    converted
}

/// The comments in the first clause of `text`, with their offsets. `%` comments that fill lines one after
/// another count as one.
pub(crate) fn comments(text: &str, flags: SyntaxFlags) -> Vec<(usize, &str)> {
    let (mut lexer, mut found) = (Lexer::new(text, 0, flags), Vec::<(usize, &str)>::new());
    loop {
        lexer.skip_while(is_layout);
        let (start, rest) = (lexer.offset, &text.as_bytes()[lexer.offset..]);
        lexer.offset += match rest {
            [b'%', ..] => memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
            [b'/', b'*', ..] => comment_length(rest).unwrap_or(rest.len()),
            _ if matches!(lexer.next(), Token::FullStop | Token::EndOfText) => return found,
            _ => continue,
        };
        let goes_on = |(at, last): &mut (usize, &str)| {
            rest[0] == b'%'
                && last.starts_with('%')
                && matches!(&text[*at + last.len()..start], "\n" | "\r\n")
        };
        let start = found.pop_if(goes_on).map_or(start, |(at, _)| at);
        found.push((start, &text[start..lexer.offset]));
    }
}

/// Whether `text` has only layout and whole comments.
pub(crate) fn is_blank(text: &str) -> bool {
    Lexer::new(text, 0, SyntaxFlags::default()).next() == Token::EndOfText
}

/// The number that is the whole of `text`, after any layout: the syntax of `number_codes/2`.
pub(crate) fn parse_number(text: &str) -> Result<Option<Number>, Throw> {
    if text.starts_with(|c: char| c.is_ascii_digit())
        && let Ok(value) = text.parse()
    {
        return Ok(Some(Number::Int(value)));
    }
    let whole_numeral = || {
        let mut lexer = Lexer::new(text, 0, SyntaxFlags::default());
        lexer.skip_layout().ok()?;
        let signed = &text[lexer.offset..];
        let digits = signed.strip_prefix(['-', '+']).unwrap_or(signed);
        let (value, length) = match digits.chars().next()? {
            '0'..='9' => numeral(digits),
            other => zero_of(other).map(|_| script_numeral(digits))?,
        };
        Some(value.ok().filter(|_| length == digits.len())?.value(signed.starts_with('-')))
    };
    whole_numeral().transpose()
}
