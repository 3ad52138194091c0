//! A stored clause.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;

use super::store::MAX_INDEXES;
use crate::compile::{Code, roots_clash, split_clause};
use crate::term::{Cell, Graph, Handle, Name, Record, WeakHandle, atoms};

/// The place in a source file that a clause came from.
#[derive(Clone)]
pub(crate) struct Origin {
    pub(crate) file: Name,
    pub(crate) line: u32,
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
    extras: Mutex<Option<Box<Extras>>>,
}

const NEVER: u64 = u64::MAX;
/// What a clause is charged for each index that it could come to be in.
const INDEX_SHARE: usize = 16;

impl Clause {
    pub(super) fn new(record: Record, order: i64, origin: Option<Origin>) -> Arc<Self> {
        let record_cells = record.graph().cells().len();
        // The indexes are built later, perhaps by another query, so a clause pays for its share now.
        let record = record.with_overhead(size_of::<Self>() + INDEX_SHARE * record_cells.min(MAX_INDEXES));
        Arc::new(Self { record, order, erased: AtomicU64::new(NEVER), origin, extras: Mutex::default() })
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
        self.record.graph().unpack::<2>(self.record.root(), atoms::NECK).is_some()
    }

    /// The arguments of the head, in the record's graph.
    #[inline]
    pub(crate) fn args(&self) -> &[Cell] {
        let graph = self.record.graph();
        graph.callable(split_clause(graph, self.record.root())[0]).map_or(&[], |(_, args)| args)
    }

    /// Whether no argument of the head differs at its root from that of the call.
    #[inline]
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

    /// The code of a rule, which `compile` makes the first time.
    #[inline]
    pub(super) fn code(&self, compile: impl FnOnce() -> Arc<Code>) -> Arc<Code> {
        if let Some(code) = self.extras.lock().as_ref().and_then(|extras| extras.code.clone()) {
            return code;
        }
        let code = compile();
        self.extras.lock().get_or_insert_default().code = Some(code.clone());
        code
    }

    pub(super) fn forget_code(&self) {
        let _dropped_unlocked = self.extras.lock().as_mut().and_then(|extras| extras.code.take());
    }

    /// The one handle that stands for this clause, which `make` makes if there is none.
    pub(crate) fn reference(&self, make: impl FnOnce() -> Handle) -> Handle {
        let mut extras = self.extras.lock();
        let reference = &mut extras.get_or_insert_default().reference;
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
