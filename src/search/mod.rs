//! Fair search: every branch gets turns, so no endless branch hides the answers of another.
//!
//! `library(fair)` translates a program so that each choice saves its branches as terms, and runs them
//! one turn at a time in a worker engine. This module keeps the saved branches and picks the next.

mod allowance;
mod frontier;
mod globals;

use parking_lot::Mutex;

use crate::error::Outcome;
use crate::machine::Machine;
use crate::stream::Turn;
use crate::tabling::{Stamp, Values, bind, complete, load, table_of};
use crate::term::{Blob, Cell, atom};
pub(crate) use allowance::Allowance;
use allowance::QUANTUM;
use frontier::{Filling, Frontier, Task};
use globals::SharedGlobals;

/// The turns that may pass with no branch to run, before the machine gets to poll.
const IDLE_TURNS: usize = 16;

#[derive(Default)]
pub(crate) struct Search {
    pub(crate) frontier: Mutex<Frontier>,
    pub(crate) globals: SharedGlobals,
    /// When the search began.
    pub(crate) since: Stamp,
}

impl Blob for Search {
    fn kind(&self) -> &'static str {
        "fair_search"
    }
}

impl Search {
    /// Ends the running branch's turn, and unifies `job` with `branch(Hole, Goal, Target)`,
    /// `resume(Worker)` or `finished`. Fails if a few turns pass with none of those.
    pub(crate) fn start_next(&self, m: &mut Machine, job: Cell) -> Outcome {
        let mut frontier = self.frontier.lock();
        for _ in 0..IDLE_TURNS {
            match frontier.turn() {
                Turn::Element(task) => return start(m, &frontier, task, job),
                Turn::Worked => {}
                Turn::Fixpoint => {
                    let seal = |table: Filling| {
                        complete::seal(table.variant, table.answers.into_rows(), table.reservation)
                    };
                    let tables: Vec<_> = frontier.finish().into_iter().map(seal).collect();
                    if !tables.is_empty() {
                        complete::publish(m, self.since, &tables);
                    }
                    return m.unify(job, Cell::atom(atom!("finished")));
                }
            }
        }
        Ok(false)
    }
}

fn start(m: &mut Machine, frontier: &Frontier, task: Task, job: Cell) -> Outcome {
    let (saved, values) = match task {
        Task::Run(saved) => (saved, Values::new()),
        Task::Choose(saved, position) => (saved.clone(), load(&mut m.heap, saved.alternatives.get(position))),
        Task::Consume { table, call, answer, .. } => {
            let table = &frontier.tables[table];
            (table.calls[call].clone(), load(&mut m.heap, table.answers.rows().get(answer)))
        }
        Task::Read(saved, table, position) => (saved, load(&mut m.heap, table_of(&table).rows.get(position))),
        Task::Resume(worker, _alive) => {
            let worker = m.heap.handle(&worker);
            let resume = m.heap.compound(atom!("resume"), &[worker]);
            return m.unify(job, resume);
        }
    };
    let (branch, size) = (m.heap.load(&saved.branch), saved.branch.graph().cells().len());
    drop(saved);
    m.spend(size / QUANTUM);
    m.state().allowance = if frontier.is_deserted() { Allowance::ENDLESS } else { Allowance::for_size(size) };
    let Some([hole, _, _]) = m.graph().unpack(branch, atom!("branch")) else { return Ok(false) };
    Ok(bind(m, hole, &values)? && m.unify(job, branch)?)
}
