//! Adds up a web server's log by path, in one process or in several.
//!
//! ```text
//! cargo run --features timely --example log_dataflow -- access.log -w 2
//! cargo run --features timely --example log_dataflow -- access.log -n 2 -p 0 -h hosts.txt
//! ```
//!
//! Every worker parses its share of the lines with a grammar. Hits go to the
//! worker that owns their path, where one engine adds them up. The first worker
//! prints the totals, and only if every worker has finished.

use std::cell::RefCell;
use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{self, ExitCode};
use std::rc::Rc;

use hornpipe::dataflow::TermStream;
use hornpipe::{Prolog, Term};
use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Exchange, Inspect, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;

#[cfg(test)]
mod tests;

/// A worker reads no further until all have dealt with this many lines, so memory stays flat.
const LINES_PER_ROUND: usize = 10_000;

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let Some(log) = arguments.next() else {
        eprintln!("usage: log_dataflow LOG [-w THREADS] [-n PROCESSES -p INDEX -h HOSTFILE]");
        return ExitCode::from(2);
    };
    print!("{}", or_exit(run(log, arguments)));
    ExitCode::SUCCESS
}

/// Ends the whole process, because the other workers would wait for this one for ever.
fn or_exit<T>(result: Result<T, impl ToString>) -> T {
    result.unwrap_or_else(|error| {
        eprintln!("log_dataflow: {}", error.to_string());
        process::exit(1)
    })
}

/// The report, which is empty in every process but the first.
fn run(log: String, options: impl Iterator<Item = String>) -> Result<String, Box<dyn Error>> {
    let prolog = Prolog::new();
    prolog.consult_str(include_str!("rules.pl"))?;
    let workers = timely::execute_from_args(options, move |worker| or_exit(analyse(worker, &prolog, &log)))?;
    let mut rows = workers.join().into_iter().collect::<Result<Vec<_>, _>>()?.concat();
    rows.sort();
    Ok(rows.concat())
}

fn analyse(worker: &mut Worker, prolog: &Prolog, log: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let parse = prolog.query("hit(Line, Hit)")?;
    let tally = prolog.query("tally, Reply = []")?.engine("Reply");
    let rows = Rc::new(RefCell::new(Vec::new()));
    let (mut lines, probe, report) = (InputHandleVec::new(), ProbeHandle::new(), rows.clone());
    worker.dataflow::<usize, _, _>(|scope| {
        lines
            .to_stream(scope)
            .query_each(parse, "Line", "Hit")
            .map(or_exit)
            .route_by(|hit| hit.arg(0).expect("a hit is a pair"))
            .post_each(tally)
            .map(or_exit)
            .exchange(|_| 0)
            .inspect(move |row| report.borrow_mut().push(format!("{row}\n")))
            .probe_with(&probe);
    });

    let file = File::open(log).map_err(|error| format!("cannot read {log}: {error}"))?;
    for (number, line) in BufReader::new(file).split(b'\n').enumerate() {
        let line = line?;
        if number % worker.peers() == worker.index() {
            lines.send(Term::string(String::from_utf8_lossy(&line)));
        }
        if (number + 1) % LINES_PER_ROUND == 0 {
            lines.advance_to(number + 1);
            worker.step_or_park_while(None, || probe.less_than(lines.time()));
        }
    }
    lines.close();
    worker.step_or_park_while(None, || !probe.done());
    Ok(rows.take())
}
