//! Terms as rational trees: variants, hashes, canonical forms, and untying their knots.

use std::hash::Hasher;

use sha1::Digest;

use super::arguments::{Out, unify};
use super::digests::hexadecimal;
use super::term_output::Budgeted;
use super::terms::unify_order;
use crate::error::{Outcome, Throw};
use crate::machine::Machine;
use crate::syntax::{WriteOptions, term_to_string};
use crate::term::{Atom, Cell, atoms};

/// Hashes have as many bits as in SWI-Prolog, for programs that pack them.
const HASH_BITS: u32 = 24;
/// What the graph algorithms take at most, for each cell of a term: their tables and their result.
const BYTES_PER_CELL: usize = 32;
/// Cells that count as one inference.
const CELLS_PER_INFERENCE: usize = 4;

/// Charges the budgets for running a graph algorithm over a term.
fn charge(m: &mut Machine, term: Cell) -> Result<(), Throw> {
    let cells = m.graph().subterms(term).count();
    m.spend(cells / CELLS_PER_INFERENCE);
    m.ensure_room(cells * BYTES_PER_CELL)
}

/// `None` if the term must be ground and is not.
fn hash(m: &mut Machine, term: Cell, must_be_ground: bool) -> Result<Option<usize>, Throw> {
    let hash = match m.graph().small_variant_hash(term)? {
        Some(small) if must_be_ground && !small.is_ground => return Ok(None),
        Some(small) => {
            m.spend(small.nodes / CELLS_PER_INFERENCE);
            small.hash
        }
        None if must_be_ground && !m.graph().is_ground(term) => return Ok(None),
        None => {
            charge(m, term)?;
            m.graph().variant_hash(term)?
        }
    };
    Ok(Some((hash >> (u64::BITS - HASH_BITS)) as usize))
}

fn unify_parts(
    m: &mut Machine,
    [skeleton, list]: [Cell; 2],
    (body, equations): (Cell, Vec<(Cell, Cell)>),
) -> Outcome {
    let equations: Vec<Cell> = equations
        .into_iter()
        .map(|(variable, body)| m.heap.compound(atoms::EQUALS, &[variable, body]))
        .collect();
    Ok(m.unify(skeleton, body)? && unify(m, list, equations)?)
}

struct Sha1(sha1::Sha1);

impl Hasher for Sha1 {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.clone().finalize()[..8].iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
}

builtins! {
    /// `=@=(@A, @B)`: A and B are the same up to the renaming of variables.
    #[name = "=@="]
    fn variant(m: &mut Machine, a: Cell, b: Cell) -> Outcome {
        Ok(a == b || m.graph().is_variant(a, m.graph(), b))
    }

    /// `\=@=(@A, @B)`: A and B differ by more than the names of their variables.
    #[name = "\\=@="]
    fn not_variant(m: &mut Machine, a: Cell, b: Cell) -> Outcome {
        Ok(!variant(m, a, b)?)
    }

    /// `term_hash(@Term, -Hash)`: Hash is an integer that is the same for all terms that are `==`.
    /// It is left unbound unless Term is ground.
    fn term_hash(m: &mut Machine, term: Cell, out: Out) -> Outcome {
        hash(m, term, true)?.map_or(Ok(true), |hash| out.unify(m, hash))
    }

    /// `term_hash(@Term, +Depth, +Range, -Hash)`: as `term_hash/2` for the top Depth levels of Term,
    /// with Hash below Range. A negative Depth is no limit.
    #[name = "term_hash"]
    fn term_hash_to_depth(m: &mut Machine, term: Cell, depth: i64, range: i64, out: Out) -> Outcome {
        if range < 1 {
            return Err(Throw::domain("not_less_than_one", range));
        }
        match m.graph().hash_to_depth(term, depth.try_into().unwrap_or(usize::MAX))? {
            Some(hash) => out.unify(m, (hash % range as u64) as i64),
            None => Ok(true),
        }
    }

    /// `variant_hash(@Term, -Hash)`: Hash is an integer that is the same for all terms that are `=@=`.
    fn variant_hash(m: &mut Machine, term: Cell, out: Out) -> Outcome {
        hash(m, term, false)?.map_or(Ok(true), |hash| out.unify(m, hash))
    }

    /// `variant_sha1(@Term, -Hash)`: Hash is an atom of 40 hexadecimal digits that names Term up to
    /// the renaming of variables. Attributes are ignored.
    fn variant_sha1(m: &mut Machine, term: Cell, out: Out) -> Outcome {
        charge(m, term)?;
        let mut hasher = Sha1(sha1::Sha1::new());
        m.graph().fingerprint(term, &mut hasher)?;
        out.unify(m, hexadecimal(&hasher.0.finalize()).as_str())
    }

    /// `term_decompose(@Term, -Skeleton, -Equations)`: unties the knots of a cyclic term. Skeleton and
    /// the `Variable = Body` Equations are acyclic, and running the equations makes Skeleton Term.
    fn term_decompose(m: &mut Machine, term: Cell, skeleton: Cell, equations: Cell) -> Outcome {
        charge(m, term)?;
        let parts = m.heap.decompose(term);
        unify_parts(m, [skeleton, equations], parts)
    }

    /// `term_factorized(@Term, -Skeleton, -Equations)`: as `term_decompose/3`, with an equation for
    /// each compound that occurs more than once, by `==`.
    fn term_factorized(m: &mut Machine, term: Cell, skeleton: Cell, equations: Cell) -> Outcome {
        charge(m, term)?;
        let parts = m.heap.factorize(term)?;
        unify_parts(m, [skeleton, equations], parts)
    }

    // As `term_factorized/3`, but for compounds that are shared in memory.
    #[name = "$factorize_term"]
    fn factorize_shared(m: &mut Machine, term: Cell, skeleton: Cell, equations: Cell) -> Outcome {
        charge(m, term)?;
        let parts = m.heap.factorize_shared(term)?;
        unify_parts(m, [skeleton, equations], parts)
    }

    /// `term_canonical(@Term, -Canonical)`: Canonical is the smallest term that is `==` Term.
    fn term_canonical(m: &mut Machine, term: Cell, canonical: Out) -> Outcome {
        charge(m, term)?;
        let smallest = m.heap.canonical(term)?;
        canonical.unify(m, smallest)
    }

    /// `canonical_compare(?Order, @A, @B)`: as `compare/3`, but a total order on cyclic terms too.
    fn canonical_compare(m: &mut Machine, order: Out<Atom>, a: Cell, b: Cell) -> Outcome {
        charge(m, a)?;
        charge(m, b)?;
        unify_order(m, order, m.graph().canonical_compare(a, b)?)
    }

    /// `term_dot(@Term, -Dot)`: Dot is a string for Graphviz that draws Term's sharing and cycles.
    fn term_dot(m: &mut Machine, term: Cell, dot: Out) -> Outcome {
        charge(m, term)?;
        let (graph, mut picture) = (m.graph(), String::new());
        let spell = |cell| term_to_string(graph, cell, &WriteOptions::quoted());
        Budgeted::append(m, &mut picture, |out| graph.write_dot(term, out, spell))?;
        let picture = m.heap.string(&picture);
        dot.unify(m, picture)
    }
}
