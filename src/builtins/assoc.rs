//! Looking up a key in an AVL tree of `library(assoc)`.

use std::cmp::Ordering;

use crate::error::Throw;
use crate::term::{Cell, atom};

/// No balanced tree that fits in memory is this deep.
const DEEPEST_TREE: usize = 128;

builtins! {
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
}
