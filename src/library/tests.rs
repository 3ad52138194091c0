//! Faults in the library's text that would otherwise show only when someone called the predicate.

use hashbrown::HashSet;

use super::{EXPORTS, Embedded, NOT_AUTOLOADED, SOURCES};
use crate::builtins;
use crate::compile::{is_control, split_clause};
use crate::program::{Library, Module, Program, Source, strip_module};
use crate::term::{Atom, Cell, Functor, Graph, atoms, system};

fn describe(module: Atom, functor: Functor) -> String {
    format!("{}:{}/{}", module.text(), functor.name().text(), functor.arity())
}

fn all_libraries(program: &Program) -> Vec<&Module> {
    let names = SOURCES.iter().filter_map(Source::library_name);
    names.filter_map(|name| program.load_library(name)).chain([program.module(atoms::SYSTEM)]).collect()
}

/// The predicates that a body calls, as far as control constructs and goal arguments show.
fn called(program: &Program, graph: Graph<'_>, module: Atom, body: Cell) -> Vec<(Atom, Functor)> {
    let (mut pending, mut found) = (vec![(module, body)], Vec::new());
    while let Some((module, goal)) = pending.pop() {
        let (module, goal) = strip_module(graph, module, goal);
        let Some((functor, args)) = graph.callable(goal).filter(|(functor, _)| *functor != Functor::COLON)
        else {
            continue;
        };
        let meta = program.resolve(module, functor).and_then(|predicate| predicate.meta());
        let is_goal = |index: usize| {
            let marks_goal = |head: &crate::Term| {
                head.graph().callable(head.root()).and_then(|(_, marks)| head.graph().as_int(marks[index]))
                    == Some(0)
            };
            is_control(functor) || meta.as_ref().is_some_and(marks_goal)
        };
        pending.extend((0..args.len()).filter(|&index| is_goal(index)).map(|index| (module, args[index])));
        found.extend((!is_control(functor)).then_some((module, functor)));
    }
    found
}

#[test]
fn no_builtin_is_defined_twice() {
    let mut seen = HashSet::new();
    let natives = builtins::all().iter().filter(|builtin| !seen.insert((builtin.name, builtin.arity)));
    let mut twice: Vec<String> =
        natives.map(|builtin| format!("{}/{}", builtin.name, builtin.arity)).collect();
    let system = &Embedded.system().predicates;
    let has_clauses =
        |functor: &Functor| system.get(functor).is_some_and(|listing| !listing.texts.is_empty());
    let shadowed = Embedded.natives().into_iter().filter(has_clauses);
    twice.extend(shadowed.map(|functor| describe(atoms::SYSTEM, functor)));
    assert_eq!(twice, [""; 0]);
}

#[test]
fn all_that_the_library_exports_or_calls_is_defined() {
    let program = Program::new(&Embedded, false);
    let mut wanted = Vec::new();
    for module in all_libraries(&program) {
        wanted.extend(module.settings.read().exports().map(|functor| (module.name(), functor)));
        for predicate in module.defined().into_iter().filter_map(|functor| module.definition(functor)) {
            let session = crate::program::Session::new(program.clone(), None);
            for clause in session.clauses(predicate).snapshot() {
                let graph = clause.record().graph();
                wanted.extend(called(
                    &program,
                    graph,
                    module.name(),
                    split_clause(graph, clause.record().root())[1],
                ));
            }
        }
    }
    assert!(wanted.len() > 1000);
    let needs_net = |functor: Functor| matches!(&*functor.name().text(), "tcp_connect" | "$url_open");
    let needs_regex = |functor: Functor| functor.name().text().starts_with("$re_");
    wanted.retain(|&(module, functor)| {
        let is_optional = module == atoms::USER
            || needs_net(functor) && !cfg!(feature = "net")
            || needs_regex(functor) && !cfg!(feature = "regex");
        !is_optional && program.resolve(module, functor).is_none()
    });
    let missing: HashSet<String> =
        wanted.into_iter().map(|(module, functor)| describe(module, functor)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn every_predicate_that_rust_calls_is_defined() {
    let program = Program::new(&Embedded, false);
    for &functor in system::ALL {
        assert!(program.visible(atoms::SYSTEM, functor).is_some(), "{}", describe(atoms::SYSTEM, functor));
    }
}

#[test]
fn each_library_name_means_one_file() {
    let mut names = HashSet::new();
    for name in SOURCES.iter().filter_map(Source::library_name) {
        assert!(names.insert(name), "two subjects have library({name})");
    }
    NOT_AUTOLOADED.iter().for_each(|name| assert!(names.contains(name), "there is no library({name})"));
}

#[test]
fn the_build_script_finds_the_exports_that_the_reader_does() {
    let mut read = Vec::new();
    for (position, source) in SOURCES.iter().enumerate() {
        let Some(image) = source.library_name().and_then(|name| Embedded.image(name)) else { continue };
        read.extend(
            image.exports.iter().map(|export| (export.name().text().to_string(), export.arity(), position)),
        );
    }
    read.sort();
    let scanned: Vec<_> =
        EXPORTS.iter().map(|&(name, arity, position)| (name.to_string(), arity, position)).collect();
    assert_eq!(scanned, read);
}

#[test]
fn each_predicate_autoloads_from_one_library() {
    let mut seen = HashSet::new();
    let twice = Embedded.autoloadable().into_iter().filter(|&functor| !seen.insert(functor));
    assert_eq!(twice.map(|functor| describe(atoms::USER, functor)).collect::<Vec<_>>(), [""; 0]);
}
