//! Clauses in order, that can be read without a lock while they are being changed.
//!
//! A reader takes a [`Span`]: the shared array and the bounds that it had then. While an array is
//! shared its slots are only ever filled, so the span does not change. Erased clauses stay in place,
//! and go when they reach an end or outnumber the others.

use std::sync::{Arc, OnceLock};

use super::{Clause, End};

type Slots = Arc<[OnceLock<Arc<Clause>>]>;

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
    /// A run with room at the given end, or at both if that is the front.
    fn new(clauses: Vec<Arc<Clause>>, end: End) -> Self {
        let live = clauses.len();
        let room = live / 2 + 2;
        let start = if end == End::Front { room } else { 0 };
        let empty = |count| std::iter::repeat_with(OnceLock::new).take(count);
        let slots = empty(start).chain(clauses.into_iter().map(OnceLock::from)).chain(empty(room)).collect();
        Self { slots, start, end: start + live, live }
    }

    fn rebuild(&mut self, end: End) {
        let had_front = self.slots.first().is_some_and(|slot| slot.get().is_none());
        let range = self.start..self.end;
        let clauses: Vec<_> = match Arc::get_mut(&mut self.slots) {
            Some(slots) => slots[range].iter_mut().filter_map(OnceLock::take).collect(),
            None => self.slots[range].iter().filter_map(OnceLock::get).cloned().collect(),
        };
        let live = clauses.into_iter().filter(|clause| !clause.is_erased()).collect();
        *self = Self::new(live, if had_front { End::Front } else { end });
    }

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
        self.slots[if end == End::Front { self.start } else { self.end - 1 }].get_or_init(|| clause);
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
        let is_dead = |slot: &OnceLock<Arc<Clause>>| slot.get().is_some_and(|clause| clause.is_erased());
        let first = self.start;
        while self.start < self.end && is_dead(&self.slots[self.start]) {
            self.start += 1;
        }
        if let Some(slots) = Arc::get_mut(&mut self.slots) {
            slots[first..self.start].fill_with(OnceLock::new);
            while self.start < self.end && is_dead(&slots[self.end - 1]) {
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

    pub(super) fn push(&mut self, clause: Arc<Clause>, end: End) {
        *self = match std::mem::take(self) {
            Self::Empty => Self::One(clause),
            Self::One(other) => {
                let both = if end == End::Front { vec![clause, other] } else { vec![other, clause] };
                Self::Many(Box::new(Run::new(both, end)))
            }
            Self::Many(mut run) => {
                run.push(clause, end);
                Self::Many(run)
            }
        };
    }

    /// One of the clauses here has just been marked as erased.
    pub(super) fn note_erased(&mut self) {
        match self {
            Self::Many(run) if run.live > 1 => run.note_erased(),
            _ => *self = Self::Empty,
        }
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
#[derive(Default)]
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
    /// Skips to the first clause that is wanted, and gives its order.
    #[inline]
    pub(super) fn seek(&mut self, is_wanted: impl Fn(&Clause) -> bool) -> Option<i64> {
        let found = match self {
            Self::Empty => return None,
            Self::One(clause) => is_wanted(clause).then_some(clause.order),
            Self::Many { slots, next, end } => slots[*next..*end].iter().find_map(|slot| {
                let order = slot.get().filter(|clause| is_wanted(clause)).map(|clause| clause.order);
                *next += usize::from(order.is_none());
                order
            }),
        };
        if found.is_none() {
            *self = Self::Empty;
        }
        found
    }
}

impl Iterator for Span {
    type Item = Arc<Clause>;

    #[inline]
    fn next(&mut self) -> Option<Arc<Clause>> {
        if let Self::Many { slots, next, end } = self {
            let clause = slots[*next..*end].first()?.get().cloned();
            *next += 1;
            return clause;
        }
        match std::mem::take(self) {
            Self::One(clause) => Some(clause),
            _ => None,
        }
    }
}
