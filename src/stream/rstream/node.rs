//! What an r-stream is made of.
//!
//! Merges and binds are kept as data until a turn reaches them. Elements have
//! their types erased, so one loop serves a chain of binds that changes the type
//! at every link. Dropping never recurses far, even through closures that hold
//! r-streams: past a small depth it leaves the rest to the outermost drop.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread;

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
    /// It has no destructor, so that other destructors can use it. Between drops it owns no memory.
    static POSTPONED: ManuallyDrop<RefCell<Vec<Node>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// Ends a level of dropping, even if an element's destructor panics. Its field is the depth to go back to.
struct Level(usize);

impl Drop for Level {
    fn drop(&mut self) {
        let mut first_panic = None;
        while self.0 == 0
            && let Some(node) = POSTPONED.with(|postponed| postponed.borrow_mut().pop())
        {
            let panic = panic::catch_unwind(AssertUnwindSafe(|| drop(node))).err();
            first_panic = first_panic.or(panic);
        }
        if self.0 == 0 {
            POSTPONED.with(|postponed| postponed.take());
        }
        DROP_DEPTH.set(self.0);
        if let Some(panic) = first_panic.filter(|_| !thread::panicking()) {
            panic::resume_unwind(panic);
        }
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        let Some(node) = self.0.take() else { return };
        let outer = Level(DROP_DEPTH.replace(DROP_DEPTH.get() + 1));
        if outer.0 >= DEEPEST_DROP {
            POSTPONED.with(|postponed| postponed.borrow_mut().push(*node));
        } else {
            drop(node);
        }
    }
}
