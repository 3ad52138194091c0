//! Complete tables, which never change, and where they are kept.
//!
//! The whole instance shares them. But once a query or a thread has used a `thread_local` predicate,
//! its answers may be true for it alone, so the tables that it completes from then on are private to
//! it.
//!
//! An abolition removes shared tables at once, under the lock that publishing takes. It also goes in a
//! log, which keeps out the tables that were being filled then, and which private tables are checked
//! against at their next use.

use hashbrown::HashTable;
use parking_lot::{Mutex, MutexGuard, RwLock};

use super::abolitions::{Abolitions, Stamp};
use super::answers::Rows;
use crate::error::Throw;
use crate::limits::Reservation;
use crate::machine::Machine;
use crate::program::Session;
use crate::term::{Arena, Attributes, Blob, Cell, Graph, Handle, HasTerm, Record, TermMap};

/// What a table takes besides its call and its answers.
const OVERHEAD: usize = 320;

/// A call on the heap, ready to be looked up.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    goal: Cell,
    pub(crate) hash: u64,
}

/// The call, `Module:Goal`, that a table is for.
pub(crate) struct Variant {
    pub(crate) goal: Record,
    pub(crate) hash: u64,
}

impl Call {
    pub(crate) fn new(graph: Graph<'_>, goal: Cell) -> Result<Self, Throw> {
        if let Some(hash) = graph.quick_hash(goal) {
            return Ok(Self { goal, hash });
        }
        if graph.is_cyclic(goal) {
            return Err(Throw::wrong_type("acyclic_term", goal).because("a tabled call must be finite"));
        }
        Ok(Self { goal, hash: graph.variant_hash(goal)? })
    }

    pub(crate) fn is(self, graph: Graph<'_>, variant: &Variant) -> bool {
        self.hash == variant.hash && graph.is_variant(self.goal, variant.goal.graph(), variant.goal.root())
    }

    pub(crate) fn record(self, arena: &mut Arena) -> Variant {
        Variant { goal: arena.record(self.goal, Attributes::Drop).unreserved(), hash: self.hash }
    }
}

impl Variant {
    /// The bytes of a table for this call that has no answers.
    pub(crate) fn bytes(&self) -> usize {
        OVERHEAD + self.goal.bytes()
    }
}

pub(crate) struct Table {
    pub(crate) variant: Variant,
    pub(crate) rows: Rows,
    _reservation: Reservation,
}

impl Blob for Table {
    fn kind(&self) -> &'static str {
        "table"
    }
}

pub(crate) fn table_of(handle: &Handle) -> &Table {
    handle.get().expect("only tables are kept")
}

/// Makes a table of all the answers of a call.
pub(crate) fn seal(variant: Variant, rows: Rows, mut reservation: Reservation) -> Handle {
    reservation.resize(variant.bytes() + rows.bytes());
    Handle::new(Table { variant, rows, _reservation: reservation })
}

struct Listed(Handle);

impl HasTerm for Listed {
    fn term(&self) -> (Graph<'_>, Cell) {
        let goal = &table_of(&self.0).variant.goal;
        (goal.graph(), goal.root())
    }
}

/// Complete tables, no two for the same call.
#[derive(Default)]
pub(super) struct Tables {
    by_call: HashTable<(u64, Handle)>,
    by_serial: TermMap<Listed>,
}

impl Tables {
    pub(super) fn find(&self, graph: Graph<'_>, call: Call) -> Option<Handle> {
        let found = self.by_call.find(call.hash, |(_, table)| call.is(graph, &table_of(table).variant));
        found.map(|(_, table)| table.clone())
    }

    /// Adds a table. If another engine completed the same call first, this one takes its place.
    pub(super) fn insert(&mut self, table: &Handle) {
        let Variant { goal, hash } = &table_of(table).variant;
        if let Some(earlier) = self.find(goal.graph(), Call { goal: goal.root(), hash: *hash }) {
            self.remove(&earlier);
        }
        self.by_call.insert_unique(*hash, (*hash, table.clone()), |(hash, _)| *hash);
        self.by_serial.insert(table.serial(), Listed(table.clone()));
    }

    fn remove(&mut self, table: &Handle) {
        let is_it = |(_, known): &(u64, Handle)| known.serial() == table.serial();
        let _ = self.by_call.find_entry(table_of(table).variant.hash, is_it).map(|entry| entry.remove());
        self.by_serial.remove(table.serial());
        if 8 * self.by_call.len() < self.by_call.capacity() {
            self.by_call.shrink_to(2 * self.by_call.len(), |(hash, _)| *hash);
        }
    }

    /// The tables whose calls may unify with `pattern`.
    fn candidates(&mut self, pattern: (Graph<'_>, Cell), steps: &mut usize) -> Vec<Handle> {
        let (mut found, mut from) = (Vec::new(), 0);
        while let Some((serial, Listed(table))) = self.by_serial.find(pattern, from..u64::MAX, steps) {
            found.push(table.clone());
            from = serial + 1;
        }
        found
    }

    /// Removes the tables whose calls unify with `pattern`, or all.
    fn abolish(&mut self, m: &mut Machine, pattern: Option<Cell>) {
        let Some(pattern) = pattern else { return *self = Self::default() };
        let mut steps = 0;
        for table in self.candidates((m.graph(), pattern), &mut steps) {
            let (trial, top) = (m.begin_trial(), m.heap.len());
            let goal = m.heap.load(&table_of(&table).variant.goal);
            let differs = matches!(m.unify(pattern, goal), Ok(false));
            m.end_trial(trial, false);
            m.heap.cells.truncate(top);
            if !differs {
                self.remove(&table);
            }
            steps += 1;
        }
        m.spend(steps);
    }
}

/// The tables of an instance. Lock it before any [`PrivateTables`].
#[derive(Default)]
pub(crate) struct TableSpace(RwLock<Shared>);

#[derive(Default)]
struct Shared {
    tables: Tables,
    abolitions: Abolitions,
}

/// The tables of one query or thread.
#[derive(Default)]
pub(crate) struct PrivateTables(Mutex<Private>);

#[derive(Default)]
struct Private {
    tables: Tables,
    /// The abolitions before this have been applied.
    checked: Stamp,
}

/// The private tables of a session that may have any, without those that others have abolished.
fn private<'a>(session: &'a Session, abolitions: &Abolitions) -> Option<MutexGuard<'a, Private>> {
    let mut private = session.has_used_thread_locals().then(|| session.state.tables.0.lock())?;
    let Private { tables, checked } = &mut *private;
    match abolitions.since(std::mem::replace(checked, abolitions.now())) {
        Some(patterns) => patterns.for_each(|pattern| {
            let doomed = tables.candidates((pattern.graph(), pattern.root()), &mut 0);
            doomed.iter().for_each(|table| tables.remove(table));
        }),
        None => *tables = Tables::default(),
    }
    Some(private)
}

pub(crate) fn now(m: &Machine) -> Stamp {
    m.program().state.tables.0.read().abolitions.now()
}

pub(crate) fn find(m: &Machine, call: Call) -> Option<Handle> {
    let shared = m.program().state.tables.0.read();
    let own = private(m.session(), &shared.abolitions).and_then(|own| own.tables.find(m.graph(), call));
    own.or_else(|| shared.tables.find(m.graph(), call))
}

/// Keeps tables whose filling began at `since`, and says so. If one has been abolished meanwhile, keeps
/// none, because they may depend on each other.
pub(crate) fn publish(m: &Machine, since: Stamp, tables: &[Handle]) -> bool {
    let shared = &mut *m.program().state.tables.0.write();
    if tables.iter().any(|table| shared.abolitions.cover(since, &table_of(table).variant.goal)) {
        return false;
    }
    let mut own = private(m.session(), &shared.abolitions);
    let space = own.as_mut().map_or(&mut shared.tables, |own| &mut own.tables);
    tables.iter().for_each(|table| space.insert(table));
    true
}

pub(crate) fn all(m: &Machine) -> Vec<Handle> {
    let shared = m.program().state.tables.0.read();
    let own = private(m.session(), &shared.abolitions);
    let spaces = own.iter().map(|own| &own.tables).chain([&shared.tables]);
    let mut tables: Vec<_> =
        spaces.flat_map(|space| space.by_serial.values()).map(|listed| listed.0.clone()).collect();
    tables.sort_by_key(|table| table.serial());
    tables
}

/// Abolishes the tables whose calls unify with `pattern`, a `Module:Goal`, or else all tables.
pub(crate) fn abolish(m: &mut Machine, pattern: Option<Cell>) {
    let (session, copy) =
        (m.session().clone(), pattern.map(|pattern| m.heap.record(pattern, Attributes::Drop).unreserved()));
    let shared = &mut *session.program().state.tables.0.write();
    let own = private(&session, &shared.abolitions);
    shared.abolitions.note(copy);
    shared.tables.abolish(m, pattern);
    if let Some(mut own) = own {
        own.tables.abolish(m, pattern);
        own.checked = shared.abolitions.now();
    }
    if let Some(mut unpublished) = m.state().evaluation.unpublished.take() {
        unpublished.abolish(m, pattern);
        m.state().evaluation.unpublished = Some(unpublished);
    }
}
