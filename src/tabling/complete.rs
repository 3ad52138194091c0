//! Complete tables, which never change, and where they are kept.
//!
//! The whole instance shares them. But once a query or a thread has used a `thread_local` predicate,
//! its answers may be true for it alone, so the tables that it completes from then on are private to
//! it.

use hashbrown::HashTable;
use parking_lot::RwLock;

use super::answers::Rows;
use crate::error::Throw;
use crate::limits::Reservation;
use crate::machine::Machine;
use crate::term::{Arena, Attributes, Blob, Cell, Graph, Handle, Record};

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

#[derive(Default)]
pub(crate) struct TableSpace(RwLock<HashTable<(u64, Handle)>>);

fn spaces(m: &Machine) -> impl Iterator<Item = &TableSpace> {
    let own = m.session().has_used_thread_locals().then(|| &m.session().state.tables);
    own.into_iter().chain([&m.program().state.tables])
}

pub(crate) fn find(m: &Machine, call: Call) -> Option<Handle> {
    spaces(m).find_map(|space| {
        let tables = space.0.read();
        let found = tables.find(call.hash, |(_, table)| call.is(m.graph(), &table_of(table).variant));
        found.map(|(_, table)| table.clone())
    })
}

/// Keeps a table. If another engine completed the same call first, this one takes its place.
pub(crate) fn publish(m: &Machine, variant: Variant, rows: Rows, mut reservation: Reservation) -> Handle {
    reservation.resize(variant.bytes() + rows.bytes());
    let hash = variant.hash;
    let table = Handle::new(Table { variant, rows, _reservation: reservation });
    let goal = &table_of(&table).variant.goal;
    let is_same = |(known_hash, known): &(u64, Handle)| {
        let known = &table_of(known).variant.goal;
        *known_hash == hash && goal.graph().is_variant(goal.root(), known.graph(), known.root())
    };
    if let Some(space) = spaces(m).next() {
        space.0.write().entry(hash, is_same, |(hash, _)| *hash).insert((hash, table.clone()));
    }
    table
}

pub(crate) fn all(m: &Machine) -> Vec<Handle> {
    let mut tables = Vec::new();
    spaces(m).for_each(|space| tables.extend(space.0.read().iter().map(|(_, table)| table.clone())));
    tables.sort_by_key(|table| table.serial());
    tables
}

pub(crate) fn remove(m: &Machine, table: &Table) {
    for space in spaces(m) {
        let is_it = |(_, known): &(u64, Handle)| std::ptr::eq(table_of(known), table);
        let _ = space.0.write().find_entry(table.variant.hash, is_it).map(|entry| entry.remove());
    }
}

pub(crate) fn forget(m: &Machine, is_doomed: impl Fn(&Record) -> bool) {
    for space in spaces(m) {
        let mut tables = space.0.write();
        tables.retain(|(_, table)| !is_doomed(&table_of(table).variant.goal));
        tables.shrink_to_fit(|(hash, _)| *hash);
    }
}
