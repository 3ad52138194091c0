//! Finds which compounds of a term are `==`, and from that the term's smallest form and a total order.
//!
//! Finite trees are classed bottom up by hashing. Infinite ones start out classed by everything but
//! their infinite arguments, and Hopcroft's partition refinement tells them apart in O(n log n).

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::nodes::{NONE, Nodes};
use super::partition::Partition;
use crate::limits::{Interrupted, poll};
use crate::term::{Arena, Cell, Graph, Tag};

/// Nodes, and for each a class that it shares with exactly those that are `==` to it.
pub(super) struct Classes {
    pub(super) nodes: Nodes,
    pub(super) count: usize,
    class_of: Vec<u32>,
    infinite: Vec<bool>,
}

/// What is known of an argument before refinement.
#[derive(PartialEq, Eq, Hash)]
enum Label<'a> {
    Cell(Cell),
    Boxed(&'a [Cell]),
    Finite(u32),
    Infinite,
}

impl Classes {
    pub(super) fn new(graph: Graph<'_>, roots: &[Cell]) -> Result<Self, Interrupted> {
        let nodes = Nodes::new(graph, roots);
        let mut infinite: Vec<bool> = nodes.all().map(|node| nodes.is_knot(node)).collect();
        for &node in &nodes.bottom_up {
            infinite[node as usize] =
                nodes.children(node).iter().any(|&child| child != NONE && infinite[child as usize]);
        }
        let mut classes = Self { count: 0, class_of: vec![NONE; nodes.len()], nodes, infinite };
        classes.group_by_labels(graph)?;
        if classes.count < classes.nodes.len() && classes.infinite.contains(&true) {
            classes.refine()?;
        }
        Ok(classes)
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> usize {
        self.class_of[node as usize] as usize
    }

    #[inline]
    fn is_infinite(&self, node: u32) -> bool {
        node != NONE && self.infinite[node as usize]
    }

    #[inline]
    fn labels<'a>(&'a self, graph: Graph<'a>, node: u32) -> impl Iterator<Item = Label<'a>> {
        let arguments = self.nodes.arguments(graph, node).map(move |(child, cell)| match child {
            NONE if cell.is(Tag::Boxed) => Label::Boxed(graph.box_cells(cell)),
            NONE => Label::Cell(cell),
            _ if self.is_infinite(child) => Label::Infinite,
            _ => Label::Finite(self.class_of[child as usize]),
        });
        std::iter::once(Label::Cell(graph.cells()[self.nodes.offset(node)])).chain(arguments)
    }

    fn group_by_labels(&mut self, graph: Graph<'_>) -> Result<(), Interrupted> {
        let hashing = DefaultHashBuilder::default();
        // Half a hash is kept beside each node, so that growing the table reads no term.
        let mut firsts: HashTable<(u32, u32)> = HashTable::new();
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        for index in 0..self.nodes.len() {
            let node = self.nodes.bottom_up[index];
            let mut hasher = hashing.build_hasher();
            self.labels(graph, node).try_for_each(|label| poll().map(|()| label.hash(&mut hasher)))?;
            let hash = hasher.finish() as u32;
            let is_alike = |&(known, first): &(u32, u32)| {
                let mut pairs = self.labels(graph, first).zip(self.labels(graph, node));
                // An interruption lasts, so the poll below reports it.
                known == hash && pairs.all(|(a, b)| poll().is_ok() && a == b)
            };
            let (_, first) =
                *firsts.entry(widen(hash), is_alike, |&(hash, _)| widen(hash)).or_insert((hash, node)).get();
            self.class_of[node as usize] = if first == node { self.count } else { self.of(first) } as u32;
            self.count = firsts.len();
            poll()?;
        }
        Ok(())
    }

    /// Splits classes until the members of each agree on the classes of their arguments.
    fn refine(&mut self) -> Result<(), Interrupted> {
        let (starts, uses) = self.uses();
        let mut partition = Partition::new(std::mem::take(&mut self.class_of), self.count);
        let mut parents_at: Vec<Vec<u32>> = Vec::new();
        let mut positions = Vec::new();
        // A block that splits after serving as the splitter need not serve again: its
        // smaller part, a new block, will.
        let mut splitter = 0;
        while splitter < partition.len() {
            poll()?;
            for &member in partition.members(splitter) {
                for &(parent, position) in
                    &uses[starts[member as usize] as usize..starts[member as usize + 1] as usize]
                {
                    let position = position as usize;
                    if parents_at.len() <= position {
                        parents_at.resize_with(position + 1, Vec::new);
                    }
                    if parents_at[position].is_empty() {
                        positions.push(position);
                    }
                    parents_at[position].push(parent);
                }
            }
            for position in positions.drain(..) {
                parents_at[position].drain(..).for_each(|parent| partition.mark(parent));
                partition.split();
            }
            splitter += 1;
        }
        self.count = partition.len();
        self.class_of = partition.into_blocks();
        Ok(())
    }

    /// The `(parent, position)` of each use of an infinite node, and where each node's uses start.
    fn uses(&self) -> (Vec<u32>, Vec<(u32, u32)>) {
        let edges = || {
            let from = |parent| {
                (0..)
                    .zip(self.nodes.children(parent))
                    .map(move |(position, &child)| (child, (parent, position)))
            };
            self.nodes.all().flat_map(from).filter(|&(child, _)| self.is_infinite(child))
        };
        let mut starts = vec![0u32; self.nodes.len() + 1];
        edges().for_each(|(child, _)| starts[child as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut uses = vec![(0, 0); total as usize];
        edges().for_each(|(child, edge)| {
            starts[child as usize] -= 1;
            uses[starts[child as usize] as usize] = edge;
        });
        (starts, uses)
    }
}

impl Arena {
    /// The smallest term that is `==` to this one: no two of its compounds are `==`.
    pub(crate) fn canonical(&mut self, root: Cell) -> Result<Cell, Interrupted> {
        let classes = Classes::new(self.graph(), &[root])?;
        let nodes = &classes.nodes;
        if classes.count == nodes.len() {
            return Ok(root);
        }
        let mut copies = vec![Cell::NIL; classes.count];
        let mut end = self.len();
        let is_first = |&node: &u32| {
            let copy = &mut copies[classes.of(node)];
            let is_first = *copy == Cell::NIL;
            if is_first {
                *copy = Cell::compound(end);
                end += 1 + nodes.children(node).len();
            }
            is_first
        };
        let firsts: Vec<u32> = nodes.all().filter(is_first).collect();
        for node in firsts {
            self.rebuild(nodes, node, |child| copies[classes.of(child)]);
        }
        Ok(copies[classes.of(0)])
    }
}

impl Graph<'_> {
    /// A total order that is `Equal` exactly for `==` terms, and is the standard order on acyclic ones.
    ///
    /// Each term is read depth first, and an infinite subterm that was met before reads as a
    /// reference to that place. Readings compare as words do, with references after all terms.
    pub(crate) fn canonical_compare(self, left: Cell, right: Cell) -> Result<Ordering, Interrupted> {
        if !self.is_cyclic(left) && !self.is_cyclic(right) {
            return Ok(self.compare(left, right));
        }
        let classes = Classes::new(self, &[left, right])?;
        let nodes = &classes.nodes;
        let mut met_at = vec![[None; 2]; classes.count];
        let mut pending = vec![((nodes.roots[0], left), (nodes.roots[1], right))];
        let mut place = 0u32;
        while let Some(((a, left), (b, right))) = pending.pop() {
            poll()?;
            if !classes.is_infinite(a) && !classes.is_infinite(b) {
                if a != NONE && b != NONE && classes.of(a) == classes.of(b) {
                    continue;
                }
                match self.compare(left, right) {
                    Ordering::Equal => continue,
                    order => return Ok(order),
                }
            }
            let references = [(a, 0), (b, 1)].map(|(node, side)| {
                let met = classes.is_infinite(node).then(|| &mut met_at[classes.of(node)][side])?;
                let earlier = *met;
                met.get_or_insert(place);
                earlier
            });
            place += 1;
            let order = match references {
                [None, None] => self.compare_roots(left, right),
                [a, b] => a.cmp(&b),
            };
            if order.is_ne() {
                return Ok(order);
            }
            if references[0].is_none() {
                pending.extend(nodes.arguments(self, a).zip(nodes.arguments(self, b)).rev());
            }
        }
        Ok(Ordering::Equal)
    }
}
