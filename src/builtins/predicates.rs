//! Declaring predicates and asking about them. `system/predicates.pl` builds the standard
//! predicates on these.

use super::arguments::{Callable, Natural, Out};
use crate::compile::MAX_ARITY;
use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::machine::Machine;
use crate::program::{Predicate, Property, indicator};
use crate::term::{Atom, Cell, Functor, Term, atoms};

pub(super) fn functor(name: Atom, arity: Natural) -> Result<Functor, Throw> {
    if arity.0 > MAX_ARITY {
        Err(Throw::representation("max_procedure_arity"))
    } else {
        Ok(Functor::new(name, arity.0))
    }
}

fn properties(m: &Machine, module: Atom, predicate: &Predicate) -> Vec<Part> {
    let (home, functor) = (predicate.module(), predicate.functor());
    let is_exported = m.program().module(home).settings.read().is_exported(functor);
    let is_built_in =
        (home == atoms::SYSTEM || home.text().starts_with('$')) && predicate.is(Property::Library);
    let flags = [
        ("defined", true),
        ("visible", true),
        ("dynamic", predicate.is(Property::Dynamic)),
        ("static", !predicate.is(Property::Dynamic)),
        ("thread_local", predicate.is(Property::ThreadLocal)),
        ("discontiguous", predicate.is(Property::Discontiguous)),
        ("multifile", predicate.is(Property::Multifile)),
        ("tabled", predicate.is(Property::Tabled)),
        ("foreign", predicate.is(Property::Native)),
        ("interpreted", !predicate.is(Property::Native)),
        ("built_in", is_built_in),
        ("system", is_built_in),
        ("exported", is_exported),
    ];
    let mut found: Vec<Part> =
        flags.into_iter().filter(|(_, holds)| *holds).map(|(name, _)| name.into()).collect();
    let mut add = |name, value: Part| found.push(Part::compound(name, [value]));
    add("implementation_module", home.into());
    if home != module {
        add("imported_from", home.into());
    }
    predicate.meta().into_iter().for_each(|head| add("meta_predicate", head.into()));
    if !predicate.is(Property::Native) {
        let store = m.session().clauses(predicate);
        add("number_of_clauses", (store.len() as i64).into());
        add("last_modified_generation", (store.generation() as i64).into());
        if let Some(origin) = store.first().as_deref().and_then(|clause| clause.origin()) {
            add("file", origin.file.atom().into());
            add("line_count", i64::from(origin.line).into());
        }
    }
    found
}

builtins! {
    #[name = "$declare"]
    fn declare(m: &mut Machine, directive: Atom, module: Atom, name: Atom, arity: Natural) -> Outcome {
        let (program, functor) = (m.program(), functor(name, arity)?);
        let declared = Property::declared_by(&directive.text()).ok_or_else(|| Throw::domain("declaration", directive))?;
        let predicate = program.consulted(module, functor)?;
        let has_clauses = predicate.is(Property::Defined) && m.session().clauses(predicate).len() > 0;
        if has_clauses && declared.contains(&Property::ThreadLocal) && !predicate.is(Property::ThreadLocal) {
            return Err(Throw::permission("thread_local", "procedure", indicator(module, functor)));
        }
        admit()?;
        declared.iter().for_each(|&property| program.set_property(predicate, property, true));
        Ok(true)
    }

    #[name = "$declare_meta"]
    fn declare_meta(m: &mut Machine, head: Callable) -> Outcome {
        let specifiers = Term::copy_from(&mut m.heap, head.term);
        m.program().set_meta(m.program().definable(head.module, head.functor)?, specifiers);
        Ok(true)
    }

    #[name = "$abolish"]
    fn abolish(m: &mut Machine, module: Atom, name: Atom, arity: Natural) -> Outcome {
        m.session().abolish(m.program().definable(module, functor(name, arity)?)?);
        Ok(true)
    }

    #[name = "$predicate_properties"]
    fn predicate_properties(m: &mut Machine, head: Callable, found: Out) -> Outcome {
        let look = || Some(properties(m, head.module, m.program().resolve(head.module, head.functor)?));
        m.session().look_between_reloads(look).map_or(Ok(false), |properties| found.unify(m, properties))
    }

    #[name = "$is_user_predicate"]
    fn is_user_predicate(m: &mut Machine, module: Atom, name: Atom, arity: Natural) -> Outcome {
        let Ok(functor) = functor(name, arity) else { return Ok(false) };
        let found = m.session().look_between_reloads(|| m.program().visible(module, functor));
        Ok(found.is_some_and(|predicate| predicate.module() != atoms::SYSTEM || module == atoms::SYSTEM))
    }

    #[name = "$module_predicates"]
    fn module_predicates(m: &mut Machine, module: Atom, name: Option<Atom>, indicators: Out) -> Outcome {
        let Some(module) = m.program().find_module(module) else { return indicators.unify(m, Cell::NIL) };
        let functors = m.session().look_between_reloads(|| {
            if let Some(name) = name {
                return module.with_name(name);
            }
            let imported = module.imported().into_iter().filter(|&functor| module.definition(functor).is_none());
            module.defined().into_iter().chain(imported).collect()
        });
        indicators.unify(m, functors.into_iter().map(Part::from).collect::<Vec<_>>())
    }

    #[name = "$is_module"]
    fn is_module(m: &mut Machine, name: Cell) -> Outcome {
        Ok(name.as_atom().is_some_and(|name| m.program().find_module(name).is_some()))
    }

    #[name = "$modules"]
    fn modules(m: &mut Machine, names: Out) -> Outcome {
        let mut found: Vec<Atom> = m.program().modules().iter().map(|module| module.name()).collect();
        found.sort_by_cached_key(|name| name.text());
        names.unify(m, found)
    }
}
