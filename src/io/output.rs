//! The writing side of a stream.
//!
//! A write encodes its text whole or not at all. Bytes that the sink refuses are reported once and
//! then forgotten, so a full disk does not make the buffer grow or `close/1` fail for ever.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use super::error::Warn;
use super::memory_file::Editor;
use super::{Encoding, Position, StreamError};

const CAPACITY: usize = 32 << 10;

/// When written text reaches the sink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Buffering {
    Full,
    Line,
    None,
    /// At once, but the sink is not told to flush: it buffers as its owner chose.
    BySink,
}

/// What is written for a character that the encoding lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unencodable {
    Error,
    /// `\xE9\`
    Prolog,
    /// `\u00E9`
    Unicode,
    /// `&#233;`
    Xml,
}

enum Sink {
    File(File),
    MemoryFile(Editor),
    Writer(Box<dyn Write + Send>),
    /// The buffer keeps everything.
    Memory,
}

pub(crate) struct Output {
    sink: Sink,
    buffer: Vec<u8>,
    pub(crate) position: Position,
    /// The character that was written last.
    pub(crate) last: char,
    pub(crate) encoding: Encoding,
    pub(crate) buffering: Buffering,
    /// Whether a newline is written as CRLF.
    pub(crate) writes_crlf: bool,
    /// Called with the reason if the last bytes cannot be written when this is dropped.
    pub(super) warn: Option<Warn>,
    pub(crate) is_terminal: bool,
    pub(crate) unencodable: Unencodable,
    /// Whether bytes that the sink refuses are dropped with no error.
    pub(crate) ignores_errors: bool,
    /// The bytes that are gathered before they go to the sink.
    capacity: usize,
}

impl Output {
    pub(crate) fn to_file(file: File) -> Self {
        Self::new(Sink::File(file), Buffering::Full)
    }

    pub(crate) fn to_writer(writer: impl Write + Send + 'static) -> Self {
        Self::new(Sink::Writer(Box::new(writer)), Buffering::BySink)
    }

    pub(super) fn to_memory_file(editor: Editor) -> Self {
        Self::new(Sink::MemoryFile(editor), Buffering::Full)
    }

    /// Keeps what is written for [`Output::take_text`].
    pub(crate) fn to_memory() -> Self {
        Self::new(Sink::Memory, Buffering::Full)
    }

    fn new(sink: Sink, buffering: Buffering) -> Self {
        let position = Position::default();
        Self {
            sink,
            buffer: Vec::new(),
            position,
            last: ' ',
            encoding: Encoding::Utf8,
            buffering,
            writes_crlf: false,
            warn: None,
            is_terminal: false,
            unencodable: Unencodable::Error,
            ignores_errors: false,
            capacity: CAPACITY,
        }
    }

    #[inline]
    pub(crate) fn write(&mut self, text: &str) -> Result<(), StreamError> {
        let start = self.buffer.len();
        if self.encoding == Encoding::Utf8 && !self.writes_crlf {
            self.buffer.extend_from_slice(text.as_bytes());
        } else {
            self.encode(text).inspect_err(|_| self.buffer.truncate(start))?;
        }
        self.position.advance(text);
        self.last = text.chars().next_back().unwrap_or(self.last);
        self.position.bytes += (self.buffer.len() - start) as u64;
        match self.buffering {
            Buffering::None => self.flush(),
            Buffering::Line if text.contains('\n') => self.flush(),
            Buffering::Full | Buffering::Line if self.buffer.len() < self.capacity => Ok(()),
            _ => self.drain(),
        }
    }

    fn encode(&mut self, text: &str) -> Result<(), StreamError> {
        for c in text.chars() {
            if c == '\n' && self.writes_crlf {
                self.encoding.encode('\r', &mut self.buffer);
            }
            if self.encoding.encode(c, &mut self.buffer).is_none() {
                self.encode_escaped(c)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn encode_escaped(&mut self, c: char) -> Result<(), StreamError> {
        let code = u32::from(c);
        self.encode(&match self.unencodable {
            Unencodable::Error => return Err(StreamError::Unencodable(c)),
            Unencodable::Prolog => format!("\\x{code:X}\\"),
            Unencodable::Unicode if code > 0xffff => format!("\\U{code:08X}"),
            Unencodable::Unicode => format!("\\u{code:04X}"),
            Unencodable::Xml => format!("&#{code};"),
        })
    }

    pub(crate) fn capacity(&self) -> usize {
        self.capacity
    }

    /// The buffer can be made smaller, but no larger than the stream is charged for.
    pub(crate) fn set_capacity(&mut self, bytes: usize) {
        self.capacity = bytes.min(CAPACITY);
    }

    pub(crate) fn file(&self) -> Option<&File> {
        if let Sink::File(file) = &self.sink { Some(file) } else { None }
    }

    /// Writes the encoding's byte-order mark, if it has one.
    pub(crate) fn write_mark(&mut self) {
        let mark = self.encoding.mark().unwrap_or_default();
        self.buffer.extend_from_slice(mark);
        self.position.bytes += mark.len() as u64;
    }

    fn writer(&mut self) -> Option<(&mut dyn Write, &mut Vec<u8>)> {
        match &mut self.sink {
            Sink::File(file) => Some((file, &mut self.buffer)),
            Sink::MemoryFile(editor) => Some((editor, &mut self.buffer)),
            Sink::Writer(writer) => Some((writer, &mut self.buffer)),
            Sink::Memory => None,
        }
    }

    fn drain(&mut self) -> Result<(), StreamError> {
        let Some((writer, buffer)) = self.writer() else { return Ok(()) };
        let written = writer.write_all(buffer);
        buffer.clear();
        buffer.shrink_to(2 * CAPACITY);
        self.check(written)
    }

    fn check(&self, written: io::Result<()>) -> Result<(), StreamError> {
        written.or_else(|error| if self.ignores_errors { Ok(()) } else { Err(StreamError::Write(error)) })
    }

    pub(crate) fn flush(&mut self) -> Result<(), StreamError> {
        self.drain()?;
        let flushed = self.writer().map_or(Ok(()), |(writer, _)| writer.flush());
        self.check(flushed)
    }

    /// The bytes that a memory stream has gathered; 0 for any other.
    #[inline]
    pub(crate) fn gathered(&self) -> usize {
        if matches!(self.sink, Sink::Memory) { self.buffer.len() } else { 0 }
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        matches!(self.sink, Sink::Memory)
    }

    /// Empties a memory stream.
    pub(crate) fn take_text(&mut self) -> String {
        let bytes = if self.gathered() > 0 { std::mem::take(&mut self.buffer) } else { Vec::new() };
        String::from_utf8(bytes)
            .unwrap_or_else(|error| error.as_bytes().iter().map(|&b| char::from(b)).collect())
    }

    pub(crate) fn is_seekable(&self) -> bool {
        matches!(self.sink, Sink::MemoryFile(_))
            || self.file().is_some_and(|file| file.metadata().is_ok_and(|about| about.is_file()))
    }

    /// Drops all that follows the place where the stream stands.
    pub(crate) fn truncate(&mut self) -> Result<(), StreamError> {
        let end = self.seek(SeekFrom::Current(0))?;
        match &mut self.sink {
            Sink::File(file) => file.set_len(end).map_err(StreamError::Write)?,
            Sink::MemoryFile(editor) => editor.truncate(),
            _ => return Err(StreamError::NotSeekable),
        }
        Ok(())
    }

    /// Moves to a byte, and gives its offset.
    pub(crate) fn seek(&mut self, target: SeekFrom) -> Result<u64, StreamError> {
        self.drain()?;
        let offset = match &mut self.sink {
            Sink::File(file) => file.seek(target),
            Sink::MemoryFile(editor) => editor.seek(target),
            _ => return Err(StreamError::NotSeekable),
        };
        let offset = offset.map_err(|error| match error.kind() {
            io::ErrorKind::NotSeekable => StreamError::NotSeekable,
            _ => StreamError::Write(error),
        })?;
        self.position = Position { chars: offset, bytes: offset, ..self.position };
        Ok(offset)
    }

    /// Roughly the memory that this will hold. A descriptor is scarce, so it counts as a full buffer.
    pub(super) fn buffer_bytes(&self) -> usize {
        if self.is_in_memory() { size_of::<Self>() } else { 2 * CAPACITY }
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if let (Err(error), Some(warn)) = (self.flush(), self.warn.take()) {
            warn(&error.to_string());
        }
    }
}
