//! An instance: one program, and the ways to ask it things.

use std::fmt;
use std::sync::Arc;

use super::run::Run;
use super::{Builder, Limits, Query};
use crate::builtins::stores;
use crate::engine::Puller;
use crate::error::Error;
use crate::machine::Machine;
use crate::program::Program;
use crate::syntax::{Clause, ReadOptions, read_term};
use crate::term::{Arena, Loader, Term, atoms};
use crate::threads;

/// A Prolog program, and the means to run it.
///
/// Clones are the same instance, and any number of threads may use it at once. Separate instances
/// share only the table of atoms. Everything is freed when the last clone, [`Query`], and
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

impl Instance {
    fn stop_threads_and_engines(&self) {
        threads::shut_down(&self.program);
        self.program.state.engines.stop_all(Puller::Thread);
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.stop_threads_and_engines();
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
        Query::parse(self, None, text)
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

    /// Ends the instance's work as dropping it would, and says whether all its output was written.
    ///
    /// It stops the threads and engines that Prolog code made, runs their cleanup handlers, flushes every
    /// stream and removes temporary files. Queries still run afterwards, but do not count on threads.
    ///
    /// ```
    /// use std::io::{BufWriter, Cursor};
    ///
    /// let prolog = hornpipe::Prolog::builder().output(BufWriter::new(Cursor::new([0; 4]))).build();
    /// assert!(prolog.query("write('more than four bytes')")?.holds()?);
    /// assert!(prolog.shut_down().unwrap_err().to_string().starts_with("cannot write user_output"));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a write failed, now or earlier, where no goal could get the error: in a stream that was left
    /// open, in the cleanup of an engine that was stopped, or in a thread that nobody joined. The first
    /// such failure is the error, and [`Error::related`] has the rest.
    pub fn shut_down(&self) -> Result<(), Error> {
        self.0.stop_threads_and_engines();
        let state = &self.program().state;
        state.streams.flush_all();
        state.temporary_files.remove_all();
        state.streams.losses.take()
    }

    /// Names the machine code that this instance makes from now on in `/tmp/perf-PID.map`, where Linux's `perf`
    /// looks. Its reports then show predicates in place of bare addresses. Where there is no
    /// [native code](Builder::native), this does nothing.
    ///
    /// ```no_run
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.enable_perf_map()?;
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be created.
    pub fn enable_perf_map(&self) -> std::io::Result<()> {
        crate::native::open_perf_map().map(|()| self.program().use_perf_map())
    }

    pub(super) fn around(program: Arc<Program>, limits: Limits) -> Self {
        Self(Arc::new(Instance { program, limits }))
    }

    /// Drops this handle without blocking an executor. If it is the last, and the instance has threads
    /// or cleanup handlers to wait for, a new thread ends the instance.
    pub(super) fn release_without_blocking(self) {
        self.program().state.engines.stop_orphans(Puller::Executor);
        let Some(instance) = Arc::into_inner(self.0) else { return };
        let has_jobs = || instance.program.state.workers.have_jobs();
        if !has_jobs() {
            instance.program.state.engines.stop_all(Puller::Executor);
        }
        if has_jobs() {
            // If no thread can be started the closure is dropped, which ends the instance here.
            drop(std::thread::Builder::new().name("hornpipe-cleanup".into()).spawn(move || drop(instance)));
        }
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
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
        Ok(read_term(text, arena, &ReadOptions { operators, flags: user.flags, ..ReadOptions::default() })?)
    }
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
