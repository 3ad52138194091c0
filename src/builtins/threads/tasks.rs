//! Sets of tasks: goals that run like threads, but belong to whoever waits for their results.
//!
//! Taking a result does what the goal did: it succeeds, fails, raises or aborts. The tasks of a set
//! that becomes unreachable are cancelled. `library(thread)`, `par_map/3` and `prefetch/3` are built
//! on these.

use std::collections::{BTreeMap, VecDeque};
use std::mem;
use std::sync::{Arc, Weak};
use std::task::{Poll, Waker};

use hornpipe_runtime::Job;
use parking_lot::{Mutex, MutexGuard};

use super::directory::Named;
use super::lifecycle::Thread;
use super::{Ending, launch};
use crate::builtins::arguments::{Callable, Held, Kind, unify};
use crate::error::Throw;
use crate::term::{Atom, Blob, Cell, Handle, atom};

struct Tasks {
    state: Arc<Mutex<State>>,
    /// Whether results are taken in the order of their tasks, and not as they come.
    is_ordered: bool,
}

#[derive(Default)]
struct State {
    /// The tasks whose result has not been taken, by number.
    pending: BTreeMap<u64, Slot>,
    added: u64,
    /// The numbers of the pending tasks that have ended, earliest first.
    ended: VecDeque<u64>,
    waiters: Vec<Waker>,
}

enum Slot {
    /// There is no job before it has been launched, or once it has been cancelled.
    Running(Option<Job<()>>),
    Ended(Ending),
}

impl Blob for Tasks {
    fn kind(&self) -> &'static str {
        Self::NAME
    }

    fn weight(&self) -> usize {
        16 << 10
    }
}

impl Kind for Tasks {
    const NAME: &'static str = "tasks";
}

impl State {
    fn report(state: &Weak<Mutex<Self>>, number: u64, ending: Ending) {
        let Some(state) = state.upgrade() else { return };
        let mut state = state.lock();
        if let Some(slot) = state.pending.get_mut(&number) {
            *slot = Slot::Ended(ending);
            state.ended.push_back(number);
            Self::announce(state);
        }
    }

    fn announce(mut state: MutexGuard<'_, Self>) {
        let waiters = mem::take(&mut state.waiters);
        drop(state);
        waiters.into_iter().for_each(Waker::wake);
    }

    fn wait<T>(&mut self, waker: &Waker) -> Poll<T> {
        if !self.waiters.iter().any(|waiter| waiter.will_wake(waker)) {
            self.waiters.push(waker.clone());
        }
        Poll::Pending
    }
}

impl Tasks {
    /// The next result, or `None` if no task is pending.
    fn poll_next(&self, waker: &Waker) -> Poll<Option<Ending>> {
        let mut state = self.state.lock();
        let Some((&oldest, _)) = state.pending.first_key_value() else { return Poll::Ready(None) };
        let index = state.ended.iter().position(|&number| !self.is_ordered || number == oldest);
        let number = index.and_then(|index| state.ended.remove(index));
        let Some(Slot::Ended(ending)) = number.and_then(|number| state.pending.remove(&number)) else {
            return state.wait(waker);
        };
        State::announce(state);
        Poll::Ready(Some(ending))
    }

    /// Cancels the tasks and forgets them.
    fn clear(&self) {
        let mut state = self.state.lock();
        let pending = mem::take(&mut state.pending);
        state.ended.clear();
        State::announce(state);
        drop(pending);
    }
}

builtins! {
    /// Order is `in_order` or `as_finished`.
    #[name = "$tasks_new"]
    fn tasks_new(m: &mut Machine, order: Atom, tasks: Cell) -> Outcome {
        unify(m, tasks, Handle::new(Tasks { state: Arc::default(), is_ordered: order == atom!("in_order") }))
    }

    #[name = "$tasks_add"]
    fn tasks_add(m: &mut Machine, tasks: Held<Tasks>, template: Cell, goal: Callable) -> Outcome {
        m.wait(move |m, host| {
            let mut state = tasks.state.lock();
            state.added += 1;
            let number = state.added;
            state.pending.insert(number, Slot::Running(None));
            drop(state);
            let (thread, set) = (Named::unlisted(m, Thread::new(true), None), Arc::downgrade(&tasks.state));
            let launched = launch(m, host, thread, (template, goal), move |ending| State::report(&set, number, ending));
            let mut state = tasks.state.lock();
            match (launched, state.pending.get_mut(&number)) {
                (Ok(job), Some(Slot::Running(slot))) => *slot = Some(job),
                (Ok(_), _) => {}
                (Err(throw), _) => {
                    state.pending.remove(&number);
                    state.ended.retain(|&ended| ended != number);
                    return Poll::Ready(Err(throw));
                }
            }
            Poll::Ready(Ok(true))
        })
    }

    #[name = "$tasks_pending"]
    fn tasks_pending(m: &mut Machine, tasks: Held<Tasks>, count: Cell) -> Outcome {
        let pending = tasks.state.lock().pending.len();
        unify(m, count, pending)
    }

    /// Waits for the next result. Fails if there will be none.
    #[name = "$tasks_next"]
    fn tasks_next(m: &mut Machine, tasks: Held<Tasks>, template: Cell) -> Outcome {
        m.wait(move |m, host| {
            tasks.poll_next(host.waker).map(|ending| match ending {
                Some(Ending::Solved(term)) => unify(m, template, &term),
                Some(Ending::Failed) | None => Ok(false),
                Some(Ending::Raised(ball)) => Err(Throw::ball(ball)),
                Some(Ending::Aborted(reason)) => Err(Throw::abort(reason)),
            })
        })
    }

    /// Cancels the tasks without waiting.
    #[name = "$tasks_cancel"]
    fn tasks_cancel(_: &mut Machine, tasks: Held<Tasks>) -> Outcome {
        tasks.clear();
        Ok(true)
    }

    /// Cancels the tasks, and waits until their cleanup handlers have run.
    #[name = "$tasks_stop"]
    fn tasks_stop(m: &mut Machine, tasks: Held<Tasks>) -> Outcome {
        for slot in tasks.state.lock().pending.values_mut() {
            if let Slot::Running(job) = slot {
                *job = None;
            }
        }
        m.wait(move |_, host| {
            while std::task::ready!(tasks.poll_next(host.waker)).is_some() {}
            Poll::Ready(Ok(true))
        })
    }
}
