//! Cut, disjunction and if-then-else (ISO 7.8).

use super::{Entry, Flow, Lowering, MATCHED_ARITY};
use crate::compile::instr::Instr;
use crate::compile::ir::{Argument, FAIL, Label, Op, Value};
use crate::compile::source::{Branch, Goal, Tree, Var};
use crate::term::{Cell, atoms, system};

/// Where the branches of a construct meet again.
struct Join {
    label: Label,
    /// The variables that are new in the construct and outlive it, and the values they have after it.
    shared: Vec<(Var, Value)>,
    flow: Flow,
}

impl Lowering<'_, '_> {
    pub(super) fn cut(&mut self) {
        match self.entry {
            _ if !(self.cuts_clause && self.flow.at_neck) => self.cut_to(self.barrier),
            Entry::Stored => self.cut_to(self.barrier),
            Entry::UnderChoice => self.neck_cut(|slow| Instr::NeckCut { slow }, 1),
            // The only choicepoints to cut are those that woken goals may leave.
            _ if self.flow.may_wake => self.neck_cut(|slow| Instr::Wake { slow }, 0),
            _ => {}
        }
    }

    fn neck_cut(&mut self, instr: impl FnOnce(Label) -> Instr, above: u16) {
        self.with_slow_path(instr, |this| {
            let level = this.unit.define(|to| Instr::Mark { to, above });
            this.call_cut(level);
        });
    }

    fn cut_to(&mut self, level: Value) {
        self.with_slow_path(|slow| Instr::Cut { level, slow }, |this| this.call_cut(level));
    }

    /// Cuts by calling `'$cut'/1`, which runs woken goals before the cut and cleanup handlers after it.
    fn call_cut(&mut self, level: Value) {
        self.call(atoms::SYSTEM, system::CUT, vec![Argument::Value(level)], false);
    }

    /// Writes goals that are opaque to cut: a cut in them removes only their own choicepoints.
    pub(super) fn opaque(&mut self, goals: &[Goal], is_enclosed: bool) {
        self.wake();
        let inner = self.unit.define(|to| Instr::Mark { to, above: 0 });
        let outer = (self.barrier, self.cuts_clause, self.is_enclosed);
        (self.barrier, self.cuts_clause) = (inner, false);
        self.is_enclosed |= is_enclosed;
        self.goals(goals, false);
        (self.barrier, self.cuts_clause, self.is_enclosed) = outer;
    }

    pub(super) fn branches(&mut self, branches: &[Branch], later: usize, is_last: bool) {
        self.wake();
        let mut before = self.flow.clone();
        let mut join = (!is_last).then(|| self.join(branches, later));
        for (index, branch) in branches.iter().enumerate() {
            let next = if index + 1 == branches.len() { FAIL } else { self.unit.label() };
            let (alternative, goals) = match &branch.condition {
                Some(condition) => (self.condition(condition, branch, next), &branch.goals[..]),
                None => {
                    let goals = self.opening_tests(&branch.goals, next);
                    self.skip_mismatch(goals, next);
                    (self.either(next), goals)
                }
            };
            self.goals(goals, is_last);
            if let Some(join) = &mut join {
                self.leave_for(join);
            }
            if let Some(alternative) = alternative {
                self.unit.ops.push(Op::Alternative(alternative));
            }
            if next != FAIL {
                self.unit.ops.push(Op::Label(next));
            }
            before.at_neck &= alternative.is_none();
            self.flow = before.clone();
        }
        if let Some(join) = join {
            self.unit.ops.push(Op::Label(join.label));
            self.flow = join.flow;
        }
    }

    /// Writes the condition of a branch. Gives the label of its choicepoint, if it needs one.
    fn condition(&mut self, condition: &[Goal], branch: &Branch, next: Label) -> Option<Label> {
        let condition = self.opening_tests(condition, next);
        match (self.opening_match(condition), condition) {
            (_, []) => None,
            // Matching a constant or new variables needs a choicepoint only if the term is unbound, in case
            // binding it wakes a goal that fails.
            (Some((term, key)), [goal]) if let Some(parts) = self.new_variables(goal) => {
                let (hit, unbound) = (self.unit.label(), self.unit.label());
                self.unit.emit(Instr::Select { term, hit, key });
                self.unit.emit(Instr::Else { to: unbound });
                self.unit.emit(Instr::Jump { to: next });
                self.unit.ops.push(Op::Cold(unbound));
                let alternative = self.undoable_condition(condition, branch, next);
                let join = self.unit.label();
                self.unit.emit(Instr::Jump { to: join });
                self.unit.ops.push(Op::Label(hit));
                for (index, to) in (0..).zip(parts.iter().filter_map(|&var| self.flow.values[var])) {
                    self.unit.emit(Instr::Load { to, term, index });
                }
                self.unit.ops.push(Op::Label(join));
                alternative
            }
            _ => {
                self.skip_mismatch(condition, next);
                self.undoable_condition(condition, branch, next)
            }
        }
    }

    fn undoable_condition(&mut self, condition: &[Goal], branch: &Branch, next: Label) -> Option<Label> {
        let level = self.unit.define(|to| Instr::Mark { to, above: 0 });
        let alternative = self.either(next);
        self.opaque(condition, matches!(branch.goals[..], [Goal::Fail]));
        if !branch.is_soft {
            self.cut_to(level);
        } else if alternative.is_some() {
            self.wake();
            self.unit.emit(Instr::SoftCut { level });
        }
        alternative
    }

    /// If the first goal unifies a known variable with a constant or a compound: its value, and the
    /// index key that it must have.
    fn opening_match(&mut self, goals: &[Goal]) -> Option<(Value, Cell)> {
        let (Goal::Unify(Tree::Var(var), pattern) | Goal::Unify(pattern, Tree::Var(var))) = goals.first()?
        else {
            return None;
        };
        let key = match pattern {
            Tree::Const(cell) => *cell,
            Tree::Compound(functor, _) => functor.cell(),
            _ => return None,
        };
        Some((self.flow.values[*var]?, self.unit.hold(key)))
    }

    /// The arguments of a unification's pattern, if it is a constant, or a compound of distinct new variables.
    fn new_variables(&self, goal: &Goal) -> Option<Vec<Var>> {
        let (Goal::Unify(Tree::Var(_), pattern) | Goal::Unify(pattern, _)) = goal else { return None };
        let Tree::Compound(_, args) = pattern else { return Some(Vec::new()) };
        let mut vars = Vec::new();
        for arg in args {
            match arg {
                Tree::Var(var) if self.is_fresh(arg) && !vars.contains(var) => vars.push(*var),
                _ => return None,
            }
        }
        (vars.len() <= MATCHED_ARITY).then_some(vars)
    }

    /// Goes to the next branch with no choicepoint if the first goal is a unification that must fail.
    fn skip_mismatch(&mut self, goals: &[Goal], next: Label) {
        if next == FAIL {
            return;
        }
        if let Some((term, key)) = self.opening_match(goals) {
            self.unit.emit(Instr::MayMatch { term, otherwise: next, key });
        } else if let [Goal::Unify(Tree::Var(a), Tree::Var(b)), ..] = goals
            && let [Some(a), Some(b)] = [a, b].map(|&var| self.flow.values[var])
        {
            self.unit.emit(Instr::MayUnify { a, b, otherwise: next });
        }
    }

    fn either(&mut self, next: Label) -> Option<Label> {
        (next != FAIL).then(|| {
            let alt = self.unit.label();
            self.unit.emit(Instr::Either { alt });
            self.flow.at_neck = false;
            alt
        })
    }

    fn join(&mut self, branches: &[Branch], later: usize) -> Join {
        let mut flow = self.flow.clone();
        let mut shared = Vec::new();
        let mut share = |var: Var| {
            if flow.values[var].is_none() && self.clause.last_use[var] >= later {
                shared.push((var, *flow.values[var].insert(self.unit.value())));
            }
        };
        branches.iter().for_each(|branch| branch.each_var(&mut share));
        Join { label: self.unit.label(), shared, flow }
    }

    fn leave_for(&mut self, join: &mut Join) {
        for &(var, to) in &join.shared {
            self.unit
                .emit(self.flow.values[var].map_or(Instr::NewVar { to }, |from| Instr::Move { to, from }));
        }
        join.flow.may_wake |= self.flow.may_wake;
        join.flow.body_may_wake |= self.flow.body_may_wake;
        join.flow.at_neck &= self.flow.at_neck;
        self.unit.emit(Instr::Jump { to: join.label });
    }
}
