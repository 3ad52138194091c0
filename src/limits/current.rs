//! The limits of the query that this thread is running.
//!
//! The driver puts them here for the length of a pull, so code that makes something, or that loops, needs
//! no machine at hand to obey them.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::sync::Arc;

use super::Account;
use super::watch::Watch;

/// A query's account, and what ends its long steps. The default has no limits.
#[derive(Default)]
pub(crate) struct QueryLimits {
    account: Option<Arc<Account>>,
    watch: Watch,
}

struct Current {
    limits: RefCell<QueryLimits>,
    /// The bytes reserved on this thread, less those released, since a machine last asked.
    growth: Cell<usize>,
    /// The count of alerts at which the watch last found nothing to do.
    calm_at: Cell<u64>,
}

/// Differs from every count of alerts.
const NOT_CALM: u64 = u64::MAX;

thread_local! {
    /// It has no destructor, so that other destructors can run queries. Between pulls it owns nothing.
    static CURRENT: ManuallyDrop<Current> = const {
        let limits = RefCell::new(QueryLimits { account: None, watch: Watch::NONE });
        ManuallyDrop::new(Current { limits, growth: Cell::new(0), calm_at: Cell::new(NOT_CALM) })
    };
}

/// Puts back the limits that were current before, when it is dropped.
#[must_use]
pub(crate) struct Entered(QueryLimits);

impl Drop for Entered {
    #[inline]
    fn drop(&mut self) {
        self.0.exchange();
    }
}

impl QueryLimits {
    /// `is_cancelled` says whether the query that is running has been cancelled.
    #[inline]
    pub(crate) fn new(account: Option<Arc<Account>>, is_cancelled: fn() -> bool) -> Self {
        Self { account, watch: Watch::new(is_cancelled) }
    }

    /// Makes these the current limits, until the result is dropped.
    #[inline]
    pub(crate) fn enter(mut self) -> Entered {
        self.exchange();
        Entered(self)
    }

    /// Swaps these with the current limits.
    #[inline]
    pub(crate) fn exchange(&mut self) {
        CURRENT.with(|current| {
            std::mem::swap(&mut *current.limits.borrow_mut(), self);
            current.calm_at.set(NOT_CALM);
        });
    }
}

/// Runs `work`, which cannot be interrupted, and charges what it makes to `account`.
pub(crate) fn charged_to<T>(account: Option<Arc<Account>>, work: impl FnOnce() -> T) -> T {
    let _entered = QueryLimits { account, watch: Watch::NONE }.enter();
    work()
}

/// Runs `work` outside all limits. It is for what is bounded and serves every query, such as a library.
pub(crate) fn exempt<T>(work: impl FnOnce() -> T) -> T {
    charged_to(None, work)
}

#[inline]
pub(super) fn account() -> Option<Arc<Account>> {
    with_account(|account| account.cloned())
}

#[inline]
pub(super) fn with_account<T>(action: impl FnOnce(Option<&Arc<Account>>) -> T) -> T {
    CURRENT.with(|current| action(current.limits.borrow().account.as_ref()))
}

#[inline]
pub(super) fn note_growth(bytes: isize) {
    CURRENT.with(|current| current.growth.set(current.growth.get().saturating_add_signed(bytes)));
}

/// The bytes by which reservations have grown on this thread since [`take_growth`].
#[inline(always)]
pub(crate) fn growth() -> usize {
    CURRENT.with(|current| current.growth.get())
}

#[inline]
pub(crate) fn take_growth() -> usize {
    CURRENT.with(|current| current.growth.take())
}

/// Whether the watch has found nothing to do at this count of alerts.
#[inline(always)]
pub(super) fn is_calm_at(alerts: u32) -> bool {
    CURRENT.with(|current| current.calm_at.get() == u64::from(alerts))
}

pub(super) fn set_calm_at(alerts: u32) {
    CURRENT.with(|current| current.calm_at.set(alerts.into()));
}

/// Gives the watch to `action`, and has the next poll consult it.
#[inline]
pub(super) fn with_watch<T>(action: impl FnOnce(&mut Watch) -> T) -> T {
    CURRENT.with(|current| {
        current.calm_at.set(NOT_CALM);
        action(&mut current.limits.borrow_mut().watch)
    })
}
