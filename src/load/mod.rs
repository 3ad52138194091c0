//! Loading Prolog text.

mod library;

pub(crate) use library::{Source, read_exports, read_image};
