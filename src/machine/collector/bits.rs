//! A set of offsets, one bit each, that can say how many of its members come before any offset.

use std::hint::select_unpredictable;

pub(super) struct Bits {
    /// The bits from `start` on.
    words: Vec<u64>,
    /// Every offset below this is a member from the beginning.
    start: usize,
    /// For each word, the members before it. Filled in by `count`.
    before: Vec<usize>,
}

impl Bits {
    /// A set for the offsets up to and including `last`, which has those below `start`.
    pub(super) fn new(start: usize, last: usize) -> Self {
        Self { words: vec![0; (last - start) / 64 + 1], start, before: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn contains(&self, offset: usize) -> bool {
        offset.checked_sub(self.start).is_none_or(|index| self.words[index / 64] >> (index % 64) & 1 != 0)
    }

    /// Adds an offset that is not below the start, and says whether it is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, offset: usize) -> bool {
        let index = offset - self.start;
        let (word, bit) = (&mut self.words[index / 64], 1 << (index % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    /// Adds `count` offsets from `first` on, which is not below the start.
    #[inline(always)]
    pub(super) fn insert_run(&mut self, first: usize, mut count: usize) {
        let (mut word, mut bit) = ((first - self.start) / 64, (first - self.start) % 64);
        while bit + count >= 64 {
            self.words[word] |= u64::MAX << bit;
            (word, bit, count) = (word + 1, 0, count - (64 - bit));
        }
        self.words[word] |= ((1 << count) - 1) << bit;
    }

    /// Visits the members that have been added, in order.
    #[inline(always)]
    pub(super) fn for_each(&self, mut action: impl FnMut(usize)) {
        for (index, &word) in self.words.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                action(self.start + index * 64 + rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
    }

    /// Prepares for `rank`, once the set is complete.
    #[inline(always)]
    pub(super) fn count(&mut self) {
        let mut total = self.start;
        let mut running_total = |word: &u64| {
            let before = total;
            total += word.count_ones() as usize;
            before
        };
        self.before = self.words.iter().map(&mut running_total).collect();
    }

    /// The number of members below `offset`, or anything if it is past the last. Whether an offset is below
    /// the start is unpredictable, so this does not branch on it.
    #[inline(always)]
    pub(super) fn rank(&self, offset: usize) -> usize {
        let index = offset.wrapping_sub(self.start);
        let word = (index / 64).min(self.words.len() - 1);
        let lower = self.words[word] & ((1 << (index % 64)) - 1);
        select_unpredictable(offset < self.start, offset, self.before[word] + lower.count_ones() as usize)
    }
}
