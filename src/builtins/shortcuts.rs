//! The innermost loops of the list and tree libraries.

use std::cmp::Ordering;

use super::arguments::{Natural, Out};
use crate::error::Throw;
use crate::term::{Cell, Tag, Visited, atom};

/// How far one call walks, so that budgets are polled even on a cyclic list.
const LONGEST_SKIP: usize = 1 << 16;
/// No balanced tree that fits in memory is this deep.
const DEEPEST_TREE: usize = 128;

builtins! {
    // Rest is what follows the first Count - Left elements. It stops early at anything but a list cell.
    #[name = "$skip_elements"]
    fn skip_elements(m: &mut Machine, count: Natural, list: Cell, left: Out, rest: Out) -> Outcome {
        let (mut tail, mut skipped) = (list, 0);
        while skipped < count.0.min(LONGEST_SKIP)
            && let Some([_, next]) = m.graph().uncons(tail)
        {
            (tail, skipped) = (next, skipped + 1);
        }
        m.spend(skipped / 64);
        Ok(left.unify(m, count.0 - skipped)? && rest.unify(m, tail)?)
    }

    #[name = "$get_assoc"]
    fn get_assoc(m: &mut Machine, key: Cell, assoc: Cell, value: Cell) -> Outcome {
        let (graph, mut tree) = (m.graph(), assoc);
        for _ in 0..DEEPEST_TREE {
            let Some([here, found, _, left, right]) = graph.unpack(tree, atom!("t")) else { break };
            tree = match graph.compare(key, here) {
                Ordering::Less => left,
                Ordering::Greater => right,
                Ordering::Equal => return m.unify(value, found),
            };
        }
        if graph.as_atom(tree) == Some(atom!("t")) { Ok(false) } else { Err(Throw::expected("assoc", assoc)) }
    }

    /// `term_size(@Term, -Cells)`: Term takes so many words of memory. A shared part counts once.
    fn term_size(m: &mut Machine, term: Cell, cells: Out) -> Outcome {
        let graph = m.graph();
        let (mut seen, mut size) = (Visited::default(), 0);
        for cell in graph.subterms(term) {
            if cell.is(Tag::Compound) && seen.insert(cell.offset()) {
                size += 1 + graph.compound_at(cell.offset()).1.len();
            } else if cell.is(Tag::Boxed) && seen.insert(cell.offset()) {
                size += graph.box_cells(cell).len();
            }
        }
        m.spend(size / 16);
        cells.unify(m, size)
    }
}
