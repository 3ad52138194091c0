//! A lock that belongs to a numbered owner, not to a thread, and that jobs wait for.
//!
//! Releasing hands the lock straight to the owner that has waited longest, so
//! one that takes it in a loop cannot keep the others out.

use std::collections::BTreeMap;
use std::future::poll_fn;
use std::task::{Poll, Waker};

use parking_lot::Mutex;

/// A fair lock that its holder may take again.
///
/// ```
/// let lock = hornpipe_runtime::Lock::default();
/// assert!(lock.try_acquire(1) && lock.try_acquire(1) && !lock.try_acquire(2));
/// assert!(lock.release(1) && lock.release(1) && lock.try_acquire(2));
/// ```
#[derive(Default)]
pub struct Lock {
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The owner, and how many times it has taken the lock.
    holder: Option<(u64, usize)>,
    /// Owners by their ticket. A ticket that is gone from here has been given the lock.
    line: BTreeMap<u64, (u64, Waker)>,
    tickets: u64,
}

impl State {
    fn try_acquire(&mut self, owner: u64) -> bool {
        let (holder, count) = self.holder.get_or_insert((owner, 0));
        *count += usize::from(*holder == owner);
        *holder == owner
    }
}

impl Lock {
    /// Takes the lock if it is free or already `owner`'s.
    pub fn try_acquire(&self, owner: u64) -> bool {
        self.state.lock().try_acquire(owner)
    }

    /// Takes the lock once the owners ahead have released it. Dropping the future early
    /// leaves the lock untaken.
    pub async fn acquire(&self, owner: u64) {
        let mut place = Place { lock: self, owner, ticket: None };
        poll_fn(|context| place.poll(context.waker())).await;
    }

    /// Undoes one acquisition. False if `owner` does not hold the lock.
    pub fn release(&self, owner: u64) -> bool {
        let mut state = self.state.lock();
        match &mut state.holder {
            Some((holder, 1)) if *holder == owner => {
                let next = state.line.pop_first().map(|(_, next)| next);
                state.holder = next.as_ref().map(|(owner, _)| (*owner, 1));
                drop(state);
                if let Some((_, waker)) = next {
                    waker.wake();
                }
            }
            Some((holder, count)) if *holder == owner => *count -= 1,
            _ => return false,
        }
        true
    }

    /// The owner that holds the lock, and how many times it has taken it.
    pub fn holder(&self) -> Option<(u64, usize)> {
        self.state.lock().holder
    }
}

struct Place<'a> {
    lock: &'a Lock,
    owner: u64,
    ticket: Option<u64>,
}

impl Place<'_> {
    fn poll(&mut self, waker: &Waker) -> Poll<()> {
        let mut state = self.lock.state.lock();
        let is_held = match self.ticket {
            Some(ticket) => !state.line.contains_key(&ticket),
            None => state.try_acquire(self.owner),
        };
        if is_held {
            self.ticket = None;
            return Poll::Ready(());
        }
        state.tickets += 1;
        let ticket = *self.ticket.get_or_insert(state.tickets);
        let replaced = state.line.insert(ticket, (self.owner, waker.clone()));
        drop(state);
        drop(replaced);
        Poll::Pending
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        let Some(ticket) = self.ticket else { return };
        let waiting = self.lock.state.lock().line.remove(&ticket);
        if waiting.is_none() {
            self.lock.release(self.owner);
        }
    }
}
