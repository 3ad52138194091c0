//! Taking terms apart, building and comparing them (ISO 8.2 to 8.5).

use super::arguments::{Natural, Out, PartialList, proper_length, take};
use crate::error::{Outcome, Throw};
use crate::machine::{Machine, order_atom};
use crate::program::OccursCheck;
use crate::term::{Atom, Attributes, Cell, Functor, Tag, View, Visited, atom, atoms};

/// So many arguments are too few to ask about memory.
const FEW: usize = 16;

/// A compound with this name and `arity` new variables.
#[inline]
fn skeleton(m: &mut Machine, name: Atom, arity: usize) -> Result<Cell, Throw> {
    if arity > FEW {
        m.reserve(arity.saturating_add(1))?;
    }
    if arity > Functor::MAX_ARITY {
        return Err(Throw::representation("max_arity"));
    }
    Ok(m.heap.skeleton(Functor::new(name, arity)))
}

/// The name for a new compound.
fn functor_name(name: Cell) -> Result<Atom, Throw> {
    let expected = if name.is(Tag::Compound) { "atomic" } else { "atom" };
    name.as_atom().ok_or_else(|| Throw::expected(expected, name))
}

/// The list of the arguments of a dereferenced compound.
#[inline]
fn argument_list(m: &mut Machine, compound: Cell) -> Cell {
    let (start, arity) = (m.heap.len(), m.graph().compound_at(compound.offset()).1.len());
    m.heap.cells.reserve(3 * arity);
    for number in 1..=arity {
        let tail = if number < arity { Cell::compound(start + 3 * number) } else { Cell::NIL };
        let link = [Functor::LIST.cell(), m.heap.cells[compound.offset() + number], tail];
        m.heap.cells.extend_from_slice(&link);
    }
    if arity > 0 { Cell::compound(start) } else { Cell::NIL }
}

/// A compound whose arguments are the `arity` elements of a proper list.
#[inline]
fn compound_of(m: &mut Machine, name: Atom, arity: usize, mut list: Cell) -> Cell {
    let compound = Cell::compound(m.heap.len());
    m.heap.cells.push(Functor::new(name, arity).cell());
    while let Some([argument, rest]) = m.graph().uncons(list) {
        let argument = m.graph().deref(argument);
        m.heap.cells.push(argument);
        list = rest;
    }
    compound
}

/// Whether `general` can be made equal to `specific` by binding only its own variables.
fn subsumes(m: &mut Machine, general: Cell, specific: Cell) -> Outcome {
    let variables = m.graph().variables(specific);
    let trial = m.begin_trial();
    let outcome = m.unify(general, specific).map(|unifies| {
        let (graph, mut values) = (m.graph(), None::<Visited>);
        let is_untouched = |&var: &Cell| {
            let value = graph.deref(var);
            value.is_var() && values.get_or_insert_default().insert(value.offset())
        };
        unifies
            && (variables.iter().all(|&var| graph.deref(var) == var) || variables.iter().all(is_untouched))
    });
    m.end_trial(trial, false);
    outcome
}

/// The variables that occur once. A subterm that is shared or cyclic occurs more than once.
pub(super) fn singletons(m: &Machine, term: Cell) -> Vec<Cell> {
    let graph = m.graph();
    let (mut once, mut twice, mut pending) = (Visited::default(), Visited::default(), vec![term]);
    while let Some(cell) = pending.pop().map(|cell| graph.deref(cell)) {
        if (cell.is_var() || cell.is(Tag::Compound))
            && (once.insert(cell.offset()) || twice.insert(cell.offset()))
        {
            pending.extend_from_slice(graph.callable(cell).map_or(&[], |(_, args)| args));
        }
    }
    graph.variables(term).into_iter().filter(|var| twice.insert(var.offset())).collect()
}

/// Gives the result of a comparison as `<`, `=` or `>`.
#[inline]
pub(super) fn unify_order(m: &mut Machine, order: Out<Atom>, found: std::cmp::Ordering) -> Outcome {
    if !matches!(order.given, None | Some(atoms::LESS | atoms::EQUALS | atoms::GREATER)) {
        return Err(Throw::domain("order", order.cell));
    }
    order.unify(m, order_atom(found))
}

builtins! {
    /// `functor(?Term, ?Name, ?Arity)`: Term has this Name and Arity. An atomic term is its own name.
    fn functor(m: &mut Machine, term: Cell, name: Cell, arity: Cell) -> Outcome {
        match m.graph().view(term) {
            View::Compound(functor, _) => {
                Ok(m.unify_const(name, Cell::atom(functor.name())) && m.unify_const(arity, Cell::int(functor.arity() as i64)))
            }
            View::Var(_) if name.is_var() => Err(Throw::instantiation()),
            View::Var(_) if arity.as_int().is_some_and(i64::is_negative) => Err(Throw::domain("not_less_than_zero", arity)),
            View::Var(_) => match take::<Natural>(m, arity)?.0 {
                0 if !name.is(Tag::Compound) => m.unify(term, name),
                arity => {
                    let built = skeleton(m, functor_name(name)?, arity)?;
                    m.unify(term, built)
                }
            },
            _ => m.unify_all([(name, term), (arity, Cell::int(0))]),
        }
    }

    /// `arg(?Index, +Term, ?Argument)`: Argument is argument number Index of Term, counting from 1.
    fn arg(m: &mut Machine, index: Cell, term: Cell, argument: Cell) -> Outcome {
        let View::Compound(_, args) = m.graph().view(term) else { return Err(Throw::expected("compound", term)) };
        match m.graph().view(index) {
            View::Int(index) => match args.get((index as usize).wrapping_sub(1)) {
                Some(&found) => m.unify(argument, found),
                None => Ok(false),
            },
            View::Big => Ok(false),
            View::Var(_) => m.each(&[index, term, argument], 1..=args.len(), |m, cells, index| {
                let found = m.graph().cells()[cells[1].offset() + index];
                m.unify_all([(cells[2], found), (cells[0], Cell::int(index as i64))])
            }),
            _ => Err(Throw::wrong_type("integer", index)),
        }
    }

    /// `?Term =.. ?List`: List is the name of Term followed by its arguments.
    #[name = "=.."]
    fn univ(m: &mut Machine, term: Cell, list: Cell) -> Outcome {
        let (length, tail) = m.graph().skip_list(list);
        if tail != Cell::NIL && !tail.is_var() {
            return Err(Throw::wrong_type("list", list));
        }
        if !term.is_var() {
            let (name, args) = match m.graph().view(term) {
                View::Compound(functor, _) => (Cell::atom(functor.name()), argument_list(m, term)),
                _ => (term, Cell::NIL),
            };
            let parts = m.heap.compound(atoms::CONS, &[name, args]);
            return m.unify(list, parts);
        }
        if tail.is_var() {
            return Err(Throw::instantiation());
        }
        let [name, args] = m.graph().uncons(list).ok_or_else(|| Throw::domain("non_empty_list", list))?;
        let built = match m.graph().deref(name) {
            name if length > 1 => compound_of(m, take(m, name)?, length - 1, args),
            only if only.is_var() || only.is(Tag::Compound) => return Err(Throw::expected("atomic", only)),
            only => only,
        };
        m.unify(term, built)
    }

    /// `compound_name_arity(?Compound, ?Name, ?Arity)`: as `functor/3`, for compounds such as `f()` too.
    fn compound_name_arity(m: &mut Machine, term: Cell, name: Cell, arity: Cell) -> Outcome {
        match m.graph().view(term) {
            View::Compound(..) => functor(m, term, name, arity),
            View::Var(_) => {
                let built = skeleton(m, take(m, name)?, take::<Natural>(m, arity)?.0)?;
                m.unify(term, built)
            }
            _ => Err(Throw::wrong_type("compound", term)),
        }
    }

    /// `compound_name_arguments(?Compound, ?Name, ?Arguments)`: as `=../2`, for compounds such as `f()` too.
    fn compound_name_arguments(m: &mut Machine, term: Cell, name: Cell, arguments: Cell) -> Outcome {
        if term.is_var() {
            let built = compound_of(m, take(m, name)?, proper_length(m.graph(), arguments)?, arguments);
            return m.unify(term, built);
        }
        let View::Compound(functor, _) = m.graph().view(term) else { return Err(Throw::expected("compound", term)) };
        let list = argument_list(m, term);
        Ok(m.unify_const(name, Cell::atom(functor.name())) && m.unify(arguments, list)?)
    }

    /// `copy_term(+Term, -Copy)`: Copy is Term with new variables, which have the same constraints.
    fn copy_term(m: &mut Machine, term: Cell, copy: Out) -> Outcome {
        let renamed = m.heap.rename(term, Attributes::Keep);
        copy.unify(m, renamed)
    }

    /// `copy_term_nat(+Term, -Copy)`: Copy is Term with new variables, which have no constraints.
    fn copy_term_nat(m: &mut Machine, term: Cell, copy: Out) -> Outcome {
        let renamed = m.heap.rename(term, Attributes::Drop);
        copy.unify(m, renamed)
    }

    #[name = "$rename_only"]
    fn rename_only(m: &mut Machine, chosen: Cell, term: Cell, copy: Out) -> Outcome {
        let variables = m.graph().variables(chosen);
        let renamed = m.heap.rename_only(term, &variables);
        copy.unify(m, renamed)
    }

    /// `term_variables(+Term, -Variables)`: the variables of Term, in order of first occurrence.
    fn term_variables(m: &mut Machine, term: Cell, variables: PartialList) -> Outcome {
        term_variables_onto(m, term, variables.0, Cell::NIL)
    }

    /// `term_variables(+Term, -Variables, ?Tail)`: the same, as a difference list.
    #[name = "term_variables"]
    fn term_variables_onto(m: &mut Machine, term: Cell, variables: Cell, tail: Cell) -> Outcome {
        let list = m.heap.list_of(&m.graph().variables(term), |var| var, tail);
        m.unify(variables, list)
    }

    /// `term_singletons(+Term, -Variables)`: the variables that occur once in Term.
    fn term_singletons(m: &mut Machine, term: Cell, variables: Out) -> Outcome {
        variables.unify(m, singletons(m, term))
    }

    /// `ground(@Term)`: Term has no variables.
    fn ground(m: &mut Machine, term: Cell) -> Outcome {
        Ok(m.graph().is_ground(term))
    }

    /// `nonground(@Term, -Variable)`: Variable is the first variable in Term.
    fn nonground(m: &mut Machine, term: Cell, variable: Cell) -> Outcome {
        let first = m.graph().subterms(term).find(|cell| cell.is_var());
        first.map_or(Ok(false), |first| m.unify(variable, first))
    }

    /// `acyclic_term(@Term)`: Term is a finite tree.
    fn acyclic_term(m: &mut Machine, term: Cell) -> Outcome {
        Ok(!m.graph().is_cyclic(term))
    }

    /// `cyclic_term(@Term)`: Term contains itself, or a term that does.
    fn cyclic_term(m: &mut Machine, term: Cell) -> Outcome {
        Ok(m.graph().is_cyclic(term))
    }

    /// `blob(@Term, ?Type)`: Term is a handle of this Type, or an atom, whose type is `text`.
    fn blob(m: &mut Machine, term: Cell, kind: Out) -> Outcome {
        match m.graph().view(term) {
            View::Handle(handle) => kind.unify(m, handle.kind()),
            View::Atom(atoms::NIL) => kind.unify(m, atom!("reserved_symbol")),
            View::Atom(_) => kind.unify(m, atom!("text")),
            _ => Ok(false),
        }
    }

    /// `compare(?Order, @A, @B)`: Order is `<`, `=` or `>`, by the standard order of terms.
    fn compare(m: &mut Machine, order: Out<Atom>, a: Cell, b: Cell) -> Outcome {
        unify_order(m, order, m.graph().compare(a, b))
    }

    /// `same_term(@A, @B)`: A and B are one term in memory, or equal atomic terms.
    fn same_term(m: &mut Machine, a: Cell, b: Cell) -> Outcome {
        Ok(a == b || a.is(Tag::Boxed) && m.graph().identical(a, b))
    }

    /// `unify_with_occurs_check(?A, ?B)`: unifies A and B, unless that would make a cycle.
    fn unify_with_occurs_check(m: &mut Machine, a: Cell, b: Cell) -> Outcome {
        m.unify_checking(a, b, OccursCheck::Fail)
    }

    /// `subsumes_term(@General, @Specific)`: Specific is an instance of General. Binds nothing.
    fn subsumes_term(m: &mut Machine, general: Cell, specific: Cell) -> Outcome {
        subsumes(m, general, specific)
    }

    /// `unifiable(@A, @B, -Unifier)`: Unifier lists the `Variable = Value` bindings that would unify A and B.
    fn unifiable(m: &mut Machine, a: Cell, b: Cell, unifier: Out) -> Outcome {
        let trial = m.begin_trial();
        let outcome = m.unify(a, b);
        let binding = |&var: &Cell| [var, m.graph().cells()[var.offset()]];
        let bindings: Vec<_> = m.bound_in(&trial).iter().rev().map(binding).collect();
        m.end_trial(trial, false);
        let equations: Vec<_> = bindings.iter().map(|sides| m.heap.compound(atoms::EQUALS, sides)).collect();
        Ok(outcome? && unifier.unify(m, equations)?)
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
