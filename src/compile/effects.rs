//! What an instruction does besides using its operands: the last two columns of its declaration.

/// Where control goes from an instruction when it neither jumps nor fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    /// To the next instruction.
    Next,
    /// The same, and the instruction can be left out if nothing reads what it writes.
    Pure,
    /// To the next instruction, after popping the frame.
    PopFrame,
    /// To the `Else` that must follow, or past it.
    Fork,
    /// Out of this code and, with no register intact, back to the `Site` that must follow.
    Suspend,
    /// To the next instruction. It is reached only as a continuation, and is read but not run.
    Resume,
    /// Out of this code for good. There must be no frame.
    Leave,
    /// The same, after popping the frame.
    PopAndLeave,
    /// Nowhere: it always jumps or fails.
    Stop,
    /// Compiled code must never reach it.
    Never,
}

/// What an instruction does to the cells that are kept free on the heap, which it uses unchecked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heap {
    /// Takes at most so many.
    Takes(usize),
    /// Takes one for its functor, whose arguments must be filled before anything else is built.
    Opens,
    /// Takes so many, as arguments of the open compound.
    Fills(usize),
    /// Makes its own room, and leaves the whole margin free.
    Renews,
}
