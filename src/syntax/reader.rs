//! Reading a text clause by clause. After an error the reader goes on at the next clause.

use super::characters::{is_typographic_dash, leaves_no_mark};
use super::error::{Fault, Position, Problem, SyntaxError};
use super::lexer::{Lexer, Token};
use super::options::ReadOptions;
use super::parser::{Parser, Stacks, Variable};
use crate::term::{Arena, Cell, Number, Term, atoms};

#[derive(Debug)]
pub(crate) struct Clause<'t> {
    pub(crate) term: Cell,
    /// The variables other than `_`, in order of first occurrence.
    pub(crate) variables: Vec<Variable<'t>>,
    /// Where the first token is.
    pub(crate) position: Position,
    /// Whether it has the functional notation of dicts. `'.'(A, B)` is a plain compound, and does not count.
    pub(crate) has_dots: bool,
    /// Where its subterms are, if the reader was [asked](Reader::with_positions).
    pub(crate) positions: Option<Cell>,
}

impl<'t> Clause<'t> {
    /// The named variables that occur once, including those that start with `_`.
    pub(crate) fn singletons(&self) -> impl Iterator<Item = &Variable<'t>> {
        self.variables.iter().filter(|variable| variable.occurrences == 1)
    }

    /// The list of `Name = Variable` for the variables that are wanted.
    pub(crate) fn bindings(&self, arena: &mut Arena, is_wanted: impl Fn(&Variable<'_>) -> bool) -> Cell {
        let binding = |variable: &Variable<'_>| {
            let name = arena.atom(variable.name);
            arena.compound(atoms::EQUALS, &[name, variable.cell])
        };
        let bindings: Vec<Cell> =
            self.variables.iter().filter(|variable| is_wanted(variable)).map(binding).collect();
        arena.list(bindings)
    }
}

pub(crate) struct Reader<'t> {
    text: &'t str,
    /// Where the next clause is looked for.
    offset: usize,
    /// A known position at or before `offset`, from which lines are counted.
    landmark: Position,
    last_stop_is_optional: bool,
    /// The characters before the text, if positions are wanted.
    positions_from: Option<usize>,
    stacks: Stacks,
}

impl<'t> Reader<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self::resume(text, Position::START)
    }

    /// Goes on from the [`position`](Self::position) of an earlier reader of the same text.
    pub(crate) fn resume(text: &'t str, from: Position) -> Self {
        Self {
            text,
            offset: from.offset,
            landmark: from,
            last_stop_is_optional: false,
            positions_from: None,
            stacks: Stacks::default(),
        }
    }

    /// Lets the end of the text stand for a full stop.
    pub(crate) fn with_optional_full_stop(self) -> Self {
        Self { last_stop_is_optional: true, ..self }
    }

    /// Has clauses come with the positions of their subterms, counted in characters from `base`.
    pub(crate) fn with_positions(self, base: usize) -> Self {
        Self { positions_from: Some(base), ..self }
    }

    pub(crate) fn text(&self) -> &'t str {
        self.text
    }

    /// The position just after the last clause read.
    pub(crate) fn position(&self) -> Position {
        self.landmark.advanced(self.text, self.offset)
    }

    /// The next clause, or `None` at the end of the text.
    pub(crate) fn read(
        &mut self,
        arena: &mut Arena,
        options: &ReadOptions<'_>,
    ) -> Result<Option<Clause<'t>>, SyntaxError> {
        let mut parser =
            Parser::new(Lexer::new(self.text, self.offset, options.flags), &mut self.stacks, arena, options);
        let start = parser.lexer.start;
        self.landmark = self.landmark.advanced(self.text, start);
        if matches!(parser.token, Token::EndOfText) {
            self.offset = start;
            return Ok(None);
        }
        let read = match self.positions_from {
            None => parser.term().map(|term| (term, None)),
            Some(base) => parser.term_and_positions(base).map(|(term, positions)| (term, Some(positions))),
        };
        let term = read.and_then(|term| match parser.token {
            Token::FullStop => Ok(term),
            Token::EndOfText if self.last_stop_is_optional => Ok(term),
            _ => Err(parser.unexpected(Problem::Unopened)),
        });
        let Parser { lexer, variables, has_dots, .. } = parser;
        self.offset = lexer.offset;
        match term {
            Ok((term, positions)) => {
                Ok(Some(Clause { term, positions, variables, position: self.landmark, has_dots }))
            }
            Err(fault) => Err(self.recover(lexer.at(start), fault)),
        }
    }

    /// Skips the clause that `lexer` is at, and looks for what really caused the fault.
    ///
    /// A quote left open swallows the lines up to the next quote, and the error shows only after
    /// that. So a quoted item of several lines just before the fault takes the blame. So does a name at or
    /// just before it that has a character which looks like another, or like none.
    #[cold]
    fn recover(&mut self, mut lexer: Lexer<'t>, mut fault: Fault) -> SyntaxError {
        let (start, mut culprit) = (lexer.offset, None);
        loop {
            match lexer.next() {
                Token::FullStop | Token::EndOfText => break,
                Token::QuotedName(item) | Token::Text(item)
                    if lexer.offset == fault.1
                        && fault.0 == Problem::OperatorExpected
                        && item.contains('\n') =>
                {
                    fault = (Problem::UnclosedQuote, lexer.start);
                    lexer.offset = lexer.start + 1;
                }
                Token::Punctuation(b'{') if lexer.adjacent() == b'|' => {
                    lexer.offset += self.text[lexer.offset..].find("|}").unwrap_or(0);
                }
                key if fault == (Problem::DuplicateKey, lexer.start) => culprit = key_at(key, lexer.clone()),
                Token::Name(_) | Token::Invalid(Problem::IllegalCharacter) if is_near(&lexer, fault) => {
                    let mut characters = self.text[lexer.start..lexer.offset].char_indices();
                    match characters.find(|&(_, c)| is_typographic_dash(c) || leaves_no_mark(c)) {
                        Some((at, c)) if leaves_no_mark(c) => {
                            fault = (Problem::InvisibleCharacter, lexer.start + at);
                            culprit = Some(Term::number(&Number::Int(u32::from(c).into())));
                        }
                        Some((at, _)) => fault = (Problem::TypographicDash, lexer.start + at),
                        None => {}
                    }
                }
                _ => {}
            }
        }
        self.offset = lexer.offset;
        SyntaxError {
            problem: fault.0,
            culprit,
            position: self.landmark.advanced(self.text, fault.1.max(start)),
        }
    }
}

/// Whether the last token, or the next, has a fault that a stray character could cause.
fn is_near(lexer: &Lexer<'_>, (problem, offset): Fault) -> bool {
    let mut ahead = lexer.clone();
    matches!(problem, Problem::OperatorExpected | Problem::IllegalCharacter)
        && (lexer.start == offset
            || problem == Problem::OperatorExpected && (ahead.next(), ahead.start).1 == offset)
}

/// The key of a dict that starts with the token that `lexer` has just passed.
fn key_at(token: Token<'_>, mut lexer: Lexer<'_>) -> Option<Term> {
    Some(match (token, lexer.next()) {
        (Token::Name("-"), Token::Number(numeral)) => Term::number(&numeral.value(true).ok()?),
        (Token::Number(numeral), _) => Term::number(&numeral.value(false).ok()?),
        (Token::Name(text), _) => Term::atom(text),
        (Token::QuotedName(item), _) => Term::atom(lexer.unquote(item).ok()?),
        (Token::Punctuation(b'['), _) => Term::nil(),
        _ => Term::atom("{}"),
    })
}

/// The one term that `text` holds, with or without a full stop.
pub(crate) fn read_term<'t>(
    text: &'t str,
    arena: &mut Arena,
    options: &ReadOptions<'_>,
) -> Result<Clause<'t>, SyntaxError> {
    let mut reader = Reader::new(text).with_optional_full_stop();
    let clause = reader.read(arena, options)?;
    let mut rest = Lexer::new(text, reader.offset, options.flags);
    let problem = match (clause, rest.next()) {
        (Some(clause), Token::EndOfText) => return Ok(clause),
        (Some(_), _) => Problem::EndOfClauseExpected,
        (None, _) => Problem::TermExpected,
    };
    Err(SyntaxError { problem, culprit: None, position: reader.landmark.advanced(text, rest.start) })
}
