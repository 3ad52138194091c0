//! An instance: one program, and the ways to change it and to ask it things.

use std::fmt;
use std::sync::Arc;

use super::run::{Run, caught};
use super::{Builder, Limits, Query};
use crate::builtins::arguments::Callable;
use crate::builtins::{stores, threads};
use crate::compile::split_clause;
use crate::engine::Registry;
use crate::error::{Error, Throw};
use crate::machine::Machine;
use crate::program::{Addition, End, Program, Property, Session, indicator, strip_module};
use crate::syntax::{Clause, ReadOptions, read_term};
use crate::term::{Arena, Cell, Loader, Term, atoms};

/// A Prolog program, and the means to run it.
///
/// Clones are the same instance, and any number of threads may use it at once. Separate instances
/// share nothing that can change. Everything is freed when the last clone, [`Query`], and
/// [`Engine`](crate::Engine) are gone.
///
/// ```
/// let prolog = hornpipe::Prolog::new();
/// prolog.consult_str("parent(tom, bob). parent(bob, ann).")?;
/// let answer = prolog.query("parent(tom, X), parent(X, Y)")?.first()?.unwrap();
/// assert_eq!(answer.get::<String>("Y")?, "ann");
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone)]
pub struct Prolog(Arc<Instance>);

struct Instance {
    program: Arc<Program>,
    limits: Limits,
}

impl Drop for Instance {
    fn drop(&mut self) {
        threads::shut_down(&self.program);
        self.program.service::<Registry>().shut_down();
        stores::shut_down(&self.program);
    }
}

impl Prolog {
    /// An instance with nothing loaded. Libraries are loaded as they are first used.
    ///
    /// ```
    /// assert!(hornpipe::Prolog::new().query("append([a], [b], [a, b])")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn new() -> Self {
        Self::builder().build()
    }

    /// Sets up an instance with a sandbox, limits or streams of its own.
    ///
    /// ```
    /// let guest = hornpipe::Prolog::builder().sandboxed().build();
    /// assert!(guest.query("getenv('HOME', _)")?.holds().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Parses a goal, with the operators that hold now, into a query that can be run many times.
    ///
    /// Give values with [`Query::bind`] rather than by formatting them into the text.
    ///
    /// ```
    /// let query = hornpipe::Prolog::new().query("between(1, 3, X)")?;
    /// assert_eq!(query.into_iter().count(), 3);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the text is not one term. The full stop is optional.
    pub fn query(&self, text: &str) -> Result<Query, Error> {
        Query::parse(self, text)
    }

    /// Runs a goal that is a term, and gives the goal as its first answer instantiates it.
    ///
    /// ```
    /// use hornpipe::{Prolog, Term};
    ///
    /// let goal = Term::compound("length", [Term::list(["a", "b"]), Term::var()]);
    /// assert_eq!(Prolog::new().once(&goal)?.unwrap().to_string(), "length([a,b],2)");
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the goal raises an exception or exceeds the instance's limits.
    pub fn once(&self, goal: &Term) -> Result<Option<Term>, Error> {
        self.ask(goal, goal)
    }

    /// Adds a fact or a rule after the other clauses of its predicate, as `assertz/1` does.
    ///
    /// ```
    /// use hornpipe::{Prolog, Term};
    ///
    /// let prolog = Prolog::new();
    /// prolog.assert(Term::compound("age", [Term::atom("bob"), Term::from(42)]))?;
    /// assert!(prolog.query("age(bob, 42)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the term is not a clause, or its predicate is static. The clauses of a `thread_local`
    /// predicate belong to one query: give them with [`Query::assume`].
    pub fn assert(&self, clause: impl Into<Term>) -> Result<(), Error> {
        let mut arena = Arena::default();
        let clause = clause.into().load_into(&mut arena);
        add_clause(&Session::new(self.program().clone(), None), &mut arena, clause, Scope::Instance)
    }

    /// Removes the first clause that unifies with this one, as `retract/1` does, and says if there was one.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.assert("raining")?;
    /// assert!(prolog.retract("raining")?);
    /// assert!(!prolog.retract("raining")?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the term is not a clause, or its predicate is static.
    pub fn retract(&self, clause: impl Into<Term>) -> Result<bool, Error> {
        Ok(self.ask(&Term::compound("retract", [clause.into()]), &Term::nil())?.is_some())
    }

    pub(super) fn around(program: Arc<Program>, limits: Limits) -> Self {
        Self(Arc::new(Instance { program, limits }))
    }

    pub(super) fn program(&self) -> &Arc<Program> {
        &self.0.program
    }

    pub(super) fn limits(&self) -> Limits {
        self.0.limits
    }

    /// The template as the goal's first answer instantiates it.
    pub(super) fn ask(&self, goal: &Term, template: &Term) -> Result<Option<Term>, Error> {
        let start = |machine: &mut Machine| {
            let mut loader = Loader::default();
            let [goal, template] = [goal, template].map(|term| loader.load(term, &mut machine.heap));
            machine.set_pullable(false);
            machine.start(atoms::USER, goal, template);
            Ok(())
        };
        Run::new(self, self.limits(), None, start).next().transpose()
    }

    /// Reads one term as the module `user` would.
    pub(super) fn read<'t>(&self, text: &'t str, arena: &mut Arena) -> Result<Clause<'t>, Error> {
        let [user, system] =
            [atoms::USER, atoms::SYSTEM].map(|name| self.program().module(name).settings.read());
        let operators = &[&user.operators, &system.operators];
        Ok(read_term(
            text,
            arena,
            &ReadOptions { operators, double_quotes: user.double_quotes, ..ReadOptions::default() },
        )?)
    }
}

/// Who is to see a clause.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Instance,
    Query,
}

/// Asserts a clause, unless its predicate would give it another scope than the one that is meant.
pub(super) fn add_clause(
    session: &Session,
    arena: &mut Arena,
    clause: Cell,
    scope: Scope,
) -> Result<(), Error> {
    let graph = arena.graph();
    let (module, bare) = strip_module(graph, atoms::USER, clause);
    let added = Callable::within(graph, module, split_clause(graph, bare)[0]).and_then(
        |Callable { module, functor, .. }| {
            let is_private = session
                .program()
                .own_or_imported(module, functor)
                .is_some_and(|found| found.is(Property::ThreadLocal));
            let refuse = |action, reason| {
                Err(Throw::permission(action, "procedure", indicator(module, functor)).because(reason))
            };
            match (scope, is_private) {
                (Scope::Instance, true) => refuse("modify", "it is thread_local: use Query::assume"),
                (Scope::Query, false) => refuse("assume", "declare it thread_local"),
                _ => session.add_clause(arena, atoms::USER, clause, Addition::Assert(End::Back)).map(drop),
            }
        },
    );
    added.map_err(|throw| caught(throw, arena))
}

impl Default for Prolog {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Prolog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prolog")
            .field("is_sandboxed", &self.program().is_sandboxed())
            .field("limits", &self.limits())
            .finish_non_exhaustive()
    }
}
