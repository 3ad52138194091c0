//! Taking a term apart into an acyclic skeleton and equations that put it together again.

use super::nodes::{NONE, Nodes};
use crate::limits::Interrupted;
use crate::term::{Arena, Cell, Graph, merge_sort};

/// Trees of at most this many nodes are seen to be acyclic without numbering them.
const SMALL: usize = 64;

impl Graph<'_> {
    /// The knots of a term: the compounds that are reached again from inside themselves, in
    /// order of first visit.
    pub(crate) fn knots(self, root: Cell) -> Vec<Cell> {
        let nodes = Nodes::new(self, &[root]);
        nodes
            .all()
            .filter(|&node| nodes.is_knot(node))
            .map(|node| Cell::compound(nodes.offset(node)))
            .collect()
    }
}

impl Arena {
    /// Unties the knots of a term, in linear time: gives its skeleton and `(Variable, Body)` equations.
    ///
    /// Parts that lead to no knot are not copied, so an acyclic term comes back as it is.
    pub(crate) fn decompose(&mut self, root: Cell) -> (Cell, Vec<(Cell, Cell)>) {
        if self.graph().is_smaller_than(root, SMALL) {
            return (root, Vec::new());
        }
        let nodes = Nodes::new(self.graph(), &[root]);
        self.cut(&nodes, |node| nodes.is_knot(node))
    }

    /// Like [`decompose`](Self::decompose), but names every compound that is `==` to another.
    /// The factors of an acyclic term come in standard order.
    pub(crate) fn factorize(&mut self, root: Cell) -> Result<(Cell, Vec<(Cell, Cell)>), Interrupted> {
        let root = self.canonical(root)?;
        self.factorize_shared(root)
    }

    /// Names every compound that is reached by more than one way.
    pub(crate) fn factorize_shared(&mut self, root: Cell) -> Result<(Cell, Vec<(Cell, Cell)>), Interrupted> {
        let nodes = Nodes::new(self.graph(), &[root]);
        if nodes.len() == 0 {
            return Ok((root, Vec::new()));
        }
        let mut uses = vec![0u32; nodes.len()];
        for &node in nodes.all().flat_map(|node| nodes.children(node)).chain(&nodes.roots) {
            if node != NONE {
                uses[node as usize] += 1;
            }
        }
        let is_repeated = |node: u32| uses[node as usize] > 1;
        let (skeleton, equations) = self.cut(&nodes, is_repeated);
        let factors =
            nodes.all().filter(|&node| is_repeated(node)).map(|node| Cell::compound(nodes.offset(node)));
        let mut sorted: Vec<_> = factors.zip(equations).collect();
        if !nodes.all().any(|node| nodes.is_knot(node)) {
            merge_sort(&mut sorted, |(a, _), (b, _)| self.graph().compare(*a, *b).is_gt())?;
        }
        Ok((skeleton, sorted.into_iter().map(|(_, equation)| equation).collect()))
    }

    /// Replaces the chosen nodes, which must include the knots, by fresh variables.
    fn cut(&mut self, nodes: &Nodes, is_chosen: impl Fn(u32) -> bool) -> (Cell, Vec<(Cell, Cell)>) {
        let original = |node| Cell::compound(nodes.offset(node));
        let first_variable = self.len();
        let mut stand_ins: Vec<Cell> =
            nodes.all().map(|node| if is_chosen(node) { self.var() } else { original(node) }).collect();
        let mut equations: Vec<_> =
            (first_variable..self.len()).map(|offset| (Cell::var(offset), Cell::NIL)).collect();
        for &node in &nodes.bottom_up {
            let children = nodes.children(node);
            let mut body = original(node);
            if children.iter().any(|&child| child != NONE && stand_ins[child as usize] != original(child)) {
                body = self.rebuild(nodes, node, |child| stand_ins[child as usize]);
            }
            match &mut stand_ins[node as usize] {
                variable if variable.is_var() => equations[variable.offset() - first_variable].1 = body,
                stand_in => *stand_in = body,
            }
        }
        (stand_ins[0], equations)
    }

    /// Appends a copy of one node, with other cells for the arguments that are compounds.
    #[inline]
    pub(super) fn rebuild(&mut self, nodes: &Nodes, node: u32, replace: impl Fn(u32) -> Cell) -> Cell {
        let (copy, offset) = (Cell::compound(self.len()), nodes.offset(node));
        self.cells.push(self.cells[offset]);
        for (position, &child) in nodes.children(node).iter().enumerate() {
            let arg = if child == NONE { self.cells[offset + 1 + position] } else { replace(child) };
            self.cells.push(arg);
        }
        copy
    }
}
