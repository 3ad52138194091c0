//! What a query or a thread shares with the engines that it creates.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering};

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::services::Services;
use super::{Ceiling, Module, Predicate, Program, Property, Store};
use crate::compile::Ptr;
use crate::error::Throw;
use crate::term::{Atom, Functor};

/// The memory that a query may use, in all its engines and what they make.
struct Account {
    used: AtomicIsize,
    limit: usize,
    ceiling: Ceiling,
}

/// Bytes that count against an account until this is dropped, by whichever query.
pub(crate) struct Lease {
    account: Option<Arc<Account>>,
    bytes: usize,
}

impl Lease {
    /// Records more memory that has already been taken.
    pub(crate) fn grow(&mut self, bytes: usize) {
        self.bytes += bytes;
        if let Some(account) = &self.account {
            account.used.fetch_add(bytes as isize, Ordering::Relaxed);
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some(account) = &self.account {
            account.used.fetch_sub(self.bytes as isize, Ordering::Relaxed);
        }
    }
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
        let account = memory_limit
            .map(|limit| Arc::new(Account { used: AtomicIsize::new(0), limit, ceiling: Ceiling::default() }));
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

    /// What is left in the memory account, if there is one. It can be overdrawn.
    pub(crate) fn memory_left(&self) -> Option<isize> {
        let account = self.account.as_ref()?;
        Some(account.limit.min(isize::MAX as usize) as isize - account.used.load(Ordering::Relaxed).max(0))
    }

    /// What `functor` means in `module`, unless that is nothing. An unknown name leaves no trace and
    /// a new one is paid for, so generated names cannot fill memory.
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
        if let Some(Account { used, limit, ceiling }) = self.account.as_deref()
            && ceiling.refuses(bytes.saturating_add(used.load(Ordering::Relaxed).max(0) as usize), *limit)
        {
            return Err(Throw::resource("memory"));
        }
        self.adjust(bytes as isize);
        Ok(())
    }

    /// As `charge`, until the lease is dropped.
    pub(crate) fn lease(&self, bytes: usize) -> Result<Lease, Throw> {
        self.charge(bytes)?;
        Ok(Lease { account: self.account.clone(), bytes })
    }

    /// A lease of nothing yet.
    pub(crate) fn empty_lease(&self) -> Lease {
        Lease { account: self.account.clone(), bytes: 0 }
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
