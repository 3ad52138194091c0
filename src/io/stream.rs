//! A stream as terms see it: a handle that any thread may use, open until it is closed or dropped.
//!
//! Each operation holds the stream's lock while it runs. No lock may be kept across a yield or a
//! call of Prolog.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};

use super::{Input, Output, StreamError};
use crate::term::{Blob, Handle, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Read,
    Write,
    Append,
    Update,
    /// A socket.
    #[cfg_attr(not(feature = "net"), allow(dead_code))]
    ReadWrite,
}

/// The two sides have a lock each, so one thread can write to a socket while another waits on it.
pub(crate) struct Stream {
    input: Mutex<Option<Box<Input>>>,
    output: Mutex<Option<Output>>,
    mode: Mode,
    closed: AtomicBool,
    binary: AtomicBool,
    name: Mutex<Option<Name>>,
    pub(crate) notes: Mutex<Notes>,
}

/// What `set_stream/2` has said of a stream, and its sides do not keep.
#[derive(Clone, Copy, Default)]
pub(crate) struct Notes {
    pub(crate) timeout: Option<Duration>,
    pub(crate) is_terminal: Option<bool>,
    pub(crate) hides_position: bool,
    pub(crate) outlives_abort: bool,
}

/// Two streams that go by one handle: one reads and the other writes.
pub(crate) struct StreamPair {
    pub(crate) input: StreamRef,
    pub(crate) output: StreamRef,
}

impl Blob for StreamPair {
    fn kind(&self) -> &'static str {
        "stream_pair"
    }
}

impl Blob for Stream {
    fn kind(&self) -> &'static str {
        "stream"
    }
}

impl Stream {
    pub(crate) fn reading(input: Input) -> Self {
        Self::new(Some(input), None, Mode::Read)
    }

    pub(crate) fn writing(output: Output) -> Self {
        Self::new(None, Some(output), Mode::Write)
    }

    /// `mode` says which of the sides are given.
    pub(crate) fn new(input: Option<Input>, output: Option<Output>, mode: Mode) -> Self {
        Self {
            input: Mutex::new(input.map(Box::new)),
            output: Mutex::new(output),
            mode,
            closed: AtomicBool::new(false),
            binary: AtomicBool::new(false),
            name: Mutex::new(None),
            notes: Mutex::default(),
        }
    }

    pub(crate) fn mode(&self) -> Mode {
        self.mode
    }

    pub(crate) fn is_input(&self) -> bool {
        matches!(self.mode, Mode::Read | Mode::ReadWrite)
    }

    pub(crate) fn is_output(&self) -> bool {
        self.mode != Mode::Read
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.binary.load(Ordering::Relaxed)
    }

    pub(crate) fn set_binary(&self, binary: bool) {
        self.binary.store(binary, Ordering::Relaxed);
    }

    /// The file or URL that messages name.
    pub(crate) fn file_name(&self) -> Option<Name> {
        self.name.lock().clone()
    }

    pub(crate) fn set_file_name(&self, name: &str) {
        *self.name.lock() = Some(Name::new(name));
    }

    /// Locks the stream for reading.
    #[inline]
    pub(crate) fn input(&self) -> Result<MappedMutexGuard<'_, Input>, StreamError> {
        MutexGuard::try_map(self.input.lock(), |input| input.as_deref_mut())
            .map_err(|_| if self.is_closed() { StreamError::Closed } else { StreamError::NotInput })
    }

    /// Locks the stream for writing.
    #[inline]
    pub(crate) fn output(&self) -> Result<MappedMutexGuard<'_, Output>, StreamError> {
        MutexGuard::try_map(self.output.lock(), Option::as_mut)
            .map_err(|_| if self.is_closed() { StreamError::Closed } else { StreamError::NotOutput })
    }

    pub(crate) fn write(&self, text: &str) -> Result<(), StreamError> {
        self.output()?.write(text)
    }

    /// The stream ends up closed even if its last bytes cannot be written.
    pub(super) fn close(&self) -> Result<(), StreamError> {
        self.closed.store(true, Ordering::Relaxed);
        let flushed = self.output.lock().take().map_or(Ok(()), |mut output| output.flush());
        if self.mode != Mode::Write {
            self.input.lock().take();
        }
        flushed
    }
}

/// A handle that is known to be a stream's.
#[derive(Clone)]
pub(crate) struct StreamRef(Handle);

impl StreamRef {
    pub(super) fn new(mut stream: Stream) -> Self {
        let input = stream.input.get_mut().as_deref().map_or(0, Input::buffer_bytes);
        let output = stream.output.get_mut().as_ref().map_or(0, Output::buffer_bytes);
        Self(Handle::owning(stream, input + output))
    }

    #[inline]
    pub(crate) fn from_handle(handle: Handle) -> Option<Self> {
        handle.get::<Stream>().is_some().then_some(Self(handle))
    }

    #[inline]
    pub(crate) fn handle(&self) -> &Handle {
        &self.0
    }
}

impl PartialEq for StreamRef {
    fn eq(&self, other: &Self) -> bool {
        self.0.serial() == other.0.serial()
    }
}

impl std::ops::Deref for StreamRef {
    type Target = Stream;

    #[inline]
    fn deref(&self) -> &Stream {
        self.0.get().expect("the type was checked when this was made")
    }
}
