//! What code knows of a predicate that it calls: its name, and where a call goes.
#![allow(unsafe_code)]

use std::any::Any;
use std::mem::offset_of;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Weak};

use super::{Code, Gate, GateKind, Instr, Ptr};
use crate::term::{Atom, Functor, Name};

/// The first field of a predicate: the part that compiled code knows of.
pub(crate) struct CallTarget {
    /// The address of its code's entry, or else of `link_gate`. Zero until it is first set.
    entry: AtomicUsize,
    functor: Functor,
    link: Instr,
    link_gate: Gate,
    module: Name,
    _name: Name,
    procedure: Weak<dyn Any + Send + Sync>,
}

/// The type of the predicates that code calls.
///
/// # Safety
///
/// The type must be `repr(C)` and start with a [`CallTarget`], on which `unlink` is called before any
/// other use. A value must stay alive while code that calls it is being made: from then on the code holds it.
pub(crate) unsafe trait Procedure: Any + Send + Sync {}

/// A predicate, as an instruction names it.
#[derive(Clone, Copy)]
pub(crate) struct Callee(Ptr<CallTarget>);

impl Callee {
    #[inline(always)]
    pub(crate) fn new(procedure: &impl Procedure) -> Self {
        Self(Ptr::to(procedure).cast())
    }

    /// The pointer is valid for the whole predicate, not only for its `CallTarget`.
    #[inline(always)]
    pub(crate) fn pointer(self) -> Ptr<CallTarget> {
        self.0
    }

    pub(crate) fn target(&self) -> &CallTarget {
        // SAFETY: the promise of `Procedure`.
        unsafe { self.0.get() }
    }
}

impl CallTarget {
    pub(crate) const ENTRY_OFFSET: usize = offset_of!(Self, entry);
    pub(crate) const FUNCTOR_OFFSET: usize = offset_of!(Self, functor);

    /// The target for the predicate that `Arc::new_cyclic` is about to make.
    pub(crate) fn new(procedure: &Weak<impl Procedure>, module: Atom, functor: Functor) -> Self {
        let this: Ptr<Self> = Ptr::to_future(procedure).cast();
        Self {
            entry: AtomicUsize::new(0),
            functor,
            link: Instr::Link { callee: Callee(this) },
            link_gate: Gate::own(GateKind::Entry, this.field(offset_of!(Self, link))),
            module: module.into(),
            _name: functor.name().into(),
            procedure: procedure.clone(),
        }
    }

    #[inline]
    pub(crate) fn procedure(&self) -> Arc<dyn Any + Send + Sync> {
        self.procedure.upgrade().expect("a target is part of its predicate")
    }

    #[inline(always)]
    pub(crate) fn functor(&self) -> Functor {
        self.functor
    }

    #[inline(always)]
    pub(crate) fn module(&self) -> Atom {
        self.module.atom()
    }

    #[inline(always)]
    pub(crate) fn entry(&self) -> Ptr<Gate> {
        // SAFETY: the promise of `Procedure`: `unlink` has stored an address.
        unsafe { Ptr::from_address(self.entry.load(Ordering::Acquire)) }
    }

    /// Sends calls to the linker.
    pub(crate) fn unlink(&self) {
        self.entry.store(Ptr::to(&self.link_gate).address(), Ordering::Release);
    }

    /// Sends calls to `code`.
    ///
    /// # Safety
    ///
    /// The code must stay alive until `unlink`, and after that for as long as a machine may be in it.
    pub(crate) unsafe fn link(&self, code: &Code) {
        self.entry.store(Ptr::to(code.entry()).address(), Ordering::Release);
    }
}
