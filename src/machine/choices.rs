//! Choicepoints, backtracking and cut.
//!
//! A choicepoint is plain data, so a cut drops any number at once. The few that own a
//! [`ChoiceResource`] keep it on a second stack, beside the choicepoints.

use std::ops::Range;

use super::Machine;
use super::frames::{FINISH, level_cell};
use super::memory::CELL;
use super::pointers::{Kept, own_gate};
use super::raw::Registers;
use crate::compile::{Gate, Routine};
use crate::error::Throw;
use crate::program::{Cursor, Predicate};
use crate::term::{Cell, atom, atoms, system};

/// Declares the alternatives (where backtracking goes on) of the choicepoints that the machine itself pushes.
macro_rules! alternative {
    ($($(#[$doc:meta])* $name:ident => $instr:expr;)*) => {$(
        $(#[$doc])*
        pub(super) const $name: Kept<Gate> = own_gate!(Alternative, [$instr, Instr::Fail]);
    )*};
}

alternative! {
    /// Goes on at the choicepoint's continuation.
    OR => Instr::Or;
    /// Pops the choicepoint and goes on backtracking.
    DISARMED => Instr::Trust { gate: None };
    EXHAUST => Instr::Routine { routine: Routine::Exhaust };
    /// Arguments: the next integer, the last, and the variable.
    NEXT_INTEGER => Instr::NextInteger;
    NEXT_CLAUSE => Instr::Routine { routine: Routine::NextClause };
    REDO => Instr::Routine { routine: Routine::Redo };
    /// Arguments: the handler.
    CLEAN_UP => Instr::Routine { routine: Routine::CleanUp };
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) alt: Kept<Gate>,
    pub(super) cp: Kept<Gate>,
    pub(super) e: usize,
    pub(super) heap: usize,
    pub(super) trail: usize,
    /// The end of its saved arguments on the stack. They start above its frame and the choicepoint before.
    pub(super) top: usize,
}

impl Choice {
    pub(super) fn bottom() -> Self {
        Self { alt: EXHAUST, cp: FINISH, e: 0, heap: 0, trail: 0, top: 0 }
    }
}

/// One try of a nondeterministic builtin.
pub(crate) struct Attempt {
    pub(crate) succeeded: bool,
    /// Whether no try follows this one, so that the choicepoint can be dropped.
    pub(crate) is_last: bool,
}

impl Attempt {
    pub(crate) const EXHAUSTED: Self = Self { succeeded: false, is_last: true };
}

pub(super) type Solutions = Box<dyn FnMut(&mut Machine, &[Cell]) -> Result<Attempt, Throw> + Send>;

/// A resource, and the choicepoint that owns it.
pub(super) struct ResourceEntry {
    /// The index of its choicepoint.
    pub(super) level: usize,
    pub(super) resource: ChoiceResource,
}

pub(super) enum ChoiceResource {
    CleanUp,
    Clauses(Kept<Predicate>, Cursor),
    /// A nondeterministic builtin and its closure, which is taken out while it runs.
    Solutions(Kept<Predicate>, Option<Solutions>),
}

impl ChoiceResource {
    pub(super) fn predicate(&self) -> Option<Kept<Predicate>> {
        match self {
            Self::CleanUp => None,
            Self::Clauses(predicate, _) | Self::Solutions(predicate, _) => Some(*predicate),
        }
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn push_choice(&mut self, alt: Kept<Gate>, cp: Kept<Gate>, args: &[Cell]) {
        let top = self.reserve_words(args.len());
        args.iter().enumerate().for_each(|(index, &arg)| self.set_word(top - args.len() + index, arg));
        self.record_choice(alt, cp, top);
    }

    #[inline(always)]
    pub(super) fn push_clause_choice(&mut self, alt: Kept<Gate>, x: &Registers, arity: usize) {
        let top = self.reserve_words(arity);
        self.save_registers(x, top - arity, arity);
        self.record_choice(alt, self.cp, top);
    }

    #[inline(always)]
    fn record_choice(&mut self, alt: Kept<Gate>, cp: Kept<Gate>, top: usize) {
        if self.choices.len() == self.choices.capacity() {
            self.grow_choices();
        }
        let (heap, trail) = (self.heap.len(), self.trail.len());
        self.choices.push(Choice { alt, cp, e: self.e, heap, trail, top });
        (self.protected, self.hb) = (top, heap * CELL);
    }

    #[cold]
    #[inline(never)]
    fn grow_choices(&mut self) {
        self.choices.reserve(1);
        self.poll_at = 0;
    }

    /// Keeps the first `level` choicepoints. The others must have no resources.
    #[inline(always)]
    pub(super) fn keep_choices(&mut self, level: usize) {
        self.choices.truncate(level);
        let Choice { top, heap, .. } = *self.newest_choice();
        (self.protected, self.hb) = (top, heap.max(self.floor) * CELL);
    }

    #[inline(always)]
    pub(super) fn pop_choice(&mut self) {
        self.keep_choices(self.choices.len() - 1);
    }

    /// Goes back to the state of the newest choicepoint, which stays.
    #[inline(always)]
    pub(super) fn restore(&mut self) -> Choice {
        self.untrail_to_choice();
        let choice = *self.newest_choice();
        self.heap.cells.truncate(self.hb / CELL);
        (self.e, self.cp) = (choice.e, choice.cp);
        choice
    }

    #[inline(always)]
    pub(super) fn backtrack(&mut self, x: &mut Registers) -> Kept<Gate> {
        let choice = self.restore();
        let arguments = self.saved_arguments(self.choices.len() - 1);
        self.restore_registers(x, arguments.start, arguments.len());
        choice.alt
    }

    /// Where on the stack the choicepoint with this index has its arguments.
    #[inline(always)]
    pub(super) fn saved_arguments(&self, level: usize) -> Range<usize> {
        let Choice { e, top, .. } = self.choices[level];
        e.max(self.choices[level.saturating_sub(1)].top)..top
    }

    pub(crate) fn choicepoints(&self) -> usize {
        self.choices.len()
    }

    /// Whether backtracking now would do nothing but end the engine.
    #[inline]
    pub(crate) fn is_exhausted(&self) -> bool {
        self.choices.len() == 1 && !self.has_cleanups()
    }

    /// Whether abandoning this machine would leave cleanup handlers or `undo/1` goals unrun.
    fn has_cleanups(&self) -> bool {
        self.extras.as_deref().is_some_and(|extras| {
            !(extras.undos.is_empty() && extras.due.is_empty())
                || extras.resources.iter().any(|entry| matches!(entry.resource, ChoiceResource::CleanUp))
        })
    }

    /// Whether the machine must be run to its end, and cannot just be dropped.
    pub(crate) fn needs_stopping(&self) -> bool {
        self.has_cleanups() || self.has_suspended_call()
    }

    /// Gives the newest choicepoint a resource.
    #[inline]
    pub(super) fn push_resource(&mut self, resource: ChoiceResource) {
        self.resource_level = self.choices.len();
        let level = self.resource_level - 1;
        self.extras().resources.push(ResourceEntry { level, resource });
    }

    #[inline]
    pub(super) fn pop_resource(&mut self) {
        let resources = &mut self.extras().resources;
        resources.truncate(resources.len() - 1);
        self.resource_level = resources.last().map_or(0, |entry| entry.level + 1);
    }

    /// Drops the resources of choicepoints above `level`, but stops at a cleanup handler and gives the
    /// index of its choicepoint.
    pub(super) fn drop_resources(&mut self, level: usize) -> Option<usize> {
        while self.resource_level > level {
            if let Some(ResourceEntry { level, resource: ChoiceResource::CleanUp }) =
                self.extras().resources.last()
            {
                return Some(*level);
            }
            self.pop_resource();
        }
        None
    }

    /// Cuts, unless a cleanup handler is in the way.
    #[inline(always)]
    pub(super) fn try_cut(&mut self, level: usize) -> bool {
        let is_clear = level >= self.resource_level || self.drop_resources(level).is_none();
        if is_clear {
            self.keep_choices(level);
        }
        is_clear
    }

    /// Cuts down to the first cleanup handler, and defers the handler and then the rest of the cut.
    pub(super) fn cut(&mut self, level: usize) {
        let Some(cleanup) = self.drop_resources(level) else { return self.keep_choices(level) };
        self.keep_choices(cleanup + 1);
        let handler = self.take_handler();
        self.then_call_system(system::CUT, &[level_cell(level)]);
        self.then_clean_up(handler, Cell::atom(atoms::CUT));
    }

    /// Pops the newest choicepoint, which is that of a cleanup handler.
    pub(super) fn take_handler(&mut self) -> Cell {
        let top = self.newest_choice().top;
        self.pop_resource();
        self.pop_choice();
        self.word(top - 1)
    }

    pub(super) fn then_clean_up(&mut self, handler: Cell, reason: Cell) {
        self.then_call_system(system::CLEAN_UP, &[handler, reason]);
    }

    /// Keeps the solutions of the condition of `*->`, and drops its else branch.
    pub(super) fn soft_cut(&mut self, level: usize) {
        if self.choices.get(level).is_some_and(|choice| choice.alt == OR) {
            if level + 1 == self.choices.len() {
                self.pop_choice()
            } else {
                self.choices[level].alt = DISARMED
            }
        }
    }

    /// Calls `goal`, and has `'$clean_up'/2` called with `handler` once the goal is over.
    pub(crate) fn then_call_with_cleanup(&mut self, goal: Cell, handler: Cell) {
        let level = self.choices.len();
        self.push_choice(CLEAN_UP, self.cp, &[handler]);
        self.push_resource(ChoiceResource::CleanUp);
        self.then_call_system(system::EXIT_CLEANUP_GOAL, &[level_cell(level)]);
        self.then_call(goal);
    }

    /// A goal with a cleanup handler has succeeded. If it has left no choicepoint, the handler runs.
    pub(crate) fn exit_cleanup_goal(&mut self, level: Cell) {
        let is_last = super::frames::as_level(level).is_some_and(|level| level + 1 == self.choices.len());
        if is_last && self.newest_choice().alt == CLEAN_UP {
            let handler = self.take_handler();
            self.then_clean_up(handler, Cell::atom(atom!("exit")));
        }
    }

    /// Binds the unbound variable `var` to each small integer from `first` to `last`.
    pub(crate) fn count_through(&mut self, var: Cell, first: i64, last: i64) -> bool {
        if first < last {
            self.push_choice(NEXT_INTEGER, self.cp, &[Cell::int(first + 1), Cell::int(last), var]);
        }
        first <= last && self.unify_const(var, Cell::int(first))
    }
}
