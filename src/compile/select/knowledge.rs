//! What the decision tree has learnt on one path, and what that says about a clause.
//!
//! It learns only what further binding cannot change, so unifying the head keeps it true.

use crate::arithmetic::Binary;
use crate::compile::lower::{Established, MATCHED_ARITY, Place};
use crate::compile::source::{Clause, Goal, Test, Tree, Var};
use crate::compile::switch::index_key;
use crate::compile::test_sets::Orders;
use crate::term::{Cell, Tag};

/// A side of a comparison that can be computed before a clause is chosen, and cannot raise an error.
#[derive(Clone, PartialEq)]
pub(super) enum Operand {
    Place(Place),
    Const(Cell),
    Binary(Binary, Box<[Operand; 2]>),
}

#[derive(Clone, PartialEq)]
pub(super) struct Comparison {
    pub(super) standard: bool,
    pub(super) sides: [Operand; 2],
}

#[derive(Clone, Default)]
pub(super) struct Knowledge {
    /// The places switched on, each with the index key found there, if that is known exactly.
    pub(super) keys: Vec<(Place, Option<Cell>)>,
    /// The comparisons made, newest last, with the orders still possible; `None` if nothing was learnt.
    pub(super) orders: Vec<(Comparison, Option<Orders>)>,
}

/// What is left to do for a clause that may still match.
pub(super) struct Prospect {
    pub(super) established: Established,
    /// Whether the rest of the head is only first occurrences of variables, and so can neither fail nor bind.
    pub(super) is_head_settled: bool,
    /// The next opening test, if it can be made now and its outcome is not yet known.
    pub(super) question: Option<(Comparison, Orders)>,
}

pub(super) fn pattern_at<'c>(clause: &'c Clause<'_>, place: Place) -> Option<&'c Tree> {
    match (&clause.head[place.arg as usize], place.inner) {
        (pattern, None) => Some(pattern),
        (Tree::Compound(_, args), Some(inner)) => args.get(inner as usize),
        _ => None,
    }
}

pub(super) fn key_at(clause: &Clause<'_>, place: Place) -> Option<Cell> {
    match pattern_at(clause, place)? {
        Tree::Var(_) => None,
        Tree::Const(cell) | Tree::Literal(cell) => index_key(clause.graph, *cell),
        Tree::Compound(functor, _) => Some(functor.cell()),
    }
}

impl Knowledge {
    fn key(&self, place: Place) -> Option<Cell> {
        self.keys.iter().find(|(known, _)| *known == place)?.1
    }

    /// The places that can be looked at: the arguments, and then those of the known compounds.
    pub(super) fn places(&self, arity: usize) -> impl Iterator<Item = Place> + '_ {
        let inner = self.keys.iter().filter(|(place, _)| place.inner.is_none()).flat_map(|&(place, key)| {
            let arity = key
                .filter(|key| key.is_functor())
                .map_or(0, |key| crate::term::Functor::from_cell(key).arity());
            let arity = if arity <= MATCHED_ARITY { arity as u16 } else { 0 };
            (0..arity).map(move |inner| Place { inner: Some(inner), ..place })
        });
        (0..arity as u16).map(|arg| Place { arg, inner: None }).chain(inner)
    }

    /// What is left to do for the clause on this path. `None` if one of its opening tests is sure to fail.
    pub(super) fn prospect(&self, clause: &Clause<'_>) -> Option<Prospect> {
        let mut established = Established::default();
        let mut homes: Vec<(Var, Place)> = Vec::new();
        let mut is_head_settled = true;
        for place in self.places(clause.head.len()) {
            let is_matched = self.key(place).is_some();
            match pattern_at(clause, place) {
                None => {}
                Some(Tree::Var(var)) if homes.iter().all(|(seen, _)| seen != var) => {
                    homes.push((*var, place))
                }
                Some(Tree::Const(_)) if is_matched => established.matched.push(place),
                Some(Tree::Compound(_, args))
                    if is_matched && place.inner.is_none() && args.len() <= MATCHED_ARITY =>
                {
                    established.matched.push(place);
                }
                Some(_) => is_head_settled = false,
            }
        }
        let mut question = None;
        for goal in &clause.body {
            let Some((comparison, orders)) = self.comparison(goal, &homes) else { break };
            let Some(possible) = self.possible_orders(&comparison) else { break };
            if possible.and(orders) == Orders::NONE {
                return None;
            }
            if possible.and(orders) != possible {
                question = Some((comparison, orders));
                break;
            }
            established.tests += 1;
        }
        Some(Prospect { established, is_head_settled, question })
    }

    /// The orders that the two sides can still be in. `None` if the comparison was tried
    /// and could not be made.
    pub(super) fn possible_orders(&self, comparison: &Comparison) -> Option<Orders> {
        let [left, right] = &comparison.sides;
        if let (Operand::Const(a), Operand::Const(b)) = (left, right) {
            let order = a.as_int()?.cmp(&b.as_int()?);
            return [Orders::LESS, Orders::EQUAL, Orders::GREATER]
                .into_iter()
                .find(|orders| orders.admits(order));
        }
        for (known, orders) in
            self.orders.iter().rev().filter(|(known, _)| known.standard == comparison.standard)
        {
            if known.sides == comparison.sides {
                return *orders;
            }
            if known.sides[0] == *right && known.sides[1] == *left {
                return orders.map(Orders::reversed);
            }
        }
        Some(Orders::ORDERED)
    }

    fn comparison(&self, goal: &Goal, homes: &[(Var, Place)]) -> Option<(Comparison, Orders)> {
        let (standard, orders, a, b) = match goal {
            Goal::Test(Test::Compare(orders, a, b)) => (false, orders, a, b),
            Goal::Test(Test::Order(orders, a, b)) => (true, orders, a, b),
            _ => return None,
        };
        let sides = [self.operand(a, standard, homes)?, self.operand(b, standard, homes)?];
        Some((Comparison { standard, sides }, *orders))
    }

    fn operand(&self, tree: &Tree, standard: bool, homes: &[(Var, Place)]) -> Option<Operand> {
        match tree {
            Tree::Var(var) => {
                let (_, place) = *homes.iter().find(|(home, _)| home == var)?;
                Some(
                    self.key(place)
                        .filter(|key| key.is(Tag::Int))
                        .map_or(Operand::Place(place), Operand::Const),
                )
            }
            Tree::Const(cell) if standard || cell.is(Tag::Int) => Some(Operand::Const(*cell)),
            Tree::Compound(functor, args) if !standard && args.len() == 2 => {
                let op = Binary::named(functor.name())?;
                let sides = [self.operand(&args[0], false, homes)?, self.operand(&args[1], false, homes)?];
                let is_total = match op {
                    Binary::Add | Binary::Subtract | Binary::Multiply | Binary::And | Binary::Or => true,
                    Binary::Mod | Binary::Rem | Binary::IntDivide => {
                        matches!(sides[1], Operand::Const(divisor) if divisor != Cell::int(0))
                    }
                    _ => false,
                };
                is_total.then(|| Operand::Binary(op, Box::new(sides)))
            }
            _ => None,
        }
    }
}
