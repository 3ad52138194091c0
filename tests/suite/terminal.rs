//! The toplevel, driven through a pseudo-terminal.

use std::path::Path;

use rexpect::session::{Options, PtySession, spawn_with_options};
use tempfile::TempDir;

use crate::command_line::hornpipe;

struct Terminal(PtySession);

impl Terminal {
    fn start(home: &Path) -> Self {
        let mut command = hornpipe(home);
        command.env("TERM", "xterm");
        let options = Options::new().timeout_ms(Some(60_000)).strip_ansi_escape_codes(true);
        let mut terminal = Self(spawn_with_options(command, options).unwrap());
        terminal.exchange("", "Hornpipe").exchange("", "?- ");
        terminal
    }

    /// Types `keys`, and waits for `expected`.
    #[track_caller]
    fn exchange(&mut self, keys: &str, expected: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self.0.exp_string(expected).unwrap();
        self
    }

    /// As `exchange`, and waits for the next prompt too.
    #[track_caller]
    fn finish(&mut self, keys: &str, expected: &str) -> &mut Self {
        self.exchange(keys, expected).exchange("", "?- ")
    }
}

#[test]
fn one_key_gives_the_next_answer() {
    let home = TempDir::new().unwrap();
    Terminal::start(home.path())
        .exchange("between(1, 9, X).\r", "X = 1 ")
        .exchange(";", "X = 2 ")
        .exchange(" ", "X = 3 ")
        .finish("\r", ".");
}

#[test]
fn a_query_may_take_several_lines() {
    let home = TempDir::new().unwrap();
    Terminal::start(home.path()).exchange("X is 6 *\r", "|    ").finish("7.\r", "X = 42.");
}

#[test]
fn ctrl_c_stops_the_query_and_keeps_the_program() {
    let home = TempDir::new().unwrap();
    Terminal::start(home.path())
        .finish("assertz(kept(yes)).\r", "true.")
        .exchange("X is 6 * 7, writeln(X), catch((repeat, fail), _, true).\r", "42")
        .finish("\x03", "Interrupted")
        .finish("kept(X).\r", "X = yes.");
}

#[test]
fn names_are_completed_and_history_is_kept() {
    let home = TempDir::new().unwrap();
    let mut first = Terminal::start(home.path());
    first.finish("atom_leng\t(abc, N).\r", "N = 3.").exchange("\x04", "").0.exp_eof().unwrap();
    Terminal::start(home.path()).finish("\x10\r", "N = 3.");
}
