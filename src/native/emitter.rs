//! Collects operations, and keeps those that seldom run out of the way of the rest.

use super::ops::{Address, Arithmetic, Condition, Label, Logic, Op, Operand, Register, Shift, Test};
use crate::term::Tag;

#[derive(Default)]
pub(super) struct Emitter {
    ops: Vec<Op>,
    cold: Vec<Op>,
    labels: u32,
}

impl Emitter {
    pub(super) fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub(super) fn emit(&mut self, op: Op) {
        self.ops.push(op);
    }

    pub(super) fn place(&mut self, label: Label) {
        match self.ops[..] {
            [.., Op::Jump(to)] if to == label => drop(self.ops.pop()),
            [.., Op::Branch(test, over), Op::Jump(to)] if over == label => {
                self.ops.truncate(self.ops.len() - 2);
                self.branch(test.negated(), to);
            }
            _ => {}
        }
        self.emit(Op::Here(label));
    }

    /// A new label for the next operation.
    pub(super) fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    /// Starts a cold block, whose last operation must be final. Give the result to `end_cold`.
    pub(super) fn begin_cold(&mut self) -> (Label, usize) {
        let label = self.label();
        self.emit(Op::Here(label));
        (label, self.ops.len() - 1)
    }

    pub(super) fn end_cold(&mut self, (label, start): (Label, usize)) -> Label {
        debug_assert!(self.ops.last().is_some_and(Op::is_final));
        self.cold.extend(self.ops.drain(start..));
        label
    }

    /// Writes a cold block, and gives its label.
    pub(super) fn cold(&mut self, write: impl FnOnce(&mut Self)) -> Label {
        let block = self.begin_cold();
        write(self);
        self.end_cold(block)
    }

    /// Puts the cold blocks so far at this point, which control must not run into.
    pub(super) fn flush_cold(&mut self) {
        self.ops.append(&mut self.cold);
    }

    /// All the operations, and the number of labels.
    pub(super) fn finish(mut self) -> (Vec<Op>, usize) {
        self.flush_cold();
        (self.ops, self.labels as usize)
    }

    pub(super) fn set(&mut self, to: Register, from: impl Into<Operand>) {
        let from = from.into();
        if from != to.into() {
            self.emit(Op::Move { to, from });
        }
    }

    pub(super) fn store(&mut self, to: Address, from: impl Into<Operand>) {
        self.emit(Op::Store { to, from: from.into() });
    }

    pub(super) fn offset(&mut self, to: Register, from: Register, offset: i32) {
        self.emit(Op::Offset { to, from, offset });
    }

    pub(super) fn scale(&mut self, to: Register, from: Register, offset: i32) {
        self.emit(Op::Scale { to, from, offset });
    }

    pub(super) fn wrapping(&mut self, op: Arithmetic, to: Register, by: impl Into<Operand>) {
        self.emit(Op::Arithmetic { op, to, by: by.into(), overflow: None });
    }

    pub(super) fn checked(&mut self, op: Arithmetic, to: Register, by: impl Into<Operand>, overflow: Label) {
        self.emit(Op::Arithmetic { op, to, by: by.into(), overflow: Some(overflow) });
    }

    pub(super) fn add(&mut self, to: Register, by: impl Into<Operand>) {
        self.wrapping(Arithmetic::Add, to, by);
    }

    pub(super) fn logic(&mut self, op: Logic, to: Register, by: impl Into<Operand>) {
        self.emit(Op::Logic { op, to, by: by.into() });
    }

    pub(super) fn shift(&mut self, op: Shift, to: Register, by: u8) {
        self.emit(Op::Shift { op, to, by: Some(by) });
    }

    /// `to = max(to, from)`.
    pub(super) fn raise(&mut self, to: Register, from: impl Into<Operand>) {
        self.emit(Op::Select { to, condition: Condition::Less, from: from.into() });
    }

    pub(super) fn increase(&mut self, at: Address, by: i64) {
        self.emit(Op::Increase { at, by, negative: None });
    }

    pub(super) fn branch(&mut self, test: Test, to: Label) {
        self.emit(Op::Branch(test, to));
    }

    pub(super) fn branch_if(&mut self, a: impl Into<Operand>, condition: Condition, b: impl Into<Operand>, to: Label) {
        self.branch(Test::Compare(a.into(), condition, b.into()), to);
    }

    pub(super) fn branch_if_tag(&mut self, cell: Register, tag: Tag, to: Label) {
        self.branch(Test::HasTag(cell, tag, true), to);
    }

    pub(super) fn branch_unless_tag(&mut self, cell: Register, tag: Tag, to: Label) {
        self.branch(Test::HasTag(cell, tag, false), to);
    }

    /// Jumps if the cell is a variable, plain or attributed, bound or not.
    pub(super) fn branch_if_var(&mut self, cell: Register, to: Label) {
        self.branch(Test::AnyBits(cell, 3, false), to);
    }

    pub(super) fn branch_unless_var(&mut self, cell: Register, to: Label) {
        self.branch(Test::AnyBits(cell, 3, true), to);
    }

    /// Jumps if the cell is a variable, a compound or a box.
    pub(super) fn branch_if_pointer(&mut self, cell: Register, to: Label) {
        self.branch(Test::AnyBits(cell, 2, false), to);
    }

    pub(super) fn jump(&mut self, to: Label) {
        self.emit(Op::Jump(to));
    }
}
