//! Between terms and Rust's values: text, the standard types, and anything that serde knows.

mod from_term;
mod into_term;
mod serde;
mod text;

pub use self::serde::Serde;
pub use from_term::FromTerm;
pub(crate) use from_term::text_of;
