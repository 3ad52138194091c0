//! Reads one JSON value, and not a character more than it must, so values can follow each other.

use dashu_int::IBig;
use smallvec::SmallVec;

use super::Constants;
use crate::io::error::shown_char;
use crate::io::{DataError, Input, StreamError};
use crate::term::{Arena, Cell, DictError, Functor, View, atom, atoms};

/// Longer integers are refused, because converting one cannot be interrupted.
const MAX_DIGITS: usize = 100_000;

const TRAILING_COMMA: &str = "a trailing comma";

/// The type that JSON strings get.
#[derive(Clone, Copy)]
pub(crate) enum TextAs {
    Atom,
    String,
    Codes,
}

/// The terms that JSON objects become.
#[derive(Clone, Copy)]
pub(crate) enum Objects {
    Pairs,
    /// The string under `tag_key` is the tag. Without one it is `default_tag`, or else a variable.
    Dicts {
        tag_key: Option<Cell>,
        default_tag: Option<Cell>,
    },
}

/// The terms that values become.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) constants: Constants,
    pub(crate) text_as: TextAs,
    pub(crate) objects: Objects,
}

/// An array or object that has been opened. Its members so far are `values[start..]`, each after its key.
struct Open {
    start: usize,
    /// For an object, the key of the value being read.
    key: Option<Cell>,
}

struct Reader<'a> {
    input: &'a mut Input,
    arena: &'a mut Arena,
    shape: Shape,
    /// The last string or number.
    token: String,
    /// The size in bytes that the arena may reach.
    max_size: usize,
}

/// The next value, or `None` if only layout is left. The term may take the input's memory limit.
pub(crate) fn read_json(
    input: &mut Input,
    arena: &mut Arena,
    shape: Shape,
) -> Result<Option<Cell>, DataError> {
    let max_size = size(arena).saturating_add(input.memory_limit);
    let mut reader = Reader { input, arena, shape, token: String::new(), max_size };
    // Where files were joined, the byte-order mark of the second precedes a value.
    if skip_layout(reader.input)? == Some('\u{feff}') {
        reader.input.take('\u{feff}'.len_utf8());
    }
    if skip_layout(reader.input)?.is_none() {
        reader.input.pass_end();
        return Ok(None);
    }
    if reader.input.may_stall() {
        await_value(reader.input)?;
    }
    // From here on text is consumed, so the read cannot be restarted and must block if the source stalls.
    reader.input.is_patient = true;
    let first_line = reader.input.position().line;
    reader.value().map(Some).map_err(|error| match error {
        // A value that was cut off swallows the lines after it, so the fault may lie well before the error.
        DataError::Malformed(problem, at) if at.line > first_line && !problem.starts_with(TRAILING_COMMA) => {
            DataError::Malformed(format!("{problem}; the value began on line {first_line}"), at)
        }
        other => other,
    })
}

/// Fills the lookahead until it holds a whole value, going by quotes and brackets alone.
fn await_value(input: &mut Input) -> Result<(), StreamError> {
    let (mut depth, mut in_string, mut is_escaped) = (0usize, false, false);
    let mut is_last = |byte| {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' if in_string => is_escaped = true,
            b'"' => in_string = !in_string,
            ..b' ' if in_string => return true,
            _ if in_string => {}
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'0'..=b'9' | b'a'..=b'z' | b'E' | b'+' | b'-' | b'.' => return false,
            _ => {}
        }
        depth == 0 && !in_string
    };
    input.search(|piece| piece.bytes().position(&mut is_last)).map(drop)
}

/// Checks that only layout is left.
pub(crate) fn expect_end(input: &mut Input) -> Result<(), DataError> {
    match skip_layout(input)? {
        None => Ok(()),
        Some(c) => {
            Err(DataError::Malformed(format!("{} follows the value", shown_char(c)), input.position()))
        }
    }
}

/// Gives the character after the layout, and leaves it unread.
#[inline]
fn skip_layout(input: &mut Input) -> Result<Option<char>, StreamError> {
    loop {
        match input.peek_char()? {
            Some(' ' | '\t' | '\n' | '\r') => input.consume(1),
            other => return Ok(other),
        }
    }
}

fn size(arena: &Arena) -> usize {
    arena.len() * size_of::<Cell>() + arena.holds.bytes()
}

impl Reader<'_> {
    fn value(&mut self) -> Result<Cell, DataError> {
        let (mut open, mut values) = (Vec::<Open>::new(), Vec::new());
        loop {
            // Each waiting value will take a list cell.
            self.check_room((open.len() + values.len()) * 4 * size_of::<Cell>())?;
            let mut value = match skip_layout(self.input)? {
                Some(bracket @ ('[' | '{')) => {
                    self.input.consume(1);
                    let is_object = bracket == '{';
                    if !self.accept(if is_object { '}' } else { ']' })? {
                        open.push(Open {
                            start: values.len(),
                            key: is_object.then(|| self.key()).transpose()?,
                        });
                        continue;
                    }
                    self.container(is_object, &[])?
                }
                first => self.scalar(first)?,
            };
            loop {
                let Some(Open { start, key }) = open.last_mut() else { return Ok(value) };
                values.extend(*key);
                values.push(value);
                let (close, expected) = if key.is_some() { ('}', "`,` or `}`") } else { (']', "`,` or `]`") };
                if self.accept(',')? {
                    if skip_layout(self.input)? == Some(close) {
                        let error = self
                            .malformed(format!("{TRAILING_COMMA} precedes this `{close}`; remove the comma"));
                        self.input.consume(1);
                        return Err(error);
                    }
                    *key = key.map(|_| self.key()).transpose()?;
                    break;
                }
                self.require(close, expected)?;
                value = self.container(key.is_some(), &values[*start..])?;
                values.truncate(*start);
                open.pop();
            }
        }
    }

    fn container(&mut self, is_object: bool, members: &[Cell]) -> Result<Cell, DataError> {
        let pairs = members.as_chunks::<2>().0;
        Ok(match self.shape.objects {
            _ if !is_object => self.arena.list(members.iter().copied()),
            Objects::Pairs => {
                let pairs: SmallVec<[Cell; 16]> =
                    pairs.iter().map(|pair| self.arena.compound(atoms::EQUALS, pair)).collect();
                let list = self.arena.list(pairs);
                self.arena.compound(atom!("json"), &[list])
            }
            Objects::Dicts { tag_key, default_tag } => self.dict(pairs, tag_key, default_tag)?,
        })
    }

    fn dict(
        &mut self,
        pairs: &[[Cell; 2]],
        tag_key: Option<Cell>,
        default_tag: Option<Cell>,
    ) -> Result<Cell, DataError> {
        if pairs.len() >= Functor::MAX_ARITY / 2 {
            return Err(self.malformed("an object has more keys than a dict can hold".into()));
        }
        let mut pairs: SmallVec<[(Cell, Cell); 16]> =
            pairs.iter().map(|&[key, value]| (key, value)).collect();
        let named = pairs.iter().position(|&(key, _)| Some(key) == tag_key).and_then(|index| {
            let name = match self.arena.graph().view(pairs[index].1) {
                View::String(text) => text.to_owned(),
                View::Atom(name) if matches!(self.shape.text_as, TextAs::Atom) => name.text().to_string(),
                _ => return None,
            };
            pairs.remove(index);
            Some(self.arena.atom(&name))
        });
        let tag = named.or(default_tag).unwrap_or_else(|| self.arena.var());
        self.arena.dict(tag, &mut pairs).map_err(|error| match error {
            DictError::DuplicateKey(key) => DataError::DuplicateKey(key, self.input.position()),
            DictError::Interrupted => StreamError::Interrupted.into(),
        })
    }

    fn key(&mut self) -> Result<Cell, DataError> {
        self.require('"', "a key in double quotes")?;
        self.string()?;
        let key = self.arena.atom(&self.token);
        self.require(':', "`:`")?;
        Ok(key)
    }

    fn scalar(&mut self, first: Option<char>) -> Result<Cell, DataError> {
        match first {
            Some('"') => {
                self.input.consume(1);
                self.string()?;
                Ok(match self.shape.text_as {
                    TextAs::Atom => self.arena.atom(&self.token),
                    TextAs::String => self.arena.string(&self.token),
                    TextAs::Codes => {
                        self.check_room(self.token.len() * 3 * size_of::<Cell>())?;
                        self.arena.list(self.token.chars().map(|c| Cell::int(c as i64)))
                    }
                })
            }
            Some('-' | '0'..='9') => self.number(),
            _ => {
                let starts = |word: &&str| word.chars().next() == first;
                let index =
                    Constants::WORDS.iter().position(starts).ok_or_else(|| self.unexpected("a value"))?;
                for c in Constants::WORDS[index].chars() {
                    if !self.accept_next(c)? {
                        return Err(self.unexpected(&format!("`{}`", Constants::WORDS[index])));
                    }
                }
                Ok(self.shape.constants.0[index])
            }
        }
    }

    fn number(&mut self) -> Result<Cell, DataError> {
        let end = self
            .input
            .search(|piece| piece.find(|c| !matches!(c, '0'..='9' | '-' | '+' | '.' | 'e' | 'E')))?;
        let text = &self.input.lookahead()[..end.unwrap_or(self.input.lookahead().len())];
        let (length, unsigned) = (text.len(), text.strip_prefix('-').unwrap_or(text));
        let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
        let whole = unsigned.len() - rest.len();
        let bare_point =
            rest.strip_prefix('.').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
        let number = if whole == 0 || (whole > 1 && unsigned.starts_with('0')) || bare_point {
            Err("a number is malformed")
        } else if !rest.is_empty() {
            match text.parse::<f64>() {
                Ok(float) if float.is_finite() => Ok(self.arena.float(float)),
                Ok(_) => Err("a number is too large for a float"),
                Err(_) => Err("a number is malformed"),
            }
        } else if let Ok(small) = text.parse() {
            Ok(self.arena.int(small))
        } else {
            let big = (whole <= MAX_DIGITS).then(|| text.parse::<IBig>().ok()).flatten();
            big.map(|big| self.arena.number(&big.into())).ok_or("an integer has over 100,000 digits")
        };
        let number = number.map_err(|problem| self.malformed(problem.into()));
        self.input.consume(length);
        number
    }

    /// Reads into `token` what follows an opening quote.
    fn string(&mut self) -> Result<(), DataError> {
        self.token.clear();
        loop {
            let text = self.input.lookahead();
            let plain = text.bytes().position(|b| matches!(b, b'"' | b'\\' | ..0x20)).unwrap_or(text.len());
            self.token.push_str(self.input.take(plain));
            self.check_room(2 * self.token.len())?;
            match self.input.peek_char()? {
                Some('"') => {
                    self.input.consume(1);
                    return Ok(());
                }
                Some('\\') => {
                    self.input.consume(1);
                    let c = self.escape()?;
                    self.token.push(c);
                }
                Some(' '..) => {}
                _ => return Err(self.unexpected("the closing `\"`")),
            }
        }
    }

    fn escape(&mut self) -> Result<char, DataError> {
        let c = match self.input.peek_char()? {
            Some(c @ ('"' | '\\' | '/')) => c,
            Some('b') => '\x08',
            Some('f') => '\x0c',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('u') => {
                self.input.consume(1);
                let first = self.code_unit()?;
                let is_pair =
                    (0xd800..0xdc00).contains(&first) && self.accept_next('\\')? && self.accept_next('u')?;
                let second = if is_pair { self.code_unit()? } else { 0 };
                let c = char::decode_utf16([first, second]).next().and_then(Result::ok);
                return c
                    .ok_or_else(|| self.malformed(format!("\\u{first:04X} is half of a surrogate pair")));
            }
            _ => return Err(self.unexpected("one of `\"\\/bfnrtu` after a backslash")),
        };
        self.input.consume(1);
        Ok(c)
    }

    fn code_unit(&mut self) -> Result<u16, DataError> {
        (0..4).try_fold(0, |unit, _| {
            let digit = self.input.peek_char()?.and_then(|c| c.to_digit(16));
            let digit = digit.ok_or_else(|| self.unexpected("a hexadecimal digit"))?;
            self.input.consume(1);
            Ok(unit << 4 | digit as u16)
        })
    }

    #[inline]
    fn accept_next(&mut self, ascii: char) -> Result<bool, StreamError> {
        let found = self.input.peek_char()? == Some(ascii);
        self.input.consume(found.into());
        Ok(found)
    }

    #[inline]
    fn accept(&mut self, ascii: char) -> Result<bool, StreamError> {
        skip_layout(self.input)?;
        self.accept_next(ascii)
    }

    fn require(&mut self, ascii: char, expected: &str) -> Result<(), DataError> {
        if self.accept(ascii)? { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn check_room(&self, bytes: usize) -> Result<(), StreamError> {
        if size(self.arena).saturating_add(bytes) > self.max_size {
            Err(StreamError::TooLong)
        } else {
            Ok(())
        }
    }

    /// Skips the character at fault, so that a caller who reads on makes progress.
    #[cold]
    fn unexpected(&mut self, expected: &str) -> DataError {
        let next = self.input.lookahead().chars().next();
        let found = match next {
            None => "the end of the input".into(),
            Some('\n') => "the end of the line".into(),
            Some(c @ ('“' | '”')) => format!("the typographic quote `{c}`"),
            Some('\'') => "a single quote; JSON has only double quotes".into(),
            Some('/') if matches!(self.input.lookahead().get(..2), Some("//" | "/*")) => {
                "a comment, which JSON does not have".into()
            }
            Some('`') if self.input.lookahead().starts_with("```") => "a Markdown code fence".into(),
            Some(_)
                if let Some(word) =
                    ["NaN", "Infinity"].into_iter().find(|word| self.input.lookahead().starts_with(word)) =>
            {
                format!("`{word}`, which JSON does not have")
            }
            Some(c) => shown_char(c),
        };
        let error = self.malformed(format!("expected {expected}, found {found}"));
        self.input.consume(next.map_or(0, char::len_utf8));
        error
    }

    #[cold]
    fn malformed(&mut self, problem: String) -> DataError {
        DataError::Malformed(problem, self.input.position())
    }
}
