//! Frames, calls and returns.

use super::facts::Fact;
use super::registers::x;
use super::{Lowering, Target};
use crate::compile::{CallTarget, Callee, Reg};
use crate::native::emitter::Emitter;
use crate::native::locals::{self, SPARE};
use crate::native::ops::{Arithmetic, Condition::*, Label, Logic, Op, Register, Register::*, Shift};
use crate::native::state::{address_of, field, frame_word, heap_cell, slot};
use crate::program::Recent;
use crate::term::{Cell, Functor, Tag};

/// A deferred call or a closure with more arguments than this is left to the interpreter.
const MAX_UNPACKED: Reg = 8;

impl Lowering<'_> {
    /// `end` = the end of this many new words on the stack. Leaves if there is no room. It changes `T0`.
    pub(super) fn reserve_words(&mut self, end: Register, words: i32) {
        let leave = self.leave();
        self.asm.set(end, field(self.layout.protected));
        self.asm.raise(end, Frame);
        self.asm.offset(T0, end, words + self.layout.stack_margin);
        self.asm.branch_if(T0, Greater, field(self.layout.stack.len), leave);
        if words != 0 {
            self.asm.add(end, i64::from(words));
        }
    }

    pub(super) fn allocate(&mut self, size: u16, saves: &[(u16, Reg)]) {
        self.reserve_words(T1, i32::from(size) + 2);
        self.asm.store(Stack.at(-16).plus_words(T1), Frame);
        self.asm.set(Frame, T1);
        self.asm.store(frame_word(1), field(self.layout.cp));
        self.facts.is_cp_stale = true;
        self.save(saves);
    }

    /// `T0` is then the continuation.
    pub(super) fn deallocate(&mut self) {
        self.asm.set(T0, frame_word(1));
        self.asm.set(Frame, frame_word(2));
        self.asm.store(field(self.layout.cp), T0);
        self.facts.is_cp_stale = false;
    }

    /// Leaves if there is an interrupt.
    pub(super) fn poll(&mut self) {
        let leave = self.leave();
        self.asm.branch_if(Top, GreaterOrEqual, field(self.layout.poll_at), leave);
    }

    /// Polls, and takes a unit of fuel if there is one. This is the last guard.
    pub(super) fn poll_and_count(&mut self) {
        let (fuel, leave) = (field(self.layout.fuel), self.leave());
        let empty = self.asm.cold(|asm| {
            asm.increase(fuel, 1);
            asm.jump(leave);
        });
        self.poll();
        self.asm.emit(Op::Increase { at: fuel, by: -1, negative: Some(empty) });
    }

    pub(super) fn proceed(&mut self, has_frame: bool) {
        self.poll();
        if has_frame {
            self.deallocate();
            self.pass_gate();
        } else {
            self.continue_at_cp();
        }
    }

    pub(super) fn continue_at_cp(&mut self) {
        self.asm.set(T0, field(self.layout.cp));
        self.pass_gate();
    }

    fn pass_gate(&mut self) {
        self.asm.pass_gate();
        self.next = None;
    }

    pub(super) fn call(&mut self, callee: Callee) {
        self.poll_and_count();
        let site = self.gate_at(1);
        self.asm.store(field(self.layout.cp), site);
        self.enter(callee);
    }

    pub(super) fn execute(&mut self, callee: Callee, has_frame: bool) {
        self.poll_and_count();
        if has_frame {
            self.deallocate();
        }
        self.enter(callee);
    }

    pub(super) fn enter(&mut self, callee: Callee) {
        self.asm.set(T0, address_of(callee.target()));
        self.enter_predicate(T0);
    }

    fn enter_predicate(&mut self, predicate: Register) {
        self.asm.set(T0, predicate.at(CallTarget::ENTRY_OFFSET as i32));
        self.pass_gate();
    }

    pub(super) fn resume_call(&mut self) {
        let (leave, unpacked) = (self.leave(), self.asm.label());
        // The predicate is kept as a forwarding mark of its address plus one.
        self.asm.set(T1, slot(0));
        self.asm.shift(Shift::UnsignedRight, T1, 8);
        self.asm.add(T1, -1);
        self.asm.set(T2, T1.at(CallTarget::FUNCTOR_OFFSET as i32));
        self.asm.logic(Logic::And, T2, i64::from(u32::MAX));
        self.asm.shift(Shift::UnsignedRight, T2, 4);
        self.asm.branch_if(T2, Greater, i64::from(MAX_UNPACKED), leave);
        for reg in 0..MAX_UNPACKED {
            self.asm.branch_if(T2, Equal, i64::from(reg), unpacked);
            self.write_register(reg, slot(1 + reg), Fact::UNKNOWN);
        }
        self.asm.place(unpacked);
        self.deallocate();
        self.enter_predicate(T1);
    }

    /// Calls the closure that the machine called last, and leaves for any other.
    pub(super) fn call_closure(&mut self, arity: usize) {
        let (layout, leave) = (self.layout, self.leave());
        self.asm.branch_if(x(0), NotEqual, field(layout.closure_handle), leave);
        self.asm.branch_if(field(layout.closure_arity), NotEqual, arity as i64, leave);
        self.asm.store(field(layout.barrier), field(layout.choices.len));
        self.asm.set(T0, field(layout.closure_entry));
        self.pass_gate();
    }

    /// Calls a goal that has at most one module prefix, if this thread has looked its name up lately.
    pub(super) fn call_goal(&mut self, extra: Reg, callee: Callee) {
        let Some(program) = self.source.as_ref().map(|source| source.program) else {
            return self.finish_at(Target::Leave);
        };
        let [goal, module] = SPARE;
        let (leave, stripped, named) = (self.leave(), self.asm.label(), self.asm.label());
        let atom = self.asm.cold(|asm| {
            asm.branch_unless_tag(T0, Tag::Atom, leave);
            asm.add(T0, Tag::Header as i64 - Tag::Atom as i64);
            asm.jump(named);
        });
        let given = self.expect(0, T0, None, Target::Leave, Target::Leave);
        self.asm.set(T0, given);
        self.asm.set(T1, Cell::atom(callee.target().module()));
        self.asm.branch_unless_tag(T0, Tag::Compound, stripped);
        self.asm.branch_if(heap_cell(T0, Tag::Compound, 0), NotEqual, Functor::COLON.cell(), stripped);
        self.asm.set(T1, heap_cell(T0, Tag::Compound, 1));
        self.asm.set(T0, heap_cell(T0, Tag::Compound, 2));
        self.require_bound(T1, leave);
        self.require_bound(T0, leave);
        self.asm.branch_unless_tag(T1, Tag::Atom, leave);
        self.asm.place(stripped);
        self.asm.store(module, T1);
        self.asm.store(goal, T0);
        self.asm.branch_unless_tag(T0, Tag::Compound, atom);
        self.asm.set(T0, heap_cell(T0, Tag::Compound, 0));
        self.asm.branch_if(T0, Equal, Functor::COLON.cell(), leave);
        self.asm.place(named);
        self.asm.set(T2, T0);
        self.asm.logic(Logic::And, T2, i64::from(u32::MAX));
        self.asm.branch_if(T2, GreaterOrEqual, (i64::from(MAX_UNPACKED) + 1) << 4, leave);
        self.asm.add(T0, i64::from(extra) << 4);
        self.find_recent(program.stamp_address(), leave);
        self.poll_and_count();

        self.asm.set(T1, T1.at(Recent::PREDICATE_OFFSET as i32));
        self.asm.logic(Logic::And, T0, i64::from(u32::MAX));
        self.asm.shift(Shift::UnsignedRight, T0, 4);
        self.asm.set(T2, goal);
        for own in 0..=MAX_UNPACKED {
            let other = self.asm.label();
            if own < MAX_UNPACKED {
                self.asm.branch_if(T0, NotEqual, i64::from(own + extra), other);
            }
            self.unpack_goal(own, extra);
            self.enter_predicate(T1);
            self.asm.place(other);
        }
    }

    fn require_bound(&mut self, cell: Register, unbound: Label) {
        let again = self.asm.here();
        let is_var = self.asm.cold(|asm| {
            asm.follow(cell);
            asm.branch_if(T2, Equal, cell, unbound);
            asm.set(cell, T2);
            asm.jump(again);
        });
        self.asm.branch_if_var(cell, is_var);
    }

    /// `T1` = the entry of the thread's cache for the functor `T0` in the module `T1`, which is also in `SPARE`.
    fn find_recent(&mut self, stamp_address: usize, missing: Label) {
        let (size, found) = (size_of::<Recent>() as i64, self.asm.label());
        self.asm.shift(Shift::UnsignedRight, T1, Recent::MODULE_SHIFT);
        self.asm.logic(Logic::Xor, T1, T0);
        self.asm.wrapping(Arithmetic::Multiply, T1, Recent::SPREAD as i64);
        self.asm.shift(Shift::UnsignedRight, T1, 64 - Recent::SETS.ilog2() as u8);
        self.asm.shift(Shift::Left, T1, (2 * size).ilog2() as u8);
        self.asm.add(T1, locals::RECENT);
        let check = |asm: &mut Emitter, other| {
            asm.branch_if(T0, NotEqual, T1.at(Recent::FUNCTOR_OFFSET as i32), other);
            asm.set(T2, SPARE[1]);
            asm.branch_if(T2, NotEqual, T1.at(Recent::MODULE_OFFSET as i32), other);
            asm.set(T2, stamp_address as i64);
            asm.set(T2, T2.at(0));
            asm.branch_if(T2, NotEqual, T1.at(Recent::STAMP_OFFSET as i32), other);
        };
        let older = self.asm.cold(|asm| {
            asm.add(T1, size);
            check(asm, missing);
            asm.jump(found);
        });
        check(self.asm, older);
        self.asm.place(found);
    }

    /// Puts the `own` arguments of the goal `T2` before the `extra` ones, which follow `x[0]`.
    fn unpack_goal(&mut self, own: Reg, extra: Reg) {
        let mut shift = |arg: Reg| self.write_register(own + arg, x(1 + arg), Fact::UNKNOWN);
        match own {
            0 => (0..extra).for_each(shift),
            1 => {}
            _ => (0..extra).rev().for_each(&mut shift),
        }
        (0..own).for_each(|arg| self.write_register(arg, heap_cell(T2, Tag::Compound, 1 + i32::from(arg)), Fact::UNKNOWN));
    }
}
