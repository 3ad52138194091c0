//! Arithmetic, specialised for what each instruction has met, and its small integers.

use std::cmp::Ordering;

use super::facts::Fact;
use super::{Lowering, Target};
use crate::arithmetic::{Binary, Unary};
use crate::compile::{Instr, Orders, Reg, Seen};
use crate::native::ops::{Arithmetic, Condition, Condition::*, Label, Logic, Op, Operand, Register, Register::*, Shift, Test};
use crate::term::{Cell, Tag};

const INT: i32 = Tag::Int as i32;

/// An operand of arithmetic. Only a second one is a constant.
#[derive(Clone, Copy)]
pub(super) enum Input {
    Register(Reg),
    Integer(Cell),
}

/// What an arithmetic instruction does with its operands.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Unary(Unary, Reg),
    Binary(Binary, Reg),
    /// Goes on at the first distance if the order is one of these, and else at the second.
    Compare(Orders, i32, i32),
}

/// The condition that two ordered values stand in one of these orders, unless that is all of them or none.
pub(super) fn condition_of(orders: Orders) -> Option<Condition> {
    Some(match [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|order| orders.admits(order)) {
        [true, false, false] => Less,
        [true, true, false] => LessOrEqual,
        [false, true, false] => Equal,
        [true, false, true] => NotEqual,
        [false, true, true] => GreaterOrEqual,
        [false, false, true] => Greater,
        _ => return None,
    })
}

fn decode(instr: Instr) -> Option<(Operation, Reg, Input)> {
    use Input::{Integer, Register};
    Some(match instr {
        Instr::Evaluate { to, a } => (Operation::Unary(Unary::Identity, to), a, Register(a)),
        Instr::Unary { op, to, a } => (Operation::Unary(op, to), a, Register(a)),
        Instr::Binary { op, to, a, b } => (Operation::Binary(op, to), a, Register(b)),
        Instr::BinaryInt { op, to, a, b } => (Operation::Binary(op, to), a, Integer(b)),
        Instr::Add { to, a, b } => (Operation::Binary(Binary::Add, to), a, Register(b)),
        Instr::Subtract { to, a, b } => (Operation::Binary(Binary::Subtract, to), a, Register(b)),
        Instr::AddInt { to, a, b } => (Operation::Binary(Binary::Add, to), a, Integer(b)),
        Instr::Compare { orders, a, b, otherwise } => (Operation::Compare(orders, 1, otherwise), a, Register(b)),
        Instr::CompareInt { orders, a, otherwise, b } => (Operation::Compare(orders, 1, otherwise), a, Integer(b)),
        Instr::Rank { orders, a, b, otherwise, .. } => (Operation::Compare(orders, 2, otherwise), a, Register(b)),
        Instr::RankInt { orders, a, otherwise, b } => (Operation::Compare(orders, 2, otherwise), a, Integer(b)),
        _ => return None,
    })
}

impl Operation {
    fn is_inline_on_integers(self) -> bool {
        use Binary::*;
        match self {
            Self::Unary(op, _) => matches!(op, Unary::Identity | Unary::Negate | Unary::Abs | Unary::Complement),
            Self::Binary(op, _) => {
                matches!(op, Add | Subtract | Multiply | IntDivide | FloorDivide | Mod | Rem)
                    || matches!(op, Min | Max | And | Or | Xor | ShiftLeft | ShiftRight)
            }
            Self::Compare(..) => true,
        }
    }
}

impl Lowering<'_> {
    /// Writes the instruction if it is arithmetic, and says whether it did.
    pub(super) fn arithmetic_instruction(&mut self, instr: Instr) -> bool {
        if let Instr::Float { to, value } = instr {
            self.float_constant(to, value);
            return true;
        }
        let (Some((operation, a, b)), Some(source)) = (decode(instr), &self.source) else { return false };
        let (seen, is_final) = (source.code.profile().seen(self.at), source.code.profile().is_final());
        self.update_top();
        if !matches!(instr, Instr::Rank { standard: true, .. }) && self.float_operation(operation, a, b, seen) {
            return true;
        }
        let is_boxed = |input| matches!(input, Input::Register(reg) if self.facts.of(reg).is_float());
        let has_float = is_boxed(Input::Register(a)) || is_boxed(b);
        if seen == Seen::NOTHING && !is_final && !has_float && operation.is_inline_on_integers() {
            if let Operation::Compare(..) = operation {
                self.settle(self.at);
            }
            self.integer_operation(operation, a, b, Target::Leave);
        } else {
            self.settle(self.at);
            self.general_operation(operation, a, b);
        }
        true
    }

    /// Small integers are inline, and the interpreter steps the rest.
    fn general_operation(&mut self, operation: Operation, a: Reg, b: Input) {
        let (before, done) = (self.facts.clone(), self.asm.label());
        let step = |this: &mut Self| match operation {
            Operation::Compare(_, holds, otherwise) => {
                let resume = this.step_without_next(&[holds, otherwise, 1]);
                this.asm.jump(resume);
            }
            _ => {
                this.step(&[]);
                this.asm.jump(done);
            }
        };
        if operation.is_inline_on_integers() {
            let slow = self.cold(step);
            self.integer_operation(operation, a, b, Target::At(slow));
        } else {
            step(self);
        }
        if let Operation::Unary(_, to) | Operation::Binary(_, to) = operation {
            self.asm.place(done);
            self.facts = before;
            self.facts.set(to, Fact::NUMBER);
        }
    }

    fn integer_operation(&mut self, operation: Operation, a: Reg, b: Input, slow: Target) {
        // A `Rank` takes its `Else` for a variable.
        let unbound = if let Operation::Compare(_, 2, _) = operation { Target::Jump(1) } else { slow };
        let a = self.expect(a, T0, Some(Tag::Int), unbound, slow);
        let b = match (b, operation) {
            (Input::Integer(b), _) => b.into(),
            (_, Operation::Unary(..)) => a.into(),
            (Input::Register(b), _) => Operand::from(self.expect(b, T1, Some(Tag::Int), unbound, slow)),
        };
        let (to, result) = match operation {
            Operation::Compare(orders, holds, otherwise) => {
                self.jump_unless_ordered(orders, otherwise, |condition| Test::Compare(a.into(), condition, b));
                return self.go(holds);
            }
            Operation::Unary(op, to) => (to, self.integer_unary(op, a, slow)),
            Operation::Binary(op, to) => (to, self.integer_binary(op, a, b, slow)),
        };
        self.write_register(to, result, Fact::INTEGER);
    }

    fn integer_unary(&mut self, op: Unary, a: Register, slow: Target) -> Register {
        match op {
            Unary::Identity => return a,
            Unary::Complement => {
                self.asm.set(T1, a);
                self.asm.logic(Logic::Xor, T1, !7);
            }
            _ => {
                let slow = self.label(slow);
                self.asm.set(T1, 2 * i64::from(INT));
                self.asm.checked(Arithmetic::Subtract, T1, a, slow);
                if op == Unary::Abs {
                    self.asm.raise(T1, a);
                }
            }
        }
        T1
    }

    /// Eight times the integer: its cell without the tag. It may be put in `T2`.
    fn without_tag(&mut self, cell: Operand) -> Operand {
        match cell {
            Operand::Constant(bits) => Operand::Constant(bits - i64::from(INT)),
            Operand::Register(cell) => {
                self.asm.offset(T2, cell, -INT);
                T2.into()
            }
            Operand::Memory(_) => unreachable!("operands of arithmetic are loaded first"),
        }
    }

    fn untag(&mut self, to: Register, cell: Operand) {
        match cell {
            Operand::Constant(bits) => self.asm.set(to, bits >> 3),
            _ => {
                self.asm.set(to, cell);
                self.asm.shift(Shift::Right, to, 3);
            }
        }
    }

    /// The result is in `T0`. A tagged value overflows 64 bits exactly when its integer overflows a cell.
    pub(super) fn integer_binary(&mut self, op: Binary, a: Register, b: Operand, slow: Target) -> Register {
        self.asm.set(T0, a);
        match op {
            Binary::Add | Binary::Subtract => {
                let (b, slow) = (self.without_tag(b), self.label(slow));
                self.asm.checked(if op == Binary::Add { Arithmetic::Add } else { Arithmetic::Subtract }, T0, b, slow);
            }
            Binary::Multiply => {
                let (b, slow) = (self.without_tag(b), self.label(slow));
                self.multiply(b, slow);
            }
            Binary::Min => self.asm.emit(Op::Select { to: T0, condition: Greater, from: b }),
            Binary::Max => self.asm.raise(T0, b),
            Binary::And => self.asm.logic(Logic::And, T0, b),
            Binary::Or => self.asm.logic(Logic::Or, T0, b),
            Binary::Xor => {
                let b = self.without_tag(b);
                self.asm.logic(Logic::Xor, T0, b);
            }
            Binary::ShiftLeft | Binary::ShiftRight => {
                let slow = self.label(slow);
                self.integer_shift(op, b, slow);
            }
            _ => {
                let slow = self.label(slow);
                self.integer_division(op, b, slow);
            }
        }
        T0
    }

    /// Multiplies the cell in `T0` by an eighth of `by`.
    fn multiply(&mut self, by: Operand, slow: Label) {
        self.asm.shift(Shift::Right, T0, 3);
        self.asm.checked(Arithmetic::Multiply, T0, by, slow);
        self.asm.add(T0, i64::from(INT));
    }

    fn integer_shift(&mut self, op: Binary, b: Operand, slow: Label) {
        let limit = if op == Binary::ShiftLeft { 60 } else { 64 };
        let by = match b {
            Operand::Constant(bits) if (0..limit).contains(&(bits >> 3)) => Some((bits >> 3) as u8),
            _ => {
                self.untag(T1, b);
                self.asm.branch_if(T1, UnsignedGreaterOrEqual, limit, slow);
                None
            }
        };
        match (op, by) {
            (Binary::ShiftLeft, Some(by)) => self.multiply((8 << by).into(), slow),
            (Binary::ShiftLeft, None) => {
                self.asm.set(T2, 8);
                self.asm.emit(Op::Shift { op: Shift::Left, to: T2, by });
                self.multiply(T2.into(), slow);
            }
            _ => {
                self.asm.emit(Op::Shift { op: Shift::Right, to: T0, by });
                self.retag();
            }
        }
    }

    /// Puts the tag back on `T0`, which has been shifted right as a cell.
    fn retag(&mut self) {
        self.asm.logic(Logic::And, T0, !7);
        self.asm.add(T0, i64::from(INT));
    }

    /// As `Op::Divide`, by multiplying with a reciprocal that is exact for 61-bit dividends (Granlund and
    /// Montgomery, 1994). The divisor is no power of two.
    fn divide_by_constant(&mut self, divisor: i64, needs_remainder: bool) {
        let bits = divisor.ilog2() + 1;
        self.asm.set(T1, T0);
        self.asm.set(T0, ((1i128 << (62 + bits)) / i128::from(divisor) + 1) as i64);
        self.asm.emit(Op::MultiplyHigh);
        self.asm.shift(Shift::Right, T2, bits as u8 - 2);
        self.asm.set(T0, T1);
        self.asm.shift(Shift::UnsignedRight, T0, 63);
        self.asm.add(T0, T2);
        if needs_remainder {
            self.asm.set(T2, T0);
            self.asm.wrapping(Arithmetic::Multiply, T2, -divisor);
            self.asm.add(T2, T1);
        }
    }

    fn integer_division(&mut self, op: Binary, b: Operand, slow: Label) {
        let divisor = if let Operand::Constant(bits) = b { bits >> 3 } else { 0 };
        if divisor > 1 && divisor.count_ones() == 1 && op != Binary::Rem {
            let (below, bits) = ((divisor - 1) << 3, divisor.ilog2() as u8);
            if op == Binary::Mod {
                return self.asm.logic(Logic::And, T0, below | 7);
            } else if op == Binary::IntDivide {
                // A shift rounds down, so a negative dividend is first raised by almost the divisor.
                self.asm.set(T2, T0);
                self.asm.shift(Shift::Right, T2, 63);
                self.asm.logic(Logic::And, T2, below);
                self.asm.add(T0, T2);
            }
            self.asm.shift(Shift::Right, T0, bits);
            return self.retag();
        }
        self.asm.shift(Shift::Right, T0, 3);
        if divisor > 2 && divisor.count_ones() > 1 {
            self.divide_by_constant(divisor, op != Binary::IntDivide);
        } else {
            self.untag(T1, b);
            self.asm.branch_if(T1, LessOrEqual, 0, slow);
            self.asm.emit(Op::Divide);
        }
        if matches!(op, Binary::Mod | Binary::FloorDivide) {
            let done = self.asm.label();
            let negative = self.asm.cold(|asm| {
                asm.add(T0, -1);
                asm.add(T2, if divisor > 0 { Operand::from(divisor) } else { T1.into() });
                asm.jump(done);
            });
            self.asm.branch_if(T2, Less, 0, negative);
            self.asm.place(done);
        }
        self.asm.scale(T0, if matches!(op, Binary::Mod | Binary::Rem) { T2 } else { T0 }, INT);
    }
}
