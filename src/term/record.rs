//! A term stored outside any heap: a clause, a message, an exception in flight.

use std::sync::Arc;

use super::holds::{counted, release, retain};
use super::{Cell, Graph, Tag};
use crate::limits::{Account, Reservation};

/// What a record with cells is taken to cost besides them: itself, and a place in some store.
const OVERHEAD: usize = 2 * size_of::<Record>();

/// An immutable graph with a count on every occurrence of an atom or handle in it. It is charged to the
/// query that made it.
pub(crate) struct Record {
    cells: Box<[Cell]>,
    root: Cell,
    reservation: Reservation,
}

impl Record {
    /// Every atom and handle in `cells` must be alive; the record takes its own counts.
    #[inline]
    pub(super) fn new(cells: Vec<Cell>, root: Cell) -> Self {
        let reservation = Reservation::new(OVERHEAD + size_of_val(&*cells));
        let record = Self { cells: cells.into_boxed_slice(), root, reservation };
        record.each_counted(retain);
        record
    }

    /// A record of a term that is a single cell.
    #[inline(always)]
    pub(super) fn atomic(root: Cell) -> Self {
        counted(root).into_iter().for_each(retain);
        Self { cells: Box::default(), root, reservation: Reservation::default() }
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

    /// Has the record's reservation cover what a store keeps with it.
    #[inline]
    pub(crate) fn with_overhead(mut self, bytes: usize) -> Self {
        self.reservation.grow(bytes);
        self
    }

    /// Ends the record's reservation, because it leaves for the host or its store pays for it.
    #[inline]
    pub(crate) fn unreserved(mut self) -> Self {
        self.end_reservation();
        self
    }

    #[inline]
    pub(super) fn end_reservation(&mut self) {
        self.reservation = Reservation::default();
    }

    pub(crate) fn account(&self) -> Option<&Arc<Account>> {
        self.reservation.account()
    }

    /// The cell of a handle, for each count that the record has on one.
    pub(crate) fn handles(&self) -> Vec<Cell> {
        let mut found = Vec::new();
        self.each_counted(|cell| found.extend(cell.is(Tag::Handle).then_some(cell)));
        found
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
