//! What messages and the manual need from Rust: wording, near names, frames and help texts.

use super::arguments::{Natural, Out};
use super::stream_access::streams;
use crate::error::{Error, Part, describe_place};
use crate::load::{HelpEntry, builtin_help, library_help};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Functor, Term, atoms};

const MOST_SUGGESTIONS: usize = 4;

/// The predicates that a person may call in `module`.
fn callable_in(m: &Machine, module: Atom) -> Vec<Functor> {
    let program = m.program();
    let modules =
        [module, atoms::USER, atoms::SYSTEM].into_iter().filter_map(|name| program.find_module(name));
    let mut functors: Vec<Functor> =
        modules.flat_map(|module| [module.defined(), module.imported()]).flatten().collect();
    functors.extend(program.library().autoloadable());
    functors.retain(|functor| !functor.name().text().starts_with('$'));
    functors.sort_by_cached_key(|functor| (functor.name().text(), functor.arity()));
    functors.dedup();
    functors
}

/// The edit distance between two names, if it is small enough for one to be a misspelling of the other.
fn edit_distance(typed: &str, known: &str) -> Option<usize> {
    if typed.len().abs_diff(known.len()) > 8 || typed.len() > 200 {
        return None;
    }
    let allowed = match typed.chars().count() {
        0..=2 => 0,
        3..=5 => 1,
        _ => 2,
    };
    let plain = |name: &str| name.to_lowercase().replace('_', "");
    let distance = strsim::osa_distance(&plain(typed), &plain(known));
    (distance <= allowed).then_some(distance)
}

fn help_term(m: &Machine, entry: HelpEntry) -> Part {
    let holds_builtins = |library| {
        m.program().library().image(library).is_some_and(|image| image.module.atom().text().starts_with('$'))
    };
    let indicator = Part::compound("/", [entry.name.as_str().into(), (entry.arity as i64).into()]);
    let home = match entry.library {
        Some(library) if !m.program().library().autoloads(library) => {
            Part::compound("optional", [library.into()])
        }
        Some(library) if !holds_builtins(library) => Part::compound("autoloaded", [library.into()]),
        _ => "builtin".into(),
    };
    Part::compound("entry", [indicator, home, Part::String(entry.usage), Part::String(entry.text)])
}

/// A write error with the name of its stream in place of the handle.
fn with_stream_named(m: &Machine, ball: &Term) -> Option<Term> {
    let [formal, context] = ball.unpack_atom(atoms::ERROR)?;
    let [action, culprit] =
        formal.unpack("io_error").filter(|[action, _]| action.as_str() == Some("write"))?;
    let name = Term::atom(streams(m).name_in(&culprit)?.text());
    Some(Term::binary(atoms::ERROR, Term::compound("io_error", [action, name]), context))
}

builtins! {
    #[name = "$describe_error"]
    fn describe_error(m: &mut Machine, ball: Cell, text: Out) -> Outcome {
        let ball = Term::copy_from(&mut m.heap, ball);
        let ball = with_stream_named(m, &ball).unwrap_or(ball);
        let syntax = ball.arg(0).and_then(|formal| Error::of_syntax(&formal));
        let described = match (syntax, ball.arg(1).and_then(|context| describe_place(&context))) {
            (Some(syntax), Some(place)) => format!("{syntax} ({place})"),
            (syntax, _) => syntax.unwrap_or_else(|| Error::throw(ball)).to_string(),
        };
        text.unify(m, Part::String(described))
    }

    #[name = "$callable_predicates"]
    fn callable_predicates(m: &mut Machine, module: Atom, indicators: Out) -> Outcome {
        indicators.unify(m, callable_in(m, module).into_iter().map(Part::from).collect::<Vec<_>>())
    }

    #[name = "$similar_predicates"]
    fn similar_predicates(m: &mut Machine, module: Atom, name: Atom, arity: Natural, similar: Out) -> Outcome {
        let name = &*name.text();
        let scored = |functor: Functor| Some((edit_distance(name, &functor.name().text())?, functor));
        let mut found: Vec<_> = callable_in(m, module).into_iter().filter_map(scored).collect();
        found.sort_by_key(|(distance, functor)| (*distance, functor.arity().abs_diff(arity.0)));
        let least = found.first().map_or(0, |(distance, _)| *distance);
        let nearest = found.into_iter().take_while(|(distance, _)| *distance == least).take(MOST_SUGGESTIONS);
        similar.unify(m, nearest.map(|(_, functor)| Part::from(functor)).collect::<Vec<_>>())
    }

    #[name = "$help_entries"]
    fn help_entries(m: &mut Machine, entries: Out) -> Outcome {
        m.ensure_room(2 * m.program().library().sources().iter().map(|source| source.text.len()).sum::<usize>())?;
        let builtins = m.builtins().iter().filter_map(builtin_help);
        let libraries = library_help(m.program().library().sources());
        let found: Vec<Part> = builtins.chain(libraries).map(|entry| help_term(m, entry)).collect();
        entries.unify(m, found)
    }
}
