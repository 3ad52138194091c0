//! Reading dicts: `Tag{Key: Value, ...}`.

use super::super::characters::is_symbol;
use super::super::error::{Fault, Problem};
use super::super::lexer::Token;
use super::super::operators::{Fixity, Operators};
use super::{Context, Frame, Parser};
use crate::term::{Atom, Cell, DictError, Functor, atoms};

impl Parser<'_, '_> {
    /// Whether the name before a brace is the tag of a dict. A prefix operator is one only if it is not bare
    /// symbols and a key follows, so that `\+{Goal}` and `dynamic{Goal}` apply it.
    #[cold]
    pub(super) fn is_tag(&self, name: Atom) -> bool {
        if Operators::lookup(self.options.operators, name).get(Fixity::Prefix).is_none() {
            return true;
        }
        if matches!(self.token, Token::Name(text) if text.starts_with(is_symbol)) {
            return false;
        }
        let mut ahead = self.lexer.at(self.lexer.offset + 1);
        match (ahead.next(), ahead.next()) {
            (Token::Punctuation(b'}'), _) => true,
            (Token::Name(_) | Token::QuotedName(_) | Token::Number(_), Token::Name(":")) => true,
            (Token::Name("-"), Token::Number(_))
            | (Token::Punctuation(b'['), Token::Punctuation(b']'))
            | (Token::Punctuation(b'{'), Token::Punctuation(b'}')) => ahead.next() == Token::Name(":"),
            _ => false,
        }
    }

    /// The current token is the tag of a dict.
    pub(super) fn after_tag(&mut self, tag: Cell) -> Result<Option<Cell>, Fault> {
        self.advance();
        self.advance();
        if self.accept(b'}') {
            return Ok(Some(self.arena.sorted_dict(tag, [])));
        }
        self.open(Frame::Dict { first: self.stacks.parts.len() }, Context::ARGUMENT);
        self.stacks.parts.push(tag);
        self.key().map(|()| None)
    }

    /// Reads a key of a dict and the colon after it.
    pub(super) fn key(&mut self) -> Result<(), Fault> {
        let start = self.lexer.start;
        let is_negative = self.token == Token::Name("-") && self.lexer.adjacent().is_ascii_digit();
        if is_negative {
            self.advance();
        }
        let key = match self.token {
            Token::Number(numeral) => self.number(numeral, is_negative)?,
            Token::Name(text) => self.arena.atom(text),
            Token::QuotedName(item) => self.arena.atom(&self.lexer.unquote(item)?),
            Token::Punctuation(opening @ (b'[' | b'{')) => {
                self.advance();
                let (closing, name) = if opening == b'[' { (b']', atoms::NIL) } else { (b'}', atoms::CURLY) };
                self.is_at(closing).then_some(Cell::atom(name)).ok_or((Problem::KeyExpected, start))?
            }
            _ => return Err(self.fault(Problem::KeyExpected)),
        };
        if !key.is_dict_key() {
            return Err((Problem::IllegalKey, start));
        }
        self.advance();
        if self.token != Token::Name(":") {
            return Err(self.fault(Problem::ColonExpected));
        }
        self.advance();
        self.stacks.parts.extend([key, Cell::int(start as i64)]);
        Ok(())
    }

    /// Makes the dict whose parts start at `first`.
    pub(super) fn dict(&mut self, first: usize) -> Result<Cell, Fault> {
        let (tag, entries) = (self.stacks.parts[first], self.stacks.parts[first + 1..].as_chunks().0);
        if entries.len() > Functor::MAX_ARITY / 2 {
            return Err(self.fault(Problem::TooManyArguments));
        }
        let mut pairs: Vec<_> = entries.iter().map(|&[key, _, value]| (key, value)).collect();
        let dict = self.arena.dict(tag, &mut pairs).map_err(|error| match error {
            DictError::DuplicateKey(key) => {
                let again = entries.iter().rfind(|entry| entry[0] == key).and_then(|entry| entry[1].as_int());
                (Problem::DuplicateKey, again.unwrap_or_default() as usize)
            }
            DictError::Interrupted => (Problem::Interrupted, self.lexer.start),
        });
        self.stacks.parts.truncate(first);
        dict
    }
}
