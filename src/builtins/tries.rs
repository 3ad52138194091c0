//! The handle behind `library(tries)`: a map from terms, up to variants, to values.
//!
//! Each change is made under one lock. An enumeration sees the entries as they were when it began: it
//! stops short of newer ones, and learns of the ones that are removed under it from a chain of removals.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use parking_lot::Mutex;

use super::arguments::{Held, Kind, Out};
use super::stores::{CycleFlag, copy_out};
use crate::error::{Outcome, Throw};
use crate::limits::Reserved;
use crate::machine::{Attempt, Machine};
use crate::term::{Attributes, Blob, Cell, Graph, Handle, HasTerm, Record, TermMap, atoms, may_unify};

#[derive(Default)]
pub(super) struct Trie(Mutex<Contents>, CycleFlag);

#[derive(Default)]
struct Contents {
    /// Numbered in the order they were added.
    entries: TermMap<Arc<Entry>>,
    /// The hash of each key, and the number of its entry.
    by_key: HashTable<(u64, u64)>,
    added: u64,
    /// No enumeration that is under way sees an entry from this number on.
    enumerated: u64,
    next_removal: Arc<Removal>,
}

/// The term `Key-Value`.
struct Entry {
    pair: Record,
    hash: u64,
}

/// A removal that is still to come, or else its entry with its number, and the next removal. Only
/// enumerations keep the earlier ones alive.
#[derive(Default)]
struct Removal(OnceLock<(u64, Arc<Entry>, Arc<Removal>)>);

/// Drops the chain in a loop, since it may be long.
impl Drop for Removal {
    fn drop(&mut self) {
        while let Some(mut next) = self.0.take().and_then(|(_, _, next)| Arc::into_inner(next)) {
            std::mem::swap(self, &mut next);
        }
    }
}

fn parts(graph: Graph<'_>, pair: Cell) -> [Cell; 2] {
    graph.unpack(pair, atoms::MINUS).expect("an entry is a pair")
}

impl Entry {
    fn new(m: &mut Machine, pair: Record) -> Result<Self, Throw> {
        let (graph, [key, _]) = (pair.graph(), parts(pair.graph(), pair.root()));
        m.spend(graph.cells().len() / 16);
        Ok(Self { hash: graph.quick_hash(key).map_or_else(|| graph.variant_hash(key), Ok)?, pair })
    }

    /// An entry to look `key` up by.
    fn probe(m: &mut Machine, key: Cell) -> Result<Self, Throw> {
        let pair = m.heap.compound(atoms::MINUS, &[key, Cell::NIL]);
        let pair = m.heap.record(pair, Attributes::Drop);
        Self::new(m, pair)
    }

    /// An entry to put in `trie`.
    fn for_trie(m: &mut Machine, trie: &Held<Trie>, key: Cell, value: Cell) -> Result<Self, Throw> {
        let pair = m.heap.compound(atoms::MINUS, &[key, value]);
        let record = copy_out(m, pair, Attributes::Drop)?;
        trie.1.note(m, trie.handle(), &record);
        Self::new(m, record)
    }

    fn has_key_of(&self, other: &Self) -> bool {
        self.has_part_of(other, 0)
    }

    fn has_value_of(&self, other: &Self) -> bool {
        self.has_part_of(other, 1)
    }

    fn has_part_of(&self, other: &Self, position: usize) -> bool {
        let part = |entry: &Self| parts(entry.pair.graph(), entry.pair.root())[position];
        self.pair.graph().is_variant(part(self), other.pair.graph(), part(other))
    }

    fn unify_value(&self, m: &mut Machine, value: Cell) -> Outcome {
        let pair = m.heap.load(&self.pair);
        m.unify(value, parts(m.graph(), pair)[1])
    }
}

impl HasTerm for Arc<Entry> {
    fn term(&self) -> (Graph<'_>, Cell) {
        (self.pair.graph(), self.pair.root())
    }
}

impl Contents {
    /// The entry with the same key, and its number.
    fn find(&self, wanted: &Entry) -> Option<(u64, Arc<Entry>)> {
        let similar = self.by_key.iter_hash(wanted.hash).filter(|(hash, _)| *hash == wanted.hash);
        let mut entries =
            similar.filter_map(|&(_, number)| Some((number, self.entries.get(number)?.clone())));
        entries.find(|(_, entry)| entry.has_key_of(wanted))
    }

    fn add(&mut self, entry: Entry) {
        self.by_key.insert_unique(entry.hash, (entry.hash, self.added), |(hash, _)| *hash);
        self.entries.insert(self.added, Arc::new(entry));
        self.added += 1;
    }

    /// Says whether the entry was still there.
    fn remove(&mut self, number: u64) -> bool {
        let Some(entry) = self.entries.remove(number) else { return false };
        let _ = self.by_key.find_entry(entry.hash, |(_, known)| *known == number).map(|found| found.remove());
        if number < self.enumerated && Arc::strong_count(&self.next_removal) > 1 {
            let removal = std::mem::take(&mut self.next_removal);
            removal.0.get_or_init(|| (number, entry, self.next_removal.clone()));
        }
        true
    }
}

impl Trie {
    pub(super) fn clear(&self) {
        let contents = &mut *self.0.lock();
        for (_, number) in std::mem::take(&mut contents.by_key) {
            contents.remove(number);
        }
    }
}

impl Blob for Trie {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for Trie {
    const NAME: &'static str = "trie";
}

struct Enumeration {
    trie: Held<Trie>,
    /// The numbers that it has yet to look at.
    numbers: Range<u64>,
    /// The entries among those that have been removed since it began.
    removed: BTreeMap<u64, Reserved<Arc<Entry>>>,
    next_removal: Arc<Removal>,
}

impl Enumeration {
    fn new(trie: Held<Trie>) -> Self {
        let mut contents = trie.0.lock();
        contents.enumerated = contents.added;
        let (numbers, next_removal) = (0..contents.added, contents.next_removal.clone());
        drop(contents);
        Self { trie, numbers, removed: BTreeMap::new(), next_removal }
    }

    /// The next entry that may unify with `pair`.
    fn next(&mut self, m: &mut Machine, pair: Cell) -> Option<Arc<Entry>> {
        let (mut contents, mut steps) = (self.trie.0.lock(), 0);
        while let Some((number, entry, next)) = self.next_removal.0.get().cloned() {
            if self.numbers.contains(&number) && may_unify(entry.term(), (m.graph(), pair)) {
                self.removed.insert(number, Reserved::new(entry));
            }
            self.next_removal = next;
            steps += 1;
        }
        let end = self.removed.first_key_value().map_or(self.numbers.end, |(&number, _)| number);
        let kept = contents.entries.find((m.graph(), pair), self.numbers.start..end, &mut steps);
        m.spend(steps);
        let (number, entry) = kept
            .map(|(number, entry)| (number, entry.clone()))
            .or_else(|| self.removed.pop_first().map(|(number, entry)| (number, entry.into_inner())))?;
        self.numbers.start = number + 1;
        Some(entry)
    }
}

builtins! {
    #[name = "$trie_new"]
    fn new(m: &mut Machine, trie: Out) -> Outcome {
        trie.unify(m, Handle::new(Trie::default()))
    }

    #[name = "$trie_clear"]
    fn clear(_: &mut Machine, trie: Held<Trie>) -> Outcome {
        trie.clear();
        Ok(true)
    }

    #[name = "$trie_insert"]
    fn insert(m: &mut Machine, trie: Held<Trie>, key: Cell, value: Cell) -> Outcome {
        let entry = Entry::for_trie(m, &trie, key, value)?;
        let mut contents = trie.0.lock();
        match contents.find(&entry) {
            Some((_, old)) if old.has_value_of(&entry) => Ok(false),
            Some(_) => Err(Throw::permission("modify", "trie_key", key)),
            None => {
                contents.add(entry);
                Ok(true)
            }
        }
    }

    #[name = "$trie_update"]
    fn update(m: &mut Machine, trie: Held<Trie>, key: Cell, value: Cell) -> Outcome {
        let entry = Entry::for_trie(m, &trie, key, value)?;
        let mut contents = trie.0.lock();
        if let Some((number, _)) = contents.find(&entry) {
            contents.remove(number);
        }
        contents.add(entry);
        Ok(true)
    }

    #[name = "$trie_lookup"]
    fn lookup(m: &mut Machine, trie: Held<Trie>, key: Cell, value: Cell) -> Outcome {
        let probe = Entry::probe(m, key)?;
        let Some((_, entry)) = trie.0.lock().find(&probe) else { return Ok(false) };
        entry.unify_value(m, value)
    }

    // Starts again if another thread replaces the entry between the lookup and the removal.
    #[name = "$trie_delete"]
    fn delete(m: &mut Machine, trie: Held<Trie>, key: Cell, value: Cell) -> Outcome {
        let probe = Entry::probe(m, key)?;
        loop {
            let Some((number, entry)) = trie.0.lock().find(&probe) else { return Ok(false) };
            let trial = m.begin_trial();
            let unifies = entry.unify_value(m, value);
            let is_removed = matches!(unifies, Ok(true)) && trie.0.lock().remove(number);
            m.end_trial(trial, is_removed);
            if !unifies? || is_removed {
                return Ok(is_removed);
            }
        }
    }

    // Looks one entry ahead, so the last leaves no choicepoint.
    #[name = "$trie_gen"]
    fn generate(m: &mut Machine, trie: Held<Trie>, pair: Cell) -> Outcome {
        let mut entries = Enumeration::new(trie);
        let mut upcoming = entries.next(m, pair);
        m.solutions(&[pair], move |m, cells| {
            let Some(entry) = upcoming.take() else { return Ok(Attempt::EXHAUSTED) };
            upcoming = entries.next(m, cells[0]);
            let copy = m.heap.load(&entry.pair);
            Ok(Attempt { succeeded: m.unify(cells[0], copy)?, is_last: upcoming.is_none() })
        })
    }
}
