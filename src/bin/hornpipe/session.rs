//! A Prolog instance under the options of the command line, and how its errors end the process.

use std::process::ExitCode;

use hornpipe::{Answer, Error, Limits, Prolog, Query, Term, Workspace};

use crate::goals;
use crate::options::Options;

/// The status that the process should end with.
#[derive(Clone, Copy, PartialEq)]
pub struct Exit(u8);

impl Exit {
    pub const SUCCESS: Self = Self(0);
    pub const FAILURE: Self = Self(1);
    pub const ERROR: Self = Self(2);
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        exit.0.into()
    }
}

pub struct Session {
    prolog: Prolog,
    /// Where the user's goals run, so that each sees the global variables that the last one left.
    workspace: Workspace,
    /// Whether a person saw any errors, so that the exit status need not show them.
    pub is_interactive: bool,
}

impl Session {
    pub fn new(options: &Options) -> Self {
        let builder = Prolog::builder();
        let prolog = if options.sandbox { builder.sandboxed() } else { builder }.build();
        let mut limits = Limits::default();
        if let Some(time) = options.time_limit {
            limits = limits.time(time);
        }
        if let Some(bytes) = options.memory_limit {
            limits = limits.memory(bytes);
        }
        Self { workspace: prolog.workspace(limits), prolog, is_interactive: false }
    }

    pub fn prolog(&self) -> &Prolog {
        &self.prolog
    }

    pub fn load(&mut self, options: &Options) -> Result<(), Exit> {
        let verbosity = Term::atom(if options.quiet { "silent" } else { "normal" });
        let arguments = Term::list(options.arguments.iter().map(Term::atom));
        self.require(goals::START, [("Arguments", arguments), ("Verbosity", verbosity)])?;
        for library in &options.libraries {
            self.load_file(
                Term::compound("library", [Term::atom(library)]),
                Term::compound("if", [Term::atom("not_loaded")]),
            )?;
        }
        for file in &options.files {
            let how = if options.sandbox {
                self.contents(file)?
            } else {
                Term::compound("if", [Term::atom("true")])
            };
            self.load_file(Term::atom(file), how)?;
        }
        Ok(())
    }

    fn load_file(&self, file: Term, option: Term) -> Result<(), Exit> {
        self.require(goals::LOAD, [("File", file), ("Option", option)])
    }

    /// A sandbox cannot open a file, so it is given the bytes in an option.
    fn contents(&self, file: &str) -> Result<Term, Exit> {
        let bytes = std::fs::read(format!("{file}.pl")).or_else(|_| std::fs::read(file));
        let bytes =
            bytes.map_err(|error| self.report(&Error::other(format!("cannot read {file}: {error}"))))?;
        let bytes = Term::string(bytes.into_iter().map(char::from).collect::<String>());
        Ok(Term::compound("bytes", [bytes]))
    }

    /// A query under the limits of the command line, with these variables bound.
    pub fn query<const N: usize>(&self, text: &str, inputs: [(&str, Term); N]) -> Result<Query, Error> {
        Ok(bound(self.workspace.query(text)?, inputs))
    }

    /// The first answer. An error is reported, and ends the run.
    pub fn once<const N: usize>(
        &self,
        text: &str,
        inputs: [(&str, Term); N],
    ) -> Result<Option<Answer>, Exit> {
        self.query(text, inputs).and_then(|query| query.first()).map_err(|error| self.report(&error))
    }

    /// As [`once`](Self::once), but failure ends the run too.
    pub fn require<const N: usize>(&self, text: &str, inputs: [(&str, Term); N]) -> Result<(), Exit> {
        self.once(text, inputs)?.map(drop).ok_or(Exit::FAILURE)
    }

    /// Runs a goal that was given as text. Its failure ends the run.
    pub fn run_goal(&self, goal: &str) -> Result<(), Exit> {
        self.require(goals::GOAL, [("Text", Term::string(goal))])
    }

    /// The status for an error that ends the process with no message.
    pub fn quiet_exit(&self, error: &Error) -> Option<Exit> {
        let is_output_closed = || {
            let query = self.prolog.query(goals::OUTPUT_IS_CLOSED);
            query.and_then(|query| query.bind("Ball", error.term().clone()).holds()).unwrap_or(false)
        };
        error.exit_code().map(|code| Exit(code as u8)).or_else(|| is_output_closed().then_some(Exit::SUCCESS))
    }

    /// Prints an error, unless it is a halt or a closed pipe, and gives the status that it calls for.
    pub fn report(&self, error: &Error) -> Exit {
        if let Some(exit) = self.quiet_exit(error) {
            return exit;
        }
        let ball = match error.term().name() {
            Some("unwind") => Term::compound(
                "error",
                [Term::compound("rust_error", [Term::string(error.to_string())]), Term::var()],
            ),
            _ => error.term().clone(),
        };
        let frames = Term::list(error.backtrace().iter().map(Term::string));
        let query = self.prolog.query(goals::REPORT);
        if query.and_then(|query| bound(query, [("Ball", ball), ("Frames", frames)]).holds()).is_err() {
            eprintln!("ERROR: {error}");
        }
        Exit::ERROR
    }

    /// Runs the `at_halt/1` goals, flushes, and gives the final status.
    pub fn finish(self, exit: Exit) -> Exit {
        let closing = self.once(goals::FINISH, []);
        let load_failed =
            matches!(&closing, Ok(Some(answer)) if answer.get::<i64>("Count").is_ok_and(|count| count > 0));
        let had_error = load_failed && !self.is_interactive;
        // Freeing a large program would only delay the exit.
        std::mem::forget(self);
        match closing {
            _ if had_error && exit.0 <= Exit::FAILURE.0 => Exit::ERROR,
            Err(late) if exit == Exit::SUCCESS => late,
            _ => exit,
        }
    }
}

pub fn bound<const N: usize>(query: Query, inputs: [(&str, Term); N]) -> Query {
    inputs.into_iter().fold(query, |query, (name, value)| query.bind(name, value))
}
