//! Numbered terms, searched in order for those that may unify with a pattern.
//!
//! A search passes over the terms that *clash* with its pattern: both have a symbol at some path, and
//! the symbols differ. Once searches have passed over as many terms as there are, the map builds an
//! index on the paths at which the pattern in hand clashes. So an index costs about what it would have
//! saved already, and is on whatever tells the terms apart, however deep. Where both sides have a
//! small ground term around a clash, it hashes all of that, which serves terms of other shapes too. Both
//! the terms and the patterns may have variables.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::{Deref, DerefMut, Range};

use hashbrown::DefaultHashBuilder;
use smallvec::SmallVec;

use super::{Cell, Graph, Tag};
use crate::limits::Reserved;

/// A search may pass over this many terms without bringing an index closer.
const FEW: usize = 4;
/// The least waste that pays for an index, however few the terms.
const MIN_WASTE: usize = 32;
const MAX_INDEXES: usize = 16;
/// What an item is charged for the indexes that it may come to be in.
const INDEX_SHARE: usize = 128;
/// How many cells of boxes go into a hash. Further boxes give only their size.
const BOX_CELLS: usize = 1 << 14;
/// How many times more waste it takes to replace an index than to add one.
const RELUCTANCE: usize = 16;
/// An index has a bit for each of its places.
const MAX_PLACES: usize = u64::BITS as usize;
/// How many pairs of subterms are compared in looking for a clash.
const MAX_PAIRS: usize = 4096;
/// How many subterms go into the hash of a whole term.
const WHOLE_SUBTERMS: usize = 256;
/// How far down a path a whole term may be hashed.
const WHOLE_DEPTH: usize = 8;

/// Something that a [`TermMap`] can hold. Its term must not change.
pub(crate) trait HasTerm {
    fn term(&self) -> (Graph<'_>, Cell);
}

pub(crate) struct TermMap<T> {
    items: BTreeMap<u64, Reserved<T>>,
    /// Oldest first.
    indexes: Vec<Index>,
    /// The terms that searches have passed over since the last index was built.
    waste: usize,
}

impl<T> Default for TermMap<T> {
    fn default() -> Self {
        Self { items: BTreeMap::new(), indexes: Vec::new(), waste: 0 }
    }
}

impl<T: HasTerm> TermMap<T> {
    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn get(&self, number: u64) -> Option<&T> {
        self.items.get(&number).map(Deref::deref)
    }

    pub(crate) fn get_mut(&mut self, number: u64) -> Option<&mut T> {
        self.items.get_mut(&number).map(DerefMut::deref_mut)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &T> {
        self.items.values().map(Deref::deref)
    }

    /// Adds an item under a number that no other has.
    pub(crate) fn insert(&mut self, number: u64, item: T) {
        self.indexes.iter_mut().for_each(|index| index.insert(number, item.term()));
        self.items.insert(number, Reserved::owning(item, INDEX_SHARE));
    }

    pub(crate) fn remove(&mut self, number: u64) -> Option<T> {
        let item = self.items.remove(&number)?.into_inner();
        if self.items.is_empty() {
            (self.indexes, self.waste) = (Vec::new(), 0);
        }
        self.indexes.iter_mut().for_each(|index| index.remove(number, item.term()));
        Some(item)
    }

    /// The first of `numbers` whose term may unify with `pattern`. Adds to `steps` the other terms that
    /// it looked at.
    pub(crate) fn find(
        &mut self,
        pattern: (Graph<'_>, Cell),
        mut numbers: Range<u64>,
        steps: &mut usize,
    ) -> Option<(u64, &T)> {
        let (mut probes, mut misses) = (None::<SmallVec<[_; 2]>>, 0);
        while !numbers.is_empty() {
            let (&number, item) = self.items.range(numbers.clone()).next()?;
            if may_unify(item.term(), pattern) {
                return Some((number, item));
            }
            misses += 1;
            *steps += 1;
            self.waste += usize::from(misses > FEW);
            let reluctance = if self.indexes.len() == MAX_INDEXES { RELUCTANCE } else { 1 };
            if self.waste > reluctance * self.items.len().max(MIN_WASTE) {
                *steps += self.items.len();
                Self::add_index(&self.items, &mut self.indexes, pattern);
                (self.waste, probes) = (0, None);
            }
            numbers.start = number + 1;
            let probes =
                probes.get_or_insert_with(|| self.indexes.iter().map(|index| index.probe(pattern)).collect());
            for (index, probe) in self.indexes.iter().zip(probes) {
                if let Some(symbols) = probe {
                    numbers.start = index.first_from(numbers.start, symbols)?;
                }
            }
        }
        None
    }

    #[cold]
    fn add_index(items: &BTreeMap<u64, Reserved<T>>, indexes: &mut Vec<Index>, pattern: (Graph<'_>, Cell)) {
        let mut places = BTreeSet::new();
        for place in items.values().filter_map(|item| Place::of_clash(item.term(), pattern)) {
            places.insert(place);
            if places.len() == MAX_PLACES {
                break;
            }
        }
        if indexes.iter().any(|index| index.places.iter().eq(&places)) {
            return;
        }
        if indexes.len() == MAX_INDEXES {
            indexes.remove(0);
        }
        let mut index = Index { places: places.into_iter().collect(), ..Index::default() };
        index.keys = items.iter().map(|(&number, item)| index.key(number, item.term())).collect();
        indexes.push(index);
    }
}

/// The positions of the arguments that lead from a root to a subterm.
type Path = SmallVec<[u32; 4]>;

/// A part of a term that an index hashes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    path: Path,
    /// Whether it is the subterm there, and not just its root.
    is_whole: bool,
}

impl Place {
    fn of_clash(stored: (Graph<'_>, Cell), pattern: (Graph<'_>, Cell)) -> Option<Self> {
        let path = clash(stored, pattern)?;
        let is_small_and_ground = |(graph, root): (Graph<'_>, Cell), depth: usize| {
            follow(graph, root, &path[..depth]).is_some_and(|cell| {
                let mut subterms = graph.unfolded(cell);
                !subterms.by_ref().take(WHOLE_SUBTERMS).any(Cell::is_var) && subterms.next().is_none()
            })
        };
        let whole = (0..=path.len().min(WHOLE_DEPTH))
            .find(|&depth| is_small_and_ground(stored, depth) && is_small_and_ground(pattern, depth));
        Some(Self { path: path[..whole.unwrap_or(path.len())].into(), is_whole: whole.is_some() })
    }
}

/// The subterm at a path, or a variable on the way to it. `None` if the path leads out of the term.
fn follow(graph: Graph<'_>, root: Cell, path: &[u32]) -> Option<Cell> {
    let mut cell = graph.deref(root);
    for &position in path {
        if cell.is_var() {
            break;
        }
        cell = graph.deref(*graph.callable(cell)?.1.get(position as usize)?);
    }
    Some(cell)
}

/// For each place of an index, a hash of what is there.
type Symbols = SmallVec<[u64; 4]>;

/// The symbol at a path that leads out of the term.
const ABSENT: u64 = 0;

#[derive(Default)]
struct Index {
    places: Vec<Place>,
    keys: BTreeSet<Key>,
    hasher: DefaultHashBuilder,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// A bit for each place at which the term has a variable.
    open: u64,
    /// The hash of its symbols at the other places.
    hash: u64,
    number: u64,
}

impl Index {
    fn insert(&mut self, number: u64, term: (Graph<'_>, Cell)) {
        self.keys.insert(self.key(number, term));
    }

    fn remove(&mut self, number: u64, term: (Graph<'_>, Cell)) {
        self.keys.remove(&self.key(number, term));
    }

    fn key(&self, number: u64, term: (Graph<'_>, Cell)) -> Key {
        let (mut open, mut symbols) = (0, Symbols::new());
        for (bit, place) in self.places.iter().enumerate() {
            let symbol = self.symbol_at(term, place);
            open |= u64::from(symbol.is_none()) << bit;
            symbols.push(symbol.unwrap_or(ABSENT));
        }
        Key { open, hash: self.hash(&symbols, open), number }
    }

    /// `None` if the pattern has a variable at one of the places, so that this index is no help.
    fn probe(&self, pattern: (Graph<'_>, Cell)) -> Option<Symbols> {
        self.places.iter().map(|place| self.symbol_at(pattern, place)).collect()
    }

    fn hash(&self, symbols: &[u64], open: u64) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        let bound = symbols.iter().enumerate().filter(|(bit, _)| open >> bit & 1 == 0);
        bound.for_each(|(_, &symbol)| hasher.write_u64(symbol));
        hasher.finish()
    }

    /// The least number from `from` on whose term agrees with `symbols` wherever it has no variable.
    fn first_from(&self, from: u64, symbols: &[u64]) -> Option<u64> {
        let first_after = |open| self.keys.range(Key { open, hash: u64::MAX, number: u64::MAX }..).next();
        let groups = std::iter::successors(self.keys.first(), |key| first_after(key.open));
        let first_of = |&Key { open, .. }: &Key| {
            let least = Key { open, hash: self.hash(symbols, open), number: from };
            self.keys.range(least..Key { number: u64::MAX, ..least }).next().map(|key| key.number)
        };
        groups.filter_map(first_of).min()
    }

    /// `None` if a variable is in the way.
    fn symbol_at(&self, (graph, root): (Graph<'_>, Cell), place: &Place) -> Option<u64> {
        let Some(subterm) = follow(graph, root, &place.path) else { return Some(ABSENT) };
        let (mut hasher, mut box_cells) = (self.hasher.build_hasher(), 0);
        for cell in graph.unfolded(subterm).take(if place.is_whole { WHOLE_SUBTERMS } else { 1 }) {
            match cell.tag() {
                Tag::Ref | Tag::AttVar => return None,
                Tag::Compound => graph.compound_at(cell.offset()).0.hash(&mut hasher),
                Tag::Boxed if box_cells > BOX_CELLS => graph.cells()[cell.offset()].hash(&mut hasher),
                Tag::Boxed => {
                    box_cells += graph.cells()[cell.offset()].box_len();
                    graph.box_cells(cell).hash(&mut hasher);
                }
                _ => cell.hash(&mut hasher),
            }
        }
        Some(hasher.finish())
    }
}

/// A quick test, false only if the terms cannot unify. It takes each occurrence of a variable for a new
/// one. Its time is bounded by the size of the graph of `stored`.
#[inline]
pub(crate) fn may_unify(stored: (Graph<'_>, Cell), pattern: (Graph<'_>, Cell)) -> bool {
    clash(stored, pattern).is_none()
}

/// The first path at which the terms have different symbols.
fn clash((graph, root): (Graph<'_>, Cell), (other, other_root): (Graph<'_>, Cell)) -> Option<Path> {
    // The arguments of each pair of compounds on the path, and how many of them have been taken.
    let mut open = SmallVec::<[(&[Cell], &[Cell], usize); 8]>::new();
    let (mut left, mut right, mut box_cells) = (root, other_root, 0);
    for _ in 0..=graph.cells().len().min(MAX_PAIRS) {
        (left, right) = (graph.deref(left), other.deref(right));
        let agrees = match left.tag() {
            _ if left.is_var() || right.is_var() => true,
            tag if tag != right.tag() => false,
            Tag::Compound => {
                let (own, others) = (graph.compound_at(left.offset()), other.compound_at(right.offset()));
                open.extend((own.0 == others.0).then_some((own.1, others.1, 0)));
                own.0 == others.0
            }
            // More cells than the graph has can only be the same boxes again.
            Tag::Boxed if box_cells > graph.cells().len() => true,
            Tag::Boxed => {
                box_cells += graph.cells()[left.offset()].box_len();
                graph.box_cells(left) == other.box_cells(right)
            }
            _ => left == right,
        };
        if !agrees {
            return Some(open.iter().map(|&(_, _, taken)| taken as u32 - 1).collect());
        }
        while open.last().is_some_and(|(args, _, taken)| *taken == args.len()) {
            open.pop();
        }
        let (lefts, rights, taken) = open.last_mut()?;
        (left, right) = (lefts[*taken], rights[*taken]);
        *taken += 1;
    }
    None
}
