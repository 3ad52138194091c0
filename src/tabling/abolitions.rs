//! The latest abolitions, for the tables that were out of reach when they were made: those that were
//! being filled, and those that are private to another query or thread.
//!
//! Only a few small patterns are kept. Any other abolition is taken to cover every table, which is safe:
//! a table that is dropped for no reason is filled again.

use std::collections::VecDeque;

use crate::term::{Record, may_unify};

const MAX_KEPT: usize = 64;
const MAX_PATTERN_CELLS: usize = 128;

/// A moment, as the number of abolitions before it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stamp(usize);

#[derive(Default)]
pub(super) struct Abolitions {
    now: Stamp,
    /// Newest first. There is none here from before the last abolition that covers every table.
    patterns: VecDeque<Record>,
}

impl Abolitions {
    pub(super) fn now(&self) -> Stamp {
        self.now
    }

    /// Notes an abolition of the calls that unify with `pattern`, or of all.
    pub(super) fn note(&mut self, pattern: Option<Record>) {
        self.now.0 += 1;
        match pattern
            .filter(|pattern| pattern.graph().cells().len() <= MAX_PATTERN_CELLS && !pattern.has_handles())
        {
            Some(pattern) => {
                self.patterns.truncate(MAX_KEPT - 1);
                self.patterns.push_front(pattern);
            }
            None => self.patterns.clear(),
        }
    }

    /// The patterns of the abolitions since `then`, or `None` if they may cover every table.
    pub(super) fn since(&self, then: Stamp) -> Option<impl Iterator<Item = &Record>> {
        let count = self.now.0 - then.0;
        (count <= self.patterns.len()).then(|| self.patterns.iter().take(count))
    }

    /// Whether an abolition since `then` may cover the table of `goal`.
    pub(super) fn cover(&self, then: Stamp, goal: &Record) -> bool {
        let covers =
            |pattern: &Record| may_unify((pattern.graph(), pattern.root()), (goal.graph(), goal.root()));
        self.since(then).is_none_or(|mut patterns| patterns.any(covers))
    }
}
