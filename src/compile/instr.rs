//! The instruction set: one declaration for each instruction.
//!
//! ```text
//! /// Its whole effect.
//! Name { operand: Kind, ... } => Flow, Heap;
//! ```
//!
//! [`operands`](super::operands) explains the kinds, and [`effects`](super::effects) the last two
//! columns. The compiler's passes, the verifier and the disassembler get all their facts from here.
//!
//! `x[r]` is a register and `y[s]` a slot of the current frame. A call passes its arguments in
//! `x[0..]` and leaves no register intact. Jumps count instructions from the one that holds them.

use super::effects::Flow::{self, *};
use super::effects::Heap::{self, *};
use super::gate::Gate;
use super::operands::*;
use super::pointer::Ptr;
use super::test_sets::{Orders, Types};
use crate::arithmetic::{Binary, Unary};

/// The most arguments that a predicate can have.
pub(crate) const MAX_ARITY: usize = 1024;
pub(crate) const REGISTERS: usize = MAX_ARITY + 512;
/// Cells that are free on the heap after every call and return, so that most code checks for none.
pub(crate) const HEAP_MARGIN: usize = 20;

/// How many arguments `MayUnify` looks at.
pub(crate) const GLANCED_ARGUMENTS: usize = 6;

macro_rules! instructions {
    ($($(#[$doc:meta])+ $name:ident $({ $($operand:ident: $kind:ty),+ })? => $flow:expr, $heap:expr;)*) => {
        /// Operands are laid out in the order of their declaration.
        #[derive(Clone, Copy)]
        #[repr(u8)]
        pub(crate) enum Instr {
            $($(#[$doc])+ $name $({ $($operand: <$kind as Kind>::Stored),+ })?,)*
        }

        impl Instr {
            pub(super) fn name(&self) -> &'static str {
                match self { $(Self::$name { .. } => stringify!($name),)* }
            }

            #[inline]
            pub(super) fn flow(&self) -> Flow {
                match self { $(Self::$name { .. } => $flow,)* }
            }

            #[inline]
            pub(super) fn heap(&self) -> Heap {
                match self { $(Self::$name { .. } => $heap,)* }
            }

            /// Visits each operand, with its name, in the order of their declaration.
            #[inline]
            pub(super) fn operands(&mut self, mut visit: impl FnMut(&'static str, Operand<'_>)) {
                match self {
                    $(Self::$name $({ $($operand),+ })? => {
                        $($(<$kind as Kind>::visit($operand, stringify!($operand), &mut visit);)+)?
                    })*
                }
            }
        }
    };
}

instructions! {
    // Registers.

    /// `x[to] = x[from]`.
    Move { to: Write, from: Read } => Pure, Takes(0);
    /// Two of `Move`, in turn.
    Move2 { moves: [(Write, Read); 2] } => Pure, Takes(0);
    /// Three of `Move`, in turn.
    Move3 { moves: [(Write, Read); 3] } => Pure, Takes(0);
    /// `x[to] = value`.
    Const { to: Write, value: Constant } => Pure, Takes(0);
    /// `x[to]` = a new float.
    Float { to: Write, value: Plain<f64> } => Pure, Takes(2);
    /// `x[to]` = a copy of the record.
    Literal { to: Write, record: Literal } => Pure, Renews;
    /// `x[to]` = a new variable.
    NewVar { to: Write } => Pure, Takes(1);

    // Frames.

    /// Pushes a frame of `size` slots that remembers the continuation.
    Allocate { size: NewFrame } => Next, Takes(0);
    /// `Allocate`, then `Save`.
    AllocateSave { size: NewFrame, saves: [(WriteSlot, Read); 1] } => Next, Takes(0);
    /// `Allocate`, then `Save2`.
    AllocateSave2 { size: NewFrame, saves: [(WriteSlot, Read); 2] } => Next, Takes(0);
    /// `Allocate`, then `Save3`.
    AllocateSave3 { size: NewFrame, saves: [(WriteSlot, Read); 3] } => Next, Takes(0);
    /// Pops the frame and takes back its continuation.
    Deallocate => PopFrame, Takes(0);
    /// `y[slot] = x[from]`.
    Save { slot: WriteSlot, from: Read } => Next, Takes(0);
    /// Two of `Save`.
    Save2 { saves: [(WriteSlot, Read); 2] } => Next, Takes(0);
    /// Three of `Save`.
    Save3 { saves: [(WriteSlot, Read); 3] } => Next, Takes(0);
    /// `x[to] = y[slot]`.
    Restore { to: Write, slot: ReadSlot } => Pure, Takes(0);
    /// Two of `Restore`.
    Restore2 { restores: [(Write, ReadSlot); 2] } => Pure, Takes(0);
    /// Three of `Restore`.
    Restore3 { restores: [(Write, ReadSlot); 3] } => Pure, Takes(0);

    // Building terms.

    /// Makes sure of another [`HEAP_MARGIN`] cells.
    Reserve => Next, Renews;
    /// `x[to]` = a new compound, whose arguments are pushed next.
    Open { to: Write, functor: NameAndArity } => Next, Opens;
    /// Binds the variable `x[var]` to a new compound, whose arguments are pushed next.
    OpenBound { var: Read, functor: NameAndArity } => Next, Opens;
    /// Pushes `x[from]` on the heap.
    Push { from: Read } => Next, Fills(1);
    /// Two of `Push`.
    Push2 { from: [Read; 2] } => Next, Fills(2);
    /// Three of `Push`.
    Push3 { from: [Read; 3] } => Next, Fills(3);
    /// Pushes `value` on the heap.
    PushConst { value: Constant } => Next, Fills(1);
    /// Pushes a new variable, which is also `x[to]`.
    PushVar { to: Write } => Next, Fills(1);
    /// `x[to] = functor(x[left], x[right])`.
    Pair { to: Write, left: Read, right: Read, functor: NameAndArity } => Pure, Takes(3);

    // Matching terms.

    /// Goes on if `x[term]` has this functor, jumps if it is unbound, and else fails.
    Match { term: Read, unbound: Branch, functor: NameAndArity } => Next, Takes(0);
    /// `x[to]` = argument `index` of the compound `x[term]`, counting from 0.
    Load { to: Write, term: Read, index: Plain<u16> } => Pure, Takes(0);
    /// Loads two arguments, from `index` on.
    Load2 { to: [Write; 2], term: Read, index: Plain<u16> } => Pure, Takes(0);
    /// Loads three arguments, from `index` on.
    Load3 { to: [Write; 3], term: Read, index: Plain<u16> } => Pure, Takes(0);
    /// Unifies `x[term]` with `functor(Left, Right)`, two new variables.
    MatchPair { term: Read, left: Write, right: Write, functor: NameAndArity } => Next, Takes(3);
    /// Unifies `x[term]` with `functor(x[left], Right)`, where Right is a new variable.
    MatchPairWith { term: Read, left: Read, right: Write, functor: NameAndArity } => Next, Takes(3);
    /// Unifies `x[term]` with an atom, a small integer or a handle.
    MatchConst { term: Read, value: Constant } => Next, Takes(0);
    /// Unifies `x[a]` with `x[b]`.
    Unify { a: Read, b: Read } => Next, Takes(0);

    // Arithmetic and inline builtins. A result that needs a box makes its own room.

    /// `x[to]` = the value of the expression `x[a]`.
    Evaluate { to: Write, a: Read } => Next, MakesRoom;
    /// `x[to]` = the value of `op(x[a])`.
    Unary { op: Plain<Unary>, to: Write, a: Read } => Next, MakesRoom;
    /// `x[to]` = the value of `op(x[a], x[b])`.
    Binary { op: Plain<Binary>, to: Write, a: Read, b: Read } => Next, MakesRoom;
    /// `Binary` with a small integer.
    BinaryInt { op: Plain<Binary>, to: Write, a: Read, b: Constant } => Next, MakesRoom;
    /// `x[to]` = the value of `x[a] + x[b]`.
    Add { to: Write, a: Read, b: Read } => Next, MakesRoom;
    /// `x[to]` = the value of `x[a] - x[b]`.
    Subtract { to: Write, a: Read, b: Read } => Next, MakesRoom;
    /// `Add` with a small integer.
    AddInt { to: Write, a: Read, b: Constant } => Next, MakesRoom;
    /// `x[to]` = `<`, `=` or `>`, by the standard order.
    Ordering { to: Write, a: Read, b: Read } => Next, Takes(0);
    /// `x[to]` = argument `x[index]` of `x[term]`, counting from 1, or fails if there are fewer. Jumps unless
    /// it has a natural number and a compound.
    Arg { to: Write, index: Read, term: Read, otherwise: Branch } => Next, Takes(0);
    /// `x[name]` and `x[arity]` describe `x[term]`. Jumps if it is a variable or a box.
    FunctorOf { name: Write, arity: Write, term: Read, otherwise: Branch } => Next, Takes(0);

    // Tests.

    /// Jumps unless `x[a]` has one of these types.
    Is { types: Plain<Types>, a: Read, otherwise: Branch } => Next, Takes(0);
    /// Jumps unless `x[term]` is unbound or has this index key.
    MayMatch { term: Read, otherwise: Branch, key: Constant } => Next, Takes(0);
    /// Jumps if two terms differ at their roots, or have different constants among their first
    /// [`GLANCED_ARGUMENTS`].
    MayUnify { a: Read, b: Read, otherwise: Branch } => Next, Takes(0);
    /// Jumps unless the values of two expressions stand in one of these orders.
    Compare { orders: Plain<Orders>, a: Read, b: Read, otherwise: Branch } => Next, Takes(0);
    /// `Compare` with a small integer.
    CompareInt { orders: Plain<Orders>, a: Read, otherwise: Branch, b: Constant } => Next, Takes(0);
    /// Jumps unless two terms stand in one of these standard orders.
    Order { orders: Plain<Orders>, a: Read, b: Read, otherwise: Branch } => Next, Takes(0);
    /// Jumps unless `x[a] == x[b]` is as expected.
    Same { expected: Plain<bool>, a: Read, b: Read, otherwise: Branch } => Next, Takes(0);
    /// `Same` with a constant.
    SameConst { expected: Plain<bool>, a: Read, otherwise: Branch, b: Constant } => Next, Takes(0);

    // Selecting clauses.

    /// `Compare` for two numbers, or `Order` for two atomic terms. Anything else takes the `Else`.
    Rank { orders: Plain<Orders>, standard: Plain<bool>, a: Read, b: Read, otherwise: Branch } => Fork, Takes(0);
    /// `Rank` with a small integer.
    RankInt { orders: Plain<Orders>, a: Read, otherwise: Branch, b: Constant } => Fork, Takes(0);
    /// Jumps if `x[term]` has this index key, and takes the `Else` if it is unbound.
    Select { term: Read, hit: Branch, key: Constant } => Fork, Takes(0);
    /// An extra jump operand of the instruction before it, which skips this one unless it wants the jump.
    Else { to: Branch } => Next, Takes(0);
    /// Goes on if `x[term]` is a list cell, and else jumps by whether it is `[]`.
    SelectList { term: Read, nil: Branch, other: Branch } => Next, Takes(0);
    /// `SelectList`, then loads the head and the tail.
    SplitList { term: Read, to: [Write; 2], nil: Branch, other: Branch } => Next, Takes(0);
    /// Jumps by the index key of `x[term]`.
    Switch { term: Read, table: Branches } => Stop, Takes(0);

    // Calls and returns.

    /// Polls and calls.
    Call { callee: Called } => Suspend, Takes(0);
    /// Polls, as a call of nothing would.
    Poll => Suspend, Takes(0);
    /// Where a continuation points. It describes the frame, and the code goes on after it.
    /// An enclosed site is inside a negation or a `findall/3`.
    Site { is_enclosed: Plain<bool>, size: FrameSize, live: LiveSlots, gate: OwnGate } => Resume, Renews;
    /// Polls and calls, with the current continuation.
    Execute { callee: Called } => Leave, Takes(0);
    /// `Deallocate`, then `Execute`.
    Depart { callee: Called } => PopAndLeave, Takes(0);
    /// Polls and goes on at the continuation.
    Proceed => Leave, Takes(0);
    /// `Deallocate`, then `Proceed`.
    Return => PopAndLeave, Takes(0);
    /// Jumps.
    Jump { to: Branch } => Stop, Takes(0);
    /// Backtracks.
    Fail => Stop, Takes(0);
    /// Jumps if bindings have woken goals.
    Wake { slow: Branch } => Next, Takes(0);

    // Choicepoints.

    /// Pushes a choicepoint that saves `x[0..arity]` and goes on at `alt`.
    Try { arity: Arguments, alt: NextClause } => Next, Takes(0);
    /// Points the newest choicepoint at `alt`.
    Retry { alt: NextClause, gate: OwnGate } => Next, Takes(0);
    /// Pops the newest choicepoint.
    Trust { gate: OwnGate } => Next, Takes(0);
    /// Pushes a choicepoint that goes on at the `Site` at `alt`.
    Either { alt: NextBranch } => Next, Takes(0);
    /// `x[to]` = the number of choicepoints, not counting the newest `above`.
    Mark { to: Write, above: Plain<u16> } => Pure, Takes(0);
    /// `x[to]` = the number of choicepoints when the stored predicate was called.
    Barrier { to: Write } => Pure, Takes(0);
    /// Drops the choicepoints above `x[level]`. Jumps instead if goals are woken or a
    /// cleanup handler must run.
    Cut { level: Read, slow: Branch } => Next, Takes(0);
    /// Drops the newest choicepoint. Jumps instead if goals are woken.
    NeckCut { slow: Branch } => Next, Takes(0);
    /// Disarms the choicepoint at `x[level]` and keeps those above it.
    SoftCut { level: Read } => Next, Takes(0);
    /// Marks the end of the code. Scanning forward to it finds the code that an instruction belongs to.
    End { owner: Owner } => Never, Takes(0);

    // Entering a predicate that is not compiled from clauses.

    /// Finds or compiles the predicate's code, and runs it.
    Link { callee: Called } => Leave, Takes(0);
    /// Runs the predicate without a poll.
    Forward { callee: Called } => Leave, Takes(0);
    /// `x[arg] = module:x[arg]`, unless it names a module already. It makes its own room.
    Qualify { arg: Read, module: ModuleName } => Next, MakesRoom;
    /// Runs the builtin with this index.
    Native { index: Plain<u32>, callee: Called } => Leave, Takes(0);
    /// Runs the closure attached to this code.
    Foreign { callee: Called } => Leave, Takes(0);
    /// Runs the clauses that the predicate's store selects.
    Stored { callee: Called } => Leave, Takes(0);
    /// Runs the clause of the closure whose handle is `x[0]`.
    CallClosure { callee: Called } => Leave, Takes(0);
    /// Pushes the frame and the choicepoint of a `catch/3` with the catcher `x[1]` and the recovery goal `x[2]`.
    Catch { callee: Called } => Next, Takes(0);
    /// Calls the goal `x[0]` with `extra` more arguments.
    CallGoal { extra: Plain<u16>, callee: Called } => Leave, Takes(0);

    // Only the machine's own continuations and choicepoints hold these.

    /// Pops the newest choicepoint, counts an inference, and proceeds.
    Or => Never, Takes(0);
    /// The next solution of `between/3`.
    NextInteger => Never, Takes(0);
    /// Pops a frame that holds a predicate and its arguments, and runs the predicate.
    ResumeCall => Never, Takes(0);
    /// See [`Routine`].
    Routine { routine: Plain<Routine> } => Never, Takes(0);
}

const _: () = assert!(size_of::<Instr>() == 16);

/// The machine's own instructions that are too rare to need an opcode each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Routine {
    /// The goal of a `catch/3` has succeeded.
    ExitCatch,
    /// The engine's goal has succeeded.
    Answer,
    /// The engine's goal has failed.
    Exhaust,
    /// The engine has ended, and nothing is left to clean up.
    Finish,
    /// Tries the next stored clause.
    NextClause,
    /// Asks a builtin for its next solution.
    Redo,
    /// A goal with a cleanup handler has failed.
    CleanUp,
}

/// The facts that the passes ask for most.
impl Instr {
    /// Visits the registers that it reads. In the intermediate form it reads all before it writes any.
    pub(super) fn reads(&mut self, mut visit: impl FnMut(&mut Reg)) {
        self.operands(|_, operand| {
            if let Operand::Read(reg) = operand {
                visit(reg)
            }
        });
    }

    /// Visits the registers that it writes when it does not jump.
    pub(super) fn writes(&mut self, mut visit: impl FnMut(&mut Reg)) {
        self.operands(|_, operand| {
            if let Operand::Write(reg) = operand {
                visit(reg)
            }
        });
    }

    /// Visits its jumps, but for those in a table.
    pub(super) fn jumps(&mut self, mut visit: impl FnMut(&mut Jump)) {
        self.operands(|_, operand| {
            if let Operand::Branch(jump) | Operand::NextClause(jump) | Operand::NextBranch(jump) = operand {
                visit(jump)
            }
        });
    }

    /// The gate of a `Site`, a `Retry` or a `Trust` that is not the machine's own.
    #[inline(always)]
    pub(crate) fn gate(&self) -> Option<Ptr<Gate>> {
        match *self {
            Self::Site { gate, .. } | Self::Retry { gate, .. } | Self::Trust { gate } => gate,
            _ => None,
        }
    }

    /// Whether the next instruction is never reached from this one.
    pub(super) fn is_final(&self) -> bool {
        matches!(self.flow(), Leave | PopAndLeave | Stop)
    }

    /// The cells that it takes from the heap's margin.
    pub(super) fn heap_cells(&self) -> usize {
        match self.heap() {
            Takes(cells) | Fills(cells) => cells,
            Opens => 1,
            Renews | MakesRoom => 0,
        }
    }

    /// Panics unless its declaration lets it add this many cells to the heap.
    #[cfg(debug_assertions)]
    #[inline(always)]
    pub(crate) fn assert_may_take(&self, cells: usize) {
        let is_allowed =
            cells == 0 || matches!(self.heap(), Renews | MakesRoom) || cells <= self.heap_cells();
        assert!(is_allowed, "{} took {cells} heap cells, which is more than it declares", self.name());
    }
}
