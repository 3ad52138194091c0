//! What the passes need to know of each instruction: its operands, its jumps and its effects.

use super::instr::{Instr, Jump, Reg};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Read,
    Write,
}

impl Instr {
    /// Visits the registers of an instruction of the intermediate form, those that it reads first.
    /// An instruction reads all of them before it writes any.
    pub(super) fn registers(&mut self, mut visit: impl FnMut(Role, &mut Reg)) {
        let mut operands = |read: &mut [&mut Reg], written: &mut [&mut Reg]| {
            read.iter_mut().for_each(|reg| visit(Role::Read, reg));
            written.iter_mut().for_each(|reg| visit(Role::Write, reg));
        };
        match self {
            Self::Const { to, .. }
            | Self::Float { to, .. }
            | Self::Literal { to, .. }
            | Self::NewVar { to }
            | Self::Open { to, .. }
            | Self::PushVar { to }
            | Self::Mark { to, .. }
            | Self::Barrier { to } => operands(&mut [], &mut [to]),
            Self::OpenBound { var: a, .. }
            | Self::Push { from: a }
            | Self::Match { term: a, .. }
            | Self::MatchConst { term: a, .. }
            | Self::Is { a, .. }
            | Self::MayMatch { term: a, .. }
            | Self::CompareInt { a, .. }
            | Self::SameConst { a, .. }
            | Self::RankInt { a, .. }
            | Self::Select { term: a, .. }
            | Self::SelectList { term: a, .. }
            | Self::Cut { level: a, .. }
            | Self::SoftCut { level: a } => operands(&mut [a], &mut []),
            Self::Unify { a, b }
            | Self::Compare { a, b, .. }
            | Self::Order { a, b, .. }
            | Self::Same { a, b, .. }
            | Self::Rank { a, b, .. } => operands(&mut [a, b], &mut []),
            Self::Move { to, from: a }
            | Self::Load { to, term: a, .. }
            | Self::Evaluate { to, a }
            | Self::Unary { to, a, .. }
            | Self::BinaryInt { to, a, .. }
            | Self::AddInt { to, a, .. } => operands(&mut [a], &mut [to]),
            Self::Binary { to, a, b, .. }
            | Self::Add { to, a, b }
            | Self::Subtract { to, a, b }
            | Self::Ordering { to, a, b }
            | Self::Pair { to, left: a, right: b, .. }
            | Self::Arg { to, index: a, term: b, .. }
            | Self::MatchPairWith { right: to, term: a, left: b, .. } => operands(&mut [a, b], &mut [to]),
            Self::Load2 { to: [a, b], term, .. }
            | Self::MatchPair { left: a, right: b, term, .. }
            | Self::FunctorOf { name: a, arity: b, term, .. } => operands(&mut [term], &mut [a, b]),
            Self::Load3 { to: [a, b, c], term, .. } => operands(&mut [term], &mut [a, b, c]),
            _ => {}
        }
    }

    pub(super) fn jumps(&mut self, mut visit: impl FnMut(&mut Jump)) {
        match self {
            Self::Match { unbound: to, .. }
            | Self::Arg { otherwise: to, .. }
            | Self::FunctorOf { otherwise: to, .. }
            | Self::Is { otherwise: to, .. }
            | Self::MayMatch { otherwise: to, .. }
            | Self::Compare { otherwise: to, .. }
            | Self::CompareInt { otherwise: to, .. }
            | Self::Order { otherwise: to, .. }
            | Self::Same { otherwise: to, .. }
            | Self::SameConst { otherwise: to, .. }
            | Self::Rank { otherwise: to, .. }
            | Self::RankInt { otherwise: to, .. }
            | Self::Select { hit: to, .. }
            | Self::Else { to }
            | Self::Jump { to }
            | Self::Wake { slow: to }
            | Self::Try { alt: to, .. }
            | Self::Retry { alt: to, .. }
            | Self::Either { alt: to }
            | Self::Cut { slow: to, .. }
            | Self::NeckCut { slow: to } => visit(to),
            Self::SelectList { nil, other, .. } | Self::SplitList { nil, other, .. } => {
                visit(nil);
                visit(other);
            }
            _ => {}
        }
    }

    /// Whether the next instruction is never reached from this one.
    pub(super) fn is_final(self) -> bool {
        matches!(
            self,
            Self::Execute { .. }
                | Self::Depart { .. }
                | Self::Proceed
                | Self::Return
                | Self::Jump { .. }
                | Self::Fail
                | Self::Switch { .. }
        )
    }

    /// Whether the instruction can be left out when nothing reads what it writes.
    pub(super) fn is_pure(self) -> bool {
        matches!(
            self,
            Self::Move { .. }
                | Self::Const { .. }
                | Self::Float { .. }
                | Self::Literal { .. }
                | Self::NewVar { .. }
                | Self::Pair { .. }
                | Self::Load { .. }
                | Self::Load2 { .. }
                | Self::Load3 { .. }
                | Self::Mark { .. }
                | Self::Barrier { .. }
        )
    }

    /// The cells that it takes from the heap's margin. What can take more makes its own room.
    pub(super) fn heap_cells(self) -> usize {
        match self {
            Self::NewVar { .. }
            | Self::Open { .. }
            | Self::OpenBound { .. }
            | Self::Push { .. }
            | Self::PushConst { .. }
            | Self::PushVar { .. } => 1,
            Self::Float { .. } => 2,
            Self::Pair { .. } | Self::MatchPair { .. } | Self::MatchPairWith { .. } => 3,
            _ => 0,
        }
    }
}
