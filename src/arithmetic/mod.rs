//! Arithmetic (ISO 9): the evaluable functions, and the evaluation of terms made of them.
//!
//! Integers and rationals are exact up to a size limit, which is checked before the work because that work cannot
//! be interrupted. Unless [flags](Settings) allow more, a float result is infinite or NaN only if an operand already was.

mod cost;
mod evaluator;
mod expression;
mod float;
mod function;
mod in_heap;
mod integer;
mod rational;
mod settings;
mod short;
#[cfg(test)]
mod tests;

pub(crate) use cost::{Cost, afford_comparison, afford_digits, out_of_time};
pub(crate) use evaluator::Evaluator;
pub(crate) use float::to_float;
pub(crate) use function::{Binary, Unary, evaluable_functors};
pub(crate) use in_heap::in_heap;
pub(crate) use integer::decimal_length;
pub(crate) use rational::fraction;
pub(crate) use settings::Settings;
pub(crate) use short::Short;
