//! What each function does with numbers of each kind.

use std::cmp::Ordering;
use std::time::SystemTime;

use dashu_base::{Abs, BitTest};
use fastrand::Rng;

use super::float::{self, combine, logarithm, map, real_function, rounding, to_float, to_integer};
use super::function::{Binary, Nullary, Ternary, Unary};
use super::integer::{self, division, narrow, natural, positive, widen};
use crate::error::Throw;
use crate::term::Cell;
use crate::term::Number::{self, Big, Float, Int};

/// The state that arithmetic keeps for an engine.
#[derive(Default)]
pub(crate) struct Evaluator {
    /// Seeded at first use, since most engines never draw.
    random: Option<Rng>,
}

impl Evaluator {
    pub(crate) fn random(&mut self) -> &mut Rng {
        self.random.get_or_insert_with(Rng::new)
    }

    pub(super) fn nullary(&mut self, function: Nullary) -> Number {
        match function {
            Nullary::Pi => Float(std::f64::consts::PI),
            Nullary::E => Float(std::f64::consts::E),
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
        match function {
            Unary::Identity => Ok(x),
            Unary::Negate => match x {
                Float(x) => Ok(Float(-x)),
                Int(x) if x != i64::MIN => Ok(Int(-x)),
                _ => narrow(-widen(x)?),
            },
            Unary::Abs => match x {
                Float(x) => Ok(Float(x.abs())),
                Int(x) if x != i64::MIN => Ok(Int(x.abs())),
                _ => narrow(widen(x)?.abs()),
            },
            Unary::Sign => Ok(match x {
                Float(x) => Float(if x == 0.0 { 0.0 } else { x.signum() }),
                Int(x) => Int(x.signum()),
                Big(x) => x.signum().into(),
            }),
            Unary::Complement => narrow(!widen(x)?),
            Unary::Successor => narrow(widen(x)? + 1),
            Unary::Msb => narrow(positive(x)?.bit_len() - 1),
            Unary::Lsb => narrow(positive(x)?.trailing_zeros().unwrap_or(0)),
            Unary::PopCount => narrow(natural(x)?.count_ones()),
            Unary::Numerator | Unary::Denominator if matches!(x, Float(_)) => {
                Err(Throw::wrong_type("rational", x))
            }
            Unary::Numerator => Ok(x),
            Unary::Denominator => Ok(Int(1)),
            Unary::Random => match x {
                Int(bound @ 1..) => Ok(Int(self.random().i64(0..bound))),
                _ => narrow(integer::random_below(self.random(), &positive(x)?)),
            },
            Unary::Float => to_float(&x).map(Float),
            Unary::IntegerPart if matches!(x, Float(_)) => map(&x, f64::trunc),
            Unary::IntegerPart => Ok(x),
            Unary::FractionalPart if matches!(x, Float(_)) => map(&x, |x| libm::modf(x).0),
            Unary::FractionalPart => Ok(Int(0)),
            Unary::Log | Unary::Log2 | Unary::Log10 if let Some(log) = real_function(function) => {
                logarithm(&x, log)
            }
            _ if let Some(round) = rounding(function) => to_integer(x, round),
            _ => map(&x, real_function(function).expect("the other functions take floats to floats")),
        }
    }

    #[inline]
    pub(crate) fn binary(&mut self, function: Binary, x: Number, y: Number) -> Result<Number, Throw> {
        if let (&Int(x), &Int(y)) = (&x, &y)
            && let Some(result) = on_words(function, x, y)
        {
            return Ok(Int(result));
        }
        on_numbers(function, x, y)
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

pub(super) fn on_numbers(function: Binary, x: Number, y: Number) -> Result<Number, Throw> {
    let has_float = matches!(x, Float(_)) || matches!(y, Float(_));
    match function {
        Binary::Add if has_float => combine(&x, &y, |x, y| x + y),
        Binary::Add => narrow(widen(x)? + widen(y)?),
        Binary::Subtract if has_float => combine(&x, &y, |x, y| x - y),
        Binary::Subtract => narrow(widen(x)? - widen(y)?),
        Binary::Multiply if has_float => combine(&x, &y, |x, y| x * y),
        Binary::Multiply => integer::multiply(widen(x)?, widen(y)?),
        Binary::Divide if has_float || is_float_fraction(&x, &y) => float::divide(&x, &y),
        Binary::Divide => integer::divide(division(x, y)?),
        Binary::Power if has_float => float::power(&x, &y),
        Binary::Power => integer::power(widen(x)?, widen(y)?),
        Binary::IntDivide => division(x, y).and_then(|(x, y)| narrow(x / y)),
        Binary::FloorDivide => division(x, y).and_then(|(x, y)| narrow(integer::floor_divide(x, &y))),
        Binary::Mod => division(x, y).and_then(|(x, y)| narrow(integer::modulo(&x, &y))),
        Binary::Rem => division(x, y).and_then(|(x, y)| narrow(x % y)),
        Binary::Min => Ok(extreme(x, y, Ordering::Less)),
        Binary::Max => Ok(extreme(x, y, Ordering::Greater)),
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
        Binary::Atan2 => combine(&x, &y, f64::atan2),
        Binary::Log => float::divide(&logarithm(&y, f64::ln)?, &logarithm(&x, f64::ln)?),
        Binary::CopySign => combine(&x, &y, f64::copysign),
        Binary::NextToward => combine(&x, &y, libm::nextafter),
    }
}

/// Whether these are integers that floats hold exactly, and whose quotient is not whole.
fn is_float_fraction(x: &Number, y: &Number) -> bool {
    let is_exact = |value: i64| value.unsigned_abs() <= 1 << 53;
    matches!((x, y), (&Int(x), &Int(y)) if is_exact(x) && is_exact(y) && y != 0 && x % y != 0)
}

/// The operand on the `wanted` side of the other. NaN loses, and a float wins a tie with an integer.
fn extreme(x: Number, y: Number, wanted: Ordering) -> Number {
    let first_wins = match (x.compare(&y), &x, &y) {
        (None, _, _) => matches!(y, Float(y) if y.is_nan()),
        (Some(Ordering::Equal), Float(x), Float(y)) => x.total_cmp(y) == wanted,
        (Some(Ordering::Equal), _, _) => matches!(x, Float(_)),
        (Some(order), _, _) => order == wanted,
    };
    if first_wins { x } else { y }
}
