//! Ways into a predicate other than its compiled code: linking, meta-calls and stored clauses.

use std::any::Any;
use std::sync::Arc;

use hashbrown::hash_map::Entry;
use smallvec::SmallVec;

use super::choices::{ChoiceResource, NEXT_CLAUSE, ResourceEntry};
use super::frames::level_cell;
use super::pointers::{Kept, own_gate};
use super::raw::Registers;
use super::{Extras, Machine};
use crate::compile::{Closure, Gate, MAX_ARITY, checked_body, is_control, split_clause};
use crate::error::{Outcome, Part, Throw};
use crate::limits::poll;
use crate::program::{Clause, Predicate, Property, indicator, innermost_qualified, strip_module};
use crate::term::{Atom, Cell, Functor, Shared, atom, atoms, system};

pub(super) const CALL: Functor = Functor::new(atoms::CALL, 1);

pub(super) const PROCEED: Kept<Gate> = own_gate!(Entry, [Instr::Proceed]);
pub(super) const BACKTRACK: Kept<Gate> = own_gate!(Entry, [Instr::Fail]);

/// The closure that was last called, which native code can call again by itself. The machine keeps its handle
/// and its code until it collects.
pub(super) struct LastClosure {
    pub(super) handle: Cell,
    pub(super) arity: usize,
    pub(super) entry: Kept<Gate>,
}

impl LastClosure {
    pub(super) const NONE: Self = Self { handle: Cell::UNUSED, arity: 0, entry: BACKTRACK };
}

impl Machine {
    #[inline]
    pub(super) fn predicate(&self, module: Atom, functor: Functor) -> Kept<Predicate> {
        debug_assert!(!self.is_parked, "a parked machine takes no new pointers");
        Kept::predicate(self.program().predicate(module, functor))
    }

    /// Has `goal` called in the builtin's module once the builtin has succeeded.
    /// Of several such calls, the last to be asked for runs first.
    #[inline]
    pub(crate) fn then_call(&mut self, goal: Cell) {
        self.then_call_in(self.context_module(), goal);
    }

    #[inline]
    pub(crate) fn then_call_in(&mut self, module: Atom, goal: Cell) {
        self.defer(self.predicate(module, CALL), &[goal]);
    }

    /// As `then_call`, for a predicate of `system`.
    #[inline]
    pub(crate) fn then_call_system(&mut self, functor: Functor, args: &[Cell]) {
        self.defer(self.predicate(atoms::SYSTEM, functor), args);
    }

    /// As `then_call`, but runs the clauses of a tabled predicate and not its table.
    pub(crate) fn then_call_untabled(&mut self, goal: Cell) -> Outcome {
        let (module, goal) = strip_module(self.graph(), self.context_module(), goal);
        let (functor, args) = self.graph().callable(goal).ok_or_else(|| Throw::expected("callable", goal))?;
        if args.len() > MAX_ARITY {
            return Err(Throw::representation("max_procedure_arity"));
        }
        let args = SmallVec::<[Cell; 8]>::from_slice(args);
        if self.session.is_held_up() {
            let again = self.heap.compound(atoms::COLON, &[Cell::atom(module), goal]);
            self.call_after_checkpoint(self.callee, &[again]);
            return Ok(true);
        }
        let found = self.session.look_between_reloads(|| self.program().resolve(module, functor));
        let predicate = found.ok_or_else(|| unknown(module, functor))?;
        self.defer(Kept::predicate(self.program().untabled(predicate)), &args);
        Ok(true)
    }

    /// Has the driver look at the limits, and then makes a call again that a reload is holding up.
    #[cold]
    fn call_after_checkpoint(&mut self, predicate: Kept<Predicate>, args: &[Cell]) -> Kept<Gate> {
        self.defer(predicate, args);
        self.request_checkpoint();
        PROCEED
    }

    #[cold]
    pub(super) fn link(&mut self, predicate: &Predicate, args: &[Cell]) -> Result<Kept<Gate>, Throw> {
        if self.session.is_held_up() {
            return Ok(self.call_after_checkpoint(Kept::predicate(predicate), args));
        }
        let linked = self.session.link_between_reloads(|| self.program().link(predicate));
        self.check_after_builtin();
        let program = self.program();
        match linked {
            Some(code) => Ok(Kept::entry_of(&code)),
            None if self.can_define_on_demand() => {
                let (module, name) = (predicate.module(), predicate.functor().name());
                let goal = self.heap.callable(name, args);
                let args = [self.program().home_of(module), module].map(Cell::atom);
                self.heap.holds.add(Cell::atom(name));
                self.then_call_system(system::UNDEFINED_PREDICATE, &[args[0], args[1], goal]);
                Ok(PROCEED)
            }
            None if program.flag_is(atom!("unknown"), atoms::FAIL) => Ok(BACKTRACK),
            None if program.flag_is(atom!("unknown"), atom!("warning")) => {
                let culprit = indicator(predicate.module(), predicate.functor()).build(&mut self.heap);
                self.then_call_system(system::WARN_UNKNOWN, &[culprit]);
                Ok(PROCEED)
            }
            None => Err(unknown(program.home_of(predicate.module()), predicate.functor())),
        }
    }

    /// The predicate to call for an undefined name. If the flag `unknown` makes the call an error,
    /// raises that instead, so that no predicate is made for the name.
    #[cold]
    fn unknown_predicate(&self, module: Atom, functor: Functor) -> Result<Kept<Predicate>, Throw> {
        let is_set = |value| self.program().flag_is(atom!("unknown"), value);
        if !is_set(atoms::FAIL) && !is_set(atom!("warning")) && !self.can_define_on_demand() {
            return Err(unknown(self.program().home_of(module), functor));
        }
        self.program().sweep_if_due();
        Ok(self.predicate(module, functor))
    }

    /// Whether the hook `user:exception/3` or `autoload/2` might define a predicate that is unknown.
    fn can_define_on_demand(&self) -> bool {
        self.session.has_own_clauses(atoms::USER, Functor::new(atom!("exception"), 3))
            || self.session.has_own_clauses(atoms::SYSTEM, system::AUTOLOAD_SOURCE)
    }

    /// `arg` is dereferenced.
    pub(super) fn qualify(&mut self, module: Atom, arg: Cell) -> Cell {
        if self.has_functor(arg, Functor::COLON) {
            let is_nested = self.has_functor(self.deref(self.cell(arg.offset() + 2)), Functor::COLON);
            return if is_nested { innermost_qualified(self.graph(), arg) } else { arg };
        }
        let qualified = self.heap.compound(atoms::COLON, &[Cell::atom(module), arg]);
        self.keep_margin();
        qualified
    }

    /// Raises a type error if `goal` is a cycle of negations. A cycle through any other control
    /// construct is found when that construct is called. Each negation leaves a choicepoint, so looking
    /// only when their number has doubled finds the cycle, and keeps a long chain linear.
    #[cold]
    fn refuse_endless_negation(&mut self, goal: Cell) -> Result<(), Throw> {
        let negated = |goal| self.graph().unpack(goal, Functor::NOT.name()).map(|[inner]| inner);
        match negated(goal).and_then(|inner| negated(strip_module(self.graph(), atoms::USER, inner).1)) {
            Some(_) => checked_body(&mut self.heap, goal).map(drop),
            None => Ok(()),
        }
    }

    /// As [`strip_module`], but quicker on a goal with at most one module prefix.
    #[inline(always)]
    fn strip_module(&self, mut module: Atom, goal: Cell) -> (Atom, Cell) {
        let mut goal = self.deref(goal);
        if self.has_functor(goal, Functor::COLON)
            && let Some(named) = self.deref(self.cell(goal.offset() + 1)).as_atom()
        {
            (module, goal) = (named, self.deref(self.cell(goal.offset() + 2)));
        }
        if self.has_functor(goal, Functor::COLON) {
            strip_module(self.graph(), module, goal)
        } else {
            (module, goal)
        }
    }

    /// Puts the arguments of the goal `x[0]`, and then `x[1..=extra]`, in place for a call.
    #[inline(never)]
    pub(super) fn prepare_call(
        &mut self,
        x: &mut Registers,
        module: Atom,
        extra: usize,
    ) -> Result<Kept<Predicate>, Throw> {
        let (module, goal) = self.strip_module(module, x.get(0));
        let Some((own, args)) = self.graph().callable(goal) else {
            return Err(Throw::expected("callable", goal));
        };
        let arity = args.len() + extra;
        if arity > MAX_ARITY {
            return Err(Throw::representation("max_procedure_arity"));
        }
        let functor = Functor::new(own.name(), arity);
        if own == Functor::COLON {
            return Err(Throw::expected("module", self.deref(args[0])));
        }
        x.replace_first(args, extra);
        if own == Functor::NOT && (self.choices.len() / 4).is_power_of_two() {
            self.refuse_endless_negation(goal)?;
        }
        if !is_control(functor) && functor != Functor::COLON {
            return match self.session.known_predicate(module, functor) {
                Some(predicate) => Ok(Kept::predicate(predicate)),
                None => self.unknown_predicate(module, functor),
            };
        }
        let goal = if extra == 0 { goal } else { self.heap.compound(functor.name(), x.args(2)) };
        x.set(0, checked_body(&mut self.heap, goal)?);
        x.set(1, Cell::atom(module));
        x.set(2, level_cell(self.choices.len()));
        Ok(self.predicate(atoms::SYSTEM, system::INTERPRET))
    }

    #[inline(never)]
    pub(super) fn first_clause(&mut self, predicate: &Predicate, args: &[Cell]) -> Result<Kept<Gate>, Throw> {
        if self.session.is_held_up() {
            return Ok(self.call_after_checkpoint(Kept::predicate(self.program().untabled(predicate)), args));
        }
        self.program().note_stored_call(predicate);
        let mut cursor =
            self.session.look_between_reloads(|| self.session.select(predicate, self.graph(), args));
        self.check_alerts();
        let Some(clause) = cursor.next(self.graph(), args) else { return Ok(BACKTRACK) };
        self.barrier = self.choices.len();
        if !cursor.is_done() {
            self.push_choice(NEXT_CLAUSE, self.cp, args);
            self.push_resource(ChoiceResource::Clauses(Kept::predicate(predicate), cursor));
        }
        self.enter_clause(predicate, &clause, args)
    }

    pub(super) fn next_clause(&mut self, x: &Registers) -> Result<Kept<Gate>, Throw> {
        let Some(ResourceEntry { resource: ChoiceResource::Clauses(predicate, cursor), .. }) =
            self.extras.as_mut().and_then(|extras| extras.resources.last_mut())
        else {
            unreachable!("a choicepoint over stored clauses has their cursor");
        };
        let predicate = *predicate;
        let args = x.args(predicate.functor().arity());
        let clause = cursor.next(self.heap.graph(), args);
        // A run of clauses that fail to match would otherwise never poll.
        poll()?;
        self.barrier = self.choices.len() - 1;
        if cursor.is_done() {
            self.pop_resource();
            self.pop_choice();
        }
        clause.map_or(Ok(BACKTRACK), |clause| self.enter_clause(&predicate, &clause, args))
    }

    #[inline]
    fn enter_clause(
        &mut self,
        predicate: &Predicate,
        clause: &Clause,
        args: &[Cell],
    ) -> Result<Kept<Gate>, Throw> {
        if !clause.is_rule() {
            return Ok(if self.unify_head(clause, args)? { PROCEED } else { BACKTRACK });
        }
        if let Some(code) = self.kept_code(clause.code_address()) {
            return Ok(Kept::entry_of(&code));
        } else if predicate.is(Property::Dynamic) && clause.take_interpreted_call() {
            return self.interpret_rule(predicate, clause, args);
        }
        let code = self.program().clause_code(predicate, clause);
        let entry = Kept::entry_of(&code);
        self.keep(code);
        Ok(entry)
    }

    /// Runs a copy of a rule, which takes less time than compiling it.
    fn interpret_rule(
        &mut self,
        predicate: &Predicate,
        clause: &Clause,
        args: &[Cell],
    ) -> Result<Kept<Gate>, Throw> {
        let copy = self.heap.load(clause.record());
        let [head, body] = split_clause(self.graph(), copy);
        self.then_interpret(body, predicate.module(), self.barrier);
        self.check_after_builtin();
        for (index, &arg) in args.iter().enumerate() {
            if !self.unify(self.cell(head.offset() + 1 + index), arg)? {
                return Ok(BACKTRACK);
            }
        }
        Ok(PROCEED)
    }

    #[inline(never)]
    pub(super) fn enter_closure(&mut self, handle: Cell, arity: usize) -> Result<Kept<Gate>, Throw> {
        let closure = self.graph().handle(handle).and_then(Shared::get::<Closure>);
        let code = closure.and_then(|closure| closure.code(self.program(), arity));
        let code = code.ok_or_else(|| Throw::expected("closure", handle))?;
        let entry = Kept::entry_of(code);
        if self.kept_code(Arc::as_ptr(code).expose_provenance()).is_none() {
            self.keep(code.clone());
        }
        self.heap.holds.add(handle);
        (self.last_closure, self.barrier) = (LastClosure { handle, arity, entry }, self.choices.len());
        Ok(entry)
    }

    /// Unifies the arguments of a clause's head. The clause is copied only if some are not constants.
    #[inline]
    pub(crate) fn unify_head(&mut self, clause: &Clause, args: &[Cell]) -> Outcome {
        let mut distance = None;
        for (&own, &arg) in clause.args().iter().zip(args) {
            let unifies = if own.is_pointer() {
                let distance = *distance.get_or_insert_with(|| self.heap.append(clause.record().graph()));
                self.unify(own.shifted(distance), arg)?
            } else if self.deref(arg).is_var() {
                self.heap.holds.add(own);
                self.unify_const(arg, own)
            } else {
                self.deref(arg) == own
            };
            if !unifies {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Keeps code or a predicate alive until a collection finds that it is no longer in use.
    #[inline]
    pub(super) fn keep(&mut self, code: Arc<dyn Any + Send + Sync>) {
        let kept = &mut Extras::made(&mut self.extras).kept;
        if let Entry::Vacant(entry) = kept.entry(Arc::as_ptr(&code).addr()) {
            entry.insert(code);
            self.check_after_builtin();
        }
    }
}

#[cold]
fn unknown(module: Atom, functor: Functor) -> Throw {
    let formal = Part::compound("existence_error", ["procedure".into(), indicator(module, functor)]);
    Throw::ball(Part::compound("error", [formal, indicator(module, functor)]))
}
