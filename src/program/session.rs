//! What a query or a thread shares with the engines that it creates.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::stable_map::StableMap;
use super::{Predicate, Program, Property, Store};
use crate::limits::{Account, Reserved};
use crate::state::QueryState;
use crate::term::{Atom, Functor};

pub(crate) struct Session {
    program: Arc<Program>,
    account: Option<Arc<Account>>,
    /// The clauses of each `thread_local` predicate, by its address.
    private: StableMap<usize, Reserved<Store>>,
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
        self.private
            .get_or_insert_with(std::ptr::from_ref(predicate).addr(), || {
                Arc::new(Reserved::new(Store::default()))
            })
            .deref()
    }

    #[inline]
    pub(crate) fn account(&self) -> Option<&Arc<Account>> {
        self.account.as_ref()
    }

    /// The predicate for `functor` in `module`, or `None` if the name is neither mentioned there nor
    /// defined. An unknown name allocates nothing.
    #[inline]
    pub(crate) fn known_predicate(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        self.program.recent(module, functor).or_else(|| self.look_up(module, functor))
    }

    #[cold]
    fn look_up(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        let home = self.program.find_module(module);
        if home.is_none_or(|home| home.mentioned(functor).is_none()) {
            self.look_between_reloads(|| self.program.resolve(module, functor))?;
        }
        Some(self.program.predicate(module, functor))
    }
}
