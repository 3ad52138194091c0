//! The usual modes of the builtins that take less time than a call of Rust code does. Any other mode goes to
//! the builtin itself.

use super::facts::Fact;
use super::registers::x;
use super::{Lowering, Target};
use crate::arithmetic::Binary;
use crate::compile::{Callee, Code, Reg};
use crate::native::Stop;
use crate::native::ops::{Condition::*, Op, Operand, Register::*, Shift};
use crate::native::state::{address_of, field, heap_cell};
use crate::term::{Cell, Tag};

const MAX_BUILT_ARITY: i64 = 64;

type Intrinsic = fn(&mut Lowering<'_>);

fn find(name: &str, arity: usize) -> Option<Intrinsic> {
    Some(match (name, arity) {
        ("true", 0) => |_| {},
        ("nb_setarg" | "nb_linkarg" | "$nb_keep", 3) => |this| this.set_immediate_argument(),
        ("setarg", 3) => |this| this.setarg(),
        ("engine_next", 2) => |this| this.pull(Stop::Pull, 1),
        ("engine_post", 3) => |this| this.post_and_pull(),
        ("engine_yield", 1) => |this| this.yield_term(),
        ("functor", 3) => |this| this.skeleton(),
        ("succ", 2) => |this| this.succ(),
        ("plus", 3) => |this| this.plus(),
        _ => return None,
    })
}

impl Lowering<'_> {
    pub(in crate::native) fn is_intrinsic(name: &str, code: &Code) -> bool {
        find(name, code.functor.arity()).is_some()
    }

    pub(super) fn intrinsic(&mut self, index: u32, callee: Callee) {
        let found = self.source.as_ref().and_then(|source| {
            Some((find((source.builtin_name)(index), source.code.functor.arity())?, source.code.entry()))
        });
        let Some((write, gate)) = found else { return self.finish_at(Target::Leave) };
        let builtin = self.thunk(self.routines.builtin);
        self.leave = Some(self.asm.cold(|asm| {
            asm.set(T0, address_of(gate));
            asm.jump(builtin);
        }));
        self.asm.store(field(self.layout.callee), address_of(callee.target()));
        // The call has just polled.
        write(self);
        if self.next.is_some() {
            self.continue_at_cp();
        }
    }

    /// Stops the machine with a request.
    pub(super) fn stop(&mut self, request: Stop, subject: impl Into<Operand>) {
        self.asm.store(field(self.layout.subject), subject);
        self.asm.set(T0, request as i64);
        self.asm.set(T2, self.routines.stop as i64);
        self.asm.emit(Op::JumpTo(T2));
        self.next = None;
    }

    /// The driver checks that the handle is an engine's.
    fn pull(&mut self, request: Stop, target: Reg) {
        let engine = self.expect_tag(0, T0, Tag::Handle, Target::Leave);
        self.asm.store(field(self.layout.target), x(target));
        self.stop(request, engine);
    }

    fn post_and_pull(&mut self) {
        self.asm.store(field(self.layout.message), x(1));
        self.pull(Stop::PostAndPull, 2);
    }

    fn yield_term(&mut self) {
        let leave = self.leave();
        self.asm.emit(Op::LoadByte { to: T0, from: field(self.layout.is_yield_slow) });
        self.asm.branch_if(T0, NotEqual, 0, leave);
        self.stop(Stop::Yield, x(0));
    }

    /// A value with no offset needs no copy, no protection from backtracking and no barrier.
    fn set_immediate_argument(&mut self) {
        let (value, leave) = (self.resolve(2, T0), self.leave());
        self.asm.branch_if_pointer(value, leave);
        self.place_of_argument(0, 1);
        self.asm.store(heap_cell(T0, Tag::Ref, 0), x(2));
    }

    fn setarg(&mut self) {
        let (layout, leave, done) = (self.layout, self.leave(), self.asm.label());
        self.resolve(2, T0);
        self.place_of_argument(0, 1);
        self.asm.branch_if(T0, GreaterOrEqual, field(layout.hb), done);
        self.asm.set(T1, field(layout.trail.len));
        self.asm.add(T1, 2);
        self.asm.branch_if(T1, Greater, field(layout.trail.capacity), leave);
        self.asm.store(field(layout.trail.len), T1);
        self.asm.set(T2, field(layout.trail.start));
        self.asm.store(T2.at(-16).plus_words(T1), heap_cell(T0, Tag::Ref, 0));
        self.asm.offset(X(0), T0, Tag::Compound as i32);
        self.asm.store(T2.at(-8).plus_words(T1), X(0));
        self.asm.place(done);
        self.asm.store(heap_cell(T0, Tag::Ref, 0), x(2));
    }

    /// `functor(-Term, +Name, +Arity)`, for a compound that leaves the heap short of the next poll.
    fn skeleton(&mut self) {
        let (leave, [end, var]) = (self.leave(), [X(3), X(4)]);
        let name = self.expect_tag(1, T0, Tag::Atom, Target::Leave);
        let arity = self.expect_tag(2, T1, Tag::Int, Target::Leave);
        self.asm.offset(end, arity, -(Cell::int(1).bits() as i32));
        self.asm.branch_if(end, UnsignedGreaterOrEqual, 8 * MAX_BUILT_ARITY, leave);
        self.asm.shift(Shift::UnsignedRight, end, 3);
        self.asm.add(end, Top);
        self.asm.add(end, 2);
        self.asm.branch_if(end, GreaterOrEqual, field(self.layout.poll_at), leave);
        let term = self.expect_variable(0, |this, _| this.finish_at(Target::Leave));
        self.trail(term);
        self.pointer_to_next(T0, Tag::Compound, 0);
        self.asm.store(heap_cell(term, Tag::Ref, 0), T0);
        // Twice the cell of the arity has the arity where a functor does, and with an atom's tag its tag.
        self.asm.set(T0, arity);
        self.asm.add(T0, arity);
        self.asm.add(T0, name);
        self.push(T0);
        self.update_top();
        let fill = self.asm.here();
        self.pointer_to_next(var, Tag::Ref, 0);
        self.push(var);
        self.update_top();
        self.asm.branch_if(Top, Less, end, fill);
    }

    fn succ(&mut self) {
        let (before, leave) = (self.expect_tag(0, T0, Tag::Int, Target::Leave), self.leave());
        self.asm.branch_if(before, Less, Cell::int(0), leave);
        let after = self.integer_binary(Binary::Add, before, Cell::int(1).into(), Target::Leave);
        self.write_register(2, after, Fact::INTEGER);
        self.give(1, 2);
    }

    fn plus(&mut self) {
        let [a, b] = [(0, T0), (1, T1)].map(|(reg, spare)| self.expect_tag(reg, spare, Tag::Int, Target::Leave));
        let sum = self.integer_binary(Binary::Add, a, b.into(), Target::Leave);
        self.write_register(3, sum, Fact::INTEGER);
        self.give(2, 3);
    }

    /// Binds `x[output]` to `x[value]`, or leaves unless it is a plain variable.
    fn give(&mut self, output: Reg, value: Reg) {
        let var = self.expect_variable(output, |this, _| this.finish_at(Target::Leave));
        self.trail(var);
        self.asm.store(heap_cell(var, Tag::Ref, 0), x(value));
    }
}
