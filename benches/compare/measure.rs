//! Runs whole processes in turn, and takes their processor time and peak memory.
#![allow(unsafe_code)]

use std::io::{self, Read};
use std::process::{Command, Stdio};

/// A command line, and all that it must print.
pub struct Run {
    pub command: Vec<String>,
    pub output: String,
}

pub struct Workload {
    pub name: String,
    /// Workloads of one group share a geometric mean.
    pub group: Option<&'static str>,
    pub ours: Run,
    /// What it is compared with, each by its name.
    pub others: Vec<(&'static str, Run)>,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

pub struct Comparison {
    pub name: String,
    pub group: Option<&'static str>,
    pub ours: Cost,
    pub others: Vec<(&'static str, Cost)>,
}

pub fn compare(workload: Workload, rounds: usize) -> io::Result<Comparison> {
    let runs: Vec<&Run> =
        [&workload.ours].into_iter().chain(workload.others.iter().map(|(_, run)| run)).collect();
    let mut costs = vec![Vec::new(); runs.len()];
    for _ in 0..rounds {
        for (run, costs) in runs.iter().zip(&mut costs) {
            costs.push(measure(run)?);
        }
    }
    let medians: Vec<Cost> = costs.iter().map(|costs| median(costs)).collect();
    let others = workload.others.iter().map(|(name, _)| *name).zip(medians[1..].iter().copied()).collect();
    Ok(Comparison { name: workload.name, group: workload.group, ours: medians[0], others })
}

fn median(costs: &[Cost]) -> Cost {
    let middle = |part: fn(&Cost) -> f64| {
        let mut values: Vec<f64> = costs.iter().map(part).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    Cost { seconds: middle(|cost| cost.seconds), megabytes: middle(|cost| cost.megabytes) }
}

fn measure(run: &Run) -> io::Result<Cost> {
    let mut command = Command::new(&run.command[0]);
    command.args(&run.command[1..]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn()?;
    let mut output = String::new();
    child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?.read_to_string(&mut output)?;
    let (status, cost) = reap(child.id())?;
    if status != 0 || output != run.output {
        let (command, wanted) = (run.command.join(" "), &run.output);
        return Err(io::Error::other(format!(
            "{command}: status {status}, printed {output:?}, wanted {wanted:?}"
        )));
    }
    Ok(cost)
}

#[cfg(unix)]
fn reap(process: u32) -> io::Result<(i32, Cost)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, and both pointers are to live values of the right types.
    let (result, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(process as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    if result < 0 {
        return Err(io::Error::last_os_error());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let per_megabyte = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
    let megabytes = usage.ru_maxrss as f64 / f64::from(per_megabyte);
    Ok((status, Cost { seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime), megabytes }))
}

#[cfg(not(unix))]
fn reap(_: u32) -> io::Result<(i32, Cost)> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "the comparison needs wait4"))
}
