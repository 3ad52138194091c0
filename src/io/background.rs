//! Reading a source that may stall, such as a pipe or a socket, without being stuck in it.
//!
//! A thread does each read when it is asked to, never ahead. Whoever asked can stop waiting, because
//! of a time limit say, and the bytes are then kept for the next read.

use std::io::{self, Read};
use std::panic::{self, AssertUnwindSafe};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Waker};
use std::time::{Duration, Instant};

use hornpipe_runtime::Timer;
use parking_lot::{Condvar, Mutex};

use super::chunks::{CHUNK, read_onto};

/// How long a read may block before it counts as stalled. Without it, a busy source would cause restarts.
const STALL: Duration = Duration::from_millis(5);

#[derive(Default)]
struct Exchange {
    is_asked: bool,
    is_closed: bool,
    reply: Option<io::Result<Vec<u8>>>,
    wakers: Vec<Waker>,
}

#[derive(Default)]
struct Shared {
    exchange: Mutex<Exchange>,
    changed: Condvar,
}

impl Shared {
    fn announce(&self, change: impl FnOnce(&mut Exchange)) {
        let mut exchange = self.exchange.lock();
        change(&mut exchange);
        let wakers = std::mem::take(&mut exchange.wakers);
        drop(exchange);
        self.changed.notify_all();
        wakers.into_iter().for_each(Waker::wake);
    }

    fn serve(&self, mut reader: Box<dyn Read + Send>) {
        loop {
            let mut exchange = self.exchange.lock();
            self.changed.wait_while(&mut exchange, |exchange| !exchange.is_asked && !exchange.is_closed);
            if exchange.is_closed {
                return;
            }
            drop(exchange);
            let mut bytes = Vec::new();
            let read =
                panic::catch_unwind(AssertUnwindSafe(|| read_onto(&mut reader, &mut bytes, 2 * CHUNK)));
            let reply = read.unwrap_or_else(|_| Err(io::Error::other("the reader panicked"))).map(|_| bytes);
            self.announce(|exchange| (exchange.is_asked, exchange.reply) = (false, Some(reply)));
        }
    }
}

pub(super) struct Background {
    shared: Arc<Shared>,
    /// The source, until the first read hands it to the thread.
    reader: Option<Box<dyn Read + Send>>,
    /// How long the source may be silent before a read is an error. The next read waits anew.
    pub(super) timeout: Option<Duration>,
    /// When the wait that is going on runs out, and what wakes the reader then.
    deadline: Option<(Instant, Timer)>,
}

impl Background {
    pub(super) fn new(reader: Box<dyn Read + Send>) -> Self {
        Self { shared: Arc::default(), reader: Some(reader), timeout: None, deadline: None }
    }

    /// The next bytes, which are none at the end. Unless `is_patient`, a stall gives `None`.
    pub(super) fn read(&mut self, is_patient: bool) -> Option<io::Result<Vec<u8>>> {
        if let Some(reader) = self.reader.take() {
            let shared = self.shared.clone();
            let thread = std::thread::Builder::new().name("hornpipe-reader".into());
            if let Err(error) = thread.spawn(move || shared.serve(reader)) {
                self.shared.announce(|exchange| exchange.is_closed = true);
                return Some(Err(error));
            }
        }
        let mut exchange = self.shared.exchange.lock();
        if exchange.is_closed {
            return Some(Err(io::Error::other("no thread could be started to read it")));
        }
        if exchange.reply.is_none() {
            exchange.is_asked = true;
            self.shared.changed.notify_all();
            let is_silent = |exchange: &mut Exchange| exchange.reply.is_none();
            if self.deadline.is_none() {
                let due = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
                self.deadline = due.map(|due| (due, Timer::at(due)));
            }
            let changed = &self.shared.changed;
            match self.deadline {
                _ if !is_patient => drop(changed.wait_while_for(&mut exchange, is_silent, STALL)),
                Some((due, _)) => drop(changed.wait_while_until(&mut exchange, is_silent, due)),
                None => changed.wait_while(&mut exchange, is_silent),
            }
        }
        let is_late = || self.deadline.as_ref().is_some_and(|&(due, _)| due <= Instant::now());
        let reply = exchange.reply.take().or_else(|| is_late().then(|| Err(io::ErrorKind::TimedOut.into())));
        reply.inspect(|_| self.deadline = None)
    }

    /// Has `waker` woken when a read that stalled is worth trying again.
    pub(super) fn wake_when_ready(&mut self, waker: &Waker) {
        let mut exchange = self.shared.exchange.lock();
        let is_due =
            |(_, timer): &mut (_, Timer)| Pin::new(timer).poll(&mut Context::from_waker(waker)).is_ready();
        if !exchange.is_asked || self.deadline.as_mut().is_some_and(is_due) {
            waker.wake_by_ref();
        } else if !exchange.wakers.iter().any(|known| known.will_wake(waker)) {
            exchange.wakers.push(waker.clone());
        }
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.shared.announce(|exchange| exchange.is_closed = true);
    }
}
