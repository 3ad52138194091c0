//! The collector: marks what is needed, and slides it down the heap.
//!
//! Sliding keeps cells in order, so choicepoints still divide the heap and variables keep their ages.
//! A cell's new offset is the number of marked cells below it. On the way the heap's holds are taken
//! afresh, which lets go of the atoms, handles and code that nothing here uses any more.

mod bits;
mod mark;

use super::Machine;
use crate::term::{Cell, Holds, Tag};
use bits::Bits;
use mark::Marks;

/// Rewrites cells for the compacted heap, and takes hold of what they name.
struct Mover<'a> {
    marks: &'a Bits,
    holds: Holds,
    /// A cache of the cells last added to `holds`, which spares most cells a search of that table.
    recent: [Cell; 64],
}

impl Mover<'_> {
    #[inline(always)]
    fn moved(&mut self, cell: Cell) -> Cell {
        if cell.is_pointer() {
            return cell.with_offset(self.marks.rank(cell.offset()));
        }
        if !cell.is(Tag::Int) {
            let recent = &mut self.recent[(cell.bits() >> 32 ^ cell.bits() >> 4) as usize % 64];
            if std::mem::replace(recent, cell) != cell {
                self.holds.add(cell);
            }
        }
        cell
    }

    fn slide(&mut self, cells: &mut Vec<Cell>) {
        let (mut to, mut raw_words) = (0, 0);
        let marks = self.marks;
        marks.for_each(|from| {
            let cell = cells[from];
            cells[to] = if raw_words > 0 {
                raw_words -= 1;
                cell
            } else if cell.is_box_header() {
                raw_words = cell.box_len() - 1;
                cell
            } else {
                self.moved(cell)
            };
            to += 1;
        });
        cells.truncate(to);
    }
}

impl Machine {
    /// Collects the heap. No register may be live, and `woken` must be empty, since neither is a root.
    pub(super) fn collect(&mut self) {
        assert!(self.woken.is_empty(), "woken goals are not roots");
        let has_kept_code = self.extras.as_ref().is_some_and(|extras| !extras.kept_code.is_empty());
        let new_epoch = (has_kept_code || self.epoch.has_ended()).then(|| self.program().epoch());
        let mut marks = Marks::of(self, new_epoch.is_some());
        marks.cells.count();

        let mut mover = Mover { marks: &marks.cells, holds: Holds::default(), recent: [Cell::NIL; 64] };
        mover.slide(&mut self.heap.cells);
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
        self.keep_choices(self.choices.len());
        self.release_spare_room();

        // The old holds and code are dropped last: until the new ones are taken, only they keep things alive.
        self.heap.holds = mover.holds;
        if let (Some(epoch), Some(code)) = (new_epoch, marks.code) {
            self.extras().kept_code = code.into_iter().map(|code| (code.address(), code.share())).collect();
            self.epoch = epoch;
        }
        self.memory.off_heap = 0;
    }

    fn release_spare_room(&mut self) {
        const KEPT: usize = 16 << 10;
        let top = self.e.max(self.protected);
        if self.stack.len() > 4 * top + KEPT {
            self.stack.truncate(2 * top + KEPT);
            self.stack.shrink_to_fit();
        }
        if self.trail.capacity() > 4 * self.trail.len() + 4 * KEPT {
            self.trail.shrink_to(2 * self.trail.len() + KEPT);
        }
        if self.choices.capacity() > 4 * self.choices.len() + KEPT {
            self.choices.shrink_to(2 * self.choices.len());
        }
    }
}
