//! `catch/3` and `throw/1` (ISO 7.8.9, 7.8.10), and aborts, which `catch/3` cannot stop.
//!
//! A `catch/3` is a frame and a choicepoint. It is active while its frame is in the continuation.

use super::choices::{CLEAN_UP, Choice, ChoiceResource, DISARMED};
use super::frames::{CATCH, DEFERRED, FINISH, Frame, known_level, level_cell};
use super::{Ending, Machine, Pc, Request};
use crate::error::Throw;
use crate::limits::{Abort, poll};
use crate::term::{Atom, Attributes, Cell, Functor, Term, atom, atoms, may_unify, system};

/// How many frames a backtrace looks at.
const TRACED_FRAMES: usize = 24;

const BOTTOM: Frame = Frame { e: 0, cp: FINISH };

/// An abort that waits for a cleanup handler to end.
pub(super) struct DeferredAbort {
    reason: Abort,
    /// Where the handler's frame ends, or `usize::MAX` if an exception may have left the handler.
    handler_frame: usize,
}

impl Machine {
    #[inline]
    pub(super) fn push_catch(&mut self, [catcher, recovery, module]: [Cell; 3]) {
        self.push_frame(CATCH, &[level_cell(self.choices.len()), catcher, recovery, module]);
        self.push_choice(DISARMED, CATCH, &[]);
    }

    pub(super) fn exit_catch(&mut self) {
        let Choice { e, alt, .. } = *self.newest_choice();
        if known_level(self.slot(0)) + 1 == self.choices.len() && e == self.e && alt == DISARMED {
            self.pop_choice();
        }
        self.deallocate();
    }

    /// The innermost active `catch/3`, and the number of choicepoints up to its own.
    fn catcher(&self) -> Option<(Frame, usize)> {
        self.frames(self.frame()).filter(|frame| frame.cp == CATCH).find_map(|frame| {
            let level = known_level(self.word(super::frames::slot_index(frame.e, 0)));
            (self.choices.get(level)?.e == frame.e).then_some((frame, level + 1))
        })
    }

    /// Raises an exception or starts an abort, by making the handler the continuation. `source` is the
    /// predicate to blame, and `at` the instruction if it is part of a clause.
    #[cold]
    #[inline(never)]
    pub(super) fn raise(&mut self, throw: Throw, source: Option<Functor>, at: Option<Pc>) {
        self.note_trace(at);
        match throw.build(&mut self.heap, source) {
            Ok(ball) => self.rethrow(ball),
            Err(Abort::Interrupted) => self.give_up_step(),
            Err(reason) => self.abort(reason),
        }
    }

    /// Has the next poll go to the driver, which alone knows what to throw for an interrupted step.
    fn give_up_step(&mut self) {
        (self.suspension.request, self.poll_at) = (Some(Request::Interrupted), 0);
    }

    /// Unwinds with a ball that is already built, and keeps the backtrace that was last noted.
    pub(crate) fn rethrow(&mut self, ball: Cell) {
        let ball = self.heap.record(ball, Attributes::Keep);
        self.woken.clear();
        self.poll_at = 0;
        loop {
            let catcher = self.catcher();
            let (frame, level) = catcher.unwrap_or((BOTTOM, 1));
            if let Some(handler) = self.unwind(frame, level) {
                let ball = self.heap.load(&ball);
                let reason = self.heap.compound(atom!("exception"), &[ball]);
                self.then_call_system(system::RETHROW, &[ball]);
                return self.then_clean_up(handler, reason);
            }
            if catcher.is_none() {
                self.extras().ending.get_or_insert(Ending::Raised(Term::from(ball)));
                return;
            }
            let may_match = may_unify((ball.graph(), ball.root()), (self.graph(), self.slot(1)));
            let copy = may_match.then(|| self.heap.load(&ball));
            if self.try_catcher(copy) {
                return;
            } else if poll().is_err() {
                return self.give_up_step();
            } else if let Some(copy) = copy.filter(|_| self.needs_driver()) {
                // Unwinding forgets the alarms, and a large ball may be copied for many more catchers.
                return self.then_call_system(system::RETHROW, &[copy]);
            }
        }
    }

    /// Leaves the `catch/3` whose state has just been restored. If there is a ball and it unifies with the
    /// catcher, defers the recovery goal and gives `true`.
    fn try_catcher(&mut self, ball: Option<Cell>) -> bool {
        let [catcher, recovery, module] = [1, 2, 3].map(|slot| self.slot(slot));
        let matches = ball.is_some_and(|ball| self.unify_or_undo(catcher, ball).unwrap_or(false));
        self.pop_choice();
        self.deallocate();
        if matches {
            self.then_call_in(module.as_atom().unwrap_or(atoms::USER), recovery);
        }
        matches
    }

    /// Backtracks until `level` choicepoints are left or a cleanup handler is met, which it gives.
    /// Either way the continuation becomes `frame`.
    fn unwind(&mut self, frame: Frame, level: usize) -> Option<Cell> {
        let cleanup = self.drop_resources(level);
        self.keep_choices(cleanup.map_or(level, |index| index + 1));
        self.restore();
        let handler = cleanup.map(|_| self.take_handler());
        self.drop_bags();
        self.forget_alarms();
        if let Some(deferred) = self.extras.as_mut().and_then(|extras| extras.deferred_abort.as_mut()) {
            deferred.handler_frame = usize::MAX;
        }
        self.enter(frame);
        handler
    }

    fn abort(&mut self, reason: Abort) {
        self.extras().ending = Some(Ending::Aborted(reason));
        self.extras().deferred_abort = None;
        self.go_on_aborting();
    }

    /// How the engine will end, once that is settled and it is only cleaning up.
    pub(crate) fn ending(&self) -> Option<&Ending> {
        self.extras.as_ref()?.ending.as_ref()
    }

    /// Runs the next cleanup handler, or ends the engine.
    pub(crate) fn go_on_aborting(&mut self) {
        self.woken.clear();
        self.poll_at = 0;
        if let Some(handler) = self.unwind(BOTTOM, 1) {
            let ball = self.heap.compound(atom!("unwind"), &[Cell::atom(atom!("abort"))]);
            let reason = self.heap.compound(atom!("exception"), &[ball]);
            self.then_call_system(system::ABORT, &[]);
            self.then_clean_up(handler, reason);
        }
    }

    /// If a cleanup handler is running, has the machine abort when the handler ends, and gives `true`.
    pub(crate) fn abort_after_cleanup(&mut self, reason: &Abort) -> bool {
        let Some(handler_frame) = self.handler_frame() else { return false };
        self.extras().deferred_abort = Some(DeferredAbort { reason: reason.clone(), handler_frame });
        self.poll_at = 0;
        true
    }

    /// Whether the machine will abort when the running cleanup handler ends.
    pub(crate) fn has_deferred_abort(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| extras.deferred_abort.is_some())
    }

    /// Starts the deferred abort if the cleanup handler has ended. Says whether the abort must still wait.
    #[cold]
    pub(super) fn check_deferred_abort(&mut self) -> bool {
        let Some(mut deferred) = self.extras().deferred_abort.take() else { return false };
        // A frame above the handler's is one of its callees, so a deep recursion is not walked at each call.
        if self.e <= deferred.handler_frame {
            let Some(frame) = self.handler_frame() else {
                self.abort(deferred.reason);
                return false;
            };
            deferred.handler_frame = frame;
        }
        self.extras().deferred_abort = Some(deferred);
        true
    }

    /// Whether a cleanup handler or its setup goal is running, or the engine is ending.
    pub(crate) fn is_setting_or_cleaning_up(&self) -> bool {
        // That predicate has a frame only until it calls the main goal.
        let setup = (atoms::SYSTEM, Functor::new(atom!("setup_call_catcher_cleanup"), 4));
        let is_setup = |frame: Frame| match frame.cp.owner() {
            Some(code) => (code.module, code.functor) == setup,
            None => {
                frame.cp == DEFERRED
                    && self.deferred_predicate(frame.e).functor().name() == atom!("$call_with_cleanup")
            }
        };
        self.ending().is_some() || self.handler_frame().is_some() || self.frames(self.frame()).any(is_setup)
    }

    /// The end of the frame of the innermost cleanup handler that is running, or is next to run.
    fn handler_frame(&self) -> Option<usize> {
        let is_handler = |frame: &Frame| match frame.cp.owner() {
            Some(code) => (code.module, code.functor) == (atoms::SYSTEM, system::CLEAN_UP),
            None => frame.cp == DEFERRED && self.deferred_predicate(frame.e).functor() == system::CLEAN_UP,
        };
        self.frames(self.frame()).find(is_handler).map(|frame| frame.e)
    }

    /// Forgets the cleanup handlers and `undo/1` goals that have not run.
    pub(crate) fn discard_cleanups(&mut self) {
        let extras = self.extras();
        extras.resources.retain(|entry| !matches!(entry.resource, ChoiceResource::CleanUp));
        extras.undos.clear();
        extras.due.clear();
        self.resource_level = extras.resources.last().map_or(0, |entry| entry.level + 1);
        self.choices
            .iter_mut()
            .filter(|choice| choice.alt == CLEAN_UP)
            .for_each(|choice| choice.alt = DISARMED);
    }

    fn note_trace(&mut self, at: Option<Pc>) {
        let mut trace = std::mem::take(&mut self.extras().trace);
        trace.clear();
        let sites = self.frames(self.frame()).take(TRACED_FRAMES).map(|frame| frame.cp);
        let owners = at.and_then(Pc::owner).into_iter().chain(sites.filter_map(|site| site.owner()));
        trace.extend(owners.map(|code| (code.module, code.functor)));
        trace.retain(|&(module, functor)| module != atoms::SYSTEM && functor.name() != atoms::CALL);
        trace.dedup();
        self.extras().trace = trace;
    }

    /// The predicates that were running when the last exception was raised, innermost first.
    /// Built-in ones are left out.
    pub(crate) fn trace(&self) -> &[(Atom, Functor)] {
        self.extras.as_deref().map_or(&[], |extras| &extras.trace)
    }
}
