//! Copying a term with fresh variables while its ground parts stay shared.

use smallvec::SmallVec;

use super::copy::{Marked, Route};
use super::{Arena, Attributes, Cell, Functor, Tag};

impl Arena {
    /// A copy with fresh variables that shares the ground parts of the original, as `copy_term/2` does.
    pub(crate) fn rename(&mut self, root: Cell, attributes: Attributes) -> Cell {
        let root = self.graph().deref(root);
        if self.graph().is_ground(root) {
            return root;
        }
        let base = self.len();
        let mut renamer = Renamer { source: self.marked(), base, copy: Vec::with_capacity(32), attributes };
        let root = renamer.run(root);
        let copy = std::mem::take(&mut renamer.copy);
        drop(renamer);
        self.cells.extend_from_slice(&copy);
        root
    }
}

/// Copies depth first, so that a copy which turns out equal to its original can be taken back.
struct Renamer<'a> {
    source: Marked<'a>,
    /// Where `copy` will stand in the arena.
    base: usize,
    copy: Vec<Cell>,
    attributes: Attributes,
}

/// A compound or attributed variable whose cells from `next` on are still to be renamed.
struct Open {
    original: Cell,
    start: usize,
    next: usize,
    end: usize,
    changed: bool,
}

impl Renamer<'_> {
    fn run(&mut self, root: Cell) -> Cell {
        self.copy.push(root);
        let mut open: SmallVec<[Open; 8]> = SmallVec::new();
        open.push(Open { original: root, start: 0, next: 0, end: 1, changed: true });
        while let Some(top) = open.last_mut() {
            if top.next < top.end {
                let place = top.next;
                top.next += 1;
                match self.visit(place) {
                    Some(child) => open.push(child),
                    None => top.changed |= self.is_new(self.copy[place]),
                }
            } else if let (Some(done), Some(parent)) = (open.pop(), open.last_mut()) {
                parent.changed |= done.changed;
                if !done.changed {
                    self.copy.truncate(done.start);
                    self.copy[parent.next - 1] = done.original;
                    self.source.cells[done.original.offset()] = Cell::forward(done.original.offset());
                }
            }
        }
        self.copy[0]
    }

    fn is_new(&self, cell: Cell) -> bool {
        cell.is_pointer() && cell.offset() >= self.base
    }

    fn visit(&mut self, place: usize) -> Option<Open> {
        let mut cell = self.copy[place];
        while cell.is_var() && self.source.read(cell.offset()) != cell {
            cell = self.source.read(cell.offset());
        }
        let start = self.copy.len();
        let attributed = cell.is(Tag::AttVar) && self.attributes == Attributes::Keep;
        if attributed {
            let fresh = cell.with_offset(self.base + start);
            self.copy.extend([fresh, self.source.read(cell.offset() + 1)]);
        } else if cell.is_var() {
            self.source.forward(cell.offset(), self.base + place);
            self.copy[place] = Cell::var(self.base + place);
            return None;
        } else if !cell.is(Tag::Compound) {
            self.copy[place] = cell.as_forward().map_or(cell, Cell::var);
            return None;
        } else if let Some(to) = self.source.read(cell.offset()).as_forward() {
            self.copy[place] = Cell::compound(to);
            return None;
        } else {
            let arity = Functor::from_cell(self.source.read(cell.offset())).arity();
            self.copy.extend_from_slice(&self.source.cells[cell.offset()..][..=arity]);
        }
        self.source.forward(cell.offset(), self.base + start);
        self.copy[place] = cell.with_offset(self.base + start);
        Some(Open { original: cell, start, next: start + 1, end: self.copy.len(), changed: attributed })
    }
}
