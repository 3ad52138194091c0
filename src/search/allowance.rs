//! How long a branch's turn is.
//!
//! Saving a large branch is slow, so its turn is longer, and it then misses turns to make up for it.

/// The calls that a small branch may make in one turn.
pub(super) const QUANTUM: usize = 64;

/// The calls that the running branch was allowed, and those that it has left.
#[derive(Default)]
pub(crate) struct Allowance {
    granted: usize,
    left: usize,
}

impl Allowance {
    /// The allowance of a branch that no other is waiting behind.
    pub(super) const ENDLESS: Self = Self { granted: usize::MAX, left: usize::MAX };

    /// The allowance of a branch that takes `cells` cells to save.
    pub(super) fn for_size(cells: usize) -> Self {
        let granted = QUANTUM.max(cells / 2);
        Self { granted, left: granted }
    }

    /// Counts a call, and says whether the turn is over.
    #[inline]
    pub(crate) fn count_call(&mut self) -> bool {
        self.left = self.left.saturating_sub(1);
        self.left == 0
    }

    /// The turns that the branch must miss for the calls that it has made.
    pub(crate) fn turns_owed(&self) -> usize {
        2 * ((self.granted - self.left) / QUANTUM).saturating_sub(1)
    }
}
