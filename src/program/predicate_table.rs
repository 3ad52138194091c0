//! The predicates that have been mentioned in one module.
//!
//! The table owns a predicate until a sweep *retires* it for having no definition. It then lives only as
//! long as some code or machine refers to it. Meanwhile a lookup takes it back, so a name never has two.
//!
//! A borrow from the table is valid while the borrower has an [`Epoch`](super::Epoch) from before it
//! looked: every machine has, and any other caller must take one.
#![allow(unsafe_code)]

use std::sync::{Arc, Weak};

use hashbrown::HashMap;
use parking_lot::RwLock;

use super::Predicate;
use crate::term::Functor;

enum Entry {
    Owned(Arc<Predicate>),
    /// Once the predicate is gone, nothing holds the atom of its key.
    Retired(Weak<Predicate>),
}

impl Entry {
    fn share(&self) -> Option<Arc<Predicate>> {
        match self {
            Self::Owned(predicate) => Some(predicate.clone()),
            Self::Retired(predicate) => predicate.upgrade(),
        }
    }
}

#[derive(Default)]
pub(super) struct PredicateTable(RwLock<HashMap<Functor, Entry>>);

impl PredicateTable {
    /// The predicate, unless it has been retired.
    pub(super) fn get(&self, functor: Functor) -> Option<&Predicate> {
        match self.0.read().get(&functor)? {
            // SAFETY: the table owns the predicate.
            Entry::Owned(predicate) => Some(unsafe { self.lend(predicate) }),
            Entry::Retired(_) => None,
        }
    }

    /// Owns the predicate from now on. `make` is called, with the table locked, if there is none.
    pub(super) fn get_or_insert_with(
        &self,
        functor: Functor,
        make: impl FnOnce() -> Arc<Predicate>,
    ) -> &Predicate {
        let mut entries = self.0.write();
        let predicate = entries.get(&functor).and_then(Entry::share).unwrap_or_else(make);
        // SAFETY: the table owns the predicate before it is unlocked.
        let lent = unsafe { self.lend(&predicate) };
        entries.insert(functor, Entry::Owned(predicate));
        lent
    }

    /// Every predicate that is alive, retired or not.
    pub(super) fn all(&self) -> Vec<Arc<Predicate>> {
        self.0.read().values().filter_map(Entry::share).collect()
    }

    /// Retires the predicates that have no definition, and says how many entries are left.
    ///
    /// # Safety
    ///
    /// What is added to `retired` must be handed to the program's epoch.
    pub(super) unsafe fn retire(&self, retired: &mut Vec<Arc<Predicate>>) -> usize {
        let mut entries = self.0.write();
        entries.retain(|_, entry| match entry {
            Entry::Owned(predicate) if predicate.is_blank() => {
                retired.push(predicate.clone());
                *entry = Entry::Retired(Arc::downgrade(predicate));
                true
            }
            Entry::Owned(_) => true,
            Entry::Retired(predicate) => predicate.strong_count() > 0,
        });
        if entries.capacity() > 4 * entries.len() {
            entries.shrink_to_fit();
        }
        entries.len()
    }

    /// # Safety
    ///
    /// The table must own `predicate`.
    unsafe fn lend(&self, predicate: &Arc<Predicate>) -> &Predicate {
        // SAFETY: the table lets go of a predicate only through `retire`, and then the borrower's
        // epoch keeps it.
        unsafe { &*Arc::as_ptr(predicate) }
    }
}
