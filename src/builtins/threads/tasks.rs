//! Sets of tasks, which `library(thread)`, `par_map/3` and `prefetch/3` are built on.

use std::task::Poll;

use crate::builtins::arguments::{Callable, Held, Kind, take, unify};
use crate::error::Throw;
use crate::term::{Atom, Cell, Handle, atom};
use crate::threads::{Ending, Goal, Tasks};

impl Kind for Tasks {
    const NAME: &'static str = "tasks";
}

builtins! {
    /// Order is `in_order` or `as_finished`.
    #[name = "$tasks_new"]
    fn tasks_new(m: &mut Machine, order: Atom, tasks: Cell) -> Outcome {
        unify(m, tasks, Handle::new(Tasks::new(order == atom!("in_order"))))
    }

    #[name = "$tasks_add"]
    fn tasks_add(m: &mut Machine, tasks: Held<Tasks>, template: Cell, goal: Callable) -> Outcome {
        let goal = Goal { module: goal.module, term: goal.term, template };
        m.wait(move |m, driver| Poll::Ready(tasks.add(m, driver, goal).map(|()| true)))
    }

    #[name = "$tasks_pending"]
    fn tasks_pending(m: &mut Machine, tasks: Held<Tasks>, count: Cell) -> Outcome {
        unify(m, count, tasks.pending())
    }

    /// Waits for the next result. Fails if there will be none.
    #[name = "$tasks_next"]
    fn tasks_next(m: &mut Machine, handle: Cell, template: Cell) -> Outcome {
        let tasks: Held<Tasks> = take(m, handle)?;
        m.wait_restartably(&[handle, template], move |m, driver| {
            tasks.poll_next(driver.waker).map(|ending| match ending {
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
        tasks.cancel();
        m.wait(move |_, driver| {
            while std::task::ready!(tasks.poll_next(driver.waker)).is_some() {}
            Poll::Ready(Ok(true))
        })
    }
}
