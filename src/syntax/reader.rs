//! Reading a text clause by clause. After an error the reader goes on at the next clause.

use super::error::{Fault, Position, Problem, SyntaxError};
use super::lexer::{Lexer, Token};
use super::options::ReadOptions;
use super::parser::{Parser, Stacks, Variable};
use crate::term::{Arena, Cell, atoms};

#[derive(Debug)]
pub(crate) struct Clause<'t> {
    pub(crate) term: Cell,
    /// The variables other than `_`, in order of first occurrence.
    pub(crate) variables: Vec<Variable<'t>>,
    /// Where the first token is.
    pub(crate) position: Position,
    /// Whether it has the functional notation of dicts. `'.'(A, B)` is a plain compound, and does not count.
    pub(crate) has_dots: bool,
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
            stacks: Stacks::default(),
        }
    }

    /// Lets the end of the text stand for a full stop.
    pub(crate) fn with_optional_full_stop(self) -> Self {
        Self { last_stop_is_optional: true, ..self }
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
        let mut parser = Parser::new(Lexer::new(self.text, self.offset), &mut self.stacks, arena, options);
        let start = parser.lexer.start;
        self.landmark = self.landmark.advanced(self.text, start);
        if matches!(parser.token, Token::EndOfText) {
            self.offset = start;
            return Ok(None);
        }
        let term = parser.term().and_then(|term| match parser.token {
            Token::FullStop => Ok(term),
            Token::EndOfText if self.last_stop_is_optional => Ok(term),
            _ => Err(parser.unexpected(Problem::Unopened)),
        });
        let Parser { lexer, variables, has_dots, .. } = parser;
        self.offset = lexer.offset;
        match term {
            Ok(term) => Ok(Some(Clause { term, variables, position: self.landmark, has_dots })),
            Err(fault) => Err(self.recover(start, fault)),
        }
    }

    /// Skips the clause that begins at `start`.
    ///
    /// A quote left open swallows the lines up to the next quote, and the error shows only after
    /// that. So a quoted item of several lines just before the fault takes the blame.
    #[cold]
    fn recover(&mut self, start: usize, mut fault: Fault) -> SyntaxError {
        let mut lexer = Lexer::new(self.text, start);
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
                _ => {}
            }
        }
        self.offset = lexer.offset;
        SyntaxError { problem: fault.0, position: self.landmark.advanced(self.text, fault.1.max(start)) }
    }
}

/// The one term that `text` holds, with or without a full stop.
pub(crate) fn read_term<'t>(
    text: &'t str,
    arena: &mut Arena,
    options: &ReadOptions<'_>,
) -> Result<Clause<'t>, SyntaxError> {
    let mut reader = Reader::new(text).with_optional_full_stop();
    let clause = reader.read(arena, options)?;
    let mut rest = Lexer::new(text, reader.offset);
    let problem = match (clause, rest.next()) {
        (Some(clause), Token::EndOfText) => return Ok(clause),
        (Some(_), _) => Problem::EndOfClauseExpected,
        (None, _) => Problem::TermExpected,
    };
    Err(SyntaxError { problem, position: reader.landmark.advanced(text, rest.start) })
}
