//! What keeps walks finite on cyclic terms and linear on shared ones, at no cost to small terms.

use hashbrown::HashMap;

use super::{Cell, Graph, Tag};

const PAGE: usize = 512;

/// A set of offsets. Neighbours share a page of bits, so a walk along a list seldom hashes.
#[derive(Default)]
pub(crate) struct Visited {
    pages: Vec<[u64; PAGE / 64]>,
    directory: HashMap<usize, usize>,
    recent: Option<(usize, usize)>,
}

impl Visited {
    #[inline(always)]
    fn word(&mut self, offset: usize) -> &mut u64 {
        let page = match self.recent {
            Some((recent, page)) if recent == offset / PAGE => page,
            _ => self.find_page(offset / PAGE),
        };
        &mut self.pages[page][offset % PAGE / 64]
    }

    #[inline(never)]
    fn find_page(&mut self, number: usize) -> usize {
        let page = *self.directory.entry(number).or_insert_with(|| {
            self.pages.push([0; PAGE / 64]);
            self.pages.len() - 1
        });
        self.recent = Some((number, page));
        page
    }

    /// Adds an offset, and says whether it is new.
    #[inline(always)]
    pub(crate) fn insert(&mut self, offset: usize) -> bool {
        let (word, bit) = (self.word(offset), 1 << (offset % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    #[inline]
    pub(crate) fn remove(&mut self, offset: usize) {
        *self.word(offset) &= !(1 << (offset % 64));
    }
}

/// How many pairs of cells a stretch with no bookkeeping lasts.
const FREE_STEPS: i64 = 3200;
/// A stretch of union-find ends after this many new pairs of compounds in a row.
const RECORDED_STEPS: i64 = 16;
/// A box of up to this many cells is quicker to compare again than to remember.
const SHORT_BOX: usize = 32;
/// A compound whose offset has none of these bits is a landmark: it is recorded in every stretch but
/// the first. Each lap of a cycle meets the same landmarks, so the walk ends on the second lap.
const LANDMARK: usize = 0x3fc;

/// Tells a walk over two terms which pairs of compounds it already takes to be equal.
///
/// This is Adams and Dybvig's interleaving: stretches with no bookkeeping alternate with stretches
/// of union-find, and one of those lasts as long as it keeps meeting known pairs.
pub(crate) struct PairGuard {
    /// If positive, the cells left in a stretch with no bookkeeping. Otherwise, minus the new pairs in a row.
    /// It stays in a register.
    steps: i64,
    /// Made when the first stretch ends, which is all that a small term sees.
    parents: Option<Box<Parents>>,
}

type Parents = HashMap<usize, usize>;

impl PairGuard {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { steps: FREE_STEPS, parents: None }
    }

    /// Whether the compounds at these offsets, which have `size` arguments, must be entered.
    #[inline(always)]
    pub(crate) fn enter(&mut self, left: usize, right: usize, size: usize) -> bool {
        let is_free = self.steps > size as i64;
        if is_free && (self.parents.is_none() || left & LANDMARK != 0) {
            self.steps -= size as i64;
            return true;
        }
        let is_new = union(self.parents.get_or_insert_with(no_parents), left, right);
        self.steps = match is_new {
            false => 0,
            true if is_free => self.steps - size as i64,
            true if self.steps > 1 - RECORDED_STEPS => self.steps.min(0) - 1,
            true => FREE_STEPS,
        };
        is_new
    }

    /// Whether two dereferenced cells are long boxes that the walk has already found equal.
    #[inline(always)]
    pub(crate) fn has_met_boxes(&mut self, graph: Graph<'_>, a: Cell, b: Cell) -> bool {
        a.is(Tag::Boxed)
            && b.is(Tag::Boxed)
            && self.has_met(a.offset(), b.offset(), graph.cells()[a.offset()].box_len())
    }

    /// As `has_met_boxes`, for the boxes at these offsets, of which the first has `size` cells.
    #[inline(always)]
    pub(crate) fn has_met(&mut self, left: usize, right: usize, size: usize) -> bool {
        size > SHORT_BOX && !self.enter(left, right, size)
    }
}

#[cold]
#[inline(never)]
fn no_parents() -> Box<Parents> {
    Box::default()
}

/// Joins the classes of two compounds, and says whether they were apart.
#[cold]
#[inline(never)]
fn union(parents: &mut Parents, left: usize, right: usize) -> bool {
    let (left, right) = (find(parents, left), find(parents, right));
    if left != right {
        parents.insert(left, right);
    }
    left != right
}

fn find(parents: &mut Parents, mut node: usize) -> usize {
    while let Some(&parent) = parents.get(&node) {
        let Some(&grandparent) = parents.get(&parent) else { return parent };
        parents.insert(node, grandparent);
        node = grandparent;
    }
    node
}
