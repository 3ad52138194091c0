//! A thread as other threads see it: its mailbox and its status.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use hornpipe_runtime::Queue;
use parking_lot::Mutex;

use super::MessageQueue;
use super::directory::{Directory, Initial, Named, Object};
use crate::engine::Signals;
use crate::error::Part;
use crate::io::UnclaimedLoss;
use crate::machine::Machine;
use crate::program::Program;
use crate::term::Term;

/// The alias of the thread that every query counts as.
pub(super) const MAIN: &str = "main";

pub(crate) struct Thread {
    /// 1 for `main`. No two other threads of the process have the same.
    id: i64,
    pub(crate) mailbox: MessageQueue,
    /// Those of `main` are unused: each query has its own.
    pub(crate) signals: Arc<Signals>,
    state: Mutex<State>,
    /// Never has a message. Closing it wakes those who wait for the thread's status.
    ended: Queue<()>,
}

struct State {
    /// What `thread_join/2` gives, once the thread has ended.
    status: Option<Term>,
    is_detached: bool,
    /// The write error that ended the thread, until a join gives it to the program.
    loss: Option<UnclaimedLoss>,
}

impl Thread {
    pub(crate) fn new(is_detached: bool) -> Self {
        static IDS: AtomicI64 = AtomicI64::new(2);
        let id = IDS.fetch_add(1, Ordering::Relaxed);
        let state = Mutex::new(State { status: None, is_detached, loss: None });
        Self {
            id,
            mailbox: MessageQueue::new(usize::MAX),
            signals: Arc::default(),
            state,
            ended: Queue::new(1),
        }
    }

    /// The thread `main`, which every query from the host counts as.
    pub(crate) fn main(m: &Machine) -> Named<Self> {
        Named::initial(m).expect("there is an initial thread")
    }

    pub(crate) fn is_detached(&self) -> bool {
        self.state.lock().is_detached
    }

    /// `None` while it runs.
    pub(crate) fn status(&self) -> Option<Term> {
        self.state.lock().status.clone()
    }

    /// Waits until there is a status.
    pub(crate) async fn ended(&self) {
        self.ended.receive().await;
    }

    pub(crate) fn detach(thread: &Named<Self>, program: &Program) {
        Self::update(thread, program, |state| state.is_detached = true);
    }

    /// Records how the thread ended, and wakes those who are joining it.
    pub(crate) fn finish(thread: &Named<Self>, program: &Program, status: Term) {
        let loss = status.unpack("exception").and_then(|[ball]| {
            let streams = &program.state.streams;
            Some(streams.losses.unless_claimed(streams.loss_in(&ball)?))
        });
        thread.state.lock().loss = loss;
        Self::update(thread, program, |state| state.status = Some(status));
        thread.ended.close();
    }

    /// Notes that the program is being given the status.
    pub(crate) fn claim_status(&self) {
        if let Some(loss) = self.state.lock().loss.take() {
            loss.claim();
        }
    }

    /// Changes the state, and removes the thread if it is then both over and detached.
    fn update(thread: &Named<Self>, program: &Program, change: impl FnOnce(&mut State)) {
        let mut state = thread.state.lock();
        change(&mut state);
        let is_gone = state.is_detached && state.status.is_some();
        drop(state);
        if is_gone {
            // A join that was already waiting may have removed it.
            drop(Self::directory(program).remove(thread));
        }
    }
}

impl Object for Thread {
    const KIND: &'static str = "thread";
    const INITIAL: Option<Initial<Self>> = Some((MAIN, || Self { id: 1, ..Self::new(false) }));

    fn directory(program: &Program) -> &Directory<Self> {
        &program.state.directories.threads
    }

    fn properties(&self) -> Vec<Part> {
        let state = self.state.lock();
        let status = state.status.clone().map_or("running".into(), Part::from);
        let detached = if state.is_detached { "true" } else { "false" };
        vec![
            Part::compound("status", [status]),
            Part::compound("detached", [detached.into()]),
            Part::compound("id", [self.id.into()]),
        ]
    }

    fn dispose(&self) {
        self.mailbox.dispose();
        self.state.lock().loss = None;
    }
}
