//! Sorting lists by the standard order of terms (ISO 8.4).

use std::cmp::Ordering;

use super::arguments::{Natural, PartialList};
use crate::error::{Outcome, Part, Throw};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Graph, View, atoms};

/// A key and its element.
type Entry = (Cell, Cell);

/// A stable merge sort that, unlike the standard library's, does not panic on an order that is not
/// total. That of cyclic terms is not.
fn merge_sort(entries: &mut Vec<Entry>, is_after: impl Fn(&Entry, &Entry) -> bool) {
    let mut merged = Vec::with_capacity(entries.len());
    let mut width = 1;
    while width < entries.len() {
        for both in entries.chunks(2 * width) {
            let (mut left, mut right) = both.split_at(width.min(both.len()));
            let is_in_order = right.first().is_none_or(|first| !is_after(&left[left.len() - 1], first));
            while let (false, [a, ..], [b, ..]) = (is_in_order, left, right) {
                merged.extend(if is_after(a, b) { right.split_off_first() } else { left.split_off_first() });
            }
            merged.extend_from_slice(left);
            merged.extend_from_slice(right);
        }
        std::mem::swap(entries, &mut merged);
        merged.clear();
        width *= 2;
    }
}

fn sort_entries(
    m: &mut Machine,
    mut entries: Vec<Entry>,
    wanted: Ordering,
    keeps_equal: bool,
    sorted: Cell,
) -> Outcome {
    let graph = m.graph();
    if entries.iter().all(|(key, _)| key.as_int().is_some()) {
        let flip = if wanted == Ordering::Less { 0 } else { -1 };
        entries.sort_by_key(|(key, _)| key.bits() as i64 ^ flip);
    } else {
        merge_sort(&mut entries, |a, b| graph.compare(b.0, a.0) == wanted);
    }
    if !keeps_equal {
        entries.dedup_by(|a, b| graph.identical(a.0, b.0));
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
    /// elements. Order is `@<` or `@>` to drop equal keys, and `@=<` or `@>=` to keep them.
    #[name = "sort"]
    fn sort_on_key(m: &mut Machine, key: Natural, order: Atom, list: Vec<Cell>, sorted: Cell) -> Outcome {
        let (wanted, keeps_equal) = match order.text().trim_start_matches('@') {
            "<" => (Ordering::Less, false),
            "=<" => (Ordering::Less, true),
            ">" => (Ordering::Greater, false),
            ">=" => (Ordering::Greater, true),
            _ => return Err(Throw::domain("order", order)),
        };
        let keyed = list.into_iter().map(|element| Ok((key_at(m.graph(), key.0, element)?, element)));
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
