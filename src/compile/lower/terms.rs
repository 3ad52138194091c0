//! Building terms and matching them.
//!
//! A compound pattern gets two sequences: read mode matches a term that is there, and write mode, which
//! is cold code, builds the whole pattern for a variable. No mode is kept at run time.

use super::{Lowering, Place};
use crate::compile::instr::Instr;
use crate::compile::ir::{Argument, Op, Value};
use crate::compile::source::Tree;
use crate::term::{Functor, View};

/// Each level of a pattern repeats the code that builds the levels below, so deeper ones are built
/// and unified.
const MATCHED_DEPTH: usize = 5;
/// Matching loads all arguments at once, a register each, so wider patterns are built and unified.
pub(in crate::compile) const MATCHED_ARITY: usize = 32;

impl<'a> Lowering<'a, '_> {
    /// Writes the parts of the head that only name values, and gives the rest to be matched.
    pub(super) fn head(&mut self, matched: &[Place]) -> Vec<(Value, &'a Tree)> {
        let head = &self.clause.head;
        let is_matched = |arg, inner| matched.contains(&Place { arg, inner });
        let mut remaining = Vec::new();
        for (arg, pattern) in (0..).zip(head) {
            match pattern {
                Tree::Const(_) if is_matched(arg, None) => {}
                Tree::Compound(_, args) if is_matched(arg, None) && args.len() <= MATCHED_ARITY => {
                    for (index, (value, pattern)) in (0..).zip(self.load(arg, args)) {
                        if self.is_fresh(pattern) {
                            self.match_value(value, pattern);
                        } else if !(matches!(pattern, Tree::Const(_)) && is_matched(arg, Some(index))) {
                            remaining.push((value, pattern));
                        }
                    }
                }
                _ if self.is_fresh(pattern) => self.match_value(arg, pattern),
                _ => remaining.push((arg, pattern)),
            }
        }
        remaining
    }

    /// Whether this is the first occurrence of a variable.
    pub(super) fn is_fresh(&self, tree: &Tree) -> bool {
        matches!(tree, Tree::Var(var) if self.flow.values[*var].is_none())
    }

    pub(super) fn unify(&mut self, a: &Tree, b: &Tree) {
        let is_known = |tree: &Tree| matches!(tree, Tree::Var(_)) && !self.is_fresh(tree);
        let (term, pattern) = if self.is_fresh(a) || is_known(b) { (b, a) } else { (a, b) };
        let value = self.build(term);
        self.match_value(value, pattern);
    }

    pub(super) fn match_value(&mut self, term: Value, pattern: &Tree) {
        self.match_at_depth(term, pattern, 0);
    }

    fn match_at_depth(&mut self, term: Value, pattern: &Tree, depth: usize) {
        // Only the `Unify` instruction makes the occurs check.
        let can_bind_directly = !self.unit.subject.environment.checks_occurrence();
        match pattern {
            Tree::Var(var) if self.is_fresh(pattern) => return self.flow.values[*var] = Some(term),
            Tree::Const(value) => {
                let value = self.unit.hold(*value);
                self.unit.emit(Instr::MatchConst { term, value });
            }
            Tree::Compound(functor, args)
                if can_bind_directly && depth < MATCHED_DEPTH && args.len() <= MATCHED_ARITY =>
            {
                self.unit.hold(functor.cell());
                if !self.match_pair(term, *functor, args) {
                    self.match_compound(term, *functor, args, depth);
                }
            }
            _ => {
                let b = self.build(pattern);
                self.unit.emit(Instr::Unify { a: term, b });
            }
        }
        self.flow.may_wake = true;
    }

    fn match_pair(&mut self, term: Value, functor: Functor, args: &[Tree]) -> bool {
        let &[Tree::Var(first), Tree::Var(second)] = args else { return false };
        if first == second || self.flow.values[second].is_some() {
            return false;
        }
        let right = *self.flow.values[second].insert(self.unit.value());
        let instr = match self.flow.values[first] {
            Some(left) => Instr::MatchPairWith { term, left, right, functor },
            None => {
                let left = *self.flow.values[first].insert(self.unit.value());
                Instr::MatchPair { term, left, right, functor }
            }
        };
        self.unit.emit(instr);
        true
    }

    fn match_compound(&mut self, term: Value, functor: Functor, args: &[Tree], depth: usize) {
        let (unbound, join) = (self.unit.label(), self.unit.label());
        let before = self.flow.values.clone();
        self.unit.emit(Instr::Match { term, unbound, functor });
        for (value, pattern) in self.load(term, args) {
            self.match_at_depth(value, pattern, depth + 1);
        }
        self.unit.emit(Instr::Jump { to: join });

        let after = std::mem::replace(&mut self.flow.values, before);
        self.unit.ops.push(Op::Cold(unbound));
        self.fill(Instr::OpenBound { var: term, functor }, args, Some(&after));
        self.unit.ops.push(Op::Label(join));
    }

    fn load<'t>(&mut self, term: Value, args: &'t [Tree]) -> Vec<(Value, &'t Tree)> {
        let values: Vec<Value> = args.iter().map(|_| self.unit.value()).collect();
        for (index, group) in (0..).step_by(3).zip(values.chunks(3)) {
            self.unit.emit(match *group {
                [a, b, c] => Instr::Load3 { to: [a, b, c], term, index },
                [a, b] => Instr::Load2 { to: [a, b], term, index },
                _ => Instr::Load { to: group[0], term, index },
            });
        }
        values.into_iter().zip(args).collect()
    }

    pub(super) fn argument(&mut self, tree: &Tree) -> Argument {
        match tree {
            Tree::Const(value) => Argument::Const(self.unit.hold(*value)),
            _ => Argument::Value(self.build(tree)),
        }
    }

    pub(super) fn build(&mut self, tree: &Tree) -> Value {
        self.build_naming(tree, None)
    }

    /// As `build`. `names` gives the values that new variables must have, to agree with the read-mode path.
    fn build_naming(&mut self, tree: &Tree, names: Option<&[Option<Value>]>) -> Value {
        match tree {
            Tree::Var(var) => self.flow.values[*var].unwrap_or_else(|| {
                let to = self.introduce(*var, names);
                self.unit.emit(Instr::NewVar { to });
                to
            }),
            Tree::Const(value) => {
                let value = self.unit.hold(*value);
                self.unit.define(|to| Instr::Const { to, value })
            }
            Tree::Literal(cell) => match self.clause.graph.view(*cell) {
                View::Float(value) => self.unit.define(|to| Instr::Float { to, value }),
                _ => {
                    let record = self.unit.literal(self.clause.graph, *cell);
                    self.unit.define(|to| Instr::Literal { to, record })
                }
            },
            Tree::Compound(functor, args) => {
                self.unit.hold(functor.cell());
                let (to, functor) = (self.unit.value(), *functor);
                match &args[..] {
                    [a, b] if !self.is_fresh(a) && !self.is_fresh(b) => {
                        let right = self.build_naming(b, names);
                        let left = self.build_naming(a, names);
                        self.unit.emit(Instr::Pair { to, left, right, functor });
                    }
                    _ => self.fill(Instr::Open { to, functor }, args, names),
                }
                to
            }
        }
    }

    fn introduce(&mut self, var: usize, names: Option<&[Option<Value>]>) -> Value {
        let value = names.and_then(|names| names[var]).unwrap_or_else(|| self.unit.value());
        *self.flow.values[var].insert(value)
    }

    /// Builds the compound arguments, and then the compound that `open` starts.
    fn fill(&mut self, open: Instr, args: &[Tree], names: Option<&[Option<Value>]>) {
        let inner: Vec<Option<Value>> = args
            .iter()
            .map(|arg| {
                matches!(arg, Tree::Compound(..) | Tree::Literal(_)).then(|| self.build_naming(arg, names))
            })
            .collect();
        self.unit.emit(open);
        for (arg, inner) in args.iter().zip(inner) {
            let instr = match arg {
                Tree::Const(value) => Instr::PushConst { value: self.unit.hold(*value) },
                Tree::Var(var) if self.is_fresh(arg) => Instr::PushVar { to: self.introduce(*var, names) },
                _ => Instr::Push { from: inner.unwrap_or_else(|| self.build(arg)) },
            };
            self.unit.emit(instr);
        }
    }
}
