//! The clauses of one predicate, with hash indexes that are built when a call could use them.
//!
//! A [`Cursor`] sees the clauses as they were when it was made: the logical update view (ISO 7.5.4).

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;

use super::bucket::{Bookmark, Bucket, Span};
use super::index::{Index, Path};
use super::planner::Planner;
use super::{Clause, End, Origin};
use crate::term::{Cell, Graph, Record};

/// Up to this many clauses are searched one by one, with no index.
const FEW: usize = 8;
/// How many clauses a new index is judged by.
const SAMPLE: usize = 16;
pub(super) const MAX_INDEXES: usize = 16;

#[derive(Default)]
struct Contents {
    all: Bucket,
    indexes: Vec<Index>,
    /// Counts every change.
    generation: u64,
    /// How many more calls that leave many clauses are let pass before another index is considered.
    patience: u32,
    serial: Option<usize>,
    bookmark: Bookmark,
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

    /// For each index, the arguments that it looks at and the number of its keys.
    pub(crate) fn index_summaries(&self) -> Vec<(Vec<usize>, usize)> {
        self.0.lock().indexes.iter().map(Index::summary).collect()
    }

    pub(crate) fn add(&self, record: Record, origin: Option<Origin>, end: End) {
        self.add_showing(record, origin, end, |_| ());
    }

    /// As `add`. `show` is given the new clause, with the store locked.
    #[inline]
    pub(super) fn add_showing(
        &self,
        record: Record,
        origin: Option<Origin>,
        end: End,
        show: impl FnOnce(&Arc<Clause>),
    ) {
        let contents = &mut *self.0.lock();
        let clause = Clause::new(record, contents.next_order(end), origin);
        show(&clause);
        contents.push(clause, end);
    }

    /// Adds a clause that was made for another store, which nothing reads any more.
    pub(super) fn adopt(&self, clause: Arc<Clause>, end: End) {
        let contents = &mut *self.0.lock();
        clause.set_order(contents.next_order(end));
        contents.push(clause, end);
    }

    /// Puts the clauses in another order. The sort is stable.
    pub(super) fn sort_by_key<K: Ord>(&self, key: impl Fn(&Arc<Clause>) -> K) {
        let contents = &mut *self.0.lock();
        let mut clauses: Vec<_> = contents.live().collect();
        if clauses.is_sorted_by_key(&key) {
            return;
        }
        clauses.sort_by_key(key);
        (contents.all, contents.indexes, contents.patience, contents.bookmark) = Default::default();
        for clause in clauses {
            clause.set_order(contents.next_order(End::Back));
            contents.push(clause, End::Back);
        }
    }

    pub(super) fn freeze(&self) -> Frozen {
        let contents = self.0.lock();
        Frozen { span: contents.all.span(), generation: contents.generation }
    }

    /// As `select`, among the clauses that the store had when it was frozen. Once it has changed, that
    /// takes no index.
    pub(super) fn select_as_of(&self, frozen: Option<&Frozen>, graph: Graph<'_>, args: &[Cell]) -> Cursor {
        let present = self.select(graph, args);
        match frozen.filter(|frozen| frozen.generation != present.generation) {
            Some(frozen) => Cursor::new([frozen.span.clone(), Span::Empty], frozen.generation, graph, args),
            None => present,
        }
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

    /// Forgets every clause, with no regard for readers.
    pub(super) fn clear(&self) {
        let _dropped_unlocked = std::mem::take(&mut *self.0.lock());
    }

    /// The clause that has `index` others before it.
    pub(crate) fn nth(&self, index: usize) -> Option<Arc<Clause>> {
        let contents = &mut *self.0.lock();
        contents.all.nth(index, contents.generation, &mut contents.bookmark)
    }

    /// How many clauses come before one of this store, unless it is erased.
    pub(crate) fn position(&self, clause: &Clause) -> Option<usize> {
        let contents = &mut *self.0.lock();
        (!clause.is_erased()).then(|| contents.all.position(clause))
    }

    pub(crate) fn snapshot(&self) -> Vec<Arc<Clause>> {
        self.0.lock().live().collect()
    }

    /// The clauses that may match a call with these arguments.
    #[inline(always)]
    pub(crate) fn select(&self, graph: Graph<'_>, args: &[Cell]) -> Cursor {
        let (spans, generation) = {
            let contents = &mut *self.0.lock();
            let indexed = if contents.all.len() > FEW { contents.best_spans(graph, args) } else { None };
            (indexed.unwrap_or_else(|| [contents.all.span(), Span::Empty]), contents.generation)
        };
        Cursor::new(spans, generation, graph, args)
    }
}

/// The clauses that a store had at one moment.
pub(super) struct Frozen {
    span: Span,
    generation: u64,
}

impl Frozen {
    /// Whether a clause of the store had not been erased by then.
    pub(super) fn sees(&self, clause: &Clause) -> bool {
        clause.is_visible_in(self.generation)
    }
}

impl Contents {
    #[inline]
    fn next_order(&mut self, end: End) -> i64 {
        self.generation += 1;
        (if end == End::Front { -1 } else { 1 }) * self.generation as i64
    }

    #[inline]
    fn push(&mut self, clause: Arc<Clause>, end: End) {
        self.indexes.iter_mut().for_each(|index| index.push(clause.clone(), end));
        self.bookmark.note_added(&clause);
        self.all.push(clause, end);
    }

    fn live(&self) -> impl Iterator<Item = Arc<Clause>> + use<> {
        self.all.span().filter(|clause| !clause.is_erased())
    }

    fn erase(&mut self, clause: &Clause) {
        self.generation += 1;
        clause.mark_erased(self.generation);
        self.all.note_erased();
        self.bookmark.note_erased(clause);
        self.indexes.iter_mut().for_each(|index| index.note_erased(clause));
        if self.all.len() == 0 {
            (self.indexes, self.patience) = (Vec::new(), 0);
        }
    }

    /// Uses the best index there is, and builds others until one leaves few clauses.
    #[inline(always)]
    fn best_spans(&mut self, graph: Graph<'_>, args: &[Cell]) -> Option<[Span; 2]> {
        let (mut fewest, mut best, mut tried) = (self.all.len(), None, 0);
        loop {
            for (number, index) in self.indexes.iter().enumerate().skip(tried) {
                let Some(key) = index.path.key(graph, args) else { continue };
                let keyed = index.get(key);
                let count = keyed.map_or(0, Bucket::len) + index.open.len();
                if count <= FEW {
                    return Some(index.spans(keyed));
                } else if count < fewest {
                    (fewest, best) = (count, Some((number, key)));
                }
            }
            tried = self.indexes.len();
            if !self.add_index(graph, args, best) {
                return best.map(|(number, key)| self.indexes[number].spans(self.indexes[number].get(key)));
            }
        }
    }

    /// Builds an index that would leave this call fewer clauses than `best` does, if one can be found.
    #[inline(never)]
    fn add_index(&mut self, graph: Graph<'_>, args: &[Cell], best: Option<(usize, Cell)>) -> bool {
        if self.indexes.len() == MAX_INDEXES || args.iter().all(|&arg| graph.is_unbound(arg)) {
            return false;
        }
        if self.patience > 0 {
            self.patience -= 1;
            return false;
        }
        let best = best.map(|(number, key)| (&self.indexes[number], key));
        let sample = best.map_or_else(|| self.all.sample(SAMPLE), |(index, key)| index.sample(key, SAMPLE));
        let mut planner = Planner::new(graph, args, sample);
        let is_new = |path: &Path| self.indexes.iter().all(|index| index.path != *path);
        let Some(path) = planner.choose(best.map(|(index, _)| &index.path), is_new) else {
            // The wait varies, so that no call of a loop is always the one that is let pass.
            self.patience = planner.steps() / 16 + fastrand::u32(16..48);
            return false;
        };
        self.indexes.push(Index::new(path, self.live(), self.all.len()));
        true
    }
}

/// A walk over the clauses that may match one call. It looks ahead, so it knows when it is done.
pub(crate) struct Cursor {
    /// The clauses with the call's key, and those that match any key. Each span stands at
    /// its next possible match.
    spans: [Span; 2],
    orders: [i64; 2],
    generation: u64,
}

/// The order of a span that has no more matches.
const NO_MATCH: i64 = i64::MAX;

impl Cursor {
    #[inline(always)]
    fn new(spans: [Span; 2], generation: u64, graph: Graph<'_>, args: &[Cell]) -> Self {
        let mut cursor = Self { spans, orders: [NO_MATCH; 2], generation };
        cursor.seek(0, graph, args);
        if !matches!(cursor.spans[1], Span::Empty) {
            cursor.seek(1, graph, args);
        }
        cursor
    }

    /// A walk over these clauses, of any stores, whether or not they have been erased.
    pub(super) fn over(clauses: impl Iterator<Item = Arc<Clause>>) -> Self {
        let clauses: Vec<_> = clauses.collect();
        let first = if clauses.is_empty() { NO_MATCH } else { 0 };
        Self { spans: [Span::over(clauses), Span::Empty], orders: [first, NO_MATCH], generation: 0 }
    }

    #[inline(always)]
    fn seek(&mut self, span: usize, graph: Graph<'_>, args: &[Cell]) {
        self.orders[span] = self.spans[span]
            .seek(self.generation, |clause| clause.may_match(graph, args))
            .unwrap_or(NO_MATCH);
    }

    #[inline]
    pub(crate) fn is_done(&self) -> bool {
        self.orders[0] == NO_MATCH && self.orders[1] == NO_MATCH
    }

    /// The next clause that may match. `args` are those of the call, as they were when it was made.
    #[inline(always)]
    pub(crate) fn next(&mut self, graph: Graph<'_>, args: &[Cell]) -> Option<Arc<Clause>> {
        let span = usize::from(self.orders[1] < self.orders[0]);
        let clause = self.spans[span].next()?;
        match self.spans[span] {
            Span::Empty => self.orders[span] = NO_MATCH,
            _ => self.seek(span, graph, args),
        }
        Some(clause)
    }
}
