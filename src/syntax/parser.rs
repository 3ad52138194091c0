//! Terms from tokens (ISO 6.3): precedence climbing, with the stack as data.
//!
//! The parser alternates between two states. It wants an operand, and either gets one or opens a
//! [`Frame`] and wants another. It has an operand, and either extends it with an operator or gives
//! it to the innermost frame.

mod dicts;
mod positions;

use hashbrown::HashMap;

use super::characters::needs_quotes;
use super::error::{Fault, Problem};
use super::lexer::{Lexer, Token};
use super::numbers::Numeral;
use super::operators::{Fixity, Meanings, OpKind, Operator, Operators};
use super::options::{Quotes, ReadOptions};
use crate::error::Throw;
use crate::limits::{fits, poll};
use crate::term::{Arena, Atom, Cell, Functor, atoms};

/// A named variable of a clause.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable<'t> {
    pub(crate) name: &'t str,
    pub(crate) cell: Cell,
    pub(crate) occurrences: usize,
    /// The byte offset of the first occurrence.
    pub(crate) offset: usize,
}

/// The first variables, up to this many, are found by linear search and not by hashing.
const FEW_VARIABLES: usize = 16;
/// How often the parser looks at the limits.
const OPERANDS_PER_CHECK: u32 = 256;

/// What may stand at a place.
#[derive(Clone, Copy)]
struct Context {
    priority: u16,
    comma_separates: bool,
    bar_separates: bool,
}

impl Context {
    const TERM: Self = Self { priority: 1200, comma_separates: false, bar_separates: false };
    /// As in SWI-Prolog, an argument may have any priority.
    const ARGUMENT: Self = Self { comma_separates: true, ..Self::TERM };
    const ELEMENT: Self = Self { bar_separates: true, ..Self::ARGUMENT };
}

/// A term that waits for an operand. `first` is where its finished parts start in [`Stacks::parts`].
#[derive(Clone, Copy)]
enum Frame {
    Prefix {
        name: Atom,
        priority: u16,
    },
    Infix {
        name: Atom,
        priority: u16,
        left: Cell,
    },
    /// `[]` or `{}` as a postfix operator, which takes the brackets after `left` and all that is in them.
    Block {
        name: Atom,
        priority: u16,
        left: Cell,
    },
    Arguments {
        name: Atom,
        first: usize,
    },
    Elements {
        first: usize,
    },
    Tail {
        first: usize,
    },
    /// The parts are the tag, and then each key, its offset in the text and its value.
    Dict {
        first: usize,
    },
    Parentheses,
    Braces,
}

/// The parser's memory, kept from one clause to the next.
#[derive(Default)]
pub(super) struct Stacks {
    /// Each open frame, with the context around it.
    frames: Vec<(Frame, Context)>,
    parts: Vec<Cell>,
}

pub(super) struct Parser<'p, 't> {
    pub(super) lexer: Lexer<'t>,
    /// The next token, which the lexer has just passed.
    pub(super) token: Token<'t>,
    /// Where the token before it ends.
    passed: usize,
    pub(super) variables: Vec<Variable<'t>>,
    /// Whether a dot has stood as an operator, as in `Dict.key`.
    pub(super) has_dots: bool,
    later_variables: Option<HashMap<&'t str, usize>>,
    context: Context,
    stacks: &'p mut Stacks,
    arena: &'p mut Arena,
    /// The arena's length, and the bytes that it held, before this term.
    first_cell: usize,
    held_before: usize,
    options: &'p ReadOptions<'p>,
}

impl<'p, 't> Parser<'p, 't> {
    pub(super) fn new(
        mut lexer: Lexer<'t>,
        stacks: &'p mut Stacks,
        arena: &'p mut Arena,
        options: &'p ReadOptions<'p>,
    ) -> Self {
        stacks.frames.clear();
        stacks.parts.clear();
        let token = lexer.next();
        let (context, first_cell, held_before) = (Context::TERM, arena.len(), arena.holds.bytes());
        Self {
            lexer,
            token,
            passed: 0,
            variables: Vec::new(),
            has_dots: false,
            later_variables: None,
            context,
            stacks,
            arena,
            first_cell,
            held_before,
            options,
        }
    }

    /// Reads a term, and stops at the first token that cannot continue it.
    pub(super) fn term(&mut self) -> Result<Cell, Fault> {
        let mut operands = 0u32;
        loop {
            operands = operands.wrapping_add(1);
            if operands.is_multiple_of(OPERANDS_PER_CHECK) {
                self.check_limits(0)?;
            }
            let Some(term) = self.operand()? else { continue };
            let mut operand = Some((term, 0));
            while let Some((term, priority)) = operand {
                operand = match self.operator_after(priority)? {
                    Some((name, operator)) => self.extend(term, name, operator),
                    None => match self.stacks.frames.last() {
                        Some(&(frame, outer)) => self.give(term, frame, outer)?,
                        None => return Ok(term),
                    },
                };
            }
        }
    }

    /// Stops if the query must, or if the term and `cells` more would not fit in its memory.
    #[cold]
    fn check_limits(&self, cells: usize) -> Result<(), Fault> {
        poll().map_err(|_| self.fault(Problem::Interrupted))?;
        let cells = cells + self.arena.len() - self.first_cell + 3 * self.stacks.parts.len();
        let stacks = size_of_val(&*self.stacks.frames) + 2 * size_of_val(&*self.variables);
        let bytes = cells * size_of::<Cell>() + stacks + self.arena.holds.bytes() - self.held_before;
        if fits(bytes) { Ok(()) } else { Err(self.fault(Problem::TooLarge)) }
    }

    #[inline]
    fn advance(&mut self) {
        self.passed = self.lexer.offset;
        self.token = self.lexer.next();
    }

    #[inline]
    fn is_at(&self, punctuation: u8) -> bool {
        matches!(self.token, Token::Punctuation(found) if found == punctuation)
    }

    #[inline]
    fn accept(&mut self, punctuation: u8) -> bool {
        let found = self.is_at(punctuation);
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    fn open(&mut self, frame: Frame, inner: Context) {
        self.stacks.frames.push((frame, self.context));
        self.context = inner;
    }

    #[inline(always)]
    fn number(&mut self, numeral: Numeral<'_>, negative: bool) -> Result<Cell, Fault> {
        match numeral {
            Numeral::Int(value) => Ok(self.arena.int(if negative { -value } else { value })),
            _ => self.boxed_number(numeral, negative),
        }
    }

    fn boxed_number(&mut self, numeral: Numeral<'_>, negative: bool) -> Result<Cell, Fault> {
        let problem =
            |refusal: Throw| if refusal.is_abort() { Problem::Interrupted } else { Problem::LongInteger };
        let number = numeral.value(negative).map_err(|refusal| self.fault(problem(refusal)))?;
        Ok(self.arena.number(&number))
    }

    /// Reads an operand, or opens a frame and gives nothing.
    #[inline(always)]
    fn operand(&mut self) -> Result<Option<Cell>, Fault> {
        let term = match self.token {
            Token::Number(numeral) => self.number(numeral, false)?,
            Token::Variable(name) if self.lexer.adjacent() == b'{' => {
                let tag = self.variable(name);
                return self.after_tag(tag);
            }
            Token::Variable(name) => self.variable(name),
            Token::Text(item) => self.text(item)?,
            Token::Name("-") if self.lexer.is_before_digit() => {
                self.advance();
                let Token::Number(numeral) = self.token else {
                    return Err(self.fault(Problem::IllegalNumber));
                };
                self.number(numeral, true)?
            }
            Token::Name(text) => {
                let name = self.arena.intern(text);
                return self.after_name(name, false);
            }
            Token::QuotedName(item) => {
                let name = self.arena.intern(&self.lexer.unquote(item)?);
                return self.after_name(name, true);
            }
            Token::Punctuation(opening @ (b'(' | b'[' | b'{')) => {
                if opening == b'{' && self.lexer.adjacent() == b'|' {
                    return Err(self.fault(Problem::QuasiQuotation));
                }
                self.advance();
                match opening {
                    b'[' if self.is_at(b']') => return self.after_name(atoms::NIL, false),
                    b'{' if self.is_at(b'}') => return self.after_name(atoms::CURLY, false),
                    b'[' => self.open(Frame::Elements { first: self.stacks.parts.len() }, Context::ELEMENT),
                    b'{' => self.open(Frame::Braces, Context::TERM),
                    _ => self.open(Frame::Parentheses, Context::TERM),
                }
                return Ok(None);
            }
            Token::FullStop => return Err(self.fault(Problem::EndOfClause)),
            _ => return Err(self.fault(Problem::TermExpected)),
        };
        self.advance();
        Ok(Some(term))
    }

    /// The current token is a name: an atom, a functor, a tag or a prefix operator.
    fn after_name(&mut self, name: Atom, is_quoted: bool) -> Result<Option<Cell>, Fault> {
        if self.lexer.adjacent() == b'{' && self.is_tag(name) {
            return self.after_tag(Cell::atom(name));
        }
        let (start, has_arguments) = (self.lexer.start, self.lexer.adjacent() == b'(');
        self.advance();
        if has_arguments {
            self.advance();
            if self.accept(b')') {
                return Ok(Some(self.arena.compound(name, &[])));
            }
            self.open(Frame::Arguments { name, first: self.stacks.parts.len() }, Context::ARGUMENT);
            return Ok(None);
        }
        if can_start_term(self.token)
            && let Some(operator) = Operators::lookup(self.options.operators, name).get(Fixity::Prefix)
            && self.takes_operand(operator, is_quoted && !needs_quotes(&name.text()))
        {
            if operator.priority > self.context.priority {
                // After a dot the name is a key, as in `Dict.table - 1`.
                if matches!(self.stacks.frames.last(), Some((Frame::Infix { name: atoms::DOT, .. }, _))) {
                    return Ok(Some(Cell::atom(name)));
                }
                return Err((Problem::OperatorClash, start));
            }
            let inner = Context { priority: operator.right(), ..self.context };
            self.open(Frame::Prefix { name, priority: operator.priority }, inner);
            return Ok(None);
        }
        Ok(Some(Cell::atom(name)))
    }

    /// Whether a prefix operator applies to what follows, or is itself an operand, as in `- = x`.
    fn takes_operand(&mut self, operator: Operator, is_needlessly_quoted: bool) -> bool {
        let next = self.meanings(self.token).1;
        if next.get(Fixity::Infix).is_none() {
            return true;
        }
        if is_needlessly_quoted {
            false
        } else if starts_longer_term(self.token, &self.lexer) {
            true
        } else if let Some(inner) = next.get(Fixity::Prefix) {
            inner.priority <= operator.right()
        } else {
            !self.operand_follows()
        }
    }

    /// Whether the token after the current one looks like the start of a term.
    fn operand_follows(&mut self) -> bool {
        let mut ahead = self.lexer.clone();
        let token = ahead.next();
        let meanings = self.meanings(token).1;
        can_start_term(token)
            && (meanings.get(Fixity::Infix).is_none()
                || meanings.get(Fixity::Prefix).is_some()
                || starts_longer_term(token, &ahead)
                || !can_start_term(ahead.next()))
    }

    /// The name that a token spells, and what it means as an operator.
    fn meanings(&mut self, token: Token<'_>) -> (Atom, Meanings) {
        let name = match token {
            Token::Name(text) => self.arena.intern(text),
            Token::QuotedName(item) => match self.lexer.unquote(item).as_deref() {
                Ok("," | "|") | Err(_) => return (atoms::NIL, Meanings::default()),
                Ok(text) => self.arena.intern(text),
            },
            Token::Punctuation(b'|') if !self.context.bar_separates => atoms::BAR,
            _ => return (atoms::NIL, Meanings::default()),
        };
        (name, Operators::lookup(self.options.operators, name))
    }

    /// The infix or postfix operator here, if it can take a left operand of this priority.
    #[inline(always)]
    fn operator_after(&mut self, priority: u16) -> Result<Option<(Atom, Operator)>, Fault> {
        let (name, operator) = match self.token {
            Token::Punctuation(b',') if !self.context.comma_separates => {
                (atoms::COMMA, Some(Operator { priority: 1000, kind: OpKind::Xfy }))
            }
            Token::Name(_) | Token::QuotedName(_) | Token::Punctuation(b'|') => {
                let (name, meanings) = self.meanings(self.token);
                match (meanings.get(Fixity::Infix), meanings.get(Fixity::Postfix)) {
                    (Some(_), postfix @ Some(_)) if !self.operand_follows() => (name, postfix),
                    (infix, postfix) => (name, infix.or(postfix)),
                }
            }
            Token::Punctuation(opening @ (b'[' | b'{')) => {
                let name = if opening == b'[' { atoms::NIL } else { atoms::CURLY };
                (name, Operators::lookup(self.options.operators, name).get(Fixity::Postfix))
            }
            _ => return Ok(None),
        };
        match operator {
            Some(operator) if operator.priority > self.context.priority => Ok(None),
            Some(operator) if priority > operator.left() => Err(self.fault(Problem::OperatorClash)),
            _ => Ok(operator.map(|operator| (name, operator))),
        }
    }

    /// Applies a postfix operator, or opens the frame of an infix one.
    fn extend(&mut self, left: Cell, name: Atom, operator: Operator) -> Option<(Cell, u16)> {
        let priority = operator.priority;
        if matches!(self.token, Token::Punctuation(b'[' | b'{')) {
            self.open(Frame::Block { name, priority, left }, Context { priority: 0, ..self.context });
            return None;
        }
        self.has_dots |= name == atoms::DOT && matches!(self.token, Token::Name(_));
        self.advance();
        if operator.kind.fixity() == Fixity::Postfix {
            return Some((self.arena.compound(name, &[left]), priority));
        }
        self.open(
            Frame::Infix { name, priority, left },
            Context { priority: operator.right(), ..self.context },
        );
        None
    }

    /// Gives an operand to the innermost frame. If that completes it, gives its term and priority.
    #[inline(always)]
    fn give(&mut self, term: Cell, frame: Frame, outer: Context) -> Result<Option<(Cell, u16)>, Fault> {
        let whole = match frame {
            Frame::Prefix { name, priority } => (self.arena.compound(name, &[term]), priority),
            Frame::Infix { name, priority, left } => (self.arena.compound(name, &[left, term]), priority),
            Frame::Block { name, priority, left } if term == Cell::atom(name) => {
                (self.arena.compound(name, &[left]), priority)
            }
            Frame::Block { name, priority, left } => (self.arena.compound(name, &[term, left]), priority),
            Frame::Arguments { name, first } => {
                self.stacks.parts.push(term);
                if self.accept(b',') {
                    return Ok(None);
                }
                if self.stacks.parts.len() - first > Functor::MAX_ARITY {
                    return Err(self.fault(Problem::TooManyArguments));
                }
                self.close(b')', Problem::UnclosedParenthesis)?;
                let is_list =
                    name == atoms::DOT && self.options.dotlists && self.stacks.parts.len() == first + 2;
                let name = if is_list { atoms::CONS } else { name };
                let compound = self.arena.compound(name, &self.stacks.parts[first..]);
                self.stacks.parts.truncate(first);
                (compound, 0)
            }
            Frame::Elements { first } => {
                self.stacks.parts.push(term);
                if self.accept(b',') {
                    return Ok(None);
                }
                if self.accept(b'|') {
                    self.stacks.frames.pop();
                    self.stacks.frames.push((Frame::Tail { first }, outer));
                    return Ok(None);
                }
                self.close(b']', Problem::UnclosedBracket)?;
                (self.arena.list(self.stacks.parts.drain(first..)), 0)
            }
            Frame::Tail { .. } if self.is_at(b',') || self.is_at(b'|') => {
                return Err(self.fault(Problem::ListRest));
            }
            Frame::Tail { first } => {
                self.close(b']', Problem::UnclosedBracket)?;
                (self.arena.list_with_tail(self.stacks.parts.drain(first..), term), 0)
            }
            Frame::Dict { first } => {
                self.stacks.parts.push(term);
                if self.accept(b',') {
                    return self.key().map(|()| None);
                }
                self.close(b'}', Problem::UnclosedBrace)?;
                (self.dict(first)?, 0)
            }
            Frame::Parentheses => {
                self.close(b')', Problem::UnclosedParenthesis)?;
                (term, 0)
            }
            Frame::Braces => {
                self.close(b'}', Problem::UnclosedBrace)?;
                (self.arena.compound(atoms::CURLY, &[term]), 0)
            }
        };
        self.stacks.frames.pop();
        self.context = outer;
        Ok(Some(whole))
    }

    #[inline]
    fn close(&mut self, bracket: u8, problem: Problem) -> Result<(), Fault> {
        if self.accept(bracket) { Ok(()) } else { Err(self.unexpected(problem)) }
    }

    /// Blames the current token, which follows a whole term.
    #[cold]
    pub(super) fn unexpected(&self, otherwise: Problem) -> Fault {
        self.fault(if can_start_term(self.token) { Problem::OperatorExpected } else { otherwise })
    }

    /// Blames the current token. What the lexer found wrong with it comes first.
    #[cold]
    fn fault(&self, problem: Problem) -> Fault {
        match self.token {
            Token::Invalid(problem) => (problem, self.lexer.start),
            Token::EndOfText => (Problem::EndOfFile, self.lexer.text.trim_end().len()),
            _ => (problem, self.lexer.start),
        }
    }

    fn variable(&mut self, name: &'t str) -> Cell {
        if name == "_" {
            return self.arena.var();
        }
        let count = self.variables.len();
        let index = match self.variables.iter().take(FEW_VARIABLES).position(|known| known.name == name) {
            Some(index) => index,
            None if count < FEW_VARIABLES => count,
            None => *self.later_variables.get_or_insert_default().entry(name).or_insert(count),
        };
        if index == count {
            self.variables.push(Variable {
                name,
                cell: self.arena.var(),
                occurrences: 0,
                offset: self.lexer.start,
            });
        }
        self.variables[index].occurrences += 1;
        self.variables[index].cell
    }

    fn text(&mut self, item: &str) -> Result<Cell, Fault> {
        let text = self.lexer.unquote(item)?;
        let quotes = if item.starts_with('"') {
            self.options.flags.double_quotes
        } else {
            self.options.flags.back_quotes
        };
        if matches!(quotes, Quotes::Codes | Quotes::Chars) && text.len() > OPERANDS_PER_CHECK as usize {
            self.check_limits(3 * text.len())?;
        }
        Ok(match quotes {
            Quotes::String => self.arena.string(&text),
            Quotes::Atom | Quotes::SymbolChar => self.arena.atom(&text),
            Quotes::Codes => self.arena.list(text.chars().map(|c| Cell::int(u32::from(c).into()))),
            Quotes::Chars => {
                let chars: Vec<Cell> =
                    text.chars().map(|c| self.arena.atom(c.encode_utf8(&mut [0; 4]))).collect();
                self.arena.list(chars)
            }
        })
    }
}

#[inline]
fn can_start_term(token: Token<'_>) -> bool {
    match token {
        Token::Punctuation(mark) => matches!(mark, b'(' | b'[' | b'{'),
        Token::FullStop | Token::EndOfText => false,
        _ => true,
    }
}

/// Whether the name that the lexer has just passed is a functor or the sign of a number.
fn starts_longer_term(name: Token<'_>, lexer: &Lexer<'_>) -> bool {
    lexer.adjacent() == b'(' || (name == Token::Name("-") && lexer.is_before_digit())
}
