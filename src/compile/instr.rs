//! The instruction set. Each instruction is 16 bytes, and its comment gives its whole effect.
//!
//! `x[r]` is a register and `y[s]` a slot of the current frame. A call passes its arguments in
//! `x[0..]` and leaves no register intact. Jumps count instructions from the one that holds them.

use std::cmp::Ordering;

use super::code::{Code, Ptr};
use super::switch::Table;
use crate::arithmetic::{Binary, Unary};
use crate::term::{Atom, Cell, Functor, Record};

pub(crate) type Reg = u16;
pub(crate) type Slot = u16;
pub(crate) type Jump = i32;

/// The most arguments that a predicate can have.
pub(crate) const MAX_ARITY: usize = 1024;
pub(crate) const REGISTERS: usize = MAX_ARITY + 512;
/// Cells that are free on the heap after every call and return, so that most code checks for none.
pub(crate) const HEAP_MARGIN: usize = 20;

/// A predicate, as the [`Environment`](super::Environment) names it. The compiler never looks inside.
pub(crate) type Callee = Ptr<()>;

#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Instr {
    /// `x[to] = x[from]`.
    Move {
        to: Reg,
        from: Reg,
    },
    /// Two moves in turn, each `[to, from]`.
    Move2([[Reg; 2]; 2]),
    Move3([[Reg; 2]; 3]),
    /// `x[to] = value`.
    Const {
        to: Reg,
        value: Cell,
    },
    /// `x[to]` = a new float.
    Float {
        to: Reg,
        value: f64,
    },
    /// `x[to]` = a copy of the record.
    Literal {
        to: Reg,
        record: Ptr<Record>,
    },
    /// `x[to]` = a new variable.
    NewVar {
        to: Reg,
    },

    /// Pushes a frame of `size` slots that remembers the continuation.
    Allocate {
        size: Slot,
    },
    /// `Allocate`, then saves, each `[slot, from]`.
    AllocateSave {
        size: Slot,
        saves: [[Reg; 2]; 1],
    },
    AllocateSave2 {
        size: Slot,
        saves: [[Reg; 2]; 2],
    },
    AllocateSave3 {
        size: Slot,
        saves: [[Reg; 2]; 3],
    },
    /// Pops the frame and takes back its continuation.
    Deallocate,
    /// `y[slot] = x[from]`.
    Save {
        slot: Slot,
        from: Reg,
    },
    Save2([[Reg; 2]; 2]),
    Save3([[Reg; 2]; 3]),
    /// `x[to] = y[slot]`.
    Restore {
        to: Reg,
        slot: Slot,
    },
    Restore2([[Reg; 2]; 2]),
    Restore3([[Reg; 2]; 3]),

    /// Makes sure of another [`HEAP_MARGIN`] cells.
    Reserve,
    /// `x[to]` = a new compound, whose arguments are pushed next.
    Open {
        to: Reg,
        functor: Functor,
    },
    /// Binds the variable `x[var]` to a new compound, whose arguments are pushed next.
    OpenBound {
        var: Reg,
        functor: Functor,
    },
    /// Pushes `x[from]` on the heap.
    Push {
        from: Reg,
    },
    Push2([Reg; 2]),
    Push3([Reg; 3]),
    PushConst {
        value: Cell,
    },
    /// Pushes a new variable, which is also `x[to]`.
    PushVar {
        to: Reg,
    },
    /// `x[to] = functor(x[left], x[right])`.
    Pair {
        to: Reg,
        left: Reg,
        right: Reg,
        functor: Functor,
    },

    /// Goes on if `x[term]` has this functor, jumps if it is unbound, and else fails.
    Match {
        term: Reg,
        unbound: Jump,
        functor: Functor,
    },
    /// `x[to]` = argument `index` of the compound `x[term]`, counting from 0.
    Load {
        to: Reg,
        term: Reg,
        index: u16,
    },
    /// Loads arguments `index` and onward.
    Load2 {
        to: [Reg; 2],
        term: Reg,
        index: u16,
    },
    Load3 {
        to: [Reg; 3],
        term: Reg,
        index: u16,
    },
    /// Unifies `x[term]` with `functor(Left, Right)`, two new variables.
    MatchPair {
        term: Reg,
        left: Reg,
        right: Reg,
        functor: Functor,
    },
    /// Unifies `x[term]` with `functor(x[left], Right)`, where Right is a new variable.
    MatchPairWith {
        term: Reg,
        left: Reg,
        right: Reg,
        functor: Functor,
    },
    /// Unifies `x[term]` with an atom, a small integer or a handle.
    MatchConst {
        term: Reg,
        value: Cell,
    },
    Unify {
        a: Reg,
        b: Reg,
    },

    /// `x[to]` = the value of the expression `x[a]`.
    Evaluate {
        to: Reg,
        a: Reg,
    },
    Unary {
        op: Unary,
        to: Reg,
        a: Reg,
    },
    Binary {
        op: Binary,
        to: Reg,
        a: Reg,
        b: Reg,
    },
    BinaryInt {
        op: Binary,
        to: Reg,
        a: Reg,
        b: Cell,
    },
    Add {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Subtract {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    AddInt {
        to: Reg,
        a: Reg,
        b: Cell,
    },
    /// `x[to]` = `<`, `=` or `>`, by the standard order.
    Ordering {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    /// `x[to]` = argument `x[index]` of `x[term]`, counting from 1. Jumps if there is no such thing.
    Arg {
        to: Reg,
        index: Reg,
        term: Reg,
        otherwise: Jump,
    },
    /// `x[name]` and `x[arity]` describe the compound `x[term]`. Jumps if it is anything else.
    FunctorOf {
        name: Reg,
        arity: Reg,
        term: Reg,
        otherwise: Jump,
    },

    /// Jumps unless `x[a]` has one of these types.
    Is {
        types: Types,
        a: Reg,
        otherwise: Jump,
    },
    /// Jumps unless `x[term]` is unbound or has this index key.
    MayMatch {
        term: Reg,
        otherwise: Jump,
        key: Cell,
    },
    /// Jumps unless the values of two expressions stand in one of these orders.
    Compare {
        orders: Orders,
        a: Reg,
        b: Reg,
        otherwise: Jump,
    },
    CompareInt {
        orders: Orders,
        a: Reg,
        otherwise: Jump,
        b: Cell,
    },
    /// Jumps unless two terms stand in one of these standard orders.
    Order {
        orders: Orders,
        a: Reg,
        b: Reg,
        otherwise: Jump,
    },
    /// Jumps unless `x[a] == x[b]` is as expected.
    Same {
        expected: bool,
        a: Reg,
        b: Reg,
        otherwise: Jump,
    },
    SameConst {
        expected: bool,
        a: Reg,
        otherwise: Jump,
        b: Cell,
    },

    /// `Compare` for two numbers, or `Order` for two atomic terms. Anything else takes the `Else`.
    Rank {
        orders: Orders,
        standard: bool,
        a: Reg,
        b: Reg,
        otherwise: Jump,
    },
    RankInt {
        orders: Orders,
        a: Reg,
        otherwise: Jump,
        b: Cell,
    },
    /// Jumps if `x[term]` has this index key, and takes the `Else` if it is unbound.
    Select {
        term: Reg,
        hit: Jump,
        key: Cell,
    },
    /// One more jump of the instruction before it, which otherwise steps over this.
    Else {
        to: Jump,
    },
    /// Goes on if `x[term]` is a list cell, and else jumps by whether it is `[]`.
    SelectList {
        term: Reg,
        nil: Jump,
        other: Jump,
    },
    /// `SelectList`, then loads the head and the tail.
    SplitList {
        term: Reg,
        to: [Reg; 2],
        nil: Jump,
        other: Jump,
    },
    /// Jumps by the index key of `x[term]`.
    Switch {
        term: Reg,
        table: Ptr<Table>,
    },

    /// Polls and calls. A `Site` follows.
    Call {
        callee: Callee,
    },
    /// Polls, as a call of nothing would. A `Site` follows.
    Poll,
    /// Where a continuation points. It describes the frame, and the code goes on after it.
    /// An enclosed site is inside a negation or a `findall/3`.
    Site {
        is_enclosed: bool,
        size: Slot,
        index: u32,
        owner: Option<Ptr<Code>>,
    },
    /// Polls and calls, with the current continuation.
    Execute {
        callee: Callee,
    },
    /// `Deallocate`, then `Execute`.
    Depart {
        callee: Callee,
    },
    /// Polls and goes on at the continuation.
    Proceed,
    /// `Deallocate`, then `Proceed`.
    Return,
    Jump {
        to: Jump,
    },
    Fail,
    /// Jumps if bindings have woken goals.
    Wake {
        slow: Jump,
    },

    /// Pushes a choicepoint that saves `x[0..arity]` and goes on at `alt`.
    Try {
        arity: u16,
        alt: Jump,
    },
    /// Points the newest choicepoint at `alt`.
    Retry {
        alt: Jump,
        owner: Option<Ptr<Code>>,
    },
    /// Pops the newest choicepoint.
    Trust {
        owner: Option<Ptr<Code>>,
    },
    /// Pushes a choicepoint that goes on at the `Site` at `alt`.
    Either {
        alt: Jump,
    },
    /// `x[to]` = the number of choicepoints, not counting the newest `above`.
    Mark {
        to: Reg,
        above: u16,
    },
    /// `x[to]` = the number of choicepoints when the stored predicate was called.
    Barrier {
        to: Reg,
    },
    /// Drops the choicepoints above `x[level]`. Jumps instead if goals are woken or need to clean up.
    Cut {
        level: Reg,
        slow: Jump,
    },
    /// Drops the newest choicepoint. Jumps instead if goals are woken.
    NeckCut {
        slow: Jump,
    },
    /// Disarms the choicepoint at `x[level]` and keeps those above it.
    SoftCut {
        level: Reg,
    },
    /// The end of the code, by which an instruction finds its owner.
    End {
        owner: Option<Ptr<Code>>,
    },

    /// Finds or compiles the predicate's code, and runs it.
    Link {
        callee: Callee,
    },
    /// Runs the predicate without a poll.
    Forward {
        callee: Callee,
    },
    /// `x[arg] = module:x[arg]`, unless it names a module already.
    Qualify {
        arg: Reg,
        module: Atom,
    },
    /// Runs the builtin with this index.
    Native {
        index: u32,
        callee: Callee,
    },
    /// Runs the closure attached to this code.
    Foreign {
        callee: Callee,
    },
    /// Runs the clauses that the predicate's store selects.
    Stored {
        callee: Callee,
    },
    /// Calls the goal `x[0]` with `extra` more arguments.
    CallGoal {
        extra: u16,
        callee: Callee,
    },
    /// Pops the newest choicepoint, counts an inference, and proceeds.
    Or,
    /// The next solution of `between/3`.
    NextInteger,
    /// Pops a frame that holds a predicate and its arguments, and runs the predicate.
    ResumeCall,
    Step(Step),
}

const _: () = assert!(size_of::<Instr>() == 16);

/// Instructions that only the machine's own continuations and choicepoints hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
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

/// A set of the ways in which two things can compare.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Orders(u8);

impl Orders {
    pub(super) const LESS: Self = Self(1);
    pub(super) const EQUAL: Self = Self(2);
    pub(super) const GREATER: Self = Self(4);
    /// One of two numbers is NaN.
    pub(super) const UNORDERED: Self = Self(8);
    pub(super) const ORDERED: Self = Self(7);
    pub(super) const NONE: Self = Self(0);

    #[inline(always)]
    pub(crate) fn admits(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 != 0
    }

    pub(crate) fn admits_unordered(self) -> bool {
        self.0 & Self::UNORDERED.0 != 0
    }

    pub(super) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(super) fn complement(self) -> Self {
        Self(!self.0 & 15)
    }

    /// The same test with its operands swapped.
    pub(super) fn reversed(self) -> Self {
        Self(self.0 & 10 | (self.0 & 1) << 2 | (self.0 & 4) >> 2)
    }
}

/// A set of types. The low eight bits go by tag, and the next four by the kind of box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Types(pub(crate) u16);

impl Types {
    pub(crate) const VAR: Self = Self(1 | 1 << 4);
    pub(crate) const ATTRIBUTED: Self = Self(1 << 4);
    pub(crate) const COMPOUND: Self = Self(1 << 1);
    pub(crate) const SMALL_INTEGER: Self = Self(1 << 2);
    pub(crate) const ATOM: Self = Self(1 << 3);
    pub(crate) const FLOAT: Self = Self(1 << 8);
    pub(crate) const STRING: Self = Self(1 << 9);
    pub(crate) const INTEGER: Self = Self(Self::SMALL_INTEGER.0 | 3 << 10);
    pub(crate) const NUMBER: Self = Self(Self::INTEGER.0 | Self::FLOAT.0);
    pub(crate) const CALLABLE: Self = Self(Self::ATOM.0 | Self::COMPOUND.0);
    pub(crate) const NONVAR: Self = Self::VAR.complement();
    pub(crate) const ATOMIC: Self = Self(Self::NONVAR.0 & !Self::COMPOUND.0);

    pub(super) const fn complement(self) -> Self {
        Self(!self.0)
    }
}
