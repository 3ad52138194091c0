//! Opening sockets and URLs.

use std::sync::Arc;
use std::sync::mpsc::{self, TryRecvError};
use std::task::{Poll, Waker};
use std::time::Duration;

use parking_lot::Mutex;

use super::opening::Opening;
use crate::arithmetic::to_float;
use crate::builtins::arguments::{Text, take};
use crate::builtins::options::Options;
use crate::error::{Outcome, Throw};
use crate::io::{Stream, net, url};
use crate::machine::{Access, Machine};
use crate::term::{Cell, atoms};

/// `None` for `infinite`, which is the default.
fn timeout(m: &Machine, options: &Options) -> Result<Option<Duration>, Throw> {
    let Some(setting) = options.find("timeout") else { return Ok(None) };
    if matches!(setting.value.as_atom(), Some(atoms::INFINITE | atoms::INF)) {
        return Ok(None);
    }
    let seconds = to_float(&take(m, setting.value)?)?;
    if seconds > 0.0 {
        Ok(Duration::try_from_secs_f64(seconds.max(1e-3)).ok())
    } else {
        Err(setting.refuse())
    }
}

/// Connects on a thread, so that limits and cancellation can end the wait. `kept` is dropped when it ends.
fn open_remote<E: Send + 'static>(
    m: &mut Machine,
    opening: Opening,
    name: String,
    connect: impl FnOnce() -> Result<Stream, E> + Send + 'static,
    describe: fn(E, &str) -> Throw,
    kept: impl Send + 'static,
) -> Outcome {
    let (sender, receiver) = mpsc::channel();
    let waker = Arc::new(Mutex::new(Waker::noop().clone()));
    let waiter = waker.clone();
    let work = move || {
        if sender.send(connect()).is_ok() {
            waiter.lock().wake_by_ref();
        }
    };
    std::thread::Builder::new().spawn(work).map_err(|error| Throw::resource("threads").because(error))?;
    m.wait(move |m, driver| {
        let _kept = &kept;
        waker.lock().clone_from(driver.waker);
        Poll::Ready(match receiver.try_recv() {
            Err(TryRecvError::Empty) => return Poll::Pending,
            Err(TryRecvError::Disconnected) => Err(Throw::resource("threads")),
            Ok(Ok(stream)) => opening.finish(m, stream, Some(&name)),
            Ok(Err(error)) => Err(describe(error, &name)),
        })
    })
}

builtins! {
    /// `tcp_connect(+Host:Port, -Stream, +Options)`: Stream reads and writes a new connection. The options
    /// are those of `open/4`, and `timeout(Seconds)` for each wait.
    fn tcp_connect(m: &mut Machine, address: Cell, result: Cell, options: Cell) -> Outcome {
        m.require_access(Access::Network, address)?;
        let [host, port] = m.graph().unpack(address, atoms::COLON).ok_or_else(|| Throw::expected("socket_address", address))?;
        let host = take::<Text>(m, host)?.to_string();
        let port = u16::try_from(take::<i64>(m, port)?).map_err(|_| Throw::domain("port", port))?;
        let options = Options::parse(m, options, "stream_option")?;
        let (opening, timeout) = (Opening::new(m, result, &options)?, timeout(m, &options)?);
        let name = format!("{host}:{port}");
        open_remote(m, opening, name, move || net::connect(&host, port, timeout), |error, name| net::socket_error(&error, name), ())
    }

    #[name = "$url_open"]
    fn url_open(m: &mut Machine, url: Text, result: Cell, options: Cell) -> Outcome {
        m.require_access(Access::Network, &*url)?;
        let options = Options::parse(m, options, "stream_option")?;
        let (opening, timeout) = (Opening::new(m, result, &options)?, timeout(m, &options)?);
        let (fetch, connection) = url::request(url.to_string(), timeout);
        open_remote(m, opening, url.into(), fetch, url::url_error, connection)
    }
}
