//! Declaring modules, and their exports, imports and parents. See `system/modules.pl`.

use super::arguments::{Out, Text, take};
use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::load::Scope;
use crate::machine::Machine;
use crate::program::{Module, indicator};
use crate::syntax::OpKind;
use crate::term::{Atom, Cell, Functor, Name, atom, atoms};

fn indicated(m: &Machine, indicator: Cell) -> Result<Functor, Throw> {
    let parts = m.graph().unpack(indicator, atoms::SLASH);
    let [name, arity] = parts.ok_or_else(|| Throw::expected("predicate_indicator", indicator))?;
    super::predicates::functor(take(m, name)?, take(m, arity)?)
}

/// The module, unless it is a library's.
fn changeable(m: &Machine, name: Atom) -> Result<&Module, Throw> {
    Some(m.program().module(name))
        .filter(|module| !module.is_library())
        .ok_or_else(|| Throw::permission("modify", "module", name))
}

builtins! {
    #[name = "$load_library"]
    fn load_library(m: &mut Machine, name: Text, module: Out) -> Outcome {
        if !cfg!(feature = "regex") && &*name == "pcre" {
            let advice = "build Hornpipe with --features regex to use library(pcre)";
            return Err(Throw::existence("feature", "regex").because(advice));
        }
        let loaded = m.program().load_library(&name).map(|library| library.name());
        loaded.map_or(Ok(false), |name| module.unify(m, name))
    }

    #[name = "$declare_module"]
    fn declare_module(m: &mut Machine, name: Atom) -> Outcome {
        let module = m.program().module(name);
        if module.is_library() && (name == atoms::SYSTEM || name.text().starts_with('$')) {
            return Err(Throw::permission("redefine", "module", name).because("it holds builtins"));
        }
        m.program().displace_library(module);
        {
            let mut settings = module.settings.write();
            settings.is_declared = true;
            settings.clear_exports();
        }
        Scope::change(m, |scope| scope.module = name.into());
        Ok(true)
    }

    #[name = "$is_library_module"]
    fn is_library_module(m: &mut Machine, name: Atom) -> Outcome {
        Ok(m.program().module(name).is_library())
    }

    #[name = "$module_class"]
    fn module_class(m: &mut Machine, name: Atom, class: Out) -> Outcome {
        let given = m.program().module(name).settings.read().class.clone();
        given.filter(|given| given.atom() != atom!("$destroyed")).map_or(Ok(false), |given| class.unify(m, given.atom()))
    }

    #[name = "$set_module_class"]
    fn set_module_class(m: &mut Machine, name: Atom, class: Atom) -> Outcome {
        changeable(m, name)?.settings.write().class = Some(class.into());
        Ok(true)
    }

    #[name = "$destroy_module"]
    fn destroy_module(m: &mut Machine, name: Atom) -> Outcome {
        m.program().empty_module(changeable(m, name)?);
        set_module_class(m, name, atom!("$destroyed"))
    }

    // The calls that are made in View mean what they do in Home, and have Context as their context module.
    #[name = "$module_view"]
    fn module_view(m: &mut Machine, home: Atom, context: Atom, view: Out) -> Outcome {
        admit()?;
        view.unify(m, m.program().view(home, context))
    }

    #[name = "$export"]
    fn export(m: &mut Machine, module: Atom, item: Cell) -> Outcome {
        let settings = &m.program().module(module).settings;
        if let Some([priority, kind, name]) = m.graph().unpack(item, atom!("op")) {
            let (priority, kind) = super::operators::definition(m, priority, kind)?;
            let name: Atom = take(m, name)?;
            settings.write().export_operator(priority, kind, name);
        } else {
            settings.write().export(indicated(m, item)?);
        }
        Ok(true)
    }

    #[name = "$module_exports"]
    fn module_exports(m: &mut Machine, module: Atom, items: Out) -> Outcome {
        let operator = |(priority, kind, name): &(u16, OpKind, Name)| {
            Part::compound("op", [i64::from(*priority).into(), kind.name().into(), name.atom().into()])
        };
        let found: Vec<Part> = {
            let settings = m.program().module(module).settings.read();
            settings.exports().map(Part::from).chain(settings.exported_operators.iter().map(|exported| operator(exported))).collect()
        };
        items.unify(m, found)
    }

    #[name = "$import"]
    fn import(m: &mut Machine, into: Atom, from: Atom, item: Cell, alias: Cell) -> Outcome {
        let (program, item, alias) = (m.program(), indicated(m, item)?, indicated(m, alias)?);
        let home = |module, functor| program.own_or_imported(module, functor).map(|found| found.module());
        let is_library = |module| program.module(module).is_library();
        // What the program has imported from a module of its own is never replaced silently.
        if let (Some(old), Some(new)) = (home(into, alias), home(from, item))
            && ![into, new].contains(&old)
            && !is_library(old)
        {
            if is_library(new) {
                return Ok(true);
            }
            let remark = format!("{} already imports it from {}", into.text(), old.text());
            return Err(Throw::permission("import", "procedure", indicator(from, item)).because(remark));
        }
        program.import(into, from, item, alias.name());
        Ok(true)
    }

    #[name = "$module_parents"]
    fn module_parents(m: &mut Machine, module: Atom, parents: Out) -> Outcome {
        let names = m.program().module(module).settings.read().parents.to_vec();
        parents.unify(m, names.into_iter().map(Part::Atom).collect::<Vec<_>>())
    }

    #[name = "$set_module_parents"]
    fn set_module_parents(m: &mut Machine, module: Atom, parents: Vec<Atom>) -> Outcome {
        changeable(m, module)?;
        m.program().set_parents(module, parents.into_iter().map(Name::from).collect());
        Ok(true)
    }
}
