//! Message queues. A message is unified before it is claimed. When that may run constraints,
//! library/system/threads.pl does it, between `'$queue_next'/6` and `'$queue_claim'/2`.

use std::ops::Deref;
use std::pin::Pin;
use std::sync::{Arc, LazyLock};
use std::task::{Poll, Waker, ready};
use std::time::{Duration, Instant};

use hornpipe_runtime::{Closed, Timer};

use super::describe;
use crate::arithmetic::to_float;
use crate::builtins::arguments::{Argument, IntoCell, Natural, take, unify};
use crate::error::{Outcome, Part, Throw};
use crate::machine::Machine;
use crate::term::{Cell, Tag, atom};
use crate::threads::{Message, MessageQueue, Named, Object, Reader, Sender, Thread};

/// Deadlines are seconds since this.
static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);

/// A queue, or a thread standing for its own.
#[derive(Clone)]
enum Address {
    Queue(Named<MessageQueue>),
    Thread(Named<Thread>),
}

impl Argument for Address {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match Named::find(m, cell).map(Self::Queue).or_else(|| Named::find(m, cell).map(Self::Thread)) {
            Some(address) => Ok(address),
            None if Named::<Thread>::could_be(m, cell) => Err(Throw::existence(MessageQueue::KIND, cell)),
            None => Named::take(m, cell).map(Self::Queue),
        }
    }
}

impl Deref for Address {
    type Target = MessageQueue;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Queue(queue) => queue,
            Self::Thread(thread) => &thread.mailbox,
        }
    }
}

impl Address {
    /// Ends the running builtin when `poll` is ready, or fails if the deadline comes first. `args` are the builtin's.
    fn wait(
        self,
        m: &mut Machine,
        args: &[Cell],
        deadline: Deadline,
        mut poll: impl FnMut(&mut Machine, &Waker) -> Poll<Result<Outcome, Closed>> + Send + 'static,
    ) -> Outcome {
        let mut timer = deadline.0.map(Timer::at);
        m.wait_restartably(args, move |m, driver| match (poll(m, driver.waker), &mut timer) {
            (Poll::Pending, Some(timer)) => Pin::new(timer).poll(&mut driver.context()).map(|()| Ok(false)),
            (polled, _) => polled.map(|ending| ending.unwrap_or_else(|Closed| Err(self.missing()))),
        })
    }

    fn missing(&self) -> Throw {
        match self {
            Self::Queue(queue) => queue.missing(),
            Self::Thread(thread) => Throw::existence(MessageQueue::KIND, thread.part()),
        }
    }

    /// Takes a message that unifies with `pattern`, unless there are constraints to run. Gives what
    /// `'$queue_next'/6` has found.
    fn take_if_plain(
        &self,
        m: &mut Machine,
        number: u64,
        message: &Message,
        pattern: Cell,
    ) -> Result<Cell, Throw> {
        let copy = message.load(m)?;
        let trial = m.begin_trial();
        let unifies = m.unify(pattern, copy);
        let is_constrained = m.bound_in(&trial).iter().any(|variable| variable.is(Tag::AttVar));
        let is_taken = matches!(unifies, Ok(true)) && !is_constrained && self.claim(number);
        m.end_trial(trial, is_taken);
        Ok(match unifies? {
            true if is_taken => Cell::atom(atom!("taken")),
            true if is_constrained => m.heap.list([copy]),
            _ => Cell::NIL,
        })
    }
}

/// `never`, or a reading of `'$thread_clock'/1`.
struct Deadline(Option<Instant>);

impl Argument for Deadline {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        if cell.as_atom().is_some() {
            return Ok(Self(None));
        }
        let since = Duration::try_from_secs_f64(to_float(&take(m, cell)?)?.max(0.0));
        Ok(Self(since.ok().and_then(|since| ORIGIN.checked_add(since))))
    }
}

builtins! {
    #[name = "$queue_create"]
    fn queue_create(m: &mut Machine, id: Cell, alias: Cell, size: Natural) -> Outcome {
        if Named::<Thread>::find(m, alias).is_some() {
            return Err(Throw::permission("create", MessageQueue::KIND, alias).because("a thread has that alias"));
        }
        let queue = Named::create(m, MessageQueue::new(if size.0 == 0 { usize::MAX } else { size.0 }), id, alias)?;
        unify(m, id, queue)
    }

    /// `message_queue_destroy(+Queue)`: frees Queue and its messages. Threads that wait for it get an
    /// existence error.
    fn message_queue_destroy(m: &mut Machine, queue: Address) -> Outcome {
        match queue {
            Address::Queue(queue) => queue.remove(m).map(|()| true),
            Address::Thread(thread) => Err(Throw::permission("destroy", MessageQueue::KIND, thread.part())),
        }
    }

    /// Fails if the queue is still full at the deadline.
    #[name = "$queue_send"]
    fn queue_send(m: &mut Machine, address: Cell, term: Cell, due: Cell) -> Outcome {
        let (queue, deadline): (Address, _) = (take(m, address)?, take(m, due)?);
        let message = Message::new(m, term)?;
        let Err(refused) = queue.try_send(m, message) else { return Ok(true) };
        let (mut sender, mut unsent) = (Sender::new(queue.clone()), Some(refused));
        queue.clone().wait(m, &[address, term, due], deadline, move |m, waker| {
            while unsent.is_some() {
                ready!(sender.poll_room(waker))?;
                unsent = unsent.take().and_then(|message| queue.try_send(m, message).err());
            }
            Poll::Ready(Ok(Ok(true)))
        })
    }

    /// Waits for a message after Seen that may unify with Pattern, and fails at the deadline. Serial is its
    /// number. Found is `taken`, `[Message]` if it is for the caller to unify and claim, or `[]` if it will not do.
    #[name = "$queue_next"]
    fn queue_next(m: &mut Machine, address: Cell, last: Cell, pattern: Cell, due: Cell, serial: Cell, found: Cell) -> Outcome {
        let (queue, seen, deadline): (Address, Natural, _) = (take(m, address)?, take(m, last)?, take(m, due)?);
        let finish = move |m: &mut Machine, queue: &Address, (number, message): (u64, Arc<Message>)| {
            let result = queue.take_if_plain(m, number, &message, pattern)?;
            Ok(unify(m, serial, number as i64)? && m.unify(found, result)?)
        };
        if let Some(candidate) = queue.peek(m, seen.0 as u64, pattern) {
            return finish(m, &queue, candidate);
        }
        let mut reader = Reader::new(m, queue.clone(), seen.0 as u64, pattern);
        let args = [address, last, pattern, due, serial, found];
        queue.clone().wait(m, &args, deadline, move |m, waker| reader.poll(m, waker).map_ok(|candidate| finish(m, &queue, candidate)))
    }

    /// Message is the first one after Seen that may unify with Pattern, and Serial is its number.
    #[name = "$queue_peek"]
    fn queue_peek(m: &mut Machine, queue: Address, seen: Natural, pattern: Cell, serial: Cell, message: Cell) -> Outcome {
        let Some((number, found)) = queue.peek(m, seen.0 as u64, pattern) else { return Ok(false) };
        let copy = found.load(m)?;
        Ok(unify(m, serial, number as i64)? && m.unify(message, copy)?)
    }

    /// Fails if another reader has taken the message.
    #[name = "$queue_claim"]
    fn queue_claim(_: &mut Machine, queue: Address, serial: Natural) -> Outcome {
        Ok(queue.claim(serial.0 as u64))
    }

    #[name = "$queue_await_room"]
    fn queue_await_room(m: &mut Machine, address: Cell, due: Cell) -> Outcome {
        let (queue, deadline): (Address, _) = (take(m, address)?, take(m, due)?);
        let mut sender = Sender::new(queue.clone());
        queue.wait(m, &[address, due], deadline, move |_, waker| sender.poll_room(waker).map_ok(|()| Ok(true)))
    }

    /// Says that no more messages will come.
    #[name = "$queue_finish"]
    fn queue_finish(_: &mut Machine, queue: Named<MessageQueue>) -> Outcome {
        queue.close();
        Ok(true)
    }

    /// Waits for the next message. Fails once the queue is finished and empty.
    #[name = "$queue_drain"]
    fn queue_drain(m: &mut Machine, queue: Address, term: Cell) -> Outcome {
        let anything = m.heap.var();
        let mut reader = Reader::new(m, queue.clone(), 0, anything);
        m.wait(move |m, driver| {
            while let Ok((number, message)) = ready!(reader.poll(m, driver.waker)) {
                if queue.claim(number) {
                    let message = message.load(m)?;
                    return Poll::Ready(m.unify(term, message));
                }
            }
            Poll::Ready(Ok(false))
        })
    }

    #[name = "$queue_properties"]
    fn queue_properties(m: &mut Machine, queue: Cell, pairs: Cell) -> Outcome {
        match take(m, queue)? {
            Some(Address::Thread(thread)) => {
                let properties = thread.mailbox.properties().into_cell(&mut m.heap);
                unify(m, pairs, vec![Part::compound("-", [queue.into(), properties.into()])])
            }
            Some(Address::Queue(queue)) => describe(m, Some(queue), pairs),
            None => describe::<MessageQueue>(m, None, pairs),
        }
    }

    #[name = "$thread_clock"]
    fn thread_clock(m: &mut Machine, seconds: Cell) -> Outcome {
        unify(m, seconds, ORIGIN.elapsed().as_secs_f64())
    }
}
