//! Sets of characters, such as separators, whose test does not depend on their size.

use smallvec::SmallVec;

/// A bit for each character.
pub(in crate::builtins) struct CharSet(SmallVec<[u64; 2]>);

impl CharSet {
    pub(in crate::builtins) fn of(text: &str) -> Self {
        let mut words = SmallVec::new();
        for code in text.chars().map(|c| c as usize) {
            words.resize(words.len().max(code / 64 + 1), 0);
            words[code / 64] |= 1 << (code % 64);
        }
        Self(words)
    }

    #[inline]
    pub(in crate::builtins) fn contains(&self, c: char) -> bool {
        self.0.get(c as usize / 64).is_some_and(|word| word >> (c as usize % 64) & 1 == 1)
    }
}
