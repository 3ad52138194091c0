//! The clauses of one predicate, with hash indexes that are built when a call could use them.
//!
//! A [`Cursor`] sees the clauses as they were when it was made: the logical update view (ISO 7.5.4).

use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use hashbrown::{DefaultHashBuilder, HashMap};
use parking_lot::Mutex;

use super::bucket::{Bucket, Span};
use super::{Clause, Origin};
use crate::compile::index_key;
use crate::term::{Cell, Graph, Record, Tag};

/// So few clauses are searched in turn.
const FEW: usize = 8;
const MAX_INDEXES: usize = 16;
/// How many arguments of a compound argument can be indexed on.
const INNER_ARGS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Front,
    Back,
}

/// An argument of the head, or an argument of one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Path {
    arg: usize,
    inner: Option<usize>,
}

impl Path {
    /// `None` if a variable is in the way.
    #[inline]
    fn key(self, graph: Graph<'_>, args: &[Cell]) -> Option<Cell> {
        let mut cell = graph.deref(*args.get(self.arg)?);
        if let (Some(inner), true) = (self.inner, cell.is(Tag::Compound)) {
            cell = graph.compound_at(cell.offset()).1.get(inner).map_or(cell, |&arg| graph.deref(arg));
        }
        index_key(graph, cell)
    }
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

struct Index {
    path: Path,
    keyed: HashMap<Cell, Bucket, KeyHashing>,
    /// The clauses that match every key.
    open: Bucket,
}

impl Index {
    fn key_of(&self, clause: &Clause) -> Option<Cell> {
        self.path.key(clause.record().graph(), clause.args())
    }

    fn push(&mut self, clause: Arc<Clause>, end: End) {
        match self.key_of(&clause) {
            Some(key) => self.keyed.entry(key).or_default().push(clause, end),
            None => self.open.push(clause, end),
        }
    }

    fn note_erased(&mut self, clause: &Clause) {
        let Some(key) = self.key_of(clause) else { return self.open.note_erased() };
        if let hashbrown::hash_map::Entry::Occupied(mut entry) = self.keyed.entry(key) {
            entry.get_mut().note_erased();
            if entry.get().len() == 0 {
                entry.remove();
            }
        }
    }
}

#[derive(Default)]
struct Contents {
    all: Bucket,
    indexes: Vec<Index>,
    /// Counts every change.
    generation: u64,
    serial: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Store(Mutex<Contents>);

impl Store {
    pub(crate) fn len(&self) -> usize {
        self.0.lock().all.len()
    }

    /// A number that no other store has had.
    pub(crate) fn serial(&self) -> usize {
        static SERIALS: AtomicUsize = AtomicUsize::new(0);
        *self.0.lock().serial.get_or_insert_with(|| SERIALS.fetch_add(1, Ordering::Relaxed))
    }

    pub(crate) fn first(&self) -> Option<Arc<Clause>> {
        self.0.lock().live().next()
    }

    /// A number that changes whenever the clauses do.
    pub(crate) fn generation(&self) -> u64 {
        self.0.lock().generation
    }

    pub(crate) fn add(&self, record: Record, origin: Option<Origin>, end: End) -> Arc<Clause> {
        let contents = &mut *self.0.lock();
        contents.generation += 1;
        let order = if end == End::Front { -1 } else { 1 } * contents.generation as i64;
        let clause = Clause::new(record, order, origin);
        contents.indexes.iter_mut().for_each(|index| index.push(clause.clone(), end));
        contents.all.push(clause.clone(), end);
        clause
    }

    /// Erases a clause of this store, and says whether it was still there.
    pub(crate) fn erase(&self, clause: &Clause) -> bool {
        let contents = &mut *self.0.lock();
        let was_there = !clause.is_erased();
        if was_there {
            contents.erase(clause);
        }
        was_there
    }

    /// Erases clauses all at one moment, as calls see it, and counts them.
    pub(crate) fn erase_where(&self, is_doomed: impl Fn(&Clause) -> bool) -> usize {
        let contents = &mut *self.0.lock();
        let doomed: Vec<_> = contents.live().filter(|clause| is_doomed(clause)).collect();
        doomed.iter().for_each(|clause| contents.erase(clause));
        doomed.len()
    }

    pub(crate) fn snapshot(&self) -> Vec<Arc<Clause>> {
        self.0.lock().live().collect()
    }

    /// The clauses that may match a call with these arguments.
    #[inline]
    pub(crate) fn select(&self, graph: Graph<'_>, args: &[Cell]) -> Cursor {
        let (spans, generation) = {
            let contents = &mut *self.0.lock();
            let indexed = if contents.all.len() > FEW { contents.best_spans(graph, args) } else { None };
            (indexed.unwrap_or_else(|| [contents.all.span(), Span::Empty]), contents.generation)
        };
        let mut cursor = Cursor { spans, orders: [None; 2], generation };
        (0..2).for_each(|span| cursor.seek(span, graph, args));
        cursor
    }
}

impl Contents {
    fn live(&self) -> impl Iterator<Item = Arc<Clause>> + use<> {
        self.all.span().filter(|clause| !clause.is_erased())
    }

    fn erase(&mut self, clause: &Clause) {
        self.generation += 1;
        clause.mark_erased(self.generation);
        self.all.note_erased();
        self.indexes.iter_mut().for_each(|index| index.note_erased(clause));
        if self.all.len() == 0 {
            self.indexes.clear();
        }
    }

    /// Uses the best index there is, and builds others until one leaves few clauses.
    fn best_spans(&mut self, graph: Graph<'_>, args: &[Cell]) -> Option<[Span; 2]> {
        let mut best = (self.all.len(), None);
        let mut consider = |index: &Index| {
            let Some(key) = index.path.key(graph, args) else { return false };
            let keyed = index.keyed.get(&key);
            let count = keyed.map_or(0, Bucket::len) + index.open.len();
            if count < best.0 {
                best = (count, Some([keyed.map_or(Span::Empty, Bucket::span), index.open.span()]));
            }
            count <= FEW
        };
        if !self.indexes.iter().any(&mut consider) {
            for path in bound_paths(graph, args) {
                if self.indexes.len() < MAX_INDEXES && self.indexes.iter().all(|index| index.path != path) {
                    let mut index = Index { path, keyed: HashMap::default(), open: Bucket::Empty };
                    self.live().for_each(|clause| index.push(clause, End::Back));
                    if consider(self.indexes.push_mut(index)) {
                        break;
                    }
                }
            }
        }
        best.1
    }
}

fn bound_paths<'a>(graph: Graph<'a>, args: &'a [Cell]) -> impl Iterator<Item = Path> + 'a {
    let inner = args.iter().enumerate().flat_map(move |(arg, &cell)| {
        let arity = graph.callable(cell).map_or(0, |(functor, _)| functor.arity());
        (0..arity.min(INNER_ARGS)).map(move |inner| Path { arg, inner: Some(inner) })
    });
    let paths = (0..args.len()).map(|arg| Path { arg, inner: None }).chain(inner);
    paths.filter(move |path| path.key(graph, args).is_some())
}

/// A walk over the clauses that may match one call. It looks ahead, so it knows when it is done.
pub(crate) struct Cursor {
    /// The clauses with the call's key and those open to any key, each at one that may match.
    spans: [Span; 2],
    orders: [Option<i64>; 2],
    generation: u64,
}

impl Cursor {
    #[inline]
    fn seek(&mut self, span: usize, graph: Graph<'_>, args: &[Cell]) {
        let generation = self.generation;
        self.orders[span] =
            self.spans[span].seek(|clause| clause.is_visible_in(generation) && clause.may_match(graph, args));
    }

    #[inline]
    pub(crate) fn is_done(&self) -> bool {
        self.orders == [None; 2]
    }

    /// `args` are those of the call, as they were when it was made.
    #[inline]
    pub(crate) fn next(&mut self, graph: Graph<'_>, args: &[Cell]) -> Option<Arc<Clause>> {
        let span = match self.orders {
            [Some(keyed), Some(open)] => usize::from(open < keyed),
            [keyed, _] => usize::from(keyed.is_none()),
        };
        let clause = self.spans[span].next()?;
        self.seek(span, graph, args);
        Some(clause)
    }
}
