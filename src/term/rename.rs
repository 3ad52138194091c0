//! Copying a term with fresh variables while its ground parts stay shared.

use smallvec::SmallVec;

use super::copy::{Marked, Route};
use super::{Arena, Attributes, Cell, Functor, Tag, Visited};

impl Arena {
    /// A copy with fresh variables that shares the ground parts of the original, as `copy_term/2` does.
    pub(crate) fn rename(&mut self, root: Cell, attributes: Attributes) -> Cell {
        let root = self.graph().deref(root);
        if self.graph().is_ground(root) {
            root
        } else {
            rename(&mut self.marked(), root, attributes, |_| true)
        }
    }

    /// A copy in which only `variables` are fresh, and have no attributes. It shares the parts that have none.
    pub(crate) fn rename_only(&mut self, root: Cell, variables: &[Cell]) -> Cell {
        let mut chosen = Visited::default();
        for variable in variables {
            chosen.insert(variable.offset());
        }
        let root = self.graph().deref(root);
        // A variable is asked about once if it is chosen, since it is forwarded from then on.
        let is_chosen = |offset| {
            let was_absent = chosen.insert(offset);
            chosen.remove(offset);
            !was_absent
        };
        rename(&mut self.marked(), root, Attributes::Drop, is_chosen)
    }
}

/// The copy of a compound or an attributed variable, whose cells from `next` to `end` are still to be renamed.
#[derive(Clone, Copy)]
struct Open {
    original: Cell,
    start: usize,
    next: usize,
    end: usize,
    changed: bool,
}

/// Copies depth first, so that a copy which turns out equal to its original can be taken back.
#[inline(always)]
fn rename(
    heap: &mut Marked<'_>,
    root: Cell,
    attributes: Attributes,
    mut is_renamed: impl FnMut(usize) -> bool,
) -> Cell {
    let base = heap.cells.len();
    heap.cells.push(root);
    let mut outer: SmallVec<[Open; 8]> = SmallVec::new();
    let mut open = Open { original: root, start: base, next: base, end: base + 1, changed: true };
    loop {
        if open.next == open.end {
            let Some(parent) = outer.pop() else { return heap.cells[base] };
            if !open.changed {
                heap.cells.truncate(open.start);
                heap.cells[parent.next - 1] = open.original;
                heap.cells[open.original.offset()] = Cell::forward(open.original.offset());
            }
            open = Open { changed: parent.changed | open.changed, ..parent };
            continue;
        }
        let place = open.next;
        open.next += 1;
        let mut cell = heap.read(place);
        while cell.is_var() && heap.read(cell.offset()) != cell {
            cell = heap.read(cell.offset());
        }
        let start = heap.cells.len();
        if cell.is(Tag::Compound) {
            let header = heap.read(cell.offset());
            if let Some(to) = header.as_forward() {
                (heap.cells[place], open.changed) = (Cell::compound(to), open.changed | (to >= base));
                continue;
            }
            heap.transfer(cell.offset(), 1 + Functor::from_cell(header).arity());
        } else if !cell.is_var() {
            open.changed |= cell.as_forward().is_some();
            heap.cells[place] = cell.as_forward().map_or(cell, Cell::var);
            continue;
        } else if !is_renamed(cell.offset()) {
            heap.cells[place] = cell;
            continue;
        } else if cell.is(Tag::AttVar) && attributes == Attributes::Keep {
            let copy = [cell.with_offset(start), heap.read(cell.offset() + 1)];
            heap.cells.extend(copy);
        } else {
            heap.forward(cell.offset(), place);
            (heap.cells[place], open.changed) = (Cell::var(place), true);
            continue;
        }
        heap.forward(cell.offset(), start);
        heap.cells[place] = cell.with_offset(start);
        outer.push(open);
        open = Open { original: cell, start, next: start + 1, end: heap.cells.len(), changed: cell.is_var() };
    }
}
