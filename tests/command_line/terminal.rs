//! The toplevel, driven through a pseudo-terminal.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Child;
use std::ptr::null_mut;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use tempfile::TempDir;

use super::commands::hornpipe;
use super::interrupts::default_ctrl_c;

const PATIENCE: Duration = Duration::from_secs(120);

struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<u8>,
}

/// The two ends of a new pseudo-terminal: ours, and the program's.
fn pseudo_terminal() -> (File, OwnedFd) {
    let (mut ours, mut theirs) = (0, 0);
    // SAFETY: the pointers are valid or null, and on success we own both descriptors.
    let (ours, theirs) = unsafe {
        assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), null_mut()), 0);
        (File::from_raw_fd(ours), OwnedFd::from_raw_fd(theirs))
    };
    // Unlike the originals, clones are not inherited by other children.
    (ours.try_clone().unwrap(), theirs.try_clone().unwrap())
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

impl Terminal {
    fn start(home: &Path) -> Self {
        let mut terminal = Self::run(home, &[]);
        terminal.exchange("", "Hornpipe").exchange("", "?- ");
        terminal
    }

    fn run(home: &Path, arguments: &[&str]) -> Self {
        let (keyboard, line) = pseudo_terminal();
        let mut command = hornpipe(home);
        default_ctrl_c(&mut command)
            .args(arguments)
            .env("TERM", "xterm")
            .stdin(line.try_clone().unwrap())
            .stdout(line.try_clone().unwrap())
            .stderr(line);
        // SAFETY: both calls are safe after a fork. They make Ctrl-C on this terminal signal the child.
        unsafe {
            command.pre_exec(|| match libc::setsid() >= 0 && libc::ioctl(0, libc::TIOCSCTTY as _, 0) == 0 {
                true => Ok(()),
                false => Err(std::io::Error::last_os_error()),
            });
        }
        let (display, screen) = channel();
        let output = std::io::BufReader::new(keyboard.try_clone().unwrap());
        std::thread::spawn(move || {
            output.bytes().map_while(Result::ok).try_for_each(|byte| display.send(byte))
        });
        Self { child: command.spawn().unwrap(), keyboard, screen }
    }

    /// Types `keys`, and waits for `expected`.
    #[track_caller]
    fn exchange(&mut self, keys: &str, expected: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        let mut shown = Vec::new();
        while !shown.ends_with(expected.as_bytes()) {
            let Ok(byte) = self.screen.recv_timeout(PATIENCE) else {
                panic!("{expected:?} did not follow {:?}", String::from_utf8_lossy(&shown));
            };
            shown.push(byte);
        }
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
        .finish("assertz(kept(yes)), nb_setval(v, 1).\r", "true.")
        .exchange("X is 6 * 7, writeln(X), catch((repeat, fail), _, true).\r", "42")
        .finish("\x03", "Interrupted")
        .finish("kept(K), nb_getval(v, V), X = K-V.\r", "X = yes-1.");
}

#[test]
fn names_are_completed_and_history_is_kept() {
    let home = TempDir::new().unwrap();
    let mut first = Terminal::start(home.path());
    first.finish("atom_leng\t(abc, N).\r", "N = 3.").exchange("\x04", "");
    assert!(first.child.wait().unwrap().success());
    Terminal::start(home.path()).finish("\x10\r", "N = 3.");
}

#[test]
fn ctrl_c_ends_a_goal_that_is_reading_the_terminal() {
    let home = TempDir::new().unwrap();
    let goal = "writeln(ready), read(X), Y is X * 7, call_cleanup((writeln(Y), read(_)), writeln(cleaned))";
    let mut terminal = Terminal::run(home.path(), &["-g", goal]);
    terminal.exchange("", "ready").exchange("6.\r", "42").exchange("\x03", "cleaned");
    assert_eq!(terminal.child.wait().unwrap().code(), Some(130));
}

#[test]
fn a_query_can_read_the_terminal() {
    let home = TempDir::new().unwrap();
    Terminal::start(home.path())
        .exchange("N is 6 * 7, writeln(N), read(X).\r", "42")
        .finish("word.\r", "X = word.")
        .finish("Y = 1.\r", "Y = 1.\r\n\r\n");
}
