//! Comma-separated values (RFC 4180), as spreadsheets and people save them.
//!
//! Quotes carry meaning here: they keep `"007"` text. A malformed row is an error that names its
//! line, and reading can go on with the row after it.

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

/// Whether `text`, without quotes, would not be read back as that text.
fn text_needs_quotes(text: &str, separator: char) -> bool {
    needs_quotes(text, separator) || !matches!(number_in_field(text), Ok(None))
}

/// Appends a field that will be read back as text.
pub(crate) fn write_text_field(out: &mut String, text: &str, separator: char) {
    if text_needs_quotes(text, separator) {
        out.extend(["\"", &text.replace('"', "\"\""), "\""]);
    } else {
        out.push_str(text);
    }
}

/// The number that is the whole field. Digits with blanks between them, as in `555 0100`, are text.
fn number_in_field(text: &str) -> Result<Option<Number>, Throw> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        return Ok(None);
    }
    match text.parse() {
        Ok(value) => Ok(Some(Number::Int(value))),
        Err(_) if text.contains(char::is_whitespace) => Ok(None),
        Err(_) => parse_number(text),
    }
}
