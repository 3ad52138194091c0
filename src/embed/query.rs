//! A prepared goal, and the values, facts and limits to run it with.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::answer::Names;
use super::clauses::{Scope, add_clause};
use super::run::Run;
use super::{Answer, Answers, Engine, Limits, Prolog, Workspace};
use crate::error::Error;
use crate::machine::Machine;
use crate::term::{Arena, Attributes, Cell, Loader, Record, Term, atom, atoms, system};

/// A goal that is parsed once and can be run any number of times, from any thread.
///
/// Cloning is cheap. Iterating runs it, and finds each answer only when it is asked for.
///
/// ```
/// let prolog = hornpipe::Prolog::new();
/// prolog.consult_str("parent(tom, bob). parent(tom, liz). parent(bob, ann).")?;
/// let query = prolog.query("parent(P, C)")?;
///
/// let mut children = Vec::new();
/// for answer in query.clone().bind("P", "tom") {
///     children.push(answer?.get::<String>("C")?);
/// }
/// assert_eq!(children, ["bob", "liz"]);
/// assert!(!query.bind("P", "ann").holds()?);
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a query does nothing until it is run"]
pub struct Query {
    prepared: Arc<Prepared>,
    /// Values by the position of their variables.
    bindings: SmallVec<[(usize, Term); 2]>,
    facts: Vec<Term>,
    limits: Limits,
    /// A mistake in setting it up, which running it reports.
    fault: Option<Error>,
}

struct Prepared {
    prolog: Prolog,
    workspace: Option<Workspace>,
    text: Box<str>,
    names: Names,
    /// `Goal-answer(Variable..., Residuals)`.
    parts: Record,
}

impl Prepared {
    fn default_limits(&self) -> Limits {
        self.workspace.as_ref().map_or(self.prolog.limits(), |workspace| workspace.limits)
    }
}

/// A query's terms on the heap of the machine that is to run it.
struct Loaded {
    goal: Cell,
    answer: Cell,
}

impl Loaded {
    fn slot(&self, heap: &Arena, position: usize) -> Cell {
        heap.cells[self.answer.offset() + 1 + position]
    }
}

impl Query {
    pub(super) fn parse(prolog: &Prolog, workspace: Option<&Workspace>, text: &str) -> Result<Self, Error> {
        let mut arena = Arena::default();
        let clause = prolog.read(text, &mut arena)?;
        let names = Names(clause.variables.iter().map(|variable| variable.name.into()).collect());
        let slots: Vec<Cell> =
            clause.variables.iter().map(|variable| variable.cell).chain([arena.var()]).collect();
        let answer = arena.compound(atom!("answer"), &slots);
        let mut goal = clause.term;
        if clause.has_dots {
            goal = arena.compound(system::CALL_WITH_DOTS.name(), &[goal]);
        }
        let parts = arena.compound(atoms::MINUS, &[goal, answer]);
        let parts = arena.record(parts, Attributes::Keep);
        let (prolog, workspace) = (prolog.clone(), workspace.cloned());
        let prepared = Arc::new(Prepared { prolog, workspace, text: text.into(), names, parts });
        Ok(Self {
            limits: prepared.default_limits(),
            prepared,
            bindings: SmallVec::new(),
            facts: Vec::new(),
            fault: None,
        })
    }

    /// Gives a variable a value, in place of any it was given before. Text is data and is never parsed.
    ///
    /// If the query has no such variable, running it gives an error.
    ///
    /// ```
    /// let query = hornpipe::Prolog::new().query("atom_length(Name, 9)")?;
    /// assert!(query.clone().bind("Name", "x), halt.").holds()?);
    /// assert!(query.bind("Nmae", "tom").holds().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn bind(mut self, name: &str, value: impl Into<Term>) -> Self {
        match self.prepared.names.position(name) {
            Ok(position) => {
                self.bindings.retain(|(bound, _)| *bound != position);
                self.bindings.push((position, value.into()));
            }
            Err(error) => _ = self.fault.get_or_insert(error),
        }
        self
    }

    /// Adds clauses that only this query and the engines it creates will see.
    ///
    /// Their predicates must be declared `thread_local`, or running the query gives an error. Like any
    /// `thread_local` clauses, they are not seen by threads that the query starts, such as those of
    /// `concurrent_maplist/3` and `par_map/3`.
    ///
    /// ```
    /// use hornpipe::{Prolog, Term};
    ///
    /// let prolog = Prolog::new();
    /// prolog.consult_str(":- thread_local role/1.  allowed :- role(admin).")?;
    /// let allowed = prolog.query("allowed")?;
    /// assert!(allowed.clone().assume([Term::compound("role", ["admin".into()])]).holds()?);
    /// assert!(!allowed.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn assume(mut self, facts: impl IntoIterator<Item: Into<Term>>) -> Self {
        self.facts.extend(facts.into_iter().map(Into::into));
        self
    }

    /// Sets the budgets of each run. Those that `limits` leaves unset are the instance's, or the workspace's.
    ///
    /// ```
    /// let query = hornpipe::Prolog::new().query("between(1, inf, _)")?;
    /// let last = query.limits(hornpipe::Limits::default().inferences(100)).into_iter().last();
    /// assert!(last.unwrap().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits.or(self.prepared.default_limits());
        self
    }

    /// The names of the variables, in order of first occurrence.
    ///
    /// ```
    /// assert!(hornpipe::Prolog::new().query("append(X, _, Y)")?.variables().eq(["X", "Y"]));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.prepared.names.0.iter().map(|name| &**name)
    }

    /// Whether there is an answer.
    ///
    /// ```
    /// assert!(hornpipe::Prolog::new().query("1 < 2")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the goal raises an exception or exceeds a limit, or a name or a fact given to it was wrong.
    pub fn holds(&self) -> Result<bool, Error> {
        let mut run = self.run(|machine, loaded| {
            machine.set_pullable(false);
            machine.start(atoms::USER, loaded.goal, Cell::NIL);
            Ok(())
        });
        Ok(run.next().transpose()?.is_some())
    }

    /// The first answer, if there is one.
    ///
    /// ```
    /// let answer = hornpipe::Prolog::new().query("X is 6 * 7")?.first()?.unwrap();
    /// assert_eq!(answer.get::<i32>("X")?, 42);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`holds`](Self::holds).
    pub fn first(&self) -> Result<Option<Answer>, Error> {
        self.iter().next().transpose()
    }

    /// Starts a run that gives the answers one at a time.
    ///
    /// ```
    /// assert_eq!(hornpipe::Prolog::new().query("between(1, inf, _)")?.iter().take(5).count(), 5);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn iter(&self) -> Answers {
        let names = self.prepared.names.clone();
        let run = self.run(|machine, loaded| {
            let residuals = loaded.slot(&machine.heap, names.0.len());
            let describe = machine.heap.compound(system::RESIDUALS.name(), &[loaded.answer, residuals]);
            machine.set_pullable(false);
            machine.start(atoms::SYSTEM, describe, loaded.answer);
            machine.then_call_in(atoms::USER, loaded.goal);
            Ok(())
        });
        Answers { run, names }
    }

    /// Makes an engine whose items are `template` at each answer, and whatever the goal yields.
    ///
    /// The template is a variable's name, or any term over the query's variables. If it is neither,
    /// the first item is an error.
    ///
    /// ```
    /// let mut engine = hornpipe::Prolog::new().query("between(2, 3, X), Y is X * X")?.engine("X-Y");
    /// assert_eq!(engine.next().unwrap()?.get::<(i32, i32)>()?, (2, 4));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn engine(&self, template: &str) -> Engine {
        Engine(self.run(|machine, loaded| {
            let template = self.load_template(template, &mut machine.heap, &loaded)?;
            machine.start(atoms::USER, loaded.goal, template);
            Ok(())
        }))
    }

    /// Solves the goal once, and gives the elements of the generator that `template` then is.
    ///
    /// See `library(lazy_streams)`. There are none if the goal fails. [`Term::generator`] goes the other way.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.consult_str(":- use_module(library(lazy_streams)).")?;
    /// let primes = prolog.query("prime(G)")?.generator("G").take(4);
    /// assert_eq!(primes.map(|prime| prime?.get()).collect::<Result<Vec<u8>, _>>()?, [2, 3, 5, 7]);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn generator(&self, template: &str) -> Engine {
        Engine(self.run(|machine, loaded| {
            let heap = &mut machine.heap;
            let (generator, element) = (self.load_template(template, heap, &loaded)?, heap.var());
            let elements =
                heap.compound(system::GENERATOR_ELEMENT.name(), &[loaded.goal, generator, element]);
            machine.set_pullable(false);
            machine.start(atoms::SYSTEM, elements, element);
            Ok(())
        }))
    }

    fn load_template(&self, text: &str, heap: &mut Arena, loaded: &Loaded) -> Result<Cell, Error> {
        if let Some(position) = self.variables().position(|name| name == text) {
            return Ok(loaded.slot(heap, position));
        }
        let template =
            self.prepared.prolog.read(text, heap).map_err(|error| error.during("in the template"))?;
        for variable in &template.variables {
            heap.cells[variable.cell.offset()] =
                loaded.slot(heap, self.prepared.names.position(variable.name)?);
        }
        Ok(template.term)
    }

    #[inline]
    fn run(&self, start: impl FnOnce(&mut Machine, Loaded) -> Result<(), Error>) -> Run {
        Run::new(&self.prepared.prolog, self.limits, self.prepared.workspace.as_ref(), |machine| {
            let loaded = self.load(machine)?;
            start(machine, loaded)
        })
    }

    fn load(&self, machine: &mut Machine) -> Result<Loaded, Error> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let (session, heap) = machine.session_and_heap();
        let parts = heap.load(&self.prepared.parts).offset();
        let loaded = Loaded { goal: heap.cells[parts + 1], answer: heap.cells[parts + 2] };
        let mut loader = Loader::default();
        for (position, value) in &self.bindings {
            let variable = heap.graph().deref(loaded.slot(heap, *position));
            heap.cells[variable.offset()] = loader.load(value, heap);
        }
        for fact in &self.facts {
            let fact = fact.load_into(heap);
            add_clause(session, heap, fact, Scope::Query)?;
        }
        Ok(loaded)
    }
}

impl IntoIterator for Query {
    type Item = Result<Answer, Error>;
    type IntoIter = Answers;

    fn into_iter(self) -> Answers {
        self.iter()
    }
}

impl IntoIterator for &Query {
    type Item = Result<Answer, Error>;
    type IntoIter = Answers;

    fn into_iter(self) -> Answers {
        self.iter()
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("text", &self.prepared.text)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
