//! Prolog streams (ISO 7.10) and the encodings of text.
//!
//! A [`Stream`] is a handle around an [`Input`] or an [`Output`]. It is flushed and closed when the
//! last reference to it goes. [`Streams`] holds the names that one instance gives to its streams.
//! Nothing here knows of the machine, and nothing here checks the sandbox: callers do.

mod background;
mod chunks;
pub(crate) mod csv;
mod decoder;
mod encoding;
mod error;
pub(crate) mod format;
mod input;
pub(crate) mod json;
mod losses;
mod memory_file;
#[cfg(feature = "net")]
pub(crate) mod net;
mod output;
pub(crate) mod paths;
mod position;
mod process;
mod registry;
mod scratch;
mod stream;
#[cfg(test)]
mod tests;
pub(crate) mod time;
#[cfg(feature = "net")]
pub(crate) mod url;

pub(crate) use decoder::{Doubt, decode_source};
pub(crate) use encoding::Encoding;
pub(crate) use error::{DataError, StreamError, file_error, is_out_of_descriptors};
pub(crate) use input::{EofAction, Input};
pub(crate) use losses::{Loss, Losses, UnclaimedLoss};
pub(crate) use memory_file::{MemoryFile, Refusal, Writing};
pub(crate) use output::{Buffering, Output, Unencodable};
pub(crate) use position::Position;
pub(crate) use registry::{Standard, Streams};
pub(crate) use scratch::Scratch;
pub(crate) use stream::{Mode, Stream, StreamPair, StreamRef};
