//! A program's modules, and each thread's cache of the predicates that it has looked up in them.
#![allow(unsafe_code)]

use std::cell::Cell as CopyCell;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::stable_map::StableMap;
use super::{Library, Module, Predicate};
use crate::term::{Atom, Cell, Functor, Name, atoms};

pub(super) struct Namespace {
    serial: u64,
    library: &'static dyn Library,
    modules: StableMap<Name, Module>,
}

/// The serial number of a namespace, a name, and the predicate that the namespace has for it.
type Recent = Option<(u64, Atom, Functor, NonNull<Predicate>)>;
const RECENT_LEN: usize = 128;

thread_local! {
    /// A two-way set-associative cache, so that a loop over two names that collide still finds both.
    static RECENT: [[CopyCell<Recent>; 2]; RECENT_LEN] =
        const { [const { [const { CopyCell::new(None) }; 2] }; RECENT_LEN] };
}

#[inline(always)]
fn recent_place(module: Atom, functor: Functor) -> usize {
    let bits = functor.cell().bits() ^ Cell::atom(module).bits().rotate_left(7);
    (bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize % RECENT_LEN
}

impl Namespace {
    pub(super) fn new(library: &'static dyn Library) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        Self { serial: SERIALS.fetch_add(1, Ordering::Relaxed), library, modules: StableMap::default() }
    }

    #[inline]
    pub(super) fn serial(&self) -> u64 {
        self.serial
    }

    pub(super) fn find_module(&self, name: Atom) -> Option<&Module> {
        self.modules.get(&name)
    }

    pub(super) fn module(&self, name: Atom) -> &Module {
        self.find_module(name).unwrap_or_else(|| {
            let natives = (name == atoms::SYSTEM).then_some(self.library);
            self.modules.get_or_insert_with(name.into(), || Arc::new(Module::new(name, natives)))
        })
    }

    pub(super) fn modules(&self) -> Vec<&Module> {
        self.modules.values()
    }

    #[inline(always)]
    pub(super) fn recent(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        let find = |entry: &CopyCell<Recent>| match entry.get() {
            Some((serial, m, f, found)) if (serial, m, f) == (self.serial, module, functor) => {
                // SAFETY: no other namespace has this serial number, so `look_up` borrowed the
                // predicate from this one, which never frees it.
                Some(unsafe { found.as_ref() })
            }
            _ => None,
        };
        RECENT.with(|recent| recent[recent_place(module, functor)].iter().find_map(find))
    }

    /// Finds or makes the predicate, and caches it.
    #[cold]
    pub(super) fn look_up(&self, module: Atom, functor: Functor) -> &Predicate {
        let found = self.module(module).predicate(functor);
        RECENT.with(|recent| {
            let [newer, older] = &recent[recent_place(module, functor)];
            older.set(newer.replace(Some((self.serial, module, functor, found.into()))));
        });
        found
    }
}
