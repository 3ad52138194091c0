//! A stored clause.

mod once_arc;

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{Mutex, MutexGuard};

pub(super) use self::once_arc::OnceArc;
use super::store::MAX_INDEXES;
use crate::compile::{Code, roots_clash};
use crate::term::{Cell, Functor, Graph, Handle, Name, Record, Tag, WeakHandle};

/// The place in a source file that a clause came from.
#[derive(Clone)]
pub(crate) struct Origin {
    pub(crate) file: Name,
    pub(crate) line: NonZeroU32,
}

/// State that most clauses never need, allocated on first use.
#[derive(Default)]
struct Extras {
    code: Option<Arc<Code>>,
    reference: Option<WeakHandle>,
}

pub(crate) struct Clause {
    /// `Head :- Body`, or the head of a fact.
    record: Record,
    /// Clauses are tried in increasing order.
    pub(super) order: i64,
    /// The generation of its store in which it was erased.
    erased: AtomicU64,
    origin: Option<Origin>,
    extras: OnceArc<Mutex<Extras>>,
}

const NEVER: u64 = u64::MAX;
/// What a clause is charged for each index that it could come to be in.
const INDEX_SHARE: usize = 16;

impl Clause {
    #[inline]
    pub(super) fn new(record: Record, order: i64, origin: Option<Origin>) -> Arc<Self> {
        let record_cells = record.graph().cells().len();
        // The indexes are built later, perhaps by another query, so a clause pays for its share now.
        let record = record.with_overhead(size_of::<Self>() + INDEX_SHARE * record_cells.min(MAX_INDEXES));
        Arc::new(Self { record, order, erased: AtomicU64::new(NEVER), origin, extras: OnceArc::default() })
    }

    #[inline]
    pub(crate) fn record(&self) -> &Record {
        &self.record
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    #[inline]
    pub(crate) fn is_rule(&self) -> bool {
        self.record.graph().cells().first() == Some(&Functor::RULE.cell())
    }

    /// The arguments of the head, in the record's graph.
    #[inline]
    pub(crate) fn args(&self) -> &[Cell] {
        // A record starts with its root, and has no bound variables.
        let graph = self.record.graph();
        let head = if self.is_rule() { graph.cells()[1] } else { self.record.root() };
        if head.is(Tag::Compound) { graph.compound_at(head.offset()).1 } else { &[] }
    }

    /// Whether no argument of the head differs at its root from that of the call.
    #[inline(always)]
    pub(super) fn may_match(&self, graph: Graph<'_>, call: &[Cell]) -> bool {
        let own_graph = self.record.graph();
        let clashes = |(&own, &arg)| roots_clash((graph, graph.deref(arg)), (own_graph, own));
        !self.args().iter().zip(call).any(clashes)
    }

    #[inline]
    pub(crate) fn is_erased(&self) -> bool {
        self.erased.load(Ordering::Relaxed) != NEVER
    }

    #[inline]
    pub(super) fn is_visible_in(&self, generation: u64) -> bool {
        self.erased.load(Ordering::Relaxed) > generation
    }

    pub(super) fn erased_in(&self) -> u64 {
        self.erased.load(Ordering::Relaxed)
    }

    pub(super) fn mark_erased(&self, generation: u64) {
        self.erased.store(generation, Ordering::Relaxed);
    }

    #[inline]
    fn extras(&self) -> MutexGuard<'_, Extras> {
        self.extras.get().unwrap_or_else(|| self.extras.fill(Arc::default())).lock()
    }

    /// The code of a rule, which `compile` makes the first time.
    #[inline]
    pub(super) fn code(&self, compile: impl FnOnce() -> Arc<Code>) -> Arc<Code> {
        if let Some(code) = self.extras().code.clone() {
            return code;
        }
        let code = compile();
        self.extras().code = Some(code.clone());
        code
    }

    pub(super) fn forget_code(&self) {
        let _dropped_unlocked = self.extras.get().and_then(|extras| extras.lock().code.take());
    }

    /// The one handle that stands for this clause, which `make` makes if there is none.
    pub(crate) fn reference(&self, make: impl FnOnce() -> Handle) -> Handle {
        let reference = &mut self.extras().reference;
        reference.as_ref().and_then(WeakHandle::upgrade).unwrap_or_else(|| {
            let handle = make();
            *reference = Some(handle.downgrade());
            handle
        })
    }
}

/// Where among the others a clause is added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Front,
    Back,
}
