//! Each thread's cache of the predicates that it has looked up. Native code searches it too.

use std::cell::Cell as CopyCell;
use std::mem::offset_of;
use std::ptr::NonNull;

use super::Predicate;
use crate::compile::is_control;
use crate::term::{Atom, Cell, Functor};

/// A name, and the predicate that the namespace with this stamp has for it.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Recent {
    stamp: u64,
    /// The bits of the module's cell, and perhaps [`CONTROL`].
    module: u64,
    functor: u64,
    predicate: Option<NonNull<Predicate>>,
}

/// Hides from native code the names that `call/N` does not simply call.
const CONTROL: u64 = 8;

thread_local! {
    /// Two-way set-associative, so that a loop over two names that collide still finds both.
    static TABLE: [[CopyCell<Recent>; 2]; Recent::SETS] = const {
        const VACANT: Recent = Recent { stamp: 0, module: 0, functor: 0, predicate: None };
        [const { [const { CopyCell::new(VACANT) }; 2] }; Recent::SETS]
    };
}

impl Recent {
    pub(crate) const STAMP_OFFSET: usize = offset_of!(Self, stamp);
    pub(crate) const MODULE_OFFSET: usize = offset_of!(Self, module);
    pub(crate) const FUNCTOR_OFFSET: usize = offset_of!(Self, functor);
    pub(crate) const PREDICATE_OFFSET: usize = offset_of!(Self, predicate);
    pub(crate) const SETS: usize = 128;
    pub(crate) const MODULE_SHIFT: u8 = 16;
    pub(crate) const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

    #[inline(always)]
    fn set_of(module: u64, functor: u64) -> usize {
        ((functor ^ module >> Self::MODULE_SHIFT).wrapping_mul(Self::SPREAD) >> (64 - Self::SETS.ilog2()))
            as usize
    }

    #[inline(always)]
    pub(super) fn find(stamp: u64, module: Atom, functor: Functor) -> Option<NonNull<Predicate>> {
        let (module, functor) = (Cell::atom(module).bits(), functor.cell().bits());
        let is_wanted =
            |entry: &Self| (entry.functor, entry.module & !CONTROL, entry.stamp) == (functor, module, stamp);
        TABLE
            .with(|table| table[Self::set_of(module, functor)].iter().map(CopyCell::get).find(is_wanted))?
            .predicate
    }

    pub(super) fn add(stamp: u64, module: Atom, functor: Functor, predicate: NonNull<Predicate>) {
        let is_control = is_control(functor) || matches!(functor, Functor::COLON | Functor::NOT);
        let (module, functor) = (Cell::atom(module).bits(), functor.cell().bits());
        let entry = Self {
            stamp,
            module: module | if is_control { CONTROL } else { 0 },
            functor,
            predicate: Some(predicate),
        };
        TABLE.with(|table| {
            let [newer, older] = &table[Self::set_of(module, functor)];
            older.set(newer.replace(entry));
        });
    }

    /// The address of this thread's table.
    #[inline(always)]
    pub(crate) fn table_address() -> usize {
        TABLE.with(|table| table.as_ptr().expose_provenance())
    }
}
