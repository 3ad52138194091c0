//! Floats, which stay in the processor's registers until something other than arithmetic needs them.

use super::arithmetic::{Input, Operation};
use super::facts::{FLOAT_HEADER, Fact, only};
use super::{Lowering, Target};
use crate::arithmetic::{Binary, Unary};
use crate::compile::{Reg, Seen};
use crate::native::ops::{Condition::*, Float, FloatBinary, FloatUnary, Op, Register, Register::*, Shift, Test};
use crate::native::state::heap_cell;
use crate::native::target::FLOATS;
use crate::term::{Cell, Tag};

/// Each register of the bytecode below this has the float register of its number. Two more are for operands.
const HOMES: Reg = FLOATS as Reg - 2;
const SPARES: [Float; 2] = [Float(HOMES as u8), Float(HOMES as u8 + 1)];
/// One look at the heap's room is good for this many results.
const RESULTS_PER_CHECK: u8 = 12;
/// Integers of less than this magnitude are floats exactly.
const EXACT: i64 = 1 << 53;

#[derive(Clone, Copy, Default)]
pub(super) struct Unboxed {
    /// A bit for each register whose value is only in its float register. Such a float is finite.
    registers: u32,
    /// How many more results the heap is known to have room for.
    room: u8,
}

impl Unboxed {
    pub(super) fn is_empty(self) -> bool {
        self.registers == 0
    }

    fn has(self, reg: Reg) -> bool {
        reg < HOMES && self.registers >> reg & 1 != 0
    }

    pub(super) fn forget(&mut self, reg: Reg) {
        self.registers &= !1u32.unbounded_shl(reg.into());
    }
}

impl Lowering<'_> {
    pub(super) fn box_float(&mut self, reg: Reg) {
        if self.floats.has(reg) {
            let to = self.open_float(reg);
            self.asm.emit(Op::StoreFloat { to, from: Float(reg as u8) });
        }
    }

    fn live_at(&self, index: usize) -> u32 {
        self.source.as_ref().map_or(!0, |source| {
            source.live_registers.get_or_init(|| source.code.live_registers(source.order))[index] as u32
        })
    }

    /// Boxes the floats that the instruction with this index, or a later one, may need.
    pub(super) fn box_floats(&mut self, index: usize) {
        if !self.floats.is_empty() {
            self.box_floats_among(self.live_at(index));
        }
        // What comes next may renew the heap's margin, and then use it.
        self.floats.room = 0;
    }

    fn box_floats_among(&mut self, live: u32) {
        for reg in (0..HOMES).filter(|reg| live >> reg & 1 == 0 && self.floats.has(*reg)).collect::<Vec<_>>() {
            self.facts.set(reg, Fact::UNKNOWN);
        }
        self.floats.registers &= live;
        (0..HOMES).for_each(|reg| self.box_float(reg));
    }

    /// Leaves unless the next result could be boxed, together with all that are unboxed now.
    fn reserve_result(&mut self) {
        if self.floats.room == 0 {
            let leave = self.leave();
            self.require_room(2 * (HOMES as usize + RESULTS_PER_CHECK as usize), leave);
            self.floats.room = RESULTS_PER_CHECK;
        }
        self.floats.room -= 1;
    }

    fn set_float(&mut self, reg: Reg, from: Float) {
        if reg < HOMES {
            self.asm.emit(Op::FloatUnary { op: FloatUnary::Copy, to: Float(reg as u8), from });
            self.floats.registers |= 1 << reg;
            self.facts.set(reg, Fact::FLOAT);
        } else {
            let to = self.open_float(reg);
            self.asm.emit(Op::StoreFloat { to, from });
        }
    }

    pub(super) fn float_constant(&mut self, to: Reg, value: f64) {
        let bits = value.to_bits() as i64;
        // Only the arithmetic that follows gains from an unboxed constant, and it needs the room anyway.
        if self.floats.room > 0 && value.is_finite() {
            self.floats.room -= 1;
            self.asm.emit(Op::FloatFromBits { to: SPARES[0], from: bits.into() });
            self.set_float(to, SPARES[0]);
        } else {
            let place = self.open_float(to);
            self.asm.store(place, bits);
        }
    }

    /// Writes an operation for floats if that is what it has met, and says whether it did.
    pub(super) fn float_operation(&mut self, operation: Operation, a: Reg, b: Input, seen: Seen) -> bool {
        let is_float = |operand, input| match input {
            Input::Register(reg) if self.facts.of(reg).is_float() => true,
            Input::Register(reg) if self.facts.of(reg).may_be(only(Tag::Boxed)) => {
                seen.includes(Seen::float(operand)) && !seen.includes(Seen::integer(operand))
            }
            _ => false,
        };
        let are_floats = [is_float(0, Input::Register(a)), is_float(1, b)];
        let is_inexact = matches!(b, Input::Integer(b) if b.as_int().is_none_or(|b| b.abs() >= EXACT));
        let (unary, binary) = match operation {
            Operation::Unary(op, _) => (float_unary(op), None),
            Operation::Binary(op, _) => (None, float_binary(op)),
            Operation::Compare(..) => (Some(FloatUnary::Copy), None),
        };
        if seen.includes(Seen::OTHER) || are_floats == [false; 2] || is_inexact || (unary, binary) == (None, None) {
            return false;
        }
        if !matches!(operation, Operation::Compare(..)) {
            self.reserve_result();
        }
        let first = self.float_operand(Input::Register(a), SPARES[0], are_floats[0]);
        let second = match operation {
            Operation::Unary(..) => first,
            _ => self.float_operand(b, SPARES[1], are_floats[1]),
        };
        let leave = self.leave();
        match operation {
            Operation::Compare(orders, holds, otherwise) => {
                for operand in [first, second].into_iter().filter(|operand| SPARES.contains(operand)) {
                    self.asm.emit(Op::BranchUnlessFinite(operand, leave));
                }
                self.box_floats_among(self.live_at(self.index_at(holds)) | self.live_at(self.index_at(otherwise)));
                self.update_top();
                self.jump_unless_ordered(orders, otherwise, |condition| Test::Floats(first, condition, second));
                self.go(holds);
            }
            Operation::Unary(_, reg) | Operation::Binary(_, reg) => {
                let to = SPARES[0];
                self.asm.emit(match binary {
                    Some(op) => Op::FloatBinary { op, to, a: first, b: second },
                    None => Op::FloatUnary { op: unary.unwrap_or(FloatUnary::Copy), to, from: first },
                });
                self.asm.emit(Op::BranchUnlessFinite(to, leave));
                self.set_float(reg, to);
            }
        }
        true
    }

    /// Loads a float. Unless it `must_be_float` it may also be an integer that converts exactly.
    fn float_operand(&mut self, input: Input, spare: Float, must_be_float: bool) -> Float {
        let reg = match input {
            Input::Register(reg) if self.floats.has(reg) => return Float(reg as u8),
            Input::Register(reg) => reg,
            Input::Integer(cell) => {
                let value = (cell.bits() as i64 >> 3) as f64;
                self.asm.emit(Op::FloatFromBits { to: spare, from: (value.to_bits() as i64).into() });
                return spare;
            }
        };
        let (fact, done, leave) = (self.facts.of(reg), self.asm.label(), self.leave());
        if fact.is(only(Tag::Int)) {
            let integer = self.read(reg, T0);
            self.convert(integer, spare);
            return spare;
        }
        let convert = |this: &mut Self| {
            let integer = Self::destination(reg, T0);
            this.asm.branch_unless_tag(integer, Tag::Int, leave);
            this.convert(integer, spare);
            this.asm.jump(done);
        };
        let other = if must_be_float { Target::Leave } else { Target::At(self.cold(convert)) };
        let boxed = self.expect(reg, T0, Some(Tag::Boxed), Target::Leave, other);
        if !fact.is_float() {
            self.asm.branch_if(heap_cell(boxed, Tag::Boxed, 0), NotEqual, FLOAT_HEADER, leave);
        }
        self.asm.emit(Op::FloatFromBits { to: spare, from: heap_cell(boxed, Tag::Boxed, 1).into() });
        self.asm.place(done);
        self.facts.set(reg, if must_be_float { Fact::FLOAT } else { Fact::NUMBER });
        spare
    }

    fn convert(&mut self, integer: Register, to: Float) {
        let leave = self.leave();
        self.asm.branch_if(integer, GreaterOrEqual, Cell::int(EXACT), leave);
        self.asm.branch_if(integer, LessOrEqual, Cell::int(-EXACT), leave);
        self.asm.set(T2, integer);
        self.asm.shift(Shift::Right, T2, 3);
        self.asm.emit(Op::FloatFromInteger { to, from: T2 });
    }
}

fn float_unary(op: Unary) -> Option<FloatUnary> {
    Some(match op {
        Unary::Identity | Unary::Float => FloatUnary::Copy,
        Unary::Negate => FloatUnary::Negate,
        Unary::Abs => FloatUnary::Abs,
        Unary::Sqrt => FloatUnary::Sqrt,
        _ => return None,
    })
}

fn float_binary(op: Binary) -> Option<FloatBinary> {
    Some(match op {
        Binary::Add => FloatBinary::Add,
        Binary::Subtract => FloatBinary::Subtract,
        Binary::Multiply => FloatBinary::Multiply,
        Binary::Divide => FloatBinary::Divide,
        _ => return None,
    })
}
