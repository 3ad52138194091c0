//! Loading Prolog text for the host, which gets errors as values and not as messages.

use std::path::Path;
use std::sync::atomic::Ordering;

use super::Prolog;
use super::run::caught;
use crate::error::Error;
use crate::io::{decode_source, file_error};
use crate::term::{Arena, Term, atoms, system};

/// How the name of a text that was given none begins.
const UNNAMED: &str = "<text ";

impl Prolog {
    /// Loads clauses and runs directives. Warnings, such as that a directive failed, go to `user_error`.
    ///
    /// Each text is a source of its own: a static predicate that an earlier one defined is replaced,
    /// with a warning, unless it is `multifile`.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// let error = prolog.consult_str("good(1).\nbad(1 2).\ngood(2).").unwrap_err();
    /// assert_eq!(error.location().unwrap().line(), 2);
    /// assert!(prolog.query("good(2)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Loading goes on after a faulty clause or directive. The first is the error, with its line and
    /// column, and [`Error::related`] has the rest. Exceeding the instance's limits ends the load.
    pub fn consult_str(&self, text: &str) -> Result<(), Error> {
        let number = self.program().state.unnamed_texts.fetch_add(1, Ordering::Relaxed) + 1;
        self.consult_named(&format!("{UNNAMED}{number}>"), text)
    }

    /// Loads text under a name, and replaces what was loaded under that name before.
    ///
    /// Other threads may go on querying: each call sees a predicate's old clauses or its new ones.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.consult_named("prices", "price(tea, 2).")?;
    /// prolog.consult_named("prices", "price(tea, 3).")?;
    /// assert!(prolog.query("findall(P, price(tea, P), [3])")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`consult_str`](Self::consult_str), with the name as the file.
    pub fn consult_named(&self, name: &str, text: &str) -> Result<(), Error> {
        self.load(Term::compound("text", [name.into(), Term::string(text)]))
    }

    /// Loads a file, and replaces what was loaded from it before.
    ///
    /// The host may do this to a sandboxed instance too, but that file cannot load others.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("family.pl");
    /// std::fs::write(&path, "parent(tom, bob).")?;
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.consult_file(&path)?;
    /// assert!(prolog.query("parent(tom, _)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be read, and as for [`consult_str`](Self::consult_str).
    pub fn consult_file(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let Some(name) = path.to_str().filter(|_| !self.program().is_sandboxed()) else {
            let name = path.to_string_lossy();
            let unreadable =
                |cause| caught(file_error(&cause, "open", "source_sink", &*name), &mut Arena::default());
            return self
                .consult_named(&name, &decode_source(&std::fs::read(path).map_err(unreadable)?, None).text);
        };
        self.load(Term::compound("file", [name.into()]))
    }

    fn load(&self, source: Term) -> Result<(), Error> {
        let faults = Term::var();
        let faults = self.ask(
            &Term::compound(&*system::LOAD_COLLECTING.name().text(), [source, faults.clone()]),
            &faults,
        )?;
        let faults: Vec<Term> = faults.ok_or_else(|| Error::other("loading failed"))?.get()?;
        let mut errors = faults.iter().map(placed_error);
        errors.next().map_or(Ok(()), |first| Err(first.with_related(errors.collect())))
    }
}

/// The error for `error_at(File, Line, Column, Ball)`.
fn placed_error(fault: &Term) -> Error {
    let Some([file, line, column, ball]) = fault.unpack("error_at") else { return Error::throw(fault) };
    let syntax = || Error::of_syntax(&ball.unpack_atom::<2>(atoms::ERROR)?[0]);
    let file = file.as_str().filter(|name| !name.starts_with(UNNAMED)).map(String::from);
    syntax().unwrap_or_else(|| Error::throw(&ball)).at(
        file,
        line.get().unwrap_or(1),
        column.get().unwrap_or(1),
    )
}
