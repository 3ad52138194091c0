//! Choosing among the clauses of a static predicate, by a decision tree made when it is compiled.
//!
//! A node switches on an argument, or on an argument of one, or makes a comparison that a clause
//! opens with. Only where the tree cannot tell the remaining clauses apart does it push a choicepoint.

mod knowledge;
mod shortcuts;

use hashbrown::HashMap;

use super::instr::Instr;
use super::ir::{Argument, FAIL, Label, Op, Unit, Value};
use super::lower::{Entry, Established, Lowering, Place, emit_binary};
use super::source::{Clause, Goal};
use super::test_sets::{Orders, Types};
use crate::term::{Cell, Functor, Tag};
use knowledge::{Comparison, Knowledge, Operand, Prospect, key_at};
use shortcuts::{Commitment, Rest};

/// How many specialised copies of a clause are written before further leaves share a general one.
const COPIES: usize = 4;
/// How many clauses the leaves may mention in all, for each clause of the predicate.
const GROWTH: usize = 12;

/// A part of the tree that is still to be written.
struct Node {
    label: Label,
    candidates: Vec<usize>,
    knowledge: Knowledge,
    /// How many clauses its leaves may mention.
    budget: usize,
}

struct Selector<'a, 'u> {
    unit: &'a mut Unit<'u>,
    clauses: &'a [Clause<'a>],
    /// A stack: the last node is written next.
    pending: Vec<Node>,
    written: HashMap<(usize, Entry, Established), Label>,
    copies: Vec<usize>,
}

pub(super) fn write_selection(unit: &mut Unit<'_>, clauses: &[Clause<'_>]) {
    let candidates = (0..clauses.len()).collect();
    let budget = GROWTH * (clauses.len() + 4);
    let pending = vec![Node { label: unit.label(), candidates, knowledge: Knowledge::default(), budget }];
    let mut selector =
        Selector { unit, clauses, pending, written: HashMap::new(), copies: vec![0; clauses.len()] };
    while let Some(node) = selector.pending.pop() {
        selector.unit.start(node.label);
        selector.write_node(node);
    }
}

impl Selector<'_, '_> {
    fn write_node(&mut self, mut node: Node) {
        let mut prospects = self.prospects(&node);
        node.candidates = prospects.iter().map(|(clause, _)| *clause).collect();
        let [(first, prospect), _, ..] = &prospects[..] else {
            return self.write_chain(prospects);
        };
        if self.commits_after_tests(*first, prospect) && self.copies[*first] < COPIES {
            self.copies[*first] += 1;
            let rest = self.schedule(node.candidates.split_off(1), node.knowledge, node.budget);
            return Lowering::write(
                self.unit,
                &self.clauses[*first],
                Entry::Guarded(rest),
                &prospect.established,
            );
        }
        let question = prospects.iter_mut().find_map(|(_, prospect)| prospect.question.take());
        // A comparison is preferred to a switch on any argument but the first, since later
        // ones are often outputs.
        let place = self.telling_place(&node).filter(|place| question.is_none() || place.arg == 0);
        match (place, question) {
            (Some(place), _) => self.write_switch(place, node),
            (_, Some(question)) if node.budget >= 3 * node.candidates.len() => {
                self.write_rank(question, node)
            }
            _ => self.write_leaf(node, prospects),
        }
    }

    /// Tries the clauses in turn, with no choicepoint for as long as a few tests can decide on each.
    fn write_leaf(&mut self, mut node: Node, prospects: Vec<(usize, Prospect)>) {
        let (first, prospect) = &prospects[0];
        let (clause, budget) = (&self.clauses[*first], node.budget.checked_sub(2 * node.candidates.len()));
        let rest = Rest::of(clause, prospect);
        let commitment = rest
            .commitment(clause, prospect)
            .filter(|_| self.copies[*first] < COPIES && !self.unit.subject.environment.checks_occurrence());
        let Some(budget) = budget.filter(|_| commitment.is_some() || rest.repetition().is_some()) else {
            return self.write_chain(prospects);
        };
        let others = self.schedule(node.candidates.split_off(1), node.knowledge, budget);
        if let Some(commitment) = commitment {
            let undecided = self.unit.label();
            self.write_commitment_tests(&commitment, undecided);
            self.copies[*first] += 1;
            Lowering::write(self.unit, clause, Entry::Guarded(others), &prospect.established);
            self.unit.start(undecided);
        }
        if let Some(places) = rest.repetition() {
            let [a, b] = places.map(|place| self.fetch(place));
            self.unit.emit(Instr::MayUnify { a, b, otherwise: others });
        }
        self.write_chain(prospects);
    }

    fn write_commitment_tests(&mut self, Commitment { outputs, tested }: &Commitment, otherwise: Label) {
        for (index, output) in outputs.iter().enumerate() {
            self.unit.emit(Instr::Is { types: Types::PLAIN_VAR, a: output.arg, otherwise });
            for &other in outputs[..index].iter().chain(tested) {
                let b = self.fetch(other);
                self.unit.emit(Instr::Same { expected: false, a: output.arg, b, otherwise });
            }
        }
    }

    /// The candidates that may match, up to the first that is sure to commit.
    fn prospects(&self, node: &Node) -> Vec<(usize, Prospect)> {
        let mut prospects = Vec::new();
        for &index in &node.candidates {
            let clause = &self.clauses[index];
            let Some(prospect) = node.knowledge.prospect(clause) else { continue };
            let commits = prospect.is_head_settled
                && matches!(clause.body.get(prospect.established.tests), Some(Goal::Cut));
            prospects.push((index, prospect));
            if commits {
                break;
            }
        }
        prospects
    }

    fn commits_after_tests(&self, clause: usize, prospect: &Prospect) -> bool {
        let after_tests = self.clauses[clause].body.iter().find(|goal| !matches!(goal, Goal::Test(_)));
        prospect.is_head_settled && matches!(after_tests, Some(Goal::Cut))
    }

    /// The first place not yet switched on where some candidate has a key, and where a switch fits
    /// the budget. A key that all candidates share is of use only as a way to their arguments.
    fn telling_place(&self, node: &Node) -> Option<Place> {
        node.knowledge.places(self.unit.arity()).find(|&place| {
            let keys: Vec<Cell> =
                node.candidates.iter().filter_map(|&c| key_at(&self.clauses[c], place)).collect();
            let open = node.candidates.len() - keys.len();
            let is_shared = open == 0 && keys.iter().all(|key| *key == keys[0]);
            node.knowledge.keys.iter().all(|(known, _)| *known != place)
                && !keys.is_empty()
                && (!is_shared || place.inner.is_none() && keys[0].is_functor())
                && (keys.len() + 2) * open + 2 * keys.len() <= node.budget
        })
    }

    fn schedule(&mut self, candidates: Vec<usize>, knowledge: Knowledge, budget: usize) -> Label {
        if candidates.is_empty() {
            return FAIL;
        }
        let label = self.unit.label();
        self.pending.push(Node { label, candidates, knowledge, budget });
        label
    }

    fn fetch(&mut self, place: Place) -> Value {
        let term = place.arg;
        place.inner.map_or(term, |index| self.unit.define(|to| Instr::Load { to, term, index }))
    }

    fn write_switch(&mut self, place: Place, node: Node) {
        let keyed: Vec<_> = node.candidates.iter().map(|&c| (c, key_at(&self.clauses[c], place))).collect();
        let mut keys: Vec<Cell> = Vec::new();
        for key in keyed.iter().filter_map(|(_, key)| *key) {
            if !keys.contains(&key) {
                keys.push(self.unit.hold(key));
            }
        }
        // The branch scheduled last comes straight after the switch.
        keys.sort_by_key(|key| *key == Functor::LIST.cell());
        let matching = |key| -> Vec<usize> {
            keyed.iter().filter(|(_, own)| own.is_none() || *own == key).map(|(clause, _)| *clause).collect()
        };
        let mentions = keyed.len()
            + keys.iter().map(|&key| matching(Some(key)).len()).sum::<usize>()
            + matching(None).len();
        let branch = |this: &mut Self, candidates: Vec<usize>, key: Option<Cell>| {
            let mut knowledge = node.knowledge.clone();
            knowledge.keys.push((place, key.filter(|key| !key.is(Tag::Boxed))));
            let budget = node.budget * candidates.len() / mentions;
            this.schedule(candidates, knowledge, budget)
        };
        // An unbound argument tells nothing, so it costs the other arguments none of their budget.
        let mut unbound_knowledge = node.knowledge.clone();
        unbound_knowledge.keys.push((place, None));
        let unbound = self.schedule(node.candidates.clone(), unbound_knowledge, node.budget * 3 / 4);
        let default = branch(self, matching(None), None);
        let mut cases: Vec<_> =
            keys.iter().map(|&key| (key, branch(self, matching(Some(key)), Some(key)))).collect();

        let term = self.fetch(place);
        if let Some((_, list)) = cases.pop_if(|(key, _)| *key == Functor::LIST.cell()) {
            let other = self.unit.label();
            let nil =
                cases.iter().position(|(key, _)| *key == Cell::NIL).map_or(default, |at| cases.remove(at).1);
            self.unit.emit(Instr::SelectList { term, nil, other });
            self.unit.emit(Instr::Jump { to: list });
            self.unit.ops.push(Op::Cold(other));
        }
        match cases[..] {
            [] => self.unit.emit(Instr::Is { types: Types::NONVAR, a: term, otherwise: unbound }),
            [(key, hit)] => {
                self.unit.emit(Instr::Select { term, hit, key });
                self.unit.emit(Instr::Else { to: unbound });
            }
            _ => return self.unit.ops.push(Op::Switch { term, cases, default, unbound }),
        }
        self.unit.emit(Instr::Jump { to: default });
    }

    fn write_rank(&mut self, (comparison, orders): (Comparison, Orders), node: Node) {
        let possible = node.knowledge.possible_orders(&comparison).unwrap_or(Orders::ORDERED);
        let outcomes = [None, Some(possible.and(orders.complement())), Some(possible.and(orders))];
        let [unknown, otherwise, holds] = outcomes.map(|outcome| {
            let mut knowledge = node.knowledge.clone();
            knowledge.orders.push((comparison.clone(), outcome));
            self.schedule(node.candidates.clone(), knowledge, node.budget / 2)
        });
        let Comparison { standard, sides: [left, right] } = comparison;
        let a = self.compute(&left, unknown);
        let instr = match right {
            Operand::Const(b) if !standard => Instr::RankInt { orders, a, otherwise, b },
            _ => Instr::Rank { orders, standard, a, b: self.compute(&right, unknown), otherwise },
        };
        self.unit.emit(instr);
        self.unit.emit(Instr::Else { to: unknown });
        self.unit.emit(Instr::Jump { to: holds });
    }

    /// Writes code that computes `operand`. It jumps to `unknown` unless the operands of
    /// arithmetic are small integers.
    fn compute(&mut self, operand: &Operand, unknown: Label) -> Value {
        match operand {
            Operand::Place(place) => self.fetch(*place),
            Operand::Const(value) => {
                let value = self.unit.hold(*value);
                self.unit.define(|to| Instr::Const { to, value })
            }
            Operand::Binary(op, sides) => {
                let mut integer = |side: &Operand| {
                    let a = self.compute(side, unknown);
                    self.unit.emit(Instr::Is { types: Types::SMALL_INTEGER, a, otherwise: unknown });
                    a
                };
                let a = integer(&sides[0]);
                let b = match &sides[1] {
                    Operand::Const(b) => Argument::Const(*b),
                    side => Argument::Value(integer(side)),
                };
                emit_binary(self.unit, *op, a, b)
            }
        }
    }

    /// Tries the clauses in turn.
    fn write_chain(&mut self, prospects: Vec<(usize, Prospect)>) {
        let Some(last) = prospects.len().checked_sub(1) else {
            return self.unit.emit(Instr::Fail);
        };
        for (position, (clause, prospect)) in prospects.into_iter().enumerate() {
            if position == last {
                if position > 0 {
                    self.unit.emit(Instr::Trust { gate: None });
                }
                return self.enter(clause, Entry::Alone, prospect.established);
            }
            let (alt, arity) = (self.unit.label(), self.unit.arity() as u16);
            self.unit.emit(if position == 0 {
                Instr::Try { arity, alt }
            } else {
                Instr::Retry { alt, gate: None }
            });
            self.enter(clause, Entry::UnderChoice, prospect.established);
            self.unit.start(alt);
        }
    }

    fn enter(&mut self, clause: usize, entry: Entry, established: Established) {
        let mut key = (clause, entry, established);
        if self.copies[clause] >= COPIES && !self.written.contains_key(&key) {
            key.2 = Established::default();
        }
        if let Some(&to) = self.written.get(&key) {
            return self.unit.emit(Instr::Jump { to });
        }
        let label = self.unit.label();
        self.unit.start(label);
        Lowering::write(self.unit, &self.clauses[clause], entry, &key.2);
        self.copies[clause] += 1;
        self.written.insert(key, label);
    }
}
