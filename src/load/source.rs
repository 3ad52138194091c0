//! A load in progress: reading its clauses, adding them, and noticing what deserves a warning.
//!
//! Clauses that no hook can change never reach a heap: they go from a scratch arena to their
//! predicate. Everything else is handed to the loop in library/system/load_terms.pl.

use std::collections::VecDeque;
use std::num::NonZeroU32;

use hashbrown::HashMap;
use parking_lot::{Mutex, MutexGuard};

use super::texts::SourceText;
use crate::compile::split_clause;
use crate::error::{Part, Throw};
use crate::io::Encoding;
use crate::limits::Reserved;
use crate::program::{Addition, Origin, Property, Session, indicator, strip_module};
use crate::syntax::{Clause, Position, ReadOptions, Reader, grammar};
use crate::term::{Arena, Atom, Blob, Cell, Functor, Graph, Handle, Name, Term, atom, atoms};

/// After this many clauses the machine gets a chance to poll.
pub(crate) const BATCH: usize = 512;

/// Which terms need no help from Prolog.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direct {
    Nothing,
    Facts,
    Clauses,
    /// All but directives are passed over, and so are syntax errors.
    Skip,
}

pub(crate) enum Item {
    /// A term and its `Name = Variable` list.
    Term(Cell, Cell),
    Pause,
    End,
}

pub(crate) struct Warning {
    pub(crate) file: Name,
    pub(crate) position: Position,
    pub(crate) message: Part,
}

/// A load, as a handle.
pub(crate) struct Loading(Mutex<Load>);

impl Blob for Loading {
    fn kind(&self) -> &'static str {
        "source"
    }
}

pub(crate) struct Load {
    current: SourceText,
    /// The texts that wait for an include to end, outermost first.
    including: Vec<SourceText>,
    definitions: Definitions,
    /// Where the last warning that was taken, or else the last term or error, is.
    marked: Position,
}

/// What a load has defined, and where it stands.
struct Definitions {
    /// The file that the clauses belong to.
    owner: Name,
    file: Name,
    position: Position,
    /// Whether the last term has the functional notation of dicts.
    has_dots: bool,
    /// For each module and predicate, whether it was reported as scattered, and a hold on its name.
    seen: HashMap<(Atom, Functor), Reserved<(bool, Name)>>,
    last: Option<(Atom, Functor)>,
    _last_name: Option<Name>,
    warnings: VecDeque<Warning>,
    /// Whether the load has erased clauses in order to replace them, and has not ended.
    is_replacing: bool,
    /// The tabled predicates that have been given clauses since this was last taken.
    changed_tabled: Vec<(Atom, Functor)>,
}

impl Loading {
    pub(crate) fn open(text: SourceText) -> Handle {
        let bytes = text.bytes();
        let definitions = Definitions {
            owner: text.name.clone(),
            file: text.name.clone(),
            position: Position::START,
            has_dots: false,
            seen: HashMap::new(),
            last: None,
            _last_name: None,
            warnings: VecDeque::new(),
            is_replacing: false,
            changed_tabled: Vec::new(),
        };
        let load = Load { current: text, including: Vec::new(), definitions, marked: Position::START };
        Handle::owning(Self(Mutex::new(load)), bytes)
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Load> {
        self.0.lock()
    }
}

impl Load {
    pub(crate) fn owner(&self) -> Atom {
        self.definitions.owner.atom()
    }

    /// Where the last term or syntax error is.
    pub(crate) fn place(&self) -> (Atom, Position) {
        (self.definitions.file.atom(), self.definitions.position)
    }

    pub(crate) fn has_dots(&self) -> bool {
        self.definitions.has_dots
    }

    pub(crate) fn include(&mut self, text: SourceText) -> Result<(), Throw> {
        if self.including.iter().chain([&self.current]).any(|open| open.name == text.name) {
            return Err(
                Throw::permission("include", "source_sink", text.name.atom()).because("it includes itself")
            );
        }
        self.including.push(std::mem::replace(&mut self.current, text));
        Ok(())
    }

    /// The text that is being read, where its last term starts, and where the next is looked for.
    pub(crate) fn last_read(&self) -> (&str, [Position; 2]) {
        let SourceText { name, text, next, .. } = &self.current;
        let start = self.definitions.position;
        let is_here = *name == self.definitions.file
            && start.offset <= next.offset
            && text.is_char_boundary(start.offset);
        (text, [if is_here { start } else { *next }, *next])
    }

    /// Goes on at a later byte of the text.
    pub(crate) fn skip_to(&mut self, offset: usize) {
        let SourceText { text, next, .. } = &mut self.current;
        if offset > next.offset && text.is_char_boundary(offset) {
            *next = next.advanced(text, offset);
        }
    }

    pub(crate) fn set_encoding(&mut self, encoding: Encoding) {
        self.current.set_encoding(encoding);
    }

    pub(crate) fn is_replacing(&self) -> bool {
        self.definitions.is_replacing
    }

    pub(crate) fn set_replacing(&mut self, is_replacing: bool) {
        self.definitions.is_replacing = is_replacing;
    }

    /// The predicates whose tables the clauses added since the last call have made stale.
    pub(crate) fn take_changed_tabled(&mut self) -> Vec<(Atom, Functor)> {
        std::mem::take(&mut self.definitions.changed_tabled)
    }

    pub(crate) fn take_warning(&mut self) -> Option<Warning> {
        let warning = self.definitions.warnings.pop_front();
        self.marked = warning.as_ref().map_or(self.definitions.position, |warning| warning.position);
        warning
    }

    /// The source line and its mark, if the message that is being printed is about this place.
    pub(crate) fn excerpt(&self, line: usize, column: usize) -> Option<(String, String)> {
        self.current.excerpt(self.marked).filter(|_| (self.marked.line, self.marked.column) == (line, column))
    }

    pub(crate) fn add_clause(
        &mut self,
        session: &Session,
        arena: &mut Arena,
        module: Atom,
        clause: Cell,
        is_auxiliary: bool,
    ) -> Result<(), Throw> {
        self.definitions.add(session, arena, module, clause, is_auxiliary)
    }

    /// Adds clauses until something needs Prolog. A term that does is built in `heap`.
    pub(crate) fn next_item(
        &mut self,
        session: &Session,
        heap: &mut Arena,
        module: Atom,
        options: &ReadOptions<'_>,
        direct: Direct,
    ) -> Result<Item, Throw> {
        let definitions = &mut self.definitions;
        definitions.file.clone_from(&self.current.name);
        let mut reader = Reader::resume(&self.current.text, self.current.next);
        let item = definitions.load_batch(&mut reader, session, heap, module, options, direct);
        self.current.next = reader.position();
        if !matches!(item, Ok(Item::End)) {
            return item;
        }
        if let Some(doubt) = self.current.doubt.take() {
            definitions.warn(
                Position::START,
                Part::compound("source_encoding", [doubt.to_string().as_str().into()]),
            );
        }
        let Some(outer) = self.including.pop() else { return item };
        self.current = outer;
        Ok(Item::Pause)
    }
}

impl Definitions {
    fn load_batch(
        &mut self,
        reader: &mut Reader<'_>,
        session: &Session,
        heap: &mut Arena,
        module: Atom,
        options: &ReadOptions<'_>,
        direct: Direct,
    ) -> Result<Item, Throw> {
        let mut scratch = Arena::default();
        for _ in 0..BATCH {
            scratch.cells.clear();
            let clause = match reader.read(&mut scratch, options) {
                Ok(Some(clause)) if clause.term != Cell::atom(atoms::END_OF_FILE) => clause,
                Ok(_) => return Ok(Item::End),
                Err(error) if let Some(throw) = error.problem.as_limit() => {
                    self.position = error.position;
                    return Err(throw);
                }
                Err(_) if direct == Direct::Skip => continue,
                Err(error) => {
                    self.position = error.position;
                    let formal = error.formal().into();
                    return Err(Throw::ball(Part::compound("error", [formal, Part::Var])));
                }
            };
            (self.position, self.has_dots) = (clause.position, clause.has_dots);
            let shape = Shape::of(scratch.graph(), clause.term);
            if direct != Direct::Skip {
                self.check_singletons(reader, &clause);
            }
            match (direct, shape) {
                (Direct::Skip, Shape::Fact | Shape::Rule | Shape::GrammarRule) => {}
                (Direct::Facts, Shape::Fact) | (Direct::Clauses, Shape::Fact | Shape::Rule)
                    if !clause.has_dots =>
                {
                    self.add(session, &mut scratch, module, clause.term, false)
                        .map_err(|e| rehome(e, &mut scratch))?;
                }
                (Direct::Clauses, Shape::GrammarRule) if !clause.has_dots => {
                    grammar::translate_rule(&mut scratch, clause.term, usize::MAX)
                        .and_then(|translated| self.add(session, &mut scratch, module, translated, false))
                        .map_err(|error| rehome(error, &mut scratch))?
                }
                _ => {
                    let names = clause.bindings(&mut scratch, |_| true);
                    let distance = heap.append(scratch.graph());
                    // `append` took holds on the graph's cells, but a clause that is only
                    // an atom is in none of them.
                    heap.holds.add(clause.term);
                    return Ok(Item::Term(clause.term.shifted(distance), names.shifted(distance)));
                }
            }
            // A hook that has just been defined must see the very next term.
            let is_hook = |name| name == atom!("term_expansion") || name == atom!("goal_expansion");
            if !self.warnings.is_empty() || self.last.is_some_and(|(_, functor)| is_hook(functor.name())) {
                break;
            }
        }
        Ok(Item::Pause)
    }

    fn warn(&mut self, position: Position, message: Part) {
        self.warnings.push_back(Warning { file: self.file.clone(), position, message });
    }

    fn check_singletons(&mut self, reader: &Reader<'_>, clause: &Clause<'_>) {
        let mut singletons =
            clause.singletons().filter(|variable| !variable.name.starts_with('_')).peekable();
        if let Some(first) = singletons.peek() {
            let position = clause.position.advanced(reader.text(), first.offset);
            let names = Term::list(singletons.map(|variable| variable.name));
            self.warn(position, Part::compound("singletons", [Part::Var, names.into()]));
        }
    }

    fn add(
        &mut self,
        session: &Session,
        arena: &mut Arena,
        module: Atom,
        clause: Cell,
        is_auxiliary: bool,
    ) -> Result<(), Throw> {
        let graph = arena.graph();
        let (outer, bare) = strip_module(graph, module, clause);
        let (home, head) = strip_module(graph, outer, split_clause(graph, bare)[0]);
        if let Some((functor, _)) = graph.callable(head)
            && self.last != Some((home, functor))
        {
            self.begin_predicate(session, home, functor, is_auxiliary)?;
        }
        let line =
            u32::try_from(self.position.line).ok().and_then(NonZeroU32::new).unwrap_or(NonZeroU32::MAX);
        let origin = Origin { file: self.owner.clone(), line };
        let predicate = session.add_clause(arena, module, clause, Addition::Consult(Some(origin)))?;
        let name = (predicate.module(), predicate.functor());
        if predicate.is(Property::Tabled) && self.changed_tabled.last() != Some(&name) {
            self.changed_tabled.push(name);
        }
        Ok(())
    }

    /// Starts on a predicate other than the last clause's. Warns if its clauses are discontiguous, and
    /// erases a definition that an earlier load gave it.
    fn begin_predicate(
        &mut self,
        session: &Session,
        module: Atom,
        functor: Functor,
        is_auxiliary: bool,
    ) -> Result<(), Throw> {
        let predicate = session.program().consulted(module, functor)?;
        if !is_auxiliary {
            (self.last, self._last_name) = (Some((module, functor)), Some(functor.name().into()));
        }
        if predicate.is(Property::Dynamic) || predicate.is(Property::Multifile) {
            return Ok(());
        }
        match self.seen.get_mut(&(module, functor)).map(|seen| &mut seen.0) {
            Some(true) => {}
            Some(_) if is_auxiliary || predicate.is(Property::Discontiguous) => {}
            Some(is_reported) => {
                *is_reported = true;
                self.warn(self.position, Part::compound("discontiguous", [indicator(module, functor)]));
            }
            None => {
                self.seen.insert((module, functor), Reserved::new((false, functor.name().into())));
                let earlier = session.clauses(predicate).snapshot();
                if let Some(origin) = earlier.iter().find_map(|clause| clause.origin()) {
                    let culprits = [indicator(module, functor), origin.file.atom().into()];
                    self.warn(self.position, Part::compound("redefine_procedure", culprits));
                    self.is_replacing = true;
                    session.begin_reload();
                    session.program().erase_where(predicate, |_| true);
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Shape {
    Fact,
    Rule,
    GrammarRule,
    /// A directive, a `=>` rule, a qualified grammar rule, a list of clauses or a mistake.
    Other,
}

impl Shape {
    fn of(graph: Graph<'_>, term: Cell) -> Self {
        let bare = strip_module(graph, atoms::USER, term).1;
        match Self::of_bare(graph, bare) {
            Self::GrammarRule if bare != term => Self::Other,
            shape => shape,
        }
    }

    fn of_bare(graph: Graph<'_>, term: Cell) -> Self {
        match graph.callable(term).map(|(functor, _)| (functor.name(), functor.arity())) {
            Some((atoms::NECK, 2)) => Self::Rule,
            Some((atoms::GRAMMAR_ARROW, 2)) => Self::GrammarRule,
            None | Some((atoms::NECK | atoms::QUERY, 1) | (atoms::RULE_ARROW | atoms::CONS, 2)) => {
                Self::Other
            }
            Some(_) => Self::Fact,
        }
    }
}

/// The same exception, copied out of the scratch arena that it points into.
#[cold]
fn rehome(throw: Throw, scratch: &mut Arena) -> Throw {
    match throw.build(scratch, None) {
        Ok(ball) => Throw::ball(Term::copy_from(scratch, ball)),
        Err(abort) => Throw::abort(abort),
    }
}
