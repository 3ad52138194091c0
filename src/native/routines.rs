//! The native code that the whole process shares: the ways into and out of Rust.

use super::emitter::Emitter;
use super::layout::Layout;
use super::ops::{Condition::*, Label, Op, Register::*};
use super::{locals, unify};

/// The places in the shared code: labels while it is written, and then addresses.
#[derive(Clone, Copy)]
pub(super) struct Routines<T> {
    /// An `extern "C" fn(machine, gate, recent) -> usize`, which runs from the gate until the machine stops.
    pub(super) enter: T,
    /// Interprets from the gate in `T0`.
    pub(super) origin: T,
    /// Interprets from the instruction in `T0`.
    pub(super) leave: T,
    /// Goes on with what a helper has given, in `T0`.
    pub(super) resume: T,
    /// Stops the machine, with the [`Stop`](super::Stop) in `T0`.
    pub(super) stop: T,
    /// Runs the builtin of the gate in `T0`.
    pub(super) builtin: T,
    /// To be called: has the helper `step` run the instruction in `T0`, and gives its result there.
    pub(super) step: T,
    /// To be called: unifies `T0` with `T1`, and gives a [`Unified`](unify::Unified) in `T0`.
    pub(super) unify: T,
}

impl Routines<Label> {
    pub(super) fn locate(self, address: impl Fn(Label) -> usize) -> Routines<usize> {
        let Self { enter, origin, leave, resume, stop, builtin, step, unify } = self;
        let [enter, origin, leave, resume, stop, builtin, step, unify] =
            [enter, origin, leave, resume, stop, builtin, step, unify].map(address);
        Routines { enter, origin, leave, resume, stop, builtin, step, unify }
    }
}

pub(super) fn write(asm: &mut Emitter, layout: &Layout) -> Routines<Label> {
    let (origin, resume, exit) = (asm.label(), asm.label(), asm.label());
    let go_on = |asm: &mut Emitter| {
        asm.branch_if(T0, Equal, 0, exit);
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
    asm.branch_if(T0, Equal, 0, exit);
    asm.reload_stacks(layout);
    asm.pass_gate();

    let stop = asm.here();
    asm.store_stacks(layout);
    asm.place(exit);
    asm.emit(Op::Exit);

    let step = asm.here();
    asm.emit(Op::BeginRoutine);
    asm.spill(layout);
    asm.emit(Op::CallRust(layout.helpers.step));
    asm.reload(layout);
    asm.emit(Op::Return);
    asm.emit(Op::EndRoutine);

    Routines { enter, origin, leave, resume, stop, builtin, step, unify: unify::write(asm, layout) }
}

