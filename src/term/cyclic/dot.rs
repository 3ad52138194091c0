//! A Graphviz picture of a term: a box for each compound, with a slot for each argument.
//!
//! Atomic arguments and variables stand in their slots, and compounds are pointed at. So sharing
//! shows as arrows that meet, and a knot, drawn bold, as an arrow that leads back.

use std::fmt::{self, Write};

use super::nodes::{NONE, Nodes};
use super::variant::VariableNumbers;
use crate::limits::poll;
use crate::term::{Cell, Graph};

impl Graph<'_> {
    /// `spell` gives the text of an atomic term.
    pub(crate) fn write_dot(
        self,
        root: Cell,
        out: &mut impl Write,
        spell: impl Fn(Cell) -> String,
    ) -> fmt::Result {
        let mut variables = VariableNumbers::default();
        let mut label = |cell: Cell| match cell.is_var() {
            _ if poll().is_err() => Err(fmt::Error),
            true => Ok(format!("_{}", variables.number(cell).0)),
            false => Ok(escape(&spell(cell))),
        };
        let nodes = Nodes::new(self, &[root]);
        writeln!(out, "digraph term {{\n  node [shape=record, fontname=monospace];")?;
        if nodes.len() == 0 {
            writeln!(out, "  n0 [label=\"{}\"];", label(self.deref(root))?)?;
        }
        for node in nodes.all() {
            let name = self.compound_at(nodes.offset(node)).0.name();
            write!(out, "  n{node} [label=\"<a0> {}", label(Cell::atom(name))?)?;
            for (slot, (child, cell)) in (1..).zip(nodes.arguments(self, node)) {
                match child {
                    NONE => write!(out, "|{}", label(cell)?)?,
                    _ => write!(out, "|<a{slot}>")?,
                }
            }
            writeln!(out, "\"{}];", if nodes.is_knot(node) { ", style=bold" } else { "" })?;
            for (slot, child) in (1..).zip(nodes.children(node)).filter(|&(_, &child)| child != NONE) {
                writeln!(out, "  n{node}:a{slot} -> n{child}:a0;")?;
            }
        }
        writeln!(out, "}}")
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '"' | '\\' | '{' | '}' | '|' | '<' | '>' | ' ' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}
