//! What an instruction does besides using its operands: the last two columns of its declaration.

/// Where control goes from an instruction when it neither jumps nor fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    /// To the next instruction.
    Next,
    /// As `Next`, and the instruction can be left out if nothing reads what it writes.
    Pure,
    /// To the next instruction, after popping the frame.
    PopFrame,
    /// To the `Else` that must follow, or past it.
    Fork,
    /// Out of this code and, with no register intact, back to the `Site` that must follow.
    Suspend,
    /// To the next instruction. This one is reached only as a continuation, and is read but not run.
    Resume,
    /// Out of this code for good. There must be no frame.
    Leave,
    /// As `Leave`, after popping the frame.
    PopAndLeave,
    /// Nowhere: the instruction always jumps or fails.
    Stop,
    /// Compiled code must never reach the instruction.
    Never,
}

/// What an instruction does to the cells that are kept free on the heap, which it uses unchecked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heap {
    /// Takes at most this many cells.
    Takes(usize),
    /// Takes one cell for a functor, whose arguments must be filled before anything else is built.
    Opens,
    /// Takes this many cells, as arguments of the open compound.
    Fills(usize),
    /// Makes its own room, and leaves the whole margin free.
    Renews,
    /// If it takes any cells it makes its own room, and then leaves the whole margin free.
    MakesRoom,
}
