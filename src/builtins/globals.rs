//! Global variables. Each engine has its own.

use super::arguments::Out;
use crate::error::{Outcome, Throw};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Functor, atom, atoms, system};

/// Lets the hook `user:exception/3`, if there is one, define a global variable that is missing.
#[cold]
fn undefined(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
    if !m.session().has_own_clauses(atoms::USER, Functor::new(atom!("exception"), 3)) {
        return Err(Throw::existence("variable", name));
    }
    m.then_call_system(system::UNDEFINED_GLOBAL, &[Cell::atom(name), value]);
    Ok(true)
}

builtins! {
    /// `b_setval(+Name, +Value)`: sets a global variable, until backtracking.
    fn b_setval(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
        let place = m.make_global(name);
        m.assign(place, value);
        Ok(true)
    }

    /// `nb_setval(+Name, +Value)`: sets a global variable to a copy of Value, for good.
    fn nb_setval(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
        let copy = m.heap.duplicate(value);
        nb_linkval(m, name, copy)
    }

    /// `nb_linkval(+Name, +Value)`: as `nb_setval/2` with no copy.
    fn nb_linkval(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
        let place = m.make_global(name);
        m.assign_permanently(place, value);
        Ok(true)
    }

    /// `nb_getval(+Name, -Value)`: Value is that of the global variable.
    fn nb_getval(m: &mut Machine, name: Atom, value: Out) -> Outcome {
        let Some(place) = m.global(name) else { return undefined(m, name, value.cell) };
        value.unify(m, m.graph().cells()[place])
    }

    /// `b_getval(+Name, -Value)`: the same as `nb_getval/2`.
    fn b_getval(m: &mut Machine, name: Atom, value: Out) -> Outcome {
        nb_getval(m, name, value)
    }

    /// `nb_current(?Name, ?Value)`: the global variable Name has this Value.
    fn nb_current(m: &mut Machine, name: Out<Atom>, value: Cell) -> Outcome {
        let names = name.given.map_or_else(|| m.global_names(), |name| vec![name.into()]);
        m.each(&[name.cell, value], names, |m, cells, name| {
            let Some(place) = m.global(name.atom()) else { return Ok(false) };
            let found = [m.heap.hold_atom(name.atom()), m.graph().cells()[place]];
            m.unify_all(cells.iter().copied().zip(found))
        })
    }

    /// `nb_delete(+Name)`: removes a global variable.
    fn nb_delete(m: &mut Machine, name: Atom) -> Outcome {
        m.delete_global(name);
        Ok(true)
    }
}
