//! The collector: marks what is needed, and slides it down the heap.
//!
//! Sliding keeps cells in order, so choicepoints still divide the heap and variables keep their ages.
//! A cell's new offset is the number of marked cells below it. A full collection also takes the heap's
//! holds afresh, which lets go of the atoms and handles that nothing here uses any more.

mod bits;
mod generations;
mod mark;

use hashbrown::HashMap;

use super::calls::LastClosure;
use super::pointers::Kept;
use super::raw::with_bit_counting;
use super::{Keeps, Machine};
use crate::compile::Code;
use crate::program::Predicate;
use crate::term::{Cell, Holds, Tag};
use bits::{Bits, Ranks};
pub(super) use generations::Collection;
use mark::Marks;

/// Rewrites cells for the compacted heap, and takes hold of what they name.
struct Mover<'a> {
    ranks: Ranks<'a>,
    /// `None` if the old holds are kept.
    holds: Option<Holds>,
    /// A cache of the cells last added to `holds`, which spares most cells a search of that table.
    recent: [Cell; 64],
}

impl Mover<'_> {
    #[inline(always)]
    fn hold(&mut self, cell: Cell) {
        let recent = &mut self.recent[(cell.bits() >> 32) as usize % 64];
        if !cell.is(Tag::Int) && *recent != cell {
            *recent = cell;
            self.holds.iter_mut().for_each(|holds| holds.add(cell));
        }
    }

    #[inline(always)]
    fn moved(&mut self, cell: Cell) -> Cell {
        if cell.is_pointer() {
            return cell.with_offset(self.ranks.of(cell.offset()));
        }
        self.hold(cell);
        cell
    }

    /// Moves the marked cells down to `start`, and gives their new end.
    #[inline(always)]
    fn slide(&mut self, marks: &Bits, cells: &mut [Cell], start: usize) -> usize {
        let (ranks, mut to, mut raw_until) = (self.ranks, start, 0);
        marks.for_each(
            #[inline(always)]
            |from| {
                let mut cell = cells[from];
                match cell {
                    _ if from < raw_until => {}
                    _ if cell.is_pointer() => cell = cell.with_offset(ranks.of(cell.offset())),
                    _ if cell.is_box_header() => raw_until = from + cell.box_len(),
                    _ => self.hold(cell),
                }
                cells[to] = cell;
                to += 1;
            },
        );
        to
    }
}

impl Machine {
    /// Collects the heap. No register may be live, and `woken` must be empty, since neither is a root.
    pub(super) fn collect(&mut self, collection: Collection) {
        assert!(self.woken.is_empty(), "woken goals are not roots");
        let has_kept_code = self.extras.as_ref().is_some_and(|extras| !extras.kept.is_empty());
        // Cells may name what only some code holds, so code is let go only when the holds are taken afresh.
        let renews_code = collection == Collection::Full && (has_kept_code || self.epoch.has_ended());
        let new_epoch = renews_code.then(|| self.program().epochs.current());
        self.last_closure = LastClosure::NONE;
        let old = if collection == Collection::Young { self.old } else { 0 };
        let marks = Marks::of(self, old, new_epoch.is_some());
        let counts = marks.cells.counts();
        let ranks = marks.cells.ranks(&counts);

        let holds = (collection == Collection::Full).then(Holds::default);
        let mut mover = Mover { ranks, holds, recent: [Cell::NIL; 64] };
        let len = with_bit_counting(
            #[inline(always)]
            || mover.slide(&marks.cells, &mut self.heap.cells, old),
        );
        self.heap.cells.truncate(len);
        marks.remembered.iter().for_each(|&offset| self.set_cell(offset, mover.moved(self.cell(offset))));
        marks.roots.for_each(|index| self.stack[index] = mover.moved(self.stack[index]));
        for holder in self.extras.iter_mut().flat_map(|extras| extras.globals.values_mut()) {
            *holder = mover.moved(*holder);
        }
        let mut changes = marks.changes.iter().rev();
        let mut left = marks.changes.len();
        for level in 0..self.choices.len() {
            let choice = &mut self.choices[level];
            (choice.heap, choice.trail) = (ranks.of(choice.heap), self.trail.len());
            let later =
                marks.changes_since.len().checked_sub(level + 2).map_or(0, |next| marks.changes_since[next]);
            for change in changes.by_ref().take(std::mem::replace(&mut left, later) - later) {
                self.trail.extend(change.entry.is(Tag::Compound).then(|| mover.moved(change.old)));
                self.trail.push(mover.moved(change.entry));
            }
        }
        self.frozen = ranks.of(self.frozen);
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
