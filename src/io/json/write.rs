//! Writes a term as JSON: on one line where that fits the width, otherwise a member to a line.

use std::fmt::Write;

use super::Constants;
use crate::arithmetic::afford_digits;
use crate::error::Throw;
use crate::io::format::numbers;
use crate::limits::poll;
use crate::term::{Cell, Graph, View, atom, atoms};

pub(crate) struct JsonLayout {
    /// The right margin; 0 puts everything on one line.
    pub(crate) width: usize,
    /// How much deeper each level is indented.
    pub(crate) step: usize,
    pub(crate) indent: usize,
    /// The bytes that the text may take.
    pub(crate) limit: usize,
}

/// An array or object that has been opened.
struct Open {
    /// The list of members still to write.
    rest: Cell,
    is_object: bool,
    is_first: bool,
}

struct Writer<'a> {
    graph: Graph<'a>,
    constants: Constants,
    layout: &'a JsonLayout,
    out: String,
}

pub(crate) fn write_json(
    graph: Graph<'_>,
    term: Cell,
    constants: Constants,
    layout: &JsonLayout,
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

impl Writer<'_> {
    /// Writes a term. Stops and gives `false` once the output is longer than `limit`.
    fn write(&mut self, mut term: Cell, breaks_lines: bool, limit: usize) -> Result<bool, Throw> {
        let mut open = Vec::new();
        loop {
            poll()?;
            let indent = self.indent(open.len());
            match self.container(term)? {
                None => self.scalar(term)?,
                Some(container)
                    if breaks_lines && container.rest != Cell::NIL && self.fits(term, indent)? => {}
                Some(container) => {
                    if self.out.ends_with([':', '[']) || self.out.ends_with(", ") {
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
                if let Some([member, rest]) = self.graph.uncons(container.rest) {
                    container.rest = rest;
                    self.out.extend((!was_first).then_some(','));
                    self.space(breaks_lines.then_some(depth), !was_first);
                    break if container.is_object { self.key(member)? } else { member };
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
        let blanks = depth.map_or(blank.into(), |depth| self.indent(depth));
        self.out.extend(depth.map(|_| '\n'));
        self.out.extend(std::iter::repeat_n(' ', blanks));
    }

    /// Writes `term` on one line if it ends within the margin.
    fn fits(&mut self, term: Cell, indent: usize) -> Result<bool, Throw> {
        let start = self.out.len();
        let limit = start.saturating_add(self.layout.width.saturating_sub(indent));
        let fits = self.write(term, false, limit.min(self.layout.limit))?;
        if !fits {
            self.out.truncate(start);
        }
        Ok(fits)
    }

    fn container(&self, term: Cell) -> Result<Option<Open>, Throw> {
        let object = self.graph.unpack(term, atom!("json"));
        let rest = self.graph.deref(object.map_or(term, |[members]| members));
        match self.graph.skip_list(rest) {
            (_, Cell::NIL) => Ok(Some(Open { rest, is_object: object.is_some(), is_first: true })),
            (0, _) if object.is_none() => Ok(None),
            (_, tail) if tail.is_var() => Err(Throw::instantiation()),
            _ => Err(Throw::wrong_type("list", rest)),
        }
    }

    /// Writes the key of `Key=Value`, `Key-Value` or `Key(Value)`, and gives the value.
    fn key(&mut self, member: Cell) -> Result<Cell, Throw> {
        let (key, value) = match self.graph.view(member) {
            View::Compound(functor, &[key, value])
                if matches!(functor.name(), atoms::EQUALS | atoms::MINUS) =>
            {
                (self.graph.deref(key), value)
            }
            View::Compound(functor, &[value]) => (Cell::atom(functor.name()), value),
            _ => return Err(Throw::expected("pair", self.graph.deref(member))),
        };
        match self.graph.view(key) {
            View::Atom(name) => self.string(&name.text()),
            View::String(text) => self.string(text),
            View::Int(number) => self.string(&number.to_string()),
            _ => return Err(Throw::expected("text", key)),
        }
        self.out.push(':');
        Ok(value)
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
            (_, Some(number)) => afford_digits(&number).map(|()| numbers::plain(&mut self.out, &number))?,
            _ => return Err(Throw::expected("json_term", self.graph.deref(term))),
        }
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
