//! Copying a term from one graph to another, with its sharing and cycles.
//!
//! The target doubles as the work queue, as in Cheney's collector: cells are copied as they are,
//! and a scan then replaces each by its copy. A [`Route`] remembers where things went.
//!
//! [`copy_small`] is tried first.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::arena::append;
use super::small_copy::{BLANK, copy_small};
use super::{Arena, Cell, Functor, Graph, Record, Tag};
use crate::limits::count_steps;

/// A record of up to this many cells is built in `SCRATCH`, and then takes one allocation of its own size.
const SCRATCH_LEN: usize = 256;

thread_local! {
    static SCRATCH: std::cell::Cell<Vec<Cell>> = const { std::cell::Cell::new(Vec::new()) };
}

/// What a copy does with attributed variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attributes {
    Keep,
    Drop,
}

/// Where a copy reads, where it writes, and how it remembers what went where.
pub(super) trait Route {
    /// The cell at `offset` of the source, or its forwarding mark.
    fn read(&self, offset: usize) -> Cell;
    fn forward(&mut self, offset: usize, to: usize);
    /// Appends cells of the source to the target.
    fn transfer(&mut self, offset: usize, len: usize);
    fn target(&mut self) -> &mut Vec<Cell>;
}

/// Each offset that has a forwarding mark, and the cell that the mark replaced.
type Overwritten = SmallVec<[(usize, Cell); 16]>;

/// Writes forwarding marks into the source itself, and takes them out again when dropped.
pub(super) struct Marked<'a> {
    pub(super) cells: &'a mut Vec<Cell>,
    overwritten: Overwritten,
}

impl Drop for Marked<'_> {
    #[inline]
    fn drop(&mut self) {
        for &(offset, old) in &self.overwritten {
            self.cells[offset] = old;
        }
    }
}

/// A copy within one graph.
impl Route for Marked<'_> {
    #[inline(always)]
    fn read(&self, offset: usize) -> Cell {
        self.cells[offset]
    }

    #[inline(always)]
    fn forward(&mut self, offset: usize, to: usize) {
        let old = std::mem::replace(&mut self.cells[offset], Cell::forward(to));
        self.overwritten.push((offset, old));
    }

    #[inline(always)]
    fn transfer(&mut self, offset: usize, len: usize) {
        match self.cells[offset..offset + len] {
            [a, b] => self.cells.extend_from_slice(&[a, b]),
            [a, b, c] => self.cells.extend_from_slice(&[a, b, c]),
            [a, b, c, d] => self.cells.extend_from_slice(&[a, b, c, d]),
            _ => self.cells.extend_from_within(offset..offset + len),
        }
    }

    #[inline(always)]
    fn target(&mut self) -> &mut Vec<Cell> {
        self.cells
    }
}

/// A copy from one graph to another.
struct Across<'a> {
    source: &'a mut [Cell],
    overwritten: &'a mut Overwritten,
    target: &'a mut Vec<Cell>,
}

impl Route for Across<'_> {
    #[inline(always)]
    fn read(&self, offset: usize) -> Cell {
        self.source[offset]
    }

    #[inline(always)]
    fn forward(&mut self, offset: usize, to: usize) {
        let old = std::mem::replace(&mut self.source[offset], Cell::forward(to));
        self.overwritten.push((offset, old));
    }

    #[inline(always)]
    fn transfer(&mut self, offset: usize, len: usize) {
        // One block covers the commonest compounds, with no loop and no call of memcpy.
        match self.source[offset..].first_chunk::<4>() {
            Some(block) if len <= block.len() => {
                let end = self.target.len() + len;
                self.target.extend_from_slice(block);
                self.target.truncate(end);
            }
            _ => self.target.extend_from_slice(&self.source[offset..offset + len]),
        }
    }

    #[inline(always)]
    fn target(&mut self) -> &mut Vec<Cell> {
        self.target
    }
}

/// The parts are separate parameters so that the compiler knows that they do not overlap.
#[inline(never)]
fn copy_across(
    source: &mut [Cell],
    overwritten: &mut Overwritten,
    target: &mut Vec<Cell>,
    root: Cell,
    attributes: Attributes,
    keep: impl FnMut(Cell),
) -> Cell {
    copy(&mut Across { source, overwritten, target }, root, attributes, keep)
}

/// Keeps forwarding marks in a table, for a source that others may be reading.
struct Frozen<'a> {
    cells: &'a [Cell],
    marks: &'a mut HashMap<usize, usize>,
    target: &'a mut Vec<Cell>,
}

impl Route for Frozen<'_> {
    fn read(&self, offset: usize) -> Cell {
        self.marks.get(&offset).map_or(self.cells[offset], |&to| Cell::forward(to))
    }

    fn forward(&mut self, offset: usize, to: usize) {
        self.marks.insert(offset, to);
    }

    fn transfer(&mut self, offset: usize, len: usize) {
        self.target.extend_from_slice(&self.cells[offset..offset + len]);
    }

    fn target(&mut self) -> &mut Vec<Cell> {
        self.target
    }
}

/// Copies what `cell` points at, unscanned. A new variable is made at `home` if there is one.
#[inline(always)]
fn evacuate(route: &mut impl Route, mut cell: Cell, home: Option<usize>, attributes: Attributes) -> Cell {
    let end = route.target().len();
    while cell.is_var() {
        let next = route.read(cell.offset());
        if next != cell {
            cell = next;
        } else if cell.is(Tag::AttVar) && attributes == Attributes::Keep {
            // The scan turns a forwarding mark that points at itself into an unbound attributed variable.
            route.target().push(Cell::forward(end));
            route.transfer(cell.offset() + 1, 1);
            route.forward(cell.offset(), end);
            return Cell::var(end);
        } else {
            if home.is_none() {
                route.target().push(Cell::forward(end + 1));
            }
            let place = home.unwrap_or(end);
            route.forward(cell.offset(), place);
            return Cell::var(place);
        }
    }
    if !cell.is_pointer() {
        return cell.as_forward().map_or(cell, Cell::var);
    }
    let header = route.read(cell.offset());
    let len = if header.is_functor() {
        1 + Functor::from_cell(header).arity()
    } else if let Some(to) = header.as_forward() {
        return cell.with_offset(to);
    } else {
        header.box_len()
    };
    route.transfer(cell.offset(), len);
    route.forward(cell.offset(), end);
    cell.with_offset(end)
}

/// `keep` is given each cell of the copy that may name an atom or a handle.
#[inline(always)]
fn copy(route: &mut impl Route, root: Cell, attributes: Attributes, mut keep: impl FnMut(Cell)) -> Cell {
    let mut scan = route.target().len();
    let root = evacuate(route, root, None, attributes);
    keep(root);
    if root.is_var() && route.target().len() == scan + 1 {
        route.target()[scan] = root;
        return root;
    }
    while let Some(cell) = route.target().get(scan).copied() {
        count_steps!(1);
        if cell.is_pointer() {
            let copy = evacuate(route, cell, Some(scan), attributes);
            route.target()[scan] = copy;
            if !copy.is_pointer() {
                keep(copy);
            }
        } else if !cell.is_box_header() {
            keep(cell);
        } else if let Some(to) = cell.as_forward() {
            route.target()[scan] = if to == scan { Cell::pointer(Tag::AttVar, to) } else { Cell::var(to) };
        } else {
            count_steps!(cell.box_len());
            scan += cell.box_len() - 1;
        }
        scan += 1;
    }
    root
}

impl Arena {
    #[inline(always)]
    pub(super) fn marked(&mut self) -> Marked<'_> {
        Marked { cells: &mut self.cells, overwritten: SmallVec::new() }
    }

    /// Copies a term of this arena into another, attributes and all.
    #[inline(always)]
    pub(crate) fn copy_to(&mut self, root: Cell, target: &mut Arena) -> Cell {
        let root = self.graph().deref(root);
        if root.is_pointer() {
            return self.copy_graph_to(root, target);
        }
        target.holds.add(root);
        root
    }

    #[inline(never)]
    fn copy_graph_to(&mut self, root: Cell, target: &mut Arena) -> Cell {
        let start = target.len();
        // The room for a small copy must not be what makes a small heap grow.
        let mut apart = None;
        let room = if target.cells.capacity() - start >= BLANK.len() {
            target.cells.extend_from_slice(&BLANK);
            &mut target.cells[start..]
        } else {
            apart.insert(BLANK)
        };
        match copy_small(self.graph(), root, room, start, |cell| target.holds.add(cell)) {
            Some(len) => {
                match &apart {
                    Some(copy) => target.cells.extend_from_slice(&copy[..len]),
                    None => target.cells.truncate(start + len),
                }
                return root.with_offset(start);
            }
            None => target.cells.truncate(start),
        }
        let Marked { cells, overwritten } = &mut self.marked();
        let holds = &mut target.holds;
        copy_across(cells, overwritten, &mut target.cells, root, Attributes::Keep, |cell| holds.add(cell))
    }

    /// Copies a term out, to outlive this arena.
    #[inline]
    pub(crate) fn record(&mut self, root: Cell, attributes: Attributes) -> Record {
        let root = self.graph().deref(root);
        if root.is_pointer() { self.record_graph(root, attributes) } else { Record::atomic(root) }
    }

    fn record_graph(&mut self, root: Cell, attributes: Attributes) -> Record {
        let mut small = BLANK;
        if let Some(len) = copy_small(self.graph(), root, &mut small, 0, drop) {
            return Record::new(small[..len].to_vec(), root.with_offset(0));
        }
        let mut copy = SCRATCH.try_with(std::cell::Cell::take).unwrap_or_default();
        let Marked { cells, overwritten } = &mut self.marked();
        let root = copy_across(cells, overwritten, &mut copy, root, attributes, drop);
        if copy.len() > SCRATCH_LEN {
            return Record::new(copy, root);
        }
        let record = Record::new(copy.clone(), root);
        copy.clear();
        let _ = SCRATCH.try_with(|scratch| scratch.set(copy));
        record
    }

    /// A copy within this arena that shares no cell with the original.
    #[inline]
    pub(crate) fn duplicate(&mut self, root: Cell) -> Cell {
        let root = self.graph().deref(root);
        if root.is_pointer() { self.duplicate_graph(root) } else { root }
    }

    fn duplicate_graph(&mut self, root: Cell) -> Cell {
        let start = self.len();
        if self.cells.capacity() - start >= BLANK.len() {
            self.cells.extend_from_slice(&BLANK);
            let (source, room) = self.cells.split_at_mut(start);
            let len = copy_small(Graph(source), root, room, start, drop);
            self.cells.truncate(start + len.unwrap_or(0));
            if len.is_some() {
                return root.with_offset(start);
            }
        }
        copy(&mut self.marked(), root, Attributes::Keep, drop)
    }

    /// Copies one term out of a graph that cannot be marked. For a whole record, `load` is faster.
    pub(crate) fn import(&mut self, graph: Graph<'_>, root: Cell) -> Cell {
        self.import_more(graph, root, &mut HashMap::new())
    }

    /// Like `import`, but shares whatever earlier calls with the same `marks` have copied.
    pub(super) fn import_more(
        &mut self,
        graph: Graph<'_>,
        root: Cell,
        marks: &mut HashMap<usize, usize>,
    ) -> Cell {
        let route = &mut Frozen { cells: graph.0, marks, target: &mut self.cells };
        copy(route, root, Attributes::Keep, |cell| self.holds.add(cell))
    }

    #[inline]
    pub(crate) fn load(&mut self, record: &Record) -> Cell {
        if !record.root().is_pointer() {
            self.holds.add(record.root());
            return record.root();
        }
        record.root().shifted(self.append(record.graph()))
    }

    /// As `load`, but takes no holds. The record must live until the collector next renews the arena's holds.
    pub(crate) fn load_unheld(&mut self, record: &Record) -> Cell {
        record.root().shifted(append(&mut self.cells, record.graph(), drop))
    }
}
