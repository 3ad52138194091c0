//! Bytes in memory that streams read and write as they do a file. One stream at a time has them open.

use std::io::{self, Seek, SeekFrom, Write};
use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use super::{Encoding, Input, Output};
use crate::limits::{Reservation, fits};
use crate::term::Blob;

struct Contents {
    bytes: Vec<u8>,
    reservation: Reservation,
    /// That of the last stream to write it.
    encoding: Encoding,
    is_open: bool,
    is_freed: bool,
    is_constant: bool,
}

impl Contents {
    fn charge(&mut self) {
        self.reservation.resize(self.bytes.capacity());
    }
}

/// Why a memory file cannot be used.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    Open,
    Freed,
    Constant,
}

/// Where written bytes go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Writing {
    Replace,
    Append,
    Overwrite,
    Insert,
}

pub(crate) struct MemoryFile(Arc<Mutex<Contents>>);

impl Blob for MemoryFile {
    fn kind(&self) -> &'static str {
        "memory_file"
    }
}

impl MemoryFile {
    /// With `text` it can only be read.
    pub(crate) fn new(text: Option<&str>) -> Self {
        let bytes = Vec::from(text.unwrap_or_default());
        let (reservation, is_constant) = (Reservation::new(bytes.len()), text.is_some());
        let contents = Contents {
            bytes,
            reservation,
            encoding: Encoding::Utf8,
            is_open: false,
            is_freed: false,
            is_constant,
        };
        Self(Arc::new(Mutex::new(contents)))
    }

    fn idle(&self) -> Result<MutexGuard<'_, Contents>, Refusal> {
        match self.0.lock() {
            contents if contents.is_freed => Err(Refusal::Freed),
            contents if contents.is_open => Err(Refusal::Open),
            contents => Ok(contents),
        }
    }

    pub(crate) fn free(&self) {
        let mut contents = self.0.lock();
        (contents.bytes, contents.is_freed) = (Vec::new(), true);
        contents.charge();
    }

    pub(crate) fn len(&self) -> usize {
        self.0.lock().bytes.len()
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.0.lock().encoding
    }

    pub(crate) fn read(&self, encoding: Encoding) -> Result<Input, Refusal> {
        let mut contents = self.idle()?;
        contents.is_open = true;
        let mut input = Input::from_bytes(contents.bytes.clone(), encoding);
        input.tenure = Some(Box::new(Tenure(self.0.clone())));
        Ok(input)
    }

    /// The file may grow to `limit` bytes.
    pub(crate) fn write(&self, how: Writing, encoding: Encoding, limit: usize) -> Result<Output, Refusal> {
        let mut contents = self.idle()?;
        if contents.is_constant {
            return Err(Refusal::Constant);
        } else if how == Writing::Replace {
            contents.bytes.clear();
        }
        (contents.is_open, contents.encoding) = (true, encoding);
        let at = if how == Writing::Append { contents.bytes.len() } else { 0 };
        let editor = Editor { tenure: Tenure(self.0.clone()), at, inserts: how == Writing::Insert, limit };
        let mut output = Output::to_memory_file(editor);
        output.encoding = encoding;
        Ok(output)
    }
}

/// A stream's hold on a memory file.
struct Tenure(Arc<Mutex<Contents>>);

impl Drop for Tenure {
    fn drop(&mut self) {
        self.0.lock().is_open = false;
    }
}

/// The sink of a stream that writes a memory file.
pub(super) struct Editor {
    tenure: Tenure,
    at: usize,
    inserts: bool,
    limit: usize,
}

impl Editor {
    pub(super) fn truncate(&mut self) {
        self.tenure.0.lock().bytes.truncate(self.at);
    }
}

impl Write for Editor {
    fn write(&mut self, new: &[u8]) -> io::Result<usize> {
        let mut contents = self.tenure.0.lock();
        let length = contents.bytes.len();
        if contents.is_freed {
            return Err(io::Error::other("the memory file has been freed"));
        } else if length + new.len() > self.limit || !fits(new.len()) {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        let end = if self.inserts { self.at } else { length.min(self.at + new.len()) };
        contents.bytes.splice(self.at..end, new.iter().copied());
        contents.charge();
        self.at += new.len();
        Ok(new.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Editor {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let length = self.tenure.0.lock().bytes.len() as u64;
        let at = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(distance) => (self.at as u64).checked_add_signed(distance),
            SeekFrom::End(distance) => length.checked_add_signed(distance),
        };
        let at = at
            .filter(|&at| at <= length)
            .ok_or_else(|| io::Error::other("the place is outside the memory file"))?;
        self.at = at as usize;
        Ok(at)
    }
}
