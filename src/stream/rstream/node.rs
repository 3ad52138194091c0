//! What an r-stream is made of.
//!
//! Merges and binds are kept as data until a turn reaches them. Elements have
//! their types erased, so one loop serves a chain of binds that changes the type
//! at every link. Dropping never recurses far, even through closures that hold
//! r-streams: past a small depth it leaves the rest to the outermost drop.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::sync::Arc;

pub(super) type Element = Box<dyn Any + Send>;
pub(super) type Binder = Arc<dyn Fn(Element) -> Tree + Send + Sync>;
pub(super) type Table = VecDeque<Suspended>;

pub(super) enum Node {
    Cons(Element, Tree),
    Thunk(Box<dyn FnOnce() -> Tree + Send>),
    Waiting(Table),
    Merge(Tree, Tree),
    Bind(Tree, Binder),
}

pub(super) struct Suspended {
    pub(super) is_ready: Box<dyn Fn() -> bool + Send>,
    pub(super) tree: Tree,
}

/// An r-stream of erased elements. `None` is the empty one.
#[derive(Default)]
pub(super) struct Tree(Option<Box<Node>>);

impl Tree {
    pub(super) fn new(node: Node) -> Self {
        Self(Some(Box::new(node)))
    }

    pub(super) fn waiting(table: Table) -> Self {
        if table.is_empty() { Self::default() } else { Self::new(Node::Waiting(table)) }
    }

    pub(super) fn merge(self, right: Self) -> Self {
        match (&self.0, &right.0) {
            (None, _) => right,
            (_, None) => self,
            _ => Self::new(Node::Merge(self, right)),
        }
    }

    pub(super) fn bind(self, binder: Binder) -> Self {
        if self.0.is_none() { self } else { Self::new(Node::Bind(self, binder)) }
    }

    pub(super) fn into_node(mut self) -> Option<Node> {
        self.0.take().map(|node| *node)
    }
}

const DEEPEST_DROP: usize = 32;

thread_local! {
    static DROP_DEPTH: Cell<usize> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Node>> = const { RefCell::new(Vec::new()) };
}

/// Restores the depth even if an element's destructor panics.
struct DropDepth(usize);

impl Drop for DropDepth {
    fn drop(&mut self) {
        DROP_DEPTH.set(self.0);
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        let Some(node) = self.0.take() else { return };
        let outer = DropDepth(DROP_DEPTH.replace(DROP_DEPTH.get() + 1));
        if outer.0 >= DEEPEST_DROP {
            // A thread that is ending has no list, and drops the node here after all.
            let _ = POSTPONED.try_with(|postponed| postponed.borrow_mut().push(*node));
            return;
        }
        drop(node);
        if outer.0 == 0 {
            while let Ok(Some(node)) = POSTPONED.try_with(|postponed| postponed.borrow_mut().pop()) {
                drop(node);
            }
        }
    }
}
