//! Compiled code and what it owns.
//!
//! Instructions refer to tables, literals, predicates and their own code by [`Ptr`]. Whoever runs
//! code keeps its [`Code`] and its program alive, and that is what makes those pointers valid.
#![allow(unsafe_code)]

use std::any::Any;
use std::ptr::NonNull;
use std::sync::{Arc, Weak};

use super::instr::{Instr, Slot};
use super::switch::Table;
use crate::term::{Atom, Functor, Holds, Record};

/// A shared reference whose lifetime the machine's rules guarantee, not the borrow checker.
pub(crate) struct Ptr<T>(NonNull<T>);

// SAFETY: a `Ptr` gives only shared access, as `&T` does.
unsafe impl<T: Sync> Send for Ptr<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Ptr<T> {}

impl<T> Clone for Ptr<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ptr<T> {}

impl<T> PartialEq for Ptr<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Ptr<T> {
    /// `target` must not move or be freed while code that holds the pointer can run.
    #[inline(always)]
    pub(crate) const fn to(target: &T) -> Self {
        Self(NonNull::from_ref(target))
    }

    /// The value that `Arc::new_cyclic` is about to make.
    pub(crate) fn to_future(target: &Weak<T>) -> Self {
        Self(NonNull::new(target.as_ptr().cast_mut()).expect("an allocation is never at address 0"))
    }

    #[inline(always)]
    pub(crate) fn cast<U>(self) -> Ptr<U> {
        Ptr(self.0.cast())
    }

    #[inline(always)]
    pub(crate) fn get<'running>(self) -> &'running T {
        // SAFETY: the rule of this module.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub(crate) fn address(self) -> usize {
        self.0.as_ptr().expose_provenance()
    }

    /// `address` must come from [`Ptr::address`] on the same type.
    #[inline(always)]
    pub(crate) fn from_address(address: usize) -> Self {
        // SAFETY: the address of a `Ptr` is not null.
        Self(unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(address)) })
    }
}

impl Ptr<Instr> {
    #[inline(always)]
    pub(crate) const fn first(instrs: &[Instr]) -> Self {
        Self(NonNull::from_ref(instrs).cast())
    }

    #[inline(always)]
    pub(crate) fn jump(self, distance: i32) -> Self {
        // SAFETY: the assembler keeps jumps within their code, and code ends in an instruction that
        // is never run, so the one after any other exists.
        Self(unsafe { self.0.offset(distance as isize) })
    }

    /// The code that this instruction is part of, unless it is the machine's own.
    pub(crate) fn owner(mut self) -> Option<Ptr<Code>> {
        loop {
            match *self.get() {
                Instr::End { owner }
                | Instr::Site { owner, .. }
                | Instr::Retry { owner, .. }
                | Instr::Trust { owner } => return owner,
                _ => self = self.jump(1),
            }
        }
    }
}

impl Ptr<Code> {
    pub(crate) fn share(self) -> Arc<Code> {
        // SAFETY: code is made only by `Arc::new_cyclic`, and this code is alive.
        unsafe {
            Arc::increment_strong_count(self.0.as_ptr());
            Arc::from_raw(self.0.as_ptr())
        }
    }
}

/// What a `Foreign` instruction works on.
pub(crate) type Attachment = Arc<dyn Any + Send + Sync>;

/// What instructions point at. The boxes keep their addresses while the lists grow.
#[derive(Default)]
#[allow(clippy::vec_box)]
pub(super) struct Resources {
    /// The live slots at each `Site`.
    pub(super) live: Vec<Box<[Slot]>>,
    pub(super) literals: Vec<Box<Record>>,
    pub(super) tables: Vec<Box<Table>>,
    pub(super) holds: Holds,
}

pub(crate) struct Code {
    instrs: Box<[Instr]>,
    resources: Resources,
    attachment: Option<Attachment>,
    pub(crate) module: Atom,
    pub(crate) functor: Functor,
}

impl Code {
    pub(super) fn new(
        (module, functor): (Atom, Functor),
        mut instrs: Vec<Instr>,
        resources: Resources,
        attachment: Option<Attachment>,
    ) -> Arc<Self> {
        instrs.push(Instr::End { owner: None });
        Arc::new_cyclic(|this| {
            for instr in &mut instrs {
                if let Instr::End { owner }
                | Instr::Site { owner, .. }
                | Instr::Retry { owner, .. }
                | Instr::Trust { owner } = instr
                {
                    *owner = Some(Ptr::to_future(this));
                }
            }
            Self { instrs: instrs.into(), resources, attachment, module, functor }
        })
    }

    /// Code that is not compiled from clauses. The predicate must keep its own names alive.
    pub(crate) fn stub(
        name: (Atom, Functor),
        instrs: Vec<Instr>,
        attachment: Option<Attachment>,
    ) -> Arc<Self> {
        Self::new(name, instrs, Resources::default(), attachment)
    }

    #[inline]
    pub(crate) fn entry(&self) -> Ptr<Instr> {
        Ptr::first(&self.instrs)
    }

    #[inline]
    pub(crate) fn live_slots(&self, site: u32) -> &[Slot] {
        &self.resources.live[site as usize]
    }

    #[inline]
    pub(crate) fn attachment<T: Any>(&self) -> Option<&T> {
        self.attachment.as_deref()?.downcast_ref()
    }

    /// Roughly the memory that this code takes.
    pub(crate) fn bytes(&self) -> usize {
        let literals: usize = self.resources.literals.iter().map(|record| record.bytes()).sum();
        size_of::<Self>() + size_of_val(&*self.instrs) + literals + self.resources.holds.bytes()
    }
}
