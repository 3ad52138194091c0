//! Arithmetic instructions: small integers on their tagged bits, then the short way, and then the evaluator.

use std::cmp::Ordering;

use super::Machine;
use crate::arithmetic::{Binary, Short, Unary, afford_comparison, in_heap};
use crate::compile::{Orders, Seen};
use crate::error::{Outcome, Throw};
use crate::term::{Cell, Number, Tag};

const INT: i64 = Tag::Int as i64;

#[inline(always)]
pub(super) fn both_small(a: Cell, b: Cell) -> bool {
    ((a.bits() ^ INT as u64) | (b.bits() ^ INT as u64)) & 7 == 0
}

#[inline(always)]
pub(super) fn compare_small(a: Cell, b: Cell) -> Ordering {
    (a.bits() as i64).cmp(&(b.bits() as i64))
}

/// `None` unless both operands and the result are small integers. A tagged value overflows 64 bits
/// exactly when its integer overflows a cell.
#[inline(always)]
pub(super) fn small_binary(op: Binary, a: Cell, b: Cell) -> Option<Cell> {
    if !both_small(a, b) {
        return None;
    }
    let (tagged_a, tagged_b) = (a.bits() as i64, b.bits() as i64);
    let (a, b) = (tagged_a >> 3, tagged_b >> 3);
    let tagged = match op {
        Binary::Add => tagged_a.checked_add(tagged_b - INT)?,
        Binary::Subtract => tagged_a.checked_sub(tagged_b - INT)?,
        Binary::Multiply => a.checked_mul(tagged_b - INT)? + INT,
        Binary::IntDivide if b > 0 => (a / b) << 3 | INT,
        Binary::Mod if b > 0 => a.rem_euclid(b) << 3 | INT,
        Binary::Rem if b > 0 => (a % b) << 3 | INT,
        Binary::Min => tagged_a.min(tagged_b),
        Binary::Max => tagged_a.max(tagged_b),
        Binary::And => tagged_a & tagged_b,
        Binary::Or => tagged_a | tagged_b,
        Binary::Xor => tagged_a ^ tagged_b | INT,
        Binary::ShiftRight if (0..64).contains(&b) => (a >> b) << 3 | INT,
        Binary::ShiftLeft if (0..60).contains(&b) => a.checked_mul(8 << b)? + INT,
        _ => return None,
    };
    Some(Cell::from_bits(tagged as u64))
}

/// `None` unless the operand and the result are small integers.
#[inline(always)]
pub(super) fn small_unary(op: Unary, a: Cell) -> Option<Cell> {
    match op {
        Unary::Negate => Cell::try_int(-a.as_int()?),
        Unary::Abs => Cell::try_int(a.as_int()?.abs()),
        _ => None,
    }
}

impl Machine {
    /// What kind of operands these are. They are dereferenced, and the short way for integers has failed.
    pub(super) fn classify(&self, a: Cell, b: Cell) -> Seen {
        let kind = |operand, cell| match Short::of(self.graph(), cell) {
            Some(Short::Float(_)) => Seen::float(operand),
            Some(integer) if integer.exact_float().is_some() => Seen::integer(operand),
            _ => Seen::OTHER,
        };
        if both_small(a, b) { Seen::OTHER } else { kind(0, a).and(kind(1, b)) }
    }

    #[inline(always)]
    fn short(&self, expression: Cell) -> Option<Short> {
        if self.evaluator.settings.allows_short_way() {
            Short::evaluate(self.graph(), expression)
        } else {
            None
        }
    }

    /// The value of an arithmetic expression.
    #[inline]
    pub(crate) fn evaluate(&mut self, expression: Cell) -> Result<Number, Throw> {
        match self.graph().number(expression) {
            Some(number) => Ok(number),
            None => self.evaluator.evaluate(self.heap.graph(), expression),
        }
    }

    #[inline(always)]
    fn store_short(&mut self, value: Short) -> Cell {
        let cell = match value {
            Short::Int(value) => self.heap.int(value),
            Short::Float(value) => self.heap.float(value),
        };
        self.keep_margin();
        cell
    }

    fn store(&mut self, number: &Number) -> Cell {
        let start = self.heap.len();
        let cell = self.heap.number(number);
        self.stored(cell, start)
    }

    /// Call when a result has been put on the heap, from `start` on.
    #[inline(always)]
    fn stored(&mut self, cell: Cell, start: usize) -> Cell {
        // One operation on large integers can take as long as many calls.
        self.spend((self.heap.len() - start) / 16);
        self.keep_margin();
        self.check_alerts();
        cell
    }

    /// The operand is dereferenced.
    #[inline(never)]
    pub(super) fn evaluate_to_cell(&mut self, a: Cell) -> Result<Cell, Throw> {
        if let Some(value) = self.short(a) {
            return Ok(self.store_short(value));
        }
        let value = self.evaluate(a)?;
        Ok(self.store(&value))
    }

    /// The operand is dereferenced.
    #[inline(never)]
    pub(super) fn unary(&mut self, op: Unary, a: Cell) -> Result<Cell, Throw> {
        if let Some(value) = self.short(a).and_then(|a| a.unary(op)) {
            return Ok(self.store_short(value));
        }
        let a = self.evaluate(a)?;
        let value = self.evaluator.unary(op, a)?;
        Ok(self.store(&value))
    }

    /// The operands are dereferenced.
    #[inline(never)]
    pub(super) fn binary(&mut self, op: Binary, a: Cell, b: Cell) -> Result<Cell, Throw> {
        if let Some(value) = self.short(a).and_then(|a| a.binary(op, self.short(b)?)) {
            return Ok(self.store_short(value));
        }
        let start = self.heap.len();
        if let Some(cell) = in_heap(&mut self.heap, op, a, b) {
            return Ok(self.stored(cell, start));
        }
        let (a, b) = (self.evaluate(a)?, self.evaluate(b)?);
        let value = self.evaluator.binary(op, a, b)?;
        Ok(self.store(&value))
    }

    /// The operands are dereferenced.
    #[inline(never)]
    pub(super) fn compare_values(&mut self, orders: Orders, a: Cell, b: Cell) -> Outcome {
        self.check_alerts();
        let order = match self.short(a).and_then(|a| a.compare(self.short(b)?)) {
            None => {
                let (a, b) = (self.evaluate(a)?, self.evaluate(b)?);
                afford_comparison(&a, &b)?;
                a.compare(&b)
            }
            order => order,
        };
        Ok(order.map_or(orders.admits_unordered(), |order| orders.admits(order)))
    }

    /// The order of two numbers, or the standard order of two atomic terms.
    #[inline(never)]
    pub(super) fn rank(&mut self, standard: bool, a: Cell, b: Cell) -> Option<Ordering> {
        self.check_alerts();
        let is_atomic = |cell: Cell| !cell.is_var() && !cell.is(Tag::Compound);
        match standard {
            true => (is_atomic(a) && is_atomic(b)).then(|| self.graph().compare(a, b)),
            false => self.graph().number(a)?.compare(&self.graph().number(b)?),
        }
    }
}
