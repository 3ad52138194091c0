//! Stacks where there are no slabs: corosensei's own, one mapping each.

use std::io;

pub(crate) use corosensei::stack::DefaultStack as Stack;

/// Where stacks come from and go back to.
pub(super) struct Source;

impl Source {
    pub(super) const fn new() -> Self {
        Self
    }

    pub(super) fn allocate(&mut self, size: usize) -> io::Result<Stack> {
        Stack::new(size)
    }

    pub(super) fn free(&mut self, stack: Stack) {
        drop(stack);
    }
}
