//! The standard streams of the process.
//!
//! They are those of `std`, so that what Prolog and the host print stays in order.

use std::io::{self, Read, Write};

/// Wraps a stream so that each read or write first flushes standard output, which may end in a prompt.
pub(super) struct AfterStdout<T>(pub(super) T);

fn show_stdout() {
    // The error is ignored here: `std` keeps the bytes, so the next flush of `user_output` meets it again.
    let _ = io::stdout().flush();
}

impl<T: Read> Read for AfterStdout<T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        show_stdout();
        self.0.read(bytes)
    }
}

impl<T: Write> Write for AfterStdout<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        show_stdout();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Standard output or standard error, with each failure reported once.
///
/// `std` reports success for a descriptor that is not open for writing. After any other failure it keeps
/// the bytes, and fails again at each flush.
pub(super) struct Checked<W> {
    writer: W,
    is_known_writable: bool,
    /// Whether a failure has been reported, and nothing has been written since.
    has_failed: bool,
}

impl<W> Checked<W> {
    pub(super) fn new(writer: W) -> Self {
        Self { writer, is_known_writable: false, has_failed: false }
    }

    fn checked<T>(&mut self, write: impl FnOnce(&mut W) -> io::Result<T>) -> io::Result<T>
    where
        W: Descriptor,
    {
        if !self.is_known_writable {
            self.writer.require_writable()?;
            self.is_known_writable = true;
        }
        let written = write(&mut self.writer);
        self.has_failed = written.is_err();
        written
    }
}

impl<W: Write + Descriptor> Write for Checked<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.checked(|writer| writer.write(bytes))
    }

    /// Standard output ends a line with one system call this way, where `write` takes two.
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() { Ok(()) } else { self.checked(|writer| writer.write_all(bytes)) }
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.has_failed { Ok(()) } else { self.writer.flush().inspect_err(|_| self.has_failed = true) }
    }
}

trait Descriptor {
    /// Fails if the descriptor is not open for writing.
    fn require_writable(&self) -> io::Result<()>;
}

#[cfg(unix)]
impl<T: std::os::fd::AsFd> Descriptor for T {
    fn require_writable(&self) -> io::Result<()> {
        use std::os::unix::fs::FileTypeExt;

        const EBADF: i32 = 9;
        let Ok(mut file) = self.as_fd().try_clone_to_owned().map(std::fs::File::from) else { return Ok(()) };
        // A write of no bytes only checks the descriptor, except on a socket, where it may send a packet.
        if file.metadata().is_ok_and(|about| !about.file_type().is_socket())
            && let Err(error) = file.write(&[])
            && error.raw_os_error() == Some(EBADF)
        {
            return Err(error);
        }
        Ok(())
    }
}

#[cfg(not(unix))]
impl<T> Descriptor for T {
    fn require_writable(&self) -> io::Result<()> {
        Ok(())
    }
}
