//! Prolog text: reading it into terms, writing terms back, and translating grammar rules.
//!
//! What the writer prints with `quoted`, the reader reads back as a variant under the same
//! operators. Neither recurses, so the depth of a term is limited by memory alone.

mod characters;
mod error;
mod escapes;
pub(crate) mod grammar;
mod lexer;
mod numbers;
mod operators;
mod options;
mod parser;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use characters::{is_alphanumeric, is_layout, is_symbol, is_variable_name};
pub(crate) use error::{Position, SyntaxError, explain};
pub(crate) use escapes::Escapes;
pub(crate) use lexer::{ClauseScanner, comments, convert_characters, is_blank, parse_number};
pub(crate) use numbers::format_float;
pub(crate) use operators::{Fixity, OpKind, Operators};
pub(crate) use options::{ReadOptions, SyntaxFlags};
pub(crate) use reader::{Clause, Reader, read_term};
pub(crate) use writer::{
    MESSAGE_BYTES, WriteOptions, start_of_term, term_to_string, variable_letter, write_term,
};
