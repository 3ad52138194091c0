//! Frames: what a clause keeps across a call.
//!
//! ```text
//!   ... | slot 1 | slot 0 | previous e | previous cp |
//!                                                    ^ e
//! ```
//!
//! A frame does not describe itself. The site that will go on in it gives its size and its live slots.
//! Besides terms a slot may hold a cut level or a predicate, as a cell that is no term.

use super::Machine;
use super::pointers::{Kept, own_gate};
use super::raw::BLOCK;
use crate::compile::{Gate, Instr, MAX_ARITY, Routine};
use crate::program::Predicate;
use crate::term::Cell;

pub(super) const HEADER: usize = 2;

/// Declares the continuations that the machine itself pushes. All the slots of their frames are live.
macro_rules! continuation {
    ($($(#[$doc:meta])* $name:ident: $size:expr => $instr:expr;)*) => {$(
        $(#[$doc])*
        pub(super) const $name: Kept<Gate> =
            own_gate!(Site, [Instr::Site { is_enclosed: false, size: $size, live: 0, gate: None }, $instr]);
    )*};
}

continuation! {
    /// Slots: the template.
    ANSWER: 1 => Instr::Routine { routine: Routine::Answer };
    /// Slots: the level of its choicepoint, the catcher, the recovery goal and its module.
    CATCH: 4 => Instr::Routine { routine: Routine::ExitCatch };
    /// Slots: a predicate, and then as many arguments as it has.
    DEFERRED: 1 => Instr::ResumeCall;
    FAIL: 0 => Instr::Fail;
    /// Has no frame.
    FINISH: 0 => Instr::Routine { routine: Routine::Finish };
    /// Stands for the site of a clause that has pushed its frame and made no call yet.
    RUNNING: 0 => Instr::Fail;
}

#[inline(always)]
pub(super) fn level_cell(level: usize) -> Cell {
    Cell::forward(level << 1)
}

#[inline(always)]
pub(super) fn known_level(cell: Cell) -> usize {
    (cell.bits() >> 9) as usize
}

#[inline]
pub(super) fn as_level(cell: Cell) -> Option<usize> {
    cell.as_forward().filter(|bits| bits & 1 == 0).map(|bits| bits >> 1)
}

#[inline(always)]
fn predicate_cell(predicate: Kept<Predicate>) -> Cell {
    Cell::forward(predicate.address() | 1)
}

/// A frame, and the site that goes on in it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) e: usize,
    pub(super) cp: Kept<Gate>,
}

#[inline(always)]
pub(super) fn slot_index(e: usize, slot: usize) -> usize {
    e - HEADER - 1 - slot
}

impl Machine {
    #[inline(always)]
    pub(super) fn slot(&self, slot: u16) -> Cell {
        self.word(slot_index(self.e, slot as usize))
    }

    #[inline(always)]
    pub(super) fn set_slot(&mut self, slot: u16, value: Cell) {
        self.set_word(slot_index(self.e, slot as usize), value);
    }

    /// Makes room for `size` new words on the stack, and gives their end. There is room for [`BLOCK`]
    /// more, since registers are copied a block at a time.
    #[inline(always)]
    pub(super) fn reserve_words(&mut self, size: usize) -> usize {
        let end = self.e.max(self.protected) + size;
        if end + BLOCK > self.stack.len() {
            self.grow_stack(end);
        }
        end
    }

    #[cold]
    #[inline(never)]
    fn grow_stack(&mut self, end: usize) {
        self.stack.resize(end + end / 8 + 2 * BLOCK, Cell::NIL);
        self.poll_at = 0;
    }

    #[inline(always)]
    pub(super) fn allocate(&mut self, size: usize) {
        let end = self.reserve_words(size + HEADER);
        self.set_word(end - 1, Cell::from_bits(self.cp.address() as u64));
        self.set_word(end - 2, Cell::from_bits(self.e as u64));
        (self.e, self.cp) = (end, RUNNING);
    }

    #[inline(always)]
    pub(super) fn deallocate(&mut self) {
        self.enter(self.parent(self.e));
    }

    #[inline(always)]
    pub(super) fn parent(&self, e: usize) -> Frame {
        Frame { e: self.word(e - 2).bits() as usize, cp: self.saved_gate(e - 1) }
    }

    #[inline(always)]
    pub(super) fn frame(&self) -> Frame {
        Frame { e: self.e, cp: self.cp }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, frame: Frame) {
        (self.e, self.cp) = (frame.e, frame.cp);
    }

    /// The frames of a continuation, innermost first.
    pub(super) fn frames(&self, first: Frame) -> impl Iterator<Item = Frame> + '_ {
        let exists = |frame: &Frame| frame.e != 0;
        std::iter::successors(Some(first).filter(exists), move |frame| {
            Some(self.parent(frame.e)).filter(exists)
        })
    }

    #[inline(always)]
    pub(super) fn push_frame(&mut self, continuation: Kept<Gate>, slots: &[Cell]) {
        self.allocate(slots.len());
        slots.iter().enumerate().for_each(|(slot, &value)| self.set_word(slot_index(self.e, slot), value));
        self.cp = continuation;
    }

    /// Makes a call of `predicate` the first thing that the continuation does.
    #[inline(always)]
    pub(super) fn defer(&mut self, predicate: Kept<Predicate>, args: &[Cell]) {
        // `ResumeCall` copies the arguments to registers with no bounds check.
        assert!(predicate.functor().arity() == args.len() && args.len() <= MAX_ARITY);
        self.allocate(1 + args.len());
        self.set_slot(0, predicate_cell(predicate));
        args.iter().enumerate().for_each(|(arg, &value)| self.set_word(slot_index(self.e, 1 + arg), value));
        self.cp = DEFERRED;
    }

    /// The predicate of the deferred call whose frame ends at `e`.
    #[inline(always)]
    pub(super) fn deferred_predicate(&self, e: usize) -> Kept<Predicate> {
        self.saved_predicate(slot_index(e, 0))
    }

    pub(super) fn frame_size(&self, frame: Frame) -> usize {
        match frame.cp.site() {
            _ if frame.cp == DEFERRED => 1 + self.deferred_predicate(frame.e).functor().arity(),
            Instr::Site { size, .. } => size as usize,
            _ => unreachable!("a continuation points at a site"),
        }
    }

    #[inline]
    pub(super) fn for_each_live_slot(&self, frame: Frame, action: impl FnMut(usize)) {
        match frame.cp.live_slots() {
            Some(slots) => slots.iter().map(|&slot| slot as usize).for_each(action),
            None => (0..self.frame_size(frame)).for_each(action),
        }
    }
}
