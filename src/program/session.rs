//! What a query or a thread shares with the engines that it creates.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::stable_map::StableMap;
use super::{Module, Predicate, Program, Property, Store};
use crate::error::Throw;
use crate::limits::{Account, Lease};
use crate::state::QueryState;
use crate::term::{Atom, Functor};

pub(crate) struct Session {
    program: Arc<Program>,
    account: Option<Arc<Account>>,
    /// The clauses of each `thread_local` predicate, by its address.
    private: StableMap<usize, Store>,
    has_used_thread_locals: AtomicBool,
    pub(crate) state: QueryState,
}

impl Session {
    pub(crate) fn new(program: Arc<Program>, memory_limit: Option<usize>) -> Arc<Self> {
        Self::with_account(program, memory_limit.map(Account::new))
    }

    /// A session for a new thread: it has its own private clauses, and the same memory account.
    pub(crate) fn for_thread(&self) -> Arc<Self> {
        let (program, account) = (self.program.clone(), self.account.clone());
        Self::with_account(program, account)
    }

    fn with_account(program: Arc<Program>, account: Option<Arc<Account>>) -> Arc<Self> {
        let (private, has_used_thread_locals, state) = Default::default();
        Arc::new(Self { program, account, private, has_used_thread_locals, state })
    }

    /// Whether the session has read or changed a `thread_local` predicate that is not a library's.
    #[inline]
    pub(crate) fn has_used_thread_locals(&self) -> bool {
        self.has_used_thread_locals.load(Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.program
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
        self.private.get_or_insert_with(std::ptr::from_ref(predicate).addr(), Arc::default)
    }

    pub(crate) fn memory_limit(&self) -> Option<usize> {
        self.account.as_ref().map(|account| account.limit())
    }

    /// What is left in the memory account, if there is one. It can be overdrawn.
    pub(crate) fn memory_left(&self) -> Option<isize> {
        self.account.as_ref().map(|account| account.left())
    }

    /// The predicate for `functor` in `module`, or `None` if the name is neither mentioned there nor
    /// defined. An unknown name allocates nothing and a new one is charged for, so generated names
    /// cannot fill memory.
    #[inline]
    pub(crate) fn known_predicate(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        self.program.recent(module, functor).or_else(|| self.look_up(module, functor))
    }

    #[cold]
    fn look_up(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        let home = self.program.find_module(module);
        if home.is_none_or(|home| home.mentioned(functor).is_none()) {
            self.program.resolve(module, functor)?;
            self.adjust((Predicate::BYTES + home.map_or(2 * size_of::<Module>(), |_| 0)) as isize);
        }
        Some(self.program.predicate(module, functor))
    }

    /// Takes `bytes` from the memory account, or takes nothing and raises a resource error.
    #[inline]
    pub(crate) fn charge(&self, bytes: usize) -> Result<(), Throw> {
        if self.account.as_ref().is_some_and(|account| account.refuses(bytes)) {
            return Err(Throw::resource("memory"));
        }
        self.adjust(bytes as isize);
        Ok(())
    }

    /// As `charge`, until the lease is dropped.
    pub(crate) fn lease(&self, bytes: usize) -> Result<Lease, Throw> {
        self.charge(bytes)?;
        Ok(Lease::new(self.account.clone(), bytes))
    }

    /// A lease of no bytes, which can [grow](Lease::grow).
    pub(crate) fn empty_lease(&self) -> Lease {
        Lease::new(self.account.clone(), 0)
    }

    /// Gives bytes back to the memory account, but not below zero: they may have been
    /// charged to another query.
    #[inline]
    pub(crate) fn refund(&self, bytes: usize) {
        if let Some(account) = &self.account {
            account.refund(bytes);
        }
    }

    /// Records memory that has already been taken or freed.
    #[inline]
    pub(crate) fn adjust(&self, bytes: isize) {
        if let Some(account) = &self.account {
            account.adjust(bytes);
        }
    }
}
