//! Sorting lists by the standard order of terms (ISO 8.4).

use std::cmp::Ordering;

use super::arguments::{Natural, PartialList, take};
use crate::error::{Outcome, Part, Throw};
use crate::limits::{Interrupted, poll};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Graph, View, atoms, merge_sort};

/// A key and its element.
type Entry = (Cell, Cell);

/// The standard library sorts up to this many integers, since it cannot be interrupted.
const MOST_UNPOLLED: usize = 1 << 21;

/// A number for each key such that a smaller number means a smaller key. Most comparisons then need
/// not look at the heap, which in a long list is where their time goes.
fn abbreviations(graph: Graph<'_>, entries: &[Entry]) -> Result<Vec<u64>, Interrupted> {
    const SHARED_LEVELS: usize = 4;
    let mut leads: Vec<Cell> = entries.iter().map(|(key, _)| *key).collect();
    // Keys with one functor are ordered by their first arguments.
    for _ in 0..SHARED_LEVELS {
        let functor = |lead: &Cell| {
            graph.callable(*lead).map(|(functor, _)| functor).filter(|functor| functor.arity() > 0)
        };
        let shared = leads.first().and_then(functor);
        if shared.is_none() || leads.iter().any(|lead| functor(lead) != shared) {
            break;
        }
        leads.iter_mut().for_each(|lead| *lead = graph.deref(graph.cells()[lead.offset() + 1]));
    }
    let mut all = Vec::with_capacity(leads.len());
    for lead in leads {
        poll()?;
        let Some(abbreviation) = abbreviation(graph, lead) else { return Ok(vec![0; entries.len()]) };
        all.push(abbreviation);
    }
    Ok(all)
}

/// The type's rank in the top three bits, and the start of the value below.
fn abbreviation(graph: Graph<'_>, term: Cell) -> Option<u64> {
    let view = graph.view(term);
    let of_text = |text: &str| {
        u64::from_be_bytes(std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0)))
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
        View::Compound(functor, _) => (functor.arity() as u64) << 36 | of_text(&functor.name().text()) >> 28,
        View::Float(_) | View::Big | View::Handle(_) => return None,
    };
    Some(u64::from(view.rank()) << 61 | value >> 3)
}

fn sort_entries(
    m: &mut Machine,
    mut entries: Vec<Entry>,
    wanted: Ordering,
    keeps_equal: bool,
    sorted: Cell,
) -> Outcome {
    let graph = m.graph();
    if entries.len() <= MOST_UNPOLLED && entries.iter().all(|(key, _)| key.as_int().is_some()) {
        let flip = if wanted == Ordering::Less { 0 } else { -1 };
        entries.sort_by_key(|(key, _)| key.bits() as i64 ^ flip);
    } else {
        let mut keyed: Vec<(u64, Entry)> = abbreviations(graph, &entries)?.into_iter().zip(entries).collect();
        merge_sort(&mut keyed, |a, b| b.0.cmp(&a.0).then_with(|| graph.compare(b.1.0, a.1.0)) == wanted)?;
        entries = keyed.into_iter().map(|(_, entry)| entry).collect();
    }
    if !keeps_equal {
        let mut polled = Ok(());
        entries.dedup_by(|a, b| {
            polled = polled.and_then(|()| poll());
            polled.is_ok() && graph.identical(a.0, b.0)
        });
        polled?;
    }
    m.spend(entries.len() / 4);
    let list = m.heap.list(entries.into_iter().map(|(_, element)| element));
    m.unify(sorted, list)
}

fn key_at(graph: Graph<'_>, index: usize, element: Cell) -> Result<Cell, Throw> {
    match graph.view(element) {
        _ if index == 0 => Ok(element),
        View::Compound(_, args) => args.get(index - 1).map(|&key| graph.deref(key)).ok_or_else(|| {
            Throw::error(Part::compound(
                "existence_error",
                ["argument".into(), (index as i64).into(), element.into()],
            ))
        }),
        _ => Err(Throw::expected("compound", element)),
    }
}

fn own_keys(elements: Vec<Cell>) -> Vec<Entry> {
    elements.into_iter().map(|element| (element, element)).collect()
}

builtins! {
    /// `sort(+List, -Sorted)`: Sorted is List in the standard order, without duplicates.
    fn sort(m: &mut Machine, list: Vec<Cell>, sorted: PartialList) -> Outcome {
        sort_entries(m, own_keys(list), Ordering::Less, false, sorted.0)
    }

    /// `msort(+List, -Sorted)`: Sorted is List in the standard order, with duplicates.
    fn msort(m: &mut Machine, list: Vec<Cell>, sorted: Cell) -> Outcome {
        sort_entries(m, own_keys(list), Ordering::Less, true, sorted)
    }

    /// `sort(+Key, +Order, +List, -Sorted)`: a stable sort on argument number Key, or with 0 on whole
    /// elements. Order is `@<` or `@>` to drop equal keys, and `@=<` or `@>=` to keep them. Key may be
    /// a list of numbers, the path to a key further down.
    #[name = "sort"]
    fn sort_on_key(m: &mut Machine, key: Cell, order: Atom, list: Vec<Cell>, sorted: Cell) -> Outcome {
        let (wanted, keeps_equal) = match order.text().trim_start_matches('@') {
            "<" => (Ordering::Less, false),
            "=<" => (Ordering::Less, true),
            ">" => (Ordering::Greater, false),
            ">=" => (Ordering::Greater, true),
            _ => return Err(Throw::domain("order", order)),
        };
        let path: Vec<Natural> = if m.graph().uncons(key).is_some() { take(m, key)? } else { vec![take(m, key)?] };
        let key_of = |element| path.iter().try_fold(element, |part, index| key_at(m.graph(), index.0, part));
        let keyed = list.into_iter().map(|element| {
            poll()?;
            Ok((key_of(element)?, element))
        });
        sort_entries(m, keyed.collect::<Result<_, Throw>>()?, wanted, keeps_equal, sorted)
    }

    /// `keysort(+Pairs, -Sorted)`: a stable sort of `Key-Value` pairs on their keys.
    fn keysort(m: &mut Machine, pairs: Vec<Cell>, sorted: PartialList) -> Outcome {
        let keyed = pairs.into_iter().map(|pair| match m.graph().unpack(pair, atoms::MINUS) {
            Some([key, _]) => Ok((m.graph().deref(key), pair)),
            None => Err(Throw::expected("pair", pair)),
        });
        sort_entries(m, keyed.collect::<Result<_, Throw>>()?, Ordering::Less, true, sorted.0)
    }
}
