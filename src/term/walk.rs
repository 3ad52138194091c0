//! Walks over one term.

use smallvec::{SmallVec, smallvec};

use super::{Cell, Graph, Tag, Visited};

/// Compounds that a walk enters before it starts to remember them.
const UNRECORDED: usize = 128;

/// The dereferenced subterms of a term, depth first and left to right.
///
/// Every subterm comes at least once. A shared one may come again, but the walk stays linear.
pub(crate) struct Subterms<'a> {
    graph: Graph<'a>,
    root: Option<Cell>,
    /// The arguments still to visit of each open compound; none is empty.
    pending: SmallVec<[&'a [Cell]; 16]>,
    entered: usize,
    visited: Option<Visited>,
    into_attributes: bool,
}

impl Subterms<'_> {
    /// Also walks the attributes of attributed variables.
    pub(crate) fn with_attributes(mut self) -> Self {
        self.into_attributes = true;
        self
    }

    #[inline]
    fn is_new(&mut self, offset: usize) -> bool {
        self.entered += 1;
        self.entered < UNRECORDED || self.visited.get_or_insert_default().insert(offset)
    }
}

impl Iterator for Subterms<'_> {
    type Item = Cell;

    #[inline]
    fn next(&mut self) -> Option<Cell> {
        let cell = match self.pending.last_mut() {
            None => self.root.take()?,
            Some(&mut &[last]) => {
                self.pending.pop();
                last
            }
            Some(args) => *args.split_off_first()?,
        };
        let cell = self.graph.deref(cell);
        let inside = match cell.tag() {
            Tag::Compound => self.graph.compound_at(cell.offset()).1,
            Tag::AttVar if self.into_attributes => &self.graph.0[cell.offset() + 1..][..1],
            _ => return Some(cell),
        };
        if !inside.is_empty() && self.is_new(cell.offset()) {
            self.pending.push(inside);
        }
        Some(cell)
    }
}

impl<'a> Graph<'a> {
    #[inline]
    pub(crate) fn subterms(self, root: Cell) -> Subterms<'a> {
        let pending = SmallVec::new();
        Subterms { graph: self, root: Some(root), pending, entered: 0, visited: None, into_attributes: false }
    }

    pub(crate) fn is_ground(self, root: Cell) -> bool {
        !self.subterms(root).any(Cell::is_var)
    }

    /// The unbound variables of a term, in order of first occurrence.
    pub(crate) fn variables(self, root: Cell) -> Vec<Cell> {
        distinct(self.subterms(root).filter(|cell| cell.is_var()))
    }

    /// The attributed variables of a term and of their attributes.
    pub(crate) fn attributed_variables(self, root: Cell) -> Vec<Cell> {
        distinct(self.subterms(root).with_attributes().filter(|cell| cell.is(Tag::AttVar)))
    }

    /// Whether the term, written out as a tree, has at most `limit` nodes. If so it has no cycle.
    pub(crate) fn is_smaller_than(self, root: Cell, limit: usize) -> bool {
        let mut pending: SmallVec<[Cell; 32]> = smallvec![root];
        let mut nodes = 1;
        while let Some(cell) = pending.pop() {
            let args = self.callable(cell).map_or(&[][..], |(_, args)| args);
            nodes += args.len();
            if nodes > limit {
                return false;
            }
            pending.extend_from_slice(args);
        }
        true
    }

    pub(crate) fn is_cyclic(self, root: Cell) -> bool {
        if self.is_smaller_than(root, UNRECORDED) {
            return false;
        }
        let (mut seen, mut on_path) = (Visited::default(), Visited::default());
        let mut path = vec![(self.deref(root).offset(), 0)];
        on_path.insert(path[0].0);
        while let Some((offset, next)) = path.last_mut() {
            let Some(&arg) = self.compound_at(*offset).1.get(*next) else {
                on_path.remove(*offset);
                path.pop();
                continue;
            };
            *next += 1;
            let arg = self.deref(arg);
            if !arg.is(Tag::Compound) {
                continue;
            }
            if !on_path.insert(arg.offset()) {
                return true;
            }
            if seen.insert(arg.offset()) {
                path.push((arg.offset(), 0));
            } else {
                on_path.remove(arg.offset());
            }
        }
        false
    }
}

fn distinct(variables: impl Iterator<Item = Cell>) -> Vec<Cell> {
    const FEW: usize = 16;
    let mut found = Vec::new();
    let mut later = None::<Visited>;
    for var in variables {
        let is_new = !found[..found.len().min(FEW)].contains(&var)
            && (found.len() < FEW || later.get_or_insert_default().insert(var.offset()));
        if is_new {
            found.push(var);
        }
    }
    found
}
