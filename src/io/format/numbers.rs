//! The numeric directives. Floats are rounded from their exact value, as C's `printf` does.
//!
//! Callers check that the digits they ask for fit in memory.

use std::fmt::Write;

use dashu_base::{Abs, BitTest, Signed};
use dashu_int::IBig;

use crate::syntax::format_float;
use crate::term::{Number, Ratio};

/// A float has no more digits than this; any beyond are zeros.
const EXACT_DIGITS: usize = 1100;

fn zeros(out: &mut String, count: usize) {
    out.extend(std::iter::repeat_n('0', count));
}

/// `~Nd`: the last `decimals` digits follow a point, and the rest may be in groups of a size.
pub(crate) fn decimal(out: &mut String, integer: &IBig, decimals: usize, groups: Option<(usize, char)>) {
    let text = integer.to_string();
    let digits = text.trim_start_matches('-');
    out.push_str(&text[..text.len() - digits.len()]);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    zeros(out, usize::from(whole.is_empty()));
    for (index, digit) in whole.char_indices() {
        let starts_group =
            |&(size, _): &(usize, char)| index > 0 && (whole.len() - index).is_multiple_of(size);
        out.extend(groups.filter(starts_group).map(|(_, separator)| separator));
        out.push(digit);
    }
    if decimals > 0 {
        out.push('.');
        zeros(out, decimals - fraction.len());
        out.push_str(fraction);
    }
}

/// `~Nr` and `~NR`, for a radix from 2 to 36.
pub(crate) fn in_radix(out: &mut String, integer: &IBig, radix: u8, capitals: bool) {
    let digits = integer.in_radix(radix).to_string();
    out.push_str(&if capitals { digits.to_ascii_uppercase() } else { digits });
}

/// Writes an infinity or a NaN, and says whether `value` was one.
fn special(out: &mut String, value: f64) -> bool {
    if !value.is_finite() {
        out.push_str(&value.to_string().to_ascii_lowercase());
    }
    !value.is_finite()
}

/// The size of a rational times a power of ten, rounded to an integer.
fn shifted(value: &Ratio, power: isize) -> IBig {
    let ten_to = |power: isize| IBig::from(10).pow(power.max(0) as usize);
    let (top, bottom) = ((&value.numerator).abs() * ten_to(power), &value.denominator * ten_to(-power));
    ((top << 1) + &bottom) / (bottom << 1)
}

/// `~Ne` for a rational.
pub(crate) fn exact_exponential(out: &mut String, value: &Ratio, decimals: usize) {
    let bits = value.numerator.bit_len() as f64 - value.denominator.bit_len() as f64;
    // This starts too low, so the first power that leaves one digit before the point is the right one.
    let mut power = (bits * std::f64::consts::LOG10_2) as isize - 2;
    let bound = IBig::from(10).pow(decimals + 1);
    let digits = loop {
        match shifted(value, decimals as isize - power) {
            digits if digits < bound => break digits,
            _ => power += 1,
        }
    };
    decimal(out, &(digits * value.numerator.signum()), decimals, None);
    let _ = write!(out, "e{power:+03}");
}

/// `~Nf`. An integer or a rational stays exact.
pub(crate) fn fixed(out: &mut String, number: &Number, decimals: usize) {
    let exact = decimals.min(EXACT_DIGITS);
    let point = if decimals > 0 { "." } else { "" };
    let (_, written) = match number {
        Number::Ratio(value) => {
            out.extend(value.numerator.is_negative().then_some('-'));
            return decimal(out, &shifted(value, decimals as isize), decimals, None);
        }
        Number::Float(value) if special(out, *value) => return,
        Number::Float(value) => (write!(out, "{value:.exact$}"), exact),
        Number::Int(value) => (write!(out, "{value}{point}"), 0),
        Number::Big(value) => (write!(out, "{value}{point}"), 0),
    };
    zeros(out, decimals - written);
}

/// The digits and the power of ten.
fn scientific(value: f64, decimals: usize) -> (String, i32) {
    let exact = decimals.min(EXACT_DIGITS);
    let mut digits = format!("{value:.exact$e}");
    let power = digits.split_off(digits.find('e').unwrap_or(0))[1..].parse().unwrap_or(0);
    zeros(&mut digits, decimals - exact);
    (digits, power)
}

/// `~Ne`.
pub(crate) fn exponential(out: &mut String, value: f64, decimals: usize) {
    if !special(out, value) {
        let (digits, power) = scientific(value, decimals);
        let _ = write!(out, "{digits}e{power:+03}");
    }
}

/// `~Ng`: `significant` digits in the shorter notation, without trailing zeros.
pub(crate) fn general(out: &mut String, value: f64, significant: usize) {
    fn trimmed(digits: &str) -> &str {
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
    }
    if special(out, value) {
        return;
    }
    let decimals = significant.clamp(1, EXACT_DIGITS) - 1;
    let (digits, power) = scientific(value, decimals);
    match decimals.checked_add_signed(-power as isize) {
        Some(decimals) if power >= -4 => out.push_str(trimmed(&format!("{value:.decimals$}"))),
        _ => out.push_str(&format!("{}e{power:+03}", trimmed(&digits))),
    }
}

/// As `write/1` has it.
pub(crate) fn plain(out: &mut String, number: &Number) {
    match number {
        Number::Float(value) => out.push_str(&format_float(*value)),
        Number::Ratio(value) => out.push_str(&value.to_string()),
        integer => fixed(out, integer, 0),
    }
}
