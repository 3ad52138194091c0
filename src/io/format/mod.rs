//! The parts of `format/2` that need no machine: its template, its column stops and its numbers.

pub(crate) mod numbers;
mod page;
mod template;

pub(crate) use page::Page;
pub(crate) use template::{Count, Piece, Template};
