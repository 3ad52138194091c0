//! The term that Rust programs hold.

use std::sync::Arc;

use super::{Arena, Attributes, Cell, Graph, Record};

/// A Prolog term that is owned, immutable and cheap to clone.
#[derive(Clone)]
pub struct Term {
    record: Arc<Record>,
}

impl Term {
    /// Copies a term out of an arena.
    pub(crate) fn copy_from(arena: &mut Arena, root: Cell) -> Self {
        Self { record: Arc::new(arena.record(root, Attributes::Keep)) }
    }

    /// Copies this term into an arena.
    pub(crate) fn load_into(&self, arena: &mut Arena) -> Cell {
        arena.load(&self.record)
    }

    pub(crate) fn graph(&self) -> Graph<'_> {
        self.record.graph()
    }

    pub(crate) fn root(&self) -> Cell {
        self.record.root()
    }
}
