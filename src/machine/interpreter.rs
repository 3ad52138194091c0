//! Control constructs that were not compiled: those given to `call/1`, and oversized clause bodies.
//!
//! Each step takes one construct apart into deferred calls, so a part that is done is garbage.

use super::Machine;
use super::choices::OR;
use super::frames::{as_level, level_cell};
use crate::compile::{Environment, is_control};
use crate::error::{Outcome, Throw};
use crate::program::strip_module;
use crate::term::{Atom, Cell, Functor, atoms, system};

/// How much of a conjunction one step takes apart. More would be wasted when an early goal fails.
const GOALS_PER_STEP: usize = 4;

fn level_of(cell: Cell) -> Result<usize, Throw> {
    as_level(cell).ok_or_else(|| Throw::expected("choicepoint", cell))
}

impl Machine {
    /// Runs a checked body, whose cuts go back to `level`.
    pub(crate) fn interpret(&mut self, body: Cell, module: Atom, level: Cell) -> Outcome {
        let level = level_of(level)?;
        self.tick();
        let (module, body) = strip_module(self.graph(), module, body);
        match self.graph().callable(body) {
            Some((Functor::COMMA, &[first, mut rest])) => {
                let (mut goals, mut count) = ([first; GOALS_PER_STEP], 1);
                while count < GOALS_PER_STEP
                    && let Some([next, more]) = self.graph().unpack(rest, atoms::COMMA)
                {
                    (goals[count], rest) = (next, more);
                    count += 1;
                }
                self.then_interpret(rest, module, level);
                goals[..count].iter().rev().for_each(|&goal| self.then_interpret(goal, module, level));
            }
            Some((functor, &[first, second])) if matches!(functor.name(), atoms::SEMICOLON | atoms::BAR) => {
                let (before, frame) = (self.choices.len(), self.frame());
                self.then_interpret(second, module, level);
                self.push_choice(OR, self.cp, &[]);
                self.enter(frame);
                if !self.then_conditional(first, module, level, before) {
                    self.then_interpret(first, module, level);
                }
            }
            Some((Functor::IF_THEN | Functor::SOFT_IF, _)) => {
                self.then_conditional(body, module, level, self.choices.len());
            }
            Some((functor, [])) if functor.name() == atoms::CUT => self.cut(level),
            Some((functor, [])) if self.is_guard(module, functor) => self.cut(level),
            // The goal has been checked with the rest, and calling it would check it again.
            Some((Functor::NOT, &[goal])) => {
                self.then_call_system(system::NEGATE_BODY, &[goal, Cell::atom(module)])
            }
            _ => self.then_call_in(module, body),
        }
        Ok(true)
    }

    /// Whether this is the built-in `$/0`. Only compiled code checks what follows it, but it always cuts.
    fn is_guard(&self, module: Atom, functor: Functor) -> bool {
        functor.name() == atoms::DOLLAR && !self.program().overrides(module, functor)
    }

    /// Runs a checked body, whose cuts are its own.
    pub(crate) fn call_body(&mut self, body: Cell, module: Atom) {
        self.then_interpret(body, module, self.choices.len());
    }

    /// Runs `goal` if it is `->` or `*->`. Any choicepoint above `before` is that of its else branch.
    fn then_conditional(&mut self, goal: Cell, module: Atom, level: usize, before: usize) -> bool {
        let Some((arrow @ (Functor::IF_THEN | Functor::SOFT_IF), &[condition, action])) =
            self.graph().callable(goal)
        else {
            return false;
        };
        self.then_interpret(action, module, level);
        if arrow == Functor::IF_THEN {
            self.then_call_system(system::CUT, &[level_cell(before)]);
        } else if self.choices.len() > before {
            self.then_call_system(system::SOFT_CUT, &[level_cell(before)]);
        }
        self.then_interpret(condition, module, self.choices.len());
        true
    }

    pub(super) fn then_interpret(&mut self, goal: Cell, module: Atom, level: usize) {
        let needs_interpreter = |functor: Functor| {
            is_control(functor)
                || functor == Functor::NOT
                || matches!(functor.name(), atoms::CUT | atoms::COLON | atoms::DOLLAR)
        };
        match self.graph().callable(goal) {
            // The name is looked up only when it is called: an earlier goal of this body may define it.
            Some((functor, _)) if !needs_interpreter(functor) => self.then_call_in(module, goal),
            _ => self.then_call_system(system::INTERPRET, &[goal, Cell::atom(module), level_cell(level)]),
        }
    }

    /// Cuts back to a level that compiled code or the interpreter took.
    pub(crate) fn cut_to(&mut self, level: Cell, is_soft: bool) -> Outcome {
        let level = level_of(level)?;
        if is_soft {
            self.soft_cut(level)
        } else {
            self.cut(level)
        }
        Ok(true)
    }
}
