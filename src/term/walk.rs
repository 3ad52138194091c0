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

    /// As `subterms(root).any(is_wanted)`, but passes only the variables, and is quicker.
    #[inline(always)]
    fn any_variable(self, root: Cell, mut is_wanted: impl FnMut(Cell) -> bool) -> bool {
        let mut pending: SmallVec<[&[Cell]; 16]> = SmallVec::new();
        let (mut current, mut unrecorded, mut visited) =
            (std::slice::from_ref(&root), UNRECORDED, None::<Visited>);
        loop {
            while let Some(&cell) = current.split_off_first() {
                let cell = self.deref(cell);
                if cell.is(Tag::Compound) {
                    let args = self.compound_at(cell.offset()).1;
                    unrecorded = unrecorded.saturating_sub(args.len());
                    if unrecorded > 0 || visited.get_or_insert_default().insert(cell.offset()) {
                        if !current.is_empty() {
                            pending.push(current);
                        }
                        current = args;
                    }
                } else if cell.is_var() && is_wanted(cell) {
                    return true;
                }
            }
            let Some(outer) = pending.pop() else { return false };
            current = outer;
        }
    }

    pub(crate) fn is_ground(self, root: Cell) -> bool {
        !self.any_variable(root, |_| true)
    }

    /// The unbound variables of a term, in order of first occurrence.
    #[inline]
    pub(crate) fn variables(self, root: Cell) -> Variables {
        let mut found = Distinct::default();
        self.any_variable(root, |var| {
            found.add(var);
            false
        });
        found.list
    }

    /// The attributed variables of a term and of their attributes.
    pub(crate) fn attributed_variables(self, root: Cell) -> Variables {
        let mut found = Distinct::default();
        self.subterms(root)
            .with_attributes()
            .filter(|cell| cell.is(Tag::AttVar))
            .for_each(|var| found.add(var));
        found.list
    }

    /// Whether the term, written out as a tree, has at most `limit` nodes. Such a term has no cycle.
    pub(crate) fn is_smaller_than(self, root: Cell, limit: usize) -> bool {
        let mut pending: SmallVec<[&[Cell]; 16]> = SmallVec::new();
        let (mut current, mut nodes) = (std::slice::from_ref(&root), 1);
        while nodes <= limit {
            let Some(&cell) = current.split_off_first() else {
                let Some(outer) = pending.pop() else { return true };
                current = outer;
                continue;
            };
            if let Some((_, args @ [_, ..])) = self.callable(cell) {
                if !current.is_empty() {
                    pending.push(current);
                }
                (current, nodes) = (args, nodes + args.len());
            }
        }
        false
    }

    pub(crate) fn is_cyclic(self, root: Cell) -> bool {
        if self.is_smaller_than(root, UNRECORDED) {
            return false;
        }
        // A compound with arguments has two bits: at its offset once it is entered, and at the next once it
        // is left. A chain of last arguments is one frame: its first compound, its last, and the next argument.
        let mut marks = Visited::default();
        let mut outer = Vec::new();
        let first = self.deref(root).offset();
        let (mut first, mut last, mut args) = (first, first, self.compound_at(first).1);
        marks.insert(first);
        loop {
            while let Some(&arg) = args.split_off_first() {
                let arg = self.deref(arg);
                let inside = if arg.is(Tag::Compound) { self.compound_at(arg.offset()).1 } else { &[] };
                if inside.is_empty() {
                    continue;
                }
                if marks.insert(arg.offset()) {
                    if !args.is_empty() {
                        outer.push((first, last, args));
                        first = arg.offset();
                    }
                    (last, args) = (arg.offset(), inside);
                } else if marks.insert(arg.offset() + 1) {
                    return true;
                }
            }
            let Some(frame) = outer.pop() else { return false };
            while marks.insert(first + 1) && first != last {
                first = self.deref(self.0[first + self.compound_at(first).1.len()]).offset();
            }
            (first, last, args) = frame;
        }
    }
}

pub(crate) type Variables = SmallVec<[Cell; 8]>;

/// Variables in order of first occurrence. The first few are told apart by a linear search.
#[derive(Default)]
struct Distinct {
    list: Variables,
    all: Option<Visited>,
}

impl Distinct {
    #[inline(always)]
    fn add(&mut self, var: Cell) {
        const FEW: usize = 16;
        if self
            .all
            .as_mut()
            .map_or_else(|| self.list.iter().all(|&known| known != var), |all| all.insert(var.offset()))
        {
            self.list.push(var);
            if self.list.len() == FEW {
                let all = self.all.insert(Visited::default());
                self.list.iter().for_each(|var| _ = all.insert(var.offset()));
            }
        }
    }
}
