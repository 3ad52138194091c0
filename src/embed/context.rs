//! What a lower-level Rust predicate can do while it runs.
//!
//! The heap is not collected until the predicate returns, however long it goes on yielding and
//! calling. So whatever those put on the heap is taken off again at once.

use std::fmt;

use super::arguments::{Copies, Link, copy_out, unify_linked};
use super::function::in_argument;
use super::run::caught;
use crate::convert::FromTerm;
use crate::engine::Engine;
use crate::error::{Error, Throw};
use crate::machine::{Errand, Machine, Request};
use crate::term::{Cell, Handle, Term, atoms};

/// A call of a predicate made by [`Prolog::define_raw`](crate::Prolog::define_raw).
///
/// When a limit runs out or the engine is cancelled or dropped, its methods give an error. Pass that
/// on with `?`.
///
/// ```
/// use hornpipe::{Context, Error, Prolog, Term};
///
/// fn leaves(cx: &mut Context<'_>, tree: &Term) -> Result<(), Error> {
///     match tree.unpack::<2>("node") {
///         Some(branches) => branches.iter().try_for_each(|branch| leaves(cx, branch)),
///         None => cx.yield_term(tree),
///     }
/// }
/// let prolog = Prolog::new();
/// prolog.define_raw("leaves", 1, |cx| {
///     let tree = cx.get(0)?;
///     leaves(cx, &tree).map(|()| false)
/// })?;
/// let engine = prolog.query("leaves(node(node(a, b), c))")?.engine("_");
/// assert_eq!(engine.collect::<Result<Term, _>>()?.to_string(), "[a,b,c]");
/// # Ok::<(), Error>(())
/// ```
pub struct Context<'call> {
    machine: &'call mut Machine,
    cells: &'call [Cell],
    /// The arguments as they are since the last unification, if they have been asked for.
    copies: Option<Copies>,
    links: Vec<Link>,
}

impl<'call> Context<'call> {
    pub(super) fn new(machine: &'call mut Machine, cells: &'call [Cell]) -> Self {
        Self { machine, cells, copies: None, links: Vec::new() }
    }

    /// An argument, counting from zero. As an `Option`, an unbound one is `None`.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_raw("positive", 1, |cx| Ok(cx.get::<f64>(0)? > 0.0))?;
    /// assert!(prolog.query("positive(1)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such argument, or it is not a `T`.
    pub fn get<T: FromTerm>(&mut self, index: usize) -> Result<T, Error> {
        self.cell(index)?;
        let copies = self.copies.get_or_insert_with(|| {
            let (copies, link) = copy_out(&mut self.machine.heap, self.cells);
            self.links.extend(link);
            copies
        });
        copies[index].get().map_err(in_argument(index))
    }

    /// Unifies an argument with a value, and says whether that succeeded. If not, nothing is bound.
    ///
    /// Variables that came from [`get`](Self::get) are the caller's own. Goals that wait on them are
    /// woken once the predicate has returned.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_raw("origin", 2, |cx| Ok(cx.unify(0, 0)? && cx.unify(1, 0)?))?;
    /// assert!(prolog.query("origin(X, X)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such argument, or the `occurs_check` flag raises an error.
    pub fn unify(&mut self, index: usize, value: impl Into<Term>) -> Result<bool, Error> {
        let (target, value) = (self.cell(index)?, value.into());
        self.copies = None;
        let trial = self.machine.begin_trial();
        let outcome = unify_linked(self.machine, target, &value, &self.links)
            .map_err(|throw| caught(throw, &mut self.machine.heap));
        self.machine.end_trial(trial, matches!(outcome, Ok(true)));
        outcome
    }

    /// Runs a goal within the caller's limits, and gives a copy of it as its first answer instantiates it.
    ///
    /// What the goal yields is passed on to whoever pulls from the caller.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_raw("first", 1, |cx| {
    ///     let goal = cx.get(0)?;
    ///     cx.call(&goal)?.map_or(Ok(false), |solved| cx.unify(0, solved))
    /// })?;
    /// assert!(prolog.query("findall(X, first(between(1, 3, X)), [1])")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the goal raises an exception, or Rust and Prolog have called each other 200 deep.
    pub fn call(&mut self, goal: &Term) -> Result<Option<Term>, Error> {
        let mut first = None;
        self.call_each(goal, |_, solved| {
            first = Some(solved);
            Ok(false)
        })?;
        Ok(first)
    }

    /// As [`call`](Self::call), but gives `action` one answer after another while it returns `true`.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_raw("count", 2, |cx| {
    ///     let (goal, mut count) = (cx.get(0)?, 0);
    ///     cx.call_each(&goal, |_, _| {
    ///         count += 1;
    ///         Ok(true)
    ///     })?;
    ///     cx.unify(1, count)
    /// })?;
    /// assert!(prolog.query("count(between(1, 3, _), 3)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for `call`, and whatever `action` gives.
    pub fn call_each(
        &mut self,
        goal: &Term,
        mut action: impl FnMut(&mut Self, Term) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let engine = self.start(goal);
        let mut pull_all = || {
            while let Some(term) = self.visit(&engine, Errand::Pull)? {
                if self.machine.pulled_a_yield() {
                    self.yield_term(term)?;
                } else if !action(self, term)? {
                    break;
                }
            }
            Ok(())
        };
        let outcome = pull_all();
        outcome.and(self.visit(&engine, Errand::Destroy).map(drop))
    }

    /// Hands a value to whoever is pulling, as `engine_yield/1` does, and returns at the next pull.
    ///
    /// Meanwhile the engine is pinned to this thread, and other code runs on it. So hold no lock and
    /// no scoped thread-local across a yield, nor across a call whose goal may yield or wait.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_raw("count_up", 0, |cx| (0u64..).try_for_each(|n| cx.yield_term(n)).map(|()| true))?;
    /// assert_eq!(prolog.query("count_up")?.engine("_").nth(5).unwrap()?, 5.into());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the caller is not an engine that can be pulled, or will not be pulled again.
    pub fn yield_term(&mut self, value: impl Into<Term>) -> Result<(), Error> {
        let value = value.into();
        self.suspend(|m| {
            let cell = value.load_into(&mut m.heap);
            m.yield_term(cell)?;
            m.suspend_here().map(drop)
        })
    }

    /// Takes the term that was posted to this engine, if there is one.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_raw("mail", 1, |cx| cx.fetch().map_or(Ok(false), |term| cx.unify(0, term)))?;
    /// let mut engine = prolog.query("mail(X)")?.engine("X");
    /// engine.post("hello")?;
    /// assert_eq!(engine.next().unwrap()?, "hello".into());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn fetch(&mut self) -> Option<Term> {
        self.machine.mailbox().take().map(Term::from)
    }

    /// Charges so many inferences for work done in Rust. Call it in long loops, so that limits can end them.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_raw("spin", 0, |cx| loop { cx.spend(1)? })?;
    /// assert!(prolog.query("spin")?.limits(hornpipe::Limits::default().inferences(100)).holds().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a limit has run out or the query has been cancelled.
    pub fn spend(&mut self, inferences: usize) -> Result<(), Error> {
        let m = &mut *self.machine;
        m.spend(inferences);
        if m.fuel() >= 0 {
            return Ok(());
        }
        m.request(Request::Checkpoint)
            .and_then(|_| m.suspend_here())
            .map(drop)
            .map_err(|throw| caught(throw, &mut m.heap))
    }

    fn cell(&self, index: usize) -> Result<Cell, Error> {
        self.cells
            .get(index)
            .copied()
            .ok_or_else(|| Error::formal("existence_error", ["argument".into(), index.into()]))
    }

    /// Not inlined, so that no machine stays in the frame of a predicate that recurses.
    #[inline(never)]
    fn start(&self, goal: &Term) -> Handle {
        let mut child = self.machine.child();
        let goal = goal.load_into(&mut child.heap);
        child.set_pullable(self.machine.is_pullable());
        child.start(atoms::USER, goal, goal);
        Engine::create(child)
    }

    fn visit(&mut self, engine: &Handle, errand: Errand) -> Result<Option<Term>, Error> {
        self.suspend(|m| {
            let (engine, pulled) = (m.heap.handle(engine), m.heap.var());
            m.visit(engine, errand, pulled, Cell::NIL)?;
            Ok((m.suspend_here()? && errand == Errand::Pull).then(|| Term::copy_from(&mut m.heap, pulled)))
        })
    }

    /// Counts an inference, and makes a request that leaves nothing on the heap.
    fn suspend<T>(&mut self, request: impl FnOnce(&mut Machine) -> Result<T, Throw>) -> Result<T, Error> {
        self.spend(1)?;
        let m = &mut *self.machine;
        let (length, holds) = (m.heap.len(), std::mem::take(&mut m.heap.holds));
        let outcome = request(m).map_err(|throw| caught(throw, &mut m.heap));
        m.heap.cells.truncate(length);
        m.heap.holds = holds;
        outcome
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("arity", &self.cells.len()).finish_non_exhaustive()
    }
}
