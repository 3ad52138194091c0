//! A hash index over the clauses of a store.
//!
//! An index gives each clause, and each call, a key or none. If both have one and they unify, the keys
//! are equal. So a call need only try the clauses with its key, and those with none.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::bucket::{Bucket, Span};
use super::{Clause, End};
use crate::compile::{index_key, mix_keys};
use crate::term::{Cell, Graph, Tag};

/// How many subterms of an argument go into a [`Path::Whole`] key.
const WHOLE_SUBTERMS: usize = 256;
/// How many cells of boxes go into a key that has several parts. Further boxes give only their size.
const BOX_CELLS: usize = 1 << 14;

/// The way down to a subterm of a head: the number of an argument, of an argument of that, and so on.
pub(super) type Place = Box<[u32]>;

/// What part of a head gives the key.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Path {
    /// The root of an argument.
    Arg(usize),
    /// All of the arguments whose bits are set, for when no one root tells the clauses apart.
    Whole(u64),
    /// The roots of some subterms, for when there are variables among the rest.
    Places(Box<[Place]>),
}

impl Path {
    /// The `Whole` path over the arguments that can be hashed with no variable in the way, if its key
    /// says more than the root of one argument does.
    pub(super) fn whole(graph: Graph<'_>, args: &[Cell]) -> Option<Self> {
        let (mut bits, mut says_more) = (0, false);
        for (bit, &arg) in (0..u64::BITS).map(|place| 1 << place).zip(args) {
            if !graph.unfolded(arg).take(WHOLE_SUBTERMS).any(Cell::is_var) {
                says_more |= bits != 0 || graph.deref(arg).is(Tag::Compound);
                bits |= bit;
            }
        }
        says_more.then_some(Self::Whole(bits))
    }

    /// The key of these arguments. `None` if a variable is in the way.
    #[inline(always)]
    pub(super) fn key(&self, graph: Graph<'_>, args: &[Cell]) -> Option<Cell> {
        match self {
            Self::Arg(arg) => index_key(graph, graph.deref(*args.get(*arg)?)),
            Self::Whole(bits) => whole_key(graph, args, *bits),
            Self::Places(places) => key_of_places(graph, args, places),
        }
    }

    #[inline(always)]
    pub(super) fn key_of(&self, clause: &Clause) -> Option<Cell> {
        self.key(clause.record().graph(), clause.args())
    }
}

/// A key that is being made of the roots of several subterms.
struct Mixer<'a> {
    graph: Graph<'a>,
    key: Cell,
    box_cells: usize,
}

impl<'a> Mixer<'a> {
    fn new(graph: Graph<'a>) -> Self {
        Self { graph, key: Cell::NIL, box_cells: 0 }
    }

    /// `cell` is dereferenced.
    #[inline(always)]
    fn add(&mut self, cell: Cell) -> Option<()> {
        let header = cell.is(Tag::Boxed).then(|| self.graph.cells()[cell.offset()]);
        let part = header.filter(|_| self.box_cells > BOX_CELLS).or_else(|| index_key(self.graph, cell))?;
        self.box_cells += header.map_or(0, Cell::box_len);
        self.key = mix_keys(self.key, part);
        Some(())
    }
}

#[inline(never)]
fn whole_key(graph: Graph<'_>, args: &[Cell], bits: u64) -> Option<Cell> {
    let mut mixer = Mixer::new(graph);
    for (_, &arg) in (0..u64::BITS).zip(args).filter(|(place, _)| bits >> place & 1 == 1) {
        for cell in graph.unfolded(arg).by_ref().take(WHOLE_SUBTERMS) {
            mixer.add(cell)?;
        }
    }
    Some(mixer.key)
}

/// A term that has no subterm at a place gives the root at which the way down ends.
#[inline(never)]
fn key_of_places(graph: Graph<'_>, args: &[Cell], places: &[Place]) -> Option<Cell> {
    let subterm = |place: &Place| {
        let (mut args, mut found) = (args, Cell::NIL);
        for &number in place {
            let Some(&arg) = args.get(number as usize) else { break };
            found = graph.deref(arg);
            args = graph.callable(found).map_or(&[], |(_, args)| args);
        }
        found
    };
    if let [only] = places {
        return index_key(graph, subterm(only));
    }
    let mut mixer = Mixer::new(graph);
    places.iter().try_for_each(|place| mixer.add(subterm(place)))?;
    Some(mixer.key)
}

/// A map from keys to buckets. The entries lie in the order in which their keys came, which is also how
/// programs tend to use them, and the hash table has only their numbers.
#[derive(Default)]
struct Keyed {
    numbers: HashTable<u32>,
    /// The entry of a key that has been removed stays, empty, until the next rebuild.
    entries: Vec<(Cell, Bucket)>,
    scrambler: DefaultHashBuilder,
}

impl Keyed {
    /// Runs of consecutive integers or atoms, the commonest keys, share cache lines.
    #[inline(always)]
    fn hash(&self, key: Cell) -> u64 {
        let number = if key.is(Tag::Atom) { key.bits() >> 32 } else { key.bits().rotate_right(3) };
        // The table takes a position from the low bits, and a check from the top seven.
        let within_run = number % 8;
        self.scrambler.hash_one(number / 8).wrapping_add(within_run | within_run << 58)
    }

    #[inline(always)]
    fn get(&self, key: Cell) -> Option<&Bucket> {
        let number = self.numbers.find(self.hash(key), |&number| self.entries[number as usize].0 == key)?;
        Some(&self.entries[*number as usize].1)
    }

    #[inline(always)]
    fn get_or_insert(&mut self, key: Cell) -> &mut Bucket {
        if self.numbers.len() == self.numbers.capacity() {
            self.rebuild(2 * self.numbers.len() + 1);
        }
        let hash = self.hash(key);
        let found = self.numbers.find(hash, |&number| self.entries[number as usize].0 == key).copied();
        let number = found.map_or(self.entries.len(), |number| number as usize);
        if found.is_none() {
            self.entries.push((key, Bucket::Empty));
            self.insert_number(hash, number);
        }
        &mut self.entries[number].1
    }

    /// The table has room.
    #[inline(always)]
    fn insert_number(&mut self, hash: u64, number: usize) {
        let number = u32::try_from(number).expect("memory runs out before the numbers do");
        self.numbers.insert_unique(hash, number, |_| unreachable!("the table has room"));
    }

    /// A clause with this key has just been marked as erased.
    #[inline]
    fn note_erased(&mut self, key: Cell) {
        let (hash, entries) = (self.hash(key), &mut self.entries);
        let Ok(found) = self.numbers.find_entry(hash, |&number| entries[number as usize].0 == key) else {
            return;
        };
        let bucket = &mut entries[*found.get() as usize].1;
        bucket.note_erased();
        if bucket.len() == 0 {
            found.remove();
            // The room is paid for by the clauses that are left.
            if entries.len() > 4 * self.numbers.len() + 64 {
                self.rebuild(2 * self.numbers.len());
            }
        }
    }

    /// Drops the empty entries, and makes a table for `capacity` keys.
    #[inline(never)]
    fn rebuild(&mut self, capacity: usize) {
        if self.entries.len() > self.numbers.len() {
            self.entries.retain(|(_, bucket)| !matches!(bucket, Bucket::Empty));
        }
        self.entries.shrink_to(capacity);
        self.numbers = HashTable::new();
        self.numbers = HashTable::with_capacity(capacity);
        for number in 0..self.entries.len() {
            self.insert_number(self.hash(self.entries[number].0), number);
        }
    }
}

pub(super) struct Index {
    pub(super) path: Path,
    keyed: Keyed,
    /// The clauses that match every key.
    pub(super) open: Bucket,
}

impl Index {
    /// An index of `count` clauses.
    pub(super) fn new(path: Path, clauses: impl Iterator<Item = Arc<Clause>>, count: usize) -> Self {
        let mut index = Self { path, keyed: Keyed::default(), open: Bucket::Empty };
        index.keyed.rebuild(count);
        clauses.for_each(|clause| index.push(clause, End::Back));
        if count > 4 * index.keyed.numbers.len() {
            index.keyed.rebuild(2 * index.keyed.numbers.len());
        }
        index
    }

    /// The numbers of the arguments, from 1, that the key is taken from, and how many keys there are.
    pub(super) fn summary(&self) -> (Vec<usize>, usize) {
        let mut arguments: Vec<usize> = match &self.path {
            Path::Arg(arg) => vec![arg + 1],
            Path::Whole(bits) => {
                (1..=u64::BITS as usize).filter(|number| bits >> (number - 1) & 1 == 1).collect()
            }
            Path::Places(places) => {
                places.iter().filter_map(|place| Some(*place.first()? as usize + 1)).collect()
            }
        };
        arguments.sort_unstable();
        arguments.dedup();
        (arguments, self.keyed.numbers.len())
    }

    /// The clauses with this key.
    #[inline(always)]
    pub(super) fn get(&self, key: Cell) -> Option<&Bucket> {
        self.keyed.get(key)
    }

    /// The clauses for a call that found `keyed` under its key.
    #[inline]
    pub(super) fn spans(&self, keyed: Option<&Bucket>) -> [Span; 2] {
        [keyed.map_or(Span::Empty, Bucket::span), self.open.span()]
    }

    /// Up to `count` of the clauses that a call with this key must try.
    pub(super) fn sample(&self, key: Cell, count: usize) -> Vec<Arc<Clause>> {
        self.get(key).filter(|keyed| keyed.len() > self.open.len()).unwrap_or(&self.open).sample(count)
    }

    pub(super) fn push(&mut self, clause: Arc<Clause>, end: End) {
        match self.path.key_of(&clause) {
            Some(key) => self.keyed.get_or_insert(key).push(clause, end),
            None => self.open.push(clause, end),
        }
    }

    pub(super) fn note_erased(&mut self, clause: &Clause) {
        match self.path.key_of(clause) {
            Some(key) => self.keyed.note_erased(key),
            None => self.open.note_erased(),
        }
    }
}
