//! The steps of fair search that `library(fair)` leaves to Rust.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use super::arguments::{Callable, Held, Kind, Natural, Out};
use crate::error::Throw;
use crate::machine::Machine;
use crate::program::{Addition, Clause, Property};
use crate::search::Search;
use crate::tabling::{Call, Rows, complete, table_of, tuple_of};
use crate::term::{Atom, Cell, Handle, atom};

/// The libraries whose predicates mean the same in any order of search. The others rely on depth-first order.
const PURE_LIBRARIES: &[&str] = &["lists", "apply", "pairs", "yall", "dcg_basics", "dcg_high_order"];

impl Kind for Search {
    const NAME: &'static str = "fair_search";
}

fn worker_of(m: &Machine, worker: Cell) -> Result<Handle, Throw> {
    m.graph().handle(worker).map(|handle| handle.to_handle()).ok_or_else(|| Throw::expected("engine", worker))
}

builtins! {
    #[name = "$fair_open"]
    fn open(m: &mut Machine, branch: Cell, search: Out) -> Outcome {
        let mut new = Search { since: complete::now(m), ..Search::default() };
        let saved = new.frontier.get_mut().save(m, branch, Rows::default())?;
        new.frontier.get_mut().spawn(saved, 0);
        search.unify(m, Handle::new(new))
    }

    #[name = "$fair_close"]
    fn close(m: &mut Machine, search: Held<Search>, workers: Out) -> Outcome {
        let frontier = std::mem::take(&mut *search.frontier.lock());
        workers.unify(m, frontier.workers)
    }

    #[name = "$fair_hire"]
    fn hire(m: &mut Machine, search: Held<Search>, worker: Cell) -> Outcome {
        search.frontier.lock().workers.push(worker_of(m, worker)?);
        Ok(true)
    }

    #[name = "$fair_hold"]
    fn hold(m: &mut Machine, search: Held<Search>, worker: Cell) -> Outcome {
        search.frontier.lock().hold(worker_of(m, worker)?);
        Ok(true)
    }

    // Job may also be `finished`. Fails if no branch has had its turn yet.
    #[name = "$fair_next"]
    fn next(m: &mut Machine, search: Held<Search>, job: Cell) -> Outcome {
        search.start_next(m, job)
    }

    // Counts a call, and has the running branch pause if it has had its share.
    #[name = "$fair_tick"]
    fn tick(m: &mut Machine) -> Outcome {
        if m.state().allowance.count_call() {
            m.then_call_in(atom!("fair"), Cell::atom(atom!("pause")));
        }
        Ok(true)
    }

    #[name = "$fair_pause"]
    fn pause(m: &mut Machine, search: Held<Search>, branch: Cell) -> Outcome {
        let idle_turns = m.state().allowance.turns_owed();
        let mut frontier = search.frontier.lock();
        let saved = frontier.save(m, branch, Rows::default())?;
        frontier.spawn(saved, idle_turns);
        Ok(true)
    }

    #[name = "$fair_fork"]
    fn fork(m: &mut Machine, search: Held<Search>, tuples: Vec<Cell>, branch: Cell) -> Outcome {
        let mut alternatives = Rows::default();
        tuples.into_iter().try_for_each(|tuple| alternatives.push(&mut m.heap, tuple))?;
        let mut frontier = search.frontier.lock();
        let saved = frontier.save(m, branch, alternatives)?;
        frontier.fork(saved);
        Ok(true)
    }

    // Makes Branch wait for the answers of Goal, with Answer as its hole. Table is the position of a
    // new table, or else `old`.
    #[name = "$fair_consume"]
    fn consume(m: &mut Machine, search: Held<Search>, goal: Cell, answer: Cell, branch: Cell, table: Out) -> Outcome {
        let call = Call::new(m.graph(), goal)?;
        let tuple = tuple_of(m, &m.graph().variables(goal));
        m.unify(answer, tuple)?;
        let mut frontier = search.frontier.lock();
        let saved = frontier.save(m, branch, Rows::default())?;
        if let Some(position) = frontier.find_table(m.graph(), call) {
            frontier.consume(m, saved, position)?;
        } else if let Some(complete) = complete::find(m, call) {
            frontier.read(saved, complete.clone(), table_of(&complete).rows.len());
        } else {
            let position = frontier.open_table(m, call)?;
            frontier.consume(m, saved, position)?;
            return table.unify(m, position);
        }
        table.unify(m, atom!("old"))
    }

    #[name = "$fair_add"]
    fn add(m: &mut Machine, search: Held<Search>, table: Natural, tuple: Cell) -> Outcome {
        let mut frontier = search.frontier.lock();
        Ok(table.0 < frontier.tables.len() && frontier.add_answer(m, table.0, tuple).map(|()| true)?)
    }

    #[name = "$fair_export_globals"]
    fn export_globals(m: &mut Machine, search: Held<Search>) -> Outcome {
        search.globals.export(m);
        Ok(true)
    }

    #[name = "$fair_import_globals"]
    fn import_globals(m: &mut Machine, search: Held<Search>) -> Outcome {
        search.globals.import(m);
        Ok(true)
    }

    // A number that changes when the translation of the predicate would.
    #[name = "$predicate_stamp"]
    fn stamp(m: &mut Machine, head: Callable, stamp: Out) -> Outcome {
        let state = m.session().look_between_reloads(|| {
            let predicate = m.program().resolve(head.module, head.functor)?;
            let generation = (!predicate.is(Property::Dynamic)).then(|| m.session().clauses(predicate).generation());
            Some((predicate.module(), generation, predicate.is(Property::Tabled), predicate.is(Property::Native)))
        });
        let Some(state) = state else { return Ok(false) };
        stamp.unify(m, (BuildHasherDefault::<DefaultHasher>::default().hash_one(state) >> 4) as i64)
    }

    #[name = "$is_order_dependent"]
    fn is_order_dependent(m: &mut Machine, head: Callable) -> Outcome {
        let found = m.session().look_between_reloads(|| m.program().resolve(head.module, head.functor));
        Ok(found.is_none_or(|predicate| {
            let is_impure = predicate.is(Property::Library) && !PURE_LIBRARIES.contains(&&*predicate.module().text());
            is_impure || predicate.is(Property::Native)
        }))
    }

    // Replaces the clauses of a static predicate. The old ones go last, so no call finds none.
    #[name = "$fair_define"]
    fn define(m: &mut Machine, module: Atom, clauses: Vec<Cell>) -> Outcome {
        let (session, heap) = m.session_and_heap();
        let (mut added, mut predicate) = (Vec::new(), None);
        for clause in clauses {
            let keep = &mut |new: &Arc<Clause>| added.push(new.clone());
            predicate.get_or_insert(session.add_clause_showing(heap, module, clause, Addition::Consult(None), keep)?);
        }
        if let Some(predicate) = predicate {
            session.program().erase_where(predicate, |old| !added.iter().any(|new| std::ptr::eq(old, &**new)));
        }
        Ok(true)
    }
}
