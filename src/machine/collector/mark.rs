//! Finding the cells that are still needed.
//!
//! Marking goes forward from the continuation first, and then through the choicepoints from new to
//! old. A trailed cell that is not yet marked when its part of the trail comes up can be seen only
//! after backtracking, so its change is undone at once and its entry is dropped ("early reset").

use std::ops::Range;

use hashbrown::HashMap;

use super::bits::Bits;
use crate::compile::{Code, Gate};
use crate::machine::Machine;
use crate::machine::choices::CLEAN_UP;
use crate::machine::frames::{DEFERRED, Frame, slot_index};
use crate::machine::pointers::Kept;
use crate::machine::trail::{NO_ATTRIBUTES, UNDO};
use crate::program::Predicate;
use crate::term::{Cell, Functor, Tag};

/// How many cells are fetched ahead of the one that is being marked.
const AHEAD: usize = 8;

/// An entry of the trail. Only an overwritten cell has an old value.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) entry: Cell,
    pub(super) old: Cell,
}

pub(super) struct Marks {
    pub(super) cells: Bits,
    /// The cells below this offset are not being collected, and count as marked.
    old: usize,
    /// Those of them that may point at the others, each once.
    pub(super) remembered: Vec<usize>,
    /// The words of the stack that are roots.
    pub(super) roots: Bits,
    frames: Bits,
    /// Room for the cells that wait to be marked.
    pending: Vec<Cell>,
    /// What is left of the trail, newest first.
    pub(super) changes: Vec<Change>,
    /// For each choicepoint from the newest, the number of changes made since it.
    pub(super) changes_since: Vec<usize>,
    /// The code that continuations and choicepoints point into, if the caller asked for it.
    /// It may have duplicates.
    pub(super) code: Option<Vec<Kept<Code>>>,
    /// The predicates of deferred calls, if the caller asked for the code.
    pub(super) predicates: Vec<Kept<Predicate>>,
}

impl Marks {
    pub(super) fn of(m: &mut Machine, old: usize, with_code: bool) -> Self {
        let top = m.e.max(m.protected);
        let mut marks = Self {
            cells: Bits::new(old, m.heap.len()),
            old,
            remembered: m.take_remembered(old),
            roots: Bits::new(0, top),
            frames: Bits::new(0, top),
            pending: Vec::new(),
            changes: Vec::new(),
            changes_since: Vec::with_capacity(m.choices.len()),
            code: with_code.then(Vec::new),
            predicates: Vec::new(),
        };
        (0..marks.remembered.len()).for_each(|index| marks.term(m, m.cell(marks.remembered[index])));
        marks.continuation(m, m.frame());
        if let Some(extras) = &m.extras {
            extras.globals.values().for_each(|&holder| marks.term(m, holder));
            // A cut runs a cleanup handler with the bindings that it has then.
            let owners = extras.resources.iter().map(|entry| entry.level);
            owners
                .filter(|&level| m.choices[level].alt == CLEAN_UP)
                .for_each(|level| marks.arguments(m, level));
        }
        for level in (0..m.choices.len()).rev() {
            let choice = m.choices[level];
            if m.trail.len() > choice.trail {
                marks.sift_trail(m, choice.trail, choice.heap.max(m.frozen));
            }
            marks.changes_since.push(marks.changes.len());
            marks.arguments(m, level);
            marks.continuation(m, Frame { e: choice.e, cp: choice.cp });
            marks.note_code(choice.alt);
        }
        marks
    }

    fn note_code(&mut self, gate: Kept<Gate>) {
        if let Some(code) = &mut self.code {
            code.extend(gate.owner().filter(|owner| code.last() != Some(owner)));
        }
    }

    fn root(&mut self, m: &Machine, index: usize) {
        if self.roots.insert(index) {
            self.term(m, m.word(index));
        }
    }

    fn arguments(&mut self, m: &Machine, level: usize) {
        m.saved_arguments(level).for_each(|index| self.root(m, index));
    }

    /// Marks the live slots of a chain of frames. Several continuations can share a frame, each with
    /// its own live slots, but they agree on its callers, so the walk stops at a frame that it has
    /// seen.
    fn continuation(&mut self, m: &Machine, first: Frame) {
        for frame in m.frames(first) {
            m.for_each_live_slot(frame, |slot| self.root(m, slot_index(frame.e, slot)));
            self.note_code(frame.cp);
            if frame.cp == DEFERRED && self.code.is_some() {
                self.predicates.push(m.deferred_predicate(frame.e));
            }
            if !self.frames.insert(frame.e) {
                break;
            }
        }
    }

    #[inline]
    fn term(&mut self, m: &Machine, root: Cell) {
        if self.is_young(root) {
            self.reach(m, root);
        }
    }

    /// Whether the cell points at what is being collected.
    #[inline(always)]
    fn is_young(&self, cell: Cell) -> bool {
        cell.is_pointer() & (cell.offset() >= self.old)
    }

    fn reach(&mut self, m: &Machine, root: Cell) {
        // Where a term branches, cells wait in this queue while they are being prefetched.
        let (mut queue, mut first, mut end) = ([root; AHEAD], 0, 1);
        let (mut pending, mut waiting) = (std::mem::take(&mut self.pending), 0);
        while first != end {
            let inside = self.mark(m, queue[first % AHEAD]);
            first += 1;
            if pending.len() < waiting + inside.len() {
                pending.resize(2 * waiting + inside.len(), Cell::NIL);
            }
            // The last argument is marked last, so a long list does not grow `pending`. Which arguments are
            // young is unpredictable, so each is written, and only those are counted.
            for place in inside.rev() {
                let cell = m.cell(place);
                pending[waiting] = cell;
                waiting += usize::from(self.is_young(cell));
            }
            while waiting > 0 && end - first < AHEAD {
                waiting -= 1;
                m.prefetch(pending[waiting].offset());
                queue[end % AHEAD] = pending[waiting];
                end += 1;
            }
        }
        self.pending = pending;
    }

    /// Marks the cells that `cell` points at, and gives those that may point further and are new.
    #[inline(always)]
    fn mark(&mut self, m: &Machine, cell: Cell) -> Range<usize> {
        let offset = cell.offset();
        if self.cells.contains(offset) {
            return 0..0;
        }
        let content = m.cell(offset);
        let (len, inside) = match cell.tag() {
            Tag::Compound => {
                let len = 1 + Functor::from_cell(content).arity();
                (len, offset + 1..offset + len)
            }
            Tag::Boxed => (content.box_len(), 0..0),
            _ if !content.is_var() || content.offset() != offset => (1, offset..offset + 1),
            // An attributed variable has attributes only while it is unbound.
            _ if content.is(Tag::AttVar) || m.heap.cells.get(offset + 1) == Some(&NO_ATTRIBUTES) => {
                (2, offset + 1..offset + 2)
            }
            _ => (1, 0..0),
        };
        self.cells.insert_run(offset, len);
        inside
    }

    /// Takes the trail down to `len`, and keeps the changes to marked cells below `older`.
    fn sift_trail(&mut self, m: &mut Machine, len: usize, older: usize) {
        let first = self.changes.len();
        let mut overwritten: HashMap<usize, usize> = HashMap::new();
        while m.trail.len() > len
            && let Some(entry) = m.trail.pop()
        {
            let old = if entry.is(Tag::Compound) { m.trail.pop().unwrap_or(entry) } else { entry };
            if entry.is(Tag::Int) {
                self.changes.extend((entry == UNDO).then_some(Change { entry, old }));
            } else if !self.cells.contains(entry.offset()) {
                m.set_cell(entry.offset(), old);
            } else if entry.offset() < older {
                // Of several changes to one cell, backtracking needs only the oldest. A plain variable is
                // bound twice only if it had attributes in between.
                let place = match entry.tag() {
                    Tag::Ref if overwritten.is_empty() => None,
                    Tag::Ref => overwritten.get(&entry.offset()).copied(),
                    _ => Some(*overwritten.entry(entry.offset()).or_insert(self.changes.len())),
                };
                match place.and_then(|place| self.changes.get_mut(place)) {
                    Some(change) => *change = Change { entry, old },
                    None => self.changes.push(Change { entry, old }),
                }
            }
        }
        for index in first..self.changes.len() {
            let Change { entry, old } = self.changes[index];
            match entry.tag() {
                Tag::Compound => self.term(m, old),
                Tag::AttVar => self.term(m, Cell::var(entry.offset() + 1)),
                _ => {}
            }
        }
    }
}
