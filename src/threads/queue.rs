//! Message queues, and the messages in them.
//!
//! Messages and waiting readers take their numbers from one rising count. A reader looks through the
//! messages with no lock held, and waits only once it has seen them all, so it has yet to see just those
//! with a number above its own.
//!
//! A new message is *offered* to one reader: the oldest whose pattern may match it. That reader leaves
//! the line. If it does not take the message, for whatever reason, it offers it to the next. So a message
//! wakes only readers that may want it, and one that is taken wakes no more. Room is offered to the
//! senders in the same way.

use std::collections::BTreeMap;
use std::mem;
use std::ops::Deref;
use std::sync::Arc;
use std::task::{Poll, Waker};

use hornpipe_runtime::Closed;
use parking_lot::{Mutex, MutexGuard};

use super::directory::{Directory, Object};
use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::machine::Machine;
use crate::program::Program;
use crate::term::{Attributes, Cell, Graph, HasTerm, Record, TermMap};

/// A term in a queue. It counts against its sender's memory limit until it is taken.
pub(crate) struct Message {
    record: Record,
}

impl Message {
    pub(crate) fn new(m: &mut Machine, term: Cell) -> Result<Self, Throw> {
        let record = m.heap.record(term, Attributes::Keep);
        admit()?;
        Ok(Self { record })
    }

    /// The pattern of a reader that has to wait. It is never refused, since reading is what frees memory.
    fn pattern(m: &mut Machine, term: Cell) -> Self {
        Self { record: m.heap.record(term, Attributes::Drop) }
    }

    pub(crate) fn load(&self, m: &mut Machine) -> Result<Cell, Throw> {
        m.reserve(self.record.graph().cells().len())?;
        Ok(m.heap.load(&self.record))
    }
}

impl HasTerm for Arc<Message> {
    fn term(&self) -> (Graph<'_>, Cell) {
        (self.record.graph(), self.record.root())
    }
}

struct WaitingReader {
    pattern: Arc<Message>,
    waker: Waker,
}

impl HasTerm for WaitingReader {
    fn term(&self) -> (Graph<'_>, Cell) {
        self.pattern.term()
    }
}

pub(crate) struct MessageQueue {
    capacity: usize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The last number given to a message or a waiter. The first is 1.
    serial: u64,
    is_closed: bool,
    messages: TermMap<Arc<Message>>,
    readers: TermMap<WaitingReader>,
    /// For each reader that has been woken, the message that it was offered.
    offers: BTreeMap<u64, u64>,
    senders: BTreeMap<u64, Waker>,
}

impl State {
    fn next_number(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    fn message_after(
        &mut self,
        seen: u64,
        pattern: (Graph<'_>, Cell),
        steps: &mut usize,
    ) -> Option<(u64, Arc<Message>)> {
        let found = self.messages.find(pattern, seen + 1..u64::MAX, steps);
        found.map(|(number, message)| (number, message.clone()))
    }

    /// Takes out of the line the next reader that may want a message, if the message is still there.
    fn offer(&mut self, message: u64, steps: &mut usize) -> Option<WaitingReader> {
        let (reader, _) = self.readers.find(self.messages.get(message)?.term(), 0..message, steps)?;
        self.offers.insert(reader, message);
        self.readers.remove(reader)
    }
}

impl MessageQueue {
    pub(crate) fn new(capacity: usize) -> Self {
        Self { capacity, state: Mutex::default() }
    }

    /// Adds a message, or gives it back if the queue is full or closed.
    pub(crate) fn try_send(&self, m: &mut Machine, message: Message) -> Result<(), Message> {
        let (mut state, mut steps) = (self.state.lock(), 0);
        if state.is_closed || !self.has_room(&state) {
            return Err(message);
        }
        let number = state.next_number();
        state.messages.insert(number, Arc::new(message));
        let reader = state.offer(number, &mut steps);
        drop(state);
        reader.into_iter().for_each(|reader| reader.waker.wake());
        m.spend(steps);
        Ok(())
    }

    /// The oldest message that may unify with `pattern` and has a number above `seen`, and that number.
    pub(crate) fn peek(&self, m: &mut Machine, seen: u64, pattern: Cell) -> Option<(u64, Arc<Message>)> {
        let mut steps = 0;
        let found = self.state.lock().message_after(seen, (m.graph(), pattern), &mut steps);
        m.spend(steps);
        found
    }

    /// Takes out a message, and says whether it was still there.
    pub(crate) fn claim(&self, number: u64) -> bool {
        let mut state = self.state.lock();
        let Some(_dropped_unlocked) = state.messages.remove(number) else { return false };
        self.offer_room(state);
        true
    }

    /// Refuses further messages and ends every wait. Messages already sent can still be taken.
    pub(crate) fn close(&self) {
        let mut state = self.state.lock();
        state.is_closed = true;
        let (readers, senders) = (mem::take(&mut state.readers), mem::take(&mut state.senders));
        drop(state);
        readers.values().map(|reader| &reader.waker).chain(senders.values()).for_each(Waker::wake_by_ref);
    }

    fn has_room(&self, state: &State) -> bool {
        state.messages.len() < self.capacity
    }

    fn offer_room(&self, mut state: MutexGuard<'_, State>) {
        let sender = if self.has_room(&state) { state.senders.pop_first() } else { None };
        drop(state);
        sender.into_iter().for_each(|(_, waker)| waker.wake());
    }
}

/// A place among the readers of a queue. Keep it until the message that it gives has been claimed:
/// dropping it passes on an offer.
pub(crate) struct Reader<Q: Deref<Target = MessageQueue>> {
    queue: Q,
    pattern: Arc<Message>,
    seen: u64,
    number: Option<u64>,
}

impl<Q: Deref<Target = MessageQueue>> Reader<Q> {
    /// A reader that waits for what [`MessageQueue::peek`] would give.
    pub(crate) fn new(m: &mut Machine, queue: Q, seen: u64, pattern: Cell) -> Self {
        Self { queue, pattern: Arc::new(Message::pattern(m, pattern)), seen, number: None }
    }

    pub(crate) fn poll(
        &mut self,
        m: &mut Machine,
        waker: &Waker,
    ) -> Poll<Result<(u64, Arc<Message>), Closed>> {
        let mut state = self.queue.state.lock();
        if let Some(reader) = self.number.and_then(|number| state.readers.get_mut(number)) {
            let replaced = mem::replace(&mut reader.waker, waker.clone());
            drop((state, replaced));
            return Poll::Pending;
        }
        let mut steps = 1;
        let found = state.message_after(self.seen, self.pattern.term(), &mut steps);
        m.spend(steps);
        if let Some(found) = found {
            return Poll::Ready(Ok(found));
        } else if state.is_closed {
            return Poll::Ready(Err(Closed));
        }
        let number = state.next_number();
        state.readers.insert(number, WaitingReader { pattern: self.pattern.clone(), waker: waker.clone() });
        let earlier = self.number.replace(number);
        Self::leave(state, earlier);
        Poll::Pending
    }

    fn leave(mut state: MutexGuard<'_, State>, number: Option<u64>) {
        let Some(number) = number else { return };
        let _dropped_unlocked = state.readers.remove(number);
        let next = state.offers.remove(&number).and_then(|message| state.offer(message, &mut 0));
        drop(state);
        next.into_iter().for_each(|reader| reader.waker.wake());
    }
}

impl<Q: Deref<Target = MessageQueue>> Drop for Reader<Q> {
    fn drop(&mut self) {
        Self::leave(self.queue.state.lock(), self.number);
    }
}

/// A place among the senders of a queue. It keeps the place if it is woken and another fills the room.
pub(crate) struct Sender<Q: Deref<Target = MessageQueue>> {
    queue: Q,
    number: Option<u64>,
}

impl<Q: Deref<Target = MessageQueue>> Sender<Q> {
    pub(crate) fn new(queue: Q) -> Self {
        Self { queue, number: None }
    }

    /// Waits until the queue is not full.
    pub(crate) fn poll_room(&mut self, waker: &Waker) -> Poll<Result<(), Closed>> {
        let mut state = self.queue.state.lock();
        if state.is_closed {
            return Poll::Ready(Err(Closed));
        } else if self.queue.has_room(&state) {
            return Poll::Ready(Ok(()));
        }
        let number = *self.number.get_or_insert_with(|| state.next_number());
        let replaced = state.senders.insert(number, waker.clone());
        drop((state, replaced));
        Poll::Pending
    }
}

impl<Q: Deref<Target = MessageQueue>> Drop for Sender<Q> {
    fn drop(&mut self) {
        if let Some(number) = self.number {
            let mut state = self.queue.state.lock();
            let _dropped_unlocked = state.senders.remove(&number);
            self.queue.offer_room(state);
        }
    }
}

impl Object for MessageQueue {
    const KIND: &'static str = "message_queue";

    fn directory(program: &Program) -> &Directory<Self> {
        &program.state.directories.queues
    }

    fn properties(&self) -> Vec<Part> {
        let sizes = [("size", self.state.lock().messages.len()), ("max_size", self.capacity)].into_iter();
        sizes
            .filter_map(|(name, size)| Some(Part::compound(name, [i64::try_from(size).ok()?.into()])))
            .collect()
    }

    fn dispose(&self) {
        self.close();
        let _dropped_unlocked = mem::take(&mut self.state.lock().messages);
    }
}
