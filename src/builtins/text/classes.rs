//! The classes of characters that `char_type/2` knows, and case conversion.

use crate::syntax;

/// A kind of character.
#[derive(Clone, Copy)]
pub(super) enum Class {
    /// A class with no argument: a test of the character.
    Plain(fn(char) -> bool),
    /// The ASCII digits, with their weights.
    Digit { radix: u32 },
    /// The decimal digits of every script, with their weights.
    Decimal,
    /// A class that maps a character to a partner (`of`), and the partner back to the character (`back`).
    Partner { of: fn(char) -> Option<char>, back: fn(char) -> Option<char> },
}

use Class::{Decimal, Digit, Partner, Plain};

pub(super) const CLASSES: &[(&str, Class)] = &[
    ("alnum", Plain(is_alnum)),
    ("alpha", Plain(is_alpha)),
    ("csym", Plain(|c| c == '_' || is_alnum(c))),
    ("csymf", Plain(|c| c == '_' || is_alpha(c))),
    ("prolog_var_start", Plain(|c| c == '_' || c.is_uppercase())),
    ("prolog_atom_start", Plain(|c| unicode_ident::is_xid_start(c) && !c.is_uppercase())),
    ("prolog_identifier_continue", Plain(syntax::is_alphanumeric)),
    ("prolog_symbol", Plain(syntax::is_symbol)),
    ("decimal", Plain(|c| decimal_weight(c).is_some())),
    ("decimal", Decimal),
    ("ascii", Plain(|c| c.is_ascii())),
    ("white", Plain(|c| c == ' ' || c == '\t')),
    ("cntrl", Plain(is_control)),
    ("digit", Plain(|c| c.is_ascii_digit())),
    ("print", Plain(|c| !is_control(c))),
    ("space", Plain(is_space)),
    ("graph", Plain(is_graph)),
    ("lower", Plain(char::is_lowercase)),
    ("upper", Plain(char::is_uppercase)),
    ("punct", Plain(|c| is_graph(c) && !is_alnum(c))),
    ("end_of_file", Plain(|_| false)),
    ("end_of_line", Plain(|c| ('\n'..='\r').contains(&c))),
    ("newline", Plain(|c| c == '\n')),
    ("period", Plain(|c| matches!(c, '.' | '?' | '!'))),
    ("quote", Plain(|c| matches!(c, '\'' | '"' | '`'))),
    ("lower", Partner { of: upper_of_lower, back: lower_of_upper }),
    ("upper", Partner { of: lower_of_upper, back: upper_of_lower }),
    ("to_lower", Partner { of: |c| Some(to_upper(c)), back: |c| Some(to_lower(c)) }),
    ("to_upper", Partner { of: |c| Some(to_lower(c)), back: |c| Some(to_upper(c)) }),
    ("paren", Partner { of: |c| opposite(c, "([{", ")]}"), back: |c| opposite(c, ")]}", "([{") }),
    ("digit", Digit { radix: 10 }),
    ("xdigit", Digit { radix: 16 }),
];

fn upper_of_lower(c: char) -> Option<char> {
    c.is_lowercase().then(|| to_upper(c))
}

fn lower_of_upper(c: char) -> Option<char> {
    c.is_uppercase().then(|| to_lower(c))
}

fn opposite(c: char, these: &str, those: &str) -> Option<char> {
    those.chars().nth(these.find(c)?)
}

fn is_alpha(c: char) -> bool {
    c.is_alphabetic() || !c.is_ascii() && is_decimal(c)
}

fn is_alnum(c: char) -> bool {
    c.is_alphabetic() || is_decimal(c)
}

fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

/// No-break spaces join words, so they do not count.
fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graph(c: char) -> bool {
    !is_control(c) && !is_space(c)
}

/// Whether `c` is a decimal digit of any script. Apart from those, the only numerals that identifiers
/// allow and that are not letters are some Ethiopic and Tai Lue ones.
fn is_decimal(c: char) -> bool {
    c.is_numeric()
        && !c.is_alphabetic()
        && unicode_ident::is_xid_continue(c)
        && !matches!(c, '\u{1369}'..='\u{1371}' | '\u{19da}')
}

/// Unicode keeps decimal digits in runs from zero to nine.
pub(super) fn decimal_weight(c: char) -> Option<u32> {
    let run = ('\0'..=c).rev().take_while(|&earlier| is_decimal(earlier)).count() as u32;
    Some(run.checked_sub(1)? % 10)
}

/// A character whose capital is several characters stays as it is.
#[inline]
pub(super) fn to_upper(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_uppercase();
    }
    let mut upper = c.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(c) } else { c }
}

#[inline]
pub(super) fn to_lower(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { c.to_lowercase().next().unwrap_or(c) }
}
