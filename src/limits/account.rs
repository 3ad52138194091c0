//! The memory account of a query.

use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering};

use super::SoftLimit;

/// The memory that a query may use, in all its engines and what they make.
pub(crate) struct Account {
    used: AtomicIsize,
    limit: usize,
    soft_limit: SoftLimit,
}

impl Account {
    pub(crate) fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self { used: AtomicIsize::new(0), limit, soft_limit: SoftLimit::default() })
    }

    pub(crate) fn limit(&self) -> usize {
        self.limit
    }

    /// The bytes that are left. It is negative when the account is overdrawn.
    pub(crate) fn left(&self) -> isize {
        self.limit.min(isize::MAX as usize) as isize - self.used.load(Ordering::Relaxed).max(0)
    }

    /// Whether `bytes` more would pass the soft limit.
    #[inline]
    pub(crate) fn refuses(&self, bytes: usize) -> bool {
        let used = self.used.load(Ordering::Relaxed).max(0) as usize;
        self.soft_limit.refuses(bytes.saturating_add(used), self.limit)
    }

    /// Records memory that has already been taken or freed.
    #[inline]
    pub(crate) fn adjust(&self, bytes: isize) {
        self.used.fetch_add(bytes, Ordering::Relaxed);
    }

    /// Gives back memory, but not below zero: it may have been charged to another query.
    #[inline]
    pub(crate) fn refund(&self, bytes: usize) {
        let less = |used: isize| Some((used - bytes as isize).max(0));
        let _ = self.used.fetch_update(Ordering::Relaxed, Ordering::Relaxed, less);
    }
}

/// Bytes that count against an account until this is dropped, whichever query drops it.
pub(crate) struct Lease {
    account: Option<Arc<Account>>,
    bytes: usize,
}

impl Lease {
    /// A lease of bytes that the account, if there is one, has already been charged.
    pub(crate) fn new(account: Option<Arc<Account>>, bytes: usize) -> Self {
        Self { account, bytes }
    }

    /// Records more memory that has already been taken.
    pub(crate) fn grow(&mut self, bytes: usize) {
        self.bytes += bytes;
        self.account.iter().for_each(|account| account.adjust(bytes as isize));
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.account.iter().for_each(|account| account.adjust(-(self.bytes as isize)));
    }
}
