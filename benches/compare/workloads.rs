//! What is compared.
//!
//! A program of benches/programs has `main/0`, whose output is in its `%> ` lines, and perhaps
//! `larger/0`, ten times the job, whose output is in its `%>> ` lines. One of benches/programs/growth
//! has `workload(Name, N)` for single operations, and a line `size(Name, N).` for each.

use std::fmt::Write;
use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use crate::measure::{Run, Workload};

pub const SWI: &str = "SWI-Prolog";
pub const GNU: &str = "GNU Prolog";
const OURS: &[&str] = &[env!("CARGO_BIN_EXE_hornpipe")];
const SWIPL: &[&str] = &["swipl", "-O"];

/// The classic programs, each with the repetitions that take SWI-Prolog about half a second.
const CLASSIC: [(&str, u32); 14] = [
    ("boyer", 20),
    ("browse", 16),
    ("cal", 80),
    ("chat_parser", 60),
    ("crypt", 4000),
    ("ham", 16),
    ("meta_qsort", 1500),
    ("poly_10", 240),
    ("qsort", 16000),
    ("queens", 16),
    ("query", 2500),
    ("sendmore", 160),
    ("tak", 50),
    ("zebra", 240),
];
/// Where Debian's gprolog-doc package has them. `CLASSIC_PROGRAMS` can name another folder.
const CLASSIC_FOLDER: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

const PROGRAMS: [&str; 14] = [
    "engine_and",
    "engine_or",
    "engine_post",
    "engine_records",
    "engine_sieve",
    "engine_churn",
    "engine_swarm",
    "lazy_list",
    "pure_input",
    "streams",
    "database",
    "trees",
    "tabling",
    "cyclic",
];
/// These have no larger form.
const ARITHMETIC: [&str; 2] = ["floats", "big_integers"];
/// Each spends its time in builtins and libraries. They are in benches/programs/builtins.
const BUILTINS: &str = "builtins";
const FACTS: u64 = 500_000;

fn is_installed(command: &str) -> bool {
    Command::new(command).arg("--version").output().is_ok()
}

fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/programs/{name}.pl"))
}

fn interpreted(prolog: &[&str], goal: &str, file: Option<&Path>, output: String) -> Run {
    let words = prolog.iter().copied().chain(["-g", goal, "-t", "halt"]).map(String::from);
    Run { command: words.chain(file.map(|file| file.display().to_string())).collect(), output }
}

fn run_of(prolog: &[&str], goal: &str, file: &Path) -> io::Result<Run> {
    let marker = if goal == "larger" { "%>> " } else { "%> " };
    let mut output = String::new();
    // Line by line, because a child's peak memory starts from this process's.
    for line in io::BufReader::new(fs::File::open(file)?).lines() {
        output.extend(line?.strip_prefix(marker).into_iter().flat_map(|line| [line, "\n"]));
    }
    Ok(interpreted(prolog, goal, Some(file), output))
}

/// Hornpipe on one file, against SWI-Prolog on another.
fn race(name: &str, group: Option<&'static str>, ours: &Path, theirs: &Path) -> io::Result<Workload> {
    let others =
        if is_installed(SWIPL[0]) { vec![(SWI, run_of(SWIPL, "main", theirs)?)] } else { Vec::new() };
    Ok(Workload { name: name.to_owned(), group, ours: run_of(OURS, "main", ours)?, others })
}

pub fn races(folder: &Path) -> io::Result<Vec<Workload>> {
    let mut workloads = classic(folder)?;
    for name in PROGRAMS {
        // SWI-Prolog has no generator library, so it runs the same pipeline written by hand.
        let theirs = program(if name == "streams" { "streams_by_hand" } else { name });
        workloads.push(race(name, name.starts_with("engine").then_some("engines"), &program(name), &theirs)?);
    }
    for name in ARITHMETIC {
        workloads.push(race(name, None, &program(name), &program(name))?);
    }
    let entries = program(BUILTINS).with_extension("").read_dir()?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.sort();
    for file in files {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        workloads.push(race(&name, Some(BUILTINS), &file, &file)?);
    }
    let facts = write_facts(folder, FACTS)?;
    workloads.push(race("loading", None, &facts, &facts)?);

    let start = |prolog| interpreted(prolog, "true", None, String::new());
    let others = is_installed(SWIPL[0]).then(|| (SWI, start(&SWIPL[..1]))).into_iter().collect();
    workloads.push(Workload { name: "start-up".to_owned(), group: None, ours: start(OURS), others });
    Ok(workloads)
}

pub fn growth(folder: &Path) -> io::Result<Vec<Workload>> {
    let against = |name: &str, ours, larger| Workload {
        name: name.to_owned(),
        group: None,
        ours,
        others: vec![("larger", larger)],
    };
    let mut workloads = Vec::new();
    for name in PROGRAMS {
        workloads.push(against(
            name,
            run_of(OURS, "main", &program(name))?,
            run_of(OURS, "larger", &program(name))?,
        ));
    }
    let loading = |count| run_of(OURS, "main", &write_facts(folder, count)?);
    workloads.push(against("loading", loading(FACTS)?, loading(10 * FACTS)?));
    for (file, name, size) in operations()? {
        let sized =
            |size| interpreted(OURS, &format!("workload({name}, {size})"), Some(&file), String::new());
        workloads.push(against(&name, sized(size), sized(10 * size)));
    }
    Ok(workloads)
}

/// The file, name and size of each workload in benches/programs/growth.
fn operations() -> io::Result<Vec<(PathBuf, String, u64)>> {
    let mut found = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs/growth").read_dir()? {
        let file = entry?.path();
        for line in fs::read_to_string(&file)?.lines().filter_map(|line| line.strip_prefix("size(")) {
            let parts = line.strip_suffix(").").and_then(|arguments| arguments.split_once(", "));
            let sized =
                parts.and_then(|(name, size)| Some((file.clone(), name.to_owned(), size.parse().ok()?)));
            found.push(sized.ok_or_else(|| io::Error::other(format!("{}: size({line}", file.display())))?);
        }
    }
    found.sort();
    Ok(found)
}

/// The file is written in parts, because a child's peak memory starts from this process's.
fn write_facts(folder: &Path, count: u64) -> io::Result<PathBuf> {
    let path = folder.join(format!("facts_{count}.pl"));
    let mut file = fs::File::create(&path)?;
    let mut text = format!("%> {count}\nmain :- aggregate_all(count, fact(_, _, _), N), print(N), nl.\n");
    for id in 1..=count {
        writeln!(text, "fact({id}, name_{}, point({}, \"p\")).", id % 5000, id * 7919 % 1_000_003)
            .map_err(io::Error::other)?;
        if id % 1000 == 0 || id == count {
            io::Write::write_all(&mut file, std::mem::take(&mut text).as_bytes())?;
        }
    }
    Ok(path)
}

fn classic(folder: &Path) -> io::Result<Vec<Workload>> {
    let source = PathBuf::from(env::var_os("CLASSIC_PROGRAMS").unwrap_or(CLASSIC_FOLDER.into()));
    if !source.is_dir() {
        eprintln!("no classic programs in {}: install gprolog-doc", source.display());
        return Ok(Vec::new());
    }
    let mut workloads = Vec::new();
    for (name, repetitions) in CLASSIC {
        let driver = format!(
            "main :- ( between(1, {repetitions}, _), \\+ benchmark(false) -> write(failed) ; write(ok) ), nl.\n%> ok\n"
        );
        // SWI-Prolog would inline its own string/1, and one program has another word for "print nothing".
        let text = String::from_utf8_lossy(&fs::read(source.join(format!("{name}.pl")))?)
            .replace("string(", "sample_text(")
            .replace("query(fail)", "query(false)")
            .replace(":- include(common).", &driver);
        let file = folder.join(format!("{name}.pl"));
        fs::write(&file, text)?;
        let mut workload = race(name, Some("classic"), &file, &file)?;
        if is_installed("gplc") {
            workload.others.push((GNU, compile_natively(&file)?));
        }
        workloads.push(workload);
    }
    Ok(workloads)
}

fn compile_natively(file: &Path) -> io::Result<Run> {
    let (starter, binary) = (file.with_file_name("start.pl"), file.with_extension(""));
    fs::write(&starter, ":- initialization((main, halt)).\n")?;
    let compiled = Command::new("gplc")
        .args(["--no-top-level", "--fast-math", "-o"])
        .args([&binary, file, &starter])
        .output()?;
    if !compiled.status.success() {
        return Err(io::Error::other(format!(
            "gplc {}: {}",
            file.display(),
            String::from_utf8_lossy(&compiled.stderr)
        )));
    }
    Ok(Run { command: vec![binary.display().to_string()], output: "ok\n".to_owned() })
}
