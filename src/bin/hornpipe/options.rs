//! The command line, parsed.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use hornpipe::Native;

use crate::exit::{Exit, print_error};

pub enum Task {
    /// Runs the goals, then the toplevel goal. With neither, the interactive toplevel.
    Run {
        goals: Vec<String>,
        toplevel: Option<String>,
    },
    Query {
        goal: String,
        format: String,
        limit: Option<i64>,
    },
    Test,
}

pub struct Options {
    pub task: Task,
    pub files: Vec<String>,
    /// The words among the files from the first that names none. They may be a script's arguments.
    pub loose_words: Vec<String>,
    pub libraries: Vec<String>,
    pub arguments: Vec<String>,
    pub time_limit: Option<Duration>,
    pub memory_limit: Option<usize>,
    pub native: Option<Native>,
    pub perf_map: bool,
    pub sandbox: bool,
    pub quiet: bool,
}

impl Options {
    /// Parses the arguments of the process. After `--help` or a mistake there is nothing to run.
    pub fn parse() -> Result<Self, Exit> {
        let words = with_script_arguments(std::env::args_os().collect());
        let (all, unparsed) = match command().try_get_matches_from(&words) {
            Ok(all) => (all, Vec::new()),
            Err(reply) => split_at_loose_word(&words).ok_or_else(|| show(&reply))?,
        };
        let text = |matches: &ArgMatches, name| matches.get_one::<String>(name).cloned();
        let (task, matches) = match all.subcommand() {
            Some(("query", query)) => {
                let [goal, format] = ["query", "format"].map(|name| text(query, name).unwrap_or_default());
                (Task::Query { goal, format, limit: query.get_one("count").copied() }, query)
            }
            Some((_, test)) => (Task::Test, test),
            None => (Task::Run { goals: texts(&all, "goal"), toplevel: text(&all, "toplevel") }, &all),
        };
        let mut files = texts(matches, "files");
        let loose =
            (1..files.len()).find(|&at| matches!(task, Task::Run { .. }) && !names_source(&files[at]));
        let loose_words = [files.split_off(loose.unwrap_or(files.len())), unparsed].concat();
        Ok(Self {
            task,
            files,
            loose_words,
            libraries: texts(matches, "library"),
            arguments: texts(matches, "arguments"),
            time_limit: matches.get_one("time-limit").copied(),
            memory_limit: matches.get_one("memory-limit").copied(),
            native: text(matches, "native").map(|mode| match &*mode {
                "off" => Native::Off,
                "always" => Native::Always,
                _ => Native::Auto,
            }),
            perf_map: matches.get_flag("perf-map"),
            sandbox: matches.get_flag("sandbox"),
            quiet: matches.get_flag("quiet"),
        })
    }
}

/// Prints the help, the version or a mistake in the arguments.
fn show(reply: &clap::Error) -> Exit {
    match reply.print().and_then(|()| std::io::stdout().flush()) {
        _ if reply.use_stderr() => Exit::Error,
        Ok(()) => Exit::Success,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Exit::ClosedPipe,
        Err(error) => {
            print_error(format_args!("cannot write the standard output: {error}"));
            Exit::Error
        }
    }
}

fn texts(matches: &ArgMatches, name: &str) -> Vec<String> {
    matches.get_many(name).into_iter().flatten().cloned().collect()
}

fn command() -> Command {
    let option = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let switch = |name: &'static str, help: &'static str| {
        Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
    };
    let shared = [
        option("library", "LIBRARY", "Load library(LIBRARY) first").short('l').action(ArgAction::Append),
        option("time-limit", "SECONDS", "Stop a goal or a load that takes longer").value_parser(seconds),
        option("memory-limit", "SIZE", "Limit the memory of a goal, as in 64M or 2G").value_parser(size),
        option("native", "WHEN", "When to compile to machine code").value_parser(["auto", "off", "always"]),
        switch("perf-map", "Name the machine code for perf, in /tmp/perf-PID.map"),
        switch("sandbox", "Deny files, the network, the environment and processes"),
        switch("quiet", "Print no banner and no informational messages").short('q'),
    ];
    let inputs = [
        Arg::new("files")
            .value_name("FILE")
            .num_args(1..)
            .action(ArgAction::Append)
            .help("Source files to load, and then the arguments of a script"),
        Arg::new("arguments").value_name("ARGS").num_args(0..).last(true).help("The flag argv"),
    ];
    let query = Command::new("query")
        .about("Print each answer to a goal as it is found")
        .arg(Arg::new("query").value_name("GOAL").required(true).help("The goal"))
        .arg(
            option("count", "COUNT", "Stop after so many answers")
                .short('n')
                .value_parser(value_parser!(i64).range(0..)),
        )
        .arg(
            option("format", "FORMAT", "How to print them")
                .value_parser(["text", "jsonl", "csv"])
                .default_value("text"),
        )
        .args(inputs.clone());
    let test = Command::new("test")
        .about("Run the plunit tests in the files")
        .args([inputs[0].clone().required(true), inputs[1].clone()]);
    Command::new("hornpipe")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Load Prolog files, then run a goal or the toplevel")
        .after_help("Exit status: 0 for success, 1 for failure, 2 for an error.")
        .disable_help_subcommand(true)
        .subcommands([query, test])
        .arg(option("goal", "GOAL", "Run GOAL and exit").short('g').action(ArgAction::Append))
        .arg(option("toplevel", "GOAL", "Run GOAL last; `prolog` is the toplevel").short('t'))
        .args(shared.map(|arg| arg.global(true)))
        .args(inputs)
}

/// What follows a `#!` script belongs to the script, unless it is `-g`, `-t` or `--`.
fn with_script_arguments(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_script = |word: &OsString| {
        let mut start = [0; 2];
        std::path::Path::new(word).is_file()
            && File::open(word).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *b"#!"
    };
    let mut own =
        words.iter().skip(1).take_while(|word| !matches!(word.to_str(), Some("--" | "query" | "test")));
    if let Some(after) = own.position(is_script).map(|script| script + 2)
        && words.get(after).is_some_and(|next| !matches!(next.to_str(), Some("-g" | "-t" | "--")))
    {
        words.insert(after, "--".into());
    }
    words
}

/// Whether loading `word` would find something to read.
fn names_source(word: &str) -> bool {
    let is_readable =
        |extension| std::fs::metadata(format!("{word}{extension}")).is_ok_and(|about| !about.is_dir());
    word == "user" || ["", ".pl", ".prolog"].into_iter().any(is_readable)
}

/// Parses only what precedes the first word that follows a file and is neither a file nor an option, and
/// gives the rest as it is: in `script.pl add --force`, the unknown option is the script's.
fn split_at_loose_word(words: &[OsString]) -> Option<(ArgMatches, Vec<String>)> {
    let words: Vec<&str> = words.iter().map(|word| word.to_str()).collect::<Option<_>>()?;
    let is_loose =
        |&at: &usize| names_source(words[at - 1]) && !words[at].starts_with('-') && !names_source(words[at]);
    let (own, rest) = words.split_at((2..words.len()).find(is_loose)?);
    let matches = command().try_get_matches_from(own).ok()?;
    let is_plain_run = matches.subcommand().is_none() && matches.contains_id("files") && !own.contains(&"--");
    is_plain_run.then(|| (matches, rest.iter().map(|&word| word.into()).collect()))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 2.5")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().trim_end_matches('b').trim_end_matches('i') {
        "" => Some(0),
        "k" => Some(10),
        "m" => Some(20),
        "g" => Some(30),
        _ => None,
    };
    let bytes =
        number.trim().parse::<f64>().ok().zip(shift).map(|(number, shift)| number * f64::from(1 << shift));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as usize)
        .ok_or("expected a size, such as 64M or 2G")
}
