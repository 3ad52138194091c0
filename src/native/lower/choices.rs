//! Choicepoints, backtracking and cut. At an alternative `T1` is the end of the newest choicepoint.

use super::facts::Fact;
use super::registers::x;
use super::Lowering;
use crate::compile::Reg;
use crate::native::ops::{Address, Condition::*, Operand, Register::*, Shift};
use crate::native::state::{address_of, field, heap_cell, slot};
use crate::program::Native;
use crate::term::{Atom, Cell, Tag};

/// Code of up to this many instructions is compiled whole.
const ALWAYS_WHOLE: usize = 48;
/// A cut level is kept as a forwarding mark of twice its number.
const LEVEL_SHIFT: u8 = 9;

impl Lowering<'_> {
    /// A field of the choicepoint that is `back` places before `T1`.
    fn choice(&self, back: i32, offset: i32) -> Address {
        T1.at(offset - back * self.layout.choice.size)
    }

    /// The gate of the instruction that is this far away. It gets native code here, if it needs some.
    pub(super) fn gate_at(&mut self, distance: i32) -> i64 {
        let index = self.index_at(distance);
        let gate = self.source.as_ref().zip(self.instrs[index].gate()).and_then(|(source, gate)| source.code.gate(gate));
        let gate = gate.expect("calls and choicepoints point at gates");
        // Much of a large predicate is for modes that it is never called in.
        let is_wanted = gate.has_been_passed(self.instrs.len()) || self.instrs.len() <= ALWAYS_WHOLE || self.source.as_ref().is_some_and(|source| source.program.native() == Native::Always);
        if is_wanted && !gate.is_native() {
            self.arrive(index, &self.facts.after_call());
        }
        address_of(gate)
    }

    /// Undoes the bindings since the newest choicepoint, and jumps to its alternative.
    pub(super) fn backtrack(&mut self) {
        let (layout, done) = (self.layout, self.asm.label());
        let (mark, origin) = (self.choice(1, layout.choice.trail), self.thunk(self.routines.origin));
        let unusual = self.asm.cold(|asm| {
            asm.store(field(layout.trail.len), T2);
            asm.set(T0, address_of(layout.backtrack));
            asm.jump(origin);
        });
        self.asm.find_choices(layout);
        self.asm.set(T2, field(layout.trail.len));
        self.asm.branch_if(T2, LessOrEqual, mark, done);
        // No register is live, so one can be borrowed.
        let start = X(0);
        self.asm.set(start, field(layout.trail.start));
        let undo = self.asm.here();
        self.asm.set(T0, start.at(-8).plus_words(T2));
        self.asm.branch_unless_tag(T0, Tag::Ref, unusual);
        self.asm.store(heap_cell(T0, Tag::Ref, 0), T0);
        self.asm.add(T2, -1);
        self.asm.branch_if(T2, Greater, mark, undo);
        self.asm.store(field(layout.trail.len), T2);
        self.asm.place(done);
        self.asm.set(T0, self.choice(1, layout.choice.alt));
        self.asm.pass_gate();
        self.next = None;
    }

    /// Goes back to the rest of the newest choicepoint's state. `T2` is then the end of its arguments.
    fn restore_choice(&mut self, arity: Reg) {
        let layout = self.layout;
        self.facts.is_searching = true;
        self.asm.set(Top, field(layout.hb));
        self.asm.shift(Shift::UnsignedRight, Top, 3);
        self.asm.set(Frame, self.choice(1, layout.choice.e));
        self.asm.store(field(layout.cp), self.choice(1, layout.choice.cp));
        if arity > 0 {
            self.asm.set(T2, self.choice(1, layout.choice.top));
        }
        for reg in 0..arity {
            self.write_register(reg, saved_argument(reg, arity), Fact::UNKNOWN);
        }
    }

    fn own_arity(&self) -> Reg {
        self.source.as_ref().map_or(0, |source| source.code.functor.arity() as Reg)
    }

    /// Sets the bounds that the choicepoint `back` places before `T1` gives, which has become the newest.
    fn set_bounds(&mut self, back: i32) {
        let layout = self.layout;
        self.asm.store(field(layout.protected), self.choice(back, layout.choice.top));
        self.asm.set(T0, self.choice(back, layout.choice.heap));
        self.asm.raise(T0, field(layout.floor));
        self.asm.shift(Shift::Left, T0, 3);
        self.asm.store(field(layout.hb), T0);
    }

    /// Pops the choicepoint that ends at `T1`.
    fn pop_found_choice(&mut self) {
        self.asm.increase(field(self.layout.choices.len), -1);
        self.set_bounds(2);
    }

    pub(super) fn pop_choice(&mut self) {
        self.facts.is_searching = false;
        self.asm.find_choices(self.layout);
        self.pop_found_choice();
    }

    fn push_choice(&mut self, alt: i64, cp: Operand, arity: Reg) {
        let (layout, leave) = (self.layout, self.leave());
        self.facts.is_searching = true;
        self.reserve_words(T2, arity.into());
        self.asm.set(T1, field(layout.choices.len));
        self.asm.branch_if(T1, Equal, field(layout.choices.capacity), leave);
        (0..arity).for_each(|reg| self.asm.store(saved_argument(reg, arity), x(reg)));
        self.asm.offset(T0, T1, 1);
        self.asm.store(field(layout.choices.len), T0);
        self.asm.end_of_choices(T1, layout);
        let fields = &layout.choice;
        let values: [(i32, Operand); 6] = [
            (fields.alt, alt.into()),
            (fields.cp, cp),
            (fields.e, Frame.into()),
            (fields.heap, Top.into()),
            (fields.trail, field(layout.trail.len).into()),
            (fields.top, T2.into()),
        ];
        values.into_iter().for_each(|(offset, value)| self.asm.store(self.choice(0, offset), value));
        self.asm.store(field(layout.protected), T2);
        self.asm.scale(T0, Top, 0);
        self.asm.store(field(layout.hb), T0);
    }

    pub(super) fn try_clause(&mut self, arity: Reg, alt: i32) {
        let alt = self.gate_at(alt);
        self.push_choice(alt, field(self.layout.cp).into(), arity);
    }

    pub(super) fn retry(&mut self, alt: i32) {
        self.restore_choice(self.own_arity());
        let alt = self.gate_at(alt);
        self.asm.store(self.choice(1, self.layout.choice.alt), alt);
    }

    pub(super) fn trust(&mut self) {
        self.restore_choice(self.own_arity());
        self.pop_found_choice();
    }

    pub(super) fn either(&mut self, alt: i32) {
        let site = self.gate_at(alt);
        self.push_choice(address_of(self.layout.or), site.into(), 0);
    }

    /// `x[to]` = the level in a field of the machine, less `above`.
    pub(super) fn level(&mut self, to: Reg, offset: i32, above: u16) {
        let level = Self::destination(to, T0);
        self.asm.set(level, field(offset));
        self.asm.shift(Shift::Left, level, LEVEL_SHIFT);
        self.asm.add(level, Cell::forward(0).bits() as i64 - (i64::from(above) << LEVEL_SHIFT));
        self.write_register(to, level, Fact::UNKNOWN);
    }

    pub(super) fn cut(&mut self, level: Reg) {
        let (layout, leave, done) = (self.layout, self.leave(), self.asm.label());
        self.asm.set(T1, x(level));
        self.asm.shift(Shift::UnsignedRight, T1, LEVEL_SHIFT);
        self.asm.branch_if(T1, GreaterOrEqual, field(layout.choices.len), done);
        self.asm.branch_if(T1, Less, field(layout.resource_level), leave);
        self.asm.store(field(layout.choices.len), T1);
        self.asm.end_of_choices(T1, layout);
        self.set_bounds(1);
        self.asm.place(done);
    }

    pub(super) fn or(&mut self) {
        self.restore_choice(0);
        self.poll_and_count();
        self.pop_found_choice();
        self.continue_at_cp();
    }

    pub(super) fn next_integer(&mut self) {
        let [next, last, var] = [X(0), X(1), X(2)];
        let (layout, leave, is_last) = (self.layout, self.leave(), self.asm.label());
        self.restore_choice(3);
        self.asm.branch_unless_tag(var, Tag::Ref, leave);
        self.asm.branch_if(var, NotEqual, heap_cell(var, Tag::Ref, 0), leave);
        self.asm.branch_if(field(layout.fuel), LessOrEqual, 0, leave);
        self.poll();
        self.asm.trail(var, true, [T0, X(3)], layout, leave);
        self.asm.store(heap_cell(var, Tag::Ref, 0), next);
        self.asm.increase(field(layout.fuel), -1);
        self.asm.branch_if(next, Equal, last, is_last);
        self.asm.add(next, 8);
        self.asm.store(saved_argument(0, 3), next);
        self.continue_at_cp();
        self.asm.place(is_last);
        self.pop_found_choice();
        self.continue_at_cp();
    }

    pub(super) fn catch(&mut self, module: Atom) {
        let (layout, leave) = (self.layout, self.leave());
        // With this guard and that of the frame, the choicepoint's own cannot fail.
        self.asm.set(T1, field(layout.choices.len));
        self.asm.branch_if(T1, Equal, field(layout.choices.capacity), leave);
        self.level(3, layout.choices.len, 0);
        self.allocate(4, &[(0, 3), (1, 1), (2, 2)]);
        self.asm.store(slot(3), Cell::atom(module));
        self.asm.store(field(layout.cp), address_of(layout.catch));
        self.facts.is_cp_stale = false;
        self.push_choice(address_of(layout.disarmed), address_of(layout.catch).into(), 0);
    }

    pub(super) fn exit_catch(&mut self) {
        let (layout, keep) = (self.layout, self.asm.label());
        self.poll();
        self.asm.set(T0, slot(0));
        self.asm.shift(Shift::UnsignedRight, T0, LEVEL_SHIFT);
        self.asm.add(T0, 1);
        self.asm.branch_if(T0, NotEqual, field(layout.choices.len), keep);
        self.asm.find_choices(layout);
        self.asm.branch_if(Frame, NotEqual, self.choice(1, layout.choice.e), keep);
        self.asm.branch_if(self.choice(1, layout.choice.alt), NotEqual, address_of(layout.disarmed), keep);
        self.pop_found_choice();
        self.asm.place(keep);
        self.deallocate();
        self.continue_at_cp();
    }
}

/// Where the choicepoint whose arguments end at `T2` has one of them.
fn saved_argument(reg: Reg, arity: Reg) -> Address {
    Stack.at(8 * (i32::from(reg) - i32::from(arity))).plus_words(T2)
}
