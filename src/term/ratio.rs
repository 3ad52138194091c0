//! Rational numbers that are not integers.

use std::cmp::Ordering;
use std::fmt;

use dashu_base::{BitTest, DivRem, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A fraction in its lowest terms, with a positive denominator. In a [`Number`](super::Number) that is not 1.
///
/// This is not `dashu_ratio::RBig`, which would look for a common divisor each time one is read from a heap,
/// and could not refuse to do so under a time limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ratio {
    pub(crate) numerator: IBig,
    pub(crate) denominator: IBig,
}

impl Ratio {
    pub(crate) fn whole(numerator: IBig) -> Self {
        Self { numerator, denominator: IBig::ONE }
    }

    /// The exact value of a float, if it is finite.
    pub(crate) fn of_float(value: f64) -> Option<Self> {
        if value == 0.0 || !value.is_finite() {
            return value.is_finite().then(|| Self::whole(IBig::ZERO));
        }
        let (fraction, power) = libm::frexp(value);
        let digits = libm::scalbn(fraction, 53) as i64;
        let power = power - 53 + digits.trailing_zeros() as i32;
        Some(Self {
            numerator: IBig::from(digits >> digits.trailing_zeros()) << power.max(0) as usize,
            denominator: IBig::ONE << (-power).max(0) as usize,
        })
    }

    /// The nearest float, which may be an infinity. The fraction need not be in its lowest terms.
    pub(crate) fn to_float(&self) -> f64 {
        let (top, bottom) = ((&self.numerator).unsigned_abs(), (&self.denominator).unsigned_abs());
        let scaled = |power: isize| -> (UBig, UBig) {
            (&top << (-power).max(0) as usize, &bottom << power.max(0) as usize)
        };
        let magnitude = match top.bit_len() as isize - bottom.bit_len() as isize {
            _ if top.is_zero() => 0.0,
            1025.. => f64::INFINITY,
            ..-1076 => 0.0,
            guess => {
                let (high, low) = scaled(guess);
                // The power of two that the float's last bit stands for.
                let unit = (guess - isize::from(high < low) - 52).max(-1074);
                let (high, low) = scaled(unit);
                let (digits, rest) = high.div_rem(&low);
                let rounds_up = (rest << 1).cmp(&low).then(digits.bit(0).cmp(&false)).is_gt();
                libm::scalbn(digits.to_f64().value() + f64::from(rounds_up), unit as i32)
            }
        };
        if self.numerator.is_negative() { -magnitude } else { magnitude }
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}r{}", self.numerator, self.denominator)
    }
}
