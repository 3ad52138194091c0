//! Quoted text and its escape sequences (ISO 6.4.2), in both directions.

use std::borrow::Cow;
use std::fmt;

use super::characters::{is_invisible, is_layout};
use super::error::{Fault, Problem};

const NAMED: [(char, char); 7] =
    [('a', '\x07'), ('b', '\x08'), ('t', '\t'), ('n', '\n'), ('v', '\x0b'), ('f', '\x0c'), ('r', '\r')];

/// Reads what follows a backslash. Gives its character, if it stands for one, and its length.
pub(super) fn escape(text: &str) -> (Result<Option<char>, Problem>, usize) {
    let Some(first) = text.chars().next() else { return (Err(Problem::UnclosedQuote), 0) };
    let digits =
        |from: usize, radix, most| text[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
    let code = |digits: &str, radix| {
        u32::from_str_radix(digits, radix).ok().and_then(char::from_u32).map(Some).ok_or(Problem::IllegalCode)
    };
    let numeric = |from: usize, radix| {
        let end = from + digits(from, radix, usize::MAX);
        (code(&text[from..end], radix), end + usize::from(text[end..].starts_with('\\')))
    };
    match first {
        '\\' | '\'' | '"' | '`' => (Ok(Some(first)), 1),
        'e' => (Ok(Some('\x1b')), 1),
        's' => (Ok(Some(' ')), 1),
        '\n' => (Ok(None), 1),
        '\r' if text.starts_with("\r\n") => (Ok(None), 2),
        'c' => (Ok(None), text.len() - text[1..].trim_start_matches(is_layout).len()),
        '0'..='7' => numeric(0, 8),
        'x' => numeric(1, 16),
        'u' | 'U' => {
            let wanted = if first == 'u' { 4 } else { 8 };
            let found = digits(1, 16, wanted);
            (if found == wanted { code(&text[1..=found], 16) } else { Err(Problem::IllegalCode) }, 1 + found)
        }
        _ => {
            let named = NAMED.iter().find(|(name, _)| *name == first);
            (named.map(|&(_, c)| Some(c)).ok_or(Problem::UndefinedEscape), first.len_utf8())
        }
    }
}

/// The length, with both quotes, of the quoted item that `text` starts with.
pub(super) fn quoted_length(text: &str, has_escapes: bool) -> Option<usize> {
    let bytes = text.as_bytes();
    let backslash = if has_escapes { b'\\' } else { bytes[0] };
    let mut at = 1;
    loop {
        at += memchr::memchr2(bytes[0], backslash, &bytes[at..])? + 1;
        if bytes[at - 1] == b'\\' {
            at += escape(&text[at..]).1;
        } else if bytes.get(at) == Some(&bytes[0]) {
            at += 1;
        } else {
            return Some(at);
        }
    }
}

/// The text that a whole quoted item stands for. `offset` is where the item starts.
pub(super) fn unquote(item: &str, offset: usize, has_escapes: bool) -> Result<Cow<'_, str>, Fault> {
    let quote = item.as_bytes()[0];
    let backslash = if has_escapes { b'\\' } else { quote };
    let mut rest = &item[1..item.len() - 1];
    let mut text = String::new();
    while let Some(special) = memchr::memchr3(quote, backslash, b'\r', rest.as_bytes()) {
        text.push_str(&rest[..special]);
        let after = &rest[special + 1..];
        rest = match rest.as_bytes()[special] {
            b'\\' => {
                let (c, length) = escape(after);
                text.extend(c.map_err(|problem| (problem, offset + item.len() - after.len() - 2))?);
                &after[length..]
            }
            b'\r' => {
                text.extend((!after.starts_with('\n')).then_some('\r'));
                after
            }
            _ => {
                text.push(quote.into());
                &after[1..]
            }
        };
    }
    Ok(if text.is_empty() { rest.into() } else { (text + rest).into() })
}

/// How special characters are written in quotes.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Escapes {
    /// `\x1\`
    #[default]
    Iso,
    /// `\u0001`
    Unicode,
    /// As they are, with a quote or a backslash doubled.
    None,
}

/// With `is_ascii`, every other character is special too.
pub(super) fn write_quoted(
    out: &mut dyn fmt::Write,
    text: &str,
    quote: char,
    escapes: Escapes,
    is_ascii: bool,
) -> fmt::Result {
    out.write_char(quote)?;
    let mut written = 0;
    let needs_code =
        |c: char| escapes != Escapes::None && (c != ' ' && is_invisible(c) || is_ascii && !c.is_ascii());
    for (at, c) in text.char_indices().filter(|&(_, c)| c == quote || c == '\\' || needs_code(c)) {
        out.write_str(&text[written..at])?;
        written = at + c.len_utf8();
        match (NAMED.iter().find(|(_, named)| *named == c), escapes, u32::from(c)) {
            (_, Escapes::None, _) => write!(out, "{c}{c}")?,
            (Some((name, _)), _, _) => write!(out, "\\{name}")?,
            _ if !needs_code(c) => write!(out, "\\{c}")?,
            (_, Escapes::Iso, code) => write!(out, "\\x{code:X}\\")?,
            (_, _, code @ ..0x10000) => write!(out, "\\u{code:04X}")?,
            (_, _, code) => write!(out, "\\U{code:08X}")?,
        }
    }
    out.write_str(&text[written..])?;
    out.write_char(quote)
}
