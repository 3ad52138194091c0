//! Arithmetic on floats, and conversions between floats and integers.

use std::f64::consts::LN_2;

use dashu_base::{BitTest, Signed, UnsignedAbs};
use dashu_int::IBig;

use super::Unary;
use super::integer::zero_divisor;
use crate::error::Throw;
use crate::term::Number;

/// The nearest float, or an error if the integer is beyond all of them.
#[inline]
pub(crate) fn to_float(number: &Number) -> Result<f64, Throw> {
    match number {
        Number::Float(value) => Ok(*value),
        Number::Int(value) => Ok(*value as f64),
        Number::Big(value) => Some(value.to_f64().value()).filter(|x| x.is_finite()).ok_or_else(overflow),
    }
}

#[cold]
fn overflow() -> Throw {
    Throw::evaluation("float_overflow")
}

#[cold]
fn undefined() -> Throw {
    Throw::evaluation("undefined")
}

/// What a function computes, if it takes any number as a float and gives a float.
#[inline]
pub(super) fn real_function(function: Unary) -> Option<fn(f64) -> f64> {
    Some(match function {
        Unary::Sqrt => f64::sqrt,
        Unary::Exp => f64::exp,
        Unary::Log => f64::ln,
        Unary::Log2 => f64::log2,
        Unary::Log10 => f64::log10,
        Unary::Sin => f64::sin,
        Unary::Cos => f64::cos,
        Unary::Tan => f64::tan,
        Unary::Cot => |x| if x == 0.0 { f64::NAN } else { x.tan().recip() },
        Unary::Asin => f64::asin,
        Unary::Acos => f64::acos,
        Unary::Atan => f64::atan,
        Unary::Acot => |x| x.recip().atan(),
        Unary::Sinh => f64::sinh,
        Unary::Cosh => f64::cosh,
        Unary::Tanh => f64::tanh,
        Unary::Asinh => libm::asinh,
        Unary::Acosh => |x| if x < 1.0 { f64::NAN } else { libm::acosh(x) },
        Unary::Atanh => libm::atanh,
        Unary::Acoth => |x| libm::atanh(x.recip()),
        Unary::LogGamma => libm::lgamma,
        Unary::Erf => libm::erf,
        Unary::Erfc => libm::erfc,
        _ => return None,
    })
}

/// How a function rounds a float to an integer, if that is what it does.
#[inline]
pub(super) fn rounding(function: Unary) -> Option<fn(f64) -> f64> {
    Some(match function {
        Unary::Round => f64::round,
        Unary::Truncate => f64::trunc,
        Unary::Floor => f64::floor,
        Unary::Ceiling => f64::ceil,
        _ => return None,
    })
}

/// Refuses NaN, and an infinity that no operand brought in.
#[inline]
fn checked(result: f64, x: f64, y: f64) -> Result<Number, Throw> {
    if result.is_finite() {
        Ok(Number::Float(result))
    } else if result.is_nan() {
        Err(undefined())
    } else if x.is_finite() && y.is_finite() {
        Err(overflow())
    } else {
        Ok(Number::Float(result))
    }
}

#[inline]
pub(super) fn map(x: &Number, function: impl FnOnce(f64) -> f64) -> Result<Number, Throw> {
    let x = to_float(x)?;
    checked(function(x), x, x)
}

#[inline]
pub(super) fn combine(
    x: &Number,
    y: &Number,
    function: impl FnOnce(f64, f64) -> f64,
) -> Result<Number, Throw> {
    let (x, y) = (to_float(x)?, to_float(y)?);
    checked(function(x, y), x, y)
}

#[inline]
pub(super) fn divide(x: &Number, y: &Number) -> Result<Number, Throw> {
    let (x, y) = (to_float(x)?, to_float(y)?);
    if y == 0.0 && x != 0.0 && !x.is_nan() { Err(zero_divisor()) } else { checked(x / y, x, y) }
}

pub(super) fn power(base: &Number, exponent: &Number) -> Result<Number, Throw> {
    let (x, y) = (to_float(base)?, to_float(exponent)?);
    if x == 0.0 && y < 0.0 { Err(zero_divisor()) } else { checked(x.powf(y), x, y) }
}

/// The float nearest to a quotient whose operands may both be beyond floats. The divisor is not zero.
pub(super) fn ratio(dividend: &IBig, divisor: &IBig) -> Result<Number, Throw> {
    let negative = dividend.is_negative() != divisor.is_negative();
    let (dividend, divisor) = (dividend.unsigned_abs(), divisor.unsigned_abs());
    // The scaled quotient has over 64 bits, so its last bit can stand for the remainder.
    let scale = 66 + divisor.bit_len() as isize - dividend.bit_len() as isize;
    let (dividend, divisor) = (dividend << scale.max(0) as usize, divisor << (-scale).max(0) as usize);
    let mut quotient = &dividend / &divisor;
    if &quotient * divisor != dividend {
        quotient.set_bit(0);
    }
    let magnitude = libm::scalbn(quotient.to_f64().value(), -scale as i32);
    checked(if negative { -magnitude } else { magnitude }, 0.0, 0.0)
}

/// Applies a logarithm, also to integers that are beyond floats.
pub(super) fn logarithm(x: &Number, log: fn(f64) -> f64) -> Result<Number, Throw> {
    match x {
        Number::Big(big) if big.bit_len() > 1000 => {
            let dropped = big.bit_len() - 64;
            let per_bit = LN_2 * log(std::f64::consts::E);
            checked(log((big >> dropped).to_f64().value()) + dropped as f64 * per_bit, 0.0, 0.0)
        }
        _ => map(x, log),
    }
}

/// Rounds a float to an integer in the given way. An integer stays as it is.
#[inline]
pub(super) fn to_integer(x: Number, round: impl FnOnce(f64) -> f64) -> Result<Number, Throw> {
    let Number::Float(x) = x else { return Ok(x) };
    let whole = round(x);
    if whole.abs() < i64::MAX as f64 {
        Ok(Number::Int(whole as i64))
    } else {
        IBig::try_from(whole).map(Number::from).map_err(|_| undefined())
    }
}
