//! The native code that the whole process shares: the ways into and out of Rust, and unification.

use super::emitter::Emitter;
use super::layout::Layout;
use super::locals::{self, PENDING, SPARE, UNIFY_BUDGET};
use super::ops::{Arithmetic, Condition::*, Label, Logic, Op, Register, Register::*, Shift};
use super::state::{field, heap_cell};
use crate::term::Tag;

/// The places in the shared code: labels while it is written, and then addresses.
#[derive(Clone, Copy)]
pub(super) struct Routines<T> {
    /// An `extern "C" fn(machine, gate, recent)`, which runs from the gate until the machine stops.
    pub(super) enter: T,
    /// Interprets from the gate in `T0`.
    pub(super) origin: T,
    /// Interprets from the instruction in `T0`.
    pub(super) leave: T,
    /// Goes on with what a helper has given, in `T0`.
    pub(super) resume: T,
    /// Runs the builtin of the gate in `T0`.
    pub(super) builtin: T,
    /// To be called: has the helper `step` run the instruction in `T0`, and gives its result there.
    pub(super) step: T,
    /// To be called: unifies `T0` with `T1`, and gives a [`Unified`] in `T0`.
    pub(super) unify: T,
}

impl Routines<Label> {
    pub(super) fn locate(self, address: impl Fn(Label) -> usize) -> Routines<usize> {
        let Self { enter, origin, leave, resume, builtin, step, unify } = self;
        let [enter, origin, leave, resume, builtin, step, unify] =
            [enter, origin, leave, resume, builtin, step, unify].map(address);
        Routines { enter, origin, leave, resume, builtin, step, unify }
    }
}

pub(super) enum Unified {
    No,
    Yes,
    /// Some variables may be bound. That does no harm, so the interpreter can start again.
    GaveUp,
}

pub(super) fn write(asm: &mut Emitter, layout: &Layout) -> Routines<Label> {
    let (origin, resume, stop) = (asm.label(), asm.label(), asm.label());
    let go_on = |asm: &mut Emitter| {
        asm.branch_if(T0, Equal, 0, stop);
        asm.find_choices(layout);
        asm.pass_gate();
    };

    let enter = asm.here();
    asm.emit(Op::Enter);
    asm.store(locals::RECENT, T1);
    asm.emit(Op::LabelAddress { to: T1, label: origin });
    asm.store(locals::ORIGIN, T1);
    asm.reload_stacks(layout);
    asm.pass_gate();

    asm.place(origin);
    asm.spill(layout);
    asm.emit(Op::CallRust(layout.helpers.from_gate));
    asm.reload(layout);
    asm.place(resume);
    go_on(asm);

    let leave = asm.here();
    asm.spill(layout);
    asm.emit(Op::CallRust(layout.helpers.from_instr));
    asm.reload(layout);
    go_on(asm);

    // After a builtin no register is live, and no alternative is next.
    let builtin = asm.here();
    asm.spill(layout);
    asm.emit(Op::CallRust(layout.helpers.builtin));
    asm.branch_if(T0, Equal, 0, stop);
    asm.reload_stacks(layout);
    asm.pass_gate();

    asm.place(stop);
    asm.emit(Op::Exit);

    let step = asm.here();
    asm.emit(Op::BeginRoutine);
    asm.spill(layout);
    asm.emit(Op::CallRust(layout.helpers.step));
    asm.reload(layout);
    asm.emit(Op::Return);
    asm.emit(Op::EndRoutine);

    Routines { enter, origin, leave, resume, builtin, step, unify: write_unify(asm, layout) }
}

/// It binds in the order that the interpreter does, and gives up on attributed variables, boxes and large terms.
fn write_unify(asm: &mut Emitter, layout: &Layout) -> Label {
    // The last arguments that have been taken of two compounds, and how many are left.
    let [left, right, count] = [X(0), X(1), X(2)];
    let [pending_bytes, spare] = [X(3), X(4)];
    let borrowed = || Register::pinned().take(5);
    let budget = SPARE[0];
    let [pair, next, no, gave_up, done] = [(); 5].map(|()| asm.label());
    let bind = |asm: &mut Emitter, var, value| {
        asm.trail(var, [T2, spare], layout, gave_up);
        asm.store(heap_cell(var, Tag::Ref, 0), value);
    };
    // Dereferences `cell`, and jumps if it is a plain unbound variable.
    let dereference = |asm: &mut Emitter, cell, unbound| {
        let again = asm.here();
        let is_var = asm.cold(|asm| {
            let is_bound = asm.label();
            asm.follow(cell);
            asm.branch_if(T2, NotEqual, cell, is_bound);
            asm.branch_if_tag(cell, Tag::Ref, unbound);
            asm.jump(gave_up);
            asm.place(is_bound);
            asm.set(cell, T2);
            asm.jump(again);
        });
        asm.branch_if_var(cell, is_var);
    };

    let start = asm.here();
    asm.emit(Op::BeginRoutine);
    borrowed().for_each(|(reg, home)| asm.store(locals::register(reg), home));
    asm.set(count, 0);
    asm.set(pending_bytes, 0);
    asm.store(budget, UNIFY_BUDGET as i64);

    let [left_unbound, right_unbound, both_unbound, not_compound] = [(); 4].map(|()| asm.label());
    asm.place(pair);
    dereference(asm, T0, left_unbound);
    dereference(asm, T1, right_unbound);
    asm.branch_if(T0, Equal, T1, next);
    asm.branch_unless_tag(T0, Tag::Compound, not_compound);
    asm.branch_unless_tag(T1, Tag::Compound, no);
    asm.set(T2, heap_cell(T0, Tag::Compound, 0));
    asm.branch_if(T2, NotEqual, heap_cell(T1, Tag::Compound, 0), no);
    let descend = asm.label();
    asm.branch_if(count, Equal, 0, descend);
    for (word, register) in (0..).zip([left, right, count]) {
        asm.store(Locals.at(PENDING.offset + 8 * word).plus_bytes(pending_bytes), register);
    }
    asm.add(pending_bytes, 24);
    asm.place(descend);
    asm.set(left, T0);
    asm.set(right, T1);
    asm.logic(Logic::And, T2, i64::from(u32::MAX));
    asm.shift(Shift::UnsignedRight, T2, 4);
    asm.set(count, T2);
    asm.set(T2, budget);
    asm.wrapping(Arithmetic::Subtract, T2, count);
    asm.branch_if(T2, Less, 0, gave_up);
    asm.store(budget, T2);

    let (take, ascend) = (asm.label(), asm.label());
    asm.place(next);
    asm.branch_if(count, Equal, 0, ascend);
    asm.place(take);
    asm.add(count, -1);
    asm.add(left, 8);
    asm.add(right, 8);
    asm.set(T0, heap_cell(left, Tag::Compound, 0));
    asm.set(T1, heap_cell(right, Tag::Compound, 0));
    asm.branch_if(T0, NotEqual, T1, pair);
    asm.jump(next);

    asm.place(ascend);
    asm.set(T0, Unified::Yes as i64);
    asm.branch_if(pending_bytes, Equal, 0, done);
    asm.add(pending_bytes, -24);
    for (word, register) in (0..).zip([left, right, count]) {
        asm.set(register, Locals.at(PENDING.offset + 8 * word).plus_bytes(pending_bytes));
    }
    asm.jump(take);

    asm.place(left_unbound);
    dereference(asm, T1, both_unbound);
    bind(asm, T0, T1);
    asm.jump(next);

    asm.place(right_unbound);
    bind(asm, T1, T0);
    asm.jump(next);

    // The newer is bound, unless the machine wants to look at the chains of aliases.
    let ordered = asm.label();
    asm.place(both_unbound);
    asm.branch_if(T0, Equal, T1, next);
    asm.branch_if(T0, Greater, T1, ordered);
    asm.set(T2, T0);
    asm.set(T0, T1);
    asm.set(T1, T2);
    asm.place(ordered);
    asm.branch_if(field(layout.until_sample), Equal, 1, gave_up);
    asm.branch_if(T0, Less, field(layout.watched_below), gave_up);
    bind(asm, T0, T1);
    asm.increase(field(layout.until_sample), -1);
    asm.jump(next);

    asm.place(not_compound);
    asm.branch_if_tag(T0, Tag::Boxed, gave_up);
    asm.place(no);
    asm.set(T0, Unified::No as i64);
    asm.place(done);
    borrowed().for_each(|(reg, home)| asm.set(home, locals::register(reg)));
    asm.emit(Op::Return);

    asm.place(gave_up);
    asm.set(T0, Unified::GaveUp as i64);
    asm.jump(done);
    asm.flush_cold();
    asm.emit(Op::EndRoutine);
    start
}
