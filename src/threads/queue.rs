//! Message queues, and the messages in them.

use std::sync::Arc;

use hornpipe_runtime::Queue;

use super::directory::{Directory, Object};
use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::machine::Machine;
use crate::program::Program;
use crate::term::{Attributes, Cell, Record};

/// What a message costs besides its record.
const ENVELOPE: usize = 96;

/// A term in a queue. It counts against its sender's memory limit until it is taken.
pub(crate) struct Message {
    record: Record,
}

impl Message {
    pub(crate) fn new(m: &mut Machine, term: Cell) -> Result<Self, Throw> {
        let record = m.heap.record(term, Attributes::Keep).with_overhead(ENVELOPE);
        admit()?;
        Ok(Self { record })
    }

    pub(crate) fn load(&self, m: &mut Machine) -> Result<Cell, Throw> {
        m.reserve(self.record.graph().cells().len())?;
        Ok(m.heap.load(&self.record))
    }

    /// A quick test, false only if the message cannot unify with `pattern`. It spares
    /// copying a message to skip it.
    pub(crate) fn may_match(&self, m: &Machine, pattern: Cell) -> bool {
        match (self.record.graph().callable(self.record.root()), m.graph().callable(pattern)) {
            (Some((sent, _)), Some((wanted, _))) => sent == wanted,
            _ => true,
        }
    }
}

pub(crate) struct MessageQueue(pub(crate) Queue<Arc<Message>>);

impl MessageQueue {
    pub(crate) fn new(capacity: usize) -> Self {
        Self(Queue::new(capacity))
    }
}

impl Object for MessageQueue {
    const KIND: &'static str = "message_queue";

    fn directory(program: &Program) -> &Directory<Self> {
        &program.state.directories.queues
    }

    fn properties(&self) -> Vec<Part> {
        let sizes = [("size", self.0.size()), ("max_size", self.0.capacity())].into_iter();
        sizes
            .filter_map(|(name, size)| Some(Part::compound(name, [i64::try_from(size).ok()?.into()])))
            .collect()
    }

    fn dispose(&self) {
        self.0.close();
        while self.0.try_receive().is_some() {}
    }
}
