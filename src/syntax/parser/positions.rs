//! Where each part of a term stands in its text: the option `subterm_positions` of `read_term/2`.
//!
//! This drives the parser's states as [`Parser::term`] does, and keeps a stack of places beside its frames.

use super::super::error::Fault;
use super::super::lexer::Token;
use super::{Frame, Parser};
use crate::term::{Atom, Cell, atom, atoms};

/// The byte offsets of a start and an end.
type Span = (usize, usize);

/// What is known of the term in an open frame.
struct Open {
    start: usize,
    /// Its name, operator or tag.
    name: Span,
    /// Where the places of its parts start in [`Places::parts`].
    first: usize,
}

struct Places {
    open: Vec<Open>,
    /// The start of each finished part, and its position term.
    parts: Vec<(usize, Cell)>,
    /// The characters that come before the text.
    base: usize,
    /// The offsets of the bytes that start no character.
    continuations: Vec<usize>,
}

impl Places {
    fn at(&self, offset: usize) -> Cell {
        Cell::int((self.base + offset - self.continuations.partition_point(|&byte| byte < offset)) as i64)
    }
}

impl Parser<'_, '_> {
    /// Reads a term, and gives its position term too. `base` characters come before the text.
    pub(in crate::syntax) fn term_and_positions(&mut self, base: usize) -> Result<(Cell, Cell), Fault> {
        let continuations =
            (0..self.lexer.text.len()).filter(|&at| !self.lexer.text.is_char_boundary(at)).collect();
        let places = &mut Places { open: Vec::new(), parts: Vec::new(), base, continuations };
        loop {
            self.check_limits(0)?;
            let Some(term) = self.placed_operand(places)? else { continue };
            let mut operand = Some((term, 0));
            while let Some((term, priority)) = operand {
                let span = (self.lexer.start, self.lexer.offset);
                if let Some((name, operator)) = self.operator_after(priority)? {
                    let first = places.parts.len() - 1;
                    places.open.push(Open { start: places.parts[first].0, name: span, first });
                    operand = self.extend(term, name, operator);
                    if operand.is_some() {
                        self.place_whole(places, None);
                    }
                } else if let Some(&(frame, outer)) = self.stacks.frames.last() {
                    if matches!(frame, Frame::Dict { .. }) {
                        self.place_pair(places);
                    }
                    operand = self.give(term, frame, outer)?;
                    if operand.is_some() {
                        self.place_whole(places, Some(frame));
                    }
                } else {
                    return Ok((term, places.parts[0].1));
                }
            }
        }
    }

    fn placed_operand(&mut self, places: &mut Places) -> Result<Option<Cell>, Fault> {
        let (token, mut ahead, start) = (self.token, self.lexer.clone(), self.lexer.start);
        // The names `[]` and `{}` are two tokens.
        if matches!(token, Token::Punctuation(_)) {
            ahead.next();
        }
        let name = (start, ahead.offset);
        let Some(term) = self.operand()? else {
            places.open.push(Open { start, name, first: places.parts.len() });
            return Ok(None);
        };
        let whole = [start, self.passed].map(|offset| places.at(offset));
        let with_name = [whole[0], whole[1], whole[0], places.at(name.1), Cell::NIL];
        let place = match self.arena.graph().callable(term) {
            _ if matches!(token, Token::Text(_)) => self.arena.compound(atom!("string_position"), &whole),
            Some((functor, _)) if functor.is_dict() => {
                self.arena.compound(atom!("dict_position"), &with_name)
            }
            Some(_) if term.as_atom().is_none() => self.arena.compound(atom!("term_position"), &with_name),
            _ => self.arena.compound(atoms::MINUS, &whole),
        };
        places.parts.push((start, place));
        Ok(Some(term))
    }

    /// Turns the place of a value in a dict into that of its pair.
    fn place_pair(&mut self, places: &mut Places) {
        let &[.., key, start] = &self.stacks.parts[..] else { unreachable!("a key precedes each value") };
        let start = start.as_int().unwrap_or_default() as usize;
        let mut ahead = self.lexer.at(start);
        ahead.next();
        let mut key_end = ahead.offset;
        while ahead.next() != Token::Name(":") {
            key_end = ahead.offset;
        }
        let [from, to, key_end, colon, after] =
            [start, self.passed, key_end, ahead.start, ahead.offset].map(|offset| places.at(offset));
        let key_place = self.arena.compound(atoms::MINUS, &[from, key_end]);
        let (_, value) = places.parts.last_mut().expect("the value has a place");
        *value = self
            .arena
            .compound(atom!("key_value_position"), &[from, to, colon, after, key, key_place, *value]);
    }

    /// Places the term that a frame, or else a postfix operator, has just completed.
    fn place_whole(&mut self, places: &mut Places, frame: Option<Frame>) {
        let Open { start, name, first } = places.open.pop().expect("each frame has a place");
        let mut parts: Vec<Cell> = places.parts.drain(first..).map(|(_, place)| place).collect();
        let [from, to, name_from, name_to] =
            [start, self.passed, name.0, name.1].map(|offset| places.at(offset));
        let (kind, rest): (Atom, Vec<Cell>) = match frame {
            Some(Frame::Parentheses) => (atom!("parentheses_term_position"), parts),
            Some(Frame::Braces) => (atom!("brace_term_position"), parts),
            Some(Frame::Elements { .. } | Frame::Tail { .. }) => {
                let tail = parts.pop_if(|_| matches!(frame, Some(Frame::Tail { .. })));
                (
                    atom!("list_position"),
                    vec![self.arena.list(parts), tail.unwrap_or(Cell::atom(atom!("none")))],
                )
            }
            Some(Frame::Dict { .. }) => {
                (atom!("dict_position"), vec![name_from, name_to, self.arena.list(parts)])
            }
            _ => {
                if matches!(frame, Some(Frame::Block { .. })) {
                    parts.reverse();
                }
                (atom!("term_position"), vec![name_from, name_to, self.arena.list(parts)])
            }
        };
        places.parts.push((start, self.arena.compound(kind, &[&[from, to], &rest[..]].concat())));
    }
}
