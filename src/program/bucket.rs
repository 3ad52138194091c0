//! Clauses in order, that can be read without a lock while they are being changed.
//!
//! A reader takes a [`Span`]: the shared array and the bounds that it had then. While an array is
//! shared its slots are only ever filled, so the span does not change. Erased clauses stay in place,
//! and go when they reach an end or outnumber the others. Until then, a reader that passes a row of them
//! leaves a note of its length for later readers.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::clause::OnceArc;
use super::{Clause, End};
use crate::limits::count_steps;

type Slots = Arc<[Slot]>;

#[derive(Default)]
pub(super) struct Slot {
    clause: OnceArc<Clause>,
    /// A generation above [`GAP_BITS`], and below them a number of clauses from this one on that had all
    /// been erased by then.
    gap: AtomicU64,
}

const GAP_BITS: u32 = 24;
/// A shorter row of erased clauses is not worth a note.
const SHORT_GAP: usize = 8;

impl Slot {
    fn new(clause: Arc<Clause>) -> Self {
        Self { clause: clause.into(), gap: AtomicU64::new(0) }
    }

    #[inline]
    fn get(&self) -> Option<&Clause> {
        self.clause.get()
    }

    fn take(&mut self) -> Option<Arc<Clause>> {
        std::mem::take(self).clause.take()
    }

    #[inline]
    fn share(&self) -> Option<Arc<Clause>> {
        self.clause.share()
    }

    fn is_dead(&self) -> bool {
        self.get().is_some_and(|clause| clause.is_erased())
    }
}

/// The number of clauses at the start of `slots` that `generation` does not see. It may be too many, if
/// they are all there is.
#[inline(never)]
fn gap(slots: &[Slot], generation: u64) -> usize {
    let (mut length, mut newest) = (0, 0);
    while let Some(slot) = slots.get(length)
        && let Some(erased) =
            slot.get().map(|clause| clause.erased_in()).filter(|&erased| erased <= generation)
    {
        count_steps!(1);
        let note = slot.gap.load(Ordering::Relaxed);
        let (since, noted) = (note >> GAP_BITS, (note % (1 << GAP_BITS)) as usize);
        let (since, passed) = if noted > 0 && since <= generation { (since, noted) } else { (erased, 1) };
        (length, newest) = (length + passed, newest.max(since));
    }
    if length >= SHORT_GAP && newest >> (u64::BITS - GAP_BITS) == 0 {
        let noted = length.min((1 << GAP_BITS) - 1) as u64;
        slots[0].gap.store(newest << GAP_BITS | noted, Ordering::Relaxed);
    }
    length
}

/// The number of slots whose clauses come before `order`.
fn before(slots: &[Slot], order: i64) -> usize {
    slots.partition_point(|slot| slot.get().is_some_and(|clause| clause.order() < order))
}

/// A place among the clauses of a store, and how many that are not erased come before it.
#[derive(Default)]
pub(super) struct Bookmark {
    order: i64,
    before: usize,
}

impl Bookmark {
    pub(super) fn note_added(&mut self, clause: &Clause) {
        self.before += usize::from(clause.order() < self.order);
    }

    pub(super) fn note_erased(&mut self, clause: &Clause) {
        self.before -= usize::from(clause.order() < self.order);
    }
}

#[derive(Default)]
pub(super) enum Bucket {
    #[default]
    Empty,
    One(Arc<Clause>),
    Many(Box<Run>),
}

pub(super) struct Run {
    slots: Slots,
    start: usize,
    end: usize,
    live: usize,
}

impl Run {
    /// A run of `live` clauses with room at the given end, or at both if that is the front.
    fn new(mut clauses: impl Iterator<Item = Arc<Clause>>, live: usize, end: End) -> Self {
        let room = live / 2 + 2;
        let start = if end == End::Front { room } else { 0 };
        let slot =
            |place| (place >= start).then(|| clauses.next()).flatten().map_or_else(Slot::default, Slot::new);
        Self { slots: (0..start + live + room).map(slot).collect(), start, end: start + live, live }
    }

    fn rebuild(&mut self, end: End) {
        let had_front = self.slots.first().is_some_and(|slot| slot.get().is_none());
        let (range, end) = (self.start..self.end, if had_front { End::Front } else { end });
        // Looking at a clause is a cache miss.
        let has_erased = range.len() > self.live;
        let is_live = |slot: &Slot| !(has_erased && slot.is_dead());
        *self = match Arc::get_mut(&mut self.slots) {
            Some(slots) => Self::new(
                slots[range].iter_mut().filter(|slot| is_live(slot)).filter_map(Slot::take),
                self.live,
                end,
            ),
            None => Self::new(
                self.slots[range].iter().filter(|slot| is_live(slot)).filter_map(Slot::share),
                self.live,
                end,
            ),
        };
    }

    #[inline]
    fn push(&mut self, clause: Arc<Clause>, end: End) {
        if end == End::Front {
            self.make_room_in_front();
            self.start -= 1;
        } else {
            if self.end == self.slots.len() {
                self.rebuild(end);
            }
            self.end += 1;
        }
        self.slots[if end == End::Front { self.start } else { self.end - 1 }].clause.fill(clause);
        self.live += 1;
    }

    /// Frees the slot before `start`, or moves past those that still have erased clauses,
    /// which readers may need.
    fn make_room_in_front(&mut self) {
        if let (Some(slots), Some(before)) = (Arc::get_mut(&mut self.slots), self.start.checked_sub(1)) {
            slots[before].take();
        }
        while self.start > 0 && self.slots[self.start - 1].get().is_some() {
            self.start -= 1;
        }
        if self.start == 0 {
            self.rebuild(End::Front);
        }
    }

    fn note_erased(&mut self) {
        self.live -= 1;
        let first = self.start;
        while self.start < self.end && self.slots[self.start].is_dead() {
            self.start += 1;
        }
        if let Some(slots) = Arc::get_mut(&mut self.slots) {
            slots[first..self.start].fill_with(Slot::default);
            while self.start < self.end && slots[self.end - 1].is_dead() {
                self.end -= 1;
                slots[self.end].take();
            }
        }
        if self.end - self.start > 2 * self.live + 4 || self.slots.len() > 8 * self.live + 64 {
            self.rebuild(End::Back);
        }
    }
}

impl Bucket {
    /// The number of clauses that are not erased.
    #[inline]
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Empty => 0,
            Self::One(_) => 1,
            Self::Many(run) => run.live,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, clause: Arc<Clause>, end: End) {
        if let Self::Many(run) = self {
            return run.push(clause, end);
        }
        *self = match std::mem::take(self) {
            Self::One(other) => {
                let both = if end == End::Front { [clause, other] } else { [other, clause] };
                Self::Many(Box::new(Run::new(both.into_iter(), 2, end)))
            }
            _ => Self::One(clause),
        };
    }

    /// One of the clauses here has just been marked as erased.
    #[inline]
    pub(super) fn note_erased(&mut self) {
        match self {
            Self::Many(run) if run.live > 1 => run.note_erased(),
            _ => *self = Self::Empty,
        }
    }

    /// The slots of the clauses that are not erased, with no others between them.
    fn compacted(run: &mut Run) -> &[Slot] {
        if run.end - run.start > run.live {
            run.rebuild(End::Back);
        }
        &run.slots[run.start..run.end]
    }

    /// The clause that has `index` others before it. The bookmark moves there.
    pub(super) fn nth(
        &mut self,
        index: usize,
        generation: u64,
        bookmark: &mut Bookmark,
    ) -> Option<Arc<Clause>> {
        // Compacting after each erasure would cost more than passing a few clauses.
        const FEW: usize = 64;
        let Self::Many(run) = self else { return self.span().nth(index) };
        let walk = |run: &Run, next, count| {
            let mut span = Span::Many { slots: run.slots.clone(), next, end: run.end };
            std::iter::from_fn(|| span.seek(generation, |_| true).and_then(|_| span.next())).nth(count)
        };
        let clause = match index.checked_sub(bookmark.before) {
            _ if index < FEW => walk(run, run.start, index),
            Some(count @ ..FEW) => {
                walk(run, run.start + before(&run.slots[run.start..run.end], bookmark.order), count)
            }
            _ => Self::compacted(run).get(index)?.share(),
        }?;
        *bookmark = Bookmark { order: clause.order(), before: index };
        Some(clause)
    }

    /// How many clauses come before one that is here.
    pub(super) fn position(&mut self, clause: &Clause) -> usize {
        let Self::Many(run) = self else { return 0 };
        before(Self::compacted(run), clause.order())
    }

    /// Up to `count` clauses, evenly spread. Some may be erased.
    pub(super) fn sample(&self, count: usize) -> Vec<Arc<Clause>> {
        let Self::Many(run) = self else { return self.span().collect() };
        // An odd step does not keep to every second clause.
        let step = ((run.end - run.start) / count) | 1;
        run.slots[run.start..run.end].iter().step_by(step).filter_map(Slot::share).take(count).collect()
    }

    #[inline]
    pub(super) fn span(&self) -> Span {
        match self {
            Self::Empty => Span::Empty,
            Self::One(clause) => Span::One(clause.clone()),
            Self::Many(run) => Span::Many { slots: run.slots.clone(), next: run.start, end: run.end },
        }
    }
}

/// The clauses that a bucket had at one moment, erased ones among them.
#[derive(Clone, Default)]
pub(super) enum Span {
    #[default]
    Empty,
    One(Arc<Clause>),
    Many {
        slots: Slots,
        next: usize,
        end: usize,
    },
}

impl Span {
    pub(super) fn over(clauses: Vec<Arc<Clause>>) -> Self {
        Self::Many { next: 0, end: clauses.len(), slots: clauses.into_iter().map(Slot::new).collect() }
    }

    /// Skips to the first clause that `generation` sees and that is wanted, and gives its order.
    #[inline(always)]
    pub(super) fn seek(&mut self, generation: u64, is_wanted: impl Fn(&Clause) -> bool) -> Option<i64> {
        let found = match self {
            Self::Empty => return None,
            Self::One(clause) => {
                (clause.is_visible_in(generation) && is_wanted(clause)).then_some(clause.order())
            }
            Self::Many { slots, next, end } => loop {
                let Some(clause) = slots[..*end].get(*next).and_then(Slot::get) else { break None };
                if !clause.is_visible_in(generation) {
                    *next += gap(&slots[*next..*end], generation);
                } else if is_wanted(clause) {
                    break Some(clause.order());
                } else {
                    *next += 1;
                }
            },
        };
        if found.is_none() {
            *self = Self::Empty;
        }
        found
    }
}

impl Iterator for Span {
    type Item = Arc<Clause>;

    #[inline(always)]
    fn next(&mut self) -> Option<Arc<Clause>> {
        if let Self::Many { slots, next, end } = self {
            let clause = slots[*next..*end].first()?.share();
            *next += 1;
            return clause;
        }
        match std::mem::take(self) {
            Self::One(clause) => Some(clause),
            _ => None,
        }
    }
}
