//! The shared routine that unifies two terms.
//!
//! It binds in the order that the interpreter does, and gives up on attributed variables, boxes and large terms.

use super::emitter::Emitter;
use super::layout::Layout;
use super::locals::{self, PENDING, SPARE, UNIFY_BUDGET};
use super::ops::{Address, Arithmetic, Condition::*, Label, Logic, Op, Register, Register::*, Shift, Test};
use super::state::{field, heap_cell};
use crate::term::Tag;

pub(super) enum Unified {
    No,
    Yes,
    /// Some variables may be bound. That does no harm, so the interpreter can start again.
    GaveUp,
}

/// Pointers to the last arguments that have been taken of two compounds, and the value of `LEFT` at their end.
const LEFT: Register = X(0);
const RIGHT: Register = X(1);
const END: Register = X(2);
const PENDING_BYTES: Register = X(3);
const BORROWED: Register = X(4);
/// In bytes of arguments.
const BUDGET: Address = SPARE[0];

fn pending(word: i32) -> Address {
    Locals.at(PENDING.offset + 8 * word).plus_bytes(PENDING_BYTES)
}

/// Goes on if the variable `cell` is unbound, and else jumps with its value.
fn dereference(asm: &mut Emitter, cell: Register, bound: Label) {
    let (again, unbound) = (asm.here(), asm.label());
    asm.follow(cell);
    asm.branch_if(T2, Equal, cell, unbound);
    asm.set(cell, T2);
    asm.branch_unless_var(cell, bound);
    asm.jump(again);
    asm.place(unbound);
}

pub(super) fn write(asm: &mut Emitter, layout: &Layout) -> Label {
    let [pair, take, next, ascend, no, gave_up, done] = [(); 7].map(|()| asm.label());
    let [left_var, left_bound, right_var, both_bound, pointer] = [(); 5].map(|()| asm.label());
    let saved = || Register::pinned().take(5);
    let go_on = |asm: &mut Emitter| {
        asm.branch_if(LEFT, NotEqual, END, take);
        asm.jump(ascend);
    };
    let bind = |asm: &mut Emitter, var, value| {
        asm.branch_unless_tag(var, Tag::Ref, gave_up);
        asm.trail(var, true, [T2, BORROWED], layout, gave_up);
        asm.store(heap_cell(var, Tag::Ref, 0), value);
    };

    let start = asm.here();
    asm.emit(Op::BeginRoutine);
    saved().for_each(|(reg, home)| asm.store(locals::register(reg), home));
    asm.set(END, LEFT);
    asm.set(PENDING_BYTES, 0);
    asm.store(BUDGET, 8 * UNIFY_BUDGET as i64);
    asm.branch_unless_tag(T0, Tag::Compound, pair);
    asm.branch_unless_tag(T1, Tag::Compound, pair);
    asm.branch_if(T0, Equal, T1, ascend);

    let (compounds, descend) = (asm.here(), asm.label());
    asm.set(T2, heap_cell(T0, Tag::Compound, 0));
    asm.branch_if(T2, NotEqual, heap_cell(T1, Tag::Compound, 0), no);
    let put_off = asm.cold(|asm| {
        (0..).zip([LEFT, RIGHT, END]).for_each(|(word, register)| asm.store(pending(word), register));
        asm.add(PENDING_BYTES, 24);
        asm.jump(descend);
    });
    asm.branch_if(LEFT, NotEqual, END, put_off);
    asm.place(descend);
    asm.set(LEFT, T0);
    asm.set(RIGHT, T1);
    asm.shift(Shift::UnsignedRight, T2, 1);
    asm.logic(Logic::And, T2, 0x7fff_fff8);
    asm.set(END, T0);
    asm.add(END, T2);
    asm.set(T0, BUDGET);
    asm.wrapping(Arithmetic::Subtract, T0, T2);
    asm.store(BUDGET, T0);
    asm.branch_if(T0, Less, 0, gave_up);

    asm.place(next);
    asm.branch_if(LEFT, Equal, END, ascend);
    asm.place(take);
    asm.add(LEFT, 8);
    asm.add(RIGHT, 8);
    asm.set(T0, heap_cell(LEFT, Tag::Compound, 0));
    asm.set(T1, heap_cell(RIGHT, Tag::Compound, 0));
    asm.place(pair);
    asm.branch_if_var(T0, left_var);
    asm.place(left_bound);
    asm.branch_if_var(T1, right_var);
    asm.place(both_bound);
    asm.branch_if(T0, Equal, T1, next);
    asm.branch_if_pointer(T0, pointer);
    asm.place(no);
    asm.set(T0, Unified::No as i64);
    asm.place(done);
    saved().for_each(|(reg, home)| asm.set(home, locals::register(reg)));
    asm.emit(Op::Return);

    asm.place(pointer);
    asm.branch_unless_tag(T0, Tag::Compound, gave_up);
    asm.branch_if_tag(T1, Tag::Compound, compounds);
    asm.jump(no);

    let resume = asm.label();
    asm.place(ascend);
    asm.branch_if(PENDING_BYTES, NotEqual, 0, resume);
    asm.set(T0, Unified::Yes as i64);
    saved().for_each(|(reg, home)| asm.set(home, locals::register(reg)));
    asm.emit(Op::Return);
    asm.place(resume);
    asm.add(PENDING_BYTES, -24);
    (0..).zip([LEFT, RIGHT, END]).for_each(|(word, register)| asm.set(register, pending(word)));
    asm.jump(take);

    asm.place(right_var);
    dereference(asm, T1, both_bound);
    bind(asm, T1, T0);
    go_on(asm);

    let (both_vars, bind_left) = (asm.label(), asm.label());
    asm.place(left_var);
    dereference(asm, T0, left_bound);
    asm.branch_if_var(T1, both_vars);
    asm.place(bind_left);
    bind(asm, T0, T1);
    go_on(asm);

    // The newer is bound, unless the machine wants to look at the chains of aliases.
    asm.place(both_vars);
    dereference(asm, T1, bind_left);
    asm.branch_if(T0, Equal, T1, next);
    asm.set(T2, T0);
    asm.raise(T0, T1);
    asm.emit(Op::Select { to: T1, condition: Greater, from: T2.into() });
    asm.branch_unless_tag(T1, Tag::Ref, gave_up);
    asm.branch_if(field(layout.until_sample), Equal, 1, gave_up);
    let unwatched = asm.label();
    asm.branch_if(T0, GreaterOrEqual, field(layout.watched_below), unwatched);
    asm.set(BORROWED, T1);
    asm.set(T1, T0);
    asm.shift(Shift::UnsignedRight, T1, 3);
    asm.logic(Logic::And, T1, 63);
    asm.set(T2, field(layout.watched));
    asm.emit(Op::Shift { op: Shift::UnsignedRight, to: T2, by: None });
    asm.branch(Test::AnyBits(T2, 1, true), gave_up);
    asm.set(T1, BORROWED);
    asm.place(unwatched);
    bind(asm, T0, T1);
    asm.increase(field(layout.until_sample), -1);
    go_on(asm);

    asm.place(gave_up);
    asm.set(T0, Unified::GaveUp as i64);
    asm.jump(done);
    asm.flush_cold();
    asm.emit(Op::EndRoutine);
    start
}
