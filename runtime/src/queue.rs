//! A queue between jobs: bounded, closable, and open to readers that pick and choose.
//!
//! Messages have rising serial numbers, so a reader can look through them without holding a lock, take
//! the one it wants, and otherwise wait for one newer than any it has seen.
//!
//! A change wakes one waiter, never all. A waiter that stops waiting, for whatever reason, wakes the
//! next that could go on. So every waiter gets to see a message that stays in the queue, and a message
//! that is taken wakes few.

use std::collections::{BTreeMap, VecDeque};
use std::future::poll_fn;
use std::task::{Poll, Waker};
use std::{fmt, mem};

use parking_lot::{Mutex, MutexGuard};

/// A first-in, first-out queue for any number of senders and readers.
///
/// ```
/// use hornpipe_runtime::{Queue, block_on};
///
/// let queue = Queue::new(2);
/// block_on(queue.send("first"))?;
/// queue.close();
/// assert_eq!(block_on(queue.receive()), Some("first"));
/// assert_eq!(block_on(queue.receive()), None);
/// # Ok::<(), hornpipe_runtime::Closed>(())
/// ```
pub struct Queue<T> {
    state: Mutex<State<T>>,
}

struct State<T> {
    messages: VecDeque<(u64, T)>,
    capacity: usize,
    /// The last number given to a message or a waiter. The first is 1.
    serial: u64,
    is_closed: bool,
    /// By the newest message they have seen, then by when they came.
    readers: BTreeMap<Key, Waker>,
    senders: BTreeMap<Key, Waker>,
}

type Key = (u64, u64);

#[derive(Clone, Copy)]
enum Want {
    Room,
    MessageAfter(u64),
}

/// The queue has been closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Closed;

impl<T> Queue<T> {
    /// An empty queue that holds up to `capacity` messages, or one if that is zero.
    pub fn new(capacity: usize) -> Self {
        let state = State {
            messages: VecDeque::new(),
            capacity: capacity.max(1),
            serial: 0,
            is_closed: false,
            readers: BTreeMap::new(),
            senders: BTreeMap::new(),
        };
        Self { state: Mutex::new(state) }
    }

    /// Adds a message, or gives it back if the queue is full or closed.
    pub fn try_send(&self, message: T) -> Result<(), T> {
        let mut state = self.state.lock();
        if state.is_closed || !state.has(Want::Room) {
            return Err(message);
        }
        state.serial += 1;
        let serial = state.serial;
        state.messages.push_back((serial, message));
        wake_next(state);
        Ok(())
    }

    /// Adds a message once there is room.
    pub async fn send(&self, mut message: T) -> Result<(), Closed> {
        let mut waiter = Waiter::new(self, Want::Room);
        while let Err(refused) = self.try_send(message) {
            message = refused;
            waiter.wait().await?;
        }
        Ok(())
    }

    /// Waits until the queue is not full.
    pub async fn room(&self) -> Result<(), Closed> {
        Waiter::new(self, Want::Room).wait().await
    }

    /// Takes the oldest message once there is one, or `None` once the queue is closed and empty.
    pub async fn receive(&self) -> Option<T> {
        let mut waiter = Waiter::new(self, Want::MessageAfter(0));
        loop {
            if let Some(message) = self.try_receive() {
                return Some(message);
            }
            if waiter.wait().await.is_err() {
                return self.try_receive();
            }
        }
    }

    /// Takes the oldest message, if there is one.
    pub fn try_receive(&self) -> Option<T> {
        self.remove(|_| Some(0))
    }

    /// The oldest message with a serial number above `seen`, and that number. Start from zero.
    pub fn peek_after(&self, seen: u64) -> Option<(u64, T)>
    where
        T: Clone,
    {
        let state = self.state.lock();
        state.messages.get(state.messages.partition_point(|(serial, _)| *serial <= seen)).cloned()
    }

    /// Takes the message numbered `serial`, unless another reader has.
    pub fn claim(&self, serial: u64) -> Option<T> {
        self.remove(|messages| messages.binary_search_by_key(&serial, |(serial, _)| *serial).ok())
    }

    /// Waits until the queue holds a message with a serial number above `seen`.
    pub async fn arrival_after(&self, seen: u64) -> Result<(), Closed> {
        Waiter::new(self, Want::MessageAfter(seen)).wait().await
    }

    /// Refuses further messages and ends every wait. Messages already sent can still be taken.
    pub fn close(&self) {
        let mut state = self.state.lock();
        state.is_closed = true;
        let waiters = [mem::take(&mut state.readers), mem::take(&mut state.senders)];
        drop(state);
        waiters.into_iter().flat_map(BTreeMap::into_values).for_each(Waker::wake);
    }

    /// Whether [`close`](Self::close) has been called.
    pub fn is_closed(&self) -> bool {
        self.state.lock().is_closed
    }

    /// How many messages the queue holds.
    pub fn size(&self) -> usize {
        self.state.lock().messages.len()
    }

    /// How many messages the queue can hold.
    pub fn capacity(&self) -> usize {
        self.state.lock().capacity
    }

    fn remove(&self, choose: impl FnOnce(&VecDeque<(u64, T)>) -> Option<usize>) -> Option<T> {
        let mut state = self.state.lock();
        let index = choose(&state.messages)?;
        let (_, message) = state.messages.remove(index)?;
        wake_next(state);
        Some(message)
    }
}

impl<T> State<T> {
    fn has(&self, want: Want) -> bool {
        match want {
            Want::Room => self.messages.len() < self.capacity,
            Want::MessageAfter(seen) => self.messages.back().is_some_and(|(serial, _)| *serial > seen),
        }
    }

    fn waiters(&mut self, want: Want) -> &mut BTreeMap<Key, Waker> {
        match want {
            Want::Room => &mut self.senders,
            Want::MessageAfter(_) => &mut self.readers,
        }
    }
}

/// Wakes the first reader and the first sender that can go on, after unlocking.
fn wake_next<T>(mut state: MutexGuard<'_, State<T>>) {
    let least_seen = state.readers.first_key_value().map_or(u64::MAX, |(key, _)| key.0);
    let woken = [Want::MessageAfter(least_seen), Want::Room]
        .map(|want| if state.has(want) { state.waiters(want).pop_first() } else { None });
    drop(state);
    woken.into_iter().flatten().for_each(|(_, waker)| waker.wake());
}

/// A place among a queue's waiters. It keeps the place if it is woken and another gets there first.
struct Waiter<'a, T> {
    queue: &'a Queue<T>,
    want: Want,
    key: Option<Key>,
}

impl<'a, T> Waiter<'a, T> {
    fn new(queue: &'a Queue<T>, want: Want) -> Self {
        Self { queue, want, key: None }
    }

    fn wait(&mut self) -> impl Future<Output = Result<(), Closed>> {
        poll_fn(|context| {
            let mut state = self.queue.state.lock();
            if state.is_closed {
                return Poll::Ready(Err(Closed));
            }
            if state.has(self.want) {
                return Poll::Ready(Ok(()));
            }
            state.serial += 1;
            let seen = if let Want::MessageAfter(seen) = self.want { seen } else { 0 };
            let key = *self.key.get_or_insert((seen, state.serial));
            let replaced = state.waiters(self.want).insert(key, context.waker().clone());
            wake_next(state);
            drop(replaced);
            Poll::Pending
        })
    }
}

impl<T> Drop for Waiter<'_, T> {
    fn drop(&mut self) {
        if let Some(key) = self.key {
            let mut state = self.queue.state.lock();
            let waker = state.waiters(self.want).remove(&key);
            wake_next(state);
            drop(waker);
        }
    }
}

impl fmt::Display for Closed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the queue is closed")
    }
}

impl std::error::Error for Closed {}
