//! A stored clause.

mod once_arc;

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, AtomicUsize, Ordering};

use parking_lot::Mutex;

pub(super) use self::once_arc::OnceArc;
use super::store::MAX_INDEXES;
use crate::compile::{Code, roots_clash};
use crate::term::{Atom, Cell, Functor, Graph, Handle, Name, Record, Tag, WeakHandle};

/// The place in a source file that a clause came from.
#[derive(Clone)]
pub(crate) struct Origin {
    pub(crate) file: Name,
    pub(crate) line: NonZeroU32,
}

/// State that most clauses never need, allocated on first use.
#[derive(Default)]
struct Extras {
    /// The address of the code, or zero. A machine that already keeps that code need not take the lock.
    code_address: AtomicUsize,
    has_been_interpreted: AtomicBool,
    locked: Mutex<Locked>,
}

#[derive(Default)]
struct Locked {
    code: Option<Arc<Code>>,
    reference: Option<WeakHandle>,
}

pub(crate) struct Clause {
    /// `Head :- Body`, or the head of a fact.
    record: Record,
    /// Clauses are tried in increasing order. It is changed only with the store locked.
    order: AtomicI64,
    /// The generation of its store in which it was erased.
    erased: AtomicU64,
    origin: Option<Origin>,
    extras: OnceArc<Extras>,
}

const NEVER: u64 = u64::MAX;
/// The rules that this many changes of a store add are compiled at their first call.
const COMPILED_AT_ONCE: i64 = 256;
/// What a clause is charged for each index that it could come to be in.
const INDEX_SHARE: usize = 16;

impl Clause {
    #[inline]
    pub(super) fn new(record: Record, order: i64, origin: Option<Origin>) -> Arc<Self> {
        let record_cells = record.graph().cells().len();
        // The indexes are built later, perhaps by another query, so a clause pays for its share now.
        let record = record.with_overhead(size_of::<Self>() + INDEX_SHARE * record_cells.min(MAX_INDEXES));
        Arc::new(Self {
            record,
            order: order.into(),
            erased: AtomicU64::new(NEVER),
            origin,
            extras: OnceArc::default(),
        })
    }

    #[inline]
    pub(crate) fn record(&self) -> &Record {
        &self.record
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    pub(super) fn is_from(&self, file: Atom) -> bool {
        self.origin().is_some_and(|origin| origin.file.atom() == file)
    }

    #[inline(always)]
    pub(super) fn order(&self) -> i64 {
        self.order.load(Ordering::Relaxed)
    }

    pub(super) fn set_order(&self, order: i64) {
        self.order.store(order, Ordering::Relaxed);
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
    fn extras(&self) -> &Extras {
        self.extras.get().unwrap_or_else(|| self.extras.fill(Arc::default()))
    }

    /// The address of the rule's code, or zero if it has none.
    #[inline]
    pub(crate) fn code_address(&self) -> usize {
        self.extras.get().map_or(0, |extras| extras.code_address.load(Ordering::Acquire))
    }

    /// Whether this call of a rule is to be interpreted. Among many rules that come and go, most are called
    /// once at most, so such a rule is compiled only at its second call.
    #[inline]
    pub(crate) fn take_interpreted_call(&self) -> bool {
        self.order().abs() > COMPILED_AT_ONCE
            && !self.extras().has_been_interpreted.swap(true, Ordering::Relaxed)
    }

    /// The code of a rule, which `compile` makes the first time.
    #[inline]
    pub(super) fn code(&self, compile: impl FnOnce() -> Arc<Code>) -> Arc<Code> {
        if let Some(code) = self.extras().locked.lock().code.clone() {
            return code;
        }
        let code = compile();
        self.set_code(Some(code.clone()));
        code
    }

    pub(super) fn forget_code(&self) {
        if self.extras.get().is_some() {
            self.set_code(None);
        }
    }

    fn set_code(&self, code: Option<Arc<Code>>) {
        let mut locked = self.extras().locked.lock();
        let address = code.as_ref().map_or(0, |code| Arc::as_ptr(code).expose_provenance());
        self.extras().code_address.store(address, Ordering::Release);
        let _dropped_unlocked = std::mem::replace(&mut locked.code, code);
        drop(locked);
    }

    /// The one handle that stands for this clause, which `make` makes if there is none.
    pub(crate) fn reference(&self, make: impl FnOnce() -> Handle) -> Handle {
        let reference = &mut self.extras().locked.lock().reference;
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
