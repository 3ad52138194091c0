//! Writes a term as JSON: on one line where that fits the width, otherwise a member to a line.

use std::fmt::Write;

use super::Constants;
use crate::arithmetic::afford_digits;
use crate::error::Throw;
use crate::io::format::numbers;
use crate::limits::poll;
use crate::term::{Cell, Dict, Graph, View, atom, atoms};

/// Appends the text that stands for a term that JSON has no form for.
pub(crate) type Serializer<'a> = &'a dyn Fn(&mut String, Cell) -> Result<(), Throw>;

pub(crate) struct JsonLayout<'a> {
    /// The right margin; 0 puts everything on one line.
    pub(crate) width: usize,
    /// How much deeper each level is indented.
    pub(crate) step: usize,
    pub(crate) indent: usize,
    /// Whether text precedes the value on its line.
    pub(crate) is_mid_line: bool,
    /// The columns of indentation that one tab stands for; below 2 there are no tabs.
    pub(crate) tab: usize,
    /// The key under which the tag of a dict is written.
    pub(crate) tag_key: Option<Cell>,
    pub(crate) serialize_unknown: Option<Serializer<'a>>,
    /// The bytes that the text may take.
    pub(crate) limit: usize,
}

/// The members that are still to write.
enum Rest<'a> {
    List(Cell),
    /// The key and the tag if those come first, and the position of the next pair.
    Dict(Dict<'a>, Option<(Cell, Cell)>, usize),
}

impl Rest<'_> {
    fn is_empty(&self) -> bool {
        match *self {
            Self::List(rest) => rest == Cell::NIL,
            Self::Dict(dict, tag, next) => tag.is_none() && next == dict.len(),
        }
    }
}

/// An array or object that has been opened.
struct Open<'a> {
    rest: Rest<'a>,
    is_object: bool,
    is_first: bool,
}

struct Writer<'a> {
    graph: Graph<'a>,
    constants: Constants,
    layout: &'a JsonLayout<'a>,
    out: String,
}

pub(crate) fn write_json(
    graph: Graph<'_>,
    term: Cell,
    constants: Constants,
    layout: &JsonLayout<'_>,
) -> Result<String, Throw> {
    if graph.is_cyclic(term) {
        return Err(Throw::wrong_type("acyclic_term", term));
    }
    let mut writer = Writer { graph, constants, layout, out: String::new() };
    if writer.write(term, layout.width > 0, layout.limit)? {
        Ok(writer.out)
    } else {
        Err(Throw::resource("memory"))
    }
}

impl<'a> Writer<'a> {
    /// Writes a term. Stops and gives `false` once the output is longer than `limit`.
    fn write(&mut self, mut term: Cell, breaks_lines: bool, limit: usize) -> Result<bool, Throw> {
        let mut open = Vec::new();
        loop {
            poll()?;
            let indent = self.indent(open.len());
            match self.container(term)? {
                None => self.scalar(term)?,
                Some(container)
                    if breaks_lines && !container.rest.is_empty() && self.fits(term, indent)? => {}
                Some(container) => {
                    let follows_text = self.out.is_empty() && self.layout.is_mid_line;
                    if follows_text || self.out.ends_with([':', '[']) || self.out.ends_with(", ") {
                        self.out.push(' ');
                    }
                    self.out.push(if container.is_object { '{' } else { '[' });
                    open.push(container);
                }
            }
            term = loop {
                let depth = open.len();
                if self.out.len().saturating_add(if breaks_lines { self.indent(depth) } else { 0 }) > limit {
                    return Ok(false);
                }
                let Some(container) = open.last_mut() else { return Ok(true) };
                let was_first = std::mem::take(&mut container.is_first);
                if let Some((key, value)) = self.next_member(container)? {
                    self.out.extend((!was_first).then_some(','));
                    self.space(breaks_lines.then_some(depth), !was_first);
                    key.map(|key| self.key(key)).transpose()?;
                    break value;
                }
                if !was_first {
                    self.space(breaks_lines.then_some(depth - 1), !container.is_object);
                }
                self.out.push(if container.is_object { '}' } else { ']' });
                open.pop();
            };
        }
    }

    fn indent(&self, depth: usize) -> usize {
        self.layout.indent.saturating_add(depth.saturating_mul(self.layout.step))
    }

    /// A new line at this depth, or else a blank if one is wanted.
    fn space(&mut self, depth: Option<usize>, blank: bool) {
        let mut blanks = depth.map_or(blank.into(), |depth| self.indent(depth));
        self.out.extend(depth.map(|_| '\n'));
        if self.layout.tab > 1 {
            self.out.extend(std::iter::repeat_n('\t', blanks / self.layout.tab));
            blanks %= self.layout.tab;
        }
        self.out.extend(std::iter::repeat_n(' ', blanks));
    }

    /// Writes `term` on one line if it ends within the margin.
    fn fits(&mut self, term: Cell, indent: usize) -> Result<bool, Throw> {
        let room = self.layout.width.saturating_sub(indent).min(self.layout.limit);
        Ok(self.is_within(term, room)? && self.write(term, false, self.layout.limit)?)
    }

    /// Whether `term` takes at most `room` columns, estimated as SWI-Prolog does so that lines break alike.
    fn is_within(&mut self, term: Cell, room: usize) -> Result<bool, Throw> {
        let (mut open, mut next, mut width) = (Vec::new(), Some(term), 0);
        while width <= room {
            poll()?;
            if let Some(term) = next.take() {
                match self.container(term)? {
                    Some(container) if container.rest.is_empty() => width += 2,
                    Some(container) => open.push(container),
                    None => width += self.scalar_width(term)?,
                }
                continue;
            }
            let Some(container) = open.last_mut() else { return Ok(true) };
            match self.next_member(container)? {
                Some((key, value)) => {
                    width += key.map_or(2, |key| {
                        self.graph.atom_text(key).map_or(1, |text| text.chars().count()) + 6
                    });
                    next = Some(value);
                }
                None => drop(open.pop()),
            }
        }
        Ok(false)
    }

    fn scalar_width(&mut self, term: Cell) -> Result<usize, Throw> {
        let start = self.out.len();
        self.scalar(term)?;
        let written = &self.out[start..];
        let width = written.chars().count() - written.replace("\\\\", "\\").matches('\\').count();
        self.out.truncate(start);
        Ok(width)
    }

    fn container(&self, term: Cell) -> Result<Option<Open<'a>>, Throw> {
        if let Some(dict) = self.graph.dict(term) {
            let tag = Some(self.graph.deref(dict.tag)).filter(|tag| !tag.is_var());
            let rest = Rest::Dict(dict, self.layout.tag_key.zip(tag), 0);
            return Ok(Some(Open { rest, is_object: true, is_first: true }));
        }
        let object = self.graph.unpack(term, atom!("json"));
        let rest = self.graph.deref(object.map_or(term, |[members]| members));
        match self.graph.skip_list(rest) {
            (_, Cell::NIL) => {
                Ok(Some(Open { rest: Rest::List(rest), is_object: object.is_some(), is_first: true }))
            }
            (0, _) if object.is_none() => Ok(None),
            (_, tail) if tail.is_var() => Err(Throw::instantiation()),
            _ => Err(Throw::wrong_type("list", rest)),
        }
    }

    /// The key, if it has one, and the value of the next member.
    fn next_member(&self, container: &mut Open<'_>) -> Result<Option<(Option<Cell>, Cell)>, Throw> {
        let (key, value) = match &mut container.rest {
            rest if rest.is_empty() => return Ok(None),
            Rest::Dict(dict, tag, next) => tag.take().unwrap_or_else(|| {
                *next += 1;
                dict.pair(*next - 1)
            }),
            Rest::List(list) => {
                let Some([member, rest]) = self.graph.uncons(*list) else { return Ok(None) };
                *list = self.graph.deref(rest);
                if !container.is_object {
                    return Ok(Some((None, member)));
                }
                self.pair(member)?
            }
        };
        Ok(Some((Some(key), value)))
    }

    /// The parts of `Key=Value`, `Key-Value` or `Key(Value)`.
    fn pair(&self, member: Cell) -> Result<(Cell, Cell), Throw> {
        match self.graph.view(member) {
            View::Compound(functor, &[key, value])
                if matches!(functor.name(), atoms::EQUALS | atoms::MINUS) =>
            {
                Ok((self.graph.deref(key), value))
            }
            View::Compound(functor, &[value]) => Ok((Cell::atom(functor.name()), value)),
            _ => Err(Throw::expected("pair", self.graph.deref(member))),
        }
    }

    fn key(&mut self, key: Cell) -> Result<(), Throw> {
        match self.graph.view(key) {
            View::Atom(name) => self.string(&name.text()),
            View::String(text) => self.string(text),
            View::Int(number) => self.string(&number.to_string()),
            _ => return Err(Throw::expected("text", key)),
        }
        self.out.push(':');
        Ok(())
    }

    fn scalar(&mut self, term: Cell) -> Result<(), Throw> {
        if let Some(index) =
            self.constants.0.iter().position(|&constant| self.graph.identical(term, constant))
        {
            self.out.push_str(Constants::WORDS[index]);
            return Ok(());
        }
        match (self.graph.view(term), self.graph.number(term)) {
            (View::Atom(name), _) => self.string(&name.text()),
            (View::String(text), _) => self.string(text),
            (View::Float(value), _) if !value.is_finite() => {
                return Err(Throw::domain("finite_number", term));
            }
            (View::Ratio, _) if self.layout.serialize_unknown.is_some() => self.unknown(term)?,
            (View::Ratio, _) => {
                return Err(Throw::wrong_type("json_term", term)
                    .because("JSON has no rationals; float/1 gives the nearest float"));
            }
            (_, Some(number)) => afford_digits(&number).map(|()| numbers::plain(&mut self.out, &number))?,
            _ => self.unknown(self.graph.deref(term))?,
        }
        Ok(())
    }

    fn unknown(&mut self, term: Cell) -> Result<(), Throw> {
        let Some(serialize) = self.layout.serialize_unknown.filter(|_| !term.is_var()) else {
            return Err(Throw::expected("json_term", term));
        };
        let mut text = String::new();
        serialize(&mut text, term)?;
        self.string(&text);
        Ok(())
    }

    fn string(&mut self, text: &str) {
        self.out.push('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => self.out.extend(['\\', c]),
                // So that the text cannot end an HTML script element.
                '/' if self.out.ends_with('<') => self.out.push_str("\\/"),
                '\x08' => self.out.push_str("\\b"),
                '\x0c' => self.out.push_str("\\f"),
                '\n' => self.out.push_str("\\n"),
                '\r' => self.out.push_str("\\r"),
                '\t' => self.out.push_str("\\t"),
                ..' ' => drop(write!(self.out, "\\u{:04x}", c as u32)),
                _ => self.out.push(c),
            }
        }
        self.out.push('"');
    }
}
