//! Operations on the machine's state, for the lowering and the routines to share.

use super::emitter::Emitter;
use super::layout::Layout;
use super::locals;
use super::ops::{Address, Arithmetic, Condition::*, Label, Logic, Op, Register, Register::*};
use crate::compile::Gate;
use crate::term::Tag;

pub(super) const fn field(offset: i32) -> Address {
    Machine.at(offset)
}

/// The cell that is `index` cells after the one that `pointer`, which has this tag, points at.
pub(super) const fn heap_cell(pointer: Register, tag: Tag, index: i32) -> Address {
    Heap.at(8 * index - tag as i32).plus_bytes(pointer)
}

/// The word that is `back` words before the end of the current frame.
pub(super) const fn frame_word(back: i32) -> Address {
    Stack.at(-8 * back).plus_words(Frame)
}

pub(super) const fn slot(slot: u16) -> Address {
    frame_word(3 + slot as i32)
}

pub(super) fn address_of<T>(thing: &T) -> i64 {
    std::ptr::from_ref(thing).expose_provenance() as i64
}

impl Emitter {
    /// Jumps to the gate in `T0`. An alternative also needs `T1`, as `find_choices` leaves it.
    pub(super) fn pass_gate(&mut self) {
        self.set(T2, T0.at(Gate::NATIVE_OFFSET as i32));
        self.add(T2, locals::ORIGIN);
        self.emit(Op::JumpTo(T2));
    }

    /// Turns a number of choicepoints into the address of their end.
    pub(super) fn end_of_choices(&mut self, count: Register, layout: &Layout) {
        self.wrapping(Arithmetic::Multiply, count, i64::from(layout.choice.size));
        self.add(count, field(layout.choices.start));
    }

    /// `T1` = the end of the newest choicepoint.
    pub(super) fn find_choices(&mut self, layout: &Layout) {
        self.set(T1, field(layout.choices.len));
        self.end_of_choices(T1, layout);
    }

    /// `T2` = the cell that the variable points at. It differs from the variable if that is bound.
    pub(super) fn follow(&mut self, var: Register) {
        self.set(T2, var);
        self.logic(Logic::And, T2, !7);
        self.set(T2, Heap.at(0).plus_bytes(T2));
    }

    /// Trails a plain variable that is about to be bound, if it is old. Jumps if the trail is full.
    pub(super) fn trail(&mut self, var: Register, is_often_old: bool, spare: [Register; 2], layout: &Layout, full: Label) {
        let ([length, start], done) = (spare, self.label());
        let push = |asm: &mut Self| {
            asm.set(length, field(layout.trail.len));
            asm.branch_if(length, Equal, field(layout.trail.capacity), full);
            asm.set(start, field(layout.trail.start));
            asm.store(start.at(0).plus_words(length), var);
            asm.add(length, 1);
            asm.store(field(layout.trail.len), length);
            asm.jump(done);
        };
        if is_often_old {
            self.branch_if(var, GreaterOrEqual, field(layout.hb), done);
            push(self);
        } else {
            let old = self.cold(push);
            self.branch_if(var, Less, field(layout.hb), old);
        }
        self.place(done);
    }

    /// Writes back what is pinned, for Rust code to see.
    pub(super) fn spill(&mut self, layout: &Layout) {
        Register::pinned().for_each(|(reg, home)| self.store(locals::register(reg), home));
        self.store_stacks(layout);
    }

    /// Writes back what is pinned, but for the registers of the bytecode.
    pub(super) fn store_stacks(&mut self, layout: &Layout) {
        self.store(field(layout.heap.len), Top);
        self.store(field(layout.e), Frame);
    }

    /// Loads what is pinned, but for the registers of the bytecode.
    pub(super) fn reload_stacks(&mut self, layout: &Layout) {
        self.set(Heap, field(layout.heap.start));
        self.set(Top, field(layout.heap.len));
        self.set(Stack, field(layout.stack.start));
        self.set(Frame, field(layout.e));
    }

    pub(super) fn reload(&mut self, layout: &Layout) {
        self.reload_stacks(layout);
        Register::pinned().for_each(|(reg, home)| self.set(home, locals::register(reg)));
    }
}
