//! Writing dicts and dots so that they read back.

use std::fmt;

use super::{Place, Step, Writer};
use crate::syntax::characters::{is_symbol, needs_quotes};
use crate::term::{Atom, Cell, Dict, View, atoms};

impl<'a> Writer<'a> {
    /// Whether a dict would read back in braces. Otherwise it is written as a compound.
    pub(super) fn has_dict_syntax(&self, dict: Dict<'_>) -> bool {
        let is_tag = match self.graph.view(dict.tag) {
            View::Var(_) | View::Atom(_) => true,
            View::Compound(functor, [_]) => functor.name() == atoms::NUMBERED_VAR && self.options.numbervars,
            _ => false,
        };
        (is_tag || !self.options.quoted) && dict.is_well_formed()
    }

    pub(super) fn dict(&mut self, dict: Dict<'a>, depth: usize) -> fmt::Result {
        self.steps.push(Step::Pairs(dict, 0, depth));
        self.steps.push(Step::Open('{'));
        match self.graph.as_atom(dict.tag) {
            Some(tag) if self.options.quoted && self.meanings(tag).is_operator() && self.is_symbolic(tag) => {
                self.in_quotes(self.text(tag), '\'')
            }
            _ => {
                self.steps.push(Step::Term(dict.tag, Place::argument(depth - 1)));
                Ok(())
            }
        }
    }

    pub(super) fn pair(&mut self, dict: Dict<'a>, position: usize, depth: usize) -> fmt::Result {
        if position == dict.len() {
            return self.mark('}');
        }
        if position > 0 {
            self.comma()?;
        }
        let (key, value) = dict.pair(position);
        self.steps.push(Step::Pairs(dict, position + 1, depth));
        self.steps.push(Step::Term(value, Place::argument(depth)));
        self.term(key, Place::argument(1))?;
        self.token(":")?;
        self.after_prefix = Some(atoms::COLON);
        Ok(())
    }

    pub(super) fn is_symbolic(&self, name: Atom) -> bool {
        self.text(name).starts_with(is_symbol) && !(self.options.quoted && needs_quotes(self.text(name)))
    }

    /// Whether the right operand of a dot needs parentheses: a space there would end the clause, and a digit
    /// might make a float.
    pub(super) fn would_join_dot(&self, left: Cell, right: Cell) -> bool {
        let is_name = |cell| matches!(self.graph.view(cell), View::Var(_) | View::Atom(_));
        match self.graph.view(right) {
            View::Int(0..) => {
                let last = self.graph.unpack(left, atoms::DOT).map_or(left, |[_, key]| key);
                !is_name(last) && self.graph.dict(last).is_none()
            }
            View::Var(_) | View::String(_) => false,
            View::Atom(name) => self.is_symbolic(name) && !self.meanings(name).is_operator(),
            View::Compound(functor, _) => {
                let tag = self.graph.dict(right).and_then(|dict| self.graph.as_atom(dict.tag));
                self.is_symbolic(tag.unwrap_or(functor.name())) || self.meanings(functor.name()).is_operator()
            }
            _ => true,
        }
    }
}
