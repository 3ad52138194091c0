//! The classes of characters (ISO 6.5), extended to Unicode.

/// Whether `c` may continue a name or a variable.
#[inline]
pub(crate) fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        unicode_ident::is_xid_continue(c) && !is_invisible(c)
    }
}

/// Whether `c` is a symbol character, as in the name `=..`.
#[inline]
pub(crate) fn is_symbol(c: char) -> bool {
    match c {
        '+' | '-' | '*' | '/' | '\\' | '^' | '<' | '>' | '=' | '~' | ':' | '.' | '?' | '@' | '#' | '&'
        | '$' => true,
        _ => !(c.is_ascii() || is_alphanumeric(c) || is_invisible(c) || is_typographic_quote(c)),
    }
}

/// Layout includes the no-break spaces, and a byte-order mark left by joining files.
#[inline]
pub(crate) fn is_layout(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

pub(super) fn is_invisible(c: char) -> bool {
    c.is_control() || is_layout(c)
}

/// Whether `c` shows as nothing, though it may count as a symbol character: a soft hyphen, a mark of
/// direction, a joiner or a variation selector.
pub(super) fn leaves_no_mark(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200c}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}')
}

pub(super) fn is_typographic_dash(c: char) -> bool {
    matches!(c, '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}')
}

/// The zero of the script in which `c` is a decimal digit. Unicode keeps those in runs of ten.
pub(super) fn zero_of(c: char) -> Option<u32> {
    let is_digit = |c: char| {
        c.is_numeric()
            && unicode_ident::is_xid_continue(c)
            && !unicode_ident::is_xid_start(c)
            && !matches!(c, '\u{1369}'..='\u{1371}' | '\u{19da}')
    };
    is_digit(c).then(|| u32::from(c) - ('\0'..c).rev().take_while(|&c| is_digit(c)).count() as u32 % 10)
}

pub(super) fn is_typographic_quote(c: char) -> bool {
    matches!(c, '\u{2018}'..='\u{201f}' | '\u{b4}')
}

#[inline]
pub(super) fn starts_variable(c: char) -> bool {
    c == '_' || (c.is_uppercase() && is_alphanumeric(c))
}

#[inline]
pub(super) fn starts_name(c: char) -> bool {
    c.is_ascii_lowercase() || (unicode_ident::is_xid_start(c) && !c.is_uppercase())
}

pub(crate) fn is_variable_name(text: &str) -> bool {
    text.starts_with(starts_variable) && text.chars().all(is_alphanumeric)
}

/// Whether the atom with this text reads back only in quotes.
pub(super) fn needs_quotes(text: &str) -> bool {
    match text {
        "" | "." => true,
        "!" | ";" | "{}" => false,
        _ if text.starts_with(starts_name) => !text.chars().all(is_alphanumeric),
        _ => text.starts_with("/*") || !text.chars().all(is_symbol),
    }
}
