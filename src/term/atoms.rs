//! Atoms that are constants, so that code can `match` on them. They are never freed.
//! Each ASCII character is one too.
//!
//! For any other fixed atom use [`atom!`](super::atom).

use super::Atom;

macro_rules! constant_atoms {
    ($($name:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($name),* }
        $(pub(crate) const $name: Atom = Atom::from_index(Index::$name as u32);)*
        pub(super) const TEXTS: &[&str] = &[$($text),*];
    };
}

// `CONS` comes first, so that a list's functor is a short operand in native code. `NIL` is the empty list,
// which differs from the atom `'[]'`.
constant_atoms! {
    CONS = "[|]",
    NIL = "[]",
    TRUE = "true",
    FALSE = "false",
    FAIL = "fail",
    ARROW = "->",
    SOFT_ARROW = "*->",
    NOT_PROVABLE = "\\+",
    NECK = ":-",
    QUERY = "?-",
    GRAMMAR_ARROW = "-->",
    RULE_ARROW = "=>",
    CURLY = "{}",
    IS = "is",
    DOUBLE_SLASH = "//",
    MOD = "mod",
    CALL = "call",
    CATCH = "catch",
    CLOSURE = "$closure",
    ERROR = "error",
    CONTEXT = "context",
    SYSTEM = "system",
    USER = "user",
    END_OF_FILE = "end_of_file",
    NUMBERED_VAR = "$VAR",
    ATT = "att",
    UNIFY_HOOK = "attr_unify_hook",
    LAZY_LISTS = "lazy_lists",
    TAIL = "tail",
    PENDING = "pending",
    INF = "inf",
    INFINITE = "infinite",
    DICT = "C'dict'",
}

pub(crate) const CUT: Atom = Atom::ascii(b'!');
pub(crate) const DOLLAR: Atom = Atom::ascii(b'$');
pub(crate) const COMMA: Atom = Atom::ascii(b',');
pub(crate) const SEMICOLON: Atom = Atom::ascii(b';');
pub(crate) const COLON: Atom = Atom::ascii(b':');
pub(crate) const EQUALS: Atom = Atom::ascii(b'=');
pub(crate) const LESS: Atom = Atom::ascii(b'<');
pub(crate) const GREATER: Atom = Atom::ascii(b'>');
pub(crate) const PLUS: Atom = Atom::ascii(b'+');
pub(crate) const MINUS: Atom = Atom::ascii(b'-');
pub(crate) const STAR: Atom = Atom::ascii(b'*');
pub(crate) const SLASH: Atom = Atom::ascii(b'/');
pub(crate) const CARET: Atom = Atom::ascii(b'^');
pub(crate) const DOT: Atom = Atom::ascii(b'.');
pub(crate) const BAR: Atom = Atom::ascii(b'|');
