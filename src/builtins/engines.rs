//! First-class engines. The driver does what these ask for.

use std::task::Poll;

use super::arguments::{Argument, Callable, Natural, Out, take};
use crate::engine::Engine;
use crate::error::{Outcome, Part, Throw};
use crate::machine::{EngineOp, Machine, Posted};
use crate::term::{Atom, Cell, Handle, Shared, Tag, atom};

/// The handle of the engine that a term names, if it exists.
#[inline(always)]
fn find_engine(m: &mut Machine, term: Cell) -> Result<Option<Cell>, Throw> {
    match m.graph().handle(term).and_then(Shared::get::<Engine>) {
        Some(engine) => Ok(engine.exists_for(m).then_some(term)),
        None => {
            term.as_atom().map(|alias| find_alias(m, alias)).ok_or_else(|| Throw::expected("engine", term))
        }
    }
}

#[inline(never)]
fn find_alias(m: &mut Machine, alias: Atom) -> Option<Cell> {
    let handle = m.program().state.engines.by_alias(alias)?;
    Some(m.heap.handle(&handle))
}

/// The driver checks a handle.
#[inline(always)]
fn request_op(m: &mut Machine, engine: Cell, op: EngineOp, target: Cell, message: Cell) -> Outcome {
    let found = if engine.is(Tag::Handle) { Some(engine) } else { find_engine(m, engine)? };
    let handle = found.ok_or_else(|| Throw::existence("engine", engine))?;
    m.request_op(handle, op, target, message)
}

/// An engine's alias if it has one, and else its handle.
fn name_of(m: &mut Machine, engine: &Shared) -> Cell {
    match m.program().state.engines.alias_of(engine.serial()) {
        Some(alias) => m.heap.hold_atom(alias.atom()),
        None => m.heap.handle(&engine.to_handle()),
    }
}

#[derive(Default)]
struct Options {
    alias: Option<Atom>,
    stack_limit: Option<usize>,
}

impl Argument for Options {
    fn take(m: &Machine, list: Cell) -> Result<Self, Throw> {
        if m.graph().dict(list).is_some() {
            let given = super::options::Options::parse(m, list, "engine_option")?;
            let stack_limit = given.get(m, "stack_limit")?.map(|Natural(bytes)| bytes);
            return Ok(Self { alias: given.get(m, "alias")?, stack_limit });
        }
        let mut options = Self::default();
        for option in take::<Vec<Cell>>(m, list)? {
            match m.graph().callable(option) {
                Some((name, &[value])) if name.name() == atom!("alias") => {
                    options.alias = Some(take(m, value)?)
                }
                Some((name, &[value])) if name.name() == atom!("stack_limit") => {
                    options.stack_limit = Some(take::<Natural>(m, value)?.0);
                }
                Some(_) => {}
                None if option.is_var() => return Err(Throw::instantiation()),
                None => return Err(Throw::domain("engine_option", option)),
            }
        }
        Ok(options)
    }
}

fn create(
    m: &mut Machine,
    template: Cell,
    goal: Callable,
    stack_limit: Option<usize>,
) -> Result<Handle, Throw> {
    let grown = m.take_grown();
    m.program().state.engines.make_room(grown);
    m.ensure_room(size_of::<Machine>())?;
    let mut child = m.child();
    if let Some(bytes) = stack_limit {
        child.set_memory_limit(bytes);
    }
    child.start_copy(m, goal.module, goal.term, template);
    let engine = Engine::create(child);
    m.program().state.engines.register(&engine);
    Ok(engine)
}

builtins! {
    /// `engine_create(+Template, :Goal, ?Engine)`: Engine will solve a copy of Goal when it is pulled.
    /// If Engine is an atom, that is its alias.
    fn engine_create(m: &mut Machine, template: Cell, goal: Callable, engine: Out<Atom>) -> Outcome {
        engine_create_with(m, template, goal, engine, Options::default())
    }

    /// `engine_create(+Template, :Goal, ?Engine, +Options)`: the options are `alias(Name)` and
    /// `stack_limit(Bytes)`.
    #[name = "engine_create"]
    fn engine_create_with(m: &mut Machine, template: Cell, goal: Callable, engine: Out<Atom>, options: Options) -> Outcome {
        let handle = create(m, template, goal, options.stack_limit)?;
        match engine.given.or(options.alias) {
            None => engine.unify(m, handle),
            Some(alias) if m.program().state.engines.add_alias(alias, &handle) => engine.unify(m, alias),
            Some(alias) => Err(Throw::permission("create", "engine", alias)),
        }
    }

    /// `engine_next(+Engine, -Term)`: Term is a copy of Engine's next answer or yield. Fails when there
    /// are no more, and throws what Engine throws.
    fn engine_next(m: &mut Machine, engine: Cell, term: Cell) -> Outcome {
        request_op(m, engine, EngineOp::Pull, term, Cell::NIL)
    }

    /// `engine_yield(+Term)`: hands a copy of Term to whoever is pulling, and goes on at the next pull.
    fn engine_yield(m: &mut Machine, term: Cell) -> Outcome {
        m.yield_term(term)
    }

    /// `engine_post(+Engine, +Term)`: leaves a copy of Term for `engine_fetch/1` in Engine.
    fn engine_post(m: &mut Machine, engine: Cell, term: Cell) -> Outcome {
        request_op(m, engine, EngineOp::Post, Cell::NIL, term)
    }

    /// `engine_post(+Engine, +Term, -Reply)`: posts Term, and pulls Reply.
    #[name = "engine_post"]
    fn engine_post_and_pull(m: &mut Machine, engine: Cell, term: Cell, reply: Cell) -> Outcome {
        request_op(m, engine, EngineOp::PostAndPull, reply, term)
    }

    /// `engine_fetch(-Term)`: takes the term that was posted to this engine.
    fn engine_fetch(m: &mut Machine, term: Cell) -> Outcome {
        let Some(posted) = m.mailbox().take() else {
            return m.wait(|m, driver| {
                let culprits = ["term".into(), "delivery".into(), name_of(m, driver.engine).into()];
                Poll::Ready(Err(Throw::error(Part::compound("existence_error", culprits))))
            });
        };
        let posted = match posted {
            Posted::Integer(value) => value,
            Posted::Term(record) => m.heap.load(&record),
        };
        m.unify(term, posted)
    }

    /// `engine_destroy(+Engine)`: runs Engine's pending cleanup handlers, and frees it.
    fn engine_destroy(m: &mut Machine, engine: Cell) -> Outcome {
        request_op(m, engine, EngineOp::Destroy, Cell::NIL, Cell::NIL)
    }

    /// `engine_self(-Engine)`: Engine is the one that runs this goal. Fails if nothing pulls from it.
    fn engine_self(m: &mut Machine, engine: Cell) -> Outcome {
        if !m.is_pullable() {
            return Ok(false);
        }
        m.wait(move |m, driver| {
            let name = name_of(m, driver.engine);
            Poll::Ready(m.unify(engine, name))
        })
    }

    /// `is_engine(@Term)`: Term is the handle or the alias of an engine that has not been destroyed.
    fn is_engine(m: &mut Machine, term: Cell) -> Outcome {
        Ok(matches!(find_engine(m, term), Ok(Some(_))))
    }

    /// `current_engine(?Engine)`: Engine was made by `engine_create/3`, and has not been destroyed.
    fn current_engine(m: &mut Machine, engine: Cell) -> Outcome {
        if !engine.is_var() {
            return is_engine(m, engine);
        }
        let mut engines = m.program().state.engines.engines();
        engines.retain(|handle| handle.get::<Engine>().is_some_and(|engine| engine.exists_for(m)));
        m.each(&[engine], engines, |m, cells, handle| {
            let name = name_of(m, &handle);
            m.unify(cells[0], name)
        })
    }
}
