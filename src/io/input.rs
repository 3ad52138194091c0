//! The reading side of a stream.
//!
//! ```text
//! raw       [ counted | decoded, not counted          | not decoded ]
//! text      [ counted | read, not counted | lookahead ]
//!                     ^ counted           ^ next
//! ```
//!
//! Bytes are decoded as they arrive, so readers see a `&str`. Reading only moves `next`: lines and
//! columns catch up when somebody asks. The raw bytes are kept so that the encoding can change.
//! A binary stream is one whose characters are its bytes. The source is read only when the lookahead
//! is not enough, and then only once, so what has come down a pipe is never kept waiting.

use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::task::Waker;
use std::time::Duration;

use super::background::Background;
use super::chunks::{CHUNK, read_onto};
use super::decoder::{Decoded, Decoder};
use super::error::Warn;
use super::{Encoding, Position, StreamError};
use crate::limits::poll;

/// Each byte of lookahead is stored three times: raw, as text and as a width.
const COPIES: usize = 3;

/// What a read does after one has already met the end (ISO 7.10.2.11).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EofAction {
    Error,
    EofCode,
    Reset,
}

enum Source {
    File(File),
    Memory(Cursor<Vec<u8>>),
    /// Read on the calling thread: a background read left waiting would take a line from
    /// the toplevel's editor.
    Terminal(Box<dyn Read + Send>),
    Reader(Background),
}

pub(crate) struct Input {
    source: Source,
    decoder: Decoder,
    raw: Vec<u8>,
    raw_counted: usize,
    raw_decoded: usize,
    decoded: Decoded,
    counted: usize,
    next: usize,
    position: Position,
    /// The source has no more.
    drained: bool,
    /// A read has met the end.
    past_end: bool,
    pub(crate) eof_action: EofAction,
    /// The bytes that the lookahead may take. Whoever reads text of unknown length sets it first.
    pub(crate) memory_limit: usize,
    /// Whether a read blocks when its source stalls. If not, it gives
    /// [`StreamError::Stalled`] and can be made again.
    pub(crate) is_patient: bool,
    pub(super) warn: Option<Warn>,
    /// Whether a warning has said that the text may have been decoded wrongly.
    has_doubted: bool,
    /// What must be dropped when the stream closes, such as the connection of a URL.
    pub(super) tenure: Option<Box<dyn Send>>,
}

impl Input {
    /// With no `encoding` it is found from the bytes.
    pub(crate) fn from_file(file: File, encoding: Option<Encoding>) -> Self {
        if file.metadata().is_ok_and(|about| about.is_file()) {
            Self::new(Source::File(file), encoding)
        } else {
            Self::from_reader(file, encoding)
        }
    }

    pub(crate) fn from_reader(reader: impl Read + Send + 'static, encoding: Option<Encoding>) -> Self {
        Self::new(Source::Reader(Background::new(Box::new(reader))), encoding)
    }

    pub(super) fn from_terminal(terminal: impl Read + Send + 'static) -> Self {
        Self::new(Source::Terminal(Box::new(terminal)), None)
    }

    /// Reads `terminal` from now on, and keeps the lookahead. Only a read in the background can be interrupted.
    pub(super) fn set_terminal(&mut self, terminal: Box<dyn Read + Send>, is_in_background: bool) {
        self.source = if is_in_background {
            Source::Reader(Background::new(terminal))
        } else {
            Source::Terminal(terminal)
        };
    }

    /// Reads exactly the characters of `text`.
    pub(crate) fn from_text(text: String) -> Self {
        Self::from_bytes(text.into_bytes(), Encoding::Utf8)
    }

    /// Reads exactly the characters that `bytes` encode.
    pub(super) fn from_bytes(bytes: Vec<u8>, encoding: Encoding) -> Self {
        let mut input = Self::new(Source::Memory(Cursor::new(bytes)), Some(encoding));
        input.ignore_mark();
        input.keep_crlf(true);
        input
    }

    fn new(source: Source, encoding: Option<Encoding>) -> Self {
        Self {
            source,
            decoder: Decoder::new(encoding),
            raw: Vec::new(),
            raw_counted: 0,
            raw_decoded: 0,
            decoded: Decoded::default(),
            counted: 0,
            next: 0,
            position: Position::default(),
            drained: false,
            past_end: false,
            eof_action: EofAction::EofCode,
            memory_limit: 1 << 30,
            is_patient: true,
            warn: None,
            has_doubted: false,
            tenure: None,
        }
    }

    /// The text that has arrived and has not been consumed.
    #[inline]
    pub(crate) fn lookahead(&self) -> &str {
        &self.decoded.text[self.next..]
    }

    /// Reads the first `bytes` of the lookahead, which must end on a character boundary.
    #[inline]
    pub(crate) fn consume(&mut self, bytes: usize) {
        debug_assert!(self.lookahead().is_char_boundary(bytes));
        self.next += bytes;
    }

    /// Makes the lookahead longer, waiting if need be. False at the end of the source.
    pub(crate) fn fill(&mut self) -> Result<bool, StreamError> {
        self.discard_read();
        let before = self.decoded.text.len();
        loop {
            self.decode();
            if self.decoded.text.len() > before || self.drained {
                return Ok(self.decoded.text.len() > before);
            }
            if before.saturating_mul(COPIES) > self.memory_limit {
                return Err(StreamError::TooLong);
            }
            poll().map_err(|_| StreamError::Interrupted)?;
            self.read_source()?;
        }
    }

    fn discard_read(&mut self) {
        self.position();
        self.raw.drain(..self.raw_counted);
        self.decoded.text.drain(..self.next);
        self.decoded.widths.drain(..self.next);
        self.raw_decoded -= self.raw_counted;
        (self.raw_counted, self.counted, self.next) = (0, 0, 0);
    }

    fn decode(&mut self) {
        if self.decoder.awaits_mark {
            let Some(mark) = self.decoder.skip_mark(&self.raw, self.drained) else { return };
            self.position.bytes += mark as u64;
            (self.raw_counted, self.raw_decoded) = (mark, mark);
        }
        self.raw_decoded +=
            self.decoder.decode(&self.raw[self.raw_decoded..], self.drained, &mut self.decoded);
        if !self.has_doubted
            && let Some(doubt) = self.decoder.take_doubt(&self.decoded, self.position.line)
        {
            self.has_doubted = true;
            self.warn(&doubt.to_string());
        }
    }

    /// Shows a warning, which is the name of the stream and then `remark`.
    pub(super) fn warn(&self, remark: &str) {
        self.warn.iter().for_each(|warn| warn(remark));
    }

    /// The first `bytes` of the lookahead with each CRLF as it was, unless they had none.
    pub(super) fn with_crlf_restored(&self, bytes: usize) -> Option<String> {
        let newline =
            if matches!(self.decoder.encoding, Encoding::Utf16Le | Encoding::Utf16Be) { 2 } else { 1 };
        let (text, mut restored, mut start) = (&self.lookahead()[..bytes], String::new(), 0);
        for end in memchr::memchr_iter(b'\n', text.as_bytes()) {
            if self.decoded.widths[self.next + end] == 2 * newline {
                restored.extend([&text[start..end], "\r"]);
                start = end;
            }
        }
        (!restored.is_empty()).then(|| restored + &text[start..])
    }

    fn read_source(&mut self) -> Result<(), StreamError> {
        // Doubling the buffer keeps the time linear for a reader that rescans its lookahead after each fill.
        let wanted = CHUNK.max(self.raw.len());
        let count = match &mut self.source {
            Source::File(file) => read_onto(file, &mut self.raw, wanted),
            Source::Memory(bytes) => {
                let length = bytes.get_ref().len();
                read_onto(bytes, &mut self.raw, wanted.min(length))
            }
            Source::Terminal(terminal) => read_onto(terminal, &mut self.raw, CHUNK),
            Source::Reader(reader) => {
                let bytes = reader.read(self.is_patient).ok_or(StreamError::Stalled)?;
                bytes.inspect(|bytes| self.raw.extend_from_slice(bytes)).map(|bytes| bytes.len())
            }
        };
        self.drained = count.map_err(StreamError::Read)? == 0;
        Ok(())
    }

    /// Whether a read can give [`StreamError::Stalled`].
    pub(crate) fn may_stall(&self) -> bool {
        !self.is_patient && matches!(self.source, Source::Reader(_))
    }

    /// Has `waker` woken when a read that stalled is worth trying again.
    pub(crate) fn wake_when_ready(&mut self, waker: &Waker) {
        if let Source::Reader(reader) = &mut self.source {
            reader.wake_when_ready(waker);
        }
    }

    /// Bounds each wait for a source that can stall.
    pub(crate) fn set_timeout(&mut self, timeout: Option<Duration>) {
        if let Source::Reader(reader) = &mut self.source {
            reader.timeout = timeout;
        }
    }

    /// Whether a read would give something, or the end, without waiting.
    pub(crate) fn is_ready(&mut self) -> Result<bool, StreamError> {
        let was_patient = std::mem::replace(&mut self.is_patient, false);
        let outcome = self.at_end();
        self.is_patient = was_patient;
        match outcome {
            Err(error) if matches!(error, StreamError::Stalled) || error.is_timeout() => Ok(false),
            outcome => outcome.map(|_| true),
        }
    }

    pub(crate) fn file(&self) -> Option<&File> {
        if let Source::File(file) = &self.source { Some(file) } else { None }
    }

    /// Applies the `eof_action`. A read that works on the lookahead starts with this.
    #[inline]
    pub(crate) fn begin_read(&mut self) -> Result<(), StreamError> {
        match self.eof_action {
            _ if !self.past_end => {}
            EofAction::Error => return Err(StreamError::PastEnd),
            EofAction::EofCode => {}
            EofAction::Reset => (self.past_end, self.drained) = (false, false),
        }
        Ok(())
    }

    /// Notes that a read has given end of file as its result.
    pub(crate) fn pass_end(&mut self) {
        self.past_end = true;
    }

    pub(crate) fn is_past_end(&self) -> bool {
        self.past_end
    }

    /// Whether nothing is left. Waits to find out.
    pub(crate) fn at_end(&mut self) -> Result<bool, StreamError> {
        Ok(self.lookahead().is_empty() && !self.fill()?)
    }

    /// Whether nothing is left, as far as can be told without waiting.
    pub(crate) fn seems_at_end(&mut self) -> bool {
        if self.is_seekable() {
            self.at_end().unwrap_or(false)
        } else {
            self.drained && self.lookahead().is_empty()
        }
    }

    #[inline]
    pub(crate) fn peek_char(&mut self) -> Result<Option<char>, StreamError> {
        if self.next == self.decoded.text.len() {
            self.begin_read()?;
            self.fill()?;
        }
        Ok(self.lookahead().chars().next())
    }

    #[inline]
    pub(crate) fn read_char(&mut self) -> Result<Option<char>, StreamError> {
        let c = self.peek_char()?;
        match c {
            Some(c) => self.next += c.len_utf8(),
            None => self.pass_end(),
        }
        Ok(c)
    }

    /// Reads the first `bytes` of the lookahead, and lends them.
    #[inline]
    pub(crate) fn take(&mut self, bytes: usize) -> &str {
        self.consume(bytes);
        &self.decoded.text[self.next - bytes..self.next]
    }

    /// Fills until `find`, which is shown each piece of the lookahead once, gives an offset in its
    /// piece. Gives that offset in the lookahead, or `None` when the lookahead is all there is.
    #[inline]
    pub(crate) fn search(
        &mut self,
        mut find: impl FnMut(&str) -> Option<usize>,
    ) -> Result<Option<usize>, StreamError> {
        self.begin_read()?;
        let mut searched = 0;
        loop {
            if let Some(offset) = find(&self.lookahead()[searched..]) {
                return Ok(Some(searched + offset));
            }
            searched = self.lookahead().len();
            if !self.fill()? {
                return Ok(None);
            }
        }
    }

    /// The next line with its newline, which only the last line may lack.
    pub(crate) fn read_line(&mut self) -> Result<Option<&str>, StreamError> {
        let newline = self.search(|piece| memchr::memchr(b'\n', piece.as_bytes()))?;
        let length = newline.map_or(self.lookahead().len(), |offset| offset + 1);
        if length == 0 {
            self.pass_end();
            return Ok(None);
        }
        Ok(Some(self.take(length)))
    }

    pub(crate) fn position(&mut self) -> Position {
        let read = self.counted..self.next;
        let bytes: usize = self.decoded.widths[read.clone()].iter().map(|&width| usize::from(width)).sum();
        self.position.advance(&self.decoded.text[read]);
        self.position.bytes += bytes as u64;
        self.raw_counted += bytes;
        self.counted = self.next;
        self.position
    }

    /// The position, for a caller that corrects its counts without moving in the stream.
    pub(crate) fn position_mut(&mut self) -> &mut Position {
        self.position();
        &mut self.position
    }

    pub(crate) fn is_seekable(&self) -> bool {
        matches!(self.source, Source::File(_) | Source::Memory(_))
    }

    /// Moves to a byte, and gives its offset. Lines and columns are right only at the start.
    pub(crate) fn seek(&mut self, target: SeekFrom) -> Result<u64, StreamError> {
        if self.is_seekable() && self.decoder.awaits_mark {
            self.fill()?;
        }
        let target = match target {
            SeekFrom::Current(distance) => {
                SeekFrom::Start(self.position().bytes.checked_add_signed(distance).unwrap_or(u64::MAX))
            }
            absolute => absolute,
        };
        let offset = match &mut self.source {
            Source::File(file) => file.seek(target),
            Source::Memory(bytes) => bytes.seek(target),
            _ => return Err(StreamError::NotSeekable),
        };
        let offset = offset.map_err(StreamError::Read)?;
        self.forget_lookahead();
        self.raw.clear();
        (self.drained, self.past_end) = (false, false);
        self.position = Position { chars: offset, bytes: offset, ..self.position };
        if offset == 0 {
            self.position = Position::default();
            self.decoder.awaits_mark = self.decoder.found_mark;
        }
        Ok(offset)
    }

    /// Leaves the unread bytes to be decoded again.
    fn forget_lookahead(&mut self) {
        self.discard_read();
        self.decoded = Decoded::default();
        self.raw_decoded = 0;
        self.decoder.restart();
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.decoder.apparent_encoding()
    }

    /// Applies to all that has not been consumed.
    pub(crate) fn set_encoding(&mut self, encoding: Encoding) {
        self.forget_lookahead();
        (self.decoder.encoding, self.decoder.guessed) = (encoding, false);
        if encoding == Encoding::Octet {
            (self.decoder.joins_crlf, self.decoder.awaits_mark) = (false, false);
        }
    }

    /// Whether CRLF is read as two characters.
    pub(crate) fn keep_crlf(&mut self, keep: bool) {
        self.forget_lookahead();
        self.decoder.joins_crlf = !keep;
    }

    /// Takes a byte-order mark for data.
    pub(crate) fn ignore_mark(&mut self) {
        self.decoder.awaits_mark = false;
    }

    pub(crate) fn has_mark(&self) -> bool {
        self.decoder.found_mark
    }

    /// Roughly the memory that this holds, or will once it is read.
    pub(super) fn buffer_bytes(&self) -> usize {
        match &self.source {
            Source::Memory(bytes) => 2 * size_of::<Self>() + (1 + COPIES) * bytes.get_ref().len(),
            _ => COPIES * CHUNK,
        }
    }
}
