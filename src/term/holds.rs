//! The atoms and handles that a graph keeps alive.

use smallvec::SmallVec;

use super::{Atom, Cell, Name, Tag, handle};

/// A table of this size is stored inline, which spares a small engine an allocation.
const FEW: usize = 4;
const VACANT: Cell = Cell::var(0);

/// A set of counted references, one for each atom or handle however often it occurs.
///
/// Every copy into a heap looks up each functor here, so for speed it is a plain open-addressed table.
pub(crate) struct Holds {
    /// Its length is a power of two, and it always has a vacancy.
    table: SmallVec<[Cell; FEW]>,
    count: usize,
    bytes: usize,
}

impl Default for Holds {
    fn default() -> Self {
        Self { table: SmallVec::from_buf([VACANT; FEW]), count: 0, bytes: 0 }
    }
}

/// The place of `counted` in the table, or else the vacant place for it. Consecutive atoms start at
/// consecutive places, so that they are also released in order. Each has its own stride, so that runs
/// of them do not cluster.
#[inline(always)]
fn search(table: &[Cell], counted: Cell) -> usize {
    let number = (counted.bits() >> 32) + (counted.bits() as u32 >> 6) as u64;
    let mut place = number as usize & (table.len() - 1);
    while table[place] != counted && table[place] != VACANT {
        let stride = (number.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize | 1;
        place = (place + stride) & (table.len() - 1);
    }
    place
}

/// The atom or handle cell that needs a count for `cell` to stay valid.
#[inline(always)]
pub(super) fn counted(cell: Cell) -> Option<Cell> {
    // Atoms and headers are the only tags whose low two bits are both set.
    if cell.bits() & 3 == 3 {
        (!cell.name().is_constant() && !cell.is_box_header()).then(|| Cell::atom(cell.name()))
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
            let table = &self.table[..];
            let place = search(table, counted);
            if table[place] == VACANT {
                self.retain_at(place, counted);
            }
        }
    }

    /// As `add`, with the count that the name has.
    pub(super) fn add_name(&mut self, name: Name) {
        if !self.keeps(name.atom()) {
            let counted = Cell::atom(name.into_held());
            self.insert(search(&self.table, counted), counted);
        }
    }

    /// Whether the atom is constant or is held here. Any index may be asked about.
    #[inline(always)]
    pub(super) fn keeps(&self, atom: Atom) -> bool {
        let table = &self.table[..];
        atom.is_constant() || table[search(table, Cell::atom(atom))] != VACANT
    }

    #[inline(never)]
    fn retain_at(&mut self, place: usize, counted: Cell) {
        retain(counted);
        self.insert(place, counted);
    }

    fn insert(&mut self, place: usize, counted: Cell) {
        self.table[place] = counted;
        self.count += 1;
        if self.count > self.table.len() / 2 {
            let larger = SmallVec::from_elem(VACANT, (2 * self.table.len()).max(4 * FEW));
            for held in std::mem::replace(&mut self.table, larger).into_iter().filter(|&held| held != VACANT)
            {
                let place = search(&self.table, held);
                self.table[place] = held;
            }
        }
        self.bytes += match counted.as_atom() {
            Some(atom) => atom.size(),
            None => handle::size(counted),
        };
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Cell> {
        self.table.iter().copied().filter(|&held| held != VACANT)
    }

    /// The cells of the handles that are held.
    pub(crate) fn handles(&self) -> impl Iterator<Item = Cell> {
        self.table.iter().copied().filter(|held| held.is(Tag::Handle))
    }

    /// The memory that the set itself takes.
    pub(crate) fn table_bytes(&self) -> usize {
        if self.table.spilled() { size_of_val(&*self.table) } else { 0 }
    }

    /// Roughly the memory that these holds keep from being freed.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }
}

impl Drop for Holds {
    fn drop(&mut self) {
        self.all().for_each(release);
    }
}
