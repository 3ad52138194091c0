//! The syntax of numbers (ISO 6.4.4, 6.4.5), in both directions.

use dashu_int::IBig;

use super::characters::{is_layout, zero_of};
use super::error::Problem;
use super::escapes::escape;
use crate::arithmetic::{Cost, fraction};
use crate::error::Throw;
use crate::term::Number;

/// An unsigned number as it was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Numeral<'t> {
    Int(i64),
    Float(f64),
    /// Digits in this radix, perhaps in groups, whose value is past `i64`.
    Big(&'t str, u32),
    /// Two decimal integers and the character between them. The second is not zero.
    Ratio(&'t str),
    /// A sound number in the digits of another script.
    Script(&'t str),
}

impl Numeral<'_> {
    /// It is an error if there are more digits than the query has time to read.
    pub(super) fn value(self, negative: bool) -> Result<Number, Throw> {
        Ok(match self {
            Self::Int(value) => Number::Int(if negative { -value } else { value }),
            Self::Float(value) => Number::Float(if negative { -value } else { value }),
            Self::Big(digits, radix) => big(digits, radix, negative)?.into(),
            Self::Script(text) => {
                return numeral(&in_ascii(text)).0.expect("it has been read").value(negative);
            }
            Self::Ratio(text) => {
                let (top, bottom) = text.split_at(integer(text, 10).1);
                fraction(big(top, 10, negative)?, big(&bottom[1..], 10, false)?)?.into()
            }
        })
    }
}

fn big(digits: &str, radix: u32, negative: bool) -> Result<IBig, Throw> {
    let digits: String = digits.chars().filter(|c| c.is_digit(radix)).collect();
    Cost::reading((digits.len() as f64 * f64::from(radix).log2()) as usize).afford()?;
    let value = IBig::from_str_radix(&digits, radix).expect("only digits are left");
    Ok(if negative { -value } else { value })
}

/// What may belong to the number that `text` starts with, in ASCII. All its digits are of one script.
fn in_ascii(text: &str) -> String {
    /// As many as in `1.0e-9`.
    const MOST_MARKS: usize = 3;
    let (zero, mut marks) = (text.chars().next().and_then(zero_of).unwrap_or_default(), 0);
    let convert = |c: char| {
        char::from_digit(u32::from(c).wrapping_sub(zero), 10).or_else(|| {
            marks += 1;
            (marks <= MOST_MARKS && ".eEr+-".contains(c)).then_some(c)
        })
    };
    text.chars().map_while(convert).collect()
}

/// As [`numeral`], for a digit that is not ASCII.
pub(super) fn script_numeral(text: &str) -> (Result<Numeral<'_>, Problem>, usize) {
    let ascii = in_ascii(text);
    let (value, count) = numeral(&ascii);
    let length = text.chars().take(count).map(char::len_utf8).sum();
    (value.map(|_| Numeral::Script(&text[..length])), length)
}

/// `1/3`, for the flag `rational_syntax`.
pub(super) fn natural_ratio(text: &str) -> Option<(Result<Numeral<'_>, Problem>, usize)> {
    let whole = integer(text, 10).1;
    let found = text[whole..].starts_with('/').then(|| ratio(text, whole))??;
    (found.0.is_ok() && found.1 == whole + 1 + numeral(&text[whole + 1..]).1).then_some(found)
}

/// The rational that goes on after `whole` bytes of digits and one more character, if one does.
fn ratio(text: &str, whole: usize) -> Option<(Result<Numeral<'_>, Problem>, usize)> {
    let rest = &text[whole + 1..];
    let (denominator, length) = rest.starts_with(|c: char| c.is_ascii_digit()).then(|| integer(rest, 10))?;
    let end = whole + 1 + length;
    Some((
        if denominator == Numeral::Int(0) {
            Err(Problem::IllegalNumber)
        } else {
            Ok(Numeral::Ratio(&text[..end]))
        },
        end,
    ))
}

/// Reads the number at the start of `text`, which is a digit, and gives its length.
#[inline]
pub(super) fn numeral(text: &str) -> (Result<Numeral<'_>, Problem>, usize) {
    let (whole, length) = integer(text, 10);
    let in_radix = |radix: u32| {
        let rest = &text[length + 1..];
        let (value, digits) = rest.starts_with(|c: char| c.is_digit(radix)).then(|| integer(rest, radix))?;
        Some((Ok(value), length + 1 + digits))
    };
    let longer = match (text.as_bytes().get(length), whole) {
        (Some(b'.' | b'e' | b'E'), _) => float(text, length),
        (Some(b'\''), Numeral::Int(0)) if length == 1 => character_code(&text[2..]),
        (Some(b'\''), Numeral::Int(radix @ 2..=36)) => in_radix(radix as u32),
        (Some(b'r'), _) => ratio(text, length),
        (Some(b'x'), Numeral::Int(0)) if length == 1 => in_radix(16),
        (Some(b'o'), Numeral::Int(0)) if length == 1 => in_radix(8),
        (Some(b'b'), Numeral::Int(0)) if length == 1 => in_radix(2),
        _ => None,
    };
    longer.unwrap_or((Ok(whole), length))
}

#[inline(always)]
fn integer(text: &str, radix: u32) -> (Numeral<'_>, usize) {
    let bytes = text.as_bytes();
    let digit = |at: usize| bytes.get(at).and_then(|&byte| char::from(byte).to_digit(radix));
    let (mut value, mut end) = (Some(0i64), 0);
    loop {
        while let Some(digit) = digit(end) {
            value = value.and_then(|value| value.checked_mul(radix.into())?.checked_add(digit.into()));
            end += 1;
        }
        let group = match bytes.get(end) {
            Some(b'_') => text.len() - text[end + 1..].trim_start_matches(is_layout).len(),
            // Only a group of three is taken, so that `[1 2]` is still a missing comma.
            Some(b' ') if radix == 10 && (1..5).map_while(|ahead| digit(end + ahead)).count() == 3 => end + 1,
            Some(b' ') if radix < 10 => end + 1,
            _ => end,
        };
        if digit(group).is_none() {
            return (value.map_or(Numeral::Big(&text[..end], radix), Numeral::Int), end);
        }
        end = group;
    }
}

/// The float that goes on after `whole` bytes of digits, if one does.
fn float(text: &str, whole: usize) -> Option<(Result<Numeral<'_>, Problem>, usize)> {
    let bytes = text.as_bytes();
    let after_digits = |from: usize| {
        let count = bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then_some(from + count)
    };
    let mut end = if bytes[whole] == b'.' { after_digits(whole + 1)? } else { whole };
    match &bytes[end..] {
        [b'I', b'n', b'f', ..] if &text[..end] == "1.0" => {
            return Some((Ok(Numeral::Float(f64::INFINITY)), end + 3));
        }
        [b'N', b'a', b'N', ..] if text.starts_with("1.") => {
            return Some((Ok(Numeral::Float(f64::NAN)), end + 3));
        }
        [b'e' | b'E', b'+' | b'-', ..] => end = after_digits(end + 2).unwrap_or(end),
        [b'e' | b'E', ..] => end = after_digits(end + 1).unwrap_or(end),
        _ => {}
    }
    let ungrouped = |_| text[..end].replace(|c| c == '_' || is_layout(c), "").parse::<f64>();
    let value = match text[..end].parse::<f64>().or_else(ungrouped) {
        _ if end == whole => return None,
        Ok(value) if value.is_finite() => Ok(Numeral::Float(value)),
        Ok(_) => Err(Problem::FloatOverflow),
        Err(_) => Err(Problem::IllegalNumber),
    };
    Some((value, end))
}

/// What follows `0'`. The length includes those two.
fn character_code(text: &str) -> Option<(Result<Numeral<'_>, Problem>, usize)> {
    let (c, length) = match text.chars().next()? {
        '\\' => {
            let (c, length) = escape(&text[1..]);
            (c.and_then(|c| c.ok_or(Problem::IllegalNumber)), 1 + length)
        }
        '\'' if text.starts_with("''") => (Ok('\''), 2),
        c => (Ok(c), c.len_utf8()),
    };
    Some((c.map(|c| Numeral::Int(u32::from(c).into())), 2 + length))
}

/// The shortest text that reads back as `value`.
pub(crate) fn format_float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    }
    if value.is_infinite() {
        return if value < 0.0 { "-1.0Inf" } else { "1.0Inf" }.into();
    }
    let is_plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    let mut text = if is_plain { value.to_string() } else { format!("{value:e}") };
    let mantissa = text.find('e').unwrap_or(text.len());
    if !is_plain && value.abs() > 1.0 {
        text.insert(mantissa + 1, '+');
    }
    if !text.contains('.') {
        text.insert_str(mantissa, ".0");
    }
    text
}
