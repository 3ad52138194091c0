//! Copying a term with fresh variables while its ground parts stay shared.

use smallvec::SmallVec;

use super::copy::{Marked, Route};
use super::{Arena, Attributes, Cell, Functor, Tag};

impl Arena {
    /// A copy with fresh variables that shares the ground parts of the original, as `copy_term/2` does.
    pub(crate) fn rename(&mut self, root: Cell, attributes: Attributes) -> Cell {
        let root = self.graph().deref(root);
        if self.graph().is_ground(root) { root } else { rename(&mut self.marked(), root, attributes) }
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
fn rename(heap: &mut Marked<'_>, root: Cell, attributes: Attributes) -> Cell {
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
