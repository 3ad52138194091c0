//! The compounds of a term, numbered in the order that a depth-first, left-to-right walk meets them.

use hashbrown::HashMap;

use crate::term::{Cell, Graph, Tag};

/// Stands for a node where there is none: an argument that is not a compound.
pub(super) const NONE: u32 = u32::MAX;
const PAGE: usize = 256;

/// A map from offsets to nodes. Neighbours share a page, so a walk along a list seldom hashes.
#[derive(Default)]
struct Numbering {
    pages: Vec<[u32; PAGE]>,
    directory: HashMap<usize, usize>,
    recent: Option<(usize, usize)>,
}

impl Numbering {
    #[inline]
    fn slot(&mut self, offset: usize) -> &mut u32 {
        let number = offset / PAGE;
        let page = match self.recent {
            Some((recent, page)) if recent == number => page,
            _ => *self.directory.entry(number).or_insert_with(|| {
                self.pages.push([NONE; PAGE]);
                self.pages.len() - 1
            }),
        };
        self.recent = Some((number, page));
        &mut self.pages[page][offset % PAGE]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Open,
    Closed,
    Knot,
}

#[derive(Default)]
pub(super) struct Nodes {
    /// The node of each root.
    pub(super) roots: Vec<u32>,
    /// Every node after its arguments, except for arguments that are knots.
    pub(super) bottom_up: Vec<u32>,
    offsets: Vec<usize>,
    /// Where each node's arguments start in `arguments`, and where the last one's end.
    starts: Vec<u32>,
    arguments: Vec<u32>,
    marks: Vec<Mark>,
}

impl Nodes {
    pub(super) fn new(graph: Graph<'_>, roots: &[Cell]) -> Self {
        let mut nodes = Self { starts: vec![0], ..Self::default() };
        let mut numbering = Numbering::default();
        let mut path = Vec::new();
        for &root in roots {
            let root = nodes.meet(graph, root, &mut numbering, &mut path);
            nodes.roots.push(root);
            while let Some((node, next)) = path.last_mut() {
                let (node, position) = (*node as usize, *next as usize);
                *next += 1;
                if let Some(&arg) = graph.compound_at(nodes.offsets[node]).1.get(position) {
                    let child = nodes.meet(graph, arg, &mut numbering, &mut path);
                    nodes.arguments[nodes.starts[node] as usize + position] = child;
                } else {
                    path.pop();
                    nodes.bottom_up.push(node as u32);
                    if nodes.marks[node] == Mark::Open {
                        nodes.marks[node] = Mark::Closed;
                    }
                }
            }
        }
        nodes
    }

    #[inline(always)]
    fn meet(
        &mut self,
        graph: Graph<'_>,
        cell: Cell,
        numbering: &mut Numbering,
        path: &mut Vec<(u32, u32)>,
    ) -> u32 {
        let cell = graph.deref(cell);
        if !cell.is(Tag::Compound) {
            return NONE;
        }
        let node = numbering.slot(cell.offset());
        if *node == NONE {
            *node = self.len() as u32;
            let end = self.arguments.len() + graph.compound_at(cell.offset()).1.len();
            self.arguments.resize(end, NONE);
            self.starts.push(u32::try_from(end).expect("a term takes less than 32 GB"));
            self.offsets.push(cell.offset());
            self.marks.push(Mark::Open);
            path.push((*node, 0));
        } else if self.marks[*node as usize] == Mark::Open {
            self.marks[*node as usize] = Mark::Knot;
        }
        *node
    }

    pub(super) fn len(&self) -> usize {
        self.offsets.len()
    }

    pub(super) fn all(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub(super) fn offset(&self, node: u32) -> usize {
        self.offsets[node as usize]
    }

    /// The node of each argument, or [`NONE`].
    #[inline]
    pub(super) fn children(&self, node: u32) -> &[u32] {
        &self.arguments[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// Each argument's node and cell.
    #[inline]
    pub(super) fn arguments<'a>(
        &'a self,
        graph: Graph<'a>,
        node: u32,
    ) -> impl DoubleEndedIterator<Item = (u32, Cell)> + ExactSizeIterator + 'a {
        let cells = graph.compound_at(self.offset(node)).1;
        self.children(node).iter().zip(cells).map(move |(&child, &cell)| (child, graph.deref(cell)))
    }

    /// Whether the walk reached this node again from inside itself. Every cycle has such a node.
    #[inline]
    pub(super) fn is_knot(&self, node: u32) -> bool {
        self.marks[node as usize] == Mark::Knot
    }
}
