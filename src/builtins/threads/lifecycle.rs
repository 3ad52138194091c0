//! Starting threads, and waiting for them.

use std::task::Poll;

use super::describe;
use crate::builtins::arguments::{Callable, take, unify};
use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::term::{Cell, Term, atoms};
use crate::threads::{Caller, Goal, Named, Thread, start_thread};

builtins! {
    #[name = "$thread_create"]
    fn thread_create(m: &mut Machine, goal: Callable, template: Cell, id: Cell, alias: Cell, is_detached: bool) -> Outcome {
        m.wait(move |m, driver| {
            let thread = Named::create(m, Thread::new(is_detached), id, alias)?;
            start_thread(m, driver, &thread, Goal { module: goal.module, term: goal.term, template })?;
            Poll::Ready(unify(m, id, thread))
        })
    }

    /// `thread_self(-Id)`: Id is the thread that runs this goal, or that pulls from its engine. Every
    /// query from the host is `main`.
    fn thread_self(m: &mut Machine, id: Cell) -> Outcome {
        m.wait(move |m, driver| Poll::Ready(unify(m, id, Caller::of(driver).thread(m))))
    }

    /// `thread_join(+Id, -Status)`: waits for a thread to end, and frees it. Status is `true`, `false`,
    /// `exception(Ball)` or `exited(Result)`.
    fn thread_join(m: &mut Machine, id: Cell, status: Cell) -> Outcome {
        let thread: Named<Thread> = take(m, id)?;
        let awaited = thread.clone();
        let mut ended = Box::pin(async move { awaited.ended().await });
        m.wait_restartably(&[id, status], move |m, driver| {
            let refuse = |reason| Err(Throw::permission("join", "thread", thread.part()).because(reason));
            if thread.is(&Thread::main(m)) {
                return Poll::Ready(refuse("it never ends"));
            } else if thread.is(&Caller::of(driver).thread(m)) {
                return Poll::Ready(refuse("it is the calling thread"));
            } else if thread.is_detached() {
                return Poll::Ready(refuse("it is detached"));
            }
            std::task::ready!(ended.as_mut().poll(&mut driver.context()));
            thread.claim_status();
            thread.remove(m)?;
            let ending = thread.status().expect("a thread that has ended has a status");
            Poll::Ready(unify(m, status, &ending))
        })
    }

    #[name = "$thread_signal"]
    fn thread_signal(m: &mut Machine, thread: Named<Thread>, goal: Callable) -> Outcome {
        if thread.status().is_some() {
            return Err(Throw::existence("thread", thread.part()).because("it has ended"));
        }
        admit()?;
        let goal = m.heap.compound(atoms::COLON, &[Cell::atom(goal.module), goal.term]);
        let goal = Term::copy_from(&mut m.heap, goal);
        m.wait(move |m, driver| {
            let is_main = thread.is(&Thread::main(m));
            let signals = if is_main { Caller::query_signals(driver.origin) } else { thread.signals.clone() };
            signals.send(goal.clone());
            Poll::Ready(Ok(true))
        })
    }

    /// `sig_pending(-Goals)`: Goals are the signals that this thread has been sent and has not yet run.
    fn sig_pending(m: &mut Machine, goals: Cell) -> Outcome {
        m.wait(move |m, driver| {
            let pending = driver.origin.state.signals.get().map(|signals| signals.pending()).unwrap_or_default();
            let module = Term::atom(&*m.context_module().text());
            let as_seen = |goal: Term| goal.unpack(":").filter(|[home, _]| *home == module).map_or(goal, |[_, plain]| plain);
            Poll::Ready(unify(m, goals, pending.into_iter().map(as_seen).map(Part::from).collect::<Vec<_>>()))
        })
    }

    /// `thread_detach(+Id)`: the thread will be freed when it ends, and cannot be joined.
    fn thread_detach(m: &mut Machine, thread: Named<Thread>) -> Outcome {
        Thread::detach(&thread, m.program());
        Ok(true)
    }

    /// `is_thread(@Term)`: Term is the handle or the alias of a thread that has not been freed.
    fn is_thread(m: &mut Machine, term: Cell) -> Outcome {
        Ok(Named::<Thread>::find(m, term).is_some())
    }

    #[name = "$thread_properties"]
    fn thread_properties(m: &mut Machine, thread: Option<Named<Thread>>, pairs: Cell) -> Outcome {
        describe(m, thread, pairs)
    }

    #[name = "$cpu_count"]
    fn cpu_count(m: &mut Machine, count: Cell) -> Outcome {
        unify(m, count, crate::engine::cpu_count())
    }
}
