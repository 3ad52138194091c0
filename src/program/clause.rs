//! A stored clause.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;

use crate::compile::{Code, index_key, split_clause};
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

impl Clause {
    pub(super) fn new(record: Record, order: i64, origin: Option<Origin>) -> Arc<Self> {
        Arc::new(Self { record, order, erased: AtomicU64::new(NEVER), origin, extras: Mutex::default() })
    }

    #[inline]
    pub(crate) fn record(&self) -> &Record {
        &self.record
    }

    /// Whether this is the first clause that was ever added to its store.
    pub(super) fn is_first_ever(&self) -> bool {
        self.order.abs() == 1
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    /// Roughly the memory that storing `record` takes, with its share of the indexes.
    pub(super) fn bytes_for(record: &Record) -> usize {
        2 * size_of::<Self>() + record.bytes()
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
        self.args().iter().zip(call).all(|(&own, &arg)| {
            index_key(graph, graph.deref(arg))
                .is_none_or(|key| index_key(own_graph, own_graph.deref(own)).is_none_or(|own| own == key))
        })
    }

    #[inline]
    pub(crate) fn is_erased(&self) -> bool {
        self.erased.load(Ordering::Relaxed) != NEVER
    }

    #[inline]
    pub(super) fn is_visible_in(&self, generation: u64) -> bool {
        self.erased.load(Ordering::Relaxed) > generation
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
