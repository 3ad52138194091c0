//! A set of offsets, one bit each, that can say how many of its members come before any offset.

pub(super) struct Bits {
    words: Vec<u64>,
    /// For each word, the members before it. Filled in by `count`.
    before: Vec<usize>,
    /// Every offset below this is a member.
    dense: usize,
}

impl Bits {
    /// An empty set for the offsets up to and including `last`.
    pub(super) fn new(last: usize) -> Self {
        Self { words: vec![0; last / 64 + 1], before: Vec::new(), dense: 0 }
    }

    #[inline(always)]
    pub(super) fn contains(&self, offset: usize) -> bool {
        self.words[offset / 64] >> (offset % 64) & 1 != 0
    }

    /// Adds an offset, and says whether it is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, offset: usize) -> bool {
        let (word, bit) = (&mut self.words[offset / 64], 1 << (offset % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    #[inline(always)]
    pub(super) fn for_each(&self, mut action: impl FnMut(usize)) {
        for (index, &word) in self.words.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                action(index * 64 + rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
    }

    /// Prepares for `rank`, once the set is complete.
    pub(super) fn count(&mut self) {
        let mut total = 0;
        let mut running_total = |word: &u64| {
            total += word.count_ones() as usize;
            total - word.count_ones() as usize
        };
        self.before = self.words.iter().map(&mut running_total).collect();
        self.dense = 64 * self.words.iter().take_while(|&&word| word == u64::MAX).count();
    }

    /// The number of members below `offset`.
    #[inline(always)]
    pub(super) fn rank(&self, offset: usize) -> usize {
        if offset < self.dense {
            return offset;
        }
        let lower = self.words[offset / 64] & ((1 << (offset % 64)) - 1);
        self.before[offset / 64] + lower.count_ones() as usize
    }
}
