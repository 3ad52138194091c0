//! The short way through arithmetic: numbers that fit a word, and results that need no error.
//!
//! Each function gives `None` for whatever else it meets, and the [evaluator](super::Evaluator) then starts
//! afresh. None of them has an effect, so that does no harm.

use std::cmp::Ordering;

use super::evaluator::on_words;
use super::float::{real_function, rounding};
use super::{Binary, Unary};
use crate::term::{BoxKind, Cell, Graph, Tag};

/// How many compounds of an expression are evaluated here.
const STEPS: u32 = 16;

/// A number that needs no allocation, and so is passed in registers.
#[derive(Clone, Copy)]
pub(crate) enum Short {
    Int(i64),
    Float(f64),
}

impl Short {
    /// The dereferenced `cell`, if it is a small integer or a float.
    #[inline(always)]
    pub(crate) fn of(graph: Graph<'_>, cell: Cell) -> Option<Self> {
        if !cell.is(Tag::Boxed) {
            return cell.as_int().map(Self::Int);
        }
        let is_float = graph.cells()[cell.offset()] == Cell::box_header(BoxKind::Float, 8);
        is_float.then(|| Self::Float(f64::from_bits(graph.cells()[cell.offset() + 1].bits())))
    }

    /// The value of the dereferenced `expression`.
    #[inline(always)]
    pub(crate) fn evaluate(graph: Graph<'_>, expression: Cell) -> Option<Self> {
        Self::of(graph, expression).or_else(|| Self::of_compound(graph, expression, &mut { STEPS }))
    }

    fn of_compound(graph: Graph<'_>, expression: Cell, steps: &mut u32) -> Option<Self> {
        *steps = steps.checked_sub(1).filter(|_| expression.is(Tag::Compound))?;
        let mut operand = |cell| {
            let cell = graph.deref(cell);
            Self::of(graph, cell).or_else(|| Self::of_compound(graph, cell, steps))
        };
        match graph.compound_at(expression.offset()) {
            (functor, &[a]) => operand(a)?.unary(Unary::named(functor.name())?),
            (functor, &[a, b]) => operand(a)?.binary(Binary::named(functor.name())?, operand(b)?),
            _ => None,
        }
    }

    /// The same number as a float, if that is exact.
    #[inline(always)]
    pub(crate) fn exact_float(self) -> Option<f64> {
        match self {
            Self::Int(value) => (value.unsigned_abs() < 1 << 53).then_some(value as f64),
            Self::Float(value) => Some(value),
        }
    }

    #[inline(always)]
    fn finite(value: f64) -> Option<Self> {
        value.is_finite().then_some(Self::Float(value))
    }

    #[inline]
    pub(crate) fn unary(self, function: Unary) -> Option<Self> {
        match (function, self) {
            (Unary::Identity, _) => Some(self),
            (Unary::Negate, Self::Int(x)) => x.checked_neg().map(Self::Int),
            (Unary::Negate, Self::Float(x)) => Self::finite(-x),
            (Unary::Abs, Self::Int(x)) => x.checked_abs().map(Self::Int),
            (Unary::Abs, Self::Float(x)) => Self::finite(x.abs()),
            (Unary::Float, _) => Self::finite(self.exact_float()?),
            (_, Self::Float(x)) if let Some(round) = rounding(function) => {
                (x.abs() < 1e18).then(|| Self::Int(round(x) as i64))
            }
            _ => Self::finite(real_function(function)?(self.exact_float()?)),
        }
    }

    #[inline]
    pub(crate) fn binary(self, function: Binary, other: Self) -> Option<Self> {
        if let (Self::Int(x), Self::Int(y)) = (self, other) {
            // Only a quotient of integers can be a float.
            match on_words(function, x, y) {
                None if function == Binary::Divide => {}
                result => return result.map(Self::Int),
            }
        }
        let (x, y) = (self.exact_float()?, other.exact_float()?);
        match function {
            Binary::Add => Self::finite(x + y),
            Binary::Subtract => Self::finite(x - y),
            Binary::Multiply => Self::finite(x * y),
            Binary::Divide => Self::finite(x / y),
            Binary::Power if y != 0.0 && !matches!(self, Self::Int(0 | 1)) => Self::finite(x.powf(y)),
            Binary::Min | Binary::Max => match x.partial_cmp(&y)? {
                Ordering::Equal => None,
                order => Some(if order.is_lt() == (function == Binary::Min) { self } else { other }),
            },
            _ => None,
        }
    }

    /// The order of two numbers, unless one is a NaN.
    #[inline(always)]
    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(x), Self::Int(y)) => Some(x.cmp(&y)),
            _ => self.exact_float()?.partial_cmp(&other.exact_float()?),
        }
    }
}
