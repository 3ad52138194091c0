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

use super::job::{Ending, Goal, launch};
use super::{Named, Thread};
use crate::error::Throw;
use crate::limits::Reserved;
use crate::machine::{Machine, WaitContext};
use crate::term::Blob;

pub(crate) struct Tasks {
    state: Arc<Mutex<State>>,
    /// Whether results are taken in the order of their tasks, and not as they come.
    is_ordered: bool,
}

#[derive(Default)]
struct State {
    /// The tasks whose result has not been taken, by number.
    pending: BTreeMap<u64, Reserved<Slot>>,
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
        "tasks"
    }
}

impl State {
    fn report(state: &Weak<Mutex<Self>>, number: u64, ending: Ending) {
        let Some(state) = state.upgrade() else { return };
        let mut state = state.lock();
        if let Some(slot) = state.pending.get_mut(&number) {
            **slot = Slot::Ended(ending);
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
    pub(crate) fn new(is_ordered: bool) -> Self {
        Self { state: Arc::default(), is_ordered }
    }

    /// Starts a task that solves a copy of the goal once.
    pub(crate) fn add(&self, m: &mut Machine, driver: &WaitContext<'_>, goal: Goal) -> Result<(), Throw> {
        let mut state = self.state.lock();
        state.added += 1;
        let number = state.added;
        state.pending.insert(number, Reserved::new(Slot::Running(None)));
        drop(state);
        let (thread, set) = (Named::unlisted(m, Thread::new(true), None), Arc::downgrade(&self.state));
        let launched = launch(m, driver, thread, goal, move |ending| State::report(&set, number, ending));
        let mut state = self.state.lock();
        match (launched, state.pending.get_mut(&number).map(|slot| &mut **slot)) {
            (Ok(job), Some(Slot::Running(slot))) => *slot = Some(job),
            (Ok(_), _) => {}
            (Err(throw), _) => {
                state.pending.remove(&number);
                state.ended.retain(|&ended| ended != number);
                return Err(throw);
            }
        }
        Ok(())
    }

    /// How many tasks have a result that has not been taken, or are still to give one.
    pub(crate) fn pending(&self) -> usize {
        self.state.lock().pending.len()
    }

    /// Cancels the tasks. Each still gives a result, once its cleanup handlers have run.
    pub(crate) fn cancel(&self) {
        for slot in self.state.lock().pending.values_mut() {
            if let Slot::Running(job) = &mut **slot {
                *job = None;
            }
        }
    }

    /// The next result, or `None` if no task is pending.
    pub(crate) fn poll_next(&self, waker: &Waker) -> Poll<Option<Ending>> {
        let mut state = self.state.lock();
        let Some((&oldest, _)) = state.pending.first_key_value() else { return Poll::Ready(None) };
        let index = state.ended.iter().position(|&number| !self.is_ordered || number == oldest);
        let number = index.and_then(|index| state.ended.remove(index));
        let Some(Slot::Ended(ending)) =
            number.and_then(|number| state.pending.remove(&number)).map(Reserved::into_inner)
        else {
            return state.wait(waker);
        };
        State::announce(state);
        Poll::Ready(Some(ending))
    }

    /// Cancels the tasks and forgets them.
    pub(crate) fn clear(&self) {
        let mut state = self.state.lock();
        let pending = mem::take(&mut state.pending);
        state.ended.clear();
        State::announce(state);
        drop(pending);
    }
}
