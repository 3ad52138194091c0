//! The life of a fluent: whether it has stopped, and whether backtracking is to stop it.
//!
//! Each fluent leaves an `undo/1` goal that has only its serial number. The engine keeps the fluent itself
//! only while stopping it would do something, so a forward loop does not pile up those that it has stopped.

use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashSet;
use parking_lot::Mutex;

use super::arguments::{Held, Kind, Natural, Out};
use crate::machine::Machine;
use crate::term::{Attributes, Blob, Cell, Handle, Record, Shared, WeakHandle, atom, atoms, system};

struct Life {
    is_persistent: AtomicBool,
    /// `None` once it has stopped.
    running: Mutex<Option<Running>>,
}

struct Running {
    /// The lives of the fluents that it reads.
    inputs: Vec<Handle>,
    /// The goal of `library(fluents)` that frees the fluent's resources.
    release: Record,
}

impl Blob for Life {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for Life {
    const NAME: &'static str = "fluent";
}

impl Life {
    fn is_running(&self) -> bool {
        self.running.lock().is_some()
    }

    fn stop(&self, m: &mut Machine) {
        let running = self.running.lock().take();
        if let Some(Running { release, .. }) = running {
            let goal = m.heap.load(&release);
            m.then_call_in(atom!("fluents"), goal);
        }
    }
}

/// A fluent that its engine has not backtracked past.
struct Made {
    serial: u64,
    life: WeakHandle,
    /// A hold on a fluent that has something to release, so that backtracking finds it even
    /// if it is unreachable.
    _kept: Option<Handle>,
}

/// The fluents that an engine has made and not backtracked past, oldest first.
#[derive(Default)]
pub(crate) struct FluentHistory(Vec<Made>);

impl FluentHistory {
    fn push(&mut self, life: &Handle, is_kept: bool) {
        if self.0.len() == self.0.capacity() {
            let is_running = |life: Handle| life.get::<Life>().is_some_and(Life::is_running);
            self.0.retain(|made| made.life.upgrade().is_some_and(is_running));
            self.0.reserve(self.0.len());
        }
        self.0.push(Made {
            serial: life.serial(),
            life: life.downgrade(),
            _kept: is_kept.then(|| life.clone()),
        });
    }

    fn take_from(&mut self, first: u64) -> Vec<Handle> {
        let older = self.0.partition_point(|made| made.serial < first);
        self.0.drain(older..).filter_map(|made| made.life.upgrade()).collect()
    }
}

fn lives_in(m: &Machine, term: Cell) -> Vec<Handle> {
    let as_life =
        |cell| m.graph().handle(cell).filter(|handle| handle.get::<Life>().is_some()).map(Shared::to_handle);
    m.graph().subterms(term).with_attributes().filter_map(as_life).collect()
}

builtins! {
    // The new fluent reads those that are anywhere in Inputs. Release is `true` if there is nothing to do.
    #[name = "$fluent_new"]
    fn new(m: &mut Machine, inputs: Cell, release: Cell, life: Out) -> Outcome {
        let running = Running { inputs: lives_in(m, inputs), release: m.heap.record(release, Attributes::Keep) };
        let new = Handle::new(Life { is_persistent: false.into(), running: Mutex::new(Some(running)) });
        m.state().fluents.push(&new, release != Cell::atom(atoms::TRUE));
        let undo = m.heap.compound(system::FLUENT_BACKTRACKED.name(), &[Cell::int(new.serial() as i64)]);
        m.on_backtracking(undo);
        life.unify(m, new)
    }

    #[name = "$fluent_backtracked"]
    fn backtracked(m: &mut Machine, serial: Natural) -> Outcome {
        let passed = m.state().fluents.take_from(serial.0 as u64);
        for life in passed.iter().filter_map(|life| life.get::<Life>()) {
            if !life.is_persistent.load(Ordering::Relaxed) {
                life.stop(m);
            }
        }
        Ok(true)
    }

    #[name = "$fluent_stop"]
    fn stop(m: &mut Machine, life: Held<Life>) -> Outcome {
        life.stop(m);
        Ok(true)
    }

    #[name = "$fluent_is_running"]
    fn is_running(_: &mut Machine, life: Held<Life>) -> Outcome {
        Ok(life.is_running())
    }

    #[name = "$fluent_is_persistent"]
    fn is_persistent(_: &mut Machine, life: Held<Life>) -> Outcome {
        Ok(life.is_persistent.load(Ordering::Relaxed))
    }

    // Sets the flag of this fluent, and of every fluent that it reads, directly or not.
    #[name = "$fluent_set_persistent"]
    fn set_persistent(m: &mut Machine, life: Held<Life>, answer: Cell) -> Outcome {
        let (mut pending, mut seen) = (vec![life.handle().clone()], HashSet::new());
        while let Some(next) = pending.pop() {
            if let Some(life) = next.get::<Life>().filter(|_| seen.insert(next.serial())) {
                life.is_persistent.store(answer.as_atom() == Some(atom!("yes")), Ordering::Relaxed);
                pending.extend(life.running.lock().iter().flat_map(|running| running.inputs.iter().cloned()));
            }
        }
        m.spend(seen.len());
        Ok(true)
    }
}
