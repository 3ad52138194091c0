//! Runs the binary on Prolog text, and holds it to the output that the text promises.

use std::process::{Command, Output, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_hornpipe");
/// A fault that makes a program run away should fail its test, not hang it.
pub const TIME_LIMIT: [&str; 2] = ["--time-limit", "600"];

/// A command that runs the binary, through the emulator that `HORNPIPE_RUNNER` names if it names one.
pub fn hornpipe() -> Command {
    let Some(runner) = std::env::var_os("HORNPIPE_RUNNER") else { return Command::new(BINARY) };
    let mut command = Command::new(runner);
    command.arg(BINARY);
    command
}

pub fn run(command: &mut Command) -> Output {
    command.stdin(Stdio::null()).output().unwrap()
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// What is wrong with a run that should have succeeded and printed `expected`.
pub fn fault(output: &Output, expected: &str) -> Option<String> {
    let (printed, complaint) = (text(&output.stdout), text(&output.stderr));
    (!output.status.success() || printed != expected)
        .then(|| format!("{}\nwanted:\n{expected}printed:\n{printed}{complaint}", output.status))
}

/// The output that the `%> ` lines of some Prolog text promise.
pub fn promised_output(source: &str) -> String {
    let lines = source.lines().filter_map(|line| line.strip_prefix("%>"));
    lines.flat_map(|line| [line.strip_prefix(' ').unwrap_or(line), "\n"]).collect()
}
