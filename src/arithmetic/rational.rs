//! Arithmetic on rationals. It is built of the operations on [integers](super::integer), and has their limits.

use dashu_base::{Abs, BitTest, DivRem, Signed, UnsignedAbs};
use dashu_int::IBig;

use super::integer::{self, floor_divide, gcd, product, zero_divisor};
use super::{Cost, Settings, Unary};
use crate::error::{Part, Throw};
use crate::term::{Number, Ratio};

pub(super) fn exact(number: Number) -> Result<Ratio, Throw> {
    number.into_ratio().map_err(|float| Throw::wrong_type("rational", float))
}

/// `x / divisor`, which is known to be whole.
fn without(x: IBig, divisor: &IBig) -> Result<IBig, Throw> {
    if divisor.is_one() {
        return Ok(x);
    }
    Cost::quotient(x.bit_len(), divisor.bit_len()).afford()?;
    Ok(x / divisor)
}

/// The quotient of two integers, in its lowest terms.
pub(crate) fn fraction(numerator: IBig, denominator: IBig) -> Result<Ratio, Throw> {
    if denominator.is_zero() {
        return Err(zero_divisor());
    }
    let common = gcd(&numerator, &denominator)? * denominator.signum();
    Ok(Ratio { numerator: without(numerator, &common)?, denominator: without(denominator, &common)? })
}

pub(super) fn negate(x: Ratio) -> Ratio {
    Ratio { numerator: -x.numerator, ..x }
}

/// Only a divisor of both denominators can divide the sum's two parts (Knuth, 4.5.1).
pub(super) fn add(x: Ratio, y: Ratio) -> Result<Ratio, Throw> {
    let common = gcd(&x.denominator, &y.denominator)?;
    let (x_rest, y_rest) = (without(x.denominator, &common)?, without(y.denominator, &common)?);
    let sum = product(&x.numerator, &y_rest)? + product(&y.numerator, &x_rest)?;
    if sum.is_zero() {
        return Ok(Ratio::whole(sum));
    }
    let Ratio { numerator, denominator } = fraction(sum, common)?;
    Ok(Ratio { numerator, denominator: product(&product(&x_rest, &y_rest)?, &denominator)? })
}

pub(super) fn multiply(x: Ratio, y: Ratio) -> Result<Ratio, Throw> {
    let (x, y) = (fraction(x.numerator, y.denominator)?, fraction(y.numerator, x.denominator)?);
    Ok(Ratio {
        numerator: product(&x.numerator, &y.numerator)?,
        denominator: product(&x.denominator, &y.denominator)?,
    })
}

fn reciprocal(x: Ratio) -> Result<Ratio, Throw> {
    if x.numerator.is_zero() {
        return Err(zero_divisor());
    }
    Ok(Ratio { numerator: x.denominator * x.numerator.signum(), denominator: x.numerator.abs() })
}

pub(super) fn divide(x: Ratio, y: Ratio) -> Result<Ratio, Throw> {
    multiply(x, reciprocal(y)?)
}

/// The integer whose `degree`th power is `x`, if there is one.
fn root(x: &IBig, degree: &IBig) -> Result<Option<IBig>, Throw> {
    let magnitude = x.unsigned_abs();
    Ok(match usize::try_from(degree) {
        _ if x.is_negative() && !degree.bit(0) => None,
        _ if degree.is_one() || magnitude.bit_len() <= 1 => Some(x.clone()),
        Ok(degree) if degree < magnitude.bit_len() => {
            Cost::product(magnitude.bit_len(), magnitude.bit_len()).times(12).afford()?;
            let found = magnitude.nth_root(degree);
            (found.pow(degree) == magnitude).then(|| x.signum() * found)
        }
        _ => None,
    })
}

/// The power, if it is rational.
pub(super) fn power(base: Ratio, exponent: Ratio) -> Result<Option<Ratio>, Throw> {
    let base = if exponent.numerator.is_negative() { reciprocal(base)? } else { base };
    let (times, degree) = (exponent.numerator.abs(), exponent.denominator);
    let (Some(top), Some(bottom)) = (root(&base.numerator, &degree)?, root(&base.denominator, &degree)?)
    else {
        return Ok(None);
    };
    Ok(Some(Ratio { numerator: integer::power(top, &times)?, denominator: integer::power(bottom, &times)? }))
}

/// Applies `truncate`, `floor`, `ceiling` or `round`.
pub(super) fn to_integer(function: Unary, x: Ratio) -> Result<IBig, Throw> {
    let Ratio { numerator, denominator } = x;
    Cost::quotient(numerator.bit_len(), denominator.bit_len()).afford()?;
    Ok(match function {
        Unary::Floor => floor_divide(numerator, &denominator),
        Unary::Ceiling => -floor_divide(-numerator, &denominator),
        Unary::Round => (numerator.signum() * &denominator + (numerator << 1)) / (denominator << 1),
        _ => numerator / denominator,
    })
}

pub(super) fn of_float(value: f64) -> Result<Ratio, Throw> {
    let problem = if value.is_nan() { "undefined" } else { "rational_overflow" };
    Ratio::of_float(value).ok_or_else(|| Throw::evaluation(problem))
}

/// The first convergent of a float's continued fraction that rounds to the float.
pub(super) fn rationalize(value: f64) -> Result<Ratio, Throw> {
    let Ratio { numerator: mut top, denominator: mut bottom } = of_float(value.abs())?;
    let mut earlier = Ratio::whole(IBig::ZERO);
    let mut last = Ratio { numerator: IBig::ONE, denominator: IBig::ZERO };
    loop {
        let (whole, rest) = top.div_rem(&bottom);
        let next = Ratio {
            numerator: &whole * &last.numerator + earlier.numerator,
            denominator: whole * &last.denominator + earlier.denominator,
        };
        if next.to_float() == value.abs() {
            return Ok(if value < 0.0 { negate(next) } else { next });
        }
        (earlier, last, top, bottom) = (last, next, bottom, rest);
    }
}

impl Settings {
    /// Makes a number of a result, as the flag `max_rational_size` allows.
    pub(super) fn rational(self, result: Ratio) -> Result<Number, Throw> {
        let number = Number::from(result);
        match self.max_rational_size() {
            Some(most) if matches!(number, Number::Ratio(_)) && number.owned_bytes() > most => {
                if self.has(Self::FLOATS_LARGE_RATIONALS) {
                    return self.to_float(&number).map(Number::Float);
                }
                let tripwire = Part::compound("tripwire", ["max_rational_size".into(), number.into()]);
                Err(Throw::error(Part::compound("resource_error", [tripwire])))
            }
            _ => Ok(number),
        }
    }
}
