//! Reading terms (ISO 8.14.1), and the conversion of characters as they are read (ISO 8.14.5).

use std::borrow::Cow;
use std::collections::BTreeMap;

use parking_lot::RwLock;

use super::arguments::{Out, Text, take, unify};
use super::options::Options;
use super::stream_access::{AnyStream, TextIn};
use super::text::{BYTES_PER_INFERENCE, any_text};
use crate::error::{Outcome, Part, Throw};
use crate::io::{self, StreamError};
use crate::limits::Reserved;
use crate::load::{Scope, Syntax};
use crate::machine::Machine;
use crate::syntax::{
    Clause, ClauseScanner, ReadOptions, Reader, SyntaxFlags, comments, convert_characters, is_blank,
};
use crate::term::{Atom, AtomText, Cell, atom, atoms, system};

/// The most cells that a byte of text makes: three for a character of a code list.
const CELLS_PER_BYTE: usize = 3;

#[derive(Default)]
pub(crate) struct CharConversions(RwLock<BTreeMap<char, Reserved<char>>>);

fn character(m: &Machine, cell: Cell) -> Result<char, Throw> {
    let text = m.graph().as_atom(cell).map(Atom::text);
    match text.and_then(|text| text.parse().ok()) {
        Some(c) => Ok(c),
        None if cell.is_var() => Err(Throw::instantiation()),
        None => Err(Throw::representation("character")),
    }
}

/// What a syntax error does.
#[derive(Clone, Copy, PartialEq)]
enum OnError {
    Raise,
    FailQuietly,
    ReportAndFail,
    ReportAndReadOn,
}

/// The options of `read_term/2`.
struct Request {
    /// The list that they came from.
    options: Cell,
    module: Atom,
    flags: SyntaxFlags,
    dotlists: bool,
    ties_cycles: bool,
    on_error: OnError,
    /// The name and argument of each option that gives something back.
    outputs: Vec<(AtomText, Cell)>,
}

impl Request {
    fn parse(m: &Machine, options: Cell) -> Result<Self, Throw> {
        let settings = Options::parse(m, options, "read_option")?;
        let module = settings.get(m, "module")?.unwrap_or_else(|| Scope::module(m));
        let mut request = Self {
            options,
            module,
            flags: m.program().find_module(module).map(|own| own.settings.read().flags).unwrap_or_default(),
            dotlists: false,
            ties_cycles: false,
            on_error: OnError::Raise,
            outputs: Vec::new(),
        };
        for (name, value, _) in settings.last_first() {
            match &*name {
                "double_quotes" | "back_quotes" => {
                    let kind = take::<Atom>(m, value)?.text();
                    request.flags.set(&name, &kind).ok_or_else(|| Throw::domain(&name, value))?;
                }
                "character_escapes" => request.flags.character_escapes = take(m, value)?,
                "var_prefix" => request.flags.var_prefix = take(m, value)?,
                "dotlists" => request.dotlists = take(m, value)?,
                "cycles" => request.ties_cycles = take(m, value)?,
                "syntax_errors" => {
                    request.on_error = match &*take::<Atom>(m, value)?.text() {
                        "quiet" => OnError::FailQuietly,
                        "fail" => OnError::ReportAndFail,
                        "dec10" => OnError::ReportAndReadOn,
                        _ => OnError::Raise,
                    }
                }
                "variables" | "variable_names" | "singletons" | "term_position" | "subterm_positions"
                | "comments" | "quasi_quotations" => request.outputs.push((name, value)),
                _ => {}
            }
        }
        Ok(request)
    }

    /// Does what the options say about a syntax error.
    fn refuse(&self, m: &mut Machine, error: Part, stream: Option<&AnyStream>, term: Cell) -> Outcome {
        let next = match (self.on_error, stream) {
            (OnError::Raise, _) => return Err(Throw::ball(error)),
            (OnError::FailQuietly, _) => return Ok(false),
            (OnError::ReportAndReadOn, Some(stream)) => {
                Part::compound("read_term", [stream.culprit(), term.into(), self.options.into()])
            }
            _ => atoms::FAIL.into(),
        };
        let args = [error, next].map(|part| part.build(&mut m.heap));
        m.then_call_system(system::AFTER_SYNTAX_ERROR, &args);
        Ok(true)
    }

    /// Reads the first clause of `text`, which starts at `start` in its stream.
    fn read(
        &self,
        m: &mut Machine,
        text: &str,
        stream: Option<(&AnyStream, io::Position)>,
        term: Cell,
    ) -> Outcome {
        m.ensure_room(text.len().saturating_mul(CELLS_PER_BYTE * size_of::<Cell>()))?;
        m.spend(text.len() / BYTES_PER_INFERENCE);
        let converted = converted(m, text);
        let mut reader = Reader::new(&converted);
        if stream.is_none() {
            reader = reader.with_optional_full_stop();
        }
        let start = stream.map(|(_, start)| start).unwrap_or_default();
        if self.outputs.iter().any(|(name, _)| *name == "subterm_positions") {
            reader = reader.with_positions(start.chars as usize);
        }
        let read = Syntax::of(m.program(), self.module).with_operators(|operators| {
            reader.read(&mut m.heap, &ReadOptions { operators, flags: self.flags, dotlists: self.dotlists })
        });
        let position_at = |offset: usize| counts(advanced(start, &converted[..offset]));
        let clause = match read {
            Ok(Some(clause)) => clause,
            Ok(None) => Clause {
                term: Cell::atom(atoms::END_OF_FILE),
                variables: Vec::new(),
                position: reader.position(),
                has_dots: false,
                positions: None,
            },
            Err(error) if let Some(throw) = error.problem.as_limit() => return Err(throw),
            Err(error) => {
                let [chars, line, column, _] = position_at(error.position.offset);
                let context = match stream {
                    Some((stream, _)) => {
                        let (kind, source) = stream.origin();
                        Part::compound(kind, [source, line, column, chars])
                    }
                    None => Part::compound("string", [Part::String(text.into()), chars]),
                };
                let error = Part::compound("error", [error.formal().into(), context]);
                return self.refuse(m, error, stream.map(|(stream, _)| stream), term);
            }
        };
        for &(ref name, output) in &self.outputs {
            let value = match &**name {
                "variables" => {
                    let variables = m.graph().variables(clause.term);
                    m.heap.list(variables)
                }
                "variable_names" => clause.bindings(&mut m.heap, |_| true),
                "singletons" if output.as_atom() == Some(atom!("warning")) => {
                    let lone = clause.bindings(&mut m.heap, |variable| variable.occurrences == 1);
                    m.then_call_system(system::WARN_OF_SINGLETONS, &[clause.term, lone]);
                    continue;
                }
                "subterm_positions" => clause.positions.unwrap_or_else(|| {
                    let [end, ..] = position_at(clause.position.offset).map(|count| count.build(&mut m.heap));
                    m.heap.compound(atoms::MINUS, &[end, end])
                }),
                "comments" => placed_comments(m, &converted, self.flags, start)?,
                "quasi_quotations" => Cell::NIL,
                "singletons" => clause.bindings(&mut m.heap, |variable| variable.occurrences == 1),
                _ => {
                    Part::compound("$stream_position", position_at(clause.position.offset)).build(&mut m.heap)
                }
            };
            if !m.unify(output, value)? {
                return Ok(false);
            }
        }
        match m.graph().unpack(clause.term, atom!("@")).filter(|_| self.ties_cycles) {
            Some([skeleton, equations]) => Ok(tie(m, equations)? && m.unify(term, skeleton)?),
            None => m.unify(term, clause.term),
        }
    }
}

fn advanced(mut position: io::Position, text: &str) -> io::Position {
    position.advance(text);
    position
}

fn counts(position: io::Position) -> [Part; 4] {
    [position.chars, position.line, position.column, position.bytes].map(|count| Part::from(count as i64))
}

/// The list of `Position-Comment` for a text that starts at `position`.
fn placed_comments(
    m: &mut Machine,
    text: &str,
    flags: SyntaxFlags,
    mut position: io::Position,
) -> Result<Cell, Throw> {
    let (found, mut passed, mut pairs) = (comments(text, flags), 0, Vec::new());
    m.reserve(13 * found.len() + text.len() / 4)?;
    for (offset, comment) in found {
        (position, passed) = (advanced(position, &text[passed..offset]), offset);
        let place = Part::compound("$stream_position", counts(position));
        pairs.push(Part::compound("-", [place, Part::String(comment.into())]).build(&mut m.heap));
    }
    Ok(m.heap.list(pairs))
}

fn tie(m: &mut Machine, equations: Cell) -> Outcome {
    let sides = |equation| match m.graph().unpack(equation, atoms::EQUALS) {
        Some([variable, body]) => Ok((variable, body)),
        None => Err(Throw::expected("equation", equation)),
    };
    let pairs: Vec<_> = take::<Vec<Cell>>(m, equations)?.into_iter().map(sides).collect::<Result<_, _>>()?;
    m.unify_all(pairs)
}

fn converted<'t>(m: &Machine, text: &'t str) -> Cow<'t, str> {
    let conversions = m.program().state.char_conversions.0.read();
    if conversions.is_empty() || !m.program().flag_is(atom!("char_conversion"), atoms::TRUE) {
        return text.into();
    }
    convert_characters(text, |c| conversions.get(&c).map_or(c, |to| **to)).into()
}

/// Takes the text of the next clause from a stream, or all that is left if no clause ends.
fn take_clause(
    input: &mut io::Input,
    scanner: &mut ClauseScanner,
) -> Result<(io::Scratch, io::Position), StreamError> {
    input.begin_read()?;
    let start = input.position();
    let end = loop {
        if let Some(end) = scanner.find_end(input.lookahead()) {
            break end;
        }
        if !input.fill()? {
            break input.lookahead().len();
        }
    };
    let text = io::Scratch::from(input.take(end));
    if is_blank(&text) {
        input.pass_end();
    }
    Ok((text, start))
}

builtins! {
    /// `read_term(+Stream, -Term, +Options)`: Reads a term that ends in a full stop, or `end_of_file`. The
    /// options are `variables(Vs)`, `variable_names(Names)`, `singletons(Names|warning)`, `term_position(Position)`,
    /// `subterm_positions(Places)`, `comments(Pairs)`, `double_quotes(Kind)`, `back_quotes(Kind)`,
    /// `character_escapes(Bool)`, `var_prefix(Bool)`, `dotlists(Bool)`, `module(Module)`, `cycles(Bool)` and
    /// `syntax_errors(error|fail|quiet|dec10)`.
    fn read_term(m: &mut Machine, stream: Cell, term: Cell, options: Cell) -> Outcome {
        let source: TextIn = take(m, stream)?;
        let request = Request::parse(m, options)?;
        let (stream, mut scanner) = (source.0.clone(), ClauseScanner::new(request.flags));
        source.read(m, move |m, input| {
            let (text, start) = take_clause(input, &mut scanner)?;
            Ok(request.read(m, &text, Some((&stream, start)), term)?)
        })
    }

    /// `read_term_from_atom(+Text, -Term, +Options)`: As read_term/3 on Text, which needs no full stop.
    fn read_term_from_atom(m: &mut Machine, text: Cell, term: Cell, options: Cell) -> Outcome {
        let text = any_text(m.graph(), text, "text")?.detached();
        Request::parse(m, options)?.read(m, &text, None, term)
    }

    /// `char_conversion(+From, +To)`: While the flag `char_conversion` is true, read_term/3 takes the
    /// character From for To, except in quotes.
    fn char_conversion(m: &mut Machine, from: Cell, to: Cell) -> Outcome {
        let (from, to) = (character(m, from)?, character(m, to)?);
        let mut conversions = m.program().state.char_conversions.0.write();
        if from == to { conversions.remove(&from) } else { conversions.insert(from, Reserved::new(to)) };
        Ok(true)
    }

    /// `current_char_conversion(?From, ?To)`: From is converted to To, which is itself unless
    /// char_conversion/2 has said otherwise.
    fn current_char_conversion(m: &mut Machine, from: Out, to: Out) -> Outcome {
        let given = |cell| character(m, cell).map_err(|_| Throw::wrong_type("character", cell));
        let (wanted_from, wanted_to) = (from.given.map(given).transpose()?, to.given.map(given).transpose()?);
        let mut pairs: BTreeMap<char, char> = ('\0'..='\u{ff}').chain(wanted_from).chain(wanted_to).map(|c| (c, c)).collect();
        pairs.extend(m.program().state.char_conversions.0.read().iter().map(|(from, to)| (*from, **to)));
        pairs.retain(|from, to| wanted_from.is_none_or(|c| c == *from) && wanted_to.is_none_or(|c| c == *to));
        m.each(&[from.cell, to.cell], Vec::from_iter(pairs), |m, cells, (from, to)| {
            Ok(unify(m, cells[0], &*from.to_string())? && unify(m, cells[1], &*to.to_string())?)
        })
    }

    #[name = "$split_clause"]
    fn split_clause(m: &mut Machine, text: Text, first: Out, rest: Out) -> Outcome {
        let (clause, after) = match ClauseScanner::default().find_end(&text) {
            Some(end) => text.split_at(end),
            None if is_blank(&text) => ("", ""),
            None => return Ok(false),
        };
        Ok(first.unify(m, Part::String(clause.into()))? && rest.unify(m, Part::String(after.into()))?)
    }
}
