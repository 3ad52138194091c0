//! Evaluating a term (ISO 7.9).
//!
//! The first few compounds of a term are evaluated by recursion, which is fastest. What lies beyond
//! them is evaluated with explicit stacks, in time linear in its size even if it is shared.

use hashbrown::HashMap;

use super::Evaluator;
use super::function::Function;
use super::integer::{MAX_BITS, too_large};
use super::settings::Rounding;
use crate::error::{Part, Throw};
use crate::limits::{OutOfMemory, fits, poll};
use crate::term::{Cell, Functor, Graph, Number, View};

/// The compounds evaluated by recursion, and so a bound on its depth.
const RECURSIVE_STEPS: u32 = 40;
/// A bound on the intermediate results that are alive together.
const MAX_HELD_BITS: usize = 16 * MAX_BITS;

enum Node<'a> {
    Value(Number),
    Call(Function, &'a [Cell]),
}

enum Task {
    Evaluate(Cell),
    /// The operands of this term are on the stack.
    Apply(Function, Cell),
    Round(Rounding),
}

impl Evaluator {
    #[inline]
    pub(crate) fn evaluate(&mut self, graph: Graph<'_>, term: Cell) -> Result<Number, Throw> {
        self.operand(graph, term, &mut { RECURSIVE_STEPS })
    }

    #[inline(always)]
    fn operand(&mut self, graph: Graph<'_>, term: Cell, steps: &mut u32) -> Result<Number, Throw> {
        match graph.as_int(term) {
            Some(value) => Ok(Number::Int(value)),
            None => self.recursively(graph, term, steps),
        }
    }

    fn recursively(&mut self, graph: Graph<'_>, term: Cell, steps: &mut u32) -> Result<Number, Throw> {
        match node(graph, term)? {
            Node::Value(value) => Ok(value),
            Node::Call(function, _) if *steps == 0 || matches!(function, Function::RoundToward) => {
                let settings = self.settings;
                let result = self.iteratively(graph, term);
                self.settings = settings;
                result
            }
            Node::Call(function, args) => {
                *steps -= 1;
                self.apply(function, |this, index| this.operand(graph, args[index], steps))
            }
        }
    }

    /// Asks for the operands by position, from left to right.
    #[inline(always)]
    fn apply(
        &mut self,
        function: Function,
        mut operand: impl FnMut(&mut Self, usize) -> Result<Number, Throw>,
    ) -> Result<Number, Throw> {
        match function {
            Function::Nullary(function) => Ok(self.nullary(function)),
            Function::Unary(function) => {
                let x = operand(self, 0)?;
                self.unary(function, x)
            }
            Function::Binary(function) => {
                let (x, y) = (operand(self, 0)?, operand(self, 1)?);
                self.binary(function, x, y)
            }
            Function::Ternary(function) => {
                Self::ternary(function, operand(self, 0)?, operand(self, 1)?, operand(self, 2)?)
            }
            Function::RoundToward => operand(self, 0),
        }
    }

    #[inline(never)]
    fn iteratively(&mut self, graph: Graph<'_>, root: Cell) -> Result<Number, Throw> {
        poll()?;
        if graph.is_cyclic(root) {
            return Err(Throw::wrong_type("expression", root).because("cyclic term"));
        }
        let mut tasks = vec![Task::Evaluate(root)];
        let mut values: Vec<Number> = Vec::new();
        let mut known: HashMap<(Cell, Rounding), Number> = HashMap::new();
        let (mut applied, mut held_bits) = (0, 0);
        while let Some(task) = tasks.pop() {
            poll()?;
            let rounding = self.settings.rounding();
            let value = match task {
                Task::Round(rounding) => {
                    self.settings = self.settings.rounding_to(rounding);
                    continue;
                }
                Task::Evaluate(term) => match (node(graph, term)?, known.get(&(graph.deref(term), rounding)))
                {
                    (Node::Value(value), _) => value,
                    (_, Some(value)) => value.clone(),
                    (Node::Call(function @ Function::RoundToward, args), None) => {
                        let (inner, apply) =
                            (rounding_in(graph, args[1])?, Task::Apply(function, graph.deref(term)));
                        tasks.extend([
                            apply,
                            Task::Round(rounding),
                            Task::Evaluate(args[0]),
                            Task::Round(inner),
                        ]);
                        continue;
                    }
                    (Node::Call(function, args), None) => {
                        tasks.push(Task::Apply(function, graph.deref(term)));
                        tasks.extend(args.iter().rev().copied().map(Task::Evaluate));
                        continue;
                    }
                },
                Task::Apply(function, term) => {
                    let arity = match function {
                        Function::RoundToward => 1,
                        _ => graph.callable(term).map_or(0, |(_, args)| args.len()),
                    };
                    let mut operands = values.drain(values.len() - arity..);
                    held_bits -= operands.as_slice().iter().map(big_bits).sum::<usize>();
                    let value =
                        self.apply(function, |_, _| Ok(operands.next().expect("one per argument")))?;
                    // Results are remembered only once there have been more applications
                    // than cells, which proves sharing.
                    applied += 1;
                    if applied > graph.cells().len() && arity > 0 {
                        held_bits += big_bits(&value);
                        known.insert((term, rounding), value.clone());
                    }
                    value
                }
            };
            held_bits += big_bits(&value);
            if held_bits > MAX_HELD_BITS {
                return Err(too_large());
            } else if held_bits > 0 && !fits(held_bits / 8) {
                return Err(OutOfMemory.into());
            }
            values.push(value);
        }
        Ok(values.pop().expect("the root leaves its value"))
    }
}

fn big_bits(number: &Number) -> usize {
    8 * number.owned_bytes()
}

fn rounding_in(graph: Graph<'_>, cell: Cell) -> Result<Rounding, Throw> {
    let name = graph.atom_text(cell).ok_or_else(|| Throw::expected("atom", graph.deref(cell)))?;
    Rounding::named(name).ok_or_else(|| Throw::domain("round", cell))
}

#[inline(always)]
fn node(graph: Graph<'_>, term: Cell) -> Result<Node<'_>, Throw> {
    let (functor, args) = match graph.view(term) {
        View::Int(value) => return Ok(Node::Value(Number::Int(value))),
        View::Float(value) => return Ok(Node::Value(Number::Float(value))),
        View::Compound(functor, args) => (functor, args),
        View::Atom(name) => (Functor::new(name, 0), &[][..]),
        _ => return other_value(graph, term).map(Node::Value),
    };
    match Function::of(functor) {
        Some(function) => Ok(Node::Call(function, args)),
        None => other_value(graph, term).map(Node::Value),
    }
}

/// A big integer, a rational, or a character written `"a"` or `[a]`. Anything else is an error.
fn other_value(graph: Graph<'_>, term: Cell) -> Result<Number, Throw> {
    let term = graph.deref(term);
    let code = |text: &str| text.parse::<char>().ok().map(|only| Number::Int(only as i64));
    match graph.view(term) {
        View::String(text) => code(text).ok_or_else(|| not_one_character(term)),
        View::Compound(Functor::LIST, &[head, tail]) if graph.deref(tail) == Cell::NIL => {
            let value = match graph.view(head) {
                View::Int(value @ 0..=0x10_ffff) => Some(Number::Int(value)),
                View::Atom(name) => code(&name.text()),
                _ => None,
            };
            value.ok_or_else(|| Throw::expected("character", graph.deref(head)))
        }
        View::Compound(Functor::LIST, _) => Err(not_one_character(term)),
        View::Compound(functor, _) => Err(Throw::wrong_type("evaluable", functor)),
        View::Atom(name) if term != Cell::NIL => Err(Throw::wrong_type("evaluable", Functor::new(name, 0))),
        _ => graph.number(term).ok_or_else(|| Throw::expected("evaluable", term)),
    }
}

#[cold]
fn not_one_character(text: Cell) -> Throw {
    Throw::error(Part::compound("type_error", [Cell::NIL.into(), text.into()]))
        .because("text must hold one character to be a number")
}
