//! The collector: marks what is needed, and slides it down the heap.
//!
//! Sliding keeps cells in order, so choicepoints still divide the heap and variables keep their ages.
//! A cell's new offset is the number of marked cells below it. A full collection also takes the heap's
//! holds afresh, which lets go of the atoms and handles that nothing here uses any more.

mod bits;
mod generations;
mod mark;

use std::hint::select_unpredictable;

use hashbrown::HashMap;

use super::pointers::Kept;
use super::raw::with_bit_counting;
use super::{Keeps, Machine};
use crate::compile::Code;
use crate::program::Predicate;
use crate::term::{Cell, Holds, Tag};
use bits::Bits;
pub(super) use generations::Collection;
use mark::Marks;

/// Rewrites cells for the compacted heap, and takes hold of what they name.
struct Mover<'a> {
    marks: &'a Bits,
    /// `None` if the old holds are kept.
    holds: Option<Holds>,
    /// A cache of the cells last added to `holds`, which spares most cells a search of that table.
    recent: [Cell; 64],
}

impl Mover<'_> {
    #[inline(always)]
    fn relocated(&self, cell: Cell) -> Cell {
        select_unpredictable(cell.is_pointer(), cell.with_offset(self.marks.rank(cell.offset())), cell)
    }

    #[inline(always)]
    fn moved(&mut self, cell: Cell) -> Cell {
        if let Some(holds) = &mut self.holds {
            // Pointers and integers need no hold, and are made to look like the last cell that did not.
            let named = select_unpredictable(cell.is_pointer() || cell.is(Tag::Int), Cell::NIL, cell);
            let recent = &mut self.recent[(named.bits() >> 32 ^ named.bits() >> 4) as usize % 64];
            if *recent != named {
                *recent = named;
                holds.add(named);
            }
        }
        self.relocated(cell)
    }

    #[inline(always)]
    fn slide(&mut self, cells: &mut Vec<Cell>, start: usize) {
        let (mut to, mut raw_words, marks, all) = (start, 0, self.marks, &mut cells[..]);
        marks.for_each(
            #[inline(always)]
            |from| {
                let cell = all[from];
                all[to] = if raw_words > 0 {
                    raw_words -= 1;
                    cell
                } else if cell.is_box_header() {
                    raw_words = cell.box_len() - 1;
                    cell
                } else {
                    self.moved(cell)
                };
                to += 1;
            },
        );
        cells.truncate(to);
    }
}

impl Machine {
    /// Collects the heap. No register may be live, and `woken` must be empty, since neither is a root.
    pub(super) fn collect(&mut self, collection: Collection) {
        assert!(self.woken.is_empty(), "woken goals are not roots");
        let has_kept_code = self.extras.as_ref().is_some_and(|extras| !extras.kept.is_empty());
        let new_epoch = (has_kept_code || self.epoch.has_ended()).then(|| self.program().epochs.current());
        let old = if collection == Collection::Young { self.old } else { 0 };
        let mut marks = Marks::of(self, old, new_epoch.is_some());
        marks.cells.count();

        let holds = (collection == Collection::Full).then(Holds::default);
        let mut mover = Mover { marks: &marks.cells, holds, recent: [Cell::NIL; 64] };
        with_bit_counting(
            #[inline(always)]
            || mover.slide(&mut self.heap.cells, old),
        );
        marks.remembered.iter().for_each(|&offset| self.set_cell(offset, mover.moved(self.cell(offset))));
        marks.roots.for_each(|index| self.stack[index] = mover.moved(self.stack[index]));
        for holder in self.extras.iter_mut().flat_map(|extras| extras.globals.values_mut()) {
            *holder = mover.moved(*holder);
        }
        let mut changes = marks.changes.iter().rev();
        let mut left = marks.changes.len();
        for level in 0..self.choices.len() {
            let choice = &mut self.choices[level];
            (choice.heap, choice.trail) = (marks.cells.rank(choice.heap), self.trail.len());
            let later =
                marks.changes_since.len().checked_sub(level + 2).map_or(0, |next| marks.changes_since[next]);
            for change in changes.by_ref().take(std::mem::replace(&mut left, later) - later) {
                self.trail.extend(change.entry.is(Tag::Compound).then(|| mover.moved(change.old)));
                self.trail.push(mover.moved(change.entry));
            }
        }
        self.frozen = marks.cells.rank(self.frozen);
        self.promote_survivors(collection);
        self.release_spare_room();

        if let Some(extras) = &mut self.extras {
            extras.aliases = HashMap::new();
            self.sampler.watch_nothing();
            extras.trace.iter().for_each(|(_, functor)| _ = mover.moved(functor.cell()));
        }

        // The old holds and code are dropped last: until the new ones are taken, only they keep things alive.
        if let Some(holds) = mover.holds {
            self.heap.holds = holds;
        }
        if let (Some(epoch), Some(code)) = (new_epoch, marks.code) {
            self.extras().kept = self.keep_all(code, marks.predicates);
            self.epoch = epoch;
        }
    }

    /// Takes references to all that the machine points at in its program.
    fn keep_all(&self, code: Vec<Kept<Code>>, mut predicates: Vec<Kept<Predicate>>) -> Keeps {
        let resources = self.extras.iter().flat_map(|extras| &extras.resources);
        predicates.extend(resources.filter_map(|entry| entry.resource.predicate()).chain([self.callee]));
        let mut kept = Keeps::new();
        for code in code {
            kept.entry(code.address()).or_insert_with(|| code.share());
        }
        for predicate in predicates {
            kept.entry(predicate.address()).or_insert_with(|| predicate.share());
        }
        kept
    }

    fn release_spare_room(&mut self) {
        /// Keeps room for twice what is in use, and `kept` more.
        fn trim<T>(stack: &mut Vec<T>, kept: usize) {
            if stack.capacity() > 4 * (stack.len() + kept) {
                stack.shrink_to(2 * stack.len() + kept);
            }
        }
        // Room that is kept counts against an account.
        let kept = if self.session.account().is_some() { 64 } else { 16 << 10 };
        let top = self.e.max(self.protected);
        if self.stack.len() > 4 * top + kept {
            self.stack.truncate(2 * top + kept);
            self.stack.shrink_to_fit();
        }
        trim(&mut self.trail, kept);
        trim(&mut self.choices, kept / 4);
        trim(&mut self.woken, kept);
        if let Some(extras) = &mut self.extras {
            trim(&mut extras.resources, kept / 4);
            trim(&mut extras.undos, kept / 4);
            trim(&mut extras.due, kept / 4);
            trim(&mut extras.bags.open, kept / 4);
            if extras.globals.capacity() > 4 * extras.globals.len() + 64 {
                extras.globals.shrink_to_fit();
            }
        }
    }
}
