//! What a program may learn of its frames, and cuts to a choicepoint that it names.

use super::Machine;
use super::choices::{CLEAN_UP, DISARMED};
use super::frames::{as_level, slot_index};
use crate::term::{Atom, Cell, Functor, atoms};

/// A clause that is running.
pub(crate) struct RunningClause {
    /// Where its frame ends. No other running clause has the same.
    pub(crate) id: usize,
    pub(crate) module: Atom,
    pub(crate) functor: Functor,
}

impl Machine {
    /// The clauses that have goals left to run, innermost first. Those of builtins are left out.
    pub(crate) fn running_clauses(&self) -> impl Iterator<Item = RunningClause> + '_ {
        self.frames(self.frame()).filter_map(|frame| {
            let code = frame.cp.owner().filter(|code| code.module != atoms::SYSTEM)?;
            Some(RunningClause { id: frame.e, module: code.module, functor: code.functor })
        })
    }

    /// Whether there is no choicepoint above this cut level that could give a solution.
    pub(crate) fn is_deterministic_since(&self, level: Cell) -> Option<bool> {
        Some(self.choices.iter().skip(as_level(level)?).all(|choice| choice.alt == DISARMED))
    }

    /// Discards the alternatives of all but the first `level` choicepoints, of which there must be more.
    ///
    /// Code takes for granted that the choicepoints are there up to a level that its frame has saved. So
    /// those stay, and are disarmed.
    pub(crate) fn cut_ancestor(&mut self, level: usize) {
        let (oldest, mut kept) = (self.choices[level].e, level);
        for frame in self.frames(self.frame()) {
            self.for_each_live_slot(frame, |slot| {
                if let Some(saved) = as_level(self.word(slot_index(frame.e, slot))) {
                    // A catch or a soft cut looks at the choicepoint with the index that it has saved.
                    kept = kept.max(if saved < level { 0 } else { saved + 1 });
                }
            });
            // The frames beyond have not run since that choicepoint was made.
            if frame.e <= oldest {
                break;
            }
        }
        let kept = kept.min(self.choices.len());
        if kept > level {
            self.disarm(level..kept);
        }
        self.cut(kept);
    }

    /// Cleanup handlers stay armed, and run when their choicepoints go.
    fn disarm(&mut self, levels: std::ops::Range<usize>) {
        let resources = &mut self.extras().resources;
        resources.retain(|entry| !levels.contains(&entry.level) || entry.resource.predicate().is_none());
        self.resource_level = resources.last().map_or(0, |entry| entry.level + 1);
        for choice in self.choices[levels].iter_mut().filter(|choice| choice.alt != CLEAN_UP) {
            choice.alt = DISARMED;
        }
    }
}
