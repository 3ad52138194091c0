//! Adding and removing clauses (ISO 8.9), and who may.

use std::sync::Arc;

use smallvec::SmallVec;

use super::reserved::{can_be_freed, is_reserved};
use super::{Clause, ClauseOrder, End, Module, Origin, Predicate, Program, Property, Session};
use crate::compile::{MAX_ARITY, checked_body, split_clause};
use crate::error::{Part, Throw};
use crate::limits::{admit, poll};
use crate::term::{Arena, Atom, Attributes, Cell, Functor, Graph, Record, atom, atoms};

/// After this many module prefixes, a term is taken to be cyclic.
const MAX_PREFIXES: usize = 10_000;

/// The innermost module of `M:Term`, and the dereferenced term.
#[inline(always)]
pub(crate) fn strip_module(graph: Graph<'_>, mut module: Atom, mut term: Cell) -> (Atom, Cell) {
    for _ in 0..MAX_PREFIXES {
        let Some([prefix, inner]) = graph.unpack(term, atoms::COLON) else { break };
        let Some(prefix) = graph.as_atom(prefix) else { break };
        (module, term) = (prefix, inner);
    }
    (module, graph.deref(term))
}

/// The term `M:Term` without the prefixes that an inner one overrules.
#[cold]
pub(crate) fn innermost_qualified(graph: Graph<'_>, mut term: Cell) -> Cell {
    for _ in 0..MAX_PREFIXES {
        match graph.unpack(term, atoms::COLON) {
            Some([prefix, inner])
                if graph.as_atom(prefix).is_some() && graph.unpack::<2>(inner, atoms::COLON).is_some() =>
            {
                term = graph.deref(inner)
            }
            _ => break,
        }
    }
    term
}

/// `Name/Arity`, qualified unless the module is `user` or `system`.
pub(crate) fn indicator(module: Atom, functor: Functor) -> Part {
    match module {
        atoms::USER | atoms::SYSTEM => functor.into(),
        _ => Part::compound(":", [module.into(), functor.into()]),
    }
}

/// How a clause comes to be added.
pub(crate) enum Addition {
    /// The predicate must be dynamic, or new.
    Assert(End),
    /// The predicate may be static.
    Consult(Option<Origin>),
}

fn refusal(module: Atom, functor: Functor) -> Throw {
    Throw::permission("modify", "static_procedure", indicator(module, functor))
}

impl Program {
    /// The module's own predicate, if a program may define it or declare things of it.
    pub(crate) fn definable(&self, module: Atom, functor: Functor) -> Result<&Predicate, Throw> {
        if functor.arity() > MAX_ARITY {
            return Err(Throw::representation("max_procedure_arity"));
        }
        let predicate = self.predicate(module, functor);
        let is_open =
            |predicate: &Predicate| predicate.is(Property::Dynamic) || predicate.is(Property::Multifile);
        let is_allowed = match predicate.is(Property::Defined) {
            true => {
                is_open(predicate) || !(predicate.is(Property::Library) || predicate.is(Property::Native))
            }
            false => !is_reserved(functor),
        };
        if is_allowed { Ok(predicate) } else { Err(refusal(module, functor)) }
    }

    /// Lets a module of the program define a predicate that ISO reserves. It starts with no clauses.
    pub(crate) fn redefine_reserved(&self, module: Atom, functor: Functor) {
        if can_be_freed(functor) && !self.module(module).is_library() {
            self.set_property(self.predicate(module, functor), Property::Defined, true);
        }
    }

    /// The dynamic predicate that `functor` names in `module`, which is made if there is none.
    #[inline]
    pub(crate) fn dynamic(&self, module: Atom, functor: Functor) -> Result<&Predicate, Throw> {
        let own = self.predicate(module, functor);
        if own.is(Property::Dynamic) {
            return Ok(own);
        }
        match self.own_or_imported(module, functor) {
            Some(found) if found.is(Property::Dynamic) => return Ok(found),
            Some(found) if found.clauses.len() > 0 && !found.is(Property::Library) => {
                return Err(refusal(found.module(), functor));
            }
            _ => {}
        }
        let predicate = self.definable(module, functor)?;
        self.set_property(predicate, Property::Dynamic, true);
        self.set_property(predicate, Property::Defined, true);
        Ok(predicate)
    }

    /// The predicate that a clause in a source file belongs to.
    #[inline]
    pub(crate) fn consulted(&self, module: Atom, functor: Functor) -> Result<&Predicate, Throw> {
        let own = self.definable(module, functor)?;
        if own.is(Property::Defined) {
            return Ok(own);
        }
        let imported = self.own_or_imported(module, functor);
        Ok(imported
            .filter(|found| found.is(Property::Multifile) || found.is(Property::Dynamic))
            .unwrap_or(own))
    }

    /// Has each predicate that a rule looks for as a `parent_goal` keep its goals.
    fn keep_sought_goals(&self, module: Atom, rule: &Record) {
        let (graph, seeker) = (rule.graph(), Functor::new(atom!("prolog_frame_attribute"), 3));
        if !graph.cells().contains(&seeker.cell()) {
            return;
        }
        for [_, key, goal] in graph.subterms(rule.root()).filter_map(|term| graph.unpack(term, seeker.name()))
        {
            let (module, goal) = strip_module(graph, module, goal);
            if graph.name_text(key) == Some("parent_goal")
                && let Some((functor, _)) = graph.callable(goal)
                && let Ok(own) = self.definable(module, functor)
            {
                let defined = self.visible(module, functor).filter(|found| !found.is(Property::Library));
                self.set_property(defined.unwrap_or(own), Property::KeepsGoal, true);
            }
        }
    }

    /// Erases clauses of a predicate, static or not, and counts them.
    pub(crate) fn erase_where(&self, predicate: &Predicate, is_doomed: impl Fn(&Clause) -> bool) -> usize {
        let count = predicate.clauses.erase_where(is_doomed);
        if count > 0 {
            self.note_change(predicate);
        }
        count
    }

    /// Erases the clauses that came from a file. A static predicate that is left with none is undefined. Gives the
    /// order of the predicates that have other clauses too.
    pub(crate) fn forget_file(&self, file: Atom) -> Vec<ClauseOrder> {
        let mut orders = Vec::new();
        for predicate in self.modules().into_iter().flat_map(|module| module.all_mentioned()) {
            let is_open = predicate.is(Property::Dynamic) || predicate.is(Property::Multifile);
            orders.extend(is_open.then(|| ClauseOrder::of(&predicate, file)).flatten());
            let erased = self.erase_where(&predicate, |clause| clause.is_from(file));
            if erased > 0 && predicate.clauses.len() == 0 && !is_open {
                self.set_property(&predicate, Property::Discontiguous, false);
                self.set_property(&predicate, Property::Defined, false);
            }
        }
        orders
    }

    /// Removes all that a module defines or declares, so that its name can be used afresh.
    pub(crate) fn empty_module(&self, module: &Module) {
        module.reset();
        module.all_mentioned().iter().for_each(|predicate| self.undefine(predicate));
        self.unlink_forwards(None);
        self.sweep_if_due();
    }

    pub(super) fn undefine(&self, predicate: &Predicate) {
        Property::DECLARED.into_iter().for_each(|property| self.set_property(predicate, property, false));
        let _dropped_unlocked = predicate.definition.lock().forget();
        predicate.clauses.erase_where(|_| true);
        self.unlink(predicate);
    }
}

impl Session {
    /// Adds the clause `term` of `arena`, in `module` unless it names another.
    pub(crate) fn add_clause(
        &self,
        arena: &mut Arena,
        module: Atom,
        term: Cell,
        addition: Addition,
    ) -> Result<&Predicate, Throw> {
        self.add_clause_showing(arena, module, term, addition, &mut |_| ())
    }

    /// As `add_clause`. `show` is given the new clause, with its store locked.
    pub(crate) fn add_clause_showing(
        &self,
        arena: &mut Arena,
        module: Atom,
        term: Cell,
        addition: Addition,
        show: &mut dyn FnMut(&Arc<Clause>),
    ) -> Result<&Predicate, Throw> {
        let program = self.program();
        poll()?;
        program.sweep_if_due();
        let (body_module, term) = strip_module(arena.graph(), module, term);
        let [head, body] = split_clause(arena.graph(), term);
        let (module, head) = strip_module(arena.graph(), body_module, head);
        let Some((functor, args)) = arena.graph().callable(head) else {
            return Err(Throw::expected("callable", head));
        };
        if functor == Functor::COLON {
            return Err(Throw::expected("module", arena.graph().deref(args[0])));
        }
        let is_fact = arena.graph().as_atom(body) == Some(atoms::TRUE);
        let mut body = if is_fact { body } else { checked_body(arena, body)? };
        let (predicate, origin, end) = match addition {
            Addition::Assert(end) => (program.dynamic(module, functor)?, None, end),
            Addition::Consult(origin) => (program.consulted(module, functor)?, origin, End::Back),
        };
        // A predicate imported under another name keeps its own.
        let head = match arena.graph().callable(head) {
            Some((_, args)) if predicate.functor() != functor => {
                arena.callable(predicate.functor().name(), &SmallVec::<[Cell; 8]>::from_slice(args))
            }
            _ => head,
        };
        if !is_fact && body_module != predicate.module() {
            body = arena.compound(atoms::COLON, &[Cell::atom(body_module), body]);
        }
        let root = if is_fact { head } else { arena.compound(atoms::NECK, &[head, body]) };
        let record = arena.record(root, Attributes::Drop);
        admit()?;
        if origin.is_some() && !is_fact {
            program.keep_sought_goals(body_module, &record);
        }
        if self.is_in_transaction(predicate) {
            self.add_in_transaction(predicate, (record, origin, end), show);
        } else {
            self.clauses(predicate).add_showing(record, origin, end, show);
        }
        program.note_change(predicate);
        if !predicate.is(Property::Defined) {
            program.set_property(predicate, Property::Defined, true);
        }
        Ok(predicate)
    }

    /// Removes a predicate's clauses and declarations (ISO 8.9.4). One that files, libraries or threads
    /// share stays dynamic.
    pub(crate) fn abolish(&self, predicate: &Predicate) {
        let program = self.program();
        let is_shared =
            [Property::Multifile, Property::Library, Property::ThreadLocal].map(|it| predicate.is(it));
        if !(predicate.is(Property::Dynamic) && is_shared.contains(&true)) {
            for property in [Property::Defined, Property::Dynamic, Property::Discontiguous] {
                program.set_property(predicate, property, false);
            }
        }
        self.clauses(predicate).erase_where(|_| true);
        program.unlink(predicate);
        program.sweep_if_due();
    }

    /// Erases a clause of a dynamic predicate, and says whether it was still there.
    #[inline]
    pub(crate) fn erase(&self, predicate: &Predicate, clause: &Arc<Clause>) -> bool {
        if self.is_in_transaction(predicate) {
            return self.erase_in_transaction(predicate, clause);
        }
        let was_there = self.clauses(predicate).erase(clause);
        if was_there {
            self.program().note_change(predicate);
        }
        was_there
    }
}
