//! Arithmetic on floats, and conversions between floats and integers.

use std::cmp::Ordering;
use std::f64::consts::LN_2;

use dashu_base::{BitTest, Signed};
use dashu_int::IBig;

use super::settings::Rounding;
use super::{Binary, Settings, Unary, rational};
use crate::error::Throw;
use crate::term::{Number, Ratio};

/// The nearest float, or an error if the number is beyond all of them.
#[inline]
pub(crate) fn to_float(number: &Number) -> Result<f64, Throw> {
    Settings::default().to_float(number)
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

impl Settings {
    /// `value`, if the flag with this bit allows it in place of the error `problem`.
    #[cold]
    fn allow(self, bit: u32, value: f64, problem: &str) -> Result<f64, Throw> {
        if self.has(bit) { Ok(value) } else { Err(Throw::evaluation(problem)) }
    }

    /// Refuses what the flags refuse: by default NaN, and an infinity that no operand brought in.
    #[inline]
    fn checked(self, result: f64, x: f64, y: f64) -> Result<f64, Throw> {
        if result.is_nan() {
            self.allow(Self::ALLOWS_NAN, f64::NAN, "undefined")
        } else if result.is_infinite() && x.is_finite() && y.is_finite() {
            self.allow(Self::ALLOWS_OVERFLOW, result, "float_overflow")
        } else if self.has(Self::REFUSES_UNDERFLOW) && result.is_subnormal() {
            Err(Throw::evaluation("float_underflow"))
        } else {
            Ok(result)
        }
    }

    /// Moves the nearest float a step if the rounding mode demands it. `side` tells how a float compares with
    /// the true value, or nothing if it is not known, which counts as wrong.
    #[inline]
    fn rounded(self, nearest: f64, side: impl FnOnce(f64) -> Option<Ordering>) -> f64 {
        match self.rounding().wrong_side(nearest) {
            Some(wrong) if side(nearest).is_none_or(|side| side == wrong) => {
                if wrong.is_lt() {
                    nearest.next_up()
                } else {
                    nearest.next_down()
                }
            }
            _ => nearest,
        }
    }

    #[inline]
    pub(super) fn to_float(self, number: &Number) -> Result<f64, Throw> {
        match *number {
            Number::Float(value) => Ok(value),
            Number::Int(value) if value.unsigned_abs() <= 1 << 53 => Ok(value as f64),
            _ => {
                let value =
                    self.rounded(number.nearest_float(), |near| Number::Float(near).compare_exactly(number));
                self.checked(value, 0.0, 0.0)
            }
        }
    }

    /// Applies a function whose result needs no rounding.
    pub(super) fn map(self, x: &Number, function: impl FnOnce(f64) -> f64) -> Result<Number, Throw> {
        let x = self.to_float(x)?;
        self.checked(function(x), x, x).map(Number::Float)
    }

    /// As `map`, for two operands.
    pub(super) fn combine(
        self,
        x: &Number,
        y: &Number,
        function: fn(f64, f64) -> f64,
    ) -> Result<Number, Throw> {
        let (x, y) = (self.to_float(x)?, self.to_float(y)?);
        self.checked(function(x, y), x, y).map(Number::Float)
    }

    /// Applies one of the [real functions](real_function).
    pub(super) fn real(self, function: Unary, x: &Number) -> Result<Number, Throw> {
        let compute = real_function(function).expect("the other functions take floats to floats");
        let is_logarithm = matches!(function, Unary::Log | Unary::Log2 | Unary::Log10);
        if let Number::Big(big) = x
            && is_logarithm
            && big.bit_len() > 1000
        {
            let dropped = big.bit_len() - 64;
            let per_bit = LN_2 * compute(std::f64::consts::E);
            let nearest = compute((big >> dropped).to_f64().value()) + dropped as f64 * per_bit;
            return self.checked(self.rounded(nearest, |_| None), 0.0, 0.0).map(Number::Float);
        }
        let x = self.to_float(x)?;
        let nearest = compute(x);
        if nearest.is_infinite()
            && self.has(Self::ALLOWS_ZERO_DIVISOR)
            && (is_logarithm || function == Unary::Atanh)
        {
            return Ok(Number::Float(nearest));
        }
        let result = self.rounded(nearest, |near| match function {
            // An infinity is exact at a pole, and not where it stands for an overflow.
            _ if !x.is_finite()
                || near.is_nan()
                || near.is_infinite() && (x.abs() <= 1.0 || function == Unary::LogGamma && x < 0.0) =>
            {
                Some(Ordering::Equal)
            }
            Unary::Sqrt => Some(exactly(Binary::Multiply, near, near)?.compare(&Ratio::of_float(x)?)),
            _ if (x == 0.0 || x == 1.0) && (near == 0.0 || near == 1.0) => Some(Ordering::Equal),
            _ => None,
        });
        let result = match function {
            Unary::Sin | Unary::Cos | Unary::Tanh | Unary::Erf => result.clamp(-1.0, 1.0),
            Unary::Exp | Unary::Erfc if result < 0.0 => 0.0,
            _ => result,
        };
        self.checked(result, x, x).map(Number::Float)
    }

    /// A constant such as pi, whose nearest float is below it.
    pub(super) fn constant(self, nearest: f64) -> Number {
        Number::Float(self.rounded(nearest, |_| Some(Ordering::Less)))
    }

    /// Adds, subtracts, multiplies or divides.
    #[inline]
    pub(super) fn basic(self, function: Binary, x: &Number, y: &Number) -> Result<Number, Throw> {
        let (x, y) = (self.to_float(x)?, self.to_float(y)?);
        let nearest = match function {
            Binary::Add => x + y,
            Binary::Subtract => x - y,
            Binary::Multiply => x * y,
            _ if y == 0.0 && x != 0.0 && !x.is_nan() => {
                return self.allow(Self::ALLOWS_ZERO_DIVISOR, x / y, "zero_divisor").map(Number::Float);
            }
            _ => x / y,
        };
        let result = match function {
            // An exact sum of zero is negative when rounding down (IEEE 754, 6.3).
            Binary::Add if nearest == 0.0 && self.rounding() == Rounding::Negative => -(-x - y),
            Binary::Subtract if nearest == 0.0 && self.rounding() == Rounding::Negative => -(y - x),
            _ => self.rounded(nearest, |near| match exactly(function, x, y) {
                Some(exact) => Number::Float(near).compare_exactly(&exact.into()),
                None => Some(Ordering::Equal),
            }),
        };
        self.checked(result, x, y).map(Number::Float)
    }

    pub(super) fn atan2(self, y: &Number, x: &Number) -> Result<Number, Throw> {
        let (y, x) = (self.to_float(y)?, self.to_float(x)?);
        let result = self.rounded(y.atan2(x), |near| (near == 0.0 && y == 0.0).then_some(Ordering::Equal));
        self.checked(result, y, x).map(Number::Float)
    }

    pub(super) fn power(self, base: &Number, exponent: &Number) -> Result<Number, Throw> {
        if self.rounding() == Rounding::Nearest {
            let result = self.power_of(self.to_float(base)?, self.to_float(exponent)?, exponent);
            return result.map(Number::Float);
        }
        // Either neighbour of an operand may give the outermost result.
        let sides = [Rounding::Negative, Rounding::Positive].map(|side| self.rounding_to(side));
        let mut results = Vec::new();
        for (first, second) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            results.push(self.power_of(
                sides[first].to_float(base)?,
                sides[second].to_float(exponent)?,
                exponent,
            )?);
        }
        let wants_greater = self.rounding().wrong_side(results[0]) == Some(Ordering::Less);
        let outermost = results.into_iter().reduce(if wants_greater { f64::max } else { f64::min });
        Ok(Number::Float(outermost.expect("there are four")))
    }

    /// `y` is the float for `exponent`.
    fn power_of(self, x: f64, y: f64, exponent: &Number) -> Result<f64, Throw> {
        let nearest = match exponent {
            // A negative number has real roots of odd degrees.
            Number::Ratio(ratio) if x < 0.0 && ratio.denominator.bit(0) => {
                (-x).powf(y) * if ratio.numerator.bit(0) { -1.0 } else { 1.0 }
            }
            Number::Ratio(_) if x < 0.0 => f64::NAN,
            _ => x.powf(y),
        };
        if x == 0.0 && y < 0.0 {
            return self.allow(Self::ALLOWS_ZERO_DIVISOR, nearest, "zero_divisor");
        }
        let is_exact = |value: f64| !value.is_finite() || value == 0.0 || value == 1.0;
        let result = self.rounded(nearest, |near| {
            if is_exact(x) || is_exact(y) {
                return Some(Ordering::Equal);
            }
            let exponent = Ratio::of_float(y).filter(|_| y.abs() <= 1100.0)?;
            let exact = rational::power(Ratio::of_float(x)?, exponent).ok()??;
            Number::Float(near).compare_exactly(&exact.into())
        });
        self.checked(result, x, y)
    }

    /// The float for a quotient whose operands may both be beyond floats. The divisor is not zero.
    pub(super) fn quotient(self, dividend: IBig, divisor: IBig) -> Result<Number, Throw> {
        let (numerator, denominator) =
            if divisor.is_negative() { (-dividend, -divisor) } else { (dividend, divisor) };
        self.to_float(&Ratio { numerator, denominator }.into()).map(Number::Float)
    }
}

/// The true result of one of the four basic operations, if it has one.
fn exactly(function: Binary, x: f64, y: f64) -> Option<Ratio> {
    let (x, y) = (Ratio::of_float(x)?, Ratio::of_float(y)?);
    match function {
        Binary::Add => rational::add(x, y),
        Binary::Subtract => rational::add(x, rational::negate(y)),
        Binary::Multiply => rational::multiply(x, y),
        _ => rational::divide(x, y),
    }
    .ok()
}

/// Rounds a float to an integer in the given way. An integer stays as it is.
#[inline]
pub(super) fn to_integer(x: Number, round: impl FnOnce(f64) -> f64) -> Result<Number, Throw> {
    let Number::Float(x) = x else { return Ok(x) };
    let whole = round(x);
    if whole.abs() < i64::MAX as f64 {
        Ok(Number::Int(whole as i64))
    } else {
        IBig::try_from(whole).map(Number::from).map_err(|_| Throw::evaluation("undefined"))
    }
}
