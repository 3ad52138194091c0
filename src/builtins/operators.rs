//! Defining operators and asking about them (ISO 8.14.3, 8.14.4).

use super::arguments::{Out, take};
use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::load::{Scope, Syntax};
use crate::machine::Machine;
use crate::program::strip_module;
use crate::syntax::{Fixity, OpKind, Operators};
use crate::term::{Atom, Cell, Number, atoms};

fn in_range(cell: Cell) -> Result<u16, Throw> {
    let priority = cell.as_int().and_then(|priority| u16::try_from(priority).ok());
    priority.filter(|&priority| priority <= 1200).ok_or_else(|| Throw::domain("operator_priority", cell))
}

fn kind_of(cell: Cell) -> Result<OpKind, Throw> {
    cell.as_atom()
        .and_then(|name| OpKind::named(&name.text()))
        .ok_or_else(|| Throw::domain("operator_specifier", cell))
}

pub(super) fn priority_of(m: &Machine, cell: Cell) -> Result<u16, Throw> {
    let cell = m.graph().deref(cell);
    match m.graph().number(cell) {
        Some(Number::Int(_) | Number::Big(_)) => in_range(cell),
        _ => Err(Throw::expected("integer", cell)),
    }
}

/// The first two arguments of `op/3`.
pub(super) fn definition(m: &Machine, priority: Cell, kind: Cell) -> Result<(u16, OpKind), Throw> {
    Ok((priority_of(m, priority)?, kind_of(Cell::atom(take(m, kind)?))?))
}

fn check_name(priority: u16, kind: OpKind, name: Atom) -> Result<(), Throw> {
    let is_allowed = match name {
        atoms::COMMA => return Err(Throw::permission("modify", "operator", name)),
        atoms::BAR => kind.fixity() == Fixity::Infix && !(1..=1000).contains(&priority),
        atoms::NIL | atoms::CURLY => kind.fixity() == Fixity::Postfix,
        _ => true,
    };
    if is_allowed { Ok(()) } else { Err(Throw::permission("create", "operator", name)) }
}

builtins! {
    /// `op(+Priority, +Kind, :Names)`: Makes an atom, or each in a list, an operator of the module that
    /// is loading, or else of `user`, which all modules see. Priority 0 removes it. `[]` and `{}` can be postfix
    /// operators, and `a[1]` is then `[]([1], a)`.
    fn op(m: &mut Machine, priority: Cell, kind: Cell, names: Cell) -> Outcome {
        let (priority, kind) = definition(m, priority, kind)?;
        let (module, names) = strip_module(m.graph(), Scope::module(m), names);
        let names: Vec<Atom> = match names.as_atom() {
            Some(name) if name != atoms::NIL || kind.fixity() == Fixity::Postfix => vec![name],
            _ => take(m, names)?,
        };
        names.iter().try_for_each(|&name| check_name(priority, kind, name))?;
        admit()?;
        let table = &mut m.program().module(module).settings.write().operators;
        names.iter().for_each(|&name| table.define(priority, kind, name));
        Ok(true)
    }

    /// `current_op(?Priority, ?Kind, :Name)`: Name is an operator of this Priority and Kind.
    fn current_op(m: &mut Machine, priority: Out, kind: Out, name: Cell) -> Outcome {
        let (module, name) = strip_module(m.graph(), Scope::module(m), name);
        let wanted_priority = priority.given.map(|cell| priority_of(m, cell)).transpose()?;
        let wanted_kind = kind.given.map(|cell| kind_of(Cell::atom(take(m, cell)?))).transpose()?;
        let wanted_name: Option<Atom> = take(m, name)?;
        let mut found = Syntax::of(m.program(), module).with_operators(|chain| match wanted_name {
            Some(name) => Operators::named(chain, name),
            None => Operators::visible(chain),
        });
        found.retain(|(_, operator)| {
            wanted_kind.is_none_or(|wanted| wanted == operator.kind)
                && wanted_priority.is_none_or(|wanted| wanted == operator.priority)
        });
        m.each(&[priority.cell, kind.cell, name], found, |m, cells, (name, operator)| {
            let parts: [Part; 3] = [i64::from(operator.priority).into(), operator.kind.name().into(), Part::Atom(name)];
            let values = parts.map(|part| part.build(&mut m.heap));
            m.unify_all(cells.iter().copied().zip(values))
        })
    }
}
