//! Message queues. library/system/threads.pl does the matching, between `'$queue_peek'/5`
//! and `'$queue_claim'/2`.

use std::future::poll_fn;
use std::ops::Deref;
use std::pin::{Pin, pin};
use std::sync::{Arc, LazyLock};
use std::task::Poll;
use std::time::{Duration, Instant};

use hornpipe_runtime::{Closed, Queue, Timer};

use super::describe;
use crate::arithmetic::to_float;
use crate::builtins::arguments::{Argument, IntoCell, Natural, take, unify};
use crate::error::{Outcome, Part, Throw};
use crate::machine::Machine;
use crate::term::Cell;
use crate::threads::{Message, MessageQueue, Named, Object, Thread};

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
    type Target = Queue<Arc<Message>>;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Queue(queue) => &queue.0,
            Self::Thread(thread) => &thread.mailbox.0,
        }
    }
}

impl Address {
    /// Waits for what `change` awaits, and fails if the deadline comes first.
    fn wait<F>(self, m: &mut Machine, deadline: Deadline, change: impl FnOnce(Self) -> F) -> Outcome
    where
        F: Future<Output = Result<(), Closed>> + Send + 'static,
    {
        m.wait_for(deadline.race(change(self.clone())), move |_, changed| match (changed, &self) {
            (Some(Err(Closed)), Self::Queue(queue)) => Err(queue.missing()),
            (Some(Err(Closed)), Self::Thread(thread)) => {
                Err(Throw::existence(MessageQueue::KIND, thread.part()))
            }
            (changed, _) => Ok(changed.is_some()),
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

impl Deadline {
    /// The output of `future`, unless the deadline passes while it waits.
    async fn race<F: Future>(self, future: F) -> Option<F::Output> {
        let (mut future, mut timer) = (pin!(future), self.0.map(Timer::at));
        poll_fn(|context| match (future.as_mut().poll(context), &mut timer) {
            (Poll::Pending, Some(timer)) => Pin::new(timer).poll(context).map(|()| None),
            (polled, _) => polled.map(Some),
        })
        .await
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

    /// Fails if the queue is full.
    #[name = "$queue_offer"]
    fn queue_offer(m: &mut Machine, queue: Address, term: Cell) -> Outcome {
        Ok(queue.try_send(Arc::new(Message::new(m, term)?)).is_ok())
    }

    /// Found is `[Message]` for the first one after Seen that may match, or `[]`. Serial is the last seen.
    #[name = "$queue_peek"]
    fn queue_peek(m: &mut Machine, queue: Address, seen: Natural, pattern: Cell, serial: Cell, found: Cell) -> Outcome {
        let (mut seen, mut candidate) = (seen.0 as u64, Vec::new());
        while candidate.is_empty() && let Some((next, message)) = queue.peek_after(seen) {
            seen = next;
            m.spend(1);
            if message.may_match(m, pattern) {
                candidate.push(message.load(m)?);
            }
        }
        Ok(unify(m, serial, seen as i64)? && unify(m, found, candidate)?)
    }

    /// Fails if another reader has taken the message.
    #[name = "$queue_claim"]
    fn queue_claim(_: &mut Machine, queue: Address, serial: Natural) -> Outcome {
        Ok(queue.claim(serial.0 as u64).is_some())
    }

    #[name = "$queue_await_message"]
    fn queue_await_message(m: &mut Machine, queue: Address, seen: Natural, deadline: Deadline) -> Outcome {
        queue.wait(m, deadline, |queue| async move { queue.arrival_after(seen.0 as u64).await })
    }

    #[name = "$queue_await_room"]
    fn queue_await_room(m: &mut Machine, queue: Address, deadline: Deadline) -> Outcome {
        queue.wait(m, deadline, |queue| async move { queue.room().await })
    }

    /// Says that no more messages will come.
    #[name = "$queue_finish"]
    fn queue_finish(_: &mut Machine, queue: Named<MessageQueue>) -> Outcome {
        queue.0.close();
        Ok(true)
    }

    /// Waits for the next message. Fails once the queue is finished and empty.
    #[name = "$queue_drain"]
    fn queue_drain(m: &mut Machine, queue: Address, term: Cell) -> Outcome {
        m.wait_for(async move { queue.receive().await }, move |m, message| {
            let Some(message) = message else { return Ok(false) };
            let message = message.load(m)?;
            m.unify(term, message)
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
