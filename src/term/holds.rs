//! The atoms and handles that a graph keeps alive.

use hashbrown::HashSet;
use smallvec::SmallVec;

use super::{Cell, Tag, handle};

/// What the atom table spends on an atom, besides its text.
const ATOM_OVERHEAD: usize = 80;
/// So many holds are searched in line, which spares a small engine a table.
const FEW: usize = 4;

/// A set of counted references, one for each atom or handle however often it occurs.
#[derive(Default)]
pub(crate) struct Holds {
    few: SmallVec<[Cell; FEW]>,
    many: Option<Box<HashSet<Cell>>>,
    bytes: usize,
}

/// The atom or handle cell that needs a count for `cell` to stay valid.
#[inline(always)]
pub(super) fn counted(cell: Cell) -> Option<Cell> {
    if cell.is(Tag::Atom) || cell.is_functor() {
        (!cell.name().is_constant()).then(|| Cell::atom(cell.name()))
    } else {
        cell.is(Tag::Handle).then_some(cell)
    }
}

#[inline]
pub(super) fn retain(counted: Cell) {
    match counted.as_atom() {
        Some(atom) => atom.retain(),
        None => handle::retain(counted),
    }
}

#[inline]
pub(super) fn release(counted: Cell) {
    match counted.as_atom() {
        Some(atom) => atom.release(),
        None => handle::release(counted),
    }
}

impl Holds {
    /// Keeps alive whatever `cell` names, be it an atom, a functor or a handle.
    #[inline(always)]
    pub(crate) fn add(&mut self, cell: Cell) {
        if let Some(counted) = counted(cell) {
            self.insert(counted);
        }
    }

    #[inline]
    fn insert(&mut self, counted: Cell) {
        if self.few.contains(&counted) {
            return;
        }
        if self.few.len() < FEW {
            self.few.push(counted);
        } else if !self.many.get_or_insert_default().insert(counted) {
            return;
        }
        retain(counted);
        self.bytes += match counted.as_atom() {
            Some(atom) => ATOM_OVERHEAD + atom.text().len(),
            None => handle::borrow(counted).weight(),
        };
    }

    /// Roughly the memory that these holds keep from being freed.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }
}

impl Drop for Holds {
    fn drop(&mut self) {
        self.few.iter().copied().for_each(release);
        if let Some(many) = &self.many {
            many.iter().copied().for_each(release);
        }
    }
}
