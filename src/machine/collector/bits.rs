//! A set of offsets, one bit each, that can say how many of its members come before any offset.

pub(super) struct Bits {
    /// The bits from `start` on.
    words: Vec<u64>,
    /// Every offset below this is a member from the beginning.
    start: usize,
    /// For each word, the members before it. Filled in by `count`.
    before: Vec<usize>,
    /// Every offset below this is a member.
    dense: usize,
}

impl Bits {
    /// A set for the offsets up to and including `last`, which has those below `start`.
    pub(super) fn new(start: usize, last: usize) -> Self {
        Self { words: vec![0; (last - start) / 64 + 1], start, before: Vec::new(), dense: start }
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
    pub(super) fn count(&mut self) {
        let mut total = self.start;
        let mut running_total = |word: &u64| {
            let before = total;
            total += word.count_ones() as usize;
            before
        };
        self.before = self.words.iter().map(&mut running_total).collect();
        self.dense = self.start + 64 * self.words.iter().take_while(|&&word| word == u64::MAX).count();
    }

    /// The number of members below `offset`.
    #[inline(always)]
    pub(super) fn rank(&self, offset: usize) -> usize {
        if offset < self.dense {
            return offset;
        }
        let index = offset - self.start;
        let lower = self.words[index / 64] & ((1 << (index % 64)) - 1);
        self.before[index / 64] + lower.count_ones() as usize
    }
}
