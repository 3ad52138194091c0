//! The two generations. The old one is the part of the heap that survived the last collection.
//!
//! Changes to old cells are trailed, as if a choicepoint had been pushed. So the trail says which of them may
//! point at young cells, and the few changes that are kept off the trail are remembered in a list. A mark in the
//! trail tells when backtracking goes into the old generation, which then shrinks. A small heap has no old
//! generation, since collecting all of it is cheap.

use crate::machine::Machine;
use crate::machine::trail::PROMOTION;
use crate::term::Tag;

/// A heap has generations once this many cells survive a full collection.
const FEWEST_OLD: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) enum Collection {
    /// Keeps the old generation and the heap's holds as they are.
    Young,
    Full,
}

impl Machine {
    /// Call when a cell has been given a value that the trail does not know of.
    #[inline]
    pub(in crate::machine) fn remember(&mut self, offset: usize) {
        if offset < self.old {
            self.remember_old(offset);
        }
    }

    fn remember_old(&mut self, offset: usize) {
        let remembered = &mut self.extras().remembered;
        // A loop mostly changes the same few cells.
        if !remembered.iter().rev().take(4).any(|&recent| recent == offset) {
            remembered.push(offset);
            if remembered.len() == remembered.capacity() {
                self.poll_at = 0;
            }
        }
        // The next collection reads the cell even if it is garbage by then, so its value must stay valid.
        self.raise_floor();
    }

    /// The cells below `old` that may point above it.
    pub(super) fn take_remembered(&mut self, old: usize) -> Vec<usize> {
        let mut offsets =
            self.extras.as_mut().map(|extras| std::mem::take(&mut extras.remembered)).unwrap_or_default();
        let mut entries = self.trail.iter().rev().take(if old == 0 { 0 } else { usize::MAX });
        while let Some(&entry) = entries.next() {
            offsets.extend((!entry.is(Tag::Int)).then(|| entry.offset()));
            if entry.is(Tag::Compound) {
                entries.next();
            }
        }
        offsets.retain(|&offset| {
            offset < old && self.cell(offset).is_pointer() && self.cell(offset).offset() >= old
        });
        offsets.sort_unstable();
        offsets.dedup();
        offsets
    }

    pub(super) fn promote_survivors(&mut self, collection: Collection) {
        let has_generations =
            collection == Collection::Young || self.heap.len() >= FEWEST_OLD || self.program().is_stressed();
        self.old = if has_generations { self.heap.len() } else { 0 };
        self.floor = self.frozen.max(self.old);
        self.keep_choices(self.choices.len());
        if has_generations {
            self.push_trail(PROMOTION);
        }
    }

    /// Lets backtracking take back the old cells that are newer than the choicepoint that it has come to.
    #[cold]
    pub(in crate::machine) fn shrink_old_generation(&mut self) {
        self.has_passed_promotion = false;
        self.old = self.old.min(self.newest_choice().heap.max(self.frozen));
        self.floor = self.frozen.max(self.old);
        self.keep_choices(self.choices.len());
        let old = self.old;
        self.extras.iter_mut().for_each(|extras| extras.remembered.retain(|&offset| offset < old));
        // The mark now waits for the choicepoint before this one.
        self.push_trail(PROMOTION);
        self.newest_choice().trail += 1;
    }
}
