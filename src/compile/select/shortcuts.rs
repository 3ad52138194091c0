//! Ways to decide on the first of several clauses with no choicepoint, where no switch tells them apart.

use super::knowledge::Prospect;
use crate::compile::lower::Place;
use crate::compile::source::{Clause, Goal, Test, Tree, Var};
use crate::compile::test_sets::Orders;

/// Each two outputs must be checked to differ.
const MAX_OUTPUTS: usize = 3;

/// What the parts of a head that selection has not matched come to, in the order that lowering takes them.
#[derive(Default)]
pub(super) struct Rest {
    /// The first occurrence of each variable.
    homes: Vec<(Var, Place)>,
    /// The places that must be unified, each with the home of its pattern if that is a variable.
    unified: Vec<(Place, Option<Place>)>,
}

/// A clause that opens with tests and a cut, and whose head cannot fail if some arguments are unbound.
pub(super) struct Commitment {
    /// The arguments that must be distinct plain variables.
    pub(super) outputs: Vec<Place>,
    /// The places whose roots the tests look at. They must not be those variables.
    pub(super) tested: Vec<Place>,
}

impl Rest {
    pub(super) fn of(clause: &Clause<'_>, prospect: &Prospect) -> Self {
        let (mut rest, matched) = (Self::default(), &prospect.established.matched);
        for (arg, pattern) in (0..).zip(&clause.head) {
            let place = Place { arg, inner: None };
            match pattern {
                Tree::Compound(_, args) if matched.contains(&place) => {
                    let inner = (0..).map(|index| Place { arg, inner: Some(index) }).zip(args);
                    inner
                        .filter(|(place, _)| !matched.contains(place))
                        .for_each(|(place, arg)| rest.add(place, arg));
                }
                _ if matched.contains(&place) => {}
                _ => rest.add(place, pattern),
            }
        }
        rest
    }

    fn add(&mut self, place: Place, pattern: &Tree) {
        match (pattern, self.home(pattern)) {
            (Tree::Var(var), None) => self.homes.push((*var, place)),
            (_, home) => self.unified.push((place, home)),
        }
    }

    fn home(&self, tree: &Tree) -> Option<Place> {
        self.homes
            .iter()
            .find(|(var, _)| matches!(tree, Tree::Var(own) if own == var))
            .map(|&(_, place)| place)
    }

    /// The first two places that the head wants to be the same term.
    pub(super) fn repetition(&self) -> Option<[Place; 2]> {
        self.unified.iter().find_map(|&(place, home)| Some([home?, place]))
    }

    pub(super) fn commitment(&self, clause: &Clause<'_>, prospect: &Prospect) -> Option<Commitment> {
        let outputs: Vec<Place> = self.unified.iter().map(|&(place, _)| place).collect();
        // The first argument is seldom an output.
        if outputs.len() > MAX_OUTPUTS || outputs.iter().any(|place| place.arg == 0 || place.inner.is_some())
        {
            return None;
        }
        let mut tested = Vec::new();
        for goal in &clause.body[prospect.established.tests..] {
            tested.push(match goal {
                Goal::Cut => return Some(Commitment { outputs, tested }),
                Goal::Test(Test::Is(_, term)) => self.home(term)?,
                Goal::Test(Test::Order(orders, term, Tree::Const(_))) if is_identity(*orders) => {
                    self.home(term)?
                }
                _ => return None,
            });
        }
        None
    }
}

/// Whether these are the orders of `==` or of `\==`.
fn is_identity(orders: Orders) -> bool {
    orders.reversed() == orders
}
