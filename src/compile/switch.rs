//! Index keys, and the tables that jump by them.

use super::operands::Jump;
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

/// Whether two terms cannot unify, judged in constant time by their roots. The first must be dereferenced.
#[inline(always)]
pub(crate) fn roots_clash((graph, cell): (Graph<'_>, Cell), (other_graph, other): (Graph<'_>, Cell)) -> bool {
    const COMPARED: usize = 32;
    if cell.is_var() {
        return false;
    }
    let other = other_graph.deref(other);
    match cell.tag() {
        _ if cell.tag() != other.tag() => !other.is_var(),
        Tag::Compound => graph.cells()[cell.offset()] != other_graph.cells()[other.offset()],
        Tag::Boxed => {
            let [own, others] = [&graph.cells()[cell.offset()..], &other_graph.cells()[other.offset()..]];
            own.iter().zip(others).take(own[0].box_len().min(COMPARED)).any(|(a, b)| a != b)
        }
        _ => cell != other,
    }
}

#[inline(never)]
fn hash_box(cells: &[Cell]) -> Cell {
    cells.iter().copied().fold(Cell::NIL, mix_keys)
}

/// A key that stands for two others.
#[inline(always)]
pub(crate) fn mix_keys(first: Cell, second: Cell) -> Cell {
    let hash = (first.bits().rotate_left(29) ^ second.bits()).wrapping_mul(SPREAD);
    Cell::from_bits(hash & !7 | Tag::Boxed as u64)
}

/// An open-addressed map from index keys to jumps.
pub(crate) struct Table {
    entries: Box<[(Cell, Jump)]>,
    spread: u64,
    shift: u32,
    pub(crate) default: Jump,
    pub(crate) unbound: Jump,
}

/// Marks an empty entry. No index key is a variable.
const VACANT: Cell = Cell::var(0);

/// How many multipliers are tried for one that gives each key a place of its own.
const TRIES: u64 = 8;

impl Table {
    pub(super) fn new(cases: &[(Cell, Jump)], default: Jump, unbound: Jump) -> Self {
        let len = (4 * cases.len()).next_power_of_two();
        let entries = vec![(VACANT, default); len].into();
        let mut table = Self { entries, spread: SPREAD, shift: 64 - len.ilog2(), default, unbound };
        for _ in 1..TRIES {
            if table.fill(cases) {
                return table;
            }
            table.entries.fill((VACANT, default));
            table.spread = table.spread.wrapping_mul(SPREAD);
        }
        table.fill(cases);
        table
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.entries)
    }

    pub(crate) fn cases(&self) -> impl Iterator<Item = (Cell, Jump)> {
        self.entries.iter().copied().filter(|(key, _)| *key != VACANT)
    }

    /// Inserts the cases, and says whether every key is in the first place that is probed for it.
    fn fill(&mut self, cases: &[(Cell, Jump)]) -> bool {
        let mut is_perfect = true;
        for &(key, jump) in cases {
            let mut place = self.home(key);
            while self.entries[place].0 != VACANT {
                (place, is_perfect) = ((place + 1) % self.entries.len(), false);
            }
            self.entries[place] = (key, jump);
        }
        is_perfect
    }

    #[inline(always)]
    fn home(&self, key: Cell) -> usize {
        ((key.bits() ^ key.bits() >> 32).wrapping_mul(self.spread) >> self.shift) as usize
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
