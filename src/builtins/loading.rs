//! What the loader in `system/consult.pl` and `system/load_terms.pl` asks of Rust.

use std::task::{Poll, ready};

use parking_lot::Mutex;

use super::arguments::{Callable, Held, Kind, Natural, Out, Text, take, unify};
use super::tabling::abolish_predicate;
use crate::compile::split_clause;
use crate::engine::is_enclosing;
use crate::error::{Part, Throw};
use crate::io::{Encoding, file_error};
use crate::limits::Reserved;
use crate::load::{BATCH, Claim, Claimant, Direct, Grant, Item, Loading, Scope, SourceText, Syntax};
use crate::machine::{Access, Machine};
use crate::program::ClauseOrder;
use crate::syntax::{Position, Reader, grammar};
use crate::term::{Arena, Atom, Blob, Cell, Functor, Handle, Name, atom, atoms};
use crate::threads::Caller;

/// Bytes, decoded text and the terms that are read from it are all alive at once.
const BYTES_PER_SOURCE_BYTE: usize = 4;

impl Kind for Loading {
    const NAME: &'static str = "source";
}

/// Where a load keeps its claim on its source. The claim has the handle's serial number.
#[derive(Default)]
struct Guard(Mutex<Option<Claim>>);

impl Blob for Guard {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for Guard {
    const NAME: &'static str = "source_guard";
}

fn abolish_stale_tables(m: &mut Machine, source: &Loading) {
    let changed = source.lock().take_changed_tabled();
    changed.into_iter().for_each(|(module, functor)| abolish_predicate(m, module, functor));
}

fn encoding(name: Atom) -> Result<Encoding, Throw> {
    Encoding::named(&name.text()).ok_or_else(|| Throw::domain("encoding", name))
}

fn read_file(m: &Machine, path: Atom, encoding: Option<Encoding>) -> Result<SourceText, Throw> {
    m.require_access(Access::Files, path)?;
    let failure = |error| file_error(&error, "open", "source_sink", path);
    let size = std::fs::metadata(&*path.text()).map_err(failure)?.len();
    m.ensure_room(usize::try_from(size).unwrap_or(usize::MAX).saturating_mul(BYTES_PER_SOURCE_BYTE))?;
    Ok(SourceText::decode(path.into(), std::fs::read(&*path.text()).map_err(failure)?, encoding))
}

fn place_term(file: Atom, position: Position) -> Part {
    Part::compound("place", [file.into(), (position.line as i64).into(), (position.column as i64).into()])
}

/// The order that a reload is to give back to the predicates that other sources add to.
struct Orders(Mutex<Vec<ClauseOrder>>);

impl Blob for Orders {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for Orders {
    const NAME: &'static str = "clause_order";
}

fn stream_position(text: &str, at: Position) -> Part {
    let counts = [text[..at.offset].chars().count(), at.line, at.column - 1, at.offset];
    Part::compound("$stream_position", counts.map(|count| (count as i64).into()))
}

builtins! {
    #[name = "$source_guard"]
    fn source_guard(m: &mut Machine, guard: Out) -> Outcome {
        guard.unify(m, Handle::new(Guard::default()))
    }

    // Waits for other loads of the source. Granted is `alone`, `inside` or `cycle`: see load/claims.rs.
    #[name = "$claim_source"]
    fn claim_source(m: &mut Machine, guard: Held<Guard>, name: Atom, granted: Cell) -> Outcome {
        let number = guard.handle().serial();
        if guard.0.lock().replace(Claim::new(&m.program().state.claims, name, number)).is_some() {
            return Err(Throw::permission("reuse", Guard::NAME, name));
        }
        m.wait(move |m, driver| {
            let caller = Caller::of(driver).number;
            let claimant = Claimant { caller, token: driver.budget.token().clone(), session: m.session().id() };
            let is_inside = |claim, holder: &Claimant| {
                holder.caller == caller || Scope::claims(m).contains(&claim) || is_enclosing(&holder.token)
            };
            let admit = |claim, holder: &Claimant| m.session().admit_to_reload(holder.session, claim);
            let Some(claim) = &*guard.0.lock() else { return Poll::Ready(Ok(false)) };
            let grant = match ready!(claim.poll(claimant, is_inside, admit, driver.waker)) {
                Grant::Alone => atom!("alone"),
                Grant::Inside => atom!("inside"),
                Grant::Cycle => atom!("cycle"),
            };
            Scope::change(m, |scope| scope.claims.push(number));
            Poll::Ready(unify(m, granted, grant))
        })
    }

    #[name = "$release_source"]
    fn release_source(m: &mut Machine, guard: Held<Guard>) -> Outcome {
        let number = guard.handle().serial();
        guard.0.lock().take();
        m.session().dismiss_from_reload(number);
        Scope::change(m, |scope| scope.claims.retain(|&claim| claim != number));
        Ok(true)
    }

    #[name = "$open_source"]
    fn open_source(m: &mut Machine, name: Atom, from: Callable, source: Out) -> Outcome {
        let argument = |name| m.graph().unpack(from.term, name).map(|[argument]| argument);
        let text = if let Some(text) = argument(atom!("text")) {
            SourceText::new(name.into(), take::<Text>(m, text)?.into())
        } else if let Some(bytes) = argument(atom!("bytes")) {
            let bytes: Result<_, _> = take::<Text>(m, bytes)?.chars().map(u8::try_from).collect();
            SourceText::decode(name.into(), bytes.map_err(|_| Throw::representation("byte"))?, None)
        } else {
            let named = argument(atom!("file")).map(|name| take::<Atom>(m, name)).transpose()?;
            read_file(m, name, named.filter(|name| name.text() != "default").map(encoding).transpose()?)?
        };
        source.unify(m, Loading::open(text))
    }

    #[name = "$include_source"]
    fn include_source(m: &mut Machine, source: Held<Loading>, file: Atom) -> Outcome {
        let text = read_file(m, file, None)?;
        source.handle().grow(text.bytes());
        source.lock().include(text).map(|()| true)
    }

    #[name = "$set_source_encoding"]
    fn set_source_encoding(_: &mut Machine, source: Held<Loading>, name: Atom) -> Outcome {
        source.lock().set_encoding(encoding(name)?);
        Ok(true)
    }

    #[name = "$enter_source"]
    fn enter_source(m: &mut Machine, source: Held<Loading>, module: Atom) -> Outcome {
        Scope::change(m, |scope| {
            let outer = std::mem::replace(&mut scope.module, module.into());
            scope.loads.push(Reserved::new((source.handle().clone(), outer)));
        });
        Ok(true)
    }

    #[name = "$leave_source"]
    fn leave_source(m: &mut Machine, source: Held<Loading>) -> Outcome {
        Scope::change(m, |scope| scope.loads.pop().into_iter().for_each(|load| scope.module = load.1.clone()));
        source.lock().set_replacing(false);
        if !Scope::loads(m).filter_map(|load| load.get::<Loading>()).any(|load| load.lock().is_replacing()) {
            m.session().end_reload();
        }
        Ok(true)
    }

    #[name = "$loading"]
    fn loading(m: &mut Machine, source: Out) -> Outcome {
        let innermost = Scope::loads(m).next_back().cloned();
        innermost.map_or(Ok(false), |load| source.unify(m, load))
    }

    #[name = "$is_loading"]
    fn is_loading(m: &mut Machine, file: Atom) -> Outcome {
        Ok(Scope::loads(m).filter_map(|load| load.get::<Loading>()).any(|load| load.lock().owner() == file))
    }

    #[name = "$set_source_module"]
    fn set_source_module(m: &mut Machine, old: Out, new: Cell) -> Outcome {
        let current = Scope::module(m);
        if !old.unify(m, current)? {
            return Ok(false);
        }
        let new: Atom = take(m, new)?;
        if new != current {
            Scope::change(m, |scope| scope.module = new.into());
        }
        Ok(true)
    }

    #[name = "$next_item"]
    fn next_item(m: &mut Machine, source: Held<Loading>, direct: Atom, item: Out) -> Outcome {
        let direct = match &*direct.text() {
            "clauses" => Direct::Clauses,
            "facts" => Direct::Facts,
            "skip" => Direct::Skip,
            _ => Direct::Nothing,
        };
        let (module, (session, heap)) = (Scope::module(m), m.session_and_heap());
        session.note_load_progress();
        let found = Syntax::of(session.program(), module)
            .with_read_options(|options| source.lock().next_item(session, heap, module, &options, direct));
        abolish_stale_tables(m, &source);
        let found = match found? {
            Item::Term(term, names) => m.heap.compound(atom!("term"), &[term, names]),
            Item::Pause => {
                m.spend(BATCH);
                Cell::atom(atom!("pause"))
            }
            Item::End => Cell::atom(atoms::END_OF_FILE),
        };
        item.unify(m, found)
    }

    #[name = "$add_clause"]
    fn add_clause(m: &mut Machine, source: Held<Loading>, clause: Cell, is_auxiliary: bool) -> Outcome {
        let (module, (session, heap)) = (Scope::module(m), m.session_and_heap());
        source.lock().add_clause(session, heap, module, clause, is_auxiliary)?;
        abolish_stale_tables(m, &source);
        Ok(true)
    }

    #[name = "$source_place"]
    fn source_place(m: &mut Machine, source: Held<Loading>, owner: Out, place: Out) -> Outcome {
        let load = source.lock();
        let (file, position) = load.place();
        Ok(owner.unify(m, load.owner())? && place.unify(m, place_term(file, position))?)
    }

    // The first term in Text has a dot that is written as an operator.
    #[name = "$text_has_dots"]
    fn text_has_dots(m: &mut Machine, text: Text) -> Outcome {
        m.ensure_room(text.len().saturating_mul(size_of::<Cell>() * BYTES_PER_SOURCE_BYTE))?;
        let text = format!("{}\n.", &*text);
        Syntax::of(m.program(), atoms::USER).with_read_options(|options| match Reader::new(&text).read(&mut Arena::default(), &options) {
            Ok(clause) => Ok(clause.is_some_and(|clause| clause.has_dots)),
            Err(error) => error.problem.as_limit().map_or(Ok(false), Err),
        })
    }

    #[name = "$source_has_dots"]
    fn source_has_dots(_: &mut Machine, source: Held<Loading>) -> Outcome {
        Ok(source.lock().has_dots())
    }

    #[name = "$source_warning"]
    fn source_warning(m: &mut Machine, source: Held<Loading>, place: Out, message: Out) -> Outcome {
        let Some(warning) = source.lock().take_warning() else { return Ok(false) };
        Ok(place.unify(m, place_term(warning.file.atom(), warning.position))? && message.unify(m, warning.message)?)
    }

    #[name = "$source_excerpt"]
    fn source_excerpt(m: &mut Machine, source: Held<Loading>, line: Natural, column: Natural, text: Out, mark: Out) -> Outcome {
        let Some((excerpt, marker)) = source.lock().excerpt(line.0, column.0) else { return Ok(false) };
        Ok(text.unify(m, Part::String(excerpt))? && mark.unify(m, Part::String(marker))?)
    }

    #[name = "$begin_reload"]
    fn begin_reload(m: &mut Machine, source: Held<Loading>) -> Outcome {
        source.lock().set_replacing(true);
        m.session().begin_reload();
        Ok(true)
    }

    #[name = "$unload"]
    fn unload(m: &mut Machine, file: Atom, orders: Out) -> Outcome {
        let found = m.program().forget_file(file);
        let bytes = found.iter().map(ClauseOrder::bytes).sum();
        orders.unify(m, Handle::owning(Orders(Mutex::new(found)), bytes))
    }

    #[name = "$restore_order"]
    fn restore_order(m: &mut Machine, orders: Held<Orders>) -> Outcome {
        orders.0.lock().iter_mut().for_each(|order| order.restore(m.program()));
        Ok(true)
    }

    // The stream positions of the start of the last term, and of where the next is looked for.
    #[name = "$source_positions"]
    fn source_positions(m: &mut Machine, source: Held<Loading>, start: Out, next: Out) -> Outcome {
        let load = source.lock();
        let (text, span) = load.last_read();
        let [from, to] = span.map(|at| stream_position(text, at));
        Ok(start.unify(m, from)? && next.unify(m, to)?)
    }

    #[name = "$source_text"]
    fn source_text(m: &mut Machine, source: Held<Loading>, text: Out) -> Outcome {
        let load = source.lock();
        m.ensure_room(load.last_read().0.len())?;
        text.unify(m, Part::String(load.last_read().0.into()))
    }

    #[name = "$source_is_script"]
    fn source_is_script(m: &mut Machine, source: Held<Loading>, is_script: Out) -> Outcome {
        is_script.unify(m, source.lock().last_read().0.starts_with("#!"))
    }

    #[name = "$skip_source"]
    fn skip_source(_: &mut Machine, source: Held<Loading>, offset: Natural) -> Outcome {
        source.lock().skip_to(offset.0);
        Ok(true)
    }

    #[name = "$has_clauses"]
    fn has_clauses(m: &mut Machine, head: Callable) -> Outcome {
        Ok(m.session().has_own_clauses(head.module, head.functor))
    }

    /// Erases the clauses of a predicate whose whole body is a goal like `body`.
    #[name = "$erase_clauses_calling"]
    fn erase_clauses_calling(m: &mut Machine, head: Callable, body: Callable) -> Outcome {
        m.program().erase_where(m.program().consulted(head.module, head.functor)?, |clause| {
            let (graph, root) = (clause.record().graph(), clause.record().root());
            graph.callable(split_clause(graph, root)[1]).is_some_and(|(functor, _)| functor == body.functor)
        });
        Ok(true)
    }

    // Hooks has hook(Module, HasFourArguments, HasTwo) for each module with such a hook that applies in Source.
    #[name = "$expansion_hooks"]
    fn expansion_hooks(m: &mut Machine, name: Atom, source: Atom, hooks: Out) -> Outcome {
        let hook = |module: Name| {
            let forms = [4, 2].map(|arity| m.session().has_own_clauses(module.atom(), Functor::new(name, arity)));
            let [long, short] = forms.map(|exists| Part::from(if exists { atoms::TRUE } else { atoms::FALSE }));
            forms.contains(&true).then(|| Part::compound("hook", [module.atom().into(), long, short]))
        };
        let found: Vec<Part> = m.program().lineage(source).into_iter().filter_map(hook).collect();
        hooks.unify(m, found)
    }

    /// `dcg_translate_rule(+Rule, -Clause)`: Clause is the translation of the grammar rule `Head --> Body`.
    fn dcg_translate_rule(m: &mut Machine, rule: Cell, clause: Out) -> Outcome {
        let room = m.room() / size_of::<Cell>();
        let translated = grammar::translate_rule(&mut m.heap, rule, room)?;
        clause.unify(m, translated)
    }

    #[name = "$dcg_body"]
    fn dcg_body(m: &mut Machine, body: Cell, before: Cell, after: Cell, goal: Out) -> Outcome {
        if body.is_var() {
            return Err(Throw::instantiation());
        }
        let room = m.room() / size_of::<Cell>();
        let translated = grammar::translate_body(&mut m.heap, body, before, after, room)?;
        goal.unify(m, translated)
    }
}
