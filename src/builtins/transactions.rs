//! What `system/transactions.pl` asks of Rust.

use std::sync::atomic::{AtomicU64, Ordering};

use super::arguments::{Natural, Out};
use super::clauses::Reference;
use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::program::End;
use crate::term::{Cell, Term, atom};

builtins! {
    #[name = "$new_transaction"]
    fn new_transaction(m: &mut Machine, number: Out) -> Outcome {
        static NUMBERS: AtomicU64 = AtomicU64::new(0);
        number.unify(m, NUMBERS.fetch_add(1, Ordering::Relaxed) as i64)
    }

    #[name = "$begin_transaction"]
    fn begin_transaction(m: &mut Machine, goal: Cell, number: Natural) -> Outcome {
        let goal = Term::copy_from(&mut m.heap, goal);
        admit()?;
        m.session().begin_transaction(number.0 as u64, goal);
        Ok(true)
    }

    #[name = "$commit_transaction"]
    fn commit_transaction(m: &mut Machine, number: Natural) -> Outcome {
        if !m.session().end_transaction(number.0 as u64, true) {
            let error = Throw::existence("transaction", number.0 as i64);
            return Err(error.because("it was discarded when an enclosing one ended in another engine"));
        }
        Ok(true)
    }

    #[name = "$discard_transaction"]
    fn discard_transaction(m: &mut Machine, number: Natural) -> Outcome {
        m.session().end_transaction(number.0 as u64, false);
        Ok(true)
    }

    #[name = "$refresh_transaction"]
    fn refresh_transaction(m: &mut Machine) -> Outcome {
        m.session().refresh_transaction();
        Ok(true)
    }

    #[name = "$transaction_goals"]
    fn transaction_goals(m: &mut Machine, goals: Out) -> Outcome {
        goals.unify(m, m.session().transaction_goals().into_iter().map(Part::from).collect::<Vec<_>>())
    }

    /// `transaction_updates(-Updates)`: Updates has `asserta(Reference)`, `assertz(Reference)` or `erased(Reference)` for
    /// each change that the innermost transaction would commit, oldest first.
    fn transaction_updates(m: &mut Machine, updates: Out) -> Outcome {
        let Some(found) = m.session().transaction_updates() else { return Ok(false) };
        let mut terms = Vec::new();
        for update in found {
            let reference = m.heap.handle(&Reference::to(m, &update.predicate, &update.clause));
            let name = match update.end {
                Some(End::Front) => atom!("asserta"),
                Some(End::Back) => atom!("assertz"),
                None => atom!("erased"),
            };
            terms.push(m.heap.compound(name, &[reference]));
        }
        let list = m.heap.list(terms);
        updates.unify(m, list)
    }
}
