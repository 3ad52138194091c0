//! `format/1,2,3`.
//!
//! The whole text is made before any is written, so a mistake writes nothing. `~p`, `~W` and `~@` run
//! Prolog, which a native cannot do: a first pass only collects their goals, `'$format_calling'/4`
//! captures what each one writes, and a second pass puts those texts in place.

use dashu_int::IBig;
use smallvec::{SmallVec, smallvec};

use super::format_predicates::FormatPredicate;
use super::text::{AnyText, TextSink};
use crate::arithmetic::{afford_digits, to_float};
use crate::builtins::arguments::{Text, take};
use crate::builtins::stream_access::{TextOut, text_limit};
use crate::builtins::term_output::{Style, append_term};
use crate::builtins::text::{any_text, as_code};
use crate::error::{Outcome, Part, Throw};
use crate::io::format::{Count, Locale, Page, Piece, Template, numbers};
use crate::limits::poll;
use crate::machine::Machine;
use crate::term::{Cell, Number, View, atom, atoms, system};

type Arguments = smallvec::IntoIter<[Cell; 8]>;

struct Formatter<'m> {
    m: &'m mut Machine,
    page: Page,
    arguments: Arguments,
    /// In the second pass, what the goals wrote.
    captured: Option<std::vec::IntoIter<Cell>>,
    goals: Vec<Cell>,
}

fn wrong_argument(letter: char, culprit: impl Into<Part>) -> Throw {
    Throw::error(Part::compound("format_argument_type", [letter.to_string().as_str().into(), culprit.into()]))
}

impl Formatter<'_> {
    fn run(&mut self, template: &str) -> Result<(), Throw> {
        for piece in Template(template) {
            poll()?;
            match piece? {
                Piece::Text(text) => self.page.text.push_str(text),
                Piece::Directive(count, letter) => {
                    let count = self.count(count)?;
                    match self.m.program().state.format_predicates.get(letter) {
                        Some(predicate) => self.defined(count, &predicate)?,
                        None => self.directive(count, letter)?,
                    }
                }
                Piece::Localized(count, letter) => {
                    let count = self.count(count)?;
                    self.localized(count, letter)?;
                }
            }
            self.page.check_room(0)?;
        }
        self.arguments.next().map_or(Ok(()), |_| Err(Throw::format("too many arguments")))
    }

    fn argument(&mut self) -> Result<Cell, Throw> {
        self.arguments.next().ok_or_else(|| Throw::format("not enough arguments"))
    }

    #[inline]
    fn count(&mut self, count: Count) -> Result<Option<usize>, Throw> {
        match count {
            Count::Absent => Ok(None),
            Count::Given(count) => Ok(Some(count)),
            Count::FromArgument => {
                let count = self.argument()?.as_int().and_then(|count| usize::try_from(count).ok());
                count.map(Some).ok_or_else(|| Throw::format("no or negative integer for `*' argument"))
            }
        }
    }

    fn localized(&mut self, count: Option<usize>, letter: char) -> Result<(), Throw> {
        let start = self.page.text.len();
        self.directive(count, letter)?;
        let current = self.m.program().state.locale.lock().clone();
        if let ('d' | 'f', Some(locale)) =
            (letter, current.as_ref().and_then(|handle| handle.get::<Locale>()))
        {
            let plain = self.page.text.split_off(start);
            self.page.check_room(locale.most_bytes(plain.len()))?;
            locale.append(&mut self.page.text, &plain);
        }
        Ok(())
    }

    fn directive(&mut self, count: Option<usize>, letter: char) -> Result<(), Throw> {
        match letter {
            '~' => self.page.repeat('~', 1),
            'n' => self.page.repeat('\n', count.unwrap_or(1)),
            'N' => {
                let is_mid_line = self.page.column() > 0;
                self.page.repeat('\n', is_mid_line.into())
            }
            't' => {
                let fill = count.map_or(Some(' '), |code| char::from_u32(code.try_into().ok()?));
                self.page.fill_point(fill.ok_or_else(|| Throw::representation("character_code"))?)?;
                Ok(())
            }
            '|' => {
                let here = self.page.column();
                self.page.stop_at(count.map_or(here, |column| column as u64))
            }
            '+' => self.page.stop_after(count.unwrap_or(8)),
            'E' | 'G' => {
                let start = self.page.text.len();
                self.directive(count, letter.to_ascii_lowercase())?;
                self.page.text[start..].make_ascii_uppercase();
                Ok(())
            }
            'i' => self.argument().map(drop),
            'p' | 'W' | '@' => self.goal(letter),
            'w' | 'q' | 'k' | 'a' | 's' | 'c' | 'd' | 'D' | 'I' | 'r' | 'R' | 'e' | 'f' | 'g' => {
                let argument = self.argument()?;
                // A goal that has yet to run may bind this argument.
                if self.goals.is_empty() { self.value(count, letter, argument) } else { Ok(()) }
            }
            _ => Err(Throw::existence("format_character", letter.to_string().as_str())),
        }
    }

    fn goal(&mut self, letter: char) -> Result<(), Throw> {
        let argument = self.argument()?;
        let options = (letter == 'W').then(|| self.argument()).transpose()?;
        if self.captured.is_some() {
            return self.put_captured();
        }
        let module = self.m.context_module();
        let heap = &mut self.m.heap;
        let goal = match options {
            Some(options) => heap.compound(atom!("write_term"), &[argument, options]),
            None if letter == 'p' => heap.compound(atom!("print"), &[argument]),
            None => argument,
        };
        let module = heap.hold_atom(module);
        self.goals.push(heap.compound(atoms::COLON, &[module, goal]));
        Ok(())
    }

    /// A directive of `format_predicate/2`.
    #[cold]
    fn defined(&mut self, count: Option<usize>, predicate: &FormatPredicate) -> Result<(), Throw> {
        let first = count.map_or(Cell::atom(atom!("default")), |count| {
            self.m.heap.int(count.try_into().unwrap_or(i64::MAX))
        });
        let others = (1..predicate.arity).map(|_| self.argument());
        let arguments = [Ok(first)].into_iter().chain(others).collect::<Result<Vec<_>, _>>()?;
        if self.captured.is_some() {
            return self.put_captured();
        }
        let heap = &mut self.m.heap;
        heap.hold_atom(predicate.name.atom());
        let parts =
            [heap.hold_atom(predicate.module.atom()), heap.compound(predicate.name.atom(), &arguments)];
        self.goals.push(heap.compound(atoms::COLON, &parts));
        Ok(())
    }

    fn put_captured(&mut self) -> Result<(), Throw> {
        let text = self.captured.as_mut().and_then(Iterator::next);
        let text = text.ok_or_else(|| Throw::format("a goal changed the template"))?;
        self.page.text.push_str(&take::<Text>(self.m, text)?);
        Ok(())
    }

    fn value(&mut self, count: Option<usize>, letter: char, argument: Cell) -> Result<(), Throw> {
        let (m, out) = (&*self.m, &mut self.page.text);
        let wrong = || wrong_argument(letter, argument);
        match (letter, m.graph().view(argument)) {
            ('w' | 'a' | 'd', View::Int(value)) if count.is_none() => {
                out.push_str(itoa::Buffer::new().format(value))
            }
            ('w' | 'a', _) if let Some(text) = m.graph().atom_text(argument) => out.push_str(text),
            ('s', _) if let Some(most) = count => {
                out.extend(take::<AnyText>(m, argument).map_err(|_| wrong())?.chars().take(most))
            }
            ('w' | 'a' | 's', View::String(text)) => out.push_str(text),
            ('w', _) => append_term(m, out, argument, Style::Write)?,
            ('q', _) => append_term(m, out, argument, Style::Quoted)?,
            ('k', _) => append_term(m, out, argument, Style::Canonical)?,
            (_, View::Var(_)) => return Err(Throw::instantiation()),
            ('a', View::Compound(..)) => return Err(wrong()),
            ('a', _) => append_term(m, out, argument, Style::Write)?,
            ('s', _) => out.push_str(&take::<AnyText>(m, argument).map_err(|_| wrong())?),
            ('c', _) => {
                let c = as_code(argument).ok_or_else(wrong)?;
                self.page.repeat(c, count.unwrap_or(1))?;
            }
            _ => {
                let number = self.m.evaluate(argument)?;
                self.number(count, letter, number)?;
            }
        }
        Ok(())
    }

    fn number(&mut self, count: Option<usize>, letter: char, number: Number) -> Result<(), Throw> {
        if matches!(letter, 'd' | 'D' | 'e' | 'f') {
            self.page.check_room(count.unwrap_or(0))?;
        }
        // In such a radix each digit is a few bits, so the work is linear.
        if !(matches!(letter, 'r' | 'R') && count.is_some_and(usize::is_power_of_two)) {
            afford_digits(&number)?;
        }
        if let (Number::Ratio(_), 'e' | 'f') = (&number, letter) {
            let bits = count.unwrap_or(0).saturating_mul(4) + 8 * number.owned_bytes();
            crate::arithmetic::Cost::product(bits, bits).times(16).afford()?;
        }
        let out = &mut self.page.text;
        let integer = || match &number {
            Number::Int(value) => Ok(IBig::from(*value)),
            Number::Big(value) => Ok(value.clone()),
            _ => Err(wrong_argument(letter, number.clone())),
        };
        match letter {
            'f' => numbers::fixed(out, &number, count.unwrap_or(6)),
            'e' if let Number::Ratio(ratio) = &number => {
                numbers::exact_exponential(out, ratio, count.unwrap_or(6))
            }
            'e' => numbers::exponential(out, to_float(&number)?, count.unwrap_or(6)),
            'g' => numbers::general(out, to_float(&number)?, count.unwrap_or(6)),
            'd' => numbers::decimal(out, &integer()?, count.unwrap_or(0), None),
            'D' => numbers::decimal(out, &integer()?, count.unwrap_or(0), Some((3, ','))),
            'I' => numbers::decimal(out, &integer()?, 0, Some((count.unwrap_or(3), '_'))),
            _ => match count.unwrap_or(8) {
                radix @ 2..=36 => numbers::in_radix(out, &integer()?, radix as u8, letter == 'R'),
                radix => return Err(Throw::domain("radix", i64::try_from(radix).unwrap_or(i64::MAX))),
            },
        }
        Ok(())
    }
}

/// With no `sink`, the text goes to the current output.
fn format_to(
    m: &mut Machine,
    sink: Option<Cell>,
    template: Cell,
    arguments: Cell,
    captured: Option<Vec<Cell>>,
) -> Outcome {
    let target = match sink {
        Some(sink) if let Some(term) = TextSink::parse(m.graph(), sink)? => Ok(term),
        Some(sink) => Err(take::<TextOut>(m, sink)?),
        None => Err(TextOut::current(m)),
    };
    let text = any_text(m.graph(), template, "text")?.detached();
    let list: SmallVec<_> = match m.graph().skip_list(arguments) {
        (_, Cell::NIL) => m.graph().elements(arguments).collect(),
        _ => smallvec![arguments],
    };
    // Only these directives ask for the column, which takes the stream's lock.
    let has_columns = text.bytes().any(|byte| matches!(byte, b'N' | b'|' | b'+'));
    let page =
        Page::new(target.as_ref().err().filter(|_| has_columns).map_or(0, TextOut::column), text_limit(m));
    let captured = captured.map(Vec::into_iter);
    let mut formatter = Formatter { m, page, arguments: list.into_iter(), captured, goals: Vec::new() };
    formatter.run(&text)?;
    let Formatter { m, page, goals, .. } = &mut formatter;
    if !goals.is_empty() {
        let (goals, sink) =
            (m.heap.list(goals.drain(..)), sink.unwrap_or(Cell::atom(atom!("current_output"))));
        m.then_call_system(system::FORMAT_CALLING, &[goals, sink, template, arguments]);
        return Ok(true);
    }
    match target {
        Ok(term) => term.unify(m, &page.text),
        Err(stream) => stream.write(m, &page.text),
    }
}

builtins! {
    /// `format(+Template)`: as `format/2` with no arguments.
    fn format(m: &mut Machine, template: Cell) -> Outcome {
        format_arguments(m, template, Cell::NIL)
    }

    /// `format(+Template, +Arguments)`: writes Template with each directive replaced. `~w`, `~q`, `~p`,
    /// `~k` and `~W` write a term; `~a` an atom; `~Ns` text, cut to N; `~Nc` a character N times; `~Nd` and `~ND` an
    /// integer with N decimals, plain or grouped; `~I` with underscores; `~Nr` and `~NR` in radix N; `~Nf`,
    /// `~Ne` and `~Ng` a float; `~@` what a goal writes; `~i` nothing. `~n` ends a line, `~N` does so unless
    /// at its start, and `~~` is a tilde. `~N|` and `~N+` set a column stop, absolute or relative, and `~t`
    /// says where its padding goes. N may be digits, `*` for the next argument, or a backquote and a character.
    /// `~E` and `~G` write a capital `E`. `~:d` and `~:f` use the separators of `set_locale/1`.
    #[name = "format"]
    fn format_arguments(m: &mut Machine, template: Cell, arguments: Cell) -> Outcome {
        format_to(m, None, template, arguments, None)
    }

    /// `format(+Sink, +Template, +Arguments)`: as `format/2`, to a stream or a sink of `with_output_to/2`.
    #[name = "format"]
    fn format_sink(m: &mut Machine, sink: Cell, template: Cell, arguments: Cell) -> Outcome {
        format_to(m, Some(sink), template, arguments, None)
    }

    #[name = "$format_captured"]
    fn format_captured(m: &mut Machine, captured: Vec<Cell>, sink: Cell, template: Cell, arguments: Cell) -> Outcome {
        format_to(m, Some(sink), template, arguments, Some(captured))
    }
}
