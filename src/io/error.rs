//! What can go wrong with a stream or a file, and the ISO error term for each.

use std::{fmt, io};

use super::Position;
use crate::error::{Part, Throw};
use crate::limits::Interrupted;
use crate::term::Cell;

#[derive(Debug)]
pub(crate) enum StreamError {
    Closed,
    NotInput,
    NotOutput,
    /// A second read at the end of a stream with `eof_action(error)`.
    PastEnd,
    NotSeekable,
    /// The source is silent, and the reader did not want to wait.
    Stalled,
    /// The lookahead would not fit in the memory that the reader was allowed.
    TooLong,
    /// The query that was reading must stop.
    Interrupted,
    /// The stream's encoding has no bytes for this character.
    Unencodable(char),
    Read(io::Error),
    Write(io::Error),
}

impl StreamError {
    pub(super) fn is_timeout(&self) -> bool {
        matches!(self, Self::Read(error) if is_timeout(error))
    }

    /// The exception, with `stream` (its handle or alias) as the culprit.
    #[cold]
    pub(crate) fn throw(self, stream: impl Into<Part>) -> Throw {
        let failure =
            |name, action: &str, stream| Throw::error(Part::compound(name, [action.into(), stream]));
        let stream = stream.into();
        match &self {
            Self::Closed => Throw::existence("stream", stream),
            Self::NotInput => Throw::permission("input", "stream", stream),
            Self::NotOutput => Throw::permission("output", "stream", stream),
            Self::PastEnd => Throw::permission("input", "past_end_of_stream", stream),
            Self::NotSeekable => Throw::permission("reposition", "stream", stream),
            Self::TooLong => Throw::resource("memory").because(self),
            Self::Interrupted => Interrupted.into(),
            Self::Unencodable(_) => Throw::representation("encoding").because(self),
            Self::Write(error) if error.kind() == io::ErrorKind::OutOfMemory => Throw::resource("memory"),
            Self::Read(error) if is_timeout(error) => failure("timeout_error", "read", stream),
            Self::Write(error) if is_timeout(error) => failure("timeout_error", "write", stream),
            Self::Read(_) | Self::Stalled => failure("io_error", "read", stream).because(self),
            Self::Write(_) => failure("io_error", "write", stream).because(self),
        }
    }
}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Closed => f.write_str("the stream is closed"),
            Self::NotInput => f.write_str("the stream is not open for reading"),
            Self::NotOutput => f.write_str("the stream is not open for writing"),
            Self::PastEnd => f.write_str("the stream has ended"),
            Self::NotSeekable => f.write_str("the stream cannot be repositioned"),
            Self::Stalled => f.write_str("no input is ready"),
            Self::TooLong => f.write_str("the text being read does not fit in the memory limit"),
            Self::Interrupted => f.write_str("the read was interrupted"),
            Self::Unencodable(c) => write!(f, "the stream's encoding cannot hold U+{:04X}", *c as u32),
            Self::Read(error) | Self::Write(error) => f.write_str(&reason(error)),
        }
    }
}

fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock)
}

/// The reason that identifies a closed pipe, whatever words the system has for it.
pub(super) const BROKEN_PIPE: &str = "Broken pipe";

/// The system's words for an error, without its number.
pub(super) fn reason(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::BrokenPipe {
        return BROKEN_PIPE.into();
    }
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

/// `ENFILE` and `EMFILE`, or their Windows counterpart, have no `ErrorKind`.
pub(crate) fn is_out_of_descriptors(error: &io::Error) -> bool {
    error.raw_os_error().is_some_and(|code| if cfg!(windows) { code == 4 } else { matches!(code, 23 | 24) })
}

/// The exception for failing to `action` (open, delete) the `kind` (source_sink, file) named `culprit`.
#[cold]
pub(crate) fn file_error(error: &io::Error, action: &str, kind: &str, culprit: impl Into<Part>) -> Throw {
    use io::ErrorKind::*;
    let throw = match error.kind() {
        _ if is_out_of_descriptors(error) => Throw::resource("max_files"),
        NotFound | NotADirectory => Throw::existence(kind, culprit),
        StorageFull | QuotaExceeded => Throw::resource("disk_space"),
        OutOfMemory => Throw::resource("memory"),
        InvalidFilename => Throw::representation("max_path_length"),
        InvalidInput => Throw::domain(kind, culprit),
        _ => Throw::permission(action, kind, culprit),
    };
    throw.because(reason(error))
}

/// Why a row or a value could not be read.
#[derive(Debug)]
pub(crate) enum DataError {
    Stream(StreamError),
    /// What is wrong with the text, and where.
    Malformed(String, Position),
    /// The object that ends here has this key twice, and so makes no dict.
    DuplicateKey(Cell, Position),
}

impl From<StreamError> for DataError {
    fn from(error: StreamError) -> Self {
        Self::Stream(error)
    }
}

/// Shows a warning about a stream.
pub(super) type Warn = Box<dyn Fn(&str) + Send>;

/// A character as a message shows it: by its code if it cannot be seen.
pub(super) fn shown_char(c: char) -> String {
    // The Hangul fillers and the empty Braille pattern count as printable, but are blank.
    let is_blank =
        c.is_whitespace() || matches!(c, '\u{115f}' | '\u{1160}' | '\u{2800}' | '\u{3164}' | '\u{ffa0}');
    if c.is_ascii_graphic() || (!is_blank && c.escape_debug().len() == 1) {
        format!("`{c}`")
    } else {
        format!("U+{:04X}", u32::from(c))
    }
}
