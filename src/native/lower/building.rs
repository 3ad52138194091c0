//! Moving data, and building terms. A run of these instructions moves `Top` only once.

use super::facts::{FLOAT_HEADER, Fact};
use super::registers::x;
use super::{Lowering, Target};
use crate::compile::{HEAP_MARGIN, Instr, Reg};
use crate::native::ops::{Address, Condition::*, Label, Operand, Register, Register::*};
use crate::native::state::{field, heap_cell, slot};
use crate::term::{Atom, Cell, Functor, Tag};

impl Lowering<'_> {
    /// Writes the instruction if it can neither fail nor jump, and says whether it did.
    pub(super) fn data_instruction(&mut self, instr: Instr) -> bool {
        match instr {
            Instr::Const { to, value } => self.write_register(to, value, Fact::with_key(value)),
            Instr::Restore { to, slot } => self.restore(&[(to, slot)]),
            Instr::Restore2 { restores } => self.restore(&restores),
            Instr::Restore3 { restores } => self.restore(&restores),
            Instr::Load { to, term, index } => self.load(&[to], term, index),
            Instr::Load2 { to, term, index } => self.load(&to, term, index),
            Instr::Load3 { to, term, index } => self.load(&to, term, index),
            Instr::Move { to, from } => self.moves(&[(to, from)]),
            Instr::Move2 { moves } => self.moves(&moves),
            Instr::Move3 { moves } => self.moves(&moves),
            Instr::Save { slot, from } => self.save(&[(slot, from)]),
            Instr::Save2 { saves } => self.save(&saves),
            Instr::Save3 { saves } => self.save(&saves),
            Instr::NewVar { to } | Instr::PushVar { to } => self.push_variable(to),
            Instr::Open { to, functor } => {
                self.box_floats(self.at);
                self.point_at_next(to, Tag::Compound, 0, Fact::with_key(functor.cell()));
                self.push(functor.cell());
            }
            Instr::Push { from } => self.push_all(&[from]),
            Instr::Push2 { from } => self.push_all(&from),
            Instr::Push3 { from } => self.push_all(&from),
            Instr::PushConst { value } => self.push(value),
            Instr::Pair { to, left, right, functor } => {
                self.box_floats(self.at);
                self.push(functor.cell());
                self.push_all(&[left, right]);
                self.point_at_next(to, Tag::Compound, -3, Fact::with_key(functor.cell()));
            }
            _ => return false,
        }
        true
    }

    fn moves(&mut self, moves: &[(Reg, Reg)]) {
        for &(to, from) in moves {
            self.box_float(from);
            self.write_register(to, x(from), self.facts.of(from));
        }
    }

    pub(super) fn save(&mut self, saves: &[(u16, Reg)]) {
        for &(to, from) in saves {
            self.box_float(from);
            self.asm.store(slot(to), x(from));
            let bit = 1u64.unbounded_shl(to.into());
            self.facts.variable_slots &= !bit;
            self.facts.variable_slots |= if self.facts.of(from).was_variable() { bit } else { 0 };
        }
    }

    fn restore(&mut self, restores: &[(Reg, u16)]) {
        for &(to, from) in restores {
            let was_variable = self.facts.variable_slots.unbounded_shr(from.into()) & 1 != 0;
            self.write_register(to, slot(from), if was_variable { Fact::LIKELY_REFERENCE } else { Fact::UNKNOWN });
        }
    }

    /// Loads arguments of the compound `x[term]`, from `first` on.
    pub(super) fn load(&mut self, to: &[Reg], term: Reg, first: u16) {
        let mut compound = self.read(term, T0);
        if to[..to.len() - 1].contains(&term) {
            self.asm.set(T0, compound);
            compound = T0;
        }
        for (index, &to) in (1 + i32::from(first)..).zip(to) {
            self.write_register(to, heap_cell(compound, Tag::Compound, index), Fact::UNKNOWN);
        }
    }

    /// Takes the next cell of the heap.
    pub(super) fn take_cell(&mut self) -> Address {
        self.taken += 1;
        Heap.at(8 * (self.taken - 1)).plus_words(Top)
    }

    pub(super) fn push(&mut self, value: impl Into<Operand>) {
        let cell = self.take_cell();
        self.asm.store(cell, value);
    }

    fn push_all(&mut self, from: &[Reg]) {
        from.iter().for_each(|&from| self.push(x(from)));
    }

    pub(super) fn push_variable(&mut self, to: Reg) {
        let variable = self.point_at_next(to, Tag::Ref, 0, Fact::NEW_VARIABLE);
        self.push(variable);
    }

    /// `to` = a pointer to the cell that is `distance` cells after the next one to be taken.
    pub(super) fn pointer_to_next(&mut self, to: Register, tag: Tag, distance: i32) {
        self.asm.scale(to, Top, 8 * (self.taken + distance) + tag as i32);
    }

    /// As `pointer_to_next`, for a register of the bytecode. It may change `T2`.
    pub(super) fn point_at_next(&mut self, to: Reg, tag: Tag, distance: i32, fact: Fact) -> Register {
        let pointer = Self::destination(to, T2);
        self.pointer_to_next(pointer, tag, distance);
        self.write_register(to, pointer, fact);
        pointer
    }

    pub(super) fn update_top(&mut self) {
        if self.taken != 0 {
            self.asm.add(Top, i64::from(std::mem::take(&mut self.taken)));
        }
    }

    /// Takes two cells for a float in `x[to]`, and gives the place of its bits.
    pub(super) fn open_float(&mut self, to: Reg) -> Address {
        self.point_at_next(to, Tag::Boxed, 0, Fact::FLOAT);
        self.push(FLOAT_HEADER);
        self.take_cell()
    }

    /// Jumps unless the heap has room for this many cells and its margin.
    pub(super) fn require_room(&mut self, cells: usize, full: Label) {
        self.asm.offset(T2, Top, (cells + HEAP_MARGIN) as i32);
        self.asm.branch_if(T2, Greater, field(self.layout.heap.capacity), full);
    }

    pub(super) fn reserve(&mut self) {
        let done = self.asm.label();
        let full = self.cold_step(&[], done);
        self.require_room(0, full);
        self.asm.place(done);
    }

    pub(super) fn qualify(&mut self, arg: Reg, module: Atom) {
        let (unqualified, done) = (self.asm.label(), self.asm.label());
        let before = self.facts.clone();
        let (value, reduce) = (self.expect_key(arg, Functor::COLON.cell(), Target::At(unqualified), Target::At(unqualified)), self.cold_step(&[], done));
        // The interpreter drops the outer of two prefixes, and looks behind a reference.
        self.asm.set(T1, heap_cell(value, Tag::Compound, 2));
        self.asm.branch_if_var(T1, reduce);
        self.asm.branch_unless_tag(T1, Tag::Compound, done);
        self.asm.branch_if(Operand::from(heap_cell(T1, Tag::Compound, 0)), Equal, Functor::COLON.cell(), reduce);
        self.asm.jump(done);
        self.asm.place(unqualified);
        self.facts = before;
        let full = self.cold_step(&[], done);
        self.require_room(3, full);
        [Functor::COLON.cell().into(), Cell::atom(module).into(), x(arg)].into_iter().for_each(|cell: Operand| self.push(cell));
        self.point_at_next(arg, Tag::Compound, -3, Fact::with_key(Functor::COLON.cell()));
        self.update_top();
        self.asm.place(done);
    }
}
