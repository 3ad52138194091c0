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
    #[inline]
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
    /// What is left of the first stretch, which is all that a small term sees. It stays in a register.
    first_steps: i64,
    later: Option<Box<Stretches>>,
}

#[derive(Default)]
struct Stretches {
    /// If positive, the cells left in a stretch with no bookkeeping. Otherwise, minus the new pairs in a row.
    steps: i64,
    parents: HashMap<usize, usize>,
}

impl PairGuard {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { first_steps: FREE_STEPS, later: None }
    }

    /// Whether the compounds at these offsets, which have `size` arguments, must be entered.
    #[inline(always)]
    pub(crate) fn enter(&mut self, left: usize, right: usize, size: usize) -> bool {
        self.first_steps -= size as i64;
        if self.first_steps >= 0 {
            return true;
        }
        let later = match &mut self.later {
            Some(later) => later,
            none => none.insert(Stretches::start()),
        };
        if later.steps > size as i64 && left & LANDMARK != 0 {
            later.steps -= size as i64;
            return true;
        }
        later.union(left, right, size)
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

impl Stretches {
    #[cold]
    #[inline(never)]
    fn start() -> Box<Self> {
        Box::default()
    }

    #[cold]
    #[inline(never)]
    fn union(&mut self, left: usize, right: usize, size: usize) -> bool {
        let (left, right) = (find(&mut self.parents, left), find(&mut self.parents, right));
        if left == right {
            self.steps = 0;
            return false;
        }
        self.parents.insert(left, right);
        self.steps = if self.steps > size as i64 { self.steps - size as i64 } else { self.steps.min(0) - 1 };
        if self.steps <= -RECORDED_STEPS {
            self.steps = FREE_STEPS;
        }
        true
    }
}

fn find(parents: &mut HashMap<usize, usize>, mut node: usize) -> usize {
    while let Some(&parent) = parents.get(&node) {
        let Some(&grandparent) = parents.get(&parent) else { return parent };
        parents.insert(node, grandparent);
        node = grandparent;
    }
    node
}
