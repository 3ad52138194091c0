//! Comma-separated values (RFC 4180), as spreadsheets and people save them.
//!
//! Quotes carry meaning here: they keep `"007"` text. A malformed row is an error that names its
//! line, and reading can go on with the row after it.

mod layout;
mod reader;
mod record;

pub(crate) use reader::{CsvReader, Dialect};

use crate::error::Throw;
use crate::syntax::parse_number;
use crate::term::Number;

/// The separators that are recognised when none is given.
const SEPARATORS: [char; 3] = [',', ';', '\t'];

/// Whether a reader might take `text`, without quotes, for something other than one field.
fn needs_quotes(text: &str, separator: char) -> bool {
    text.contains(|c| {
        matches!(c, '"' | '\n' | '\r' | '\0' | '\u{feff}') || c == separator || SEPARATORS.contains(&c)
    }) || text.starts_with("sep=")
        || (!text.is_empty() && text.trim_matches(' ').is_empty())
}

/// Whether `text`, without quotes, might not be read back as that text. Other Prologs take more for
/// a number than [`number_in_field`] does.
fn text_needs_quotes(text: &str, separator: char) -> bool {
    needs_quotes(text, separator)
        || (starts_as_number(text)
            && !text.contains(char::is_whitespace)
            && !matches!(parse_number(text), Ok(None)))
}

/// Appends a field that will be read back as text.
pub(crate) fn write_text_field(out: &mut String, text: &str, separator: char) {
    if text_needs_quotes(text, separator) {
        out.extend(["\"", &text.replace('"', "\"\""), "\""]);
    } else {
        out.push_str(text);
    }
}

fn starts_as_number(text: &str) -> bool {
    text.strip_prefix(['-', '+']).unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether `text` is digits with perhaps a sign, a fraction and an exponent.
fn is_decimal(text: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_integer = |text: &str| is_digits(text.strip_prefix(['-', '+']).unwrap_or(text));
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    is_integer(whole) && is_digits(fraction) && is_integer(exponent)
}

/// The number that is the whole field, in decimal notation. One that no float is near, such as
/// `1e999`, is text.
fn number_in_field(text: &str) -> Result<Option<Number>, Throw> {
    if !starts_as_number(text) {
        return Ok(None);
    }
    match text.parse() {
        Ok(value) => Ok(Some(Number::Int(value))),
        Err(_) if !is_decimal(text) => Ok(None),
        Err(_) if !text.contains(['.', 'e', 'E']) => parse_number(text),
        Err(_) => {
            let is_zero =
                || text.bytes().take_while(|byte| !matches!(byte, b'e' | b'E')).all(|byte| byte <= b'0');
            let value =
                text.parse::<f64>().ok().filter(|&value| value.is_finite() && (value != 0.0 || is_zero()));
            Ok(value.map(Number::Float))
        }
    }
}
