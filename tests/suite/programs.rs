//! Runs the binary on the project's Prolog: the cases, the plunit suites, the examples and the docs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_hornpipe");
/// A fault that makes a program run away should fail its test, not hang it.
const TIME_LIMIT: [&str; 2] = ["--time-limit", "600"];

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(!paths.is_empty(), "no .{extension} files in {folder}");
    paths
}

fn run(command: &mut Command) -> Output {
    command.stdin(Stdio::null()).output().unwrap()
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// What is wrong with a run that should have succeeded and printed `expected`.
fn fault(output: &Output, expected: &str) -> Option<String> {
    let (printed, complaint) = (text(&output.stdout), text(&output.stderr));
    (!output.status.success() || printed != expected)
        .then(|| format!("{}\nwanted:\n{expected}printed:\n{printed}{complaint}", output.status))
}

fn assert_no_faults(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<String> = faults.into_iter().collect();
    assert!(faults.is_empty(), "{} faults\n\n{}", faults.len(), faults.join("\n"));
}

/// The output that the `%> ` lines of some Prolog text promise.
fn promised_output(source: &str) -> String {
    let lines = source.lines().filter_map(|line| line.strip_prefix("%>"));
    lines.flat_map(|line| [line.strip_prefix(' ').unwrap_or(line), "\n"]).collect()
}

/// A case is a clause `case(Name) :- Goal`. The `%> ` lines after it are its whole output, and
/// `%! memory N` caps its peak at N megabytes, which is checked where /proc tells it.
fn check_cases(topic: &str) {
    const REPORT_PEAK: &str = "read_file_to_string('/proc/self/status', S, []), write(user_error, S)";
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/cases/{topic}.pl"));
    let source = fs::read_to_string(&file).unwrap();
    let cases: Vec<&str> = source.split("\ncase(").skip(1).collect();
    assert!(!cases.is_empty());
    assert_no_faults(cases.into_iter().filter_map(|case| {
        let name = case.split_once(')').unwrap().0;
        let cap = case
            .lines()
            .find_map(|line| line.strip_prefix("%! memory "))
            .filter(|_| cfg!(target_os = "linux"));
        let mut command = Command::new(BINARY);
        command.arg(&file).args(TIME_LIMIT).args(["-g", &format!("case({name})")]);
        let output = run(command.args(cap.map(|_| ["-g", REPORT_PEAK]).into_iter().flatten()));
        let overrun = || {
            let (cap, status) = (cap?.parse::<u64>().unwrap(), text(&output.stderr));
            let peak = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1).unwrap();
            let peak = peak.parse::<u64>().unwrap() / 1024;
            (peak > cap).then(|| format!("peak memory {peak} MB, over {cap} MB"))
        };
        fault(&output, &promised_output(case)).or_else(overrun).map(|fault| format!("{name}: {fault}"))
    }));
}

macro_rules! cases {
    ($($topic:ident)*) => {
        mod cases {
            $(#[test]
            fn $topic() {
                super::check_cases(stringify!($topic));
            })*
        }
    };
}

cases!(cyclic engines fluents functional language lazy_lists machine parallel reported search streams);

fn check_suites(extra: &[&Path]) {
    assert_no_faults(files("tests/prolog", "pl").into_iter().filter_map(|suite| {
        let output = run(Command::new(BINARY).arg("test").args(TIME_LIMIT).args(extra).arg(&suite));
        let summary = text(&output.stdout);
        let has_passed =
            output.status.success() && summary.ends_with(" 0 failed\n") && !summary.starts_with("0 ");
        (!has_passed).then(|| format!("{}:\n{summary}{}", suite.display(), text(&output.stderr)))
    }));
}

#[test]
fn prolog_suites_pass() {
    check_suites(&[]);
}

#[test]
fn prolog_suites_pass_with_the_collector_under_stress() {
    check_suites(&[&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/prolog/support/stress.pl")]);
}

#[test]
fn examples_print_what_they_say() {
    assert_no_faults(files("examples", "pl").into_iter().filter_map(|example| {
        let output = run(Command::new(BINARY).arg(&example).args(TIME_LIMIT).args(["-g", "main"]));
        let expected = promised_output(&fs::read_to_string(&example).unwrap());
        fault(&output, &expected).map(|fault| format!("{}: {fault}", example.display()))
    }));
}

/// In each document a `prolog` block is saved as example.pl, and each `$ ` line of a `console` block
/// must print the lines after it, on either stream. The `rust` blocks are doctests.
#[cfg(unix)]
#[test]
fn documents_show_what_happens() {
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut faults = Vec::new();
    for document in [files(".", "md"), files("docs", "md")].concat() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"),
            folder.path().join("examples"),
        )
        .unwrap();
        for block in fs::read_to_string(&document).unwrap().split("\n```").skip(1).step_by(2) {
            if let Some(source) = block.strip_prefix("prolog\n") {
                fs::write(folder.path().join("example.pl"), format!("{source}\n")).unwrap();
            }
            for session in
                block.strip_prefix("console").into_iter().flat_map(|block| block.split("\n$ ").skip(1))
            {
                let session = format!("{session}\n");
                let (line, expected) = session.split_once('\n').unwrap();
                let script = format!("({line}) 2>&1; true");
                let output =
                    run(Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(&folder));
                faults.extend(
                    fault(&output, expected).map(|fault| format!("{}: {line}: {fault}", document.display())),
                );
            }
        }
    }
    assert_no_faults(faults);
}
