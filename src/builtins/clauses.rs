//! Adding, finding and removing clauses (ISO 8.8, 8.9), and references to them.

use std::sync::Arc;

use smallvec::SmallVec;

use super::arguments::{Argument, Callable, Held, Kind, Natural, Out, take, unify};
use crate::compile::split_clause;
use crate::error::{Outcome, Part, Throw};
use crate::limits::poll;
use crate::machine::{Attempt, Machine};
use crate::program::{
    Addition, Clause, Cursor, End, Predicate, Program, Property, Store, indicator, strip_module,
};
use crate::term::{Atom, Blob, Cell, Functor, Handle, Name, atom, atoms, system};

pub(super) struct Reference {
    clause: Arc<Clause>,
    predicate: Arc<Predicate>,
    /// The serial number of the program that the predicate is of.
    program: u64,
    /// The store that the clause is in, which for a `thread_local` predicate depends on the session.
    store: usize,
}

impl Blob for Reference {
    fn kind(&self) -> &'static str {
        "clause"
    }
}

impl Kind for Reference {
    const NAME: &'static str = "db_reference";
}

impl Reference {
    pub(super) fn to(m: &Machine, predicate: &Predicate, clause: &Arc<Clause>) -> Handle {
        let (program, store) = (m.program().serial(), m.session().clauses(predicate).serial());
        clause.reference(|| {
            Handle::new(Self { clause: clause.clone(), predicate: predicate.share(), program, store })
        })
    }

    /// The predicate, unless the clause is erased, or belongs to another program or another session's store.
    fn predicate(&self, m: &Machine) -> Option<&Predicate> {
        let is_here = self.program == m.program().serial()
            && !m.session().is_erased(&self.predicate, &self.clause)
            && m.session().clauses(&self.predicate).serial() == self.store;
        is_here.then_some(&self.predicate)
    }
}

#[inline]
fn head_args(m: &Machine, head: Cell) -> SmallVec<[Cell; 8]> {
    SmallVec::from_slice(m.graph().callable(head).map_or(&[], |(_, args)| args))
}

/// Unifies a head and a body with those of a clause.
fn unify_clause(m: &mut Machine, clause: &Clause, head: Cell, body: Cell) -> Outcome {
    if !clause.is_rule() {
        return Ok(m.unify_const(body, Cell::atom(atoms::TRUE)) && m.unify_head(clause, &head_args(m, head))?);
    }
    let copy = m.heap.load(clause.record());
    let [own_head, own_body] = split_clause(m.graph(), copy);
    // The names may differ, if the predicate is imported under another.
    let [head, own_head] = [head, own_head].map(|head| m.graph().deref(head).offset());
    for number in 1..=clause.args().len() {
        poll()?;
        if !m.unify(m.graph().cells()[head + number], m.graph().cells()[own_head + number])? {
            return Ok(false);
        }
    }
    m.unify(body, own_body)
}

/// The clauses of a store that may unify with a head.
pub(super) struct Candidates {
    first: Option<Arc<Clause>>,
    rest: Cursor,
}

#[inline(always)]
pub(super) fn candidates(m: &Machine, store: &Store, head: Cell) -> Candidates {
    let args = m.graph().callable(head).map_or(&[][..], |(_, args)| args);
    let mut rest = store.select(m.graph(), args);
    Candidates { first: rest.next(m.graph(), args), rest }
}

/// As `candidates`, for a predicate, which a transaction may have changed.
#[inline(always)]
fn candidates_of(m: &Machine, predicate: &Predicate, head: Cell) -> Candidates {
    let args = m.graph().callable(head).map_or(&[][..], |(_, args)| args);
    let mut rest = m.session().select(predicate, m.graph(), args);
    Candidates { first: rest.next(m.graph(), args), rest }
}

/// Tries each candidate that unifies with the head `cells[0]` and the body `cells[1]`.
pub(super) fn each_clause(
    m: &mut Machine,
    Candidates { first: mut upcoming, rest: mut cursor }: Candidates,
    cells: &[Cell],
    mut found: impl FnMut(&mut Machine, &[Cell], &Arc<Clause>) -> Outcome + Send + 'static,
) -> Outcome {
    let mut attempt = move |m: &mut Machine, cells: &[Cell], clause: Option<Arc<Clause>>| match clause {
        Some(clause) => Ok(unify_clause(m, &clause, cells[0], cells[1])? && found(m, cells, &clause)?),
        None => Ok(false),
    };
    if cursor.is_done() {
        return attempt(m, cells, upcoming);
    }
    m.solutions(cells, move |m, cells| {
        let clause = upcoming.take().or_else(|| cursor.next(m.graph(), &head_args(m, cells[0])));
        Ok(Attempt { succeeded: attempt(m, cells, clause)?, is_last: cursor.is_done() })
    })
}

#[inline]
fn assert_clause(m: &mut Machine, term: Cell, end: End, reference: Option<Cell>) -> Outcome {
    add_clause(m, term, end, reference)
        .or_else(|refusal| assert_matching_rule(m, term, end, reference, refusal))
}

/// Has the library add `term`, which is no clause, if it is a rule written with `=>`.
#[cold]
fn assert_matching_rule(
    m: &mut Machine,
    term: Cell,
    end: End,
    reference: Option<Cell>,
    refusal: Throw,
) -> Outcome {
    let (module, rule) = strip_module(m.graph(), m.context_module(), term);
    if m.graph().unpack::<2>(rule, atoms::RULE_ARROW).is_none() {
        return Err(refusal);
    }
    let rule = m.heap.compound(atoms::COLON, &[Cell::atom(module), rule]);
    let (end, reference) = (
        if end == End::Front { atom!("front") } else { atom!("back") },
        reference.unwrap_or_else(|| m.heap.var()),
    );
    m.then_call_system(system::ASSERT_MATCHING_RULE, &[rule, Cell::atom(end), reference]);
    Ok(true)
}

fn add_clause(m: &mut Machine, term: Cell, end: End, reference: Option<Cell>) -> Outcome {
    if let Some(reference) = reference.filter(|reference| !reference.is_var()) {
        return Err(Throw::uninstantiation(reference));
    }
    let (module, (session, heap)) = (m.context_module(), m.session_and_heap());
    let Some(reference) = reference else {
        return session.add_clause(heap, module, term, Addition::Assert(end)).map(|_| true);
    };
    let mut clause = None;
    let predicate = session
        .add_clause_showing(heap, module, term, Addition::Assert(end), &mut |new| clause = Some(new.clone()))?
        .share();
    let clause = clause.expect("the clause has been added");
    unify(m, reference, Reference::to(m, &predicate, &clause))
}

/// The predicate that a head names in its module. One that the module defines is found without `find`.
fn named(
    m: &Machine,
    head: Callable,
    find: fn(&Program, Atom, Functor) -> Option<&Predicate>,
) -> Option<&Predicate> {
    let session = m.session();
    let own = session.known_predicate(head.module, head.functor)?;
    if own.is(Property::Defined) { Some(own) } else { find(session.program(), head.module, head.functor) }
}

/// The predicate that a head names, if there is one. It is an error if its clauses are private.
fn readable(m: &Machine, head: Callable) -> Result<Option<&Predicate>, Throw> {
    let Some(predicate) = named(m, head, Program::resolve) else { return Ok(None) };
    let is_built_in = predicate.module() == atoms::SYSTEM && !predicate.is(Property::Dynamic);
    if is_built_in || predicate.is(Property::Native) {
        return Err(Throw::permission(
            "access",
            "private_procedure",
            indicator(predicate.module(), head.functor),
        ));
    }
    Ok(Some(predicate))
}

fn find_clauses(m: &mut Machine, head: Callable, body: Cell, reference: Option<Cell>) -> Outcome {
    if !body.is_var() && m.graph().callable(body).is_none() {
        return Err(Throw::wrong_type("callable", body));
    }
    let look = || {
        let with_candidates = |predicate| (predicate, candidates_of(m, predicate, head.term));
        readable(m, head).map(|predicate| predicate.map(with_candidates))
    };
    let Some((predicate, found)) = m.session().look_between_reloads(look)? else { return Ok(false) };
    match reference.map(|reference| (reference, predicate.share())) {
        None => each_clause(m, found, &[head.term, body], |_, _, _| Ok(true)),
        Some((reference, predicate)) => {
            each_clause(m, found, &[head.term, body, reference], move |m, cells, clause| {
                unify(m, cells[2], Reference::to(m, &predicate, clause))
            })
        }
    }
}

fn require_dynamic(predicate: &Predicate, functor: Functor) -> Result<(), Throw> {
    if predicate.is(Property::Dynamic) {
        return Ok(());
    }
    Err(Throw::permission("modify", "static_procedure", indicator(predicate.module(), functor)))
}

builtins! {
    /// `assertz(:Clause)`: adds Clause after the others of its predicate, which must be dynamic or new.
    fn assertz(m: &mut Machine, clause: Cell) -> Outcome {
        assert_clause(m, clause, End::Back, None)
    }

    /// `asserta(:Clause)`: adds Clause before the others of its predicate.
    fn asserta(m: &mut Machine, clause: Cell) -> Outcome {
        assert_clause(m, clause, End::Front, None)
    }

    /// `assert(:Clause)`: the same as `assertz/1`.
    #[name = "assert"]
    fn assert_last(m: &mut Machine, clause: Cell) -> Outcome {
        assertz(m, clause)
    }

    /// `assertz(:Clause, -Reference)`: as `assertz/1`, and gives a reference for `erase/1`.
    #[name = "assertz"]
    fn assertz_referenced(m: &mut Machine, clause: Cell, reference: Cell) -> Outcome {
        assert_clause(m, clause, End::Back, Some(reference))
    }

    /// `asserta(:Clause, -Reference)`: as `asserta/1`, and gives a reference for `erase/1`.
    #[name = "asserta"]
    fn asserta_referenced(m: &mut Machine, clause: Cell, reference: Cell) -> Outcome {
        assert_clause(m, clause, End::Front, Some(reference))
    }

    /// `assert(:Clause, -Reference)`: the same as `assertz/2`.
    #[name = "assert"]
    fn assert_referenced(m: &mut Machine, clause: Cell, reference: Cell) -> Outcome {
        assertz_referenced(m, clause, reference)
    }

    /// `clause(:Head, ?Body)`: `Head :- Body` is a clause. The body of a fact is `true`.
    fn clause(m: &mut Machine, head: Callable, body: Cell) -> Outcome {
        find_clauses(m, head, body, None)
    }

    /// `clause(:Head, ?Body, ?Reference)`: the same, for the clause with this reference.
    #[name = "clause"]
    fn clause_referenced(m: &mut Machine, head: Cell, body: Cell, reference: Cell) -> Outcome {
        if reference.is_var() {
            return find_clauses(m, take(m, head)?, body, Some(reference));
        }
        let reference = Held::<Reference>::take(m, reference)?;
        let Some(home) = reference.predicate(m).map(Predicate::module) else { return Ok(false) };
        let copy = m.heap.load(reference.clause.record());
        let [mut own_head, own_body] = split_clause(m.graph(), copy);
        let (module, head) = strip_module(m.graph(), m.context_module(), head);
        if m.graph().unpack::<2>(head, atoms::COLON).is_some() || head.is_var() && module != home {
            own_head = m.heap.compound(atoms::COLON, &[Cell::atom(home), own_head]);
        }
        m.unify_all([(head, own_head), (body, own_body)])
    }

    /// `retract(:Clause)`: removes a clause that unifies with Clause, and on backtracking the next.
    fn retract(m: &mut Machine, clause: Cell) -> Outcome {
        let (module, clause) = strip_module(m.graph(), m.context_module(), clause);
        let [head, body] = split_clause(m.graph(), clause);
        let head = Callable::within(m.graph(), module, head)?;
        // A library that has not been imported does not own the name: the program may yet assert it.
        let Some(predicate) = named(m, head, Program::visible) else { return Ok(false) };
        require_dynamic(predicate, head.functor)?;
        let found = candidates_of(m, predicate, head.term);
        if found.rest.is_done() {
            // Finding the predicate again is quicker than counting a reference to it.
            let (module, functor) = (predicate.module(), predicate.functor());
            let Some(clause) = &found.first else { return Ok(false) };
            return Ok(unify_clause(m, clause, head.term, body)? && m.session().erase(m.program().predicate(module, functor), clause));
        }
        let predicate = predicate.share();
        each_clause(m, found, &[head.term, body], move |m, _, clause| Ok(m.session().erase(&predicate, clause)))
    }

    /// `retractall(:Head)`: removes every clause whose head unifies with Head. A predicate that does not
    /// exist becomes dynamic.
    fn retractall(m: &mut Machine, head: Callable) -> Outcome {
        let session = m.session().clone();
        let own = session.program().recent(head.module, head.functor).filter(|own| own.is(Property::Dynamic));
        let predicate = match own.or_else(|| session.program().visible(head.module, head.functor)) {
            Some(predicate) if predicate.is(Property::Dynamic) => predicate,
            _ => session.program().dynamic(head.module, head.functor)?,
        };
        if predicate.is(Property::Matching) {
            let head = m.heap.compound(atoms::COLON, &[Cell::atom(head.module), head.term]);
            m.then_call_system(system::RETRACT_MATCHING_RULES, &[head]);
            return Ok(true);
        }
        let args = head_args(m, head.term);
        let mut cursor = session.select(predicate, m.graph(), &args);
        while let Some(clause) = cursor.next(m.graph(), &args) {
            poll()?;
            let (trial, top) = (m.begin_trial(), m.heap.len());
            let outcome = m.unify_head(&clause, &args);
            m.end_trial(trial, false);
            // An exception may point at the copy of the head, so `?` comes before the heap is truncated.
            let matches = outcome?;
            m.heap.cells.truncate(top);
            if matches {
                session.erase(predicate, &clause);
            }
            m.spend(1);
        }
        Ok(true)
    }

    /// `erase(+Reference)`: removes the clause or the record with this reference. Fails if it is gone.
    fn erase(m: &mut Machine, reference: Cell) -> Outcome {
        let held = Held::<Reference>::take(m, reference)?;
        if m.session().is_erased(&held.predicate, &held.clause) {
            return Ok(false);
        }
        let predicate = held.predicate(m).ok_or_else(|| Throw::existence("db_reference", reference))?;
        require_dynamic(predicate, predicate.functor())?;
        Ok(m.session().erase(predicate, &held.clause))
    }

    #[name = "$nth_clause"]
    fn nth_clause(m: &mut Machine, head: Callable, number: Natural, reference: Out) -> Outcome {
        let (Some(predicate), Some(index)) = (readable(m, head)?, number.0.checked_sub(1)) else { return Ok(false) };
        let found = match m.session().clauses_in_transaction(predicate) {
            Some(clauses) => clauses.into_iter().nth(index),
            None => m.session().clauses(predicate).nth(index),
        };
        let Some(clause) = found else { return Ok(false) };
        reference.unify(m, Reference::to(m, predicate, &clause))
    }

    #[name = "$clause_number"]
    fn clause_number(m: &mut Machine, head: Callable, reference: Cell, number: Out<Natural>) -> Outcome {
        let (Some(predicate), Ok(reference)) = (readable(m, head)?, Held::<Reference>::take(m, reference)) else {
            return Ok(false);
        };
        let own = reference.predicate(m).filter(|&own| std::ptr::eq(own, predicate));
        let position = own.and_then(|own| match m.session().clauses_in_transaction(own) {
            Some(clauses) => clauses.iter().position(|clause| Arc::ptr_eq(clause, &reference.clause)),
            None => m.session().clauses(own).position(&reference.clause),
        });
        position.map_or(Ok(false), |position| number.unify(m, position + 1))
    }

    #[name = "$numbered_clause"]
    fn numbered_clause(m: &mut Machine, head: Callable, number: Cell, reference: Cell) -> Outcome {
        let Some(predicate) = readable(m, head)?.map(Predicate::share) else { return Ok(false) };
        let (mut cursor, mut count) = (m.session().select(&predicate, m.graph(), &[]), 0usize);
        m.solutions(&[number, reference], move |m, cells| {
            let Some(clause) = cursor.next(m.graph(), &[]) else { return Ok(Attempt::EXHAUSTED) };
            count += 1;
            let succeeded = unify(m, cells[0], count)? && unify(m, cells[1], Reference::to(m, &predicate, &clause))?;
            Ok(Attempt { succeeded, is_last: cursor.is_done() })
        })
    }

    #[name = "$clause_properties"]
    fn clause_properties(m: &mut Machine, reference: Held<Reference>, properties: Out) -> Outcome {
        let Some(predicate) = reference.predicate(m) else { return properties.unify(m, vec!["erased"]) };
        let name = Part::compound(":", [predicate.module().into(), predicate.functor().into()]);
        let mut found = vec![Part::compound("predicate", [name]), Part::compound("module", [predicate.module().into()])];
        found.extend((!reference.clause.is_rule()).then(|| "fact".into()));
        if let Some(origin) = reference.clause.origin() {
            let file = |name| Part::compound(name, [Part::Atom(Name::clone(&origin.file))]);
            found.extend([file("file"), file("source"), Part::compound("line_count", [i64::from(origin.line.get()).into()])]);
        }
        properties.unify(m, found)
    }
}
