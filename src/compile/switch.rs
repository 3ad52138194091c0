//! Index keys, and the tables that jump by them.

use super::instr::Jump;
use crate::term::{Cell, Graph, Tag};

const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// A cell that is equal for any two terms that unify, if neither is a variable: the term itself, its
/// functor, or a hash of its box. `cell` must be dereferenced.
#[inline(always)]
pub(crate) fn index_key(graph: Graph<'_>, cell: Cell) -> Option<Cell> {
    match cell.tag() {
        Tag::Ref | Tag::AttVar => None,
        Tag::Compound => Some(graph.cells()[cell.offset()]),
        Tag::Boxed => Some(hash_box(graph.box_cells(cell))),
        _ => Some(cell),
    }
}

#[inline(never)]
fn hash_box(cells: &[Cell]) -> Cell {
    let hash =
        cells.iter().fold(0u64, |hash, cell| (hash ^ cell.bits()).wrapping_mul(SPREAD).rotate_left(29));
    Cell::from_bits(hash << 3 | Tag::Boxed as u64)
}

/// An open-addressed map from index keys to jumps.
pub(crate) struct Table {
    entries: Box<[(Cell, Jump)]>,
    shift: u32,
    default: Jump,
    pub(crate) unbound: Jump,
}

/// No index key is a variable.
const VACANT: Cell = Cell::var(0);

impl Table {
    pub(super) fn new(cases: &[(Cell, Jump)], default: Jump, unbound: Jump) -> Self {
        let len = (4 * cases.len()).next_power_of_two();
        let mut table =
            Self { entries: vec![(VACANT, default); len].into(), shift: 64 - len.ilog2(), default, unbound };
        for &(key, jump) in cases {
            let mut place = table.home(key);
            while table.entries[place].0 != VACANT {
                place = (place + 1) % len;
            }
            table.entries[place] = (key, jump);
        }
        table
    }

    #[inline(always)]
    fn home(&self, key: Cell) -> usize {
        ((key.bits() ^ key.bits() >> 32).wrapping_mul(SPREAD) >> self.shift) as usize
    }

    #[inline(always)]
    pub(crate) fn jump(&self, key: Cell) -> Jump {
        let mut place = self.home(key);
        loop {
            match self.entries[place] {
                (found, jump) if found == key => return jump,
                (VACANT, _) => return self.default,
                _ => place = (place + 1) & (self.entries.len() - 1),
            }
        }
    }
}
