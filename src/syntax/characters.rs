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
