//! An instance's scheduler, which runs its threads and the cleanup that an executor cannot wait for.

use std::sync::OnceLock;
use std::time::Duration;

use hornpipe_runtime::Scheduler;

use crate::program::Program;
use crate::term::atom;

/// How long the end of an instance waits for a thread that is blocked in the system.
const PATIENCE: Duration = Duration::from_secs(2);
const MOST_WORKERS: i64 = 256;

/// Empty until the instance has needed a scheduler.
#[derive(Default)]
pub(crate) struct Workers(OnceLock<Scheduler>);

impl Workers {
    pub(crate) fn of(program: &Program) -> &Scheduler {
        program.state.workers.0.get_or_init(|| {
            let flag = program.flag(atom!("cpu_count")).and_then(|count| count.get::<i64>().ok());
            Scheduler::new(flag.map_or_else(cpu_count, |count| count.clamp(1, MOST_WORKERS) as usize))
        })
    }

    pub(crate) fn have_jobs(&self) -> bool {
        self.0.get().is_some_and(Scheduler::has_jobs)
    }

    /// Ends every job.
    pub(crate) fn shut_down(&self) {
        if let Some(scheduler) = self.0.get() {
            scheduler.shut_down(Some(PATIENCE));
        }
    }
}

/// How many threads this process can run at once.
pub(crate) fn cpu_count() -> usize {
    static COUNT: OnceLock<usize> = OnceLock::new();
    *COUNT.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}
