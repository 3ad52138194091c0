//! JSON (RFC 8259) to and from terms.
//!
//! An object is `json([Key=Value, ...])` or a dict, and an array is a list. Both directions are loops over an
//! explicit stack, so nesting is bounded only by memory, and integers of any size are exact.

mod read;
mod write;

pub(crate) use read::{Objects, Shape, TextAs, expect_end, read_json};
pub(crate) use write::{JsonLayout, write_json};

use crate::term::Cell;

/// The terms that stand for `null`, `true` and `false`.
#[derive(Clone, Copy)]
pub(crate) struct Constants(pub(crate) [Cell; 3]);

impl Constants {
    const WORDS: [&str; 3] = ["null", "true", "false"];
}
