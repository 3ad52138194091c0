//! What a query or a thread shares with the engines that it creates.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering};

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::services::Services;
use super::{Predicate, Program, Property, Store};
use crate::compile::Ptr;
use crate::error::Throw;

/// The memory that a query may use, in all its engines and what they make.
struct Account {
    used: AtomicIsize,
    limit: usize,
}

pub(crate) struct Session {
    program: Arc<Program>,
    account: Option<Arc<Account>>,
    /// The clauses of each `thread_local` predicate, by its address.
    private: Mutex<HashMap<usize, Box<Store>>>,
    has_used_thread_locals: AtomicBool,
    services: Services,
}

impl Session {
    pub(crate) fn new(program: Arc<Program>, memory_limit: Option<usize>) -> Arc<Self> {
        let account = memory_limit.map(|limit| Arc::new(Account { used: AtomicIsize::new(0), limit }));
        Self::with_account(program, account)
    }

    /// A session for a new thread: it has its own private clauses, and the same memory account.
    pub(crate) fn for_thread(&self) -> Arc<Self> {
        let (program, account) = (self.program.clone(), self.account.clone());
        Self::with_account(program, account)
    }

    fn with_account(program: Arc<Program>, account: Option<Arc<Account>>) -> Arc<Self> {
        let (private, has_used_thread_locals, services) = Default::default();
        Arc::new(Self { program, account, private, has_used_thread_locals, services })
    }

    /// Whether it has read or changed a `thread_local` predicate that is not a library's.
    #[inline]
    pub(crate) fn has_used_thread_locals(&self) -> bool {
        self.has_used_thread_locals.load(Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// This session's one value of type `T`, made on first use.
    #[inline]
    pub(crate) fn service<T: Default + Send + Sync + 'static>(&self) -> &T {
        self.services.get()
    }

    /// The clauses that this session sees of a predicate.
    #[inline]
    pub(crate) fn clauses<'a>(&'a self, predicate: &'a Predicate) -> &'a Store {
        if !predicate.is(Property::ThreadLocal) {
            return &predicate.clauses;
        }
        if !predicate.is(Property::Library) {
            self.has_used_thread_locals.store(true, Ordering::Relaxed);
        }
        let mut private = self.private.lock();
        Ptr::to(&**private.entry(Ptr::to(predicate).address()).or_default()).get()
    }

    pub(crate) fn memory_limit(&self) -> Option<usize> {
        self.account.as_ref().map(|account| account.limit)
    }

    /// What is left in the memory account, if there is one.
    pub(crate) fn memory_left(&self) -> Option<usize> {
        let account = self.account.as_ref()?;
        Some(account.limit.saturating_sub(account.used.load(Ordering::Relaxed).max(0) as usize))
    }

    /// Takes `bytes` from the memory account, or takes nothing and raises a resource error.
    #[inline]
    pub(crate) fn charge(&self, bytes: usize) -> Result<(), Throw> {
        if self.memory_left().is_some_and(|left| left < bytes) {
            return Err(Throw::resource("memory"));
        }
        self.adjust(bytes as isize);
        Ok(())
    }

    /// Gives back memory. Freeing what another query made gains nothing.
    #[inline]
    pub(crate) fn refund(&self, bytes: usize) {
        if let Some(account) = &self.account {
            let less = |used: isize| Some((used - bytes as isize).max(0));
            let _ = account.used.fetch_update(Ordering::Relaxed, Ordering::Relaxed, less);
        }
    }

    /// Records memory that has already been taken or freed.
    #[inline]
    pub(crate) fn adjust(&self, bytes: isize) {
        if let Some(account) = &self.account {
            account.used.fetch_add(bytes, Ordering::Relaxed);
        }
    }
}
