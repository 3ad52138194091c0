//! Where a thread keeps its suspended frames.
//!
//! The frames never leave the thread. A coroutine has only a [`Ticket`] for them, so all that another
//! thread can do is ask for them to be stopped.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::{self, ManuallyDrop};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

use super::{Frames, Pinning, ResumeError, thread_end};

/// What other threads can reach of a home.
#[derive(Default)]
struct Mailbox {
    /// The numbers of tickets that were dropped elsewhere.
    abandoned: Mutex<Vec<u64>>,
    has_abandoned: AtomicBool,
    has_ended: AtomicBool,
}

#[derive(Default)]
struct Home {
    mailbox: Arc<Mailbox>,
    /// By the number of their ticket.
    frames: BTreeMap<u64, Frames>,
    tickets: u64,
}

thread_local! {
    /// It has no destructor, so that other destructors can use it. `end` empties it.
    static HOME: ManuallyDrop<RefCell<Option<Home>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

/// The right to take some frames from their home.
pub(super) struct Ticket {
    mailbox: Arc<Mailbox>,
    number: u64,
}

impl Ticket {
    fn is_for(&self, home: &Home) -> bool {
        Arc::ptr_eq(&self.mailbox, &home.mailbox)
    }

    pub(super) fn pinning(&self) -> Pinning {
        if HOME.with(|home| home.borrow().as_ref().is_some_and(|home| self.is_for(home))) {
            Pinning::Here
        } else if self.mailbox.has_ended.load(Ordering::Relaxed) {
            Pinning::Nowhere
        } else {
            Pinning::Elsewhere
        }
    }

    pub(super) fn take_frames(&self) -> Result<Frames, ResumeError> {
        let take = |home: &mut Home| home.frames.remove(&self.number);
        let frames =
            HOME.with(|home| home.borrow_mut().as_mut().filter(|home| self.is_for(home)).and_then(take));
        frames.ok_or_else(|| match self.pinning() {
            Pinning::Elsewhere => ResumeError::PinnedElsewhere,
            Pinning::Here | Pinning::Nowhere => ResumeError::ThreadEnded,
        })
    }

    /// Asks the home to stop the frames.
    pub(super) fn abandon(self) {
        self.mailbox.abandoned.lock().push(self.number);
        self.mailbox.has_abandoned.store(true, Ordering::Release);
    }
}

/// Keeps frames that have just suspended. `ticket` is the one that they were taken with, if any.
pub(super) fn keep(frames: Frames, ticket: Option<Ticket>) -> Ticket {
    thread_end::call_before_destructors();
    HOME.with(|home| {
        let mut home = home.borrow_mut();
        let home = home.get_or_insert_default();
        let ticket = ticket.filter(|ticket| ticket.is_for(home)).unwrap_or_else(|| {
            home.tickets += 1;
            Ticket { mailbox: home.mailbox.clone(), number: home.tickets }
        });
        home.frames.insert(ticket.number, frames);
        ticket
    })
}

/// Stops this thread's coroutines that other threads have dropped.
#[inline]
pub fn stop_abandoned() {
    let has_abandoned = |home: &Home| home.mailbox.has_abandoned.load(Ordering::Relaxed);
    if HOME.with(|home| home.borrow().as_ref().is_some_and(has_abandoned)) {
        take_abandoned().into_iter().for_each(Frames::stop_quietly);
    }
}

#[cold]
fn take_abandoned() -> Vec<Frames> {
    HOME.with(|home| {
        let Some(Home { mailbox, frames, .. }) = &mut *home.borrow_mut() else { return Vec::new() };
        mailbox.has_abandoned.swap(false, Ordering::Acquire);
        mem::take(&mut *mailbox.abandoned.lock()).iter().filter_map(|number| frames.remove(number)).collect()
    })
}

/// Gives `dispose` all this thread's frames, newest first, and any that suspend meanwhile.
pub(super) fn end(dispose: fn(Frames)) {
    while let Some(home) = HOME.with(|home| home.take()) {
        home.mailbox.has_ended.store(true, Ordering::Relaxed);
        home.frames.into_values().rev().for_each(dispose);
    }
}
