//! The operations that native code is written in. Each is one or a few instructions on every processor.
//!
//! An assembler gives the registers below homes of their own, and keeps its scratch registers to itself. No
//! operation leaves flags for the next.

use super::target::PINNED;
use crate::term::{Cell, Tag};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Register {
    /// The address of the machine. It is the only one that a call of Rust code keeps.
    Machine,
    /// The address of the heap's first cell.
    Heap,
    /// The heap's length, in cells.
    Top,
    /// The address of the stack's first word.
    Stack,
    /// The machine's `e`.
    Frame,
    /// The address of the [locals](super::locals), on the native stack.
    Locals,
    T0,
    T1,
    T2,
    /// A register of the bytecode, below [`PINNED`].
    X(u8),
}

impl Register {
    /// The memory at this many bytes from the address in the register.
    pub(super) const fn at(self, offset: i32) -> Address {
        Address { base: self, index: Index::None, offset }
    }

    /// The registers of the bytecode that have one of the processor's.
    pub(super) fn pinned() -> impl Iterator<Item = (u16, Self)> {
        (0..PINNED).map(|reg| (reg, Self::X(reg as u8)))
    }
}

/// A register for a float, below [`FLOATS`](super::target::FLOATS). A call keeps none of them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Float(pub(super) u8);

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Index {
    None,
    Bytes(Register),
    Words(Register),
}

/// The address of a word: the sum of the three parts.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) struct Address {
    pub(super) base: Register,
    pub(super) index: Index,
    pub(super) offset: i32,
}

impl Address {
    pub(super) const fn plus_bytes(self, bytes: Register) -> Self {
        Self { index: Index::Bytes(bytes), ..self }
    }

    pub(super) const fn plus_words(self, words: Register) -> Self {
        Self { index: Index::Words(words), ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Operand {
    Register(Register),
    Memory(Address),
    Constant(i64),
}

impl From<Register> for Operand {
    fn from(register: Register) -> Self {
        Self::Register(register)
    }
}

impl From<Address> for Operand {
    fn from(address: Address) -> Self {
        Self::Memory(address)
    }
}

impl From<i64> for Operand {
    fn from(value: i64) -> Self {
        Self::Constant(value)
    }
}

impl From<Cell> for Operand {
    fn from(cell: Cell) -> Self {
        Self::Constant(cell.bits() as i64)
    }
}

/// A comparison of signed words, unless it says otherwise.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Condition {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    UnsignedLess,
    UnsignedGreaterOrEqual,
}

impl Condition {
    pub(super) fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
            Self::UnsignedLess => Self::UnsignedGreaterOrEqual,
            Self::UnsignedGreaterOrEqual => Self::UnsignedLess,
        }
    }
}

/// Arithmetic that can overflow.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Logic {
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Shift {
    Left,
    /// Keeps the sign.
    Right,
    UnsignedRight,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum FloatBinary {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum FloatUnary {
    Copy,
    Negate,
    Abs,
    Sqrt,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Label(pub(super) u32);

/// What a branch asks.
#[derive(Clone, Copy, Debug)]
pub(super) enum Test {
    /// The first operand is not a constant, and at most one is in memory.
    Compare(Operand, Condition, Operand),
    /// Whether some bit of the mask is set is as given.
    AnyBits(Register, u8, bool),
    /// Whether the cell has the tag is as given.
    HasTag(Register, Tag, bool),
    /// Neither float is a NaN, and the condition is a signed one.
    Floats(Float, Condition, Float),
}

impl Test {
    pub(super) fn negated(self) -> Self {
        match self {
            Self::Compare(a, condition, b) => Self::Compare(a, condition.negated(), b),
            Self::AnyBits(a, mask, expected) => Self::AnyBits(a, mask, !expected),
            Self::HasTag(a, tag, expected) => Self::HasTag(a, tag, !expected),
            Self::Floats(a, condition, b) => Self::Floats(a, condition.negated(), b),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Op {
    /// The place of a label.
    Here(Label),
    /// `to = from`.
    Move { to: Register, from: Operand },
    /// `to` = the byte at `from`.
    LoadByte { to: Register, from: Address },
    /// `*to = from`.
    Store { to: Address, from: Operand },
    /// `to = from + offset`.
    Offset { to: Register, from: Register, offset: i32 },
    /// `to = 8 * from + offset`.
    Scale { to: Register, from: Register, offset: i32 },
    /// `to` = the address of the label.
    LabelAddress { to: Register, label: Label },
    /// `to = to op by`. On overflow it jumps if there is a label, and `to` is then anything.
    Arithmetic { op: Arithmetic, to: Register, by: Operand, overflow: Option<Label> },
    /// `to = to op by`.
    Logic { op: Logic, to: Register, by: Operand },
    /// Shifts `to` by a constant, or with `None` by `T1`, which is below 64.
    Shift { op: Shift, to: Register, by: Option<u8> },
    /// `T0, T2 = T0 / T1, T0 % T1`, rounding towards zero. `T1` is positive.
    Divide,
    /// `T2` = the upper word of the signed product `T0 * T1`. It changes `T0`.
    MultiplyHigh,
    /// `if to condition from { to = from }`.
    Select { to: Register, condition: Condition, from: Operand },
    /// `*at += by`. It then jumps if there is a label and the sum is negative.
    Increase { at: Address, by: i64, negative: Option<Label> },

    /// Jumps if the test holds.
    Branch(Test, Label),
    Jump(Label),
    /// Jumps to the address in the register.
    JumpTo(Register),
    /// Jumps to the label with the index in `T2`, which it changes.
    Table(Box<[Label]>),

    /// Starts a function of the C ABI. Its three arguments become `Machine`, `T0` and `T1`, and it makes room
    /// for the locals.
    Enter,
    /// Returns `T0` from the function of `Enter`.
    Exit,
    /// `T0 = function(Machine, Locals, T0)`, by the C ABI. It changes every register but those two.
    CallRust(usize),
    /// Calls the routine at this address. The call itself changes no register.
    Call(usize),
    /// Starts a routine. Until the next `EndRoutine` the assembler allows for the return address in `Locals`.
    BeginRoutine,
    /// Returns from a routine.
    Return,
    EndRoutine,

    /// `to` = the float with these bits.
    FloatFromBits { to: Float, from: Operand },
    /// `to` = the float that is nearest to the integer.
    FloatFromInteger { to: Float, from: Register },
    StoreFloat { to: Address, from: Float },
    /// `to = a op b`. `to` is not `b`.
    FloatBinary { op: FloatBinary, to: Float, a: Float, b: Float },
    FloatUnary { op: FloatUnary, to: Float, from: Float },
    /// Jumps if the float is an infinity or a NaN.
    BranchUnlessFinite(Float, Label),
}

impl Op {
    /// Whether control never comes to the next operation from this one.
    pub(super) fn is_final(&self) -> bool {
        matches!(self, Self::Jump(_) | Self::JumpTo(_) | Self::Table(_) | Self::Exit | Self::Return)
    }
}
