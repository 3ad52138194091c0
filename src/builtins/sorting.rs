//! Sorting lists by the standard order of terms (ISO 8.4).

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::arguments::{Argument, PartialList, proper_length, take};
use crate::error::{Outcome, Part, Throw};
use crate::limits::{Interrupted, poll};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Graph, View, atoms, merge_sort};

#[derive(Clone, Copy)]
struct Entry {
    /// A smaller abbreviation means a smaller key. Most comparisons then need not look at the heap, which
    /// in a long list is where their time goes.
    abbreviation: u64,
    key: Cell,
    element: Cell,
}

/// The standard library sorts up to this many integers, since it cannot be interrupted.
const MOST_UNPOLLED: usize = 1 << 21;

/// A proper list, and its length.
struct List(Cell, usize);

impl Argument for List {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        Ok(Self(cell, proper_length(m.graph(), cell)?))
    }
}

impl List {
    #[inline(always)]
    fn sort(
        self,
        m: &mut Machine,
        key_of: impl Fn(Graph<'_>, Cell) -> Result<Cell, Throw>,
        (wanted, keeps_equal): (Ordering, bool),
        sorted: Cell,
    ) -> Outcome {
        const FEW: usize = 16;
        const BLANK: Entry = Entry { abbreviation: 0, key: Cell::NIL, element: Cell::NIL };
        let (mut few, mut many);
        let entries = if self.1 <= FEW {
            few = [BLANK; FEW];
            &mut few[..self.1]
        } else {
            many = vec![BLANK; self.1];
            &mut many[..]
        };
        for (entry, element) in entries.iter_mut().zip(m.graph().elements(self.0)) {
            (entry.key, entry.element) = (key_of(m.graph(), element)?, element);
        }
        sort_entries(m, entries, wanted, keeps_equal, sorted)
    }
}

/// Gives the entries their abbreviations, unless some key has none.
fn abbreviate(graph: Graph<'_>, entries: &mut [Entry]) -> Result<(), Interrupted> {
    const SHARED_LEVELS: usize = 4;
    let lead = |entry: &Entry, levels| {
        (0..levels).fold(entry.key, |lead, _| graph.deref(graph.cells()[lead.offset() + 1]))
    };
    // Keys with one functor are ordered by their first arguments.
    let is_shared = |&levels: &usize| {
        let functor = |entry| graph.callable(lead(entry, levels)).map(|(functor, _)| functor);
        let shared = entries.first().and_then(functor).filter(|functor| functor.arity() > 0);
        shared.is_some() && entries.iter().all(|entry| functor(entry) == shared)
    };
    let levels = (0..SHARED_LEVELS).take_while(is_shared).count();
    for index in 0..entries.len() {
        poll()?;
        let Some(abbreviation) = abbreviation(graph, lead(&entries[index], levels)) else {
            entries.iter_mut().for_each(|entry| entry.abbreviation = 0);
            break;
        };
        entries[index].abbreviation = abbreviation;
    }
    Ok(())
}

/// The type's rank in the top three bits, and the start of the value below.
#[inline]
fn abbreviation(graph: Graph<'_>, term: Cell) -> Option<u64> {
    let view = graph.view(term);
    let of_text = |text: &str| match text.as_bytes().first_chunk() {
        Some(&start) => u64::from_be_bytes(start),
        None => text.bytes().rfold(0, |word, byte| word >> 8 | u64::from(byte) << 56),
    };
    // Adding zero turns -0.0 into 0.0, so that both have one abbreviation.
    let of_number =
        |value: f64| if value < 0.0 { !value.to_bits() } else { (value + 0.0).to_bits() | 1 << 63 };
    let value = match view {
        View::Var(offset) => (offset as u64) << 3,
        View::Int(value) => of_number(value as f64),
        View::Float(value) if !value.is_nan() => of_number(value),
        View::Atom(atoms::NIL) => 0,
        View::Atom(_) => of_text(graph.atom_text(term)?),
        View::String(text) => of_text(text),
        View::Compound(functor, _) if functor.name() == atoms::NIL => (functor.arity() as u64) << 36,
        View::Compound(functor, _) => (functor.arity() as u64) << 36 | of_text(graph.name_text(term)?) >> 28,
        View::Float(_) | View::Big | View::Ratio | View::Handle(_) => return None,
    };
    Some(u64::from(view.rank()) << 61 | value >> 3)
}

/// Out of line, so that the comparison of abbreviations is inlined.
#[inline(never)]
fn is_before(graph: Graph<'_>, a: Cell, b: Cell, wanted: Ordering) -> bool {
    graph.compare(a, b) == wanted
}

fn sort_entries(
    m: &mut Machine,
    entries: &mut [Entry],
    wanted: Ordering,
    keeps_equal: bool,
    sorted: Cell,
) -> Outcome {
    let graph = m.graph();
    if entries.len() <= MOST_UNPOLLED && entries.iter().all(|entry| entry.key.as_int().is_some()) {
        let flip = if wanted == Ordering::Less { 0 } else { -1 };
        entries.sort_by_key(|entry| entry.key.bits() as i64 ^ flip);
    } else {
        abbreviate(graph, entries)?;
        let is_after = |a: &Entry, b: &Entry| match b.abbreviation.cmp(&a.abbreviation) {
            Ordering::Equal => is_before(graph, b.key, a.key, wanted),
            order => order == wanted,
        };
        merge_sort(entries, is_after)?;
    }
    let mut kept = entries.len();
    if !keeps_equal && kept > 0 {
        kept = 1;
        for index in 1..entries.len() {
            poll()?;
            let (last, entry) = (entries[kept - 1], entries[index]);
            if last.abbreviation != entry.abbreviation || !graph.identical(last.key, entry.key) {
                (entries[kept], kept) = (entry, kept + 1);
            }
        }
    }
    m.spend(kept / 4);
    let list = m.heap.list_of(&entries[..kept], |entry| entry.element, Cell::NIL);
    m.unify(sorted, list)
}

/// One step to a key: the number of an argument, a key of a dict, or 0 for the whole element.
struct Step(Cell);

impl Argument for Step {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match m.graph().view(cell) {
            View::Int(..0) => Err(Throw::domain("not_less_than_one", cell)),
            View::Int(_) | View::Atom(_) => Ok(Self(cell)),
            _ => Err(Throw::expected("sort_key", cell)),
        }
    }
}

#[inline]
fn key_at(graph: Graph<'_>, &Step(step): &Step, element: Cell) -> Result<Cell, Throw> {
    let missing = |kind: &str| {
        Throw::error(Part::compound("existence_error", [kind.into(), step.into(), element.into()]))
    };
    let key = match (step.as_int(), graph.view(element)) {
        (Some(0), _) => return Ok(element),
        _ if let Some(dict) = graph.dict(element) => dict.get(step).ok_or_else(|| missing("key"))?,
        (Some(index), View::Compound(_, args)) => {
            *args.get(index as usize - 1).ok_or_else(|| missing("argument"))?
        }
        (Some(_), _) => return Err(Throw::expected("compound", element)),
        (None, _) => return Err(Throw::expected("dict", element)),
    };
    Ok(graph.deref(key))
}

builtins! {
    /// `sort(+List, -Sorted)`: Sorted is List in the standard order, without duplicates.
    fn sort(m: &mut Machine, list: List, sorted: PartialList) -> Outcome {
        list.sort(m, |_, element| Ok(element), (Ordering::Less, false), sorted.0)
    }

    /// `msort(+List, -Sorted)`: Sorted is List in the standard order, with duplicates.
    fn msort(m: &mut Machine, list: List, sorted: Cell) -> Outcome {
        list.sort(m, |_, element| Ok(element), (Ordering::Less, true), sorted)
    }

    /// `sort(+Key, +Order, +List, -Sorted)`: a stable sort on argument number Key, or with 0 on whole
    /// elements. Order is `@<` or `@>` to drop equal keys, and `@=<` or `@>=` to keep them. Key may be
    /// a key of dicts, or a list of numbers and keys, the path to a key further down.
    #[name = "sort"]
    fn sort_on_key(m: &mut Machine, key: Cell, order: Atom, list: List, sorted: Cell) -> Outcome {
        let (wanted, keeps_equal) = match m.graph().atom_text(Cell::atom(order)).unwrap_or_default().trim_start_matches('@') {
            "<" => (Ordering::Less, false),
            "=<" => (Ordering::Less, true),
            ">" => (Ordering::Greater, false),
            ">=" => (Ordering::Greater, true),
            _ => return Err(Throw::domain("order", order)),
        };
        let path: SmallVec<[Step; 2]> =
            if m.graph().uncons(key).is_some() { take::<Vec<_>>(m, key)?.into() } else { smallvec![take(m, key)?] };
        let key_of = |graph: Graph<'_>, element| {
            poll()?;
            path.iter().try_fold(element, |part, step| key_at(graph, step, part))
        };
        list.sort(m, key_of, (wanted, keeps_equal), sorted)
    }

    /// `keysort(+Pairs, -Sorted)`: a stable sort of `Key-Value` pairs on their keys.
    fn keysort(m: &mut Machine, pairs: List, sorted: PartialList) -> Outcome {
        let key_of = |graph: Graph<'_>, pair| match graph.unpack(pair, atoms::MINUS) {
            Some([key, _]) => Ok(graph.deref(key)),
            None => Err(Throw::expected("pair", pair)),
        };
        pairs.sort(m, key_of, (Ordering::Less, true), sorted.0)
    }
}
