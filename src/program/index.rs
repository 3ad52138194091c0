//! A hash index over the clauses of a store.
//!
//! An index gives each clause, and each call, a key or none. If both have one and they unify, the keys
//! are equal. So a call need only try the clauses with its key, and those with none.

use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashMap};

use super::bucket::Bucket;
use super::{Clause, End};
use crate::compile::{index_key, mix_keys};
use crate::term::{Cell, Graph, Tag};

/// How many arguments of a compound argument can be indexed on.
const INNER_ARGS: usize = 4;
/// How many subterms of an argument go into a [`Path::Whole`] key.
const WHOLE_SUBTERMS: usize = 256;

/// What part of a head gives the key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Path {
    /// The root of an argument.
    Arg(usize),
    /// The root of an argument of an argument.
    Inner(usize, usize),
    /// All of the arguments whose bits are set, for when no one part tells the clauses apart.
    Whole(u64),
}

impl Path {
    /// The paths for which a call has a key, starting with those whose index is cheapest to maintain.
    pub(super) fn all_bound<'a>(graph: Graph<'a>, args: &'a [Cell]) -> impl Iterator<Item = Self> + 'a {
        let inner = args.iter().enumerate().flat_map(move |(arg, &cell)| {
            let arity = graph.callable(cell).map_or(0, |(functor, _)| functor.arity());
            (0..arity.min(INNER_ARGS)).map(move |inner| Self::Inner(arg, inner))
        });
        let whole = std::iter::once_with(move || Self::whole(graph, args)).flatten();
        let paths = (0..args.len()).map(Self::Arg).chain(whole).chain(inner);
        paths.filter(move |path| path.key(graph, args).is_some())
    }

    /// The `Whole` path over the arguments that can be hashed with no variable in the way, if its key
    /// says more than the root of one argument does.
    fn whole(graph: Graph<'_>, args: &[Cell]) -> Option<Self> {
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
    pub(super) fn key(self, graph: Graph<'_>, args: &[Cell]) -> Option<Cell> {
        let cell = match self {
            Self::Arg(arg) => *args.get(arg)?,
            Self::Inner(arg, inner) => {
                let outer = *args.get(arg)?;
                graph.callable(outer).and_then(|(_, args)| args.get(inner).copied()).unwrap_or(outer)
            }
            Self::Whole(bits) => return whole_key(graph, args, bits),
        };
        index_key(graph, graph.deref(cell))
    }
}

#[inline(never)]
fn whole_key(graph: Graph<'_>, args: &[Cell], bits: u64) -> Option<Cell> {
    let mut key = Cell::NIL;
    for (_, &arg) in (0..u64::BITS).zip(args).filter(|(place, _)| bits >> place & 1 == 1) {
        for cell in graph.unfolded(arg).by_ref().take(WHOLE_SUBTERMS) {
            key = mix_keys(key, index_key(graph, cell)?);
        }
    }
    Some(key)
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

    fn key_of(&self, clause: &Clause) -> Option<Cell> {
        self.path.key(clause.record().graph(), clause.args())
    }

    pub(super) fn push(&mut self, clause: Arc<Clause>, end: End) {
        match self.key_of(&clause) {
            Some(key) => self.keyed.entry(key).or_default().push(clause, end),
            None => self.open.push(clause, end),
        }
    }

    pub(super) fn note_erased(&mut self, clause: &Clause) {
        let Some(key) = self.key_of(clause) else { return self.open.note_erased() };
        if let hashbrown::hash_map::Entry::Occupied(mut entry) = self.keyed.entry(key) {
            entry.get_mut().note_erased();
            if entry.get().len() == 0 {
                entry.remove();
            }
        }
    }
}
