//! Arithmetic on integers of any size.
//!
//! Nothing can interrupt an operation on big integers, so each refuses beforehand a result over
//! [`MAX_BITS`], and those that are slower than multiplication refuse work over [`MAX_WORK`]. Under a
//! time limit they also refuse a [`Cost`] that the time left cannot cover.

use dashu_base::{BitTest, DivRem, Gcd, Signed, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};

use super::Cost;
use crate::error::Throw;
use crate::limits::{OutOfMemory, fits};
use crate::term::Number;

/// A little over ten million decimal digits.
pub(super) const MAX_BITS: usize = 1 << 25;
/// An integer of up to this size fits in any memory limit.
const SMALL_BITS: usize = 1 << 12;
/// The most work that one operation may take, in multiplications of one word by another.
const MAX_WORK: u128 = 1 << 31;

#[cold]
pub(super) fn zero_divisor() -> Throw {
    Throw::evaluation("zero_divisor")
}

#[cold]
pub(super) fn too_large() -> Throw {
    Throw::resource("integer_size").because("the integers are too large to compute with")
}

#[inline]
pub(super) fn check_size(bits: usize) -> Result<(), Throw> {
    if bits > MAX_BITS {
        Err(too_large())
    } else if bits > SMALL_BITS && !fits(bits / 8) {
        Err(OutOfMemory.into())
    } else {
        Ok(())
    }
}

fn check_work(factors: &[usize]) -> Result<(), Throw> {
    let work: u128 = factors.iter().map(|&factor| factor as u128).product();
    if work <= MAX_WORK { Ok(()) } else { Err(too_large()) }
}

pub(super) fn widen(number: Number) -> Result<IBig, Throw> {
    match number {
        Number::Int(value) => Ok(value.into()),
        Number::Big(value) => Ok(value),
        Number::Ratio(_) | Number::Float(_) => Err(Throw::wrong_type("integer", number)),
    }
}

pub(super) fn natural(number: Number) -> Result<UBig, Throw> {
    let value = widen(number)?;
    if value.is_negative() {
        return Err(Throw::domain("not_less_than_zero", Number::from(value)));
    }
    Ok(value.unsigned_abs())
}

pub(super) fn positive(number: Number) -> Result<UBig, Throw> {
    let value = widen(number)?;
    if value < IBig::ONE {
        return Err(Throw::domain("not_less_than_one", Number::from(value)));
    }
    Ok(value.unsigned_abs())
}

fn nonzero(number: Number) -> Result<IBig, Throw> {
    Some(widen(number)?).filter(|value| !value.is_zero()).ok_or_else(zero_divisor)
}

/// Makes a number of a result, and checks its size afterwards. That suits one that is at most a bit
/// longer than its operands, and so was cheap to make.
pub(super) fn narrow(value: impl Into<IBig>) -> Result<Number, Throw> {
    let value = value.into();
    check_size(value.bit_len())?;
    Ok(value.into())
}

pub(super) fn product(x: &IBig, y: &IBig) -> Result<IBig, Throw> {
    check_size((x.bit_len() + y.bit_len()).saturating_sub(1))?;
    Cost::product(x.bit_len(), y.bit_len()).afford()?;
    Ok(x * y)
}

/// The operands of a division, if there is a divisor and time for it.
pub(super) fn division(x: Number, y: Number) -> Result<(IBig, IBig), Throw> {
    let (x, y) = (widen(x)?, nonzero(y)?);
    Cost::quotient(x.bit_len(), y.bit_len()).afford()?;
    Ok((x, y))
}

/// The quotient, rounded down.
pub(super) fn floor_divide(x: IBig, y: &IBig) -> IBig {
    let (quotient, remainder) = x.div_rem(y);
    if !remainder.is_zero() && remainder.is_negative() != y.is_negative() { quotient - 1 } else { quotient }
}

/// The remainder that has the sign of the divisor.
pub(super) fn modulo(x: &IBig, y: &IBig) -> IBig {
    let remainder = x % y;
    if !remainder.is_zero() && remainder.is_negative() != y.is_negative() { remainder + y } else { remainder }
}

/// Shifts left, or right if the distance is negative.
pub(super) fn shift(x: IBig, distance: IBig) -> Result<Number, Throw> {
    let bits = usize::try_from((&distance).unsigned_abs()).unwrap_or(usize::MAX);
    if distance.is_negative() || x.is_zero() {
        let bits = bits.min(x.bit_len() + 1);
        return narrow(x >> bits);
    }
    check_size(x.bit_len().saturating_add(bits))?;
    narrow(x << bits)
}

pub(super) fn gcd(x: &IBig, y: &IBig) -> Result<IBig, Throw> {
    if x.is_zero() || y.is_zero() {
        return Ok((x + y).unsigned_abs().into());
    }
    let shorter = x.bit_len().min(y.bit_len()) / 64;
    check_work(&[shorter, shorter])?;
    Cost::gcd(x.bit_len(), y.bit_len()).afford()?;
    Ok(x.gcd(y).into())
}

pub(super) fn lcm(x: IBig, y: IBig) -> Result<Number, Throw> {
    if x.is_zero() || y.is_zero() {
        return Ok(Number::Int(0));
    }
    let reduced = &x / gcd(&x, &y)?;
    narrow(product(&reduced, &y)?.unsigned_abs())
}

/// The exponent is not negative.
pub(super) fn power(base: IBig, exponent: &IBig) -> Result<IBig, Throw> {
    match i64::try_from(&base) {
        _ if exponent.is_zero() => Ok(IBig::ONE),
        Ok(-1) if !exponent.bit(0) => Ok(IBig::ONE),
        Ok(-1..=1) => Ok(base),
        _ => {
            let exponent = usize::try_from(exponent).map_err(|_| too_large())?;
            let bits_each = base.to_f64().value().abs().log2().min(base.bit_len() as f64);
            let bits = (bits_each * exponent as f64) as usize;
            check_size(bits)?;
            Cost::product(bits, bits).afford()?;
            Ok(base.pow(exponent))
        }
    }
}

pub(super) fn power_mod(base: UBig, exponent: UBig, modulus: UBig) -> Result<Number, Throw> {
    if modulus.is_one() {
        return Ok(Number::Int(0));
    }
    let words = modulus.bit_len().div_ceil(64);
    check_work(&[exponent.bit_len(), words, words])?;
    Cost::quotient(base.bit_len(), modulus.bit_len()).afford()?;
    Cost::product(modulus.bit_len(), modulus.bit_len()).times(5 * exponent.bit_len() + 10).afford()?;
    narrow(ConstDivisor::new(modulus).reduce(base).pow(&exponent).residue())
}

/// The characters of an integer in decimal, with its sign. Only one that is close to a power of ten takes
/// more than a logarithm.
pub(crate) fn decimal_length(value: &IBig) -> Result<usize, Throw> {
    /// Far more than the error of the logarithm, for any integer that fits in memory.
    const DOUBT: f64 = 1e-4;
    let dropped = value.bit_len().saturating_sub(64);
    let top = (value >> dropped).to_f64().value().abs().max(1.0);
    let logarithm = top.log10() + dropped as f64 * std::f64::consts::LOG10_2;
    let (nearest, sign) = (logarithm.round(), usize::from(value.is_negative()));
    if nearest == 0.0 || (logarithm - nearest).abs() > DOUBT {
        return Ok(sign + logarithm as usize + 1);
    }
    Cost::product(value.bit_len(), value.bit_len()).afford()?;
    let reaches_power = value.unsigned_abs() >= UBig::from(10u8).pow(nearest as usize);
    Ok(sign + nearest as usize + usize::from(reaches_power))
}

/// Uniform below a positive bound.
pub(super) fn random_below(random: &mut fastrand::Rng, bound: &UBig) -> UBig {
    let mut bytes = vec![0; bound.bit_len().div_ceil(8)];
    loop {
        random.fill(&mut bytes);
        let mut candidate = UBig::from_le_bytes(&bytes);
        candidate.clear_high_bits(bound.bit_len());
        if candidate < *bound {
            return candidate;
        }
    }
}
