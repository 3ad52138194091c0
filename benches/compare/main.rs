//! Times the `hornpipe` binary against whichever of SWI-Prolog and GNU Prolog are installed, checks
//! every result, and writes a table and a chart.
//!
//! ```text
//! cargo bench --bench compare                  every workload
//! cargo bench --bench compare -- engine        those whose name contains "engine"
//! cargo bench --bench compare -- --growth      each workload against itself at ten times the size
//! ```

mod measure;
mod report;
mod workloads;

use std::path::Path;
use std::{env, fs, io};

use measure::{Comparison, compare};

const RUNS: usize = 3;

fn main() -> io::Result<()> {
    let args: Vec<String> = env::args().skip(1).collect();
    let filter = args.iter().find(|arg| !arg.starts_with('-')).map_or("", String::as_str);
    let is_growth = args.iter().any(|arg| arg == "--growth");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("compare");
    fs::create_dir_all(&folder)?;

    let (workloads, runs) =
        if is_growth { (workloads::growth(&folder)?, 1) } else { (workloads::races(&folder)?, RUNS) };
    let mut results: Vec<Comparison> = Vec::new();
    for workload in workloads.into_iter().filter(|workload| workload.name.contains(filter)) {
        eprintln!("{}", workload.name);
        results.push(compare(workload, runs)?);
    }

    let table = if is_growth { report::growth_table(&results) } else { report::race_table(&results) };
    print!("{table}");
    fs::write(folder.join(if is_growth { "growth.md" } else { "table.md" }), table)?;
    if !is_growth {
        fs::write(folder.join("speed.svg"), report::chart(&results))?;
    }
    eprintln!("written to {}", folder.display());
    Ok(())
}
