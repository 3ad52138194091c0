//! Arithmetic as three-address instructions. Their operands may be whole expressions at run time.

use super::Lowering;
use crate::arithmetic::{Binary, Unary};
use crate::compile::instr::Instr;
use crate::compile::ir::{Argument, Label, Unit, Value};
use crate::compile::source::Tree;
use crate::compile::test_sets::Orders;
use crate::term::{Cell, Tag};

/// Emits `a op b`, and gives its result. A constant `b` must be a small integer.
pub(in crate::compile) fn emit_binary(unit: &mut Unit<'_>, op: Binary, a: Value, b: Argument) -> Value {
    let negated = |b: Cell| b.as_int().and_then(|b| Cell::try_int(-b));
    unit.define(|to| match (op, b) {
        (Binary::Add, Argument::Value(b)) => Instr::Add { to, a, b },
        (Binary::Subtract, Argument::Value(b)) => Instr::Subtract { to, a, b },
        (_, Argument::Value(b)) => Instr::Binary { op, to, a, b },
        // `a - b` becomes `a + -b`, unless `b` is zero: adding zero would turn -0.0 into 0.0.
        (Binary::Subtract, Argument::Const(b)) if let Some(b) = negated(b).filter(|&minus| minus != b) => {
            Instr::AddInt { to, a, b }
        }
        (Binary::Add, Argument::Const(b)) => Instr::AddInt { to, a, b },
        (_, Argument::Const(b)) => Instr::BinaryInt { op, to, a, b },
    })
}

fn small_integer(tree: &Tree) -> Option<Cell> {
    match tree {
        Tree::Const(cell) if cell.is(Tag::Int) => Some(*cell),
        _ => None,
    }
}

impl Lowering<'_, '_> {
    pub(super) fn evaluate_into(&mut self, result: &Tree, expression: &Tree) {
        self.wake();
        let value = self.operation(expression).unwrap_or_else(|| {
            let a = self.build(expression);
            if small_integer(expression).is_some() {
                a
            } else {
                self.unit.define(|to| Instr::Evaluate { to, a })
            }
        });
        self.match_value(value, result);
    }

    pub(super) fn comparison(&mut self, orders: Orders, a: &Tree, b: &Tree, otherwise: Label) -> Instr {
        match (small_integer(a), small_integer(b)) {
            (_, Some(b)) => Instr::CompareInt { orders, a: self.operand(a), otherwise, b },
            (Some(a), _) => {
                Instr::CompareInt { orders: orders.reversed(), a: self.operand(b), otherwise, b: a }
            }
            _ => Instr::Compare { orders, a: self.operand(a), b: self.operand(b), otherwise },
        }
    }

    fn operand(&mut self, tree: &Tree) -> Value {
        self.operation(tree).unwrap_or_else(|| self.build(tree))
    }

    /// The value of an expression whose functor has an instruction.
    fn operation(&mut self, tree: &Tree) -> Option<Value> {
        let Tree::Compound(functor, args) = tree else { return None };
        match &args[..] {
            [a] => {
                let (op, a) = (Unary::named(functor.name())?, self.operand(a));
                Some(self.unit.define(|to| Instr::Unary { op, to, a }))
            }
            [a, b] => {
                let op = Binary::named(functor.name())?;
                let is_swapped = matches!(op, Binary::Add | Binary::Multiply) && small_integer(a).is_some();
                let (a, b) = if is_swapped { (b, a) } else { (a, b) };
                let a = self.operand(a);
                let b = small_integer(b).map_or_else(|| Argument::Value(self.operand(b)), Argument::Const);
                Some(emit_binary(self.unit, op, a, b))
            }
            _ => None,
        }
    }
}
