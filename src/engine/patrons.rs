//! The budgets of the chains that are running on this thread.
//!
//! A Rust predicate may run a query of its own, which is another chain. That one keeps its own limits,
//! and is also charged to each chain that it runs inside, and ends with any of them.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Instant;

use super::budget::Switch;

pub(super) struct Patron {
    pub(super) switch: Arc<Switch>,
    pub(super) deadline: Option<Instant>,
}

thread_local! {
    /// Outermost first.
    static PATRONS: RefCell<Vec<Patron>> = const { RefCell::new(Vec::new()) };
}

/// Keeps a patron listed while it lives.
pub(super) struct Patronage(());

impl Patron {
    #[inline]
    pub(super) fn enlist(self) -> Patronage {
        // While a thread is ending there is no list.
        let _ = PATRONS.try_with(|patrons| patrons.borrow_mut().push(self));
        Patronage(())
    }
}

impl Drop for Patronage {
    #[inline]
    fn drop(&mut self) {
        let _ = PATRONS.try_with(|patrons| patrons.borrow_mut().pop());
    }
}

#[inline]
pub(super) fn each_patron(action: impl FnMut(&Patron)) {
    let _ = PATRONS.try_with(|patrons| patrons.borrow().iter().for_each(action));
}
