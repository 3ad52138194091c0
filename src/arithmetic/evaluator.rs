//! What each function does with numbers of each kind.

use std::cmp::Ordering;
use std::time::SystemTime;

use dashu_base::{Abs, BitTest, DivRem, Signed};
use fastrand::Rng;

use super::float::{rounding, to_integer};
use super::function::{Binary, Nullary, Ternary, Unary};
use super::integer::{self, division, narrow, natural, positive, widen};
use super::rational::{self, exact};
use super::{Settings, afford_comparison};
use crate::error::Throw;
use crate::term::Cell;
use crate::term::Number::{self, Big, Float, Int, Ratio};

/// The state that arithmetic keeps for an engine.
pub(crate) struct Evaluator {
    random: Rng,
    /// It is seeded at first use, since most engines never draw.
    is_seeded: bool,
    pub(crate) settings: Settings,
}

impl Evaluator {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { random: Rng::with_seed(0), is_seeded: false, settings }
    }

    pub(crate) fn random(&mut self) -> &mut Rng {
        if !std::mem::replace(&mut self.is_seeded, true) {
            self.random = Rng::new();
        }
        &mut self.random
    }

    pub(super) fn nullary(&mut self, function: Nullary) -> Number {
        match function {
            Nullary::Pi => self.settings.constant(std::f64::consts::PI),
            Nullary::E => self.settings.constant(std::f64::consts::E),
            Nullary::Infinity => Float(f64::INFINITY),
            Nullary::Nan => Float(f64::NAN),
            Nullary::Epsilon => Float(f64::EPSILON),
            Nullary::MaxInteger => Int(i64::MAX),
            Nullary::MinInteger => Int(i64::MIN),
            Nullary::MaxTaggedInteger => Int(Cell::MAX_INT),
            Nullary::MinTaggedInteger => Int(Cell::MIN_INT),
            // Neither 0.0 nor 1.0.
            Nullary::RandomFloat => Float(self.random().u64(1..1 << 53) as f64 / (1u64 << 53) as f64),
            Nullary::CpuTime => {
                Float(cpu_time::ProcessTime::try_now().map_or(0.0, |time| time.as_duration().as_secs_f64()))
            }
            Nullary::RealTime => {
                Int(SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64))
            }
        }
    }

    pub(crate) fn unary(&mut self, function: Unary, x: Number) -> Result<Number, Throw> {
        let settings = self.settings;
        match function {
            Unary::Identity => Ok(x),
            Unary::Negate => match x {
                Float(x) => Ok(Float(if x.is_nan() { x } else { -x })),
                Ratio(x) => Ok(rational::negate(*x).into()),
                Int(x) if x != i64::MIN => Ok(Int(-x)),
                _ => narrow(-widen(x)?),
            },
            Unary::Abs => match x {
                Float(x) => Ok(Float(x.abs())),
                Ratio(x) => Ok(if x.numerator.is_negative() { rational::negate(*x) } else { *x }.into()),
                Int(x) if x != i64::MIN => Ok(Int(x.abs())),
                _ => narrow(widen(x)?.abs()),
            },
            Unary::Sign => Ok(match x {
                Float(x) => Float(if x == 0.0 { 0.0 } else { x.signum() }),
                Int(x) => Int(x.signum()),
                Big(x) => x.signum().into(),
                Ratio(x) => x.numerator.signum().into(),
            }),
            Unary::Complement => narrow(!widen(x)?),
            Unary::Successor => narrow(widen(x)? + 1),
            Unary::Msb => narrow(positive(x)?.bit_len() - 1),
            Unary::Lsb => narrow(positive(x)?.trailing_zeros().unwrap_or(0)),
            Unary::PopCount => narrow(natural(x)?.count_ones()),
            Unary::Numerator => Ok(exact(x)?.numerator.into()),
            Unary::Denominator => Ok(exact(x)?.denominator.into()),
            Unary::Rational if let Float(x) = x => settings.rational(rational::of_float(x)?),
            Unary::Rationalize if let Float(x) = x => settings.rational(rational::rationalize(x)?),
            Unary::Rational | Unary::Rationalize => Ok(x),
            Unary::Random => match x {
                Int(bound @ 1..) => Ok(Int(self.random().i64(0..bound))),
                _ => narrow(integer::random_below(self.random(), &positive(x)?)),
            },
            Unary::Float if settings.has_plain_floats() => settings.to_float(&x).map(Float),
            Unary::Float => settings.map(&x, |x| x),
            Unary::IntegerPart if matches!(x, Float(_)) => settings.map(&x, f64::trunc),
            Unary::IntegerPart => self.unary(Unary::Truncate, x),
            Unary::FractionalPart if matches!(x, Float(_)) => settings.map(&x, |x| libm::modf(x).0),
            Unary::FractionalPart => {
                let whole = self.unary(Unary::Truncate, x.clone())?;
                self.binary(Binary::Subtract, x, whole)
            }
            _ if let Some(round) = rounding(function) => match x {
                Ratio(x) => narrow(rational::to_integer(function, *x)?),
                Float(value) if !value.is_finite() && settings.has(Settings::ALLOWS_NAN) => Ok(x),
                _ => to_integer(x, round),
            },
            _ => settings.real(function, &x),
        }
    }

    #[inline]
    pub(crate) fn binary(&mut self, function: Binary, x: Number, y: Number) -> Result<Number, Throw> {
        if let (&Int(x), &Int(y)) = (&x, &y)
            && let Some(result) = on_words(function, x, y)
            && !(function == Binary::Divide && self.settings.has(Settings::ISO))
        {
            return Ok(Int(result));
        }
        on_numbers(self.settings, function, x, y)
    }

    pub(super) fn ternary(function: Ternary, x: Number, y: Number, z: Number) -> Result<Number, Throw> {
        match function {
            Ternary::PowerMod => integer::power_mod(natural(x)?, natural(y)?, positive(z)?),
        }
    }
}

/// The result, when it is an integer that machine words can compute.
#[inline]
pub(super) fn on_words(function: Binary, x: i64, y: i64) -> Option<i64> {
    let rounds_up = |remainder: i64| remainder != 0 && (remainder < 0) != (y < 0);
    match function {
        Binary::Add => x.checked_add(y),
        Binary::Subtract => x.checked_sub(y),
        Binary::Multiply => x.checked_mul(y),
        Binary::Divide => (x.checked_rem(y)? == 0).then(|| x / y),
        Binary::IntDivide => x.checked_div(y),
        Binary::FloorDivide => Some(x.checked_div(y)? - i64::from(rounds_up(x % y))),
        Binary::Mod => x.checked_rem(y).map(|rest| if rounds_up(rest) { rest + y } else { rest }),
        Binary::Rem => x.checked_rem(y),
        Binary::Min => Some(x.min(y)),
        Binary::Max => Some(x.max(y)),
        Binary::ShiftLeft if (0..64).contains(&y) => i64::try_from(i128::from(x) << y).ok(),
        Binary::ShiftRight if y >= 0 => Some(x >> y.min(63)),
        Binary::And => Some(x & y),
        Binary::Or => Some(x | y),
        Binary::Xor => Some(x ^ y),
        Binary::Power => x.checked_pow(y.try_into().ok()?),
        _ => None,
    }
}

pub(super) fn on_numbers(
    settings: Settings,
    function: Binary,
    x: Number,
    y: Number,
) -> Result<Number, Throw> {
    let has_float = matches!(x, Float(_)) || matches!(y, Float(_));
    let has_ratio = matches!(x, Ratio(_)) || matches!(y, Ratio(_));
    let is_exact = has_ratio || settings.has(Settings::PREFERS_RATIONALS);
    match function {
        Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide if has_float => {
            settings.basic(function, &x, &y)
        }
        Binary::Add if has_ratio => settings.rational(rational::add(exact(x)?, exact(y)?)?),
        Binary::Add => narrow(widen(x)? + widen(y)?),
        Binary::Subtract if has_ratio => {
            settings.rational(rational::add(exact(x)?, rational::negate(exact(y)?))?)
        }
        Binary::Subtract => narrow(widen(x)? - widen(y)?),
        Binary::Multiply if has_ratio => settings.rational(rational::multiply(exact(x)?, exact(y)?)?),
        Binary::Multiply => narrow(integer::product(&widen(x)?, &widen(y)?)?),
        Binary::Divide if settings.has(Settings::ISO) || !is_exact && is_float_fraction(&x, &y) => {
            settings.basic(function, &x, &y)
        }
        Binary::Divide if y == Int(0) && settings.has(Settings::ALLOWS_ZERO_DIVISOR) => {
            settings.basic(function, &x, &y)
        }
        Binary::Divide if !is_exact => {
            let (x, y) = division(x, y)?;
            let (quotient, remainder) = (&x).div_rem(&y);
            if remainder.is_zero() { narrow(quotient) } else { settings.quotient(x, y) }
        }
        Binary::Divide | Binary::RationalDivide => settings.rational(rational::divide(exact(x)?, exact(y)?)?),
        Binary::Power if x == Int(1) || y == Int(0) || y == Float(0.0) => Ok(Int(1)),
        Binary::Power if x == Int(0) && y.compare(&x).is_some_and(Ordering::is_gt) => Ok(x),
        Binary::Power if has_float || x == Int(0) => settings.power(&x, &y),
        Binary::Power if !is_exact && is_negative(&y) && !matches!(x, Int(-1..=1)) => settings.power(&x, &y),
        Binary::Power if !has_ratio && !is_negative(&y) => narrow(integer::power(widen(x)?, &widen(y)?)?),
        Binary::Power => match rational::power(exact(x.clone())?, exact(y.clone())?)? {
            Some(result) => settings.rational(result),
            None => settings.power(&x, &y),
        },
        Binary::Min | Binary::Max | Binary::ExactMin | Binary::ExactMax | Binary::Compare => {
            afford_comparison(&x, &y)?;
            choose(settings, function, x, y)
        }
        Binary::IntDivide => division(x, y).and_then(|(x, y)| narrow(x / y)),
        Binary::FloorDivide => division(x, y).and_then(|(x, y)| narrow(integer::floor_divide(x, &y))),
        Binary::Mod => division(x, y).and_then(|(x, y)| narrow(integer::modulo(&x, &y))),
        Binary::Rem => division(x, y).and_then(|(x, y)| narrow(x % y)),
        Binary::ShiftLeft => integer::shift(widen(x)?, widen(y)?),
        Binary::ShiftRight => integer::shift(widen(x)?, -widen(y)?),
        Binary::And => narrow(widen(x)? & widen(y)?),
        Binary::Or => narrow(widen(x)? | widen(y)?),
        Binary::Xor => narrow(widen(x)? ^ widen(y)?),
        Binary::Gcd => narrow(integer::gcd(&widen(x)?, &widen(y)?)?),
        Binary::Lcm => integer::lcm(widen(x)?, widen(y)?),
        Binary::GetBit => {
            let (bits, index) = (natural(x)?, natural(y)?);
            Ok(Int(usize::try_from(index).is_ok_and(|index| bits.bit(index)).into()))
        }
        Binary::Atan2 => settings.atan2(&x, &y),
        Binary::Log => {
            settings.basic(Binary::Divide, &settings.real(Unary::Log, &y)?, &settings.real(Unary::Log, &x)?)
        }
        Binary::CopySign if matches!(x, Float(_)) => {
            settings.combine(&x, &Int(if is_negative(&y) { -1 } else { 1 }), f64::copysign)
        }
        Binary::CopySign if is_negative(&x) == is_negative(&y) => Ok(x),
        Binary::CopySign => Ok(rational::negate(exact(x)?).into()),
        Binary::NextToward => settings.combine(&x, &y, libm::nextafter),
    }
}

/// Whether a number has a minus sign, as -0.0 does.
fn is_negative(number: &Number) -> bool {
    match number {
        Int(value) => *value < 0,
        Big(value) => value.is_negative(),
        Ratio(value) => value.numerator.is_negative(),
        Float(value) => value.is_sign_negative(),
    }
}

/// Whether these are integers that floats hold exactly, and whose quotient is not whole.
fn is_float_fraction(x: &Number, y: &Number) -> bool {
    let is_exact = |value: i64| value.unsigned_abs() <= 1 << 53;
    matches!((x, y), (&Int(x), &Int(y)) if is_exact(x) && is_exact(y) && y != 0 && x % y != 0)
}

/// Applies a function that compares its operands. NaN loses. In a tie a float wins, except that with `maxr`
/// and `minr` it loses to an exact number.
fn choose(settings: Settings, function: Binary, x: Number, y: Number) -> Result<Number, Throw> {
    let wanted =
        if matches!(function, Binary::Min | Binary::ExactMin) { Ordering::Less } else { Ordering::Greater };
    let is_exact = !matches!(function, Binary::Min | Binary::Max);
    let order = if is_exact { x.compare_exactly(&y) } else { x.compare(&y) };
    if function == Binary::Compare {
        return order
            .map_or_else(|| settings.map(&Float(f64::NAN), |nan| nan), |order| Ok(Int(order as i64)));
    }
    let first_wins = match (order, &x, &y) {
        (None, _, _) => matches!(y, Float(y) if y.is_nan()),
        (Some(Ordering::Equal), Float(x), Float(y)) => x.total_cmp(y) == wanted,
        (Some(Ordering::Equal), _, _) if !is_exact && is_negative(&x) != is_negative(&y) => {
            is_negative(&x) == wanted.is_lt()
        }
        (Some(Ordering::Equal), _, _) => matches!(x, Float(_)) != is_exact,
        (Some(order), _, _) => order == wanted,
    };
    Ok(if first_wins { x } else { y })
}
