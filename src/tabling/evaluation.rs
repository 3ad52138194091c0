//! The incomplete tables of one engine, and the order in which they are filled.
//!
//! They form a stack, oldest first, and a table is known by its position. The stack is divided into
//! components, as in Gabow's algorithm: waiting for an older table merges all the components from that
//! table's up. Only the newest component is worked on, so no consumer that belongs to an older table
//! runs while a table is being filled. That is why the tables from any position up can be discarded.
//!
//! A table that is abolished while the engine has tables to fill is not published, and nor is any that
//! completes after it, since that may rest on its answers. The engine keeps those until its oldest table
//! is complete, so that it fills none twice.

use std::collections::VecDeque;

use hashbrown::HashTable;

use super::abolitions::Stamp;
use super::answers::{Answers, Row};
use super::complete::{Call, Tables, Variant};
use crate::limits::Reservation;
use crate::term::{Graph, Handle, Record};

pub(crate) struct Incomplete {
    pub(crate) variant: Variant,
    pub(crate) answers: Answers,
    pub(crate) reservation: Reservation,
    consumers: Vec<Consumer>,
    /// The consumers that are in no queue, and are not running, because they have seen every answer.
    idle: Vec<usize>,
    /// The older tables that this one has consumers on.
    sources: Vec<usize>,
}

/// A continuation that wants every answer of a table.
struct Consumer {
    continuation: Record,
    /// The table that its results go to.
    owner: usize,
    seen: usize,
    _reservation: Reservation,
}

struct Component {
    leader: usize,
    /// The consumers with answers to see, as a table and a position in its list.
    queue: VecDeque<(usize, usize)>,
}

#[derive(Default)]
pub(crate) struct Evaluation {
    tables: Vec<Incomplete>,
    by_call: HashTable<usize>,
    components: Vec<Component>,
    /// When the oldest table was opened.
    pub(crate) since: Stamp,
    /// The complete tables that are for this engine alone, once there has been one.
    pub(super) unpublished: Option<Box<Tables>>,
}

impl Evaluation {
    pub(crate) fn may_publish(&self) -> bool {
        self.unpublished.is_none()
    }

    pub(crate) fn find_unpublished(&self, graph: Graph<'_>, call: Call) -> Option<Handle> {
        self.unpublished.as_ref()?.find(graph, call)
    }

    /// Keeps complete tables for as long as any is incomplete.
    pub(crate) fn keep_unpublished(&mut self, complete: &[Handle]) {
        if !self.tables.is_empty() {
            let kept = self.unpublished.get_or_insert_default();
            complete.iter().for_each(|table| kept.insert(table));
        }
    }

    pub(crate) fn find(&self, graph: Graph<'_>, call: Call) -> Option<usize> {
        self.by_call.find(call.hash, |&table| call.is(graph, &self.tables[table].variant)).copied()
    }

    #[inline]
    pub(crate) fn table(&mut self, table: usize) -> Option<&mut Incomplete> {
        self.tables.get_mut(table)
    }

    pub(crate) fn open(&mut self, variant: Variant, answers: Answers, reservation: Reservation) -> usize {
        let table = self.tables.len();
        self.by_call.insert_unique(variant.hash, table, |&table| self.tables[table].variant.hash);
        let (consumers, idle, sources) = Default::default();
        self.tables.push(Incomplete { variant, answers, reservation, consumers, idle, sources });
        self.components.push(Component { leader: table, queue: VecDeque::new() });
        table
    }

    /// Queues the consumers of a table that has a new answer.
    #[inline]
    pub(crate) fn wake(&mut self, table: usize) {
        let idle = &mut self.tables[table].idle;
        if !idle.is_empty()
            && let Some(newest) = self.components.last_mut()
        {
            newest.queue.extend(idle.drain(..).map(|consumer| (table, consumer)));
        }
    }

    /// Adds a consumer of the table `source`. Both tables must exist.
    pub(crate) fn suspend(
        &mut self,
        source: usize,
        owner: usize,
        continuation: Record,
        reservation: Reservation,
    ) {
        while let Some(mut merged) = self.components.pop_if(|newest| newest.leader > source) {
            let Some(Component { queue, .. }) = self.components.last_mut() else { break };
            if queue.len() < merged.queue.len() {
                std::mem::swap(queue, &mut merged.queue);
            }
            queue.append(&mut merged.queue);
        }
        if source < owner && self.tables[owner].sources.last() != Some(&source) {
            self.tables[owner].sources.push(source);
        }
        let table = &mut self.tables[source];
        let consumer = table.consumers.len();
        table.consumers.push(Consumer { continuation, owner, seen: 0, _reservation: reservation });
        match self.components.last_mut() {
            Some(newest) if table.answers.len() > 0 => newest.queue.push_back((source, consumer)),
            _ => table.idle.push(consumer),
        }
    }

    /// A consumer that has answers to see, with its table and its position there.
    /// There is none once `leader` has finished, or has come to depend on an older table.
    pub(crate) fn next_work(&mut self, leader: usize) -> Option<(&Record, usize, usize)> {
        let (source, consumer) =
            self.components.last_mut().filter(|newest| newest.leader == leader)?.queue.pop_front()?;
        Some((&self.tables[source].consumers.get(consumer)?.continuation, source, consumer))
    }

    /// The next answer for a running consumer. When there is none, the consumer becomes idle.
    #[inline]
    pub(crate) fn next_answer(&mut self, source: usize, consumer: usize) -> Option<Row<'_>> {
        let Incomplete { answers, consumers, idle, .. } = self.tables.get_mut(source)?;
        let seen = &mut consumers.get_mut(consumer)?.seen;
        while *seen < answers.len() {
            *seen += 1;
            if let Some(answer) = answers.get(*seen - 1) {
                return Some(answer);
            }
        }
        idle.push(consumer);
        None
    }

    /// Takes out the tables of a finished component, the leader first. Gives none if it has merged.
    pub(crate) fn complete(&mut self, leader: usize) -> Vec<Incomplete> {
        match self.components.pop_if(|newest| newest.leader == leader) {
            Some(_) => self.split_off(leader),
            None => Vec::new(),
        }
    }

    /// Discards a table, the newer ones, and all their consumers.
    pub(crate) fn abandon(&mut self, first: usize) {
        if first >= self.tables.len() {
            return;
        }
        while self.components.pop_if(|newest| newest.leader >= first).is_some() {}
        for source in self.split_off(first).into_iter().flat_map(|table| table.sources) {
            let Some(Incomplete { consumers, idle, .. }) = self.tables.get_mut(source) else { continue };
            while consumers.pop_if(|consumer| consumer.owner >= first).is_some() {}
            idle.retain(|&consumer| consumer < consumers.len());
        }
        if let Some(newest) = self.components.last_mut() {
            let exists = |table: &Incomplete, consumer| consumer < table.consumers.len();
            newest.queue.retain(|&(table, consumer)| {
                self.tables.get(table).is_some_and(|table| exists(table, consumer))
            });
        }
    }

    fn split_off(&mut self, first: usize) -> Vec<Incomplete> {
        let removed: Vec<_> = self.tables.drain(first..).collect();
        for (position, table) in (first..).zip(&removed) {
            let _ = self
                .by_call
                .find_entry(table.variant.hash, |&known| known == position)
                .map(|entry| entry.remove());
        }
        if first == 0 {
            self.unpublished = None;
        }
        removed
    }
}
