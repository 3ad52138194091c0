//! Sockets and URLs as streams.
//!
//! A time-out bounds each wait, not the whole transfer, so a transfer may last for ever
//! while data keeps coming.

use std::io;
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use super::{Buffering, Encoding, Input, Mode, Output, Stream};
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

/// The body of a response, whose time-outs look like a socket's.
struct Body(ureq::BodyReader<'static>);

impl io::Read for Body {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).map_err(|error| match ureq::Error::from(error) {
            ureq::Error::Timeout(_) => io::ErrorKind::TimedOut.into(),
            other => other.into_io(),
        })
    }
}

/// Follows redirects, and reads the body in the character set that the response names.
pub(crate) fn fetch(url: &str, timeout: Option<Duration>) -> Result<Stream, ureq::Error> {
    let config = ureq::get(url).config().timeout_resolve(timeout).timeout_connect(timeout);
    let body = config.timeout_per_read(timeout).timeout_per_write(timeout).build().call()?.into_body();
    let encoding = body.charset().and_then(Encoding::named);
    Ok(Stream::reading(Input::from_reader(Body(body.into_reader()), encoding)))
}

#[cold]
pub(crate) fn url_error(error: ureq::Error, url: &str) -> Throw {
    let failure = || Throw::error(Part::compound("io_error", ["open".into(), url.into()]));
    match error {
        ureq::Error::StatusCode(status) => match status {
            404 | 410 => Throw::existence("url", url),
            401 | 403 => Throw::permission("open", "url", url),
            _ => failure(),
        }
        .because(format_args!("HTTP status {status}")),
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => Throw::domain("url", url),
        ureq::Error::Timeout(_) => socket_error(&io::ErrorKind::TimedOut.into(), url),
        ureq::Error::Io(error) => socket_error(&error, url),
        other => failure().because(other),
    }
}
