//! Writing terms (ISO 8.14.2). `system/term_io.pl` adds `portray/1`.

use std::fmt;

use super::arguments::{Natural, Out, Text, take};
use super::options::Options;
use super::stream_access::{AnyStream, TextOut};
use crate::arithmetic::out_of_time;
use crate::error::{Outcome, Part, Throw};
use crate::io::{Scratch, Standard};
use crate::limits::poll;
use crate::load::{Scope, Syntax};
use crate::machine::Machine;
use crate::syntax::{Escapes, WriteOptions, is_variable_name, variable_letter, write_term};
use crate::term::{Atom, Cell, Tag, atoms};

/// Text that grows only while the memory limit allows.
pub(super) struct Budgeted<'a> {
    text: &'a mut String,
    machine: &'a Machine,
    refusal: Option<Throw>,
}

impl Budgeted<'_> {
    /// Has `write` append to `text`. If it fails, the error says which limit stopped it.
    pub(super) fn append(
        m: &Machine,
        text: &mut String,
        write: impl FnOnce(&mut Budgeted<'_>) -> fmt::Result,
    ) -> Result<(), Throw> {
        let mut out = Budgeted { text, machine: m, refusal: None };
        write(&mut out)
            .map_err(|_| out.refusal.or_else(|| poll().err().map(Throw::from)).unwrap_or_else(out_of_time))
    }
}

impl fmt::Write for Budgeted<'_> {
    #[inline]
    fn write_str(&mut self, more: &str) -> fmt::Result {
        let needed = self.text.len() + more.len();
        if needed > self.text.capacity() {
            self.refusal = self.machine.ensure_room(2 * needed).err();
        }
        if self.refusal.is_some() {
            return Err(fmt::Error);
        }
        self.text.push_str(more);
        Ok(())
    }

    #[inline]
    fn write_char(&mut self, c: char) -> fmt::Result {
        if self.text.len() + c.len_utf8() > self.text.capacity() {
            return self.write_str(c.encode_utf8(&mut [0; 4]));
        }
        self.text.push(c);
        Ok(())
    }
}

fn append_in(
    m: &Machine,
    module: Atom,
    text: &mut String,
    term: Cell,
    options: WriteOptions<'_>,
) -> Result<(), Throw> {
    let mut write = |options: &WriteOptions<'_>| {
        Budgeted::append(m, text, |out| write_term(out, m.graph(), term, options))
    };
    if m.graph().deref(term).is(Tag::Compound) {
        Syntax::of(m.program(), module)
            .with_operators(|operators| write(&WriteOptions { operators, ..options }))
    } else {
        write(&options)
    }
}

/// Whether a term is written as by `write/1`, `writeq/1` or `write_canonical/1`.
#[derive(Clone, Copy)]
pub(super) enum Style {
    Write,
    Quoted,
    Canonical,
}

/// Appends the text of a term, with the operators of the source module.
pub(super) fn append_term(m: &Machine, text: &mut String, term: Cell, style: Style) -> Result<(), Throw> {
    append_styled(m, text, term, style, false)
}

fn append_styled(
    m: &Machine,
    text: &mut String,
    term: Cell,
    style: Style,
    is_ascii: bool,
) -> Result<(), Throw> {
    let module = Scope::module(m);
    match style {
        _ if let Some(value) = m.graph().as_int(term) => {
            text.push_str(itoa::Buffer::new().format(value));
            Ok(())
        }
        Style::Write if let Some(stored) = m.graph().stored_text(term) => {
            Budgeted::append(m, text, |out| fmt::Write::write_str(out, stored))
        }
        Style::Write => append_in(m, module, text, term, WriteOptions::plain()),
        Style::Quoted => {
            append_in(m, module, text, term, WriteOptions { is_ascii, ..WriteOptions::quoted() })
        }
        Style::Canonical => {
            let names = canonical_names(m, term);
            let variable_names = &names.iter().map(|(var, name)| (*var, name.as_str())).collect::<Vec<_>>();
            let options = WriteOptions {
                quoted: true,
                ignore_ops: true,
                quotes_non_ascii: true,
                is_ascii,
                variable_names,
                ..WriteOptions::default()
            };
            append_in(m, module, text, term, options)
        }
    }
}

/// `_` for a variable that occurs once, and a letter for each of the others.
fn canonical_names(m: &Machine, term: Cell) -> Vec<(Cell, String)> {
    let singletons: hashbrown::HashSet<Cell> = super::terms::singletons(m, term).into_iter().collect();
    let (lone, shared): (Vec<Cell>, Vec<Cell>) =
        m.graph().variables(term).into_iter().partition(|var| singletons.contains(var));
    shared
        .into_iter()
        .zip((0..).map(variable_letter))
        .chain(lone.into_iter().map(|var| (var, "_".into())))
        .collect()
}

/// Whether a stream's encoding has all the characters of a text.
fn can_hold(stream: &AnyStream, text: &str) -> bool {
    let Ok(encoding) = stream.stream.output().map(|output| output.encoding) else { return true };
    let mut bytes = Vec::new();
    text.chars()
        .filter(|c| !c.is_ascii())
        .all(|c| (bytes.clear(), encoding.encode(c, &mut bytes)).1.is_some())
}

/// With no stream, writes to the current output.
fn put(m: &mut Machine, out: Option<Cell>, term: Cell, style: Style, ending: Option<char>) -> Outcome {
    TextOut::put(m, out, |m, text| {
        append_term(m, text, term, style)?;
        if !matches!(style, Style::Write) && !text.is_ascii() {
            let stream =
                out.map_or_else(|| Ok(AnyStream::current(m, Standard::Output)), |out| take(m, out))?;
            if !can_hold(&stream, text) {
                text.clear();
                append_styled(m, text, term, style, true)?;
            }
        }
        text.extend(ending);
        Ok(())
    })
}

/// The variable of `Name = Variable`, and its name.
fn variable_name(m: &Machine, binding: Cell) -> Result<(Cell, Text), Throw> {
    let [name, variable] = m
        .graph()
        .unpack(binding, atoms::EQUALS)
        .ok_or_else(|| Throw::expected("variable_assignment", binding))?;
    let text = take::<Atom>(m, name)?.text();
    if is_variable_name(&text) {
        Ok((variable, Text::Atom(text)))
    } else {
        Err(Throw::domain("variable_name", name))
    }
}

/// The variable and the text of each `Text = Variable` in a list.
fn named_variables(m: &Machine, list: Cell) -> Result<Vec<(Cell, Text)>, Throw> {
    let named = |binding: Cell| match m.graph().unpack(binding, atoms::EQUALS) {
        Some([name, variable]) => Ok((variable, take(m, name)?)),
        None => Err(Throw::expected("variable_assignment", binding)),
    };
    // One string can be the name of every variable, and each has a copy.
    let mut bytes = 0;
    let checked = |binding| {
        let (variable, name): (Cell, Text) = named(binding)?;
        bytes += name.len();
        poll()?;
        m.ensure_room(bytes).map(|()| (variable, name))
    };
    take::<Vec<Cell>>(m, list)?.into_iter().map(checked).collect()
}

/// The text of a term under the options of `write_term/2`, and what `base` has besides. `verbatim` has
/// `Text = Variable` for portrayed parts.
fn text_with(
    m: &Machine,
    term: Cell,
    list: Cell,
    verbatim: Cell,
    base: WriteOptions<'_>,
) -> Result<Scratch, Throw> {
    let (mut options, mut module, mut newline) =
        (WriteOptions { follows: None, ..base }, Scope::module(m), false);
    let (mut has_escapes, mut is_unicode, mut allows_cycles) = (true, base.is_ascii, true);
    let (mut names, mut numbervars) = (named_variables(m, verbatim)?, None);
    // The first of two options with one name wins.
    for (name, value, option) in Options::parse(m, list, "write_option")?.last_first() {
        match &*name {
            "quoted" => options.quoted = take(m, value)?,
            "ignore_ops" => options.ignore_ops = take(m, value)?,
            "numbervars" => numbervars = Some(take(m, value)?),
            // `write_term/3` does the portraying.
            "portray" | "portrayed" => options.numbervars |= take::<bool>(m, value)?,
            "no_lists" => options.no_lists = take(m, value)?,
            "dotlists" => options.dotlists = take(m, value)?,
            "brace_terms" => options.brace_terms = take(m, value)?,
            "quote_non_ascii" => options.quotes_non_ascii = take(m, value)?,
            "character_escapes" => has_escapes = take(m, value)?,
            "character_escapes_unicode" => is_unicode = take(m, value)?,
            "back_quotes" => {
                options.string_quote = if take::<Atom>(m, value)?.text() == "string" { '`' } else { '"' }
            }
            "partial" => options.follows = if take(m, value)? { base.follows } else { None },
            "cycles" => allows_cycles = take(m, value)?,
            // `write_term/3` has seen to it.
            "attributes"
                if !matches!(&*take::<Atom>(m, value)?.text(), "ignore" | "dots" | "write" | "portray") =>
            {
                return Err(Throw::domain("write_option", option));
            }
            "fullstop" => options.full_stop = take(m, value)?,
            "nl" => newline = take(m, value)?,
            "module" => module = take(m, value)?,
            "max_depth" => options.max_depth = take::<Natural>(m, value)?.0,
            "priority" => options.priority = super::operators::priority_of(m, value)?,
            "spacing" => match &*take::<Atom>(m, value)?.text() {
                "standard" => options.spacing = false,
                "next_argument" => options.spacing = true,
                _ => return Err(Throw::domain("spacing", value)),
            },
            "variable_names" => {
                for binding in take::<Vec<Cell>>(m, value)? {
                    names.push(variable_name(m, binding)?);
                }
            }
            _ => {}
        }
    }
    options.numbervars = numbervars.unwrap_or(options.numbervars);
    let variable_names = &names.iter().map(|(var, name)| (*var, &**name)).collect::<Vec<_>>();
    if !allows_cycles && options.max_depth == 0 && m.graph().is_cyclic(term) {
        return Err(Throw::domain("cyclic_term", term));
    }
    let escapes = match (has_escapes, is_unicode) {
        (false, _) => Escapes::None,
        (true, false) => Escapes::Iso,
        (true, true) => Escapes::Unicode,
    };
    let mut text = Scratch::default();
    append_in(m, module, &mut text, term, WriteOptions { variable_names, escapes, ..options })?;
    text.extend(if newline { Some('\n') } else { options.full_stop.then_some(' ') });
    Ok(text)
}

builtins! {
    /// `write(+Term)`: Writes Term to the current output, with operators and no quotes.
    fn write(m: &mut Machine, term: Cell) -> Outcome {
        put(m, None, term, Style::Write, None)
    }

    /// `write(+Stream, +Term)`: As write/1 on Stream.
    #[name = "write"]
    fn write_to(m: &mut Machine, out: Cell, term: Cell) -> Outcome {
        put(m, Some(out), term, Style::Write, None)
    }

    /// `writeln(+Term)`: As write/1, and then a newline.
    fn writeln(m: &mut Machine, term: Cell) -> Outcome {
        put(m, None, term, Style::Write, Some('\n'))
    }

    /// `writeln(+Stream, +Term)`: As writeln/1 on Stream.
    #[name = "writeln"]
    fn writeln_to(m: &mut Machine, out: Cell, term: Cell) -> Outcome {
        put(m, Some(out), term, Style::Write, Some('\n'))
    }

    /// `writeq(+Term)`: Writes Term with the quotes that read/1 needs to read it back.
    fn writeq(m: &mut Machine, term: Cell) -> Outcome {
        put(m, None, term, Style::Quoted, None)
    }

    /// `writeq(+Stream, +Term)`: As writeq/1 on Stream.
    #[name = "writeq"]
    fn writeq_to(m: &mut Machine, out: Cell, term: Cell) -> Outcome {
        put(m, Some(out), term, Style::Quoted, None)
    }

    /// `write_canonical(+Term)`: Writes Term so that it reads back whatever the operators are.
    fn write_canonical(m: &mut Machine, term: Cell) -> Outcome {
        put(m, None, term, Style::Canonical, None)
    }

    /// `write_canonical(+Stream, +Term)`: As write_canonical/1 on Stream.
    #[name = "write_canonical"]
    fn write_canonical_to(m: &mut Machine, out: Cell, term: Cell) -> Outcome {
        put(m, Some(out), term, Style::Canonical, None)
    }

    #[name = "$write_term"]
    fn write_with_options(m: &mut Machine, out: TextOut, term: Cell, options: Cell, verbatim: Cell) -> Outcome {
        let follows = out.0.stream.output().ok().map(|output| output.last);
        let base = WriteOptions { follows, ..WriteOptions::default() };
        let mut text = text_with(m, term, options, verbatim, base)?;
        if !text.is_ascii() && !can_hold(&out.0, &text) {
            text = text_with(m, term, options, verbatim, WriteOptions { is_ascii: true, ..base })?;
        }
        out.write(m, &text)
    }

    #[name = "$term_text"]
    fn term_text(m: &mut Machine, term: Cell, string: Out) -> Outcome {
        let mut text = String::new();
        append_term(m, &mut text, term, Style::Quoted)?;
        string.unify(m, Part::String(text))
    }
}
