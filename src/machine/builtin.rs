//! What native predicates are, and what they can ask of the machine.
//!
//! A native runs between two polls, so the heap does not move or shrink under it. It must keep no
//! cell once it has returned: the collector would not know of it.

use std::ops::{Range, RangeFrom, RangeInclusive};

use smallvec::SmallVec;

use super::Machine;
use super::choices::{Attempt, ChoiceResource, DISARMED, REDO, ResourceEntry};
use super::frames::FAIL;
use crate::error::{Outcome, Part, Throw};
use crate::limits::Reserved;
use crate::program::Predicate;
use crate::term::{Atom, Cell};

#[derive(Clone, Copy)]
pub(crate) struct Builtin {
    pub(crate) name: &'static str,
    pub(crate) arity: usize,
    pub(crate) help: &'static str,
    pub(crate) run: fn(&mut Machine, &[Cell]) -> Outcome,
}

/// A predicate that the host defines. It is attached to its code by `Program::set_foreign`.
pub(crate) struct Foreign(pub(crate) Box<ForeignFn>);

type ForeignFn = dyn Fn(&mut Machine, &[Cell]) -> Outcome + Send + Sync;

/// What [`Machine::each`] can go through: things that know how much memory they keep meanwhile.
pub(crate) trait Items: IntoIterator<Item: Send + 'static, IntoIter: Send + 'static> {
    fn bytes(&self) -> usize {
        0
    }
}

impl<T: Send + 'static> Items for Vec<T> {
    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

impl Items for Range<usize> {}
impl Items for RangeFrom<usize> {}
impl Items for RangeInclusive<usize> {}

/// What a sandbox keeps a program from.
#[derive(Clone, Copy)]
pub(crate) enum Access {
    Files,
    #[cfg(feature = "net")]
    Network,
    Environment,
    Processes,
}

impl Machine {
    /// The predicate through which the running builtin was called.
    #[inline]
    pub(crate) fn callee(&self) -> &Predicate {
        &self.callee
    }

    /// The module that the running builtin was called in.
    #[inline]
    pub(crate) fn context_module(&self) -> Atom {
        self.callee().module()
    }

    pub(crate) fn builtins(&self) -> &'static [Builtin] {
        self.builtins
    }

    /// Raises a permission error in a sandbox.
    pub(crate) fn require_access(&self, access: Access, culprit: impl Into<Part>) -> Result<(), Throw> {
        if !self.program().is_sandboxed() {
            return Ok(());
        }
        let kind = match access {
            Access::Files => "file",
            #[cfg(feature = "net")]
            Access::Network => "network",
            Access::Environment => "environment",
            Access::Processes => "process",
        };
        Err(Throw::permission("access", kind, culprit).because("refused by the sandbox"))
    }

    /// Calls `attempt` now and on backtracking, until it sets [`Attempt::is_last`].
    ///
    /// The closure must capture no cell, since the collector moves them. It is given the
    /// current `cells` each time. Whatever large thing it captures must have a reservation.
    pub(crate) fn solutions(
        &mut self,
        cells: &[Cell],
        attempt: impl FnMut(&mut Self, &[Cell]) -> Result<Attempt, Throw> + Send + 'static,
    ) -> Outcome {
        self.push_choice(REDO, self.cp, cells);
        self.push_resource(ChoiceResource::Solutions(self.callee, Some(Box::new(attempt))));
        self.redo()
    }

    /// Calls `attempt` with the next item on each try. It looks one item ahead, so the last leaves no
    /// choicepoint. As with `solutions`, neither the items nor the closure may contain cells.
    pub(crate) fn each<I: Items>(
        &mut self,
        cells: &[Cell],
        items: I,
        mut attempt: impl FnMut(&mut Self, &[Cell], I::Item) -> Outcome + Send + 'static,
    ) -> Outcome {
        let (bytes, mut items) = (items.bytes(), items.into_iter());
        let Some(first) = items.next() else { return Ok(false) };
        let Some(second) = items.next() else { return attempt(self, cells, first) };
        let mut items = Reserved::owning([first, second].into_iter().chain(items).peekable(), bytes);
        self.solutions(cells, move |m, cells| {
            let Some(item) = items.next() else { return Ok(Attempt::EXHAUSTED) };
            Ok(Attempt { succeeded: attempt(m, cells, item)?, is_last: items.peek().is_none() })
        })
    }

    /// The next try of the builtin whose choicepoint is the newest.
    pub(super) fn redo(&mut self) -> Outcome {
        if self.needs_driver() {
            // A run of failing tries would never poll. So succeed into a frame that fails: the return
            // polls, and backtracking comes back here.
            self.push_frame(FAIL, &[]);
            self.poll_at = 0;
            return Ok(true);
        }
        self.tick();
        let level = self.choices.len() - 1;
        let cells = SmallVec::<[Cell; 8]>::from_slice(&self.stack[self.saved_arguments(level)]);
        let resources = &mut self.extras().resources;
        let index = resources.len() - 1;
        let ChoiceResource::Solutions(callee, slot) = &mut resources[index].resource else {
            unreachable!("the choicepoint of a builtin has its closure");
        };
        let (callee, Some(mut attempt)) = (*callee, slot.take()) else { return Ok(false) };
        self.callee = callee;
        let result = attempt(self, &cells);
        if matches!(result, Ok(Attempt { is_last: false, .. })) {
            self.extras().resources[index] =
                ResourceEntry { level, resource: ChoiceResource::Solutions(callee, Some(attempt)) };
        } else if self.choices.len() == level + 1 {
            self.pop_resource();
            self.pop_choice();
        } else {
            self.extras().resources.remove(index);
            self.resource_level = self.extras().resources.last().map_or(0, |entry| entry.level + 1);
            self.choices[level].alt = DISARMED;
        }
        result.map(|attempt| attempt.succeeded)
    }
}
