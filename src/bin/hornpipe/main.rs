//! The `hornpipe` command. It uses the public API alone, and its Prolog is in
//! `library/system/command_line.pl`.

// The printing macros panic when they cannot write.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod exit;
mod goals;
mod interrupts;
mod options;
mod session;
mod terminal;
mod toplevel;

use std::process::ExitCode;

use hornpipe::Term;

use exit::{Exit, print_error};
use options::{Options, Task};
use session::Session;

fn main() -> ExitCode {
    let options = match Options::parse() {
        Ok(options) => options,
        Err(exit) => return exit.status().into(),
    };
    let mut session = Session::new(&options);
    let exit = run(&mut session, &options).err().unwrap_or(Exit::Success);
    session.finish(exit).status().into()
}

fn run(session: &mut Session, options: &Options) -> Result<(), Exit> {
    match &options.task {
        Task::Run { goals, toplevel } => {
            let loaded = session.load(options);
            // A program that has halted while it loaded has run without the words that were meant for it.
            if let (Err(Exit::Halt(_)), Some(first)) = (&loaded, options.loose_words.first()) {
                return Err(session::refuse_loose_word(first));
            }
            loaded?;
            session.pass_loose_words(options)?;
            run_goals(session, goals, toplevel.as_deref(), options.quiet)
        }
        Task::Query { goal, format, limit } => {
            session.load(options)?;
            let limit = limit.map_or(Term::atom("infinite"), Term::from);
            let inputs = [("Goal", Term::string(goal)), ("Format", Term::atom(format)), ("Limit", limit)];
            session.require(goals::QUERY, inputs)
        }
        Task::Test => match session.load(options).and_then(|()| session.require(goals::TEST, [])) {
            Err(Exit::Halt(0)) => {
                print_error("the program called halt before all of its tests had run");
                Err(Exit::Failure)
            }
            Err(Exit::ClosedPipe) => Err(Exit::Failure),
            outcome => outcome,
        },
    }
}

fn run_goals(
    session: &mut Session,
    goals: &[String],
    toplevel: Option<&str>,
    quiet: bool,
) -> Result<(), Exit> {
    for goal in goals {
        session.run_goal(goal)?;
    }
    if session.once(goals::HAS_MAIN, [])?.is_some() {
        return session.require(goals::MAIN, []);
    }
    match toplevel {
        Some("halt") => Ok(()),
        None if !goals.is_empty() => Ok(()),
        None | Some("prolog") => toplevel::run(session, quiet),
        Some(goal) => session.run_goal(goal),
    }
}
