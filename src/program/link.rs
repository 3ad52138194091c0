//! Giving predicates their code when they are first called, and taking it back when it goes stale.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::predicate::MAX_COMPILED_CLAUSES;
use super::{Clause, OccursCheck, Predicate, Program, Property};
use crate::compile::{Attachment, Callee, Code, Environment, HEAP_MARGIN, Instr, Reg, Subject, is_inlined};
use crate::limits::{Reserved, charged_to};
use crate::term::{Atom, Cell, Functor, Name, Term, View, atoms, system};

/// How many calls, for each clause, make it worth compiling a dynamic predicate.
const CALLS_PER_CLAUSE: usize = 256;

impl Environment for Program {
    fn callee(&self, module: Atom, functor: Functor) -> Callee {
        self.predicate(module, functor).callee()
    }

    fn overrides(&self, module: Atom, functor: Functor) -> bool {
        self.inherited(self.home_of(module), functor).is_some_and(|found| !found.is(Property::Library))
    }

    fn watch_override(&self, module: Atom, functor: Functor) -> bool {
        // No module can have its own `catch/3` or `call/N`.
        if !self.module(atoms::SYSTEM).is_instruction(functor) {
            self.watched.lock().insert((functor.name().into(), functor.arity()));
        }
        self.overrides(module, functor)
    }

    fn view(&self, home: Atom, context: Atom) -> Atom {
        Self::view(self, home, context)
    }

    fn context_of(&self, module: Atom) -> Atom {
        Self::context_of(self, module)
    }

    fn serial(&self) -> u64 {
        self.serial
    }

    fn checks_occurrence(&self) -> bool {
        self.occurs_check() != OccursCheck::Off
    }
}

impl Program {
    /// The code that calls of the predicate run from now on; `None` if nothing defines it.
    pub(crate) fn link(&self, predicate: &Predicate) -> Option<Arc<Code>> {
        // No query pays for compiling a library, so threads that need its code at once must not each do it.
        let _one_at_a_time = predicate.is(Property::Library).then(|| self.installing.lock());
        predicate.link(|| match predicate.is(Property::Untabled) {
            true => Some(self.own_code(self.predicate(predicate.module(), predicate.functor()), Vec::new())),
            false => self.code_for_calls(predicate),
        })
    }

    /// What to call to run the clauses of a tabled predicate, and not its table.
    pub(crate) fn untabled<'a>(&self, predicate: &'a Predicate) -> &'a Predicate {
        if !predicate.is(Property::Tabled) && !predicate.is(Property::KeepsGoal) {
            return predicate;
        }
        predicate.untabled.get_or_init(|| {
            let untabled = Predicate::new(predicate.module(), predicate.functor());
            untabled.set(Property::Untabled, true);
            untabled
        })
    }

    fn code_for_calls(&self, predicate: &Predicate) -> Option<Arc<Code>> {
        let (module, functor) = (predicate.module(), predicate.functor());
        let target = if predicate.is(Property::Defined) {
            predicate
        } else {
            self.forwards.add(predicate);
            self.resolve(module, functor)?
        };
        let native = target.definition.lock().native;
        let context = self.context_of(module);
        let mut instrs = target.meta().map_or(Vec::new(), |meta| qualifiers(&meta, context));
        let callee = predicate.callee();
        match native {
            _ if self.module(target.module()).is_instruction(target.functor()) => {
                instrs = match target.functor().name() {
                    atoms::CLOSURE => vec![Instr::CallClosure { callee }],
                    atoms::CATCH => vec![Instr::Catch { callee }, Instr::CallGoal { extra: 0, callee }],
                    _ => vec![Instr::CallGoal { extra: functor.arity() as u16 - 1, callee }],
                };
            }
            // A builtin learns its caller's module from the predicate that it is called through.
            Some(index) => instrs = vec![Instr::Native { index, callee: self.callee(context, functor) }],
            _ if is_compiled_per_context(target) => return Some(self.compiled(target, &[], Some(context))),
            _ if !std::ptr::eq(target, predicate) => instrs.push(Instr::Forward { callee: target.callee() }),
            _ if predicate.is(Property::Tabled) => {
                instrs.extend(self.wrapped_call(predicate, system::TABLED))
            }
            _ if predicate.is(Property::KeepsGoal) => {
                instrs.extend(self.wrapped_call(predicate, system::KEEPING_GOAL))
            }
            _ => return Some(self.own_code(predicate, instrs)),
        }
        Some(Code::stub((module, functor), instrs, None))
    }

    fn own_code(&self, predicate: &Predicate, mut prelude: Vec<Instr>) -> Arc<Code> {
        let (callee, foreign) = (predicate.callee(), predicate.definition.lock().foreign.clone());
        if foreign.is_some() {
            prelude.push(Instr::Foreign { callee });
        } else if predicate.is_stored() && prelude.is_empty() {
            return predicate.search_stub();
        } else if predicate.is_stored() {
            prelude.push(Instr::Stored { callee });
        } else {
            return self.compiled(predicate, &prelude, None);
        }
        Code::stub((predicate.module(), predicate.functor()), prelude, foreign)
    }

    /// Compiled code is charged to whoever added the clauses, and not to whoever calls them first.
    fn compiled(&self, predicate: &Predicate, prelude: &[Instr], context: Option<Atom>) -> Arc<Code> {
        let clauses = predicate.clauses.snapshot();
        let records: Vec<_> = clauses.iter().map(|clause| clause.record()).collect();
        let account = records.iter().find_map(|record| record.account().cloned());
        charged_to(account, || {
            Subject { context, ..self.subject(predicate) }.compile_predicate(prelude, &records)
        })
    }

    /// Calls `wrapper`, a predicate of `system`, with `Module:Goal`.
    fn wrapped_call(&self, predicate: &Predicate, wrapper: Functor) -> Vec<Instr> {
        let functor = predicate.functor();
        let (goal, module) = (functor.arity() as Reg, functor.arity() as Reg + 1);
        let mut instrs = vec![match goal {
            0 => Instr::Const { to: goal, value: Cell::atom(functor.name()) },
            _ => Instr::Open { to: goal, functor },
        }];
        for from in 0..goal {
            instrs
                .extend((from as usize % (HEAP_MARGIN / 2) == HEAP_MARGIN / 2 - 1).then_some(Instr::Reserve));
            instrs.push(Instr::Push { from });
        }
        instrs.extend([
            Instr::Const { to: module, value: Cell::atom(predicate.module()) },
            Instr::Pair { to: 0, left: module, right: goal, functor: Functor::COLON },
            Instr::Execute { callee: self.callee(atoms::SYSTEM, wrapper) },
        ]);
        instrs
    }

    fn subject(&self, predicate: &Predicate) -> Subject<'_> {
        Subject { environment: self, module: predicate.module(), functor: predicate.functor(), context: None }
    }

    /// The code of one rule of a predicate whose clauses are chosen at run time.
    #[inline]
    pub(crate) fn clause_code(&self, predicate: &Predicate, clause: &Clause) -> Arc<Code> {
        let record = clause.record();
        clause
            .code(|| charged_to(record.account().cloned(), || self.subject(predicate).compile_clause(record)))
    }

    /// Counts a call that searched the store, and has the predicate compiled when that would pay. The
    /// wait doubles each time, because replaced code is kept until every machine has collected or parked.
    #[inline]
    pub(crate) fn note_stored_call(&self, predicate: &Predicate) {
        let calls = predicate.quiet_calls.load(Ordering::Relaxed) + 1;
        predicate.quiet_calls.store(calls, Ordering::Relaxed);
        if calls.is_multiple_of(CALLS_PER_CLAUSE * 4) && !predicate.is(Property::ThreadLocal) {
            let (clauses, steadied) = (predicate.clauses.len(), predicate.definition.lock().steadied);
            if clauses <= MAX_COMPILED_CLAUSES && calls.unbounded_shr(steadied) > clauses * CALLS_PER_CLAUSE {
                // A transaction that begins meanwhile may miss the change, so the test comes after it too.
                let is_allowed = || self.open_transactions.load(Ordering::SeqCst) == 0;
                if is_allowed() {
                    self.relink(predicate, true);
                    if !is_allowed() {
                        self.unlink(predicate);
                    }
                }
            }
        }
    }

    /// Call after every change to a predicate's clauses: it drops code that was compiled from the old ones.
    #[inline]
    pub(super) fn note_change(&self, predicate: &Predicate) {
        predicate.quiet_calls.store(0, Ordering::Relaxed);
        if !predicate.is(Property::Dynamic)
            || predicate.is(Property::Steady)
            || predicate.is(Property::Transparent)
        {
            self.unlink(predicate);
        }
    }

    /// Makes the next call find or compile the predicate's code afresh.
    pub(super) fn unlink(&self, predicate: &Predicate) {
        self.relink(predicate, false);
    }

    fn relink(&self, predicate: &Predicate, is_steady: bool) {
        predicate.unlink(is_steady, &self.epochs);
        if let Some(untabled) = predicate.untabled.get() {
            self.unlink(untabled);
        }
        if predicate.is(Property::Transparent) {
            // Other modules, which may know it by another name, have code that was compiled from its clauses.
            self.unlink_forwards(None);
        }
    }

    /// Unlinks `functor` in every module that does not define it, since what it resolves to may have changed.
    pub(super) fn unlink_name(&self, functor: Functor) {
        if is_inlined(functor) {
            return self.recompile_all();
        }
        self.unlink_forwards(Some(functor));
    }

    pub(super) fn unlink_forwards(&self, functor: Option<Functor>) {
        self.forwards.take(functor).iter().for_each(|mention| self.unlink(mention));
    }

    /// Call after declaring anything of a predicate: a sweep may have retired it since it was looked up.
    fn keep(&self, predicate: &Predicate) {
        self.module(predicate.module()).predicate(predicate.functor());
    }

    pub(super) fn recompile_all(&self) {
        for predicate in self.modules().into_iter().flat_map(|module| module.all_mentioned()) {
            predicate.clauses.snapshot().iter().for_each(|clause| clause.forget_code());
            self.unlink(&predicate);
        }
    }

    pub(crate) fn set_property(&self, predicate: &Predicate, property: Property, holds: bool) {
        if predicate.set(property, holds) {
            if holds {
                self.keep(predicate)
            } else {
                self.namespace.count_change()
            }
            self.unlink(predicate);
            if property == Property::Dynamic && !predicate.is(Property::Library) {
                self.list_as_dynamic(predicate, holds);
            } else if property == Property::Defined {
                self.unlink_name(predicate.functor());
                if !predicate.is(Property::Library) {
                    self.note_override(predicate.functor());
                }
            }
        }
    }

    fn list_as_dynamic(&self, predicate: &Predicate, is_dynamic: bool) {
        let address = std::ptr::from_ref(predicate).addr();
        let _dropped_unlocked = match is_dynamic {
            true => self.dynamic.lock().insert(address, predicate.share()),
            false => self.dynamic.lock().remove(&address),
        };
    }

    /// Drops the code that took this name to be the library's, if there is any.
    fn note_override(&self, functor: Functor) {
        let is_it = |(name, arity): &(Name, usize)| Functor::new(name.atom(), *arity) == functor;
        if self.watched.lock().extract_if(is_it).count() > 0 {
            self.recompile_all();
        }
    }

    pub(crate) fn set_meta(&self, predicate: &Predicate, head: Term) {
        predicate.definition.lock().meta = Some(head);
        self.keep(predicate);
        self.unlink(predicate);
        self.unlink_name(predicate.functor());
    }

    /// Defines a predicate by a closure, in the form that the machine expects.
    pub(crate) fn set_foreign(&self, predicate: &Predicate, closure: Attachment) {
        let _replaced = predicate.definition.lock().foreign.replace(closure);
        predicate.set(Property::Native, true);
        self.set_property(predicate, Property::Defined, true);
        self.unlink(predicate);
    }

    /// Makes `functor` of module `from` visible in `into`, under the name `alias`.
    pub(crate) fn import(&self, into: Atom, from: Atom, functor: Functor, alias: Atom) {
        let local = Functor::new(alias, functor.arity());
        self.module(from);
        let import = [from.into(), functor.name().into(), alias.into()];
        self.module(into).note_arity(local);
        self.module(into).imports.write().insert(local, Reserved::new(import));
        self.unlink_name(local);
        if !self.module(from).is_library() {
            self.note_override(local);
        }
    }

    pub(crate) fn set_parents(&self, module: Atom, parents: Vec<Name>) {
        parents.iter().for_each(|parent| _ = self.module(parent.atom()));
        let bytes = size_of_val(&*parents);
        self.module(module).settings.write().parents = Reserved::owning(parents, bytes);
        self.unlink_forwards(None);
    }
}

/// Whether a predicate is transparent, and has goals that could tell. A `meta_predicate` declaration takes the
/// place of transparency, and the clauses of a tabled or thread-local predicate cannot be compiled for a caller.
fn is_compiled_per_context(predicate: &Predicate) -> bool {
    predicate.is(Property::Transparent)
        && ![Property::Tabled, Property::ThreadLocal].into_iter().any(|property| predicate.is(property))
        && predicate.meta().is_none()
        && predicate.clauses.snapshot().iter().any(|clause| clause.is_rule())
}

/// Wraps the arguments that a `meta_predicate` head marks as depending on the module.
fn qualifiers(meta: &Term, module: Atom) -> Vec<Instr> {
    let graph = meta.graph();
    let specifiers = graph.callable(meta.root()).map_or(&[][..], |(_, args)| args);
    let is_qualified = |specifier| {
        matches!(
            graph.view(specifier),
            View::Int(_) | View::Atom(atoms::COLON | atoms::CARET | atoms::DOUBLE_SLASH)
        )
    };
    let marked = (0..).zip(specifiers).filter(|(_, specifier)| is_qualified(**specifier));
    marked.map(|(arg, _)| Instr::Qualify { arg, module }).collect()
}
