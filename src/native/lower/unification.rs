//! Unification. A plain variable is bound inline, and two compounds go to the shared routine.

use super::facts::{BOUND, Fact, IMMEDIATE, UNBOUND, only};
use super::registers::x;
use super::{Lowering, Target};
use crate::compile::Reg;
use crate::native::ops::{Condition::*, Label, Op, Register, Register::*};
use crate::native::unify::Unified;
use crate::native::state::heap_cell;
use crate::term::{Cell, Functor, Tag};

impl Lowering<'_> {
    /// Prepares to bind a plain unbound variable, which is not in `T1` or `T2`. This is the last guard.
    pub(super) fn trail(&mut self, var: Register) {
        let full = self.leave();
        self.asm.trail(var, self.facts.is_searching, [T1, T2], self.layout, full);
        self.facts.forget_variables();
    }

    /// Binds a plain unbound variable to a new compound, whose arguments are pushed next.
    fn bind_to_new(&mut self, var: Register, functor: Functor) {
        self.trail(var);
        self.pointer_to_next(T1, Tag::Compound, 0);
        self.asm.store(heap_cell(var, Tag::Ref, 0), T1);
        self.push(functor.cell());
    }

    /// Leaves if the unbound variable `x[reg]` has attributes.
    fn require_plain(&mut self, reg: Reg, var: Register) {
        if !self.facts.of(reg).is(only(Tag::Ref)) {
            let leave = self.leave();
            self.asm.branch_unless_tag(var, Tag::Ref, leave);
        }
    }

    pub(super) fn open_bound(&mut self, reg: Reg, functor: Functor) {
        let var = self.read(reg, T0);
        self.require_plain(reg, var);
        self.bind_to_new(var, functor);
    }

    pub(super) fn match_pair(&mut self, term: Reg, left: Reg, right: Reg, functor: Functor) {
        let (done, may_bind) = (self.asm.label(), self.facts.of(term).may_be(UNBOUND));
        let build = |this: &mut Self| {
            let var = Self::destination(term, T0);
            this.require_plain(term, var);
            this.bind_to_new(var, functor);
            this.push_variable(left);
            this.push_variable(right);
            this.update_top();
            this.asm.jump(done);
        };
        let unbound = if may_bind { Target::At(self.cold(build)) } else { Target::Fail };
        self.expect_key(term, functor.cell(), unbound, Target::Fail);
        if may_bind {
            self.facts.set(term, Fact::UNKNOWN);
            self.facts.forget_variables();
        }
        self.load(&[left, right], term, 0);
        self.asm.place(done);
    }

    pub(super) fn match_pair_with(&mut self, term: Reg, left: Reg, right: Reg, functor: Functor) {
        let done = self.asm.label();
        let read = |this: &mut Self, _| {
            let (same, stepped) = (this.asm.label(), this.cold_step(&[], done));
            this.expect_key(term, functor.cell(), Target::Fail, Target::Fail);
            let given = this.resolve(left, T1);
            this.asm.set(T1, given);
            this.asm.set(T0, heap_cell(Self::destination(term, T0), Tag::Compound, 1));
            this.unify_cells(T0, T1, same, stepped);
            this.asm.place(same);
            this.load(&[right], term, 1);
            this.asm.jump(done);
        };
        if self.facts.of(term).is(BOUND) {
            let before = self.facts.clone();
            read(self, T0);
            self.facts = before;
        } else {
            let var = self.expect_variable(term, read);
            self.bind_to_new(var, functor);
            self.push(x(left));
            self.push_variable(right);
            self.update_top();
        }
        self.asm.place(done);
        self.facts.forget_variables();
        self.facts.set(right, Fact::UNKNOWN);
    }

    pub(super) fn match_const(&mut self, term: Reg, value: Cell) {
        if self.facts.of(term).is(BOUND) {
            self.expect_key(term, value, Target::Fail, Target::Fail);
            return;
        }
        let done = self.asm.label();
        let var = self.expect_variable(term, |this, found| {
            let fail = this.label(Target::Fail);
            this.asm.branch_if(found, NotEqual, value, fail);
            this.asm.jump(done);
        });
        self.trail(var);
        self.asm.store(heap_cell(var, Tag::Ref, 0), value);
        self.asm.place(done);
    }

    pub(super) fn unify(&mut self, a: Reg, b: Reg) {
        let (a, b) = if self.facts.of(a).is(BOUND) { (b, a) } else { (a, b) };
        let (done, before) = (self.asm.label(), self.facts.clone());
        let stepped = self.cold_step(&[], done);
        let second = self.resolve(b, T1);
        // The first is bound.
        let compare = |this: &mut Self, first: Register| {
            if this.facts.of(b).may_be(UNBOUND) {
                let bind = this.cold(|this| {
                    this.asm.set(T0, second);
                    this.trail(T0);
                    this.asm.store(heap_cell(T0, Tag::Ref, 0), x(a));
                    this.asm.jump(done);
                });
                this.asm.branch_if_tag(second, Tag::Ref, bind);
            }
            let [own, other] = [a, b].map(|reg| this.facts.of(reg));
            if other.is(IMMEDIATE) || own.is(IMMEDIATE) && other.is(BOUND) {
                let fail = this.label(Target::Fail);
                this.asm.branch_if(first, NotEqual, second, fail);
                this.asm.jump(done);
            } else {
                this.unify_cells(second, first, done, stepped);
            }
        };
        if self.facts.of(a).is(BOUND) {
            let first = self.read(a, T0);
            compare(self, first);
        } else {
            let var = self.expect_variable(a, compare);
            if self.facts.of(b).may_be(UNBOUND) {
                let both_unbound = self.cold(|this| this.call_unify(var, second, done, stepped));
                self.asm.branch_if_var(second, both_unbound);
            }
            self.trail(var);
            self.asm.store(heap_cell(var, Tag::Ref, 0), x(b));
        }
        self.asm.place(done);
        self.facts = before;
        self.facts.forget_variables();
    }

    /// Unifies two cells, of which the second is dereferenced, and jumps.
    fn unify_cells(&mut self, first: Register, second: Register, done: Label, gave_up: Label) {
        let (general, fail) = (self.asm.label(), self.label(Target::Fail));
        self.asm.branch_if(first, Equal, second, done);
        self.asm.branch_if_pointer(first, general);
        self.asm.branch_unless_var(second, fail);
        self.asm.place(general);
        self.call_unify(first, second, done, gave_up);
    }

    fn call_unify(&mut self, first: Register, second: Register, done: Label, gave_up: Label) {
        // The order makes no difference to what is bound.
        let (first, second) = if first == T1 || second == T0 { (second, first) } else { (first, second) };
        let fail = self.label(Target::Fail);
        self.asm.set(T0, first);
        self.asm.set(T1, second);
        self.asm.emit(Op::Call(self.routines.unify));
        self.asm.branch_if(T0, Equal, Unified::No as i64, fail);
        self.asm.branch_if(T0, NotEqual, Unified::Yes as i64, gave_up);
        self.asm.jump(done);
    }
}
