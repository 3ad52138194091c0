//! The body of a URL as a stream. As with a socket, a time-out bounds each wait.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::net::socket_error;
use super::{Encoding, Input, Stream};
use crate::error::{Part, Throw};

/// The sockets of one request. Dropping this closes them, even under a thread that is waiting on one.
pub(crate) struct Connection(ureq::Agent);

impl Drop for Connection {
    fn drop(&mut self) {
        self.0.clone().shutdown();
    }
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

/// A request that has yet to be made, and its connection, which the caller keeps while it waits.
/// The request follows redirects, and its stream has the character set that the response names.
pub(crate) fn request(
    url: String,
    timeout: Option<Duration>,
) -> (impl FnOnce() -> Result<Stream, ureq::Error> + Send, Arc<Connection>) {
    let config = ureq::Agent::config_builder().timeout_resolve(timeout).timeout_connect(timeout);
    let agent = config.timeout_per_read(timeout).timeout_per_write(timeout).build().new_agent();
    let connection = Arc::new(Connection(agent.clone()));
    let wanted = Arc::downgrade(&connection);
    let fetch = move || {
        let response = agent.get(url).call()?;
        let media_type = response.headers().get("content-type").map(|value| value.as_bytes());
        let label = media_type.and_then(|bytes| charset(&String::from_utf8_lossy(bytes)));
        let encoding = label.and_then(|label| Encoding::labelled(&label).or_else(|| Encoding::named(&label)));
        let mut input = Input::from_reader(Body(response.into_body().into_reader()), encoding);
        input.tenure = Some(Box::new(wanted.upgrade()));
        Ok(Stream::reading(input))
    };
    (fetch, connection)
}

/// The parameter `charset` of a media type (RFC 9110, 5.6.6). A value may be a quoted string, in which
/// a semicolon is data and a backslash escapes.
fn charset(media_type: &str) -> Option<String> {
    let mut chars = media_type.chars();
    let (mut parameter, mut is_quoted) = (String::new(), false);
    loop {
        match chars.next() {
            Some('"') => is_quoted = !is_quoted,
            Some('\\') if is_quoted => parameter.extend(chars.next()),
            Some(c) if is_quoted || c != ';' => parameter.push(c),
            end => match parameter.split_once('=') {
                Some((name, value)) if name.trim().eq_ignore_ascii_case("charset") => {
                    return Some(value.trim().into());
                }
                _ => end.map(|_| parameter.clear())?,
            },
        }
    }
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
