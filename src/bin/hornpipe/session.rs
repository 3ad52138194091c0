//! A Prolog instance under the options of the command line, and how its errors end the process.
//!
//! A goal that can reach the program's code, be it only a hook, must run in the workspace, which has the limits.

use std::cell::Cell;

use hornpipe::{Answer, Builder, Error, ErrorKind, Limits, Prolog, Query, Term, Workspace};

use crate::exit::{Exit, print_error};
use crate::goals;
use crate::interrupts::Interrupts;
use crate::options::Options;

pub struct Session {
    prolog: Prolog,
    /// Where the user's goals run, so that each sees the global variables that the last one left.
    workspace: Workspace,
    /// Whether a person saw any errors, so that the exit status need not show them.
    pub is_interactive: bool,
    pub interrupts: Interrupts,
    /// Whether a write error has been reported. The toplevel goes on after one.
    has_write_error: Cell<bool>,
}

impl Session {
    pub fn new(options: &Options) -> Self {
        let builder = options.native.into_iter().fold(Prolog::builder(), Builder::native);
        let prolog = if options.sandbox { builder.sandboxed() } else { builder }.build();
        let mut limits = Limits::default();
        if let Some(time) = options.time_limit {
            limits = limits.time(time);
        }
        if let Some(bytes) = options.memory_limit {
            limits = limits.memory(bytes);
        }
        Self {
            workspace: prolog.workspace(limits),
            prolog,
            is_interactive: false,
            interrupts: Interrupts::listen(),
            has_write_error: Cell::new(false),
        }
    }

    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub fn load(&mut self, options: &Options) -> Result<(), Exit> {
        if options.perf_map {
            self.prolog.enable_perf_map().map_err(|error| {
                print_error(format_args!("{error}"));
                Exit::Error
            })?;
        }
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

    /// Gives a script the words that name no files. To any other program they are a mistake.
    pub fn pass_loose_words(&self, options: &Options) -> Result<(), Exit> {
        let Some(first) = options.loose_words.first() else {
            if let [_, .., last] = &options.files[..]
                && !last.ends_with(".pl")
                && self.has_load_errors()
            {
                print_error(format_args!(
                    "{last} was loaded as Prolog; to pass it as an argument, put `--` before it"
                ));
            }
            return Ok(());
        };
        if self.once(goals::HAS_MAIN, [])?.is_none() {
            return Err(refuse_loose_word(first));
        }
        let arguments = Term::list(options.loose_words.iter().chain(&options.arguments).map(Term::atom));
        self.require(goals::SET_ARGUMENTS, [("Arguments", arguments)])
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

    /// A query without limits, for a goal that cannot reach the program's code.
    pub fn unlimited_query<const N: usize>(
        &self,
        text: &str,
        inputs: [(&str, Term); N],
    ) -> Result<Query, Error> {
        Ok(bound(self.prolog.query(text)?, inputs))
    }

    /// The first answer, unless Ctrl-C cancels the query.
    pub fn first(&self, query: &Query) -> Result<Option<Answer>, Error> {
        let mut answers = query.iter();
        self.interrupts.watch(answers.canceller());
        answers.next().transpose()
    }

    /// The first answer. An error is reported, and ends the run.
    pub fn once<const N: usize>(
        &self,
        text: &str,
        inputs: [(&str, Term); N],
    ) -> Result<Option<Answer>, Exit> {
        self.query(text, inputs).and_then(|query| self.first(&query)).map_err(|error| self.report(&error))
    }

    /// As [`once`](Self::once), but failure ends the run too.
    pub fn require<const N: usize>(&self, text: &str, inputs: [(&str, Term); N]) -> Result<(), Exit> {
        self.once(text, inputs)?.map(drop).ok_or(Exit::Failure)
    }

    /// Runs a goal that was given as text. Its failure ends the run.
    pub fn run_goal(&self, goal: &str) -> Result<(), Exit> {
        self.require(goals::GOAL, [("Text", Term::string(goal))])
    }

    /// The exit for an error that ends the process with no message.
    pub fn quiet_exit(&self, error: &Error) -> Option<Exit> {
        if error.kind() == ErrorKind::Cancelled && self.interrupts.has_ended_run() {
            return Some(Exit::Interrupted);
        }
        let is_output_closed = || {
            let query = self.query(goals::OUTPUT_IS_CLOSED, [("Ball", error.term().clone())]);
            query.and_then(|query| query.holds()).unwrap_or(false)
        };
        let halt = error.exit_code().map(|code| Exit::Halt(code as u8));
        halt.or_else(|| is_output_closed().then_some(Exit::ClosedPipe))
    }

    /// Prints an error, unless it is a halt, a closed pipe or Ctrl-C, and gives the exit that it calls for.
    pub fn report(&self, error: &Error) -> Exit {
        if let Some(exit) = self.quiet_exit(error) {
            return exit;
        }
        self.has_write_error.update(|had| had || is_write_error(error));
        let ball = match error.term().name() {
            Some("unwind") => Term::compound(
                "error",
                [Term::compound("rust_error", [Term::string(error.to_string())]), Term::var()],
            ),
            _ => error.term().clone(),
        };
        let frames = Term::list(error.backtrace().iter().map(Term::string));
        let query = self.query(goals::REPORT, [("Ball", ball), ("Frames", frames)]);
        // A hook may raise an error, or run into a limit.
        if !matches!(query.and_then(|query| self.first(&query)), Ok(Some(_))) {
            print_error(error);
        }
        Exit::Error
    }

    /// Runs the `at_halt/1` goals, stops the threads and engines, flushes, and gives the final exit.
    pub fn finish(self, mut exit: Exit) -> Exit {
        self.interrupts.begin_halting();
        if let Err(late) = self.once(goals::HALT_HOOKS, [])
            && exit.status() == 0
        {
            exit = late;
        }
        let has_lost_output = self.shut_down();
        if self.interrupts.has_ended_run() {
            exit = Exit::Interrupted;
        }
        if has_lost_output || (self.has_write_error.get() && !self.is_interactive) {
            exit = exit.after_lost_output();
        }
        if self.has_load_errors() && !self.is_interactive {
            exit = exit.after_load_error();
        }
        // Freeing a large program would only delay the exit.
        std::mem::forget(self);
        exit
    }

    /// Says whether output was lost. No hook words the messages, because its output could be lost too.
    fn shut_down(&self) -> bool {
        let Err(first) = self.prolog.shut_down() else { return false };
        let all = [&first].into_iter().chain(first.related());
        let losses: Vec<_> = all.filter(|loss| self.quiet_exit(loss).is_none()).collect();
        losses.iter().for_each(print_error);
        !losses.is_empty()
    }

    fn has_load_errors(&self) -> bool {
        let answer = self.unlimited_query(goals::LOAD_ERRORS, []).and_then(|query| query.first());
        matches!(answer, Ok(Some(answer)) if answer.get::<i64>("Count").is_ok_and(|count| count > 0))
    }
}

fn is_write_error(error: &Error) -> bool {
    let formal = error.term().unpack("error").map(|[formal, _]| formal);
    let arguments =
        formal.and_then(|formal| formal.unpack("io_error").or_else(|| formal.unpack("timeout_error")));
    arguments.is_some_and(|[action, _]| action.as_str() == Some("write"))
}

fn bound<const N: usize>(query: Query, inputs: [(&str, Term); N]) -> Query {
    inputs.into_iter().fold(query, |query, (name, value)| query.bind(name, value))
}

pub fn refuse_loose_word(word: &str) -> Exit {
    print_error(format_args!(
        "cannot find the file {word}; to pass arguments to the program, put `--` before them"
    ));
    Exit::Error
}
