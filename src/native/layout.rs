//! What native code must know of the machine, which is a layer above it and fills this in.

use crate::compile::{Gate, Instr};

/// The offsets of the words of a `Vec` in the machine.
#[derive(Clone, Copy)]
pub(crate) struct VecFields {
    pub(crate) start: i32,
    pub(crate) len: i32,
    pub(crate) capacity: i32,
}

/// The offsets of a choicepoint's fields.
pub(crate) struct ChoiceFields {
    pub(crate) size: i32,
    pub(crate) alt: i32,
    pub(crate) cp: i32,
    pub(crate) e: i32,
    pub(crate) heap: i32,
    pub(crate) trail: i32,
    pub(crate) top: i32,
}

/// The addresses of functions `extern "C" fn(machine, locals, word) -> usize`, which never unwind. Each gives
/// the gate at which native code goes on, or zero when the machine stops.
pub(crate) struct Helpers {
    /// Interprets from a gate.
    pub(crate) from_gate: usize,
    /// Interprets from an instruction.
    pub(crate) from_instr: usize,
    /// Interprets one instruction. If control stays in the same code, it gives [`stepped`] in place of a gate.
    pub(crate) step: usize,
    /// Runs the builtin of a gate that leads to a `Native` instruction.
    pub(crate) builtin: usize,
}

/// What the helper `step` gives when the next instruction is this far away. No gate has an odd address.
pub(crate) const fn stepped(distance: i32) -> i64 {
    2 * distance as i64 + 1
}

/// The requests that native code makes by itself, as the results of its entry. Like the zero of a helper, they
/// are even and below any address.
#[derive(Clone, Copy)]
pub(crate) enum Stop {
    Yield = 2,
    Pull = 4,
    Answer = 6,
    PostAndPull = 8,
}

/// The offsets of the machine's fields, and the things of its own that native code refers to.
pub(crate) struct Layout {
    pub(crate) heap: VecFields,
    pub(crate) stack: VecFields,
    pub(crate) choices: VecFields,
    pub(crate) trail: VecFields,
    pub(crate) e: i32,
    pub(crate) cp: i32,
    pub(crate) protected: i32,
    pub(crate) hb: i32,
    pub(crate) floor: i32,
    pub(crate) poll_at: i32,
    pub(crate) fuel: i32,
    pub(crate) barrier: i32,
    pub(crate) resource_level: i32,
    pub(crate) until_sample: i32,
    pub(crate) watched_below: i32,
    pub(crate) watched: i32,
    pub(crate) callee: i32,
    pub(crate) closure_handle: i32,
    pub(crate) closure_arity: i32,
    pub(crate) closure_entry: i32,
    pub(crate) subject: i32,
    pub(crate) target: i32,
    pub(crate) message: i32,
    /// A byte that is not zero if a yield needs more than stopping.
    pub(crate) is_yield_slow: i32,
    pub(crate) choice: ChoiceFields,
    /// The words of stack that must be free above a new frame or choicepoint.
    pub(crate) stack_margin: i32,
    pub(crate) helpers: Helpers,
    pub(crate) or: &'static Gate,
    pub(crate) disarmed: &'static Gate,
    pub(crate) catch: &'static Gate,
    pub(crate) running: &'static Gate,
    pub(crate) backtrack: &'static Gate,
    /// The machine's own gates that are worth compiling, each with the instructions that it leads to.
    pub(crate) own_gates: Vec<(&'static Gate, &'static [Instr])>,
}
