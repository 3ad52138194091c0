//! Walks over one term.

use smallvec::SmallVec;

use super::{Cell, Graph, Tag, Visited};

/// The arguments that a walk passes before it starts to remember the compounds that it enters.
const UNRECORDED: usize = 256;

/// The dereferenced subterms of a term, depth first and left to right.
///
/// Every subterm comes at least once. A shared one may come again, but the walk stays linear.
pub(crate) struct Subterms<'a> {
    graph: Graph<'a>,
    root: Option<Cell>,
    /// The arguments still to visit of the innermost open compound.
    current: &'a [Cell],
    /// The arguments still to visit of the other open compounds; no slice is empty.
    pending: SmallVec<[&'a [Cell]; 16]>,
    /// How many more arguments it passes without remembering their compounds.
    unrecorded: usize,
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
    fn is_new(&mut self, offset: usize, arity: usize) -> bool {
        self.unrecorded = self.unrecorded.saturating_sub(arity);
        self.unrecorded > 0 || self.visited.get_or_insert_default().insert(offset)
    }
}

impl Iterator for Subterms<'_> {
    type Item = Cell;

    #[inline(always)]
    fn next(&mut self) -> Option<Cell> {
        let cell = match self.current.split_off_first() {
            Some(&cell) => cell,
            None => match self.pending.pop() {
                Some(outer) => {
                    self.current = &outer[1..];
                    outer[0]
                }
                None => self.root.take()?,
            },
        };
        let cell = self.graph.deref(cell);
        let inside = match cell.tag() {
            Tag::Compound => self.graph.compound_at(cell.offset()).1,
            Tag::AttVar if self.into_attributes => &self.graph.0[cell.offset() + 1..][..1],
            _ => return Some(cell),
        };
        if !inside.is_empty() && self.is_new(cell.offset(), inside.len()) {
            if !self.current.is_empty() {
                self.pending.push(self.current);
            }
            self.current = inside;
        }
        Some(cell)
    }
}

impl<'a> Graph<'a> {
    #[inline(always)]
    fn walk(self, root: Cell, unrecorded: usize) -> Subterms<'a> {
        let (root, current, pending) = (Some(root), &[][..], SmallVec::new());
        Subterms { graph: self, root, current, pending, unrecorded, visited: None, into_attributes: false }
    }

    #[inline(always)]
    pub(crate) fn subterms(self, root: Cell) -> Subterms<'a> {
        self.walk(root, UNRECORDED)
    }

    /// As `subterms`, but a shared subterm comes each time, so this is endless on a cyclic term.
    #[inline(always)]
    pub(crate) fn unfolded(self, root: Cell) -> Subterms<'a> {
        self.walk(root, usize::MAX)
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

    /// Whether the term, written out as a tree, has at most `limit` nodes. Such a term has no cycle.
    pub(crate) fn is_smaller_than(self, root: Cell, limit: usize) -> bool {
        self.unfolded(root).nth(limit).is_none()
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
    let mut found = Vec::with_capacity(FEW);
    let mut all = None::<Visited>;
    for var in variables {
        if all.as_mut().map_or_else(|| !found.contains(&var), |all| all.insert(var.offset())) {
            found.push(var);
            if found.len() == FEW {
                let all = all.insert(Visited::default());
                found.iter().for_each(|var| _ = all.insert(var.offset()));
            }
        }
    }
    found
}
