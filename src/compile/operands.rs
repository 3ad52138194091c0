//! The kinds of operand that an instruction's declaration can name.

use std::fmt::Debug;
use std::marker::PhantomData;

use super::code::Code;
use super::gate::Gate;
use super::pointer::Ptr;
use super::switch::Table;
use super::target::Callee;
use crate::term::{Atom, Cell, Functor, Record};

pub(crate) type Reg = u16;
pub(crate) type Slot = u16;
pub(crate) type Jump = i32;

/// A kind of operand: how it is stored, and what a visitor is shown.
pub(crate) trait Kind {
    type Stored: Copy;

    fn visit(
        stored: &mut Self::Stored,
        name: &'static str,
        visit: &mut impl FnMut(&'static str, Operand<'_>),
    );
}

macro_rules! kinds {
    ($($(#[$doc:meta])+ $kind:ident: $stored:ty;)*) => {
        /// An operand, as a visitor sees it.
        pub(crate) enum Operand<'a> {
            $($(#[$doc])+ $kind(&'a mut $stored),)*
            /// A value that only the instruction itself gives a meaning.
            Plain(&'a dyn Debug),
            /// The end of one part of a merged instruction. The next part sees what this one wrote.
            EndOfPart,
        }

        $(
            $(#[$doc])+
            pub(crate) enum $kind {}

            impl Kind for $kind {
                type Stored = $stored;

                #[inline]
                fn visit(stored: &mut $stored, name: &'static str, visit: &mut impl FnMut(&'static str, Operand<'_>)) {
                    visit(name, Operand::$kind(stored))
                }
            }
        )*
    };
}

kinds! {
    /// A register that is read.
    Read: Reg;
    /// A register that is written, unless the instruction jumps.
    Write: Reg;
    /// A count of registers that are read, from `x[0]` on.
    Arguments: u16;
    /// A slot of the frame that is read.
    ReadSlot: Slot;
    /// A slot of the frame that is written.
    WriteSlot: Slot;
    /// The size of the frame that is pushed.
    NewFrame: Slot;
    /// The size of the current frame.
    FrameSize: Slot;
    /// An index into the code's lists of live slots. The collector keeps those slots, and
    /// the others are lost.
    LiveSlots: u32;
    /// A jump that keeps the registers and the frame.
    Branch: Jump;
    /// A table of such jumps, which the code owns.
    Branches: Ptr<Table>;
    /// Where backtracking goes on, with the predicate's arguments and no frame.
    NextClause: Jump;
    /// The `Site` where backtracking goes on, with the frame and no registers.
    NextBranch: Jump;
    /// A predicate, whose arguments are read.
    Called: Callee;
    /// An atom, a small integer, a handle or an index key, which the code holds.
    Constant: Cell;
    /// A functor, which the code holds.
    NameAndArity: Functor;
    /// The name of a module.
    ModuleName: Atom;
    /// A term that the code owns.
    Literal: Ptr<Record>;
    /// The code that the instruction is part of, unless it is the machine's own.
    Owner: Option<Ptr<Code>>;
    /// The gate by which control comes to the instruction, unless it is the machine's own.
    OwnGate: Option<Ptr<Gate>>;
}

/// See [`Operand::Plain`].
pub(crate) struct Plain<T>(PhantomData<T>);

impl<T: Copy + Debug> Kind for Plain<T> {
    type Stored = T;

    #[inline]
    fn visit(stored: &mut T, name: &'static str, visit: &mut impl FnMut(&'static str, Operand<'_>)) {
        visit(name, Operand::Plain(stored))
    }
}

impl<K: Kind, const N: usize> Kind for [K; N] {
    type Stored = [K::Stored; N];

    #[inline]
    fn visit(
        stored: &mut Self::Stored,
        name: &'static str,
        visit: &mut impl FnMut(&'static str, Operand<'_>),
    ) {
        stored.iter_mut().for_each(|each| K::visit(each, name, visit))
    }
}

/// One part of a merged instruction: a destination and a source.
impl<To: Kind, From: Kind> Kind for (To, From) {
    type Stored = (To::Stored, From::Stored);

    #[inline]
    fn visit(
        (to, from): &mut Self::Stored,
        _: &'static str,
        visit: &mut impl FnMut(&'static str, Operand<'_>),
    ) {
        To::visit(to, "to", visit);
        From::visit(from, "from", visit);
        visit("", Operand::EndOfPart)
    }
}
