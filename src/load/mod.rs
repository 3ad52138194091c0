//! Loading Prolog text.

mod claims;
mod library;
mod manual;
mod outline;
mod scope;
mod source;
mod texts;

pub(crate) use claims::{Claim, Claimant, Claims, Grant};
pub(crate) use library::read_image;
pub(crate) use manual::{HelpEntry, builtin_help, library_help};
pub(crate) use scope::{Scope, Syntax};
pub(crate) use source::{BATCH, Direct, Item, Loading};
pub(crate) use texts::SourceText;
