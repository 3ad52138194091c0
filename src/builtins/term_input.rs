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
    Clause, ClauseScanner, Quotes, ReadOptions, Reader, SyntaxError, convert_characters, is_blank,
};
use crate::term::{Atom, AtomText, Cell, atom, atoms};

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

/// The options of `read_term/2`.
struct Request {
    module: Atom,
    double_quotes: Option<Quotes>,
    back_quotes: Option<Quotes>,
    ties_cycles: bool,
    fails_on_error: bool,
    /// The name and argument of each option that gives something back.
    outputs: Vec<(AtomText, Cell)>,
}

impl Request {
    fn parse(m: &Machine, list: Cell) -> Result<Self, Throw> {
        let mut request = Self {
            module: Scope::module(m),
            double_quotes: None,
            back_quotes: None,
            ties_cycles: false,
            fails_on_error: false,
            outputs: Vec::new(),
        };
        for (name, value, option) in Options::parse(m, list, "read_option")?.last_first() {
            let quotes =
                || Quotes::named(&take::<Atom>(m, value)?.text()).ok_or_else(|| Throw::domain(&name, value));
            match &*name {
                "module" => request.module = take(m, value)?,
                "double_quotes" => request.double_quotes = Some(quotes()?),
                "back_quotes" => request.back_quotes = Some(quotes()?),
                "cycles" => request.ties_cycles = take(m, value)?,
                "syntax_errors" => {
                    request.fails_on_error = matches!(&*take::<Atom>(m, value)?.text(), "fail" | "quiet")
                }
                "variables" | "variable_names" | "singletons" | "term_position" => {
                    request.outputs.push((name, value))
                }
                // Ignoring these would leave a result unbound.
                "subterm_positions" | "comments" => return Err(Throw::domain("read_option", option)),
                _ => {}
            }
        }
        Ok(request)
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
        let read = Syntax::of(m.program(), self.module).with_read_options(|options| {
            let double_quotes = self.double_quotes.unwrap_or(options.double_quotes);
            let back_quotes = self.back_quotes.unwrap_or(options.back_quotes);
            reader.read(&mut m.heap, &ReadOptions { double_quotes, back_quotes, ..options })
        });
        let position_at = |offset: usize| {
            let mut position = stream.map(|(_, start)| start).unwrap_or_default();
            position.advance(&converted[..offset]);
            [position.chars, position.line, position.column, position.bytes]
                .map(|count| Part::from(count as i64))
        };
        let clause = match read {
            Ok(Some(clause)) => clause,
            Ok(None) => Clause {
                term: Cell::atom(atoms::END_OF_FILE),
                variables: Vec::new(),
                position: reader.position(),
                has_dots: false,
            },
            Err(error) if let Some(throw) = error.problem.as_limit() => return Err(throw),
            Err(_) if self.fails_on_error => return Ok(false),
            Err(SyntaxError { problem, position }) => {
                let [chars, line, column, _] = position_at(position.offset);
                let context = match stream {
                    Some((stream, _)) => {
                        let (kind, source) = stream.origin();
                        Part::compound(kind, [source, line, column, chars])
                    }
                    None => Part::compound("string", [Part::String(text.into()), chars]),
                };
                let formal = Part::compound("syntax_error", [problem.name().into()]);
                return Err(Throw::ball(Part::compound("error", [formal, context])));
            }
        };
        for &(ref name, output) in &self.outputs {
            let value = match &**name {
                "variables" => {
                    let variables = m.graph().variables(clause.term);
                    m.heap.list(variables)
                }
                "variable_names" => clause.bindings(&mut m.heap, |_| true),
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
    /// options are `variables(Vs)`, `variable_names(Names)`, `singletons(Names)`, `term_position(Position)`,
    /// `double_quotes(Kind)`, `back_quotes(Kind)`, `module(Module)`, `cycles(Bool)` and
    /// `syntax_errors(error|fail|quiet)`.
    fn read_term(m: &mut Machine, stream: Cell, term: Cell, options: Cell) -> Outcome {
        let source: TextIn = take(m, stream)?;
        let request = Request::parse(m, options)?;
        let (stream, mut scanner) = (source.0.clone(), ClauseScanner::default());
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
