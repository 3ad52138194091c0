//! A term stored outside any heap: a clause, a message, an exception in flight.

use super::holds::{counted, release, retain};
use super::{Cell, Graph, Tag};

/// An immutable graph with a count on every occurrence of an atom or handle in it.
pub(crate) struct Record {
    cells: Box<[Cell]>,
    root: Cell,
}

impl Record {
    /// Every atom and handle in `cells` must be alive; the record takes its own counts.
    #[inline]
    pub(super) fn new(cells: Vec<Cell>, root: Cell) -> Self {
        let record = Self { cells: cells.into_boxed_slice(), root };
        record.each_counted(retain);
        record
    }

    /// A record of a term that is a single cell.
    #[inline(always)]
    pub(super) fn atomic(root: Cell) -> Self {
        counted(root).into_iter().for_each(retain);
        Self { cells: Box::default(), root }
    }

    #[inline]
    pub(crate) fn graph(&self) -> Graph<'_> {
        Graph(&self.cells)
    }

    #[inline]
    pub(crate) fn root(&self) -> Cell {
        self.root
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.cells)
    }

    pub(crate) fn has_handles(&self) -> bool {
        let mut found = false;
        self.each_counted(|cell| found |= cell.as_atom().is_none());
        found
    }

    #[inline(never)]
    fn release_all(&self) {
        self.each_counted(release);
    }

    #[inline]
    fn each_counted(&self, mut action: impl FnMut(Cell)) {
        counted(self.root).map(&mut action);
        let mut offset = 0;
        while let Some(&cell) = self.cells.get(offset) {
            offset += if cell.is_box_header() { cell.box_len() } else { 1 };
            counted(cell).map(&mut action);
        }
    }
}

impl Clone for Record {
    fn clone(&self) -> Self {
        Self::new(self.cells.to_vec(), self.root)
    }
}

impl Drop for Record {
    #[inline(always)]
    fn drop(&mut self) {
        if !(self.root.is(Tag::Int) && self.cells.is_empty()) {
            self.release_all();
        }
    }
}
