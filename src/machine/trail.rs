//! The trail: what backtracking must undo.
//!
//! Backtracking drops the cells made since the newest choicepoint, so only changes to older cells are
//! recorded. It is read from the top, and the tag of each entry says what it is:
//!
//! ```text
//! a variable              it was bound
//! old value, Compound     the cell at that offset was overwritten
//! Int                     a goal of undo/1 is due, or the old generation may shrink
//! ```

use super::Machine;
use super::memory::CELL;
use crate::term::{Attributes, Cell, Tag};

pub(super) const UNDO: Cell = Cell::int(0);
/// Stands where the old generation was made. Backtracking past it turns some of that into garbage.
pub(super) const PROMOTION: Cell = Cell::int(1);
/// Follows a plain variable that has had attributes, and keeps their place. No term has this cell.
pub(super) const NO_ATTRIBUTES: Cell = Cell::UNUSED;

/// The state to go back to if a trial is undone.
#[must_use]
pub(crate) struct Trial {
    trail: usize,
    hb: usize,
}

impl Machine {
    #[inline(always)]
    pub(super) fn push_trail(&mut self, entry: Cell) {
        if self.trail.len() == self.trail.capacity() {
            self.grow_trail();
        }
        self.trail.push(entry);
    }

    #[cold]
    #[inline(never)]
    fn grow_trail(&mut self) {
        self.trail.reserve(1);
        self.poll_at = 0;
    }

    /// Binds an unbound variable, and wakes its goals if it has any.
    #[inline(always)]
    pub(super) fn bind(&mut self, var: Cell, value: Cell) {
        if var.is(Tag::Ref) { self.bind_plain(var, value) } else { self.bind_attributed(var, value) }
    }

    #[inline(always)]
    pub(super) fn bind_plain(&mut self, var: Cell, value: Cell) {
        self.set_cell(var.offset(), value);
        if var.offset() * CELL < self.hb {
            self.push_trail(var);
        }
    }

    /// Always trailed, so that undoing the binding can also take back the wake-up.
    #[inline(never)]
    fn bind_attributed(&mut self, var: Cell, value: Cell) {
        self.set_cell(var.offset(), value);
        self.push_trail(var);
        self.woken.push([self.cell(var.offset() + 1), value]);
        self.poll_at = self.poll_at.min(super::poll::ONLY_WOKEN);
    }

    /// Overwrites a cell until backtracking.
    #[inline]
    pub(crate) fn assign(&mut self, offset: usize, value: Cell) {
        let old = std::mem::replace(&mut self.heap.cells[offset], value);
        if offset * CELL < self.hb {
            self.push_trail(old);
            self.push_trail(Cell::compound(offset));
        }
    }

    /// Overwrites a cell for good, and protects the dereferenced `value` from backtracking.
    #[inline]
    pub(crate) fn assign_permanently(&mut self, offset: usize, value: Cell) {
        self.heap.cells[offset] = value;
        if value.is_pointer() && offset * CELL < self.hb {
            self.remember(offset);
            if offset < self.newest_choice().heap.max(self.frozen) {
                self.freeze();
            }
        }
    }

    /// Removes from the trail the changes to cells that are newer than the newest choicepoint, so that
    /// backtracking will not undo them. Cuts and freezing leave such entries on the trail.
    #[inline]
    pub(crate) fn forget_new_changes(&mut self) {
        let (start, first_new) = (self.newest_choice().trail, self.newest_choice().heap);
        let (mut read, mut write) = (self.trail.len(), self.trail.len());
        while read > start {
            let entry = self.trail[read - 1];
            let width = if entry.is(Tag::Compound) { 2 } else { 1 };
            if entry.is(Tag::Int) || entry.offset() < first_new {
                (1..=width).for_each(|back| self.trail[write - back] = self.trail[read - back]);
                write -= width;
            } else {
                self.remember(entry.offset());
            }
            read -= width;
        }
        if write > start {
            self.trail.drain(start..write);
            // A frozen cell now keeps its new value on backtracking, so the cells of that
            // value must be frozen too.
            if self.frozen > first_new {
                self.freeze();
            }
        }
    }

    /// Protects all cells that exist now from backtracking.
    #[inline]
    pub(super) fn freeze(&mut self) {
        self.frozen = self.heap.len();
        self.raise_floor();
    }

    /// Has backtracking keep the cells that exist now, at least until the next collection.
    #[inline]
    pub(super) fn raise_floor(&mut self) {
        (self.floor, self.hb) = (self.heap.len(), self.heap.len() * CELL);
        // Backtracking now leaves the heap at this length and does not poll, so the margin must be free here.
        self.keep_margin();
    }

    /// If `cell` refers to a bound attributed variable, rebinds that to `value`, which is dereferenced.
    #[inline]
    pub(crate) fn rebind_attributed(&mut self, mut cell: Cell, value: Cell) {
        while cell.is(Tag::Ref) && self.cell(cell.offset()) != cell {
            cell = self.cell(cell.offset());
        }
        if cell.is(Tag::AttVar) && self.cell(cell.offset()) != cell && self.deref(cell) != value {
            self.assign(cell.offset(), value);
        }
    }

    /// Gives the unbound variable `var` an `att/3` chain, or makes it plain if that is `[]`.
    pub(crate) fn set_attributes(&mut self, var: Cell, attributes: Cell) {
        match (var.is(Tag::AttVar), attributes == Cell::NIL) {
            (true, false) => self.assign(var.offset() + 1, attributes),
            (false, true) => {}
            // Both changes are made in place where they can be, or a variable that is constrained and
            // freed again and again would come to end a long chain.
            (true, true) => {
                self.assign(var.offset() + 1, NO_ATTRIBUTES);
                self.bind_plain(var, Cell::var(var.offset()));
            }
            (false, false) if self.heap.cells.get(var.offset() + 1) == Some(&NO_ATTRIBUTES) => {
                self.assign(var.offset() + 1, attributes);
                self.bind_plain(var, Cell::pointer(Tag::AttVar, var.offset()));
            }
            (false, false) => {
                let attributed = self.heap.attributed_var(attributes);
                self.bind_plain(var, attributed);
            }
        }
    }

    /// Has a copy of `goal` called when backtracking comes past here.
    pub(crate) fn on_backtracking(&mut self, goal: Cell) {
        let record = self.heap.record(goal, Attributes::Keep);
        self.extras().undo_bytes += record.bytes();
        self.extras().undos.push(record);
        self.push_trail(UNDO);
    }

    #[inline(always)]
    pub(super) fn untrail_to_choice(&mut self) {
        let len = self.newest_choice().trail;
        self.untrail(len);
        if self.has_passed_promotion {
            self.shrink_old_generation();
        }
    }

    #[inline(always)]
    fn untrail(&mut self, len: usize) {
        while self.trail.len() > len
            && let Some(entry) = self.trail.pop()
        {
            if entry.is(Tag::Ref) { self.set_cell(entry.offset(), entry) } else { self.undo_unusual(entry) }
        }
    }

    #[inline(never)]
    fn undo_unusual(&mut self, entry: Cell) {
        match entry.tag() {
            Tag::AttVar => {
                self.set_cell(entry.offset(), entry);
                self.woken.pop();
            }
            Tag::Compound => {
                let old = self.trail.pop().expect("an overwritten value is below its offset");
                self.set_cell(entry.offset(), old);
            }
            _ if entry == PROMOTION => self.has_passed_promotion = true,
            _ => {
                let extras = self.extras();
                extras.due.extend(extras.undos.pop().inspect(|goal| extras.undo_bytes -= goal.bytes()));
                self.poll_at = 0;
            }
        }
    }

    /// Whether bindings have woken goals that have yet to run.
    pub(crate) fn has_woken(&self) -> bool {
        !self.woken.is_empty()
    }

    /// Starts unifications that can be undone without a choicepoint.
    pub(crate) fn begin_trial(&mut self) -> Trial {
        Trial { trail: self.trail.len(), hb: std::mem::replace(&mut self.hb, self.heap.len() * CELL) }
    }

    /// The variables that have been bound in a trial, in order.
    pub(crate) fn bound_in(&self, trial: &Trial) -> &[Cell] {
        &self.trail[trial.trail..]
    }

    pub(crate) fn end_trial(&mut self, trial: Trial, keep: bool) {
        if !keep {
            self.untrail(trial.trail);
        }
        self.hb = trial.hb;
    }
}
