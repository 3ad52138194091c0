//! A set of offsets, one bit each, that can say how many of its members come before any offset.

pub(super) struct Bits {
    /// The bits from `start` on.
    words: Vec<u64>,
    /// Every offset below this is a member from the beginning.
    start: usize,
}

impl Bits {
    /// A set for the offsets up to and including `last`, which has those below `start`.
    pub(super) fn new(start: usize, last: usize) -> Self {
        Self { words: vec![0; (last - start) / 64 + 1], start }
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

    /// Counts the members, once the set is complete.
    #[inline(always)]
    pub(super) fn counts(&self) -> Vec<Counted> {
        let mut total = self.start;
        let mut count = |word: u64| {
            let before = total;
            total += word.count_ones() as usize;
            Counted { word, before }
        };
        std::iter::once(0).chain(self.words.iter().copied()).map(&mut count).collect()
    }

    #[inline(always)]
    pub(super) fn ranks<'a>(&self, counts: &'a [Counted]) -> Ranks<'a> {
        Ranks { counts, start: self.start }
    }
}

/// A word of a set, and the number of members before it.
pub(super) struct Counted {
    word: u64,
    before: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Ranks<'a> {
    /// The first stands for all that is below the start.
    counts: &'a [Counted],
    start: usize,
}

impl Ranks<'_> {
    /// The number of members below `offset`. Whether that is below the start is unpredictable, so this does
    /// not branch on it.
    #[inline(always)]
    pub(super) fn of(self, offset: usize) -> usize {
        let index = (offset + 64).saturating_sub(self.start);
        let Counted { word, before } = self.counts[index / 64];
        offset.min(before + (word & ((1 << (index % 64)) - 1)).count_ones() as usize)
    }
}
