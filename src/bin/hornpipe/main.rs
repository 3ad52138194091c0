//! The `hornpipe` command. It uses the public API alone.

mod options;
mod session;
mod terminal;
mod toplevel;

use std::process::ExitCode;

use hornpipe::Term;

use options::{Options, Task};
use session::{Exit, Session};

fn main() -> ExitCode {
    let options = Options::parse();
    let mut session = Session::new(&options);
    let exit = run(&mut session, &options).err().unwrap_or(Exit::SUCCESS);
    session.finish(exit).into()
}

fn run(session: &mut Session, options: &Options) -> Result<(), Exit> {
    session.load(options)?;
    match &options.task {
        Task::Run { goals, toplevel } => run_goals(session, goals, toplevel.as_deref(), options.quiet),
        Task::Query { goal, format, limit } => {
            let limit = limit.map_or(Term::atom("infinite"), Term::from);
            let query = "use_module(library(toplevel), []), prolog_toplevel:print_answers(Goal, Format, Limit, Count), \
                         ( Count > 0 ; Limit == 0 )";
            let inputs = [("Goal", Term::string(goal)), ("Format", Term::atom(format)), ("Limit", limit)];
            session.once(query, inputs)?.map(drop).ok_or(Exit::FAILURE)
        }
        Task::Test => {
            let query = r#"use_module(library(plunit), []), plunit:run_all_tests(Passed, Failed),
                           format("~N~d passed, ~d failed~n", [Passed, Failed]), Failed =:= 0"#;
            match session.once(query, []) {
                Err(Exit::SUCCESS) => {
                    eprintln!("error: a test called halt, so the tests after it did not run");
                    Err(Exit::FAILURE)
                }
                outcome => outcome?.map(drop).ok_or(Exit::FAILURE),
            }
        }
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
    if session.once("main_initialization(_)", [])?.is_some() {
        let query = "main_initialization(Goal), \
                     ( Goal -> true ; print_message(warning, goal_failed(Goal, main)), fail )";
        return session.once(query, [])?.map(drop).ok_or(Exit::FAILURE);
    }
    match toplevel {
        Some("halt") => Ok(()),
        None if !goals.is_empty() => Ok(()),
        None | Some("prolog") => toplevel::run(session, quiet),
        Some(goal) => session.run_goal(goal),
    }
}
