//! The steps of tabling that `system/tabling.pl` leaves to Rust: finding, filling and reading tables.

use smallvec::SmallVec;

use super::arguments::{Callable, Held, Kind, Natural, Out};
use crate::error::{Outcome, Throw};
use crate::machine::{Attempt, Machine};
use crate::program::{Property, indicator, strip_module};
use crate::state::EngineState;
use crate::tabling::{
    Answers, Call, Incomplete, Table, bind, complete, load, reserve, resize, table_of, tuple_of,
};
use crate::term::{Arena, Atom, Attributes, Cell, Functor, Graph, Record, Tag, atom, atoms};

/// What a consumer takes besides its continuation's cells.
const CONSUMER_OVERHEAD: usize = 256;

impl Kind for Table {
    const NAME: &'static str = "table";
}

/// The error for a continuation that was saved during one evaluation and has been called outside it.
#[cold]
fn no_table(table: usize) -> Throw {
    Throw::existence("incomplete_table", table as i64)
}

/// Lets `add` put an answer in a table, and wakes the table's consumers if it did.
#[inline]
fn change(m: &mut Machine, table: usize, add: impl FnOnce(&mut Answers, &mut Arena) -> Outcome) -> Outcome {
    let (EngineState { evaluation, .. }, heap) = m.state_and_heap();
    let Incomplete { variant, answers, reservation, .. } =
        evaluation.table(table).ok_or_else(|| no_table(table))?;
    if add(answers, heap)? {
        resize(reservation, variant.bytes() + answers.bytes())?;
        evaluation.wake(table);
    }
    Ok(true)
}

fn predicate_of(graph: Graph<'_>, goal: Cell) -> Option<(Atom, Functor)> {
    let (module, goal) = strip_module(graph, atoms::USER, goal);
    Some((module, graph.callable(goal)?.0))
}

#[cold]
fn not_stratified(goal: &Record) -> Throw {
    let name = predicate_of(goal.graph(), goal.root())
        .map_or("table".into(), |(module, name)| indicator(module, name));
    Throw::permission("negate", "incomplete_table", name)
        .because("it depends on its own negation, or on a collection of all its own answers")
}

/// Abolishes the tables of one predicate.
pub(super) fn abolish_predicate(m: &mut Machine, module: Atom, functor: Functor) {
    let args: Vec<Cell> = (0..functor.arity()).map(|_| m.heap.var()).collect();
    let parts = [m.heap.hold_atom(module), m.heap.hold_atom(functor.name())];
    let goal = if args.is_empty() { parts[1] } else { m.heap.compound(functor.name(), &args) };
    let pattern = m.heap.compound(atoms::COLON, &[parts[0], goal]);
    complete::abolish(m, Some(pattern));
}

builtins! {
    #[name = "$set_tabled"]
    fn set_tabled(m: &mut Machine, head: Callable, is_tabled: bool) -> Outcome {
        m.program().set_property(m.program().consulted(head.module, head.functor)?, Property::Tabled, is_tabled);
        Ok(true)
    }

    /// `abolish_all_tables`: forgets every table. One that is being filled answers its caller, and is not kept.
    fn abolish_all_tables(m: &mut Machine) -> Outcome {
        complete::abolish(m, None);
        Ok(true)
    }

    #[name = "$table_abolish"]
    fn abolish(m: &mut Machine, pattern: Cell) -> Outcome {
        complete::abolish(m, Some(pattern));
        Ok(true)
    }

    #[name = "$table_list"]
    fn list(m: &mut Machine, pairs: Out) -> Outcome {
        let tables = complete::all(m);
        let pair = |table| {
            let args = [m.heap.load(&table_of(&table).variant.goal), m.heap.handle(&table)];
            m.heap.compound(atoms::MINUS, &args)
        };
        let found: Vec<Cell> = tables.into_iter().map(pair).collect();
        pairs.unify(m, found)
    }

    // Answer is the tuple of the variables of Template.
    #[name = "$table_find"]
    fn find(m: &mut Machine, goal: Cell, template: Cell, answer: Cell, found: Out) -> Outcome {
        let variables = m.graph().variables(template);
        if variables.iter().any(|variable| variable.is(Tag::AttVar)) {
            return found.unify(m, atom!("constrained"));
        }
        let call = Call::new(m.graph(), goal)?;
        let (EngineState { evaluation, .. }, heap) = m.state_and_heap();
        // An engine finishes its own table even if another has completed the same one meanwhile.
        let state = match evaluation.find(heap.graph(), call) {
            Some(table) => heap.compound(atom!("incomplete"), &[Cell::int(table as i64)]),
            None => match evaluation.find_unpublished(heap.graph(), call).or_else(|| complete::find(m, call)) {
                Some(table) => {
                    let table = m.heap.handle(&table);
                    m.heap.compound(atom!("complete"), &[table])
                }
                None => Cell::atom(atom!("absent")),
            },
        };
        let tuple = tuple_of(m, &variables);
        m.unify_all([(answer, tuple), (found.cell, state)])
    }

    #[name = "$table_answer"]
    fn answer(m: &mut Machine, table: Held<Table>, tuple: Cell) -> Outcome {
        m.each(&[tuple], 0..table.rows.len(), move |m, cells, index| {
            let values = load(&mut m.heap, table.rows.get(index));
            bind(m, cells[0], &values)
        })
    }

    #[name = "$table_open"]
    fn open(m: &mut Machine, goal: Cell, keeper: Cell, table: Out) -> Outcome {
        let variant = Call::new(m.graph(), goal)?.record(&mut m.heap);
        let answers = if keeper.is(Tag::Atom) { Answers::All(Default::default()) } else { Answers::Best(Box::default()) };
        let reservation = reserve(m, variant.bytes())?;
        let position = m.state().evaluation.open(variant, answers, reservation);
        if position == 0 {
            m.state().evaluation.since = complete::now(m);
        }
        table.unify(m, position)
    }

    #[name = "$table_add"]
    fn add(m: &mut Machine, table: Natural, tuple: Cell) -> Outcome {
        change(m, table.0, |answers, heap| match answers {
            Answers::All(set) => Ok(set.insert(heap, tuple)?.1),
            Answers::Best(_) => Err(no_table(table.0)),
        })
    }

    #[name = "$table_best"]
    fn best(m: &mut Machine, table: Natural, key: Cell, tuple: Cell) -> Outcome {
        let (EngineState { evaluation, .. }, heap) = m.state_and_heap();
        let Some(Incomplete { answers: Answers::Best(best), .. }) = evaluation.table(table.0) else {
            return Err(no_table(table.0));
        };
        let values = best.get(heap.graph(), key)?.map(|row| load(heap, row));
        values.map_or(Ok(false), |values| bind(m, tuple, &values))
    }

    #[name = "$table_put"]
    fn put(m: &mut Machine, table: Natural, key: Cell, tuple: Cell) -> Outcome {
        change(m, table.0, |answers, heap| match answers {
            Answers::Best(best) => best.put(heap, key, tuple).map(|()| true),
            Answers::All(_) => Err(no_table(table.0)),
        })
    }

    #[name = "$table_suspend"]
    fn suspend(m: &mut Machine, source: Natural, owner: Natural, consumer: Cell) -> Outcome {
        let continuation = m.heap.record(consumer, Attributes::Keep).unreserved();
        let reservation = reserve(m, CONSUMER_OVERHEAD + continuation.bytes())?;
        let evaluation = &mut m.state().evaluation;
        evaluation.table(source.0.max(owner.0)).ok_or_else(|| no_table(source.0))?;
        evaluation.suspend(source.0, owner.0, continuation, reservation);
        Ok(true)
    }

    #[name = "$table_not_stratified"]
    fn refuse_negation(m: &mut Machine, table: Natural) -> Outcome {
        let found = m.state().evaluation.table(table.0);
        Err(found.map_or_else(|| no_table(table.0), |found| not_stratified(&found.variant.goal)))
    }

    // Gives each consumer that has answers to see, until there is none.
    #[name = "$table_work"]
    fn work(m: &mut Machine, leader: Natural, consumer: Cell, source: Cell, position: Cell) -> Outcome {
        m.solutions(&[consumer, source, position], move |m, cells| {
            let (EngineState { evaluation, .. }, heap) = m.state_and_heap();
            let Some((continuation, source, position)) = evaluation.next_work(leader.0) else {
                return Ok(Attempt::EXHAUSTED);
            };
            let found = [heap.load(continuation), Cell::int(source as i64), Cell::int(position as i64)];
            Ok(Attempt { succeeded: m.unify_all(cells.iter().copied().zip(found))?, is_last: false })
        })
    }

    // Gives a consumer the answers that it has not seen, with those that it adds meanwhile.
    #[name = "$table_unseen"]
    fn unseen(m: &mut Machine, source: Natural, consumer: Natural, tuple: Cell) -> Outcome {
        m.solutions(&[tuple], move |m, cells| {
            let (EngineState { evaluation, .. }, heap) = m.state_and_heap();
            let Some(answer) = evaluation.next_answer(source.0, consumer.0) else { return Ok(Attempt::EXHAUSTED) };
            let values = load(heap, answer);
            Ok(Attempt { succeeded: bind(m, cells[0], &values)?, is_last: false })
        })
    }

    #[name = "$table_close"]
    fn close(m: &mut Machine, leader: Natural, found: Cell) -> Outcome {
        let evaluation = &mut m.state().evaluation;
        let (since, may_publish) = (evaluation.since, evaluation.may_publish());
        let seal = |table: Incomplete| complete::seal(table.variant, table.answers.into_rows(), table.reservation);
        let tables: SmallVec<[_; 1]> = evaluation.complete(leader.0).into_iter().map(seal).collect();
        let is_published = tables.is_empty() || may_publish && complete::publish(m, since, &tables);
        if !is_published {
            m.state().evaluation.keep_unpublished(&tables);
        }
        let (state, table) = match tables.first() {
            Some(table) => (atom!("complete"), m.heap.handle(table)),
            None => (atom!("incomplete"), Cell::int(leader.0 as i64)),
        };
        let state = m.heap.compound(state, &[table]);
        m.unify(found, state)
    }

    #[name = "$table_abandon"]
    fn abandon(m: &mut Machine, table: Natural) -> Outcome {
        m.state().evaluation.abandon(table.0);
        Ok(true)
    }
}
