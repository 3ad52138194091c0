//! Attributed variables. Their attributes are a chain of `att(Module, Value, More)` that ends in `[]`.

use smallvec::SmallVec;

use super::arguments::Out;
use crate::error::Throw;
use crate::machine::Machine;
use crate::term::{Atom, Cell, Graph, Tag, atom, atoms};

/// The modules and values of a variable's attributes.
#[inline]
pub(super) fn attributes(graph: Graph<'_>, var: Cell) -> impl Iterator<Item = (Cell, Cell)> + '_ {
    let mut rest = graph.attributes(var);
    let links = std::iter::from_fn(move || {
        let [module, value, more] = graph.unpack(rest?, atoms::ATT)?;
        rest = Some(more);
        Some((graph.deref(module), value))
    });
    // The bound ends the walk on a cyclic `att/3` chain: no other can be longer than the heap.
    links.take(graph.cells().len())
}

/// Gives `var` a new chain, in which `module` has `value` or, with `None`, is left out.
pub(super) fn rewrite(m: &mut Machine, var: Cell, module: Atom, mut value: Option<Cell>) {
    let module = Cell::atom(module);
    let first = m.graph().attributes(var).and_then(|chain| m.graph().unpack(chain, atoms::ATT));
    if let (Some([own, _, Cell::NIL]), None) = (first, value)
        && own == module
    {
        return m.set_attributes(var, Cell::NIL);
    }
    let mut links: SmallVec<[(Cell, Cell); 4]> = SmallVec::new();
    for (own, old) in attributes(m.graph(), var) {
        links.extend(if own == module { value.take() } else { Some(old) }.map(|value| (own, value)));
    }
    links.extend(value.map(|value| (module, value)));
    let chain = links
        .iter()
        .rfold(Cell::NIL, |more, &(module, value)| m.heap.compound(atoms::ATT, &[module, value, more]));
    m.set_attributes(var, chain);
}

/// Inside `call_residue_vars/2`, adds a newly attributed variable to the list that it keeps.
fn note_residue(m: &mut Machine, var: Cell) {
    if let Some(place) = m.global(atom!("$residue"))
        && let Some([noted]) = m.graph().unpack(m.graph().cells()[place], atom!("noted"))
    {
        let longer = m.heap.list_with_tail([var], noted);
        let state = m.heap.compound(atom!("noted"), &[longer]);
        m.assign(place, state);
    }
}

builtins! {
    /// `attvar(@Term)`: Term is a variable with attributes.
    fn attvar(_: &mut Machine, term: Cell) -> Outcome {
        Ok(term.is(Tag::AttVar))
    }

    /// `put_attr(+Variable, +Module, +Value)`: gives Variable an attribute, until backtracking.
    /// Binding Variable to Other then calls `Module:attr_unify_hook(Value, Other)`.
    fn put_attr(m: &mut Machine, var: Cell, module: Atom, value: Cell) -> Outcome {
        if !var.is_var() {
            return Err(Throw::uninstantiation(var));
        }
        if var.is(Tag::AttVar) {
            rewrite(m, var, module, Some(value));
        } else {
            let chain = m.heap.compound(atoms::ATT, &[Cell::atom(module), value, Cell::NIL]);
            m.set_attributes(var, chain);
            note_residue(m, var);
        }
        Ok(true)
    }

    /// `get_attr(@Variable, +Module, -Value)`: Variable has an attribute of Module with this Value.
    fn get_attr(m: &mut Machine, var: Cell, module: Atom, value: Cell) -> Outcome {
        let found = attributes(m.graph(), var).find(|(own, _)| *own == Cell::atom(module));
        found.map_or(Ok(false), |(_, found)| m.unify(value, found))
    }

    /// `del_attr(@Variable, +Module)`: removes any attribute of Module, until backtracking.
    fn del_attr(m: &mut Machine, var: Cell, module: Atom) -> Outcome {
        if var.is(Tag::AttVar) {
            rewrite(m, var, module, None);
        }
        Ok(true)
    }

    /// `get_attrs(@Variable, -Attributes)`: Attributes is the chain of `att(Module, Value, More)`.
    fn get_attrs(m: &mut Machine, var: Cell, chain: Cell) -> Outcome {
        m.graph().attributes(var).map_or(Ok(false), |found| m.unify(chain, found))
    }

    /// `put_attrs(+Variable, +Attributes)`: replaces all attributes by a chain of `att/3`.
    fn put_attrs(m: &mut Machine, var: Cell, chain: Cell) -> Outcome {
        if !var.is_var() {
            return Err(Throw::uninstantiation(var));
        }
        m.set_attributes(var, chain);
        Ok(true)
    }

    /// `del_attrs(@Variable)`: removes all attributes, until backtracking.
    fn del_attrs(m: &mut Machine, var: Cell) -> Outcome {
        m.set_attributes(var, Cell::NIL);
        Ok(true)
    }

    /// `term_attvars(+Term, -Variables)`: the attributed variables of Term, and of their attributes.
    fn term_attvars(m: &mut Machine, term: Cell, variables: Out) -> Outcome {
        let list = m.heap.list(m.graph().attributed_variables(term));
        variables.unify(m, list)
    }
}
