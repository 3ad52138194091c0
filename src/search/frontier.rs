//! The state of one fair search: an r-stream of turns to take, and the tables that it is filling.
//!
//! Only Prolog can run a branch, so a branch is an element of the stream, followed by a thunk. The
//! branches that it leads to are left for that thunk, and so take its place in the stream.
//!
//! A tabled call waits until its table has an answer that it has not seen. All such calls wait in one
//! branch of the stream, because a turn tests every waiting branch that it passes.

use std::collections::VecDeque;
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashTable;
use parking_lot::Mutex;

use crate::error::Throw;
use crate::limits::Reservation;
use crate::machine::Machine;
use crate::stream::{Branch, RStream, Turn};
use crate::tabling::{Call, RowSet, Rows, Variant, reserve, resize};
use crate::term::{Attributes, Cell, Graph, Handle, Record};

/// Roughly the bytes that the r-stream takes for each branch.
const BRANCH_OVERHEAD: usize = 320;
/// Up to this many alternatives are put in the stream at once. More are unfolded as their turns come.
const FEW: usize = 8;

/// The term `branch(Hole, Goal, Target)`. Goal is to run with the tuple Hole bound to a row, if any.
pub(crate) struct Saved {
    pub(crate) branch: Record,
    /// The rows of a choice.
    pub(crate) alternatives: Rows,
    _reservation: Reservation,
    _alive: Arc<()>,
}

pub(crate) enum Task {
    Run(Arc<Saved>),
    Choose(Arc<Saved>, usize),
    /// A call that waits on a table which is being filled, with one of its answers.
    Consume {
        table: usize,
        call: usize,
        answer: usize,
        _reservation: Arc<Reservation>,
    },
    /// A tabled call, with the answer at this position of a complete table.
    Read(Arc<Saved>, Handle, usize),
    /// Backtracks into the depth-first goal that this worker engine is suspended in.
    Resume(Handle, Arc<()>),
}

pub(crate) struct Job {
    task: Task,
    outcome: Arc<Mutex<Jobs>>,
}

type Jobs = RStream<Job>;

fn job(task: Task) -> Jobs {
    let outcome = Arc::<Mutex<Jobs>>::default();
    let job = Job { task, outcome: outcome.clone() };
    Jobs::cons(job, Jobs::thunk(move || mem::take(&mut outcome.lock())))
}

/// Merges in a balanced tree, so that the last of many tasks has as many turns as the first.
fn jobs(positions: Range<usize>, task: impl Fn(usize) -> Task + Clone + Send + 'static) -> Jobs {
    let Range { start, end } = positions;
    let middle = start + positions.len() / 2;
    match positions.len() {
        0 => Jobs::empty(),
        1 => job(task(start)),
        2..=FEW => jobs(start..middle, task.clone()).merge(jobs(middle..end, task)),
        _ => Jobs::thunk(move || jobs(start..middle, task.clone()).merge(jobs(middle..end, task))),
    }
}

/// The tabled calls that have answers to see.
type Ready = Arc<Mutex<Vec<Jobs>>>;

fn waiting_calls(ready: Ready) -> Jobs {
    let tested = ready.clone();
    let resumed = Jobs::thunk(move || {
        let mut merged = VecDeque::from(mem::take(&mut *ready.lock()));
        while let (Some(left), right) = (merged.pop_front(), merged.pop_front()) {
            match right {
                Some(right) => merged.push_back(left.merge(right)),
                None => return left.merge(waiting_calls(ready)),
            }
        }
        waiting_calls(ready)
    });
    Jobs::waiting([Branch::new(move || !tested.lock().is_empty(), resumed)])
}

fn after(turns: usize, later: Jobs) -> Jobs {
    if turns == 0 { later } else { Jobs::thunk(move || after(turns - 1, later)) }
}

pub(crate) struct Filling {
    pub(crate) variant: Variant,
    pub(crate) answers: RowSet,
    pub(crate) reservation: Reservation,
    pub(crate) calls: Vec<Arc<Saved>>,
}

#[derive(Default)]
pub(crate) struct Frontier {
    stream: Jobs,
    /// The running branch's place in the stream, which `successors` fills when its turn ends.
    current: Option<Arc<Mutex<Jobs>>>,
    successors: Jobs,
    /// Every branch has a clone of this, so its count tells whether any is left.
    alive: Arc<()>,
    pub(crate) tables: Vec<Filling>,
    by_call: HashTable<usize>,
    ready: Ready,
    pub(crate) workers: Vec<Handle>,
}

impl Frontier {
    pub(crate) fn save(
        &self,
        m: &mut Machine,
        branch: Cell,
        alternatives: Rows,
    ) -> Result<Arc<Saved>, Throw> {
        let branch = m.heap.record(branch, Attributes::Keep).unreserved();
        let bytes =
            BRANCH_OVERHEAD * alternatives.len().clamp(1, FEW) + branch.bytes() + alternatives.bytes();
        Ok(Arc::new(Saved {
            branch,
            alternatives,
            _reservation: reserve(m, bytes)?,
            _alive: self.alive.clone(),
        }))
    }

    fn add(&mut self, jobs: Jobs) {
        self.successors = mem::take(&mut self.successors).merge(jobs);
    }

    /// Adds a branch that lets some turns pass before it takes one.
    pub(crate) fn spawn(&mut self, saved: Arc<Saved>, idle_turns: usize) {
        self.add(after(idle_turns, job(Task::Run(saved))));
    }

    pub(crate) fn fork(&mut self, saved: Arc<Saved>) {
        self.add(jobs(0..saved.alternatives.len(), move |position| Task::Choose(saved.clone(), position)));
    }

    pub(crate) fn hold(&mut self, worker: Handle) {
        self.add(job(Task::Resume(worker, self.alive.clone())));
    }

    pub(crate) fn read(&mut self, saved: Arc<Saved>, table: Handle, answers: usize) {
        self.add(jobs(0..answers, move |position| Task::Read(saved.clone(), table.clone(), position)));
    }

    /// Makes a call wait on a table that exists, and gives it the answers so far.
    pub(crate) fn consume(&mut self, m: &Machine, saved: Arc<Saved>, table: usize) -> Result<(), Throw> {
        let Filling { calls, answers, .. } = &mut self.tables[table];
        let (call, count) = (calls.len(), answers.rows().len());
        calls.push(saved);
        self.deliver(m, table, count, move |answer| (call, answer))
    }

    /// Adds an answer to a table that exists. If it is new, every call that waits there is given it.
    pub(crate) fn add_answer(&mut self, m: &mut Machine, table: usize, tuple: Cell) -> Result<(), Throw> {
        let Filling { variant, answers, reservation, calls } = &mut self.tables[table];
        let (answer, is_new) = answers.insert(&mut m.heap, tuple)?;
        resize(reservation, variant.bytes() + answers.bytes())?;
        let count = if is_new { calls.len() } else { 0 };
        self.deliver(m, table, count, move |call| (call, answer))
    }

    /// Queues `count` jobs, each giving one answer to one waiting call. `pair` says which
    /// call and which answer.
    fn deliver(
        &self,
        m: &Machine,
        table: usize,
        count: usize,
        pair: impl Fn(usize) -> (usize, usize) + Copy + Send + 'static,
    ) -> Result<(), Throw> {
        if count > 0 {
            let reservation = Arc::new(reserve(m, BRANCH_OVERHEAD * count.min(FEW))?);
            self.ready.lock().push(jobs(0..count, move |position| {
                let (call, answer) = pair(position);
                Task::Consume { table, call, answer, _reservation: reservation.clone() }
            }));
        }
        Ok(())
    }

    /// Ends the running branch's turn, and takes the next.
    pub(crate) fn turn(&mut self) -> Turn<Task> {
        let successors = mem::take(&mut self.successors);
        match self.current.take() {
            Some(outcome) => *outcome.lock() = successors,
            None => self.stream = mem::take(&mut self.stream).merge(successors),
        }
        match self.stream.turn() {
            Turn::Element(Job { task, outcome }) => {
                self.current = Some(outcome);
                Turn::Element(task)
            }
            Turn::Worked => Turn::Worked,
            Turn::Fixpoint => Turn::Fixpoint,
        }
    }

    /// Whether no branch is waiting for a turn.
    pub(crate) fn is_deserted(&self) -> bool {
        Arc::strong_count(&self.alive) == 1
    }

    pub(crate) fn find_table(&self, graph: Graph<'_>, call: Call) -> Option<usize> {
        self.by_call.find(call.hash, |&table| call.is(graph, &self.tables[table].variant)).copied()
    }

    pub(crate) fn open_table(&mut self, m: &mut Machine, call: Call) -> Result<usize, Throw> {
        let (variant, table) = (call.record(&mut m.heap), self.tables.len());
        let reservation = reserve(m, variant.bytes())?;
        if table == 0 {
            self.stream = mem::take(&mut self.stream).merge(waiting_calls(self.ready.clone()));
        }
        self.by_call.insert_unique(call.hash, table, |&table| self.tables[table].variant.hash);
        self.tables.push(Filling { variant, answers: RowSet::default(), reservation, calls: Vec::new() });
        Ok(table)
    }

    /// Ends a search that has reached its fixpoint, and gives its tables, which are complete.
    pub(crate) fn finish(&mut self) -> Vec<Filling> {
        (self.stream, self.by_call) = Default::default();
        mem::take(&mut self.tables)
    }
}
