//! The clauses of one predicate, with hash indexes that are built when a call could use them.
//!
//! A [`Cursor`] sees the clauses as they were when it was made: the logical update view (ISO 7.5.4).

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;

use super::bucket::{Bucket, Span};
use super::index::{Index, Path};
use super::{Clause, End, Origin};
use crate::term::{Cell, Graph, Record};

/// Up to this many clauses are searched one by one, with no index.
const FEW: usize = 8;
const MAX_INDEXES: usize = 16;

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
            let keyed = index.get(key);
            let count = keyed.map_or(0, Bucket::len) + index.open.len();
            if count < best.0 {
                best = (count, Some([keyed.map_or(Span::Empty, Bucket::span), index.open.span()]));
            }
            count <= FEW
        };
        if !self.indexes.iter().any(&mut consider) {
            for path in Path::all_bound(graph, args) {
                if self.indexes.len() < MAX_INDEXES && self.indexes.iter().all(|index| index.path != path) {
                    let index = Index::new(path, self.live());
                    if consider(self.indexes.push_mut(index)) {
                        break;
                    }
                }
            }
        }
        best.1
    }
}

/// A walk over the clauses that may match one call. It looks ahead, so it knows when it is done.
pub(crate) struct Cursor {
    /// The clauses with the call's key, and those that match any key. Each span stands at
    /// its next possible match.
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

    /// The next clause that may match. `args` are those of the call, as they were when it was made.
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
