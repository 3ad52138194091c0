//! A name and arity in one module: what it is defined as, and where a call of it goes.

use std::sync::Arc;
use std::sync::atomic::{AtomicU16, AtomicUsize, Ordering};

use parking_lot::Mutex;

use super::Store;
use crate::compile::{Attachment, Callee, Code, Instr, Ptr};
use crate::term::{Atom, Functor, Name, Term};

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
    /// It is dynamic, but has gone unchanged for so many calls that it is compiled like a static one.
    Steady,
}

impl Property {
    /// What the directive of this name declares.
    pub(crate) fn declared_by(directive: &str) -> Option<&'static [Self]> {
        Some(match directive {
            "dynamic" => &[Self::Dynamic, Self::Defined],
            "thread_local" => &[Self::ThreadLocal, Self::Dynamic, Self::Defined],
            "discontiguous" => &[Self::Discontiguous, Self::Defined],
            "multifile" => &[Self::Multifile, Self::Defined],
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct Definition {
    pub(super) native: Option<u32>,
    pub(super) foreign: Option<Attachment>,
    pub(super) meta: Option<Term>,
    /// What calls run.
    pub(super) linked: Option<Arc<Code>>,
    /// A nameless twin of a tabled predicate, whose calls run the clauses.
    pub(super) untabled: Option<Arc<Predicate>>,
    /// In such a twin, the predicate that has the clauses.
    pub(super) original: Option<Ptr<Predicate>>,
    /// Counts the times that the code became stale.
    pub(super) version: u64,
    /// The times that it has been taken to be steady.
    pub(super) steadied: u32,
}

pub(crate) struct Predicate {
    /// The address of the first instruction of `Definition::linked`, or else of `link`.
    entry: AtomicUsize,
    functor: Functor,
    properties: AtomicU16,
    /// Roughly the calls that have searched the store since it last changed.
    pub(super) quiet_calls: AtomicUsize,
    link: [Instr; 1],
    module: Name,
    _name: Name,
    pub(super) clauses: Store,
    pub(super) definition: Mutex<Definition>,
}

impl Predicate {
    /// Roughly the memory that a predicate takes with no clauses. It is never freed.
    pub(crate) const BYTES: usize = 3 * size_of::<Self>();

    pub(super) fn new(module: Atom, functor: Functor) -> Arc<Self> {
        let predicate = Arc::new_cyclic(|this| Self {
            entry: AtomicUsize::new(0),
            functor,
            properties: AtomicU16::new(0),
            quiet_calls: AtomicUsize::new(0),
            link: [Instr::Link { callee: Ptr::to_future(this).cast() }],
            module: module.into(),
            _name: functor.name().into(),
            clauses: Store::default(),
            definition: Mutex::default(),
        });
        predicate.set_entry(None);
        predicate
    }

    #[inline(always)]
    pub(crate) fn of<'running>(callee: Callee) -> &'running Self {
        callee.cast::<Self>().get()
    }

    #[inline(always)]
    pub(crate) fn callee(&self) -> Callee {
        Ptr::to(self).cast()
    }

    #[inline(always)]
    pub(crate) fn entry(&self) -> Ptr<Instr> {
        Ptr::from_address(self.entry.load(Ordering::Acquire))
    }

    pub(super) fn set_entry(&self, code: Option<&Code>) {
        self.entry.store(code.map_or(Ptr::first(&self.link), Code::entry).address(), Ordering::Release);
    }

    #[inline(always)]
    pub(crate) fn functor(&self) -> Functor {
        self.functor
    }

    #[inline(always)]
    pub(crate) fn module(&self) -> Atom {
        self.module.atom()
    }

    #[inline]
    pub(crate) fn is(&self, property: Property) -> bool {
        self.properties.load(Ordering::Acquire) & 1 << property as u16 != 0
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
