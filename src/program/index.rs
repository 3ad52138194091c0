//! A hash index over the clauses of a store.
//!
//! An index gives each clause, and each call, a key or none. If both have one and they unify, the keys
//! are equal. So a call need only try the clauses with its key, and those with none.

use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashMap};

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
    #[inline]
    pub(super) fn key(&self, graph: Graph<'_>, args: &[Cell]) -> Option<Cell> {
        match self {
            Self::Arg(arg) => index_key(graph, graph.deref(*args.get(*arg)?)),
            Self::Whole(bits) => whole_key(graph, args, *bits),
            Self::Places(places) => key_of_places(graph, args, places),
        }
    }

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

/// Hashes index keys so that runs of consecutive integers or atoms, the commonest keys, share cache lines.
#[derive(Clone, Default)]
struct KeyHashing {
    scrambler: DefaultHashBuilder,
    hash: u64,
}

impl BuildHasher for KeyHashing {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        self.clone()
    }
}

impl Hasher for KeyHashing {
    #[inline]
    fn write_u64(&mut self, bits: u64) {
        let key = Cell::from_bits(bits);
        let number = if key.is(Tag::Atom) { bits >> 32 } else { bits.rotate_right(3) };
        // The table takes a position from the low bits, and a check from the top seven.
        let within_run = number % 8;
        self.hash = self.scrambler.hash_one(number / 8).wrapping_add(within_run | within_run << 58);
    }

    fn write(&mut self, bytes: &[u8]) {
        self.hash = self.scrambler.hash_one((self.hash, bytes));
    }

    fn finish(&self) -> u64 {
        self.hash
    }
}

pub(super) struct Index {
    pub(super) path: Path,
    keyed: HashMap<Cell, Bucket, KeyHashing>,
    /// The clauses that match every key.
    pub(super) open: Bucket,
}

impl Index {
    pub(super) fn new(path: Path, clauses: impl Iterator<Item = Arc<Clause>>) -> Self {
        let mut index = Self { path, keyed: HashMap::default(), open: Bucket::Empty };
        clauses.for_each(|clause| index.push(clause, End::Back));
        index
    }

    /// The clauses with this key.
    #[inline]
    pub(super) fn get(&self, key: Cell) -> Option<&Bucket> {
        self.keyed.get(&key)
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
            Some(key) => self.keyed.entry(key).or_default().push(clause, end),
            None => self.open.push(clause, end),
        }
    }

    pub(super) fn note_erased(&mut self, clause: &Clause) {
        let Some(key) = self.path.key_of(clause) else { return self.open.note_erased() };
        if let hashbrown::hash_map::Entry::Occupied(mut entry) = self.keyed.entry(key) {
            entry.get_mut().note_erased();
            if entry.get().len() == 0 {
                entry.remove();
            }
        }
        // The room is paid for by the clauses that are left.
        if self.keyed.capacity() > 8 * self.keyed.len() + 64 {
            self.keyed.shrink_to(2 * self.keyed.len());
        }
    }
}
