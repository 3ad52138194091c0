//! Ctrl-C outside the interactive toplevel.
#![allow(unsafe_code)]

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use tempfile::TempDir;

use super::commands::hornpipe;
use crate::support::process::TIME_LIMIT;

const PROGRAM: &str = "
    :- at_halt(write(halted)).
    :- open(log, write, _, [alias(log)]), write(log, kept).
    guarded(Goal) :- call_cleanup((writeln(ready), Goal), write('cleaned ')).
    spin :- catch((repeat, fail), _, true).
";

fn with_ctrl_c(command: &mut Command, action: libc::sighandler_t) -> &mut Command {
    // SAFETY: `signal` is safe after a fork, and the action is no function.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, action);
            Ok(())
        })
    }
}

/// The tests may have been started with Ctrl-C ignored, which a child would inherit.
pub fn default_ctrl_c(command: &mut Command) -> &mut Command {
    with_ctrl_c(command, libc::SIG_DFL)
}

struct Process {
    child: Child,
    output: BufReader<ChildStdout>,
    folder: TempDir,
}

impl Process {
    fn start(directives: &str, arguments: &[&str], action: libc::sighandler_t) -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("p.pl"), [PROGRAM, directives].concat()).unwrap();
        let mut command = hornpipe(folder.path());
        command.args(arguments).arg("p.pl").args(TIME_LIMIT).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = with_ctrl_c(&mut command, action).spawn().unwrap();
        Self { output: BufReader::new(child.stdout.take().unwrap()), child, folder }
    }

    #[track_caller]
    fn interrupt_after(&mut self, expected: &str) {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        assert_eq!(line.trim_end(), expected);
        // SAFETY: the child has not been waited for, so the id is still its own.
        assert_eq!(unsafe { libc::kill(self.child.id() as libc::pid_t, libc::SIGINT) }, 0);
    }

    /// The status, and the rest of the output. Standard input stays open until the process has ended.
    fn end(&mut self) -> (Option<i32>, String) {
        let mut rest = String::new();
        self.output.read_to_string(&mut rest).unwrap();
        (self.child.wait().unwrap().code(), rest)
    }
}

#[track_caller]
fn assert_ends_in_order(directives: &str, arguments: &[&str], expected: &[&str]) {
    let mut process = Process::start(directives, arguments, libc::SIG_DFL);
    process.interrupt_after("ready");
    let (status, rest) = process.end();
    assert!(
        status == Some(130) && expected.contains(&&*rest),
        "{directives} {arguments:?}: {status:?} {rest}"
    );
    assert_eq!(std::fs::read_to_string(process.folder.path().join("log")).unwrap(), "kept");
}

#[test]
fn ctrl_c_runs_cleanup_handlers_and_halt_hooks_and_flushes() {
    for goal in ["spin", "sleep(1000)", "read(_)", "thread_get_message(_)"] {
        let goal = format!("guarded({goal})");
        assert_ends_in_order("", &["-g", &goal, "-g", "write(unreached)"], &["cleaned halted"]);
    }
}

#[test]
fn ctrl_c_ends_a_load_a_script_and_a_query() {
    for directive in
        [":- guarded(spin).", ":- initialization(guarded(spin)).", ":- initialization(guarded(spin), main)."]
    {
        assert_ends_in_order(directive, &[], &["cleaned halted"]);
    }
    assert_ends_in_order("", &["query", "guarded(spin)"], &["cleaned halted"]);
}

#[test]
fn ctrl_c_ends_a_piped_toplevel_that_is_waiting() {
    assert_ends_in_order(":- writeln(ready).", &[], &["halted"]);
}

#[test]
fn ctrl_c_runs_the_cleanup_handlers_of_threads_and_engines() {
    let either = ["cleaned halted", "haltedcleaned "];
    assert_ends_in_order("", &["-g", "thread_create(guarded(spin), Id), thread_join(Id)"], &either);
    assert_ends_in_order(":- thread_create(guarded(sleep(1000)), _).", &["-g", "spin"], &either);
    let engine = "engine_create(x, call_cleanup(repeat, write('cleaned ')), e), engine_next(e, _)";
    assert_ends_in_order("", &["-g", engine, "-g", "writeln(ready), spin"], &either);
}

#[test]
fn ctrl_c_ends_a_halt_hook_and_still_flushes() {
    assert_ends_in_order(":- at_halt(guarded(spin)).", &["-g", "true"], &["cleaned "]);
}

#[test]
fn a_second_ctrl_c_ends_the_process_at_once() {
    let hook = ":- at_halt(call_cleanup((writeln(halting), spin), writeln(unreached))).";
    let mut process = Process::start(hook, &["-g", "writeln(ready), spin"], libc::SIG_DFL);
    process.interrupt_after("ready");
    process.interrupt_after("halting");
    assert_eq!(process.end(), (Some(130), String::new()));
}

#[test]
fn a_process_that_was_told_to_ignore_ctrl_c_does() {
    let mut process = Process::start("", &["-g", "guarded(read(_))"], libc::SIG_IGN);
    process.interrupt_after("ready");
    drop(process.child.stdin.take());
    assert_eq!(process.end(), (Some(0), "cleaned halted".into()));
}
