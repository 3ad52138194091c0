//! Dicts. A dict is the compound `C'dict'(Tag, Value1, Key1, ...)`, with its keys in the standard order.
//!
//! So unifying, comparing, copying and indexing need no case for it. `functor/3` and its kin can make such a
//! compound with any arguments: a search of it then finds nothing, and the writer shows it as a compound.

use super::{Arena, Cell, Functor, Graph, Tag, atoms, merge_sort};
use crate::limits::Interrupted;

/// Up to this many keys, comparing cells one by one is quicker than a binary search, which compares texts.
const FEW_KEYS: usize = 32;

/// A dict in a graph.
#[derive(Clone, Copy)]
pub(crate) struct Dict<'a> {
    graph: Graph<'a>,
    offset: usize,
    pub(crate) tag: Cell,
    /// Each value and its key.
    entries: &'a [[Cell; 2]],
}

/// Why some pairs make no dict.
pub(crate) enum DictError {
    DuplicateKey(Cell),
    Interrupted,
}

impl Functor {
    pub(crate) fn is_dict(self) -> bool {
        self.name() == atoms::DICT && self.arity() % 2 == 1
    }
}

impl Cell {
    /// Whether a dereferenced cell is an atom or a small integer.
    pub(crate) fn is_dict_key(self) -> bool {
        self.is(Tag::Atom) || self.is(Tag::Int)
    }
}

impl<'a> Graph<'a> {
    #[inline]
    pub(crate) fn dict(self, cell: Cell) -> Option<Dict<'a>> {
        let cell = self.deref(cell);
        let (functor, args) = cell.is(Tag::Compound).then(|| self.compound_at(cell.offset()))?;
        let (&tag, entries) = args.split_first().filter(|_| functor.is_dict())?;
        Some(Dict { graph: self, offset: cell.offset(), tag, entries: entries.as_chunks().0 })
    }
}

impl<'a> Dict<'a> {
    pub(crate) fn len(self) -> usize {
        self.entries.len()
    }

    /// The key, dereferenced, and the value at a position.
    pub(crate) fn pair(self, position: usize) -> (Cell, Cell) {
        let [value, key] = self.entries[position];
        (self.graph.deref(key), value)
    }

    /// Each key and its value, in the order of the keys.
    pub(crate) fn pairs(self) -> impl ExactSizeIterator<Item = (Cell, Cell)> + DoubleEndedIterator + 'a {
        (0..self.len()).map(move |position| self.pair(position))
    }

    /// The position of a dereferenced key, or else the one that it would get.
    pub(crate) fn search(self, key: Cell) -> Result<usize, usize> {
        self.entries.binary_search_by(|&[_, other]| self.graph.compare_roots(other, key))
    }

    #[inline]
    pub(crate) fn position(self, key: Cell) -> Option<usize> {
        if self.len() > FEW_KEYS {
            self.search(key).ok()
        } else {
            self.pairs().position(|pair| pair.0 == key)
        }
    }

    #[inline]
    pub(crate) fn get(self, key: Cell) -> Option<Cell> {
        self.position(key).map(|position| self.entries[position][0])
    }

    /// The offset of the cell that holds the value at a position.
    pub(crate) fn value_offset(self, position: usize) -> usize {
        self.offset + 2 + 2 * position
    }

    /// Whether the keys are keys, and in order.
    pub(crate) fn is_well_formed(self) -> bool {
        let keys = || self.pairs().map(|(key, _)| key);
        keys().all(Cell::is_dict_key) && keys().is_sorted_by(|&a, &b| self.graph.compare(a, b).is_lt())
    }
}

impl Graph<'_> {
    /// Sorts pairs by their keys, which are dereferenced. Pairs with the same key keep their order.
    pub(crate) fn sort_by_key<T: Copy>(self, pairs: &mut [(Cell, T)]) -> Result<(), Interrupted> {
        merge_sort(pairs, |a, b| self.compare(a.0, b.0).is_gt())
    }
}

impl Arena {
    /// The dict of these keys and values, which it sorts. Each key must be [one](Cell::is_dict_key).
    pub(crate) fn dict(&mut self, tag: Cell, pairs: &mut [(Cell, Cell)]) -> Result<Cell, DictError> {
        self.graph().sort_by_key(pairs).map_err(|_| DictError::Interrupted)?;
        match pairs.windows(2).find(|both| both[0].0 == both[1].0) {
            Some(both) => Err(DictError::DuplicateKey(both[0].0)),
            None => Ok(self.sorted_dict(tag, pairs.iter().copied())),
        }
    }

    /// As `dict`, for keys that are distinct and in order.
    pub(crate) fn sorted_dict(&mut self, tag: Cell, pairs: impl IntoIterator<Item = (Cell, Cell)>) -> Cell {
        let start = self.len();
        self.cells.extend([Cell::NIL, tag]);
        self.cells.extend(pairs.into_iter().flat_map(|(key, value)| [value, key]));
        self.cells[start] = Functor::new(atoms::DICT, self.len() - start - 1).cell();
        Cell::compound(start)
    }
}
