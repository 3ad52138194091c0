//! Access to registers, heap and stack without bounds checks. It is private to the machine, which keeps
//! the rules below. Debug builds check the bounds, and verify the code.
//!
//! 1. Code reads a register or a slot only after writing it, and uses fewer than `REGISTERS`.
//! 2. Every offset in a live cell is within the heap: terms are built whole, backtracking cuts the heap
//!    only above what remains reachable, and the collector rewrites every root.
//! 3. After a poll [`HEAP_MARGIN`](crate::compile::HEAP_MARGIN) cells are free, and the compiler counts
//!    what code takes of them.
//! 4. A frame is pushed only after making room for it.
//! 5. A word that holds an address is read back only as what it was written as.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use super::Machine;
use super::choices::Choice;
use super::pointers::Kept;
use crate::compile::{Gate, REGISTERS, Reg};
use crate::program::Predicate;
use crate::term::Cell;

/// How many saved arguments are copied at once. For most predicates that is one step with no loop.
pub(super) const BLOCK: usize = 4;

/// The argument and temporary registers. They are on the native stack, since none is live
/// when the machine stops.
#[repr(transparent)]
pub(super) struct Registers([MaybeUninit<Cell>; REGISTERS]);

impl Registers {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; REGISTERS])
    }

    /// Call this before any other use: `save_registers` copies the first block whether or
    /// not it holds arguments.
    #[inline(always)]
    pub(super) fn clear_first_block(&mut self) {
        (0..BLOCK as Reg).for_each(|reg| self.set(reg, Cell::NIL));
    }

    #[inline(always)]
    pub(super) fn get(&self, reg: Reg) -> Cell {
        debug_assert!((reg as usize) < REGISTERS);
        // SAFETY: a register is in range, and is written before it is read (rule 1).
        unsafe { self.0.get_unchecked(reg as usize).assume_init() }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, reg: Reg, value: Cell) {
        debug_assert!((reg as usize) < REGISTERS);
        // SAFETY: a register is in range (rule 1).
        unsafe { self.0.get_unchecked_mut(reg as usize) }.write(value);
    }

    /// Reads a register with a load that is not merged with its neighbours': a wide load of narrow
    /// stores would stall the processor.
    #[inline(always)]
    fn get_singly(&self, reg: usize) -> Cell {
        debug_assert!(reg < REGISTERS);
        // SAFETY: the register is an argument or in the first block, so it has been written.
        unsafe { self.0.get_unchecked(reg).as_ptr().read_volatile() }
    }

    /// Puts `cells` in place of `x[0]`, before the `count` registers that follow it.
    #[inline(always)]
    pub(super) fn replace_first(&mut self, cells: &[Cell], count: usize) {
        let mut shift = |index: usize| self.set((cells.len() + index) as Reg, self.get_singly(index + 1));
        match cells.len() {
            0 => (0..count).for_each(shift),
            1 => {}
            _ => (0..count).rev().for_each(&mut shift),
        }
        cells.iter().enumerate().for_each(|(reg, &cell)| self.set(reg as Reg, cell));
    }

    /// The arguments of the predicate being called.
    #[inline(always)]
    pub(super) fn args(&self, arity: usize) -> &[Cell] {
        // SAFETY: a call writes all its arguments.
        unsafe { self.0[..arity].assume_init_ref() }
    }
}

/// Runs `work`, which must be inlined, with the processor's instructions for counting bits if it has them. A
/// plain x86-64 build may not assume those.
#[inline(always)]
pub(super) fn with_bit_counting<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("popcnt")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
    {
        #[target_feature(enable = "popcnt,bmi1,bmi2")]
        fn run<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has those features.
        return unsafe { run(work) };
    }
    work()
}

impl Machine {
    #[inline(always)]
    pub(super) fn cell(&self, offset: usize) -> Cell {
        debug_assert!(offset < self.heap.len());
        // SAFETY: the offset of a live cell is within the heap (rule 2).
        unsafe { *self.heap.cells.get_unchecked(offset) }
    }

    #[inline(always)]
    pub(super) fn set_cell(&mut self, offset: usize, value: Cell) {
        debug_assert!(offset < self.heap.len());
        // SAFETY: the offset of a live cell is within the heap (rule 2).
        unsafe { *self.heap.cells.get_unchecked_mut(offset) = value }
    }

    /// Starts to bring a cell into the processor's cache.
    #[inline(always)]
    pub(super) fn prefetch(&self, offset: usize) {
        let _address = self.heap.cells.as_ptr().wrapping_add(offset);
        // SAFETY: a prefetch reads nothing and never faults, and every x86-64 processor has it.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
        }
    }

    /// Appends cells within the margin.
    #[inline(always)]
    pub(super) fn push<const N: usize>(&mut self, cells: [Cell; N]) {
        let heap = &mut self.heap.cells;
        let len = heap.len();
        debug_assert!(len + N <= heap.capacity());
        // SAFETY: the cells fit in the heap's margin (rule 3).
        unsafe {
            heap.as_mut_ptr().add(len).cast::<[Cell; N]>().write(cells);
            heap.set_len(len + N);
        }
    }

    #[inline(always)]
    pub(super) fn word(&self, index: usize) -> Cell {
        debug_assert!(index < self.stack.len());
        // SAFETY: room was made for the frame (rule 4).
        unsafe { *self.stack.get_unchecked(index) }
    }

    #[inline(always)]
    pub(super) fn set_word(&mut self, index: usize, value: Cell) {
        debug_assert!(index < self.stack.len());
        // SAFETY: room was made for the frame (rule 4).
        unsafe { *self.stack.get_unchecked_mut(index) = value }
    }

    /// The continuation that a frame has saved in a word.
    #[inline(always)]
    pub(super) fn saved_gate(&self, index: usize) -> Kept<Gate> {
        // SAFETY: the word was written as the address of a gate (rule 5).
        unsafe { Kept::from_address(self.word(index).bits() as usize) }
    }

    /// The predicate that a deferred call has saved in a word.
    #[inline(always)]
    pub(super) fn saved_predicate(&self, index: usize) -> Kept<Predicate> {
        // SAFETY: the word was written as the address of a predicate (rule 5).
        unsafe { Kept::<Predicate>::from_address((self.word(index).bits() >> 8) as usize & !1) }
    }

    /// Copies `x[..count]` to words that `reserve_words` has just made room for.
    #[inline(always)]
    pub(super) fn save_registers(&mut self, x: &Registers, start: usize, count: usize) {
        (0..BLOCK).for_each(|reg| self.set_word(start + reg, x.get_singly(reg)));
        (BLOCK..count).for_each(|reg| self.set_word(start + reg, x.get_singly(reg)));
    }

    #[inline(always)]
    pub(super) fn restore_registers(&self, x: &mut Registers, start: usize, count: usize) {
        (0..BLOCK).for_each(|reg| x.set(reg as Reg, self.word(start + reg)));
        (BLOCK..count).for_each(|reg| x.set(reg as Reg, self.word(start + reg)));
    }

    #[inline(always)]
    pub(super) fn newest_choice(&mut self) -> &mut Choice {
        debug_assert!(!self.choices.is_empty());
        // SAFETY: nothing pops or cuts the first choicepoint.
        unsafe { self.choices.last_mut().unwrap_unchecked() }
    }

    /// Follows bindings to a value or an unbound variable. `cell` must be of this heap.
    #[inline(always)]
    pub(super) fn deref(&self, mut cell: Cell) -> Cell {
        crate::limits::count_steps!(1);
        while cell.is_var() {
            crate::limits::count_steps!(1);
            let next = self.cell(cell.offset());
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }
}
