//! Makes four tests of every `.pl` file outside `support/`. `subject/file.pl::interpreted` has native code off,
//! and `subject/file.pl::native` compiles everything at its first call. Each also runs as `...::gc_stress`, with
//! the collector under stress.
//!
//! A file is either plunit units or a transcript. One that is neither, or both, fails, so nothing is
//! passed over in silence.

#[path = "support/files.rs"]
mod files;
#[path = "support/process.rs"]
mod process;

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};

use files::prolog_files;
use process::{TIME_LIMIT, fault, hornpipe, promised_output, run, text};

const STRESS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support/stress.pl");

fn main() -> ExitCode {
    let mut trials = Vec::new();
    for (name, file) in prolog_files("tests").into_iter().filter(|(name, _)| !name.starts_with("support/")) {
        for (tier, native) in [("interpreted", "--native=off"), ("native", "--native=always")] {
            for (suffix, prelude) in [("", None), ("::gc_stress", Some(STRESS))] {
                let (file, options) = (file.clone(), Vec::from_iter([native].into_iter().chain(prelude)));
                trials.push(Trial::test(format!("{name}::{tier}{suffix}"), move || check(&file, &options)));
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// Runs the tests of `file`, with these words before it on the command line.
fn check(file: &Path, options: &[&str]) -> Result<(), Failed> {
    let source = format!("\n{}", fs::read_to_string(file)?);
    let cases: Vec<&str> = source.split("\ncase(").skip(1).collect();
    let has_units = source.contains("\n:- begin_tests(");
    let faults: Vec<String> = match (has_units, cases.is_empty()) {
        (true, true) => Vec::from_iter(plunit_fault(file, options)),
        (false, false) => cases.into_iter().filter_map(|case| case_fault(file, options, case)).collect(),
        (false, true) => return Err("no plunit unit and no case/1: helpers belong in tests/support".into()),
        (true, false) => return Err("both plunit units and case/1: give each kind its own file".into()),
    };
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}

fn plunit_fault(file: &Path, options: &[&str]) -> Option<String> {
    let output = run(hornpipe().arg("test").args(TIME_LIMIT).args(options).arg(file));
    let summary = text(&output.stdout);
    let has_passed =
        output.status.success() && summary.ends_with(" 0 failed\n") && !summary.starts_with("0 ");
    (!has_passed).then(|| format!("{}\n{summary}{}", output.status, text(&output.stderr)))
}

/// A case is a clause `case(Name) :- Goal`, and runs in a process of its own. The `%> ` lines after it are
/// its whole output, and `%! memory N` caps its peak at N megabytes, which is checked where /proc tells it.
fn case_fault(file: &Path, options: &[&str], case: &str) -> Option<String> {
    const REPORT_PEAK: &str = "read_file_to_string('/proc/self/status', S, []), write(user_error, S)";
    let name = case.split_once(')').unwrap().0;
    let cap =
        case.lines().find_map(|line| line.strip_prefix("%! memory ")).filter(|_| cfg!(target_os = "linux"));
    let mut command = hornpipe();
    command.args(options).arg(file).args(TIME_LIMIT).args(["-g", &format!("case({name})")]);
    let output = run(command.args(cap.map(|_| ["-g", REPORT_PEAK]).into_iter().flatten()));
    let overrun = || {
        let (cap, status) = (cap?.parse::<u64>().unwrap(), text(&output.stderr));
        let peak = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1).unwrap();
        let peak = peak.parse::<u64>().unwrap() / 1024;
        (peak > cap).then(|| format!("peak memory {peak} MB, over {cap} MB"))
    };
    fault(&output, &promised_output(case)).or_else(overrun).map(|fault| format!("{name}: {fault}"))
}
