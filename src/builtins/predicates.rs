//! Declaring predicates and asking about them. `system/predicates.pl` builds the standard
//! predicates on these.

use super::arguments::{Callable, Natural, Out};
use crate::compile::MAX_ARITY;
use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::machine::Machine;
use crate::program::{Module, Predicate, Program, Property, indicator};
use crate::term::{Atom, Cell, Functor, Term, atom, atoms};

/// No builtin has more arguments, but for `call/N`.
const MOST_BUILT_IN_ARGUMENTS: usize = 8;

pub(super) fn functor(name: Atom, arity: Natural) -> Result<Functor, Throw> {
    if arity.0 > MAX_ARITY {
        Err(Throw::representation("max_procedure_arity"))
    } else {
        Ok(Functor::new(name, arity.0))
    }
}

/// The module's own definition if this thread has looked at it lately, which takes no lock, or else what
/// `find` gives.
fn look_up(
    m: &Machine,
    module: Atom,
    functor: Functor,
    find: fn(&Program, Atom, Functor) -> Option<&Predicate>,
) -> Option<&Predicate> {
    let program = m.program();
    program.recent(module, functor).filter(|own| own.is(Property::Defined)).or_else(|| {
        let found = find(program, module, functor)?;
        Some(if (found.module(), found.functor()) == (module, functor) {
            program.predicate(module, functor)
        } else {
            found
        })
    })
}

fn is_built_in(predicate: &Predicate) -> bool {
    let home = predicate.module();
    predicate.is(Property::Library) && (home == atoms::SYSTEM || home.text().starts_with('$'))
}

/// Whether a program can see that a module exists.
fn is_listed(module: &Module) -> bool {
    let is_destroyed =
        || module.settings.read().class.as_ref().is_some_and(|class| class.atom() == atom!("$destroyed"));
    !(module.is_view() || is_destroyed() && module.defined().is_empty())
}

fn list(items: Vec<Part>) -> Part {
    items.into_iter().rfold(atoms::NIL.into(), |tail, item| Part::compound("[|]", [item, tail]))
}

/// `single(Argument)-hash(Keys)`, or `multi(Arguments)-hash(Keys)`.
fn index_term((arguments, keys): (Vec<usize>, usize)) -> Part {
    let number = |value: usize| Part::from(value as i64);
    let place = match arguments[..] {
        [only] => Part::compound("single", [number(only)]),
        _ => Part::compound("multi", [list(arguments.into_iter().map(number).collect())]),
    };
    Part::compound("-", [place, Part::compound("hash", [number(keys)])])
}

/// The properties with this name, or all of them.
fn properties(m: &Machine, module: Atom, predicate: &Predicate, wanted: Option<&str>) -> Vec<Part> {
    let (home, functor) = (predicate.module(), predicate.functor());
    let mut found = Vec::new();
    macro_rules! flags {
        ($($name:literal if $holds:expr,)*) => {$(
            if wanted.is_none_or(|wanted| wanted == $name) && $holds {
                found.push(atom!($name).into());
            }
        )*};
    }
    flags! {
        "defined" if true,
        "visible" if true,
        "dynamic" if predicate.is(Property::Dynamic),
        "static" if !predicate.is(Property::Dynamic),
        "thread_local" if predicate.is(Property::ThreadLocal),
        "discontiguous" if predicate.is(Property::Discontiguous),
        "multifile" if predicate.is(Property::Multifile),
        "transparent" if predicate.is(Property::Transparent) || predicate.meta().is_some(),
        "ssu" if predicate.is(Property::Matching),
        "tabled" if predicate.is(Property::Tabled),
        "foreign" if predicate.is(Property::Native),
        "interpreted" if !predicate.is(Property::Native),
        "built_in" if is_built_in(predicate),
        "system" if is_built_in(predicate),
        "exported" if m.program().module(home).settings.read().is_exported(functor),
    }
    let mut add = |name, value: &dyn Fn() -> Option<Part>| {
        if wanted.is_none_or(|wanted| wanted == name) {
            found.extend(value().map(|value| Part::compound(name, [value])));
        }
    };
    let store = || (!predicate.is(Property::Native)).then(|| m.session().clauses(predicate));
    add("implementation_module", &|| Some(home.into()));
    add("imported_from", &|| (home != module).then(|| home.into()));
    add("meta_predicate", &|| predicate.meta().map(Part::from));
    add("number_of_clauses", &|| {
        let in_transaction = m.session().clauses_in_transaction(predicate).map(|clauses| clauses.len());
        Some((in_transaction.unwrap_or(store()?.len()) as i64).into())
    });
    add("number_of_rules", &|| {
        let clauses = m.session().clauses_in_transaction(predicate).or_else(|| Some(store()?.snapshot()))?;
        Some((clauses.iter().filter(|clause| clause.is_rule()).count() as i64).into())
    });
    add("indexed", &|| {
        let indexes: Vec<Part> = store()?.index_summaries().into_iter().map(index_term).collect();
        (!indexes.is_empty()).then(|| list(indexes))
    });
    add("last_modified_generation", &|| Some((store()?.generation() as i64).into()));
    add("file", &|| Some(store()?.first()?.origin()?.file.atom().into()));
    add("line_count", &|| Some(i64::from(store()?.first()?.origin()?.line.get()).into()));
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

    // Gives the module a predicate of its own in place of one of ISO's, if calls of that do not compile inline.
    #[name = "$redefine_reserved"]
    fn redefine_reserved(m: &mut Machine, head: Callable) -> Outcome {
        admit()?;
        m.program().redefine_reserved(head.module, head.functor);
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

    // Found has all the properties, or those with the name of Wanted if that is bound.
    #[name = "$predicate_properties"]
    fn predicate_properties(m: &mut Machine, head: Callable, wanted: Cell, found: Out) -> Outcome {
        let look = || {
            let predicate = look_up(m, head.module, head.functor, Program::resolve)?;
            Some(properties(m, head.module, predicate, m.graph().name_text(wanted)))
        };
        m.session().look_between_reloads(look).map_or(Ok(false), |properties| found.unify(m, properties))
    }

    // The declaration counts from where it stands, which may be before the predicate has a clause.
    #[name = "$meta_declaration"]
    fn meta_declaration(m: &mut Machine, head: Callable, declaration: Out) -> Outcome {
        let own = m.program().find_module(head.module).and_then(|module| module.mentioned(head.functor)?.meta());
        let found = own.or_else(|| m.session().look_between_reloads(|| look_up(m, head.module, head.functor, Program::resolve))?.meta());
        found.map_or(Ok(false), |found| declaration.unify(m, &found))
    }

    // Meta-interpreters ask this of every goal.
    #[name = "$is_built_in"]
    fn is_built_in_goal(m: &mut Machine, head: Callable) -> Outcome {
        let look = || look_up(m, head.module, head.functor, Program::resolve).is_some_and(is_built_in);
        Ok(m.session().look_between_reloads(look))
    }

    #[name = "$is_user_predicate"]
    fn is_user_predicate(m: &mut Machine, module: Atom, name: Atom, arity: Natural) -> Outcome {
        let Ok(functor) = functor(name, arity) else { return Ok(false) };
        let found = m.session().look_between_reloads(|| look_up(m, module, functor, Program::visible));
        Ok(found.is_some_and(|predicate| predicate.module() != atoms::SYSTEM || module == atoms::SYSTEM))
    }

    // Arities are those of the builtins with this name that the module has not redefined, or Wanted alone if it is bound.
    #[name = "$built_in_arities"]
    fn built_in_arities(m: &mut Machine, module: Atom, name: Atom, wanted: Option<Natural>, arities: Out) -> Outcome {
        let program = m.program();
        let is_visible = |&arity: &usize| {
            let Ok(functor) = functor(name, Natural(arity)) else { return false };
            let loads_builtins = |library| program.library().image(library).is_some_and(|it| it.module.atom().text().starts_with('$'));
            match program.visible(module, functor) {
                _ if module == atoms::SYSTEM => false,
                Some(found) => found.module() == atoms::SYSTEM,
                None => program.library().autoloader(functor).is_some_and(loads_builtins),
            }
        };
        let found: Vec<Part> = wanted.map_or(0..=MOST_BUILT_IN_ARGUMENTS, |arity| arity.0..=arity.0).filter(is_visible).map(|arity| (arity as i64).into()).collect();
        arities.unify(m, found)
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
        Ok(name.as_atom().is_some_and(|name| m.program().find_module(name).is_some_and(is_listed)))
    }

    #[name = "$modules"]
    fn modules(m: &mut Machine, names: Out) -> Outcome {
        let mut found: Vec<Atom> = m.program().modules().into_iter().filter(|it| is_listed(it)).map(Module::name).collect();
        found.sort_by_cached_key(|name| name.text());
        names.unify(m, found)
    }
}
