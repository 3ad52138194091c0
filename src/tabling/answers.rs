//! The answers of one table, in the order they were found.
//!
//! An answer is a tuple: a compound with an argument for each variable of the call. A tuple of atoms
//! and small integers is stored as a bare row of cells. Any other is a record, which its row names.

use std::hash::{BuildHasher, Hasher};

use hashbrown::DefaultHashBuilder;
use smallvec::SmallVec;

use super::index::Index;
use crate::error::Throw;
use crate::limits::Interrupted;
use crate::term::{Arena, Attributes, Cell, Graph, Holds, Record, Tag};

/// A sequence of tuples of one width.
#[derive(Default)]
pub(crate) struct Rows {
    len: usize,
    width: usize,
    cells: Vec<Cell>,
    /// The tuples that are not bare. The row of each starts with a compound cell whose
    /// offset is its index here.
    records: Vec<Record>,
    record_bytes: usize,
    holds: Holds,
}

pub(crate) enum Row<'a> {
    Bare(&'a [Cell]),
    Recorded(&'a Record),
}

/// A tuple of an arena, about to be looked up or stored.
struct Probe {
    tuple: Cell,
    args: SmallVec<[Cell; 6]>,
    is_bare: bool,
}

impl Probe {
    #[inline(always)]
    fn new(graph: Graph<'_>, tuple: Cell) -> Self {
        let mut probe = Self { tuple, args: SmallVec::new(), is_bare: true };
        for &arg in graph.callable(tuple).map_or(&[][..], |(_, args)| args) {
            let arg = graph.deref(arg);
            probe.is_bare &= arg.is(Tag::Int) || arg.is(Tag::Atom);
            probe.args.push(arg);
        }
        probe
    }
}

impl Rows {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn bytes(&self) -> usize {
        self.cells.capacity() * size_of::<Cell>() + self.record_bytes + self.holds.bytes()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Row<'_> {
        let row = &self.cells[index * self.width..][..self.width];
        match row.first() {
            Some(first) if first.is(Tag::Compound) => Row::Recorded(&self.records[first.offset()]),
            _ => Row::Bare(row),
        }
    }

    pub(crate) fn push(&mut self, arena: &mut Arena, tuple: Cell) -> Result<(), Throw> {
        self.push_probe(arena, &Probe::new(arena.graph(), tuple))
    }

    #[inline]
    fn push_probe(&mut self, arena: &mut Arena, probe: &Probe) -> Result<(), Throw> {
        if self.len == 0 {
            self.width = probe.args.len();
            self.cells.reserve_exact(self.width);
        } else if self.width != probe.args.len() {
            return Err(Throw::wrong_type("table_answer", probe.tuple));
        } else if self.len == u32::MAX as usize {
            return Err(Throw::resource("table_space"));
        }
        if probe.is_bare {
            probe.args.iter().for_each(|&arg| self.holds.add(arg));
            self.cells.extend(probe.args.iter().copied());
        } else {
            require_plain(arena.graph(), probe.tuple)?;
            let record = arena.record(probe.tuple, Attributes::Drop).unreserved();
            self.cells.extend(std::iter::repeat_n(Cell::compound(self.records.len()), self.width));
            self.record_bytes += record.bytes();
            self.records.reserve_exact(usize::from(self.records.is_empty()));
            self.records.push(record);
        }
        self.len += 1;
        Ok(())
    }

    #[inline]
    fn matches(&self, index: usize, graph: Graph<'_>, probe: &Probe) -> bool {
        match self.get(index) {
            Row::Bare(row) => *row == *probe.args,
            Row::Recorded(record) => graph.is_variant(probe.tuple, record.graph(), record.root()),
        }
    }

    fn shrunk(mut self) -> Self {
        self.cells.shrink_to_fit();
        self.records.shrink_to_fit();
        self
    }
}

/// Refuses a tuple with attributed variables: a table cannot tell whether two constrained
/// answers are the same.
fn require_plain(graph: Graph<'_>, tuple: Cell) -> Result<(), Throw> {
    if graph.subterms(tuple).any(|cell| cell.is(Tag::AttVar)) {
        return Err(Throw::wrong_type("free_of_attvar", tuple).because("a tabled answer has constraints"));
    }
    Ok(())
}

/// Tuples of which no two are variants.
#[derive(Default)]
pub(crate) struct RowSet {
    rows: Rows,
    index: Index,
    hasher: DefaultHashBuilder,
}

impl RowSet {
    pub(crate) fn rows(&self) -> &Rows {
        &self.rows
    }

    pub(crate) fn bytes(&self) -> usize {
        self.rows.bytes() + self.index.bytes()
    }

    pub(crate) fn into_rows(self) -> Rows {
        self.rows.shrunk()
    }

    #[inline]
    fn hash(&self, graph: Graph<'_>, probe: &Probe) -> Result<u64, Interrupted> {
        let mut hasher = self.hasher.build_hasher();
        if probe.is_bare {
            probe.args.iter().for_each(|cell| hasher.write_u64(cell.bits()));
        } else {
            hasher.write_u64(
                graph.quick_hash(probe.tuple).map_or_else(|| graph.variant_hash(probe.tuple), Ok)?,
            );
        }
        // Linear probing needs the top bits well mixed.
        Ok(hasher.finish().wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    fn position(&self, graph: Graph<'_>, tuple: Cell) -> Result<Option<usize>, Interrupted> {
        let probe = Probe::new(graph, tuple);
        Ok(self.index.find(self.hash(graph, &probe)?, |row| self.rows.matches(row, graph, &probe)))
    }

    /// The tuple's position, and whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, arena: &mut Arena, tuple: Cell) -> Result<(usize, bool), Throw> {
        let probe = Probe::new(arena.graph(), tuple);
        let hash = self.hash(arena.graph(), &probe)?;
        if let Some(known) = self.index.find(hash, |row| self.rows.matches(row, arena.graph(), &probe)) {
            return Ok((known, false));
        }
        self.rows.push_probe(arena, &probe)?;
        self.index.push(hash);
        Ok((self.rows.len - 1, true))
    }
}

/// One answer for each key. A better answer is appended, so that consumers come to see it.
#[derive(Default)]
pub(crate) struct BestRows {
    keys: RowSet,
    /// For each key, the position of its answer.
    best: Vec<u32>,
    rows: Rows,
    is_replaced: Vec<bool>,
}

impl BestRows {
    pub(crate) fn get(&self, graph: Graph<'_>, key: Cell) -> Result<Option<Row<'_>>, Interrupted> {
        Ok(self.keys.position(graph, key)?.map(|key| self.rows.get(self.best[key] as usize)))
    }

    pub(crate) fn put(&mut self, arena: &mut Arena, key: Cell, tuple: Cell) -> Result<(), Throw> {
        let position = self.rows.len as u32;
        self.rows.push(arena, tuple)?;
        self.is_replaced.push(true);
        match self.keys.insert(arena, key)? {
            (_, true) => self.best.push(position),
            (key, false) => {
                self.is_replaced[std::mem::replace(&mut self.best[key], position) as usize] = true
            }
        }
        self.is_replaced[position as usize] = false;
        Ok(())
    }

    fn into_rows(self) -> Rows {
        let Rows { width, cells, records, holds, .. } = self.rows;
        let mut records: Vec<_> = records.into_iter().map(Some).collect();
        let mut kept = Rows { len: self.best.len(), width, holds, ..Rows::default() };
        for position in self.best {
            let row = &cells[position as usize * width..][..width];
            let recorded = row.first().filter(|first| first.is(Tag::Compound));
            match recorded.and_then(|first| records[first.offset()].take()) {
                Some(record) => {
                    kept.cells.extend(std::iter::repeat_n(Cell::compound(kept.records.len()), width));
                    kept.record_bytes += record.bytes();
                    kept.records.push(record);
                }
                None => kept.cells.extend_from_slice(row),
            }
        }
        kept.shrunk()
    }
}

/// The answers of a table that is being filled.
pub(crate) enum Answers {
    All(RowSet),
    Best(Box<BestRows>),
}

impl Answers {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::All(set) => set.rows.len,
            Self::Best(best) => best.rows.len,
        }
    }

    /// The answer at a position, unless a better one has replaced it.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<Row<'_>> {
        match self {
            Self::All(set) => Some(set.rows.get(index)),
            Self::Best(best) => (!best.is_replaced[index]).then(|| best.rows.get(index)),
        }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::All(set) => set.bytes(),
            Self::Best(best) => {
                best.keys.bytes() + best.rows.bytes() + size_of_val(&*best.best) + best.is_replaced.len()
            }
        }
    }

    pub(crate) fn into_rows(self) -> Rows {
        match self {
            Self::All(set) => set.into_rows(),
            Self::Best(best) => best.into_rows(),
        }
    }
}
