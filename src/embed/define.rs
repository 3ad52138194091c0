//! Defining predicates in Rust.

use std::sync::Arc;

use hornpipe_runtime::catch_panic;

use super::arguments::{Link, copy_out, unify_linked};
use super::guarded::{HostValue, guarded, predicate_panicked};
use super::run::caught;
use super::{Context, Function, IntoSolution, IntoSolutions, Prolog};
use crate::engine::call_raw;
use crate::error::{Error, Outcome, Throw};
use crate::machine::{Attempt, Foreign, Machine};
use crate::program::Property;
use crate::term::{Arena, Cell, Functor, Name, atoms};

impl Prolog {
    /// Defines a deterministic predicate in the module `user`, or replaces one that Rust defined.
    ///
    /// Its arguments are the function's, and then the result, if that is a value: see
    /// [`IntoSolution`]. A wrong argument raises the ISO error. A panic ends only the query that
    /// called it. A closure that holds a clone of this instance keeps it from ever being freed: call
    /// back through [`define_raw`](Self::define_raw) instead.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define("double", |x: i64| x * 2)?;
    /// prolog.define("even", |x: i64| x % 2 == 0)?;
    /// assert!(prolog.query("double(21, X), even(X)")?.holds()?);
    /// assert!(prolog.query("catch(double(a, _), error(type_error(integer, a), _), true)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the predicate is a control construct or an ISO builtin, or is defined by clauses.
    pub fn define<Args, F>(&self, name: &str, function: F) -> Result<(), Error>
    where
        F: Function<Args, Output: IntoSolution>,
    {
        self.attach(name, F::INPUTS + usize::from(F::Output::HAS_VALUE), move |m, cells| {
            let (inputs, link) = copy_out(&mut m.heap, &cells[..F::INPUTS]);
            deliver(m, cells.get(F::INPUTS).copied(), function.apply(&inputs)?, link)
        })
    }

    /// Defines a predicate with a solution for each item of an iterator.
    ///
    /// An item is pulled only when backtracking asks for it, and a cut drops the iterator.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_iter("from", |start: u64| start..)?;
    /// assert!(prolog.query("from(10, X), X mod 7 =:= 0, !, X == 14")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`define`](Self::define).
    pub fn define_iter<Args, Kind, F>(&self, name: &str, function: F) -> Result<(), Error>
    where
        F: Function<Args, Output: IntoSolutions<Kind>>,
    {
        let has_value = <<F::Output as IntoSolutions<Kind>>::Iter as Iterator>::Item::HAS_VALUE;
        self.attach(name, F::INPUTS + usize::from(has_value), move |m, cells| {
            let (inputs, link) = copy_out(&mut m.heap, &cells[..F::INPUTS]);
            let mut items = HostValue::new(function.apply(&inputs)?.into_solutions()?);
            let (copies, originals) =
                link.map_or((None, Cell::NIL), |link| (Some(link.copies), link.originals));
            m.solutions(&[cells.get(F::INPUTS).copied().unwrap_or(Cell::NIL), originals], move |m, cells| {
                guarded(m, |m| {
                    let Some(item) = items.next() else { return Ok(Attempt::EXHAUSTED) };
                    let link = copies.clone().map(|copies| Link { copies, originals: cells[1] });
                    let succeeded = deliver(m, has_value.then_some(cells[0]), item, link)?;
                    Ok(Attempt { succeeded, is_last: items.size_hint().1 == Some(0) })
                })
            })
        })
    }

    /// Defines a predicate that works through a [`Context`]: it can unify any argument, call Prolog, and
    /// yield from any depth of Rust recursion. It succeeds if it returns `true`.
    ///
    /// A call stays on one thread. That is the caller's, or under a [stream](crate::Engine::into_stream) a
    /// helper thread.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_raw("negated", 2, |cx| match cx.get::<Option<i64>>(0)? {
    ///     Some(value) => cx.unify(1, -value),
    ///     None => cx.get::<i64>(1).and_then(|value| cx.unify(0, -value)),
    /// })?;
    /// assert!(prolog.query("negated(1, -1), negated(X, 2), X == -2")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`define`](Self::define).
    pub fn define_raw<F>(&self, name: &str, arity: usize, function: F) -> Result<(), Error>
    where
        F: Fn(&mut Context<'_>) -> Result<bool, Error> + Send + Sync + 'static,
    {
        // Each call clones the `Arc`, as its frames may outlive the engine and the instance.
        let function = Arc::new(HostValue::new(function));
        self.attach(name, arity, move |m, cells| {
            let (function, cells) = (function.clone(), cells.into());
            call_raw(m, move |yielder| {
                let result = catch_panic(|| function(&mut Context::new(yielder, cells)));
                if let Ok(m) = yielder.lent() {
                    m.reply(
                        result
                            .map_err(|message| predicate_panicked(m, &message))
                            .and_then(|result| Ok(result?)),
                    );
                }
            })
        })
    }

    pub(super) fn attach(
        &self,
        name: &str,
        arity: usize,
        body: impl Fn(&mut Machine, &[Cell]) -> Outcome + Send + Sync + 'static,
    ) -> Result<(), Error> {
        let body = HostValue::new(body);
        self.attach_boxed(name, arity, Foreign(Box::new(move |m, cells| guarded(m, |m| body(m, cells)))))
            .map_err(|throw| caught(throw, &mut Arena::default()))
    }

    fn attach_boxed(&self, name: &str, arity: usize, body: Foreign) -> Result<(), Throw> {
        let (program, _epoch, name) = (self.program(), self.program().epochs.current(), Name::new(name));
        let functor = Functor::new(name.atom(), arity.min(Functor::MAX_ARITY));
        let predicate = match program.module(atoms::USER).definition(functor) {
            Some(predicate) if predicate.is(Property::Native) => predicate,
            Some(_) => {
                return Err(Throw::permission("modify", "procedure", functor).because("Prolog defines it"));
            }
            None => program.definable(atoms::USER, functor)?,
        };
        program.set_foreign(predicate, Arc::new(body));
        Ok(())
    }
}

/// Concludes a call with what its function gave. `output` is the last argument, if there is a value.
#[inline]
pub(super) fn deliver(
    m: &mut Machine,
    output: Option<Cell>,
    solution: impl IntoSolution,
    link: Option<Link>,
) -> Outcome {
    match (solution.into_solution()?, output) {
        (Some(value), Some(output)) => unify_linked(m, output, &value, link.as_slice()),
        (solution, _) => Ok(solution.is_some()),
    }
}
