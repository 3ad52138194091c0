//! What a lower-level Rust predicate can do while it runs.
//!
//! The heap is not collected until the predicate returns, however long it goes on yielding and calling.
//! So whatever a yield or a call puts on the heap is taken off again at once.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use hornpipe_runtime::Yielder;
use smallvec::SmallVec;

use super::arguments::{Copies, Link, copy_out, unify_linked};
use super::function::in_argument;
use super::run::caught;
use crate::convert::FromTerm;
use crate::engine::Engine;
use crate::error::{Error, Outcome};
use crate::limits::Abort;
use crate::machine::{EngineOp, Machine, Posted, Request};
use crate::term::{Cell, Term, atoms};

/// A call of a predicate made by [`Prolog::define_raw`](crate::Prolog::define_raw).
///
/// When a limit runs out or the engine is cancelled or dropped, its methods give an error. Pass that
/// on with `?`. It cannot leave its thread:
///
/// ```compile_fail,E0277
/// hornpipe::Prolog::new().define_raw("stray", 0, |cx| {
///     std::thread::scope(|scope| scope.spawn(|| cx.yield_term(1)).join().unwrap()).map(|()| true)
/// });
/// ```
///
/// This one yields from a recursion:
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
    yielder: &'call mut Yielder<Machine>,
    cells: SmallVec<[Cell; 4]>,
    /// The arguments as they are since the last unification, if they have been asked for.
    copies: Option<Copies>,
    links: Vec<Link>,
}

impl<'call> Context<'call> {
    pub(super) fn new(yielder: &'call mut Yielder<Machine>, cells: SmallVec<[Cell; 4]>) -> Self {
        Self { yielder, cells, copies: None, links: Vec::new() }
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
        let m = machine(self.yielder)?;
        let copies = self.copies.get_or_insert_with(|| {
            let (copies, link) = copy_out(&mut m.heap, &self.cells);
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
        let m = machine(self.yielder)?;
        let trial = m.begin_trial();
        let outcome =
            unify_linked(m, target, &value, &self.links).map_err(|throw| caught(throw, &mut m.heap));
        m.end_trial(trial, matches!(outcome, Ok(true)));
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
        start_callback(machine(self.yielder)?, goal);
        let pull_all = || {
            while let Some(term) = self.operate_on_callback(EngineOp::Pull)? {
                if machine(self.yielder)?.pulled_a_yield() {
                    self.yield_term(term)?;
                } else if !action(self, term)? {
                    break;
                }
            }
            Ok(())
        };
        // The goal's cleanup handlers run even if `action` panics.
        let outcome = panic::catch_unwind(AssertUnwindSafe(pull_all));
        let destroyed = self.operate_on_callback(EngineOp::Destroy).map(drop);
        drop(self.yielder.lent().map(|m| m.callbacks().pop()));
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)).and(destroyed)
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
        self.spend(1)?;
        let yield_value = |m: &mut Machine| {
            let cell = value.load_into(&mut m.heap);
            m.yield_term(cell)
        };
        self.ask_driver(yield_value, |_, _| ())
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
        self.yielder.lent().ok()?.mailbox().take().map(|posted| match posted {
            Posted::Integer(value) => Term::build(|_| value),
            Posted::Term(record) => record.unreserved().into(),
        })
    }

    /// Charges `inferences` for work done in Rust. Call it in long loops, so that limits can end them.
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
        let m = machine(self.yielder)?;
        m.spend(inferences);
        if m.fuel() >= 0 { Ok(()) } else { self.ask_driver(|m| m.request(Request::Checkpoint), |_, _| ()) }
    }

    fn cell(&self, index: usize) -> Result<Cell, Error> {
        self.cells
            .get(index)
            .copied()
            .ok_or_else(|| Error::formal("existence_error", ["argument".into(), index.into()]))
    }

    /// Pulls from the innermost callback's engine, or destroys it.
    fn operate_on_callback(&mut self, op: EngineOp) -> Result<Option<Term>, Error> {
        self.spend(1)?;
        let pulled = std::cell::Cell::new(Cell::NIL);
        let request = |m: &mut Machine| {
            let engine = m.callbacks().last().cloned().expect("a callback has been started");
            let engine = m.heap.handle(&engine);
            pulled.set(m.heap.var());
            m.request_op(engine, op, pulled.get(), Cell::NIL)
        };
        self.ask_driver(request, |m, succeeded| {
            (succeeded && op == EngineOp::Pull).then(|| Term::export(&mut m.heap, pulled.get()))
        })
    }

    /// Suspends with a request, and gives what `read` makes of the reply. Nothing is left on the heap.
    fn ask_driver<T>(
        &mut self,
        request: impl FnOnce(&mut Machine) -> Outcome,
        read: impl FnOnce(&mut Machine, bool) -> T,
    ) -> Result<T, Error> {
        let m = machine(self.yielder)?;
        m.begin_scratch();
        let asked = request(m);
        if asked.is_ok() {
            self.yielder.suspend().map_err(|_| Abort::Stopped)?;
        }
        let m = machine(self.yielder)?;
        let reply = asked.and_then(|_| m.take_reply());
        let result = reply.map(|succeeded| read(m, succeeded)).map_err(|throw| caught(throw, &mut m.heap));
        m.end_scratch();
        result
    }
}

/// The machine that is lent to the call. There is none once the engine has gone on without it, or been freed.
fn machine(yielder: &mut Yielder<Machine>) -> Result<&mut Machine, Error> {
    yielder.lent().map_err(|_| Abort::Stopped.into())
}

/// Makes the engine for a callback. Not inlined, so that a `Machine` takes no room in the native frame
/// of a predicate that recurses.
#[inline(never)]
fn start_callback(m: &mut Machine, goal: &Term) {
    let mut child = m.child();
    let goal = goal.load_into(&mut child.heap);
    child.set_pullable(m.is_pullable());
    child.start(atoms::USER, goal, goal);
    m.callbacks().push(Engine::create(child));
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("arity", &self.cells.len()).finish_non_exhaustive()
    }
}
