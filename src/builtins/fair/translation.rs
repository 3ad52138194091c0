//! What `library(fair)` needs in order to translate predicates.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::builtins::arguments::{Callable, Out};
use crate::program::{Addition, Property};
use crate::term::{Atom, Cell};

/// The libraries whose predicates mean the same in any order of search. Others count on backtracking
/// to try one solution after another.
const PURE_LIBRARIES: &[&str] = &["lists", "apply", "pairs", "yall", "dcg_basics", "dcg_high_order"];

builtins! {
    // A number that changes when the translation of the predicate would.
    #[name = "$predicate_stamp"]
    fn stamp(m: &mut Machine, head: Callable, stamp: Out) -> Outcome {
        let Some(predicate) = m.program().resolve(head.module, head.functor) else { return Ok(false) };
        let generation = (!predicate.is(Property::Dynamic)).then(|| m.session().clauses(predicate).generation());
        let state = (predicate.module(), generation, predicate.is(Property::Tabled), predicate.is(Property::Native));
        stamp.unify(m, (BuildHasherDefault::<DefaultHasher>::default().hash_one(state) >> 4) as i64)
    }

    #[name = "$is_order_dependent"]
    fn is_order_dependent(m: &mut Machine, head: Callable) -> Outcome {
        Ok(m.program().resolve(head.module, head.functor).is_none_or(|predicate| {
            let is_impure = predicate.is(Property::Library) && !PURE_LIBRARIES.contains(&predicate.module().text());
            is_impure || predicate.is(Property::Native)
        }))
    }

    // Replaces the clauses of a static predicate. The old ones go last, so no call finds none.
    #[name = "$fair_define"]
    fn define(m: &mut Machine, module: Atom, clauses: Vec<Cell>) -> Outcome {
        let session = m.running_session();
        let add = |clause| session.add_clause(&mut m.heap, module, clause, Addition::Consult(None));
        let added = clauses.into_iter().map(add).collect::<Result<Vec<_>, _>>()?;
        if let Some((predicate, _)) = added.first() {
            session.program().erase_where(predicate, |old| !added.iter().any(|(_, new)| std::ptr::eq(old, &**new)));
        }
        Ok(true)
    }
}
