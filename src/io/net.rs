//! Sockets as streams.
//!
//! A time-out bounds each wait, not the whole transfer, so a transfer may last for ever
//! while data keeps coming.

use std::io;
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use super::{Buffering, Input, Mode, Output, Stream};
use crate::error::{Part, Throw};

/// One direction of a connection.
struct Half(Arc<TcpStream>, Shutdown);

impl io::Read for Half {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        (&*self.0).read(bytes)
    }
}

impl io::Write for Half {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (&*self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Closing the writing half also ends a read that is still waiting in the background.
impl Drop for Half {
    fn drop(&mut self) {
        // The peer may have gone already.
        let _ = self.0.shutdown(self.1);
    }
}

pub(crate) fn connect(host: &str, port: u16, timeout: Option<Duration>) -> io::Result<Stream> {
    let mut socket = Err(io::ErrorKind::NotFound.into());
    for address in (host, port).to_socket_addrs()? {
        socket = socket.or_else(|_| match timeout {
            Some(timeout) => TcpStream::connect_timeout(&address, timeout),
            None => TcpStream::connect(address),
        });
    }
    let socket = Arc::new(socket?);
    socket.set_read_timeout(timeout)?;
    socket.set_write_timeout(timeout)?;
    let mut output = Output::to_writer(Half(socket.clone(), Shutdown::Both));
    output.buffering = Buffering::Full;
    let input = Input::from_reader(Half(socket, Shutdown::Read), None);
    Ok(Stream::new(Some(input), Some(output), Mode::ReadWrite))
}

#[cold]
pub(crate) fn socket_error(error: &io::Error, address: &str) -> Throw {
    let code = match error.kind() {
        io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock => {
            return Throw::error(Part::compound("timeout_error", ["connect".into(), address.into()]));
        }
        io::ErrorKind::ConnectionRefused => "ECONNREFUSED",
        io::ErrorKind::ConnectionReset => "ECONNRESET",
        io::ErrorKind::HostUnreachable => "EHOSTUNREACH",
        io::ErrorKind::NetworkUnreachable => "ENETUNREACH",
        _ => "EIO",
    };
    let reason = super::error::reason(error);
    Throw::error(Part::compound("socket_error", [code.into(), reason.as_str().into()])).because(address)
}
