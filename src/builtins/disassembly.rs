//! The compiled code of a predicate as text, for `library(vm)`.

use std::sync::Arc;

use super::arguments::{Callable, unify};
use super::text::BYTES_PER_INFERENCE;
use crate::error::{Outcome, Part};
use crate::machine::Machine;
use crate::program::{Clause, Predicate, Property};
use crate::term::Cell;

/// One piece of a predicate's code.
enum Piece {
    /// What a call runs.
    Entry,
    /// What fills a table.
    Untabled,
    /// A rule of a clause store, and its position there.
    Rule(Arc<Clause>, i64),
}

fn pieces(m: &Machine, predicate: &Predicate) -> Vec<Piece> {
    let mut pieces = vec![Piece::Entry];
    pieces.extend(predicate.is(Property::Tabled).then_some(Piece::Untabled));
    if predicate.is_stored() {
        let clauses = m.session().clauses(predicate).snapshot().into_iter().zip(1..);
        pieces.extend(clauses.filter(|(clause, _)| clause.is_rule()).map(|(rule, at)| Piece::Rule(rule, at)));
    }
    pieces
}

/// What the piece is, and its instructions. `None` if the predicate has been removed meanwhile.
fn describe(m: &Machine, predicate: &Predicate, piece: Piece) -> Option<(Part, String)> {
    let program = m.program();
    let link = |predicate| m.session().link_between_reloads(|| program.link(predicate));
    let (title, code) = match piece {
        Piece::Entry => ("entry".into(), link(predicate)?),
        Piece::Untabled => ("untabled".into(), link(program.untabled(predicate))?),
        Piece::Rule(rule, at) => {
            (Part::compound("clause", [at.into()]), program.clause_code(predicate, &rule))
        }
    };
    Some((title, code.to_string()))
}

fn unify_piece(m: &mut Machine, cells: &[Cell], (title, text): (Part, String)) -> Outcome {
    m.ensure_room(text.len())?;
    m.spend(text.len() / BYTES_PER_INFERENCE);
    Ok(unify(m, cells[0], title)? && unify(m, cells[1], Part::String(text))?)
}

builtins! {
    // Gives each piece in turn. Title is `entry`, `untabled` or `clause(N)`.
    #[name = "$vm_code"]
    fn vm_code(m: &mut Machine, head: Callable, title: Cell, text: Cell) -> Outcome {
        let Some(predicate) = m.program().resolve(head.module, head.functor) else { return Ok(false) };
        let (pieces, predicate) = (pieces(m, predicate), predicate.share());
        m.each(&[title, text], pieces, move |m, cells, piece| {
            describe(m, &predicate, piece).map_or(Ok(false), |found| unify_piece(m, cells, found))
        })
    }
}
