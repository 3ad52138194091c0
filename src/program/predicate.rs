//! A name and arity in one module: what it is defined as, and where a call of it goes.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU16, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::{Birth, Epochs, Store};
use crate::compile::{Attachment, CallTarget, Callee, Code, Instr, Procedure};
use crate::limits::Reservation;
use crate::term::{Atom, Functor, Term};

/// A static predicate with more clauses than this is searched through hash indexes, like a dynamic one.
pub(super) const MAX_COMPILED_CLAUSES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Property {
    /// It has, or has had, clauses, a declaration or native code in this module.
    Defined,
    Dynamic,
    ThreadLocal,
    Discontiguous,
    Multifile,
    /// It comes from the embedded library.
    Library,
    /// It is a builtin or a Rust closure.
    Native,
    /// Calls go to `'$tabled'/1`, which calls the clauses when it needs to.
    Tabled,
    /// It is in no module, and runs the clauses of the predicate of its name, which is tabled or keeps its goal.
    Untabled,
    /// It is dynamic, but has gone unchanged long enough to be compiled like a static one.
    Steady,
    /// It has no definition here, and is in the program's list of those that may be linked to another.
    Forwarded,
    /// Its goals have the context module of its caller: see `context.rs`.
    Transparent,
    /// Calls go to `'$keeping_goal'/1`, which keeps their arguments for `prolog_frame_attribute/3`.
    KeepsGoal,
    /// It has had rules written with `=>`, whose stored heads match any call.
    Matching,
}

impl Property {
    /// Those that a definition or a declaration gives.
    pub(super) const DECLARED: [Self; 10] = [
        Self::Defined,
        Self::Dynamic,
        Self::ThreadLocal,
        Self::Discontiguous,
        Self::Multifile,
        Self::Library,
        Self::Native,
        Self::Tabled,
        Self::Transparent,
        Self::Matching,
    ];

    /// What the directive of this name declares.
    pub(crate) fn declared_by(directive: &str) -> Option<&'static [Self]> {
        Some(match directive {
            "dynamic" => &[Self::Dynamic, Self::Defined],
            "thread_local" => &[Self::ThreadLocal, Self::Dynamic, Self::Defined],
            "discontiguous" => &[Self::Discontiguous, Self::Defined],
            "multifile" => &[Self::Multifile, Self::Defined],
            "$matching_rules" => &[Self::Matching],
            "module_transparent" => &[Self::Transparent],
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct Definition {
    pub(super) native: Option<u32>,
    pub(super) foreign: Option<Attachment>,
    pub(super) meta: Option<Term>,
    /// The code that calls run, once it is linked.
    linked: Option<(Arc<Code>, Birth)>,
    /// The code that only searches the store. It never goes stale, so it is kept until the predicate is retired.
    search_stub: Option<Arc<Code>>,
    /// Counts the times that the code became stale.
    version: u64,
    /// How many times the predicate has become [`Steady`](Property::Steady).
    pub(super) steadied: u32,
}

impl Definition {
    /// Keeps a dynamic predicate from being compiled whole, however often it is called.
    pub(super) fn never_steady(&mut self) {
        self.steadied = usize::BITS;
    }

    /// Takes away what the predicate was declared or defined as.
    pub(super) fn forget(&mut self) -> (Option<Attachment>, Option<Term>) {
        (self.foreign.take(), self.meta.take())
    }
}

#[repr(C)]
pub(crate) struct Predicate {
    target: CallTarget,
    properties: AtomicU16,
    /// Roughly the calls that have searched the store since it last changed.
    pub(super) quiet_calls: AtomicUsize,
    pub(super) clauses: Store,
    pub(super) definition: Mutex<Definition>,
    /// For a tabled predicate, the [`Untabled`](Property::Untabled) one that runs its clauses.
    pub(super) untabled: OnceLock<Arc<Predicate>>,
    birth: Birth,
    _reservation: Reservation,
}

// SAFETY: a `Predicate` starts with its target, which `new` unlinks, and is always in an `Arc`.
unsafe impl Procedure for Predicate {}

impl Predicate {
    /// Roughly the memory that a predicate takes with no clauses, and with its places in tables.
    const BYTES: usize = size_of::<Self>() + 128;

    pub(super) fn new(module: Atom, functor: Functor) -> Arc<Self> {
        let predicate = Arc::new_cyclic(|this| Self {
            target: CallTarget::new(this, module, functor),
            properties: AtomicU16::new(0),
            quiet_calls: AtomicUsize::new(0),
            clauses: Store::default(),
            definition: Mutex::default(),
            untabled: OnceLock::new(),
            birth: Birth::now(),
            _reservation: Reservation::new(Self::BYTES),
        });
        predicate.target.unlink();
        predicate
    }

    /// A reference that keeps the predicate alive.
    #[inline]
    pub(crate) fn share(&self) -> Arc<Self> {
        self.target.procedure().downcast().expect("a predicate's target is its own")
    }

    /// Whether nothing has been declared of it, so that a new predicate of its name would do as well.
    pub(super) fn is_blank(&self) -> bool {
        self.properties.load(Ordering::Acquire) & !(1 << Property::Forwarded as u16) == 0
            && self.clauses.len() == 0
            && self.definition.lock().meta.is_none()
    }

    /// Drops all that could refer back to the predicate, when its program ends.
    pub(super) fn empty(&self) {
        self.target.unlink();
        let _dropped_unlocked = std::mem::take(&mut *self.definition.lock());
        self.clauses.clear();
        self.untabled.get().inspect(|untabled| untabled.empty());
    }

    pub(crate) fn callee(&self) -> Callee {
        Callee::new(self)
    }

    #[inline(always)]
    pub(crate) fn target(&self) -> &CallTarget {
        &self.target
    }

    #[inline(always)]
    pub(crate) fn functor(&self) -> Functor {
        self.target.functor()
    }

    #[inline(always)]
    pub(crate) fn module(&self) -> Atom {
        self.target.module()
    }

    /// The code that calls run from now on. If there is none, `make` supplies it with no lock held, and
    /// again if the definition has changed meanwhile.
    pub(super) fn link(&self, make: impl Fn() -> Option<Arc<Code>>) -> Option<Arc<Code>> {
        let mut made = None;
        loop {
            let mut definition = self.definition.lock();
            let version = definition.version;
            if let Some((_, code)) = made.take().filter(|(made_for, _)| *made_for == version) {
                // SAFETY: `linked` keeps the code until `unlink`, which hands it to the epoch unless
                // `search_stub` keeps it.
                unsafe { self.target.link(&definition.linked.get_or_insert((code, Birth::now())).0) };
            }
            if let Some((code, _)) = &definition.linked {
                return Some(code.clone());
            }
            drop(definition);
            made = Some((version, make()?));
        }
    }

    pub(super) fn has_native_code(&self) -> bool {
        self.definition.lock().linked.as_ref().is_some_and(|(code, _)| code.entry().is_native())
    }

    pub(super) fn search_stub(&self) -> Arc<Code> {
        let search = Instr::Stored { callee: self.callee() };
        let make = || Code::stub((self.module(), self.functor()), vec![search], None);
        self.definition.lock().search_stub.get_or_insert_with(make).clone()
    }

    /// Hands the predicate to the epoch, with the stub that would keep it alive.
    pub(super) fn retire(self: Arc<Self>, epochs: &Epochs) {
        let (birth, stub) = (self.birth, self.definition.lock().search_stub.take());
        epochs.retire(Arc::new((self, stub)), birth, 0);
    }

    /// Sends the next call to the linker. The old code goes to the epoch, for machines still in it.
    pub(super) fn unlink(&self, is_steady: bool, epochs: &Epochs) {
        let mut definition = self.definition.lock();
        definition.version += 1;
        definition.steadied += u32::from(is_steady);
        self.target.unlink();
        self.set(Property::Steady, is_steady);
        let stub = definition.search_stub.as_ref().map(Arc::as_ptr);
        let stale = definition.linked.take().filter(|(code, _)| Some(Arc::as_ptr(code)) != stub);
        drop(definition);
        if let Some((code, birth)) = stale {
            // Otherwise a query could have the host's code replaced again and again for nothing.
            let uncharged = if code.account().is_some() { 0 } else { code.bytes() };
            epochs.count_size(code.bytes());
            epochs.retire(code, birth, uncharged);
        }
    }

    #[inline]
    pub(crate) fn is(&self, property: Property) -> bool {
        self.properties.load(Ordering::Acquire) & 1 << property as u16 != 0
    }

    /// Whether a call searches its clause store, and runs each rule's own code.
    pub(crate) fn is_stored(&self) -> bool {
        self.is(Property::Dynamic) && !self.is(Property::Steady) || self.clauses.len() > MAX_COMPILED_CLAUSES
    }

    /// Changes a property, and says whether that was a change.
    pub(super) fn set(&self, property: Property, holds: bool) -> bool {
        let bit = 1 << property as u16;
        let before = if holds {
            self.properties.fetch_or(bit, Ordering::AcqRel)
        } else {
            self.properties.fetch_and(!bit, Ordering::AcqRel)
        };
        (before & bit != 0) != holds
    }

    /// The head given to `meta_predicate/1`.
    pub(crate) fn meta(&self) -> Option<Term> {
        self.definition.lock().meta.clone()
    }
}
