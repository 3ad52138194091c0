//! What a query or a thread shares with the engines that it creates.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::stable_map::StableMap;
use super::transaction::Transactions;
use super::{Clause, Cursor, Predicate, Program, Property, Store};
use crate::limits::{Account, Reserved};
use crate::state::QueryState;
use crate::term::{Arena, Atom, Cell, Functor, Graph};

pub(crate) struct Session {
    program: Arc<Program>,
    account: Option<Arc<Account>>,
    /// The clauses of each `thread_local` predicate, by its address.
    private: StableMap<usize, Reserved<Store>>,
    has_used_thread_locals: AtomicBool,
    pub(super) transactions: Transactions,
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
        let (private, has_used_thread_locals, transactions, state) = Default::default();
        Arc::new(Self { program, account, private, has_used_thread_locals, transactions, state })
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

    /// The store that this session uses for a predicate. It has none of the changes of an open transaction.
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

    /// Whether a module itself has clauses for a predicate, as it may for a hook.
    pub(crate) fn has_own_clauses(&self, module: Atom, functor: Functor) -> bool {
        let predicate = self.program.find_module(module).and_then(|module| module.definition(functor));
        predicate.is_some_and(|predicate| self.clauses(predicate).len() > 0)
    }

    /// The clauses of a predicate that may match a call with these arguments.
    #[inline(always)]
    pub(crate) fn select(&self, predicate: &Predicate, graph: Graph<'_>, args: &[Cell]) -> Cursor {
        if self.is_in_transaction(predicate) {
            return self.select_in_transaction(predicate, graph, args);
        }
        self.clauses(predicate).select(graph, args)
    }

    /// All the clauses of a predicate, if a transaction may make them differ from those of its store.
    pub(crate) fn clauses_in_transaction(&self, predicate: &Predicate) -> Option<Vec<Arc<Clause>>> {
        let nothing = Arena::default();
        let mut cursor =
            self.is_in_transaction(predicate).then(|| self.select(predicate, nothing.graph(), &[]))?;
        Some(std::iter::from_fn(|| cursor.next(nothing.graph(), &[])).collect())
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
