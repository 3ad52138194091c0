//! The parts of `format/2` that need no machine: its template, its column stops and its numbers.

mod locale;
pub(crate) mod numbers;
mod page;
mod template;

pub(crate) use locale::Locale;
pub(crate) use page::Page;
pub(crate) use template::{Count, Piece, Template};
