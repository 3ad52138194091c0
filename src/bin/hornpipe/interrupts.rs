//! Ctrl-C. The first cancels the running goal and ends the run in good order, and the second ends the
//! process at once. At an interactive toplevel each only cancels the running query.

use std::sync::Arc;

use hornpipe::{Canceller, Error};
use parking_lot::Mutex;

use crate::exit::Exit;

#[derive(Clone, Default)]
pub struct Interrupts(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    running: Option<Canceller>,
    phase: Phase,
    /// Whether Ctrl-C has ended the run.
    has_ended_run: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Running,
    Interactive,
    /// The `at_halt/1` goals are running, which an earlier Ctrl-C does not cancel.
    Halting,
}

impl Interrupts {
    /// Starts to handle Ctrl-C, unless the process was told to ignore it, as a script's background job is.
    pub fn listen() -> Self {
        let interrupts = Self::default();
        let shared = interrupts.clone();
        let _ = ctrlc::try_set_handler(move || shared.handle());
        interrupts
    }

    fn handle(&self) {
        let mut state = self.0.lock();
        if state.has_ended_run {
            std::process::exit(Exit::Interrupted.status().into());
        }
        state.has_ended_run = state.phase != Phase::Interactive;
        state.running.iter().for_each(Canceller::cancel);
    }

    /// Makes this the run that Ctrl-C cancels. One that came too early for it cancels it now.
    pub fn watch(&self, canceller: Canceller) {
        let mut state = self.0.lock();
        if state.has_ended_run && state.phase != Phase::Halting {
            canceller.cancel();
        }
        state.running = Some(canceller);
    }

    pub fn has_ended_run(&self) -> bool {
        self.0.lock().has_ended_run
    }

    /// A person at the toplevel needs Ctrl-C, even if the process was told to ignore it.
    pub fn begin_interaction(&self) -> Result<(), Error> {
        self.0.lock().phase = Phase::Interactive;
        let shared = self.clone();
        match ctrlc::set_handler(move || shared.handle()) {
            Ok(()) | Err(ctrlc::Error::MultipleHandlers) => Ok(()),
            Err(error) => Err(Error::other(error)),
        }
    }

    pub fn begin_halting(&self) {
        self.0.lock().phase = Phase::Halting;
    }
}
