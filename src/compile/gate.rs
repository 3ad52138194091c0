//! Gates: the places where control enters code from outside it.
//!
//! A predicate's entry, a continuation and a choicepoint's alternative each point at a gate. It says where
//! the bytecode goes on and, once that is hot, where the same code is in native form. So the interpreter
//! and native code can hand over at any call, return or retry, and the stacks do not show which one ran.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

use super::{Code, Instr, Ptr};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GateKind {
    /// The arguments are in registers.
    Entry,
    /// A continuation. The instruction before it is the `Site` that describes the frame.
    Site,
    /// Backtracking comes here, and the newest choicepoint has the state.
    Alternative,
}

#[repr(C)]
pub(crate) struct Gate {
    /// The distance of its native code from the routine that calls the interpreter. Native code jumps
    /// there with no test, so zero means that there is none.
    native: AtomicUsize,
    pub(crate) next: Ptr<Instr>,
    /// `None` for the machine's own gates.
    pub(crate) owner: Option<Ptr<Code>>,
    /// How many more times the interpreter passes it before it is hot.
    countdown: AtomicU32,
    pub(crate) kind: GateKind,
}

/// The countdown of a gate that is never compiled.
const NEVER: u32 = u32::MAX;

impl Gate {
    pub(crate) const NATIVE_OFFSET: usize = std::mem::offset_of!(Self, native);

    /// A gate of the machine's own code.
    pub(crate) const fn own(kind: GateKind, next: Ptr<Instr>) -> Self {
        Self { native: AtomicUsize::new(0), next, owner: None, countdown: AtomicU32::new(NEVER), kind }
    }

    /// A gate of code that has `len` instructions.
    pub(super) fn new(kind: GateKind, next: Ptr<Instr>, owner: Ptr<Code>, len: usize) -> Self {
        Self { owner: Some(owner), countdown: Self::passes_until_hot(len).into(), ..Self::own(kind, next) }
    }

    /// Roughly the passes whose interpretation takes as long as compiling would.
    fn passes_until_hot(len: usize) -> u32 {
        200 + len.min(1 << 20) as u32
    }

    #[inline(always)]
    pub(crate) fn is_native(&self) -> bool {
        self.native.load(Ordering::Acquire) != 0
    }

    /// Counts a pass of the interpreter, and says whether to compile from here. Racing threads may lose counts.
    #[inline(always)]
    pub(crate) fn warm(&self, is_eager: bool) -> bool {
        match self.countdown.load(Ordering::Relaxed) {
            NEVER => false,
            0 => true,
            left => {
                self.countdown.store(left - 1, Ordering::Relaxed);
                is_eager
            }
        }
    }

    /// Whether the interpreter has come through here. The gate's code has `len` instructions.
    pub(crate) fn has_been_passed(&self, len: usize) -> bool {
        self.countdown.load(Ordering::Relaxed) < Self::passes_until_hot(len)
    }

    pub(crate) fn never_compile(&self) {
        self.countdown.store(NEVER, Ordering::Relaxed);
    }

    /// Sends control to native code, which must live as long as the gate.
    pub(crate) fn set_native(&self, distance: usize) {
        self.native.store(distance, Ordering::Release);
    }

    /// Sends control back to the interpreter, until the gate is hot again.
    pub(crate) fn cool(&self, len: usize) {
        self.native.store(0, Ordering::Relaxed);
        self.countdown.store(Self::passes_until_hot(len), Ordering::Relaxed);
    }
}
