//! Single clauses that the host adds and removes, for an instance or for one query.

use super::Prolog;
use super::run::caught;
use crate::builtins::arguments::Callable;
use crate::compile::split_clause;
use crate::error::{Error, Throw};
use crate::program::{Addition, End, Property, Session, indicator, strip_module};
use crate::term::{Arena, Cell, Term, atoms};

impl Prolog {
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
    /// predicate belong to one query: give them with [`Query::assume`](crate::Query::assume).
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
    let (graph, _epoch) = (arena.graph(), session.program().epochs.current());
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
