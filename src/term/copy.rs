//! Copying a term from one graph to another, with its sharing and cycles.
//!
//! The target doubles as the work queue, as in Cheney's collector: cells are copied as they are,
//! and a scan then replaces each by its copy. A [`Source`] remembers where things went.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::arena::append;
use super::{Arena, Cell, Functor, Graph, Record, Tag};

/// What a copy does with attributed variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attributes {
    Keep,
    Drop,
}

trait Source {
    fn cells(&self) -> &[Cell];
    /// The cell at `offset`, or its forwarding mark.
    fn read(&self, offset: usize) -> Cell;
    fn forward(&mut self, offset: usize, to: usize);
}

/// Writes marks into the graph itself, and takes them out again when dropped.
struct Marked<'a> {
    cells: &'a mut [Cell],
    overwritten: SmallVec<[(usize, Cell); 16]>,
}

impl Source for Marked<'_> {
    #[inline(always)]
    fn cells(&self) -> &[Cell] {
        self.cells
    }

    #[inline(always)]
    fn read(&self, offset: usize) -> Cell {
        self.cells[offset]
    }

    #[inline(always)]
    fn forward(&mut self, offset: usize, to: usize) {
        let old = std::mem::replace(&mut self.cells[offset], Cell::forward(to));
        self.overwritten.push((offset, old));
    }
}

impl Drop for Marked<'_> {
    #[inline]
    fn drop(&mut self) {
        for &(offset, old) in &self.overwritten {
            self.cells[offset] = old;
        }
    }
}

/// Keeps marks aside, for a graph that others may be reading.
struct Frozen<'a> {
    cells: &'a [Cell],
    marks: &'a mut HashMap<usize, usize>,
}

impl Source for Frozen<'_> {
    fn cells(&self) -> &[Cell] {
        self.cells
    }

    fn read(&self, offset: usize) -> Cell {
        self.marks.get(&offset).map_or(self.cells[offset], |&to| Cell::forward(to))
    }

    fn forward(&mut self, offset: usize, to: usize) {
        self.marks.insert(offset, to);
    }
}

/// Copies what `cell` points at, unscanned. A new variable is made at `home` if there is one.
#[inline(always)]
fn evacuate(
    source: &mut impl Source,
    mut cell: Cell,
    home: Option<usize>,
    target: &mut Vec<Cell>,
    attributes: Attributes,
) -> Cell {
    let end = target.len();
    while cell.is_var() {
        let next = source.read(cell.offset());
        if next != cell {
            cell = next;
        } else if cell.is(Tag::AttVar) && attributes == Attributes::Keep {
            // The mark in the first cell makes the scan leave it pointing at itself.
            target.extend([Cell::forward(end), source.cells()[cell.offset() + 1]]);
            source.forward(cell.offset(), end);
            return Cell::var(end);
        } else {
            if home.is_none() {
                target.push(Cell::forward(end + 1));
            }
            let place = home.unwrap_or(end);
            source.forward(cell.offset(), place);
            return Cell::var(place);
        }
    }
    if !cell.is_pointer() {
        return cell.as_forward().map_or(cell, Cell::var);
    }
    let offset = cell.offset();
    let header = source.read(offset);
    if let Some(to) = header.as_forward() {
        return cell.with_offset(to);
    }
    let len = if cell.is(Tag::Boxed) { header.box_len() } else { 1 + Functor::from_cell(header).arity() };
    // Fixed lengths spare the commonest compounds a call of memcpy.
    match source.cells()[offset..offset + len] {
        [a, b] => target.extend_from_slice(&[a, b]),
        [a, b, c] => target.extend_from_slice(&[a, b, c]),
        [a, b, c, d] => target.extend_from_slice(&[a, b, c, d]),
        ref cells => target.extend_from_slice(cells),
    }
    source.forward(offset, end);
    cell.with_offset(end)
}

#[inline(always)]
fn copy(
    mut source: impl Source,
    root: Cell,
    target: &mut Vec<Cell>,
    attributes: Attributes,
    mut keep: impl FnMut(Cell),
) -> Cell {
    let mut scan = target.len();
    let root = evacuate(&mut source, root, None, target, attributes);
    keep(root);
    if root.is_var() && target.len() == scan + 1 {
        target[scan] = root;
        return root;
    }
    while let Some(&cell) = target.get(scan) {
        if let Some(to) = cell.as_forward() {
            target[scan] = if to == scan { Cell::pointer(Tag::AttVar, to) } else { Cell::var(to) };
        } else if cell.is_pointer() {
            let copy = evacuate(&mut source, cell, Some(scan), target, attributes);
            keep(copy);
            target[scan] = copy;
        } else if cell.is_box_header() {
            scan += cell.box_len() - 1;
        } else {
            keep(cell);
        }
        scan += 1;
    }
    root
}

impl Arena {
    #[inline(always)]
    fn marked(&mut self) -> Marked<'_> {
        Marked { cells: &mut self.cells, overwritten: SmallVec::new() }
    }

    /// Copies a term of this arena into another, attributes and all.
    #[inline(always)]
    pub(crate) fn copy_to(&mut self, root: Cell, target: &mut Arena) -> Cell {
        let root = self.graph().deref(root);
        if root.is_pointer() {
            return self.copy_graph_to(root, target, Attributes::Keep);
        }
        target.holds.add(root);
        root
    }

    #[inline(never)]
    fn copy_graph_to(&mut self, root: Cell, target: &mut Arena, attributes: Attributes) -> Cell {
        copy(self.marked(), root, &mut target.cells, attributes, |cell| target.holds.add(cell))
    }

    /// Copies a term out, to outlive this arena.
    #[inline]
    pub(crate) fn record(&mut self, root: Cell, attributes: Attributes) -> Record {
        let root = self.graph().deref(root);
        if root.is_pointer() { self.record_graph(root, attributes) } else { Record::new(Vec::new(), root) }
    }

    fn record_graph(&mut self, root: Cell, attributes: Attributes) -> Record {
        let mut cells = Vec::with_capacity(8);
        let root = copy(self.marked(), root, &mut cells, attributes, drop);
        Record::new(cells, root)
    }

    /// A copy within this arena that shares no cell with the original.
    pub(crate) fn duplicate(&mut self, root: Cell) -> Cell {
        let root = self.graph().deref(root);
        if !root.is_pointer() {
            return root;
        }
        let mut cells = Vec::with_capacity(16);
        let root = copy(self.marked(), root, &mut cells, Attributes::Keep, drop);
        root.shifted(self.append(Graph(&cells)))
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
        let source = Frozen { cells: graph.0, marks };
        copy(source, root, &mut self.cells, Attributes::Keep, |cell| self.holds.add(cell))
    }

    #[inline]
    pub(crate) fn load(&mut self, record: &Record) -> Cell {
        self.holds.add(record.root());
        record.root().shifted(self.append(record.graph()))
    }

    /// As `load`, for a record that is sure to last until the arena's holds are next taken.
    pub(crate) fn load_unheld(&mut self, record: &Record) -> Cell {
        record.root().shifted(append(&mut self.cells, record.graph(), drop))
    }

    /// A copy with fresh variables that shares the ground parts of the original, as `copy_term/2` does.
    pub(crate) fn rename(&mut self, root: Cell, attributes: Attributes) -> Cell {
        let root = self.graph().deref(root);
        if self.graph().is_ground(root) {
            return root;
        }
        let base = self.len();
        let mut renamer = Renamer { source: self.marked(), base, copy: Vec::with_capacity(32), attributes };
        let root = renamer.run(root);
        let copy = std::mem::take(&mut renamer.copy);
        drop(renamer);
        self.cells.extend_from_slice(&copy);
        root
    }
}

/// Copies depth first, so that a copy which turns out equal to its original can be taken back.
struct Renamer<'a> {
    source: Marked<'a>,
    /// Where `copy` will stand in the arena.
    base: usize,
    copy: Vec<Cell>,
    attributes: Attributes,
}

/// A compound or attributed variable whose cells from `next` on are still to be renamed.
struct Open {
    original: Cell,
    start: usize,
    next: usize,
    end: usize,
    changed: bool,
}

impl Renamer<'_> {
    fn run(&mut self, root: Cell) -> Cell {
        self.copy.push(root);
        let mut open: SmallVec<[Open; 8]> = SmallVec::new();
        open.push(Open { original: root, start: 0, next: 0, end: 1, changed: true });
        while let Some(top) = open.last_mut() {
            if top.next < top.end {
                let place = top.next;
                top.next += 1;
                match self.visit(place) {
                    Some(child) => open.push(child),
                    None => top.changed |= self.is_new(self.copy[place]),
                }
            } else if let (Some(done), Some(parent)) = (open.pop(), open.last_mut()) {
                parent.changed |= done.changed;
                if !done.changed {
                    self.copy.truncate(done.start);
                    self.copy[parent.next - 1] = done.original;
                    self.source.cells[done.original.offset()] = Cell::forward(done.original.offset());
                }
            }
        }
        self.copy[0]
    }

    fn is_new(&self, cell: Cell) -> bool {
        cell.is_pointer() && cell.offset() >= self.base
    }

    fn visit(&mut self, place: usize) -> Option<Open> {
        let mut cell = self.copy[place];
        while cell.is_var() && self.source.read(cell.offset()) != cell {
            cell = self.source.read(cell.offset());
        }
        let start = self.copy.len();
        let attributed = cell.is(Tag::AttVar) && self.attributes == Attributes::Keep;
        if attributed {
            let fresh = cell.with_offset(self.base + start);
            self.copy.extend([fresh, self.source.read(cell.offset() + 1)]);
        } else if cell.is_var() {
            self.source.forward(cell.offset(), self.base + place);
            self.copy[place] = Cell::var(self.base + place);
            return None;
        } else if !cell.is(Tag::Compound) {
            self.copy[place] = cell.as_forward().map_or(cell, Cell::var);
            return None;
        } else if let Some(to) = self.source.read(cell.offset()).as_forward() {
            self.copy[place] = Cell::compound(to);
            return None;
        } else {
            let arity = Functor::from_cell(self.source.read(cell.offset())).arity();
            self.copy.extend_from_slice(&self.source.cells[cell.offset()..][..=arity]);
        }
        self.source.forward(cell.offset(), self.base + start);
        self.copy[place] = cell.with_offset(self.base + start);
        Some(Open { original: cell, start, next: start + 1, end: self.copy.len(), changed: attributed })
    }
}
