//! Starting threads, and waiting for them.

use std::sync::Arc;
use std::task::Poll;

use hornpipe_runtime::Queue;
use parking_lot::Mutex;

use super::directory::{Directory, Initial, Named, Object};
use super::queues::MessageQueue;
use super::{Caller, Ending, launch};
use crate::builtins::arguments::{Callable, unify};
use crate::error::{Error, Part, Throw};
use crate::machine::Machine;
use crate::program::Lease;
use crate::term::{Cell, Term};

pub(super) struct Thread {
    pub(super) mailbox: MessageQueue,
    state: Mutex<State>,
    /// Holds nothing, and is closed when there is a status.
    ended: Queue<()>,
}

struct State {
    /// What `thread_join/2` gives, once the thread has ended.
    status: Option<Term>,
    /// For the status, which can be large.
    lease: Option<Lease>,
    is_detached: bool,
}

impl State {
    fn finish(&mut self, status: Term) {
        self.lease.iter_mut().for_each(|lease| lease.grow(status.stored_cells() * size_of::<Cell>()));
        self.status = Some(status);
    }
}

impl Thread {
    pub(super) fn new(is_detached: bool) -> Self {
        let state = Mutex::new(State { status: None, lease: None, is_detached });
        Self { mailbox: MessageQueue::new(usize::MAX), state, ended: Queue::new(1) }
    }

    /// The thread that every query from the host is.
    pub(super) fn main(m: &Machine) -> Named<Self> {
        Named::initial(m).expect("there is an initial thread")
    }

    /// Changes the state, and removes the thread if it is then both over and detached.
    fn update(thread: &Named<Self>, directory: &Directory<Self>, change: impl FnOnce(&mut State)) {
        let mut state = thread.state.lock();
        change(&mut state);
        let is_spent = state.is_detached && state.status.is_some();
        drop(state);
        if is_spent {
            // A join that was already waiting may have removed it.
            drop(directory.remove(thread));
        }
    }
}

impl Object for Thread {
    const KIND: &'static str = "thread";
    const INITIAL: Option<Initial<Self>> = Some(("main", || Self::new(false)));

    fn properties(&self) -> Vec<Part> {
        let state = self.state.lock();
        let status = state.status.clone().map_or("running".into(), Part::from);
        let detached = if state.is_detached { "true" } else { "false" };
        vec![Part::compound("status", [status]), Part::compound("detached", [detached.into()])]
    }

    fn dispose(&self) {
        self.mailbox.dispose();
    }
}

/// The goal gives its own status, so the other endings come from its exit handler or from an abort.
fn status(ending: Ending) -> Term {
    match ending {
        Ending::Solved(status) => status,
        Ending::Failed => Term::atom("false"),
        Ending::Raised(ball) => Term::compound("exception", [ball]),
        Ending::Aborted(reason) => Term::compound("exception", [Error::from(reason).term().clone()]),
    }
}

builtins! {
    #[name = "$thread_create"]
    fn thread_create(m: &mut Machine, goal: Callable, template: Cell, id: Cell, alias: Cell, is_detached: bool) -> Outcome {
        m.wait(move |m, host| {
            let thread = Named::create(m, Thread::new(is_detached), id, alias)?;
            let (own, program) = (thread.clone(), Arc::clone(m.session().program()));
            thread.state.lock().lease = Some(m.session().empty_lease());
            let deliver = move |ending| {
                Thread::update(&own, program.service(), |state| state.finish(status(ending)));
                own.ended.close();
            };
            match launch(m, host, thread.clone(), (template, goal), deliver) {
                Ok(job) => job.detach(),
                Err(throw) => {
                    Thread::update(&thread, m.program().service(), |state| state.is_detached = true);
                    return Poll::Ready(Err(throw));
                }
            }
            Poll::Ready(unify(m, id, thread))
        })
    }

    /// `thread_self(-Id)`: Id is the thread that runs this goal, or that pulls from its engine. Every
    /// query from the host is `main`.
    fn thread_self(m: &mut Machine, id: Cell) -> Outcome {
        m.wait(move |m, host| Poll::Ready(unify(m, id, Caller::of(host).thread(m))))
    }

    /// `thread_join(+Id, -Status)`: waits for a thread to end, and frees it. Status is `true`, `false`,
    /// `exception(Ball)` or `exited(Result)`.
    fn thread_join(m: &mut Machine, thread: Named<Thread>, status: Cell) -> Outcome {
        let awaited = thread.clone();
        let mut ended = Box::pin(async move { awaited.ended.receive().await });
        m.wait(move |m, host| {
            let refuse = |reason| Err(Throw::permission("join", "thread", thread.part()).because(reason));
            if thread.is(&Thread::main(m)) {
                return Poll::Ready(refuse("it never ends"));
            } else if thread.is(&Caller::of(host).thread(m)) {
                return Poll::Ready(refuse("it is the calling thread"));
            } else if thread.state.lock().is_detached {
                return Poll::Ready(refuse("it is detached"));
            }
            std::task::ready!(ended.as_mut().poll(&mut host.context()));
            thread.remove(m)?;
            let ending = thread.state.lock().status.clone().expect("a thread that has ended has a status");
            Poll::Ready(unify(m, status, &ending))
        })
    }

    /// `thread_detach(+Id)`: the thread will be freed when it ends, and cannot be joined.
    fn thread_detach(m: &mut Machine, thread: Named<Thread>) -> Outcome {
        Thread::update(&thread, m.program().service(), |state| state.is_detached = true);
        Ok(true)
    }

    /// `is_thread(@Term)`: Term is the handle or the alias of a thread that has not been freed.
    fn is_thread(m: &mut Machine, term: Cell) -> Outcome {
        Ok(Named::<Thread>::find(m, term).is_some())
    }

    #[name = "$thread_properties"]
    fn thread_properties(m: &mut Machine, thread: Option<Named<Thread>>, pairs: Cell) -> Outcome {
        Named::describe(m, thread, pairs)
    }

    #[name = "$cpu_count"]
    fn cpu_count(m: &mut Machine, count: Cell) -> Outcome {
        unify(m, count, crate::engine::cpu_count())
    }
}
