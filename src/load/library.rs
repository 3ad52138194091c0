//! Reads an embedded library into an [`Image`], with no Prolog running.
//!
//! So a library may have only declarations as directives, and no expansion but that of grammar rules.
//! Its text is part of the crate, and a fault in it is a bug: the tests read every library.
//! A clause is parsed only when its predicate is first wanted, which keeps start-up short.

use super::outline;
use crate::compile::{checked_body, split_clause};
use crate::program::{Image, Import, Listing, Property, Source, strip_module};
use crate::syntax::{OpKind, ReadOptions, Reader, grammar};
use crate::term::{Arena, Atom, Attributes, Cell, Functor, Graph, Record, Term, View, atom, atoms};

struct ImageReader<'a> {
    image: Image,
    all: &'a [Source],
    /// Finds the file of a library that this one imports.
    imported: &'a dyn Fn(&str) -> Option<&'static Source>,
}

/// Reads files that together are one module: `system`, unless the first declares another.
pub(crate) fn read_image(
    files: &[&Source],
    all: &[Source],
    imported: &dyn Fn(&str) -> Option<&'static Source>,
) -> Image {
    let mut reader = ImageReader { image: Image::empty(atoms::SYSTEM, parse_clause), all, imported };
    files.iter().for_each(|file| reader.file(file, usize::MAX));
    reader.image
}

/// Reads just the module declaration of a file.
fn read_exports(file: &Source) -> Image {
    let image = Image::empty(atoms::SYSTEM, parse_clause);
    let mut reader = ImageReader { image, all: &[], imported: &|_| None };
    reader.file(file, 1);
    reader.image
}

/// The one term in `text`, with a grammar rule translated.
fn parse(image: &Image, text: &str, arena: &mut Arena) -> Cell {
    let options = ReadOptions { operators: &[&image.syntax], ..ReadOptions::default() };
    let mut reader = Reader::new(text);
    let mut read = || reader.read(arena, &options).unwrap_or_else(|error| panic!("{error} in {text}"));
    let (Some(clause), None) = (read(), read()) else { refuse(text) };
    match arena.graph().unpack::<2>(clause.term, atoms::GRAMMAR_ARROW) {
        Some(_) => grammar::translate_rule(arena, clause.term, usize::MAX).unwrap_or_else(|_| refuse(text)),
        None => clause.term,
    }
}

fn parse_clause(image: &Image, text: &'static str, functor: Functor) -> Record {
    let (arena, own) = (&mut Arena::default(), image.module.atom());
    let term = parse(image, text, arena);
    let [head, body] = split_clause(arena.graph(), term);
    let (module, head) = strip_module(arena.graph(), own, head);
    if arena.graph().callable(head).is_none_or(|(found, _)| found != functor) {
        refuse(text);
    }
    let mut root = head;
    if arena.graph().as_atom(body) != Some(atoms::TRUE) {
        let body = checked_body(arena, body).unwrap_or_else(|_| refuse(text));
        let body = if module == own { body } else { arena.compound(atoms::COLON, &[Cell::atom(own), body]) };
        root = arena.compound(atoms::NECK, &[head, body]);
    }
    arena.record(root, Attributes::Drop)
}

fn refuse(text: &str) -> ! {
    panic!("a library cannot have {text}")
}

impl ImageReader<'_> {
    /// Takes in the first `count` clauses and directives of a file.
    fn file(&mut self, file: &Source, count: usize) {
        let mut arena = Arena::default();
        for text in outline::clauses(file.text).take(count) {
            self.clause(file, text, &mut arena).unwrap_or_else(|| refuse(text));
            // The holds stay, since they keep the image's atoms alive.
            arena.cells.clear();
        }
        self.image.holds.push(arena.holds);
    }

    fn clause(&mut self, file: &Source, text: &'static str, arena: &mut Arena) -> Option<()> {
        let own = self.image.module.atom();
        let (module, functor) = if let Some((name, arity)) = outline::defined_by(text) {
            (own, Functor::new(arena.intern(name), arity))
        } else {
            let term = parse(&self.image, text, arena);
            if let Some([directive]) = arena.graph().unpack(term, atoms::NECK) {
                return self.directive(file, arena, directive);
            }
            let (module, head) = strip_module(arena.graph(), own, split_clause(arena.graph(), term)[0]);
            (module, arena.graph().callable(head)?.0)
        };
        self.listing(module, functor).texts.push(text);
        Some(())
    }

    fn listing(&mut self, module: Atom, functor: Functor) -> &mut Listing {
        if module == self.image.module.atom() {
            self.image.predicates.entry(functor).or_default()
        } else {
            self.image.elsewhere.entry((module, functor)).or_default()
        }
    }

    fn directive(&mut self, file: &Source, arena: &mut Arena, directive: Cell) -> Option<()> {
        let graph = arena.graph();
        let (functor, args) = graph.callable(directive)?;
        match (&*functor.name().text(), args) {
            ("module", &[name, exports]) => {
                self.image.module = graph.as_atom(name)?.into();
                graph.elements(exports).try_for_each(|export| self.export(graph, export))
            }
            ("op", _) => self.operator(graph, directive, false),
            ("include", &[part]) => {
                let (subject, part) = (file.path.split_once('/')?.0, path_text(graph, part)?);
                let path = part.strip_prefix("../").map_or_else(|| format!("{subject}/{part}"), String::from);
                self.all.iter().find(|source| source.path == path).map(|part| self.file(part, usize::MAX))
            }
            (name @ ("use_module" | "reexport"), [library, only @ ..]) => {
                self.import(graph, *library, only.first().copied(), name == "reexport")
            }
            ("meta_predicate", &[heads]) => items(graph, heads).into_iter().try_for_each(|head| {
                let (module, head) = strip_module(arena.graph(), self.image.module.atom(), head);
                let functor = arena.graph().callable(head)?.0;
                self.listing(module, functor).meta = Some(Term::copy_from(arena, head));
                Some(())
            }),
            (name, &[indicators]) => {
                let properties = Property::declared_by(name)?;
                items(graph, indicators).into_iter().try_for_each(|item| {
                    let (module, functor) = indicated(graph, self.image.module.atom(), item)?;
                    self.listing(module, functor).properties.extend(properties);
                    Some(())
                })
            }
            _ => None,
        }
    }

    fn export(&mut self, graph: Graph<'_>, export: Cell) -> Option<()> {
        match indicated(graph, self.image.module.atom(), export) {
            Some((_, functor)) => self.image.exports.push(functor),
            None => self.operator(graph, export, true)?,
        }
        Some(())
    }

    fn operator(&mut self, graph: Graph<'_>, op: Cell, is_exported: bool) -> Option<()> {
        let [priority, kind, names] = graph.unpack(op, atom!("op"))?;
        let (priority, kind) = (graph.as_int(priority)? as u16, OpKind::named(&graph.as_atom(kind)?.text())?);
        let names = if graph.uncons(names).is_some() { graph.elements(names).collect() } else { vec![names] };
        for name in names {
            let name = graph.as_atom(name)?;
            self.image.syntax.define(priority, kind, name);
            self.image.operators.push((priority, kind, name.into(), is_exported));
        }
        Some(())
    }

    fn import(
        &mut self,
        graph: Graph<'_>,
        library: Cell,
        only: Option<Cell>,
        is_reexported: bool,
    ) -> Option<()> {
        let [library] = graph.unpack(library, atom!("library"))?;
        let library = path_text(graph, library)?;
        for (priority, kind, name, _) in read_exports((self.imported)(&library)?).operators {
            self.image.syntax.define(priority, kind, name.atom());
        }
        let wanted = |item| {
            let [item, alias] = graph.unpack(item, atom!("as")).unwrap_or([item; 2]);
            let (_, functor) = indicated(graph, atoms::USER, item)?;
            Some((functor, graph.as_atom(alias).unwrap_or(functor.name())))
        };
        let only = only.map(|list| graph.elements(list).filter_map(wanted).collect());
        self.image.imports.push(Import { library, only, is_reexported });
        Some(())
    }
}

/// The members of a list or of a conjunction.
fn items(graph: Graph<'_>, mut cell: Cell) -> Vec<Cell> {
    let mut items: Vec<Cell> = graph.elements(cell).collect();
    if items.is_empty() {
        while let Some([item, rest]) = graph.unpack(cell, atoms::COMMA) {
            items.push(item);
            cell = rest;
        }
        items.push(cell);
    }
    items
}

/// The predicate that `Name/Arity` or `Name//Arity` stands for.
fn indicated(graph: Graph<'_>, module: Atom, indicator: Cell) -> Option<(Atom, Functor)> {
    let (module, indicator) = strip_module(graph, module, indicator);
    let (slash, &[name, arity]) = graph.callable(indicator)? else { return None };
    let hidden = match slash.name() {
        atoms::SLASH => 0,
        atoms::DOUBLE_SLASH => 2,
        _ => return None,
    };
    let (module, name) = strip_module(graph, module, name);
    Some((module, Functor::new(graph.as_atom(name)?, graph.as_int(arity)? as usize + hidden)))
}

/// The text of `a/b/c`.
fn path_text(graph: Graph<'_>, path: Cell) -> Option<String> {
    match graph.view(path) {
        View::Atom(name) => Some(name.text().to_string()),
        View::Compound(Functor::SLASH, &[folder, name]) => {
            Some(format!("{}/{}", path_text(graph, folder)?, path_text(graph, name)?))
        }
        _ => None,
    }
}
