//! Transactions: a session's private changes to the dynamic predicates, over the clauses that they had when
//! the outermost transaction began.
//!
//! Nothing is copied. The session keeps a [`View`] of each dynamic predicate: a frozen span of the shared
//! store, the clauses that it has added, and the clauses that it has erased. Nested transactions share the
//! views, and each undoes its own part of one log. A commit runs as a reload does, so that other sessions see
//! all of it or none. The dynamic predicates of the embedded library are bookkeeping, and take no part.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::{HashMap, HashSet};
use parking_lot::Mutex;

use super::store::Frozen;
use super::{Clause, Cursor, End, Origin, Predicate, Program, Property, Session, Store};
use crate::limits::Reserved;
use crate::term::{Cell, Graph, Record, Term};

/// A change that a transaction has made.
#[derive(Clone)]
pub(crate) struct Update {
    pub(crate) predicate: Arc<Predicate>,
    pub(crate) clause: Arc<Clause>,
    /// Where the clause was added, or `None` if it was erased.
    pub(crate) end: Option<End>,
}

/// One predicate as a transaction sees it.
struct View {
    /// Keeps the address that the view is found by in use.
    _predicate: Arc<Predicate>,
    /// `None` stands for the shared store as it is now.
    frozen: Option<Frozen>,
    added: Store,
    /// The addresses of erased clauses that are still in a store. The log keeps them alive.
    hidden: HashSet<usize>,
}

struct Level {
    number: u64,
    goal: Term,
    /// The length of the log when this transaction began.
    mark: usize,
}

#[derive(Default)]
struct Open {
    levels: Vec<Reserved<Level>>,
    views: HashMap<usize, Reserved<View>>,
    log: Vec<Reserved<Update>>,
    /// The place in the log of each clause that was added, by its address.
    additions: HashMap<usize, usize>,
    /// Keeps the program from compiling dynamic predicates whole, since that code serves every session.
    _count: Option<Counted>,
}

/// The open transactions of a session.
#[derive(Default)]
pub(super) struct Transactions {
    is_open: AtomicBool,
    open: Mutex<Option<Box<Open>>>,
}

/// Counts as one of the program's sessions with a transaction open.
struct Counted(Arc<Program>);

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.open_transactions.fetch_sub(1, Ordering::SeqCst);
    }
}

fn address<T>(thing: &T) -> usize {
    std::ptr::from_ref(thing).addr()
}

fn takes_part(predicate: &Predicate) -> bool {
    predicate.is(Property::Dynamic) && !predicate.is(Property::Library)
}

impl View {
    fn new(predicate: Arc<Predicate>, frozen: Option<Frozen>) -> Reserved<Self> {
        Reserved::new(Self { _predicate: predicate, frozen, added: Store::default(), hidden: HashSet::new() })
    }

    fn select(&self, shared: &Store, graph: Graph<'_>, args: &[Cell]) -> Cursor {
        let mut found = shared.select_as_of(self.frozen.as_ref(), graph, args);
        if self.hidden.is_empty() && self.added.len() == 0 {
            return found;
        }
        let mut added = self.added.select(graph, args);
        let (front, back): (Vec<_>, Vec<_>) =
            std::iter::from_fn(|| added.next(graph, args)).partition(|clause| clause.order() < 0);
        let all = front.into_iter().chain(std::iter::from_fn(|| found.next(graph, args))).chain(back);
        Cursor::over(all.filter(|clause| !self.hidden.contains(&address(&**clause))))
    }
}

impl Open {
    fn view(&mut self, predicate: &Predicate) -> &mut View {
        self.views.entry(address(predicate)).or_insert_with(|| View::new(predicate.share(), None))
    }

    fn sees(&self, predicate: &Predicate, clause: &Clause) -> bool {
        let (view, key) = (self.views.get(&address(predicate)), address(clause));
        let frozen =
            view.and_then(|view| view.frozen.as_ref()).filter(|_| !self.additions.contains_key(&key));
        frozen.map_or_else(|| !clause.is_erased(), |frozen| frozen.sees(clause))
            && view.is_none_or(|view| !view.hidden.contains(&key))
    }

    fn undo_to(&mut self, mark: usize) {
        for update in self.log.split_off(mark).into_iter().rev() {
            let key = address(&*update.clause);
            if update.end.is_some() {
                self.additions.remove(&key);
                self.view(&update.predicate).added.erase(&update.clause);
            } else {
                self.view(&update.predicate).hidden.remove(&key);
            }
        }
    }

    /// The updates from `mark` on, without the clauses that were added and then erased.
    fn net_updates(&self, mark: usize) -> Vec<Update> {
        let stands = |update: &&Reserved<Update>| {
            let key = address(&*update.clause);
            match update.end {
                Some(_) => {
                    !update.clause.is_erased()
                        && !self.views[&address(&*update.predicate)].hidden.contains(&key)
                }
                None => self.additions.get(&key).is_none_or(|&place| place < mark),
            }
        };
        self.log[mark..].iter().filter(stands).map(|update| Update::clone(update)).collect()
    }
}

impl Session {
    /// Whether changes to this predicate go to a transaction.
    #[inline(always)]
    pub(super) fn is_in_transaction(&self, predicate: &Predicate) -> bool {
        self.transactions.is_open.load(Ordering::Relaxed) && takes_part(predicate)
    }

    fn with_transactions<T>(&self, action: impl FnOnce(&mut Open) -> T) -> Option<T> {
        self.transactions.open.lock().as_deref_mut().map(action)
    }

    /// Opens a transaction that runs `goal`. `number` names it from then on.
    pub(crate) fn begin_transaction(&self, number: u64, goal: Term) {
        let outermost = (!self.transactions.is_open.load(Ordering::Relaxed)).then(|| self.freeze());
        let mut open = self.transactions.open.lock();
        let open = open.get_or_insert_with(|| Box::new(outermost.unwrap_or_default()));
        open.levels.push(Reserved::new(Level { number, goal, mark: open.log.len() }));
        self.transactions.is_open.store(true, Ordering::Relaxed);
    }

    fn freeze(&self) -> Open {
        let program = self.program();
        program.open_transactions.fetch_add(1, Ordering::SeqCst);
        let count = Counted(program.clone());
        let mut shared = program.dynamic_predicates();
        shared.retain(|predicate| takes_part(predicate) && !predicate.is(Property::ThreadLocal));
        shared.iter().filter(|it| it.is(Property::Steady)).for_each(|predicate| program.unlink(predicate));
        let view = |it: &Arc<Predicate>| (address(&**it), View::new(it.clone(), Some(it.clauses.freeze())));
        let views = self.look_between_reloads(|| shared.iter().map(view).collect());
        Open { views, _count: Some(count), ..Open::default() }
    }

    /// Has the transactions see what other sessions have committed, from now on.
    pub(crate) fn refresh_transaction(&self) {
        self.with_transactions(|open| open.views.values_mut().for_each(|view| view.frozen = None));
    }

    /// Ends a transaction, and discards any that are still open inside it. Says whether it was open.
    pub(crate) fn end_transaction(&self, number: u64, commits: bool) -> bool {
        let mut guard = self.transactions.open.lock();
        let Some(open) = guard.as_deref_mut() else { return false };
        let Some(depth) = open.levels.iter().position(|level| level.number == number) else { return false };
        if let Some(mark) = open.levels.get(depth + usize::from(commits)).map(|level| level.mark) {
            open.undo_to(mark);
        }
        open.levels.truncate(depth);
        if let Some(open) = guard.take_if(|open| open.levels.is_empty()) {
            self.transactions.is_open.store(false, Ordering::Relaxed);
            drop(guard);
            self.commit(*open);
        }
        true
    }

    fn commit(&self, open: Open) {
        let updates = open.net_updates(0);
        for update in open.log.iter().filter(|update| update.end.is_none()) {
            if open.additions.contains_key(&address(&*update.clause)) {
                open.views[&address(&*update.predicate)].added.erase(&update.clause);
            }
        }
        // The frozen spans would keep the stores from reusing their arrays.
        drop(open);
        if updates.is_empty() {
            return;
        }
        self.as_one_change(|| {
            for Update { predicate, clause, end } in updates {
                match end {
                    Some(end) => self.clauses(&predicate).adopt(clause, end),
                    None => _ = self.clauses(&predicate).erase(&clause),
                }
                self.program().note_change(&predicate);
            }
        });
    }

    /// The goals of the open transactions, innermost first.
    pub(crate) fn transaction_goals(&self) -> Vec<Term> {
        let goals = |open: &mut Open| open.levels.iter().rev().map(|level| level.goal.clone()).collect();
        self.with_transactions(goals).unwrap_or_default()
    }

    /// What the innermost transaction would commit.
    pub(crate) fn transaction_updates(&self) -> Option<Vec<Update>> {
        self.with_transactions(|open| open.net_updates(open.levels.last().map_or(0, |level| level.mark)))
    }

    #[cold]
    pub(super) fn select_in_transaction(
        &self,
        predicate: &Predicate,
        graph: Graph<'_>,
        args: &[Cell],
    ) -> Cursor {
        let shared = self.clauses(predicate);
        let select = |open: &mut Open| Some(open.views.get(&address(predicate))?.select(shared, graph, args));
        self.with_transactions(select).flatten().unwrap_or_else(|| shared.select(graph, args))
    }

    #[cold]
    pub(super) fn add_in_transaction(
        &self,
        predicate: &Predicate,
        (record, origin, end): (Record, Option<Origin>, End),
        show: &mut dyn FnMut(&Arc<Clause>),
    ) {
        let mut open = self.transactions.open.lock();
        let Some(open) = open.as_deref_mut() else {
            return self.clauses(predicate).add_showing(record, origin, end, show);
        };
        let mut added = None;
        open.view(predicate).added.add_showing(record, origin, end, |clause| added = Some(clause.clone()));
        let clause = added.expect("the clause has been added");
        show(&clause);
        open.additions.insert(address(&*clause), open.log.len());
        open.log.push(Reserved::new(Update { predicate: predicate.share(), clause, end: Some(end) }));
    }

    #[cold]
    pub(super) fn erase_in_transaction(&self, predicate: &Predicate, clause: &Arc<Clause>) -> bool {
        let erase = |open: &mut Open| {
            let (key, mark) = (address(&**clause), open.levels.last().map_or(0, |level| level.mark));
            // No rollback can bring back a clause that the innermost transaction has added.
            if open.additions.get(&key).is_some_and(|&place| place >= mark) {
                return open.view(predicate).added.erase(clause);
            }
            let is_seen = open.sees(predicate, clause);
            if is_seen {
                open.view(predicate).hidden.insert(key);
                let update = Update { predicate: predicate.share(), clause: clause.clone(), end: None };
                open.log.push(Reserved::new(update));
            }
            is_seen
        };
        self.with_transactions(erase).unwrap_or(false)
    }

    /// Whether the clause has been erased, as this session sees it.
    pub(crate) fn is_erased(&self, predicate: &Predicate, clause: &Clause) -> bool {
        let seen = self
            .is_in_transaction(predicate)
            .then(|| self.with_transactions(|open| open.sees(predicate, clause)));
        seen.flatten().map_or_else(|| clause.is_erased(), |is_seen| !is_seen)
    }
}
