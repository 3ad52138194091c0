//! A program's modules, and the lookup of predicates in them.
#![allow(unsafe_code)]

use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, AtomicU64, Ordering};

use super::stable_map::StableMap;
use super::{Epochs, Library, Module, Predicate, Recent};
use crate::term::{Atom, Functor, Name, atoms};

pub(super) struct Namespace {
    /// A number that no other namespace has had. It changes when predicates are retired.
    stamp: AtomicU64,
    /// How many more predicates may be made or abolished before the next sweep.
    until_sweep: AtomicIsize,
    library: &'static dyn Library,
    modules: StableMap<Name, Module>,
}

/// A sweep waits for at least this many predicates to be made or abolished.
const FEWEST_CHANGES: usize = 1024;

pub(super) fn unique_number() -> u64 {
    static NUMBERS: AtomicU64 = AtomicU64::new(0);
    NUMBERS.fetch_add(1, Ordering::Relaxed)
}

impl Namespace {
    pub(super) fn new(library: &'static dyn Library) -> Self {
        let (stamp, until_sweep) = (unique_number().into(), (FEWEST_CHANGES as isize).into());
        Self { stamp, until_sweep, library, modules: StableMap::default() }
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
        let found = Recent::find(self.stamp.load(Ordering::Acquire), module, functor)?;
        // SAFETY: `look_up` borrowed the predicate from this namespace, which has retired none
        // since: the stamp changes before a predicate goes to the epoch.
        Some(unsafe { found.as_ref() })
    }

    pub(super) fn stamp_address(&self) -> usize {
        self.stamp.as_ptr().expose_provenance()
    }

    /// Finds or makes the predicate, and caches it.
    #[cold]
    pub(super) fn look_up(&self, module: Atom, functor: Functor) -> &Predicate {
        let (stamp, home) = (self.stamp.load(Ordering::Acquire), self.module(module));
        let found = home.mentioned(functor).unwrap_or_else(|| {
            self.count_change();
            home.predicate(functor)
        });
        Recent::add(stamp, module, functor, found.into());
        found
    }

    pub(super) fn count_change(&self) {
        self.until_sweep.fetch_sub(1, Ordering::Relaxed);
    }

    /// Whether the caller is to sweep. Of several threads that ask, one is told so.
    #[inline]
    pub(super) fn claim_sweep(&self) -> bool {
        self.until_sweep.load(Ordering::Relaxed) < 0
            && self.until_sweep.swap(isize::MAX, Ordering::Relaxed) < 0
    }

    /// Retires the predicates that have no definition. Sweeps get rarer as there is more to look through.
    pub(super) fn sweep(&self, epochs: &Epochs) {
        let mut retired = Vec::new();
        // SAFETY: `retired` goes to the epoch below.
        let sizes =
            self.modules().into_iter().map(|module| 1 + unsafe { module.predicates.retire(&mut retired) });
        let kept = sizes.sum::<usize>() - retired.len();
        self.until_sweep.store(FEWEST_CHANGES.max(kept / 2) as isize, Ordering::Relaxed);
        self.stamp.store(unique_number(), Ordering::Release);
        retired.into_iter().for_each(|predicate| predicate.retire(epochs));
    }
}

/// Code holds the predicates that it calls, so recursion makes cycles, which this breaks.
impl Drop for Namespace {
    fn drop(&mut self) {
        let all: Vec<_> = self.modules().into_iter().flat_map(Module::all_mentioned).collect();
        all.iter().for_each(|predicate| predicate.empty());
    }
}
