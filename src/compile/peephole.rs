//! Saves dispatches: removes jumps, and merges neighbouring instructions.

use super::allocate::Item;
use super::instr::Instr;

/// A jump to at most this many instructions that end the clause is replaced by them.
const SHORT_TAIL: usize = 5;

/// Optimises a unit's instructions. `is_used` is by label, and starts with those that switch tables refer to.
pub(super) fn improve(items: &[Item], mut is_used: Vec<bool>) -> Vec<Item> {
    let mut places = vec![0; is_used.len()];
    for (place, item) in items.iter().enumerate() {
        if let Item::Label(label) = item {
            places[*label as usize] = place;
        }
    }
    let mut threaded = Vec::with_capacity(items.len());
    for (place, &item) in items.iter().enumerate() {
        let Item::Instr(Instr::Jump { to }) = item else {
            threaded.push(item);
            continue;
        };
        let target = places[to as usize];
        let is_next =
            target > place && items[place + 1..target].iter().all(|item| matches!(item, Item::Label(_)));
        if !is_next {
            threaded.extend(short_tail(&items[target..]).unwrap_or_else(|| vec![item]));
        }
    }
    for item in &mut threaded {
        if let Item::Instr(instr) = item {
            instr.jumps(|label| is_used[*label as usize] = true);
        }
    }
    let mut merged = Vec::with_capacity(threaded.len());
    for item in threaded {
        match (merged.last_mut(), item) {
            (_, Item::Label(label)) if !is_used[label as usize] => {}
            (Some(Item::Instr(last)), Item::Instr(next)) if let Some(both) = merge(*last, next) => {
                *last = both
            }
            _ => merged.push(item),
        }
    }
    merged
}

fn short_tail(items: &[Item]) -> Option<Vec<Item>> {
    let mut tail = Vec::new();
    for &item in items.iter().filter(|item| !matches!(item, Item::Label(_))).take(SHORT_TAIL) {
        let Item::Instr(instr) = item else { return None };
        tail.push(item);
        if instr.is_final() {
            return Some(tail);
        }
    }
    None
}

fn merge(first: Instr, second: Instr) -> Option<Instr> {
    use Instr::*;
    Some(match (first, second) {
        (Move { to: a, from: b }, Move { to, from }) => Move2 { moves: [(a, b), (to, from)] },
        (Move2 { moves: [a, b] }, Move { to, from }) => Move3 { moves: [a, b, (to, from)] },
        (Allocate { size }, Save { slot, from }) => AllocateSave { size, saves: [(slot, from)] },
        (AllocateSave { size, saves: [a] }, Save { slot, from }) => {
            AllocateSave2 { size, saves: [a, (slot, from)] }
        }
        (AllocateSave2 { size, saves: [a, b] }, Save { slot, from }) => {
            AllocateSave3 { size, saves: [a, b, (slot, from)] }
        }
        (Save { slot: a, from: b }, Save { slot, from }) => Save2 { saves: [(a, b), (slot, from)] },
        (Save2 { saves: [a, b] }, Save { slot, from }) => Save3 { saves: [a, b, (slot, from)] },
        (Restore { to: a, slot: b }, Restore { to, slot }) => Restore2 { restores: [(a, b), (to, slot)] },
        (Restore2 { restores: [a, b] }, Restore { to, slot }) => Restore3 { restores: [a, b, (to, slot)] },
        (Push { from: a }, Push { from }) => Push2 { from: [a, from] },
        (Push2 { from: [a, b] }, Push { from }) => Push3 { from: [a, b, from] },
        (SelectList { term, nil, other }, Load2 { to, term: list, index: 0 }) if list == term => {
            SplitList { term, to, nil, other }
        }
        _ => return None,
    })
}
