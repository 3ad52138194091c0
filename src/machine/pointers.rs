//! A machine's pointers into its program. They are private to the machine, which keeps them valid:
//!
//! - A machine holds its program, and a program keeps its predicates until it retires them.
//! - Retired code and predicates are kept by the machine's epoch, and after a collection by `kept`.
//!   A parked machine takes no new pointers: it rejoins before it runs.
//! - Code never jumps or runs off its end, which the verifier checks.
#![allow(unsafe_code)]

use std::ops::Deref;
use std::sync::Arc;

use super::Machine;
use crate::compile::{Callee, Code, Gate, Instr, Ptr, Table};
use crate::program::Predicate;
use crate::term::Record;

impl Machine {
    /// Lets what is made from now on be freed without waiting for this machine, which is stopped.
    pub(crate) fn park(&mut self) {
        if !std::mem::replace(&mut self.is_parked, true) {
            self.epoch = self.program().epochs.park(&self.epoch);
        }
    }

    /// Parks, if the machine is keeping anything that has been retired.
    #[inline]
    pub(crate) fn park_if_behind(&mut self) {
        if self.epoch.has_ended() {
            self.park();
        }
    }

    /// The code at an address, if the machine is keeping it. The address must be zero, or that of code that was
    /// alive during this step: nothing else that the machine keeps can then have it too.
    #[inline(always)]
    pub(super) fn kept_code(&self, address: usize) -> Option<Kept<Code>> {
        // SAFETY: the machine keeps the thing at that address, and it is the code.
        self.extras.as_ref()?.kept.contains_key(&address).then(|| unsafe { Kept::from_address(address) })
    }

    #[inline(always)]
    pub(super) fn unpark(&mut self) {
        #[cold]
        #[inline(never)]
        fn rejoin(m: &mut Machine) {
            (m.epoch, m.is_parked) = (m.program().epochs.rejoin(&m.epoch), false);
        }
        if self.is_parked {
            rejoin(self);
        }
    }
}

/// The address of an instruction that the machine may be running.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pc(Ptr<Instr>);

impl Pc {
    #[inline(always)]
    pub(super) fn instr(&self) -> &Instr {
        // SAFETY: the machine keeps its code alive (second rule).
        unsafe { self.0.get() }
    }

    /// `distance` is one of the instruction's own jumps, or steps to the next.
    #[inline(always)]
    pub(super) fn jump(self, distance: i32) -> Self {
        // SAFETY: code never jumps or runs off its end (third rule).
        Self(unsafe { self.0.offset(distance as isize) })
    }

    /// The code that this instruction is part of, unless it is the machine's own.
    pub(super) fn owner(mut self) -> Option<Kept<Code>> {
        loop {
            match *self.instr() {
                Instr::End { owner } => return owner.map(Kept),
                instr if let Some(gate) = instr.gate() => return Kept(gate).owner(),
                _ => self = self.jump(1),
            }
        }
    }

    /// The gate of this `Site`, `Retry` or `Trust`, which is not the machine's own.
    #[inline(always)]
    pub(super) fn gate(self) -> Kept<Gate> {
        debug_assert!(self.instr().gate().is_some());
        // SAFETY: `Code::new` gives each of those a gate, and the verifier checks that calls and
        // choicepoints point at them.
        Kept(unsafe { self.instr().gate().unwrap_unchecked() })
    }

    /// The jump that leads here from another instruction of the same code.
    #[inline(always)]
    pub(super) fn distance_from(self, other: Self) -> i32 {
        (self.0.address().wrapping_sub(other.0.address()) as isize / size_of::<Instr>() as isize) as i32
    }

    #[inline(always)]
    pub(super) fn pointer(self) -> Ptr<Instr> {
        self.0
    }

    /// The term of this `Literal` instruction.
    #[inline(always)]
    pub(super) fn literal(&self) -> &Record {
        let Instr::Literal { record, .. } = self.instr() else {
            unreachable!("the instruction is a literal")
        };
        // SAFETY: the second rule. Code owns its literals.
        unsafe { record.get() }
    }

    /// The table of this `Switch` instruction.
    #[inline(always)]
    pub(super) fn table(&self) -> &Table {
        let Instr::Switch { table, .. } = self.instr() else { unreachable!("the instruction is a switch") };
        // SAFETY: the second rule. Code owns its tables.
        unsafe { table.get() }
    }

    /// # Safety
    ///
    /// `address` must be that of an instruction that the machine is running.
    #[inline(always)]
    pub(super) unsafe fn from_address(address: usize) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { Ptr::from_address(address) })
    }
}

/// A predicate, some code or a gate that the machine keeps alive. Unlike a reference it does not
/// borrow the machine.
pub(super) struct Kept<T>(Ptr<T>);

impl<T> Clone for Kept<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Kept<T> {}

impl<T> PartialEq for Kept<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Deref for Kept<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the machine keeps its predicates and its code alive (first and second rules).
        unsafe { self.0.get() }
    }
}

impl<T> Kept<T> {
    #[inline(always)]
    pub(super) fn address(self) -> usize {
        self.0.address()
    }

    /// # Safety
    ///
    /// `address` must come from [`Kept::address`], and the machine must have kept the thing since.
    #[inline(always)]
    pub(super) unsafe fn from_address(address: usize) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { Ptr::from_address(address) })
    }
}

/// Declares a gate of the machine's own, and the instructions that it leads to.
macro_rules! own_gate {
    ($kind:ident, [$($instr:expr),+]) => {{
        use crate::compile::{Gate, GateKind, Instr, Ptr};
        static CODE: &[Instr] = &[$($instr,)+ Instr::End { owner: None }];
        static GATE: Gate =
            Gate::own(GateKind::$kind, Ptr::element(CODE, matches!(GateKind::$kind, GateKind::Site) as usize));
        Kept::own(&GATE)
    }};
}
pub(super) use own_gate;

impl Kept<Gate> {
    pub(super) const fn own(gate: &'static Gate) -> Self {
        Self(Ptr::to(gate))
    }

    /// The gate, and the instructions from it up to their `End`.
    ///
    /// # Safety
    ///
    /// It must come from [`own_gate!`].
    pub(super) unsafe fn own_code(self) -> (&'static Gate, &'static [Instr]) {
        let len = (1..).find(|&len| matches!(self.pc().jump(len).instr(), Instr::End { .. })).unwrap_or(1);
        // SAFETY: the gate and its instructions are statics.
        unsafe { (self.0.get(), self.next.slice(len as usize)) }
    }

    /// The entry of code that is linked, or that the machine has kept.
    #[inline(always)]
    pub(super) fn entry_of(code: &Code) -> Self {
        Self(Ptr::to(code.entry()))
    }

    /// The instruction that goes on from this gate.
    #[inline(always)]
    pub(super) fn pc(self) -> Pc {
        Pc(self.next)
    }

    /// The `Site` of this continuation.
    #[inline(always)]
    pub(super) fn site(self) -> Instr {
        debug_assert!(self.kind == crate::compile::GateKind::Site);
        *self.pc().jump(-1).instr()
    }

    /// The code that this gate is part of, unless it is the machine's own.
    #[inline(always)]
    pub(super) fn owner(self) -> Option<Kept<Code>> {
        self.owner.map(Kept)
    }

    /// The slots that this continuation lists, unless it is the machine's own.
    #[inline]
    pub(super) fn live_slots(&self) -> Option<&[u16]> {
        let (Instr::Site { live, .. }, Some(code)) = (self.site(), self.owner) else { return None };
        // SAFETY: the second rule.
        Some(unsafe { code.get() }.live_slots(live))
    }
}

impl Kept<Predicate> {
    /// A predicate of the machine's program.
    #[inline(always)]
    pub(super) fn predicate(predicate: &Predicate) -> Self {
        Self(Ptr::to(predicate))
    }

    /// The predicate that an instruction calls.
    #[inline(always)]
    pub(super) fn callee(callee: Callee) -> Self {
        Self(callee.pointer().cast())
    }

    /// The gate that a call of this predicate goes to.
    #[inline(always)]
    pub(super) fn entry(self) -> Kept<Gate> {
        Kept(self.target().entry())
    }
}

impl Kept<Code> {
    pub(super) fn share(self) -> Arc<Code> {
        // SAFETY: the pointer is an instruction's owner, so it comes from `Ptr::to_future`,
        // and the code is alive.
        unsafe { self.0.share() }
    }
}
