//! The caller's global variables, which every engine of a search sees as its own.

use hashbrown::HashMap;
use parking_lot::Mutex;

use crate::machine::Machine;
use crate::term::{Attributes, Name, Record};

/// The variables on their way from one engine to the next.
#[derive(Default)]
pub(crate) struct SharedGlobals(Mutex<HashMap<Name, Record>>);

impl SharedGlobals {
    /// Copies here the global variables of `m` that have changed.
    pub(crate) fn export(&self, m: &mut Machine) {
        let mut globals = self.0.lock();
        globals.retain(|name, value| m.global(name.atom()).is_some_and(|place| holds_value(m, place, value)));
        for name in m.global_names().into_iter().filter(is_shared) {
            if let Some(place) = m.global(name.atom()) {
                let value = m.graph().cells()[place];
                globals.entry(name).or_insert_with(|| m.heap.record(value, Attributes::Keep));
            }
        }
    }

    /// Makes the global variables of `m` the same as these.
    pub(crate) fn import(&self, m: &mut Machine) {
        let globals = self.0.lock();
        for name in m.global_names().into_iter().filter(|name| is_shared(name) && !globals.contains_key(name))
        {
            m.delete_global(name.atom());
        }
        for (name, value) in globals.iter() {
            let place = m.make_global(name.atom());
            if !holds_value(m, place, value) {
                let value = m.heap.load(value);
                m.assign_permanently(place, value);
            }
        }
    }
}

/// The system's own variables stay with their engine.
fn is_shared(name: &Name) -> bool {
    !name.text().starts_with('$')
}

fn holds_value(m: &Machine, place: usize, value: &Record) -> bool {
    m.graph().is_variant(m.graph().cells()[place], value.graph(), value.root())
}
