//! The native half of `library(fair)`: saving branches, and giving them their turns.

mod search;
pub(super) mod translation;

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::arguments::{Held, Kind, Natural, Out, unify};
use super::tabling::answers::Rows;
use super::tabling::complete::{self, Call, table_of};
use super::tabling::{Values, bind, load, tuple_of};
use crate::error::{Outcome, Throw};
use crate::machine::Machine;
use crate::stream::Turn;
use crate::term::{Attributes, Blob, Cell, Handle, Name, Record, View, atom};
use search::{State, Task};

/// The calls that a small branch may make in one turn.
const QUANTUM: usize = 64;
/// The turns that may pass with no branch to run, before the machine gets to poll.
const IDLE_TURNS: usize = 16;

#[derive(Default)]
struct Search {
    state: Mutex<State>,
    /// The caller's global variables, on their way from one engine to the next.
    globals: Mutex<HashMap<Name, Record>>,
}

impl Blob for Search {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for Search {
    const NAME: &'static str = "fair_search";
}

/// The calls that the running branch was allowed, and those that it has left.
///
/// Saving a large branch is slow, so its turn is longer, and it then sits out turns to make up for it.
#[derive(Default)]
struct Allowance {
    granted: usize,
    left: usize,
}

/// Puts a task on the heap, as `branch(Hole, Goal, Target)` or `resume(Worker)`.
fn start(m: &mut Machine, state: &State, task: Task, job: Cell) -> Outcome {
    let (saved, values) = match task {
        Task::Run(saved) => (saved, Values::new()),
        Task::Choose(saved, position) => (saved.clone(), load(&mut m.heap, saved.alternatives.get(position))),
        Task::Consume { table, call, answer, .. } => {
            let table = &state.tables[table];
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
    let granted = if state.is_deserted() { usize::MAX } else { QUANTUM.max(size / 2) };
    *m.private() = Allowance { granted, left: granted };
    let Some([hole, _, _]) = m.graph().unpack(branch, atom!("branch")) else { return Ok(false) };
    Ok(bind(m, hole, &values)? && m.unify(job, branch)?)
}

fn is_shared(name: &Name) -> bool {
    !name.text().starts_with('$')
}

fn holds_value(m: &Machine, place: usize, value: &Record) -> bool {
    m.graph().is_variant(m.graph().cells()[place], value.graph(), value.root())
}

fn worker_of(m: &Machine, worker: Cell) -> Result<Handle, Throw> {
    match m.graph().view(worker) {
        View::Handle(handle) => Ok(handle.to_handle()),
        _ => Err(Throw::expected("engine", worker)),
    }
}

builtins! {
    #[name = "$fair_open"]
    fn open(m: &mut Machine, branch: Cell, search: Out) -> Outcome {
        let mut new = Search::default();
        let saved = new.state.get_mut().save(m, branch, Rows::default())?;
        new.state.get_mut().spawn(saved, 0);
        search.unify(m, Handle::new(new))
    }

    #[name = "$fair_close"]
    fn close(m: &mut Machine, search: Held<Search>, workers: Out) -> Outcome {
        let state = std::mem::take(&mut *search.state.lock());
        workers.unify(m, state.workers)
    }

    #[name = "$fair_hire"]
    fn hire(m: &mut Machine, search: Held<Search>, worker: Cell) -> Outcome {
        search.state.lock().workers.push(worker_of(m, worker)?);
        Ok(true)
    }

    #[name = "$fair_hold"]
    fn hold(m: &mut Machine, search: Held<Search>, worker: Cell) -> Outcome {
        search.state.lock().hold(worker_of(m, worker)?);
        Ok(true)
    }

    // Job may also be `finished`. Fails if no branch has had its turn yet.
    #[name = "$fair_next"]
    fn next(m: &mut Machine, search: Held<Search>, job: Cell) -> Outcome {
        let mut state = search.state.lock();
        for _ in 0..IDLE_TURNS {
            match state.turn() {
                Turn::Element(task) => return start(m, &state, task, job),
                Turn::Worked => {}
                Turn::Fixpoint => {
                    for table in state.finish() {
                        complete::publish(m, table.variant, table.answers.into_rows(), table.charge);
                    }
                    return unify(m, job, atom!("finished"));
                }
            }
        }
        Ok(false)
    }

    // Counts a call, and has the running branch pause if it has had its share.
    #[name = "$fair_tick"]
    fn tick(m: &mut Machine) -> Outcome {
        let Allowance { left, .. } = m.private();
        *left = left.saturating_sub(1);
        if *left == 0 {
            m.then_call_in(atom!("fair"), Cell::atom(atom!("pause")));
        }
        Ok(true)
    }

    #[name = "$fair_pause"]
    fn pause(m: &mut Machine, search: Held<Search>, branch: Cell) -> Outcome {
        let Allowance { granted, left } = *m.private();
        let mut state = search.state.lock();
        let saved = state.save(m, branch, Rows::default())?;
        state.spawn(saved, 2 * ((granted - left) / QUANTUM).saturating_sub(1));
        Ok(true)
    }

    #[name = "$fair_fork"]
    fn fork(m: &mut Machine, search: Held<Search>, tuples: Vec<Cell>, branch: Cell) -> Outcome {
        let mut alternatives = Rows::default();
        tuples.into_iter().try_for_each(|tuple| alternatives.push(&mut m.heap, tuple))?;
        let mut state = search.state.lock();
        let saved = state.save(m, branch, alternatives)?;
        state.fork(saved);
        Ok(true)
    }

    // Makes Branch wait for the answers of Goal, with Answer as its hole. Table is `old` unless it is new.
    #[name = "$fair_consume"]
    fn consume(m: &mut Machine, search: Held<Search>, goal: Cell, answer: Cell, branch: Cell, table: Out) -> Outcome {
        let call = Call::new(m.graph(), goal)?;
        let tuple = tuple_of(m, &m.graph().variables(goal));
        m.unify(answer, tuple)?;
        let mut state = search.state.lock();
        let saved = state.save(m, branch, Rows::default())?;
        if let Some(position) = state.find_table(m.graph(), call) {
            state.consume(m, saved, position)?;
        } else if let Some(complete) = complete::find(m, call) {
            state.read(saved, complete.clone(), table_of(&complete).rows.len());
        } else {
            let position = state.open_table(m, call)?;
            state.consume(m, saved, position)?;
            return table.unify(m, position);
        }
        table.unify(m, atom!("old"))
    }

    #[name = "$fair_add"]
    fn add(m: &mut Machine, search: Held<Search>, table: Natural, tuple: Cell) -> Outcome {
        let mut state = search.state.lock();
        Ok(table.0 < state.tables.len() && state.add_answer(m, table.0, tuple).map(|()| true)?)
    }

    #[name = "$fair_export_globals"]
    fn export_globals(m: &mut Machine, search: Held<Search>) -> Outcome {
        let mut globals = search.globals.lock();
        globals.retain(|name, value| m.global(name.atom()).is_some_and(|place| holds_value(m, place, value)));
        for name in m.global_names().into_iter().filter(is_shared) {
            if let Some(place) = m.global(name.atom()) {
                let value = m.graph().cells()[place];
                globals.entry(name).or_insert_with(|| m.heap.record(value, Attributes::Keep));
            }
        }
        Ok(true)
    }

    #[name = "$fair_import_globals"]
    fn import_globals(m: &mut Machine, search: Held<Search>) -> Outcome {
        let globals = search.globals.lock();
        for name in m.global_names().into_iter().filter(|name| is_shared(name) && !globals.contains_key(name)) {
            m.delete_global(name.atom());
        }
        for (name, value) in globals.iter() {
            let place = m.make_global(name.atom());
            if !holds_value(m, place, value) {
                let value = m.heap.load(value);
                m.assign_permanently(place, value);
            }
        }
        Ok(true)
    }
}
