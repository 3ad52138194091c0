//! Control (ISO 7.8, 8.10): meta-calls, exceptions, cleanup, continuations and limits.
//!
//! None of these runs Prolog itself. Each arranges the continuation, and returns.

use super::arguments::{Callable, Natural, Out, PartialList, take, unify};
use crate::engine::{ALARMS, now_in_micros, set_alarm};
use crate::error::{Part, Throw};
use crate::limits::Abort;
use crate::machine::{Ending, Request};
use crate::program::{indicator, strip_module};
use crate::term::{Atom, Cell, atom, atoms, system};

builtins! {
    /// `true`: succeeds.
    #[name = "true"]
    fn succeed(_: &mut Machine) -> Outcome {
        Ok(true)
    }

    /// `fail`: fails.
    fn fail(_: &mut Machine) -> Outcome {
        Ok(false)
    }

    /// `throw(+Ball)`: leaves for the nearest `catch/3` whose catcher unifies with a copy of Ball.
    fn throw(_: &mut Machine, ball: Cell) -> Outcome {
        Err(if ball.is_var() { Throw::instantiation() } else { Throw::ball(ball) })
    }

    /// `halt(+Status)`: ends the query, and with it the command line. It never ends a Rust host.
    fn halt(_: &mut Machine, status: i64) -> Outcome {
        Err(Throw::abort(Abort::Halt(status as i32)))
    }

    /// `undo(:Goal)`: has a copy of Goal called when backtracking comes past here.
    fn undo(m: &mut Machine, goal: Callable) -> Outcome {
        let goal = m.heap.compound(atoms::COLON, &[Cell::atom(goal.module), goal.term]);
        m.on_backtracking(goal);
        Ok(true)
    }

    /// `reset(:Goal, ?Ball, -Continuation)`: calls Goal. Continuation is 0 if Goal succeeds, or the rest
    /// of Goal if that calls `shift/1` with a term that unifies with Ball.
    fn reset(m: &mut Machine, goal: Cell, ball: Cell, continuation: Cell) -> Outcome {
        m.then_reset(goal, ball, continuation);
        Ok(true)
    }

    /// `shift(+Ball)`: goes on after the nearest `reset/3` whose ball unifies with Ball.
    fn shift(m: &mut Machine, ball: Cell) -> Outcome {
        m.shift(ball)
    }

    /// `call_continuation(+Parts)`: runs a continuation that `reset/3` gave.
    fn call_continuation(m: &mut Machine, parts: Cell) -> Outcome {
        if let Some([only, rest]) = m.graph().uncons(parts) && m.graph().deref(rest) == Cell::NIL {
            return m.then_continue(m.graph().deref(only));
        }
        take::<Vec<Cell>>(m, parts)?.into_iter().rev().try_fold(true, |_, part| m.then_continue(part))
    }

    /// `strip_module(:Term, -Module, -Plain)`: Plain is Term without the prefixes that name its Module.
    #[name = "strip_module"]
    fn split_module(m: &mut Machine, term: Cell, module: Cell, plain: Cell) -> Outcome {
        let (name, stripped) = strip_module(m.graph(), m.context_module(), term);
        m.unify_all([(module, Cell::atom(name)), (plain, stripped)])
    }

    /// `context_module(-Module)`: Module is the module that this goal is called in.
    fn context_module(m: &mut Machine, module: Out) -> Outcome {
        module.unify(m, m.context_module())
    }

    /// `garbage_collect`: frees what this engine can no longer reach.
    fn garbage_collect(m: &mut Machine) -> Outcome {
        m.collect_soon();
        m.then_call_system(system::FREE_ENGINE_CYCLES, &[]);
        Ok(true)
    }

    // The checkpoint runs the cleanup handlers of the engines that have been found unreachable.
    #[name = "$free_engine_cycles"]
    fn free_engine_cycles(m: &mut Machine) -> Outcome {
        m.program().state.engines.free_cycles();
        checkpoint(m)
    }

    #[name = "$checkpoint"]
    fn checkpoint(m: &mut Machine) -> Outcome {
        m.request(Request::Checkpoint)
    }

    #[name = "$exit_reset"]
    fn exit_reset(m: &mut Machine, _: Cell, continuation: Out) -> Outcome {
        continuation.unify(m, Cell::int(0))
    }

    #[name = "$continuation_is_enclosed"]
    fn continuation_is_enclosed(m: &mut Machine, continuation: Cell) -> Outcome {
        let parts = m.graph().unpack(continuation, atom!("call_continuation")).map_or(continuation, |[parts]| parts);
        take::<Vec<Cell>>(m, parts)?.into_iter().try_fold(false, |found, part| Ok(found || m.is_enclosed(part)?))
    }

    #[name = "$call_unwrapped"]
    fn call_unwrapped(m: &mut Machine, goal: Cell) -> Outcome {
        m.then_call_untabled(goal)
    }

    #[name = "$interpret"]
    fn interpret(m: &mut Machine, body: Cell, module: Atom, level: Cell) -> Outcome {
        m.interpret(body, module, level)
    }

    #[name = "$call_body"]
    fn call_body(m: &mut Machine, body: Cell, module: Atom) -> Outcome {
        m.call_body(body, module);
        Ok(true)
    }

    #[name = "$cut"]
    fn cut(m: &mut Machine, level: Cell) -> Outcome {
        m.cut_to(level, false)
    }

    #[name = "$soft_cut"]
    fn soft_cut(m: &mut Machine, level: Cell) -> Outcome {
        m.cut_to(level, true)
    }

    #[name = "$call_with_cleanup"]
    fn call_with_cleanup(m: &mut Machine, goal: Cell, handler: Cell) -> Outcome {
        m.then_call_with_cleanup(goal, handler);
        Ok(true)
    }

    #[name = "$exit_cleanup_goal"]
    fn exit_cleanup_goal(m: &mut Machine, level: Cell) -> Outcome {
        m.exit_cleanup_goal(level);
        Ok(true)
    }

    #[name = "$rethrow"]
    fn rethrow(m: &mut Machine, ball: Cell) -> Outcome {
        m.rethrow(ball);
        Ok(true)
    }

    #[name = "$abort"]
    fn go_on_aborting(m: &mut Machine) -> Outcome {
        m.go_on_aborting();
        Ok(true)
    }

    #[name = "$is_ending"]
    fn is_ending(m: &mut Machine) -> Outcome {
        Ok(m.ending().is_some())
    }

    #[name = "$has_deferred_abort"]
    fn has_deferred_abort(m: &mut Machine) -> Outcome {
        Ok(m.has_deferred_abort())
    }

    #[name = "$is_halting"]
    fn is_halting(m: &mut Machine) -> Outcome {
        Ok(matches!(m.ending(), Some(Ending::Aborted(Abort::Halt(_)))))
    }

    #[name = "$last_backtrace"]
    fn last_backtrace(m: &mut Machine, frames: Out) -> Outcome {
        let trace: Vec<Part> = m.trace().iter().map(|&(module, functor)| indicator(module, functor)).collect();
        frames.unify(m, trace)
    }

    /// `prolog_current_choice(-Choice)`: Choice stands for the newest choicepoint, for `prolog_cut_to/1`.
    fn prolog_current_choice(m: &mut Machine, choice: Out) -> Outcome {
        choice.unify(m, m.choicepoints())
    }

    /// `prolog_cut_to(+Choice)`: discards the choicepoints that are newer than Choice.
    fn prolog_cut_to(m: &mut Machine, choice: Cell) -> Outcome {
        let level = choice.as_int().ok_or_else(|| Throw::expected("choice", choice))?;
        match usize::try_from(level).ok().filter(|level| (1..=m.choicepoints()).contains(level)) {
            None => return Err(Throw::existence("choice", choice)),
            Some(level) if level < m.choicepoints() => m.cut_ancestor(level),
            Some(_) => {}
        }
        Ok(true)
    }

    #[name = "$deterministic"]
    fn deterministic(m: &mut Machine, level: Cell, result: Out) -> Outcome {
        result.unify(m, m.is_deterministic_since(level).ok_or_else(|| Throw::expected("choicepoint", level))?)
    }

    // Frame is the innermost running clause that is not newer than From, as frame(Id, Module, Name, Arity).
    #[name = "$running_clause"]
    fn running_clause(m: &mut Machine, from: Natural, frame: Out) -> Outcome {
        let Some(clause) = m.running_clauses().find(|clause| clause.id <= from.0) else { return Ok(false) };
        let (id, arity) = (clause.id as i64, clause.functor.arity() as i64);
        frame.unify(m, Part::compound("frame", [id.into(), clause.module.into(), clause.functor.name().into(), arity.into()]))
    }

    // Level clauses are running outside the one with this frame.
    #[name = "$frame_level"]
    fn frame_level(m: &mut Machine, frame: Natural, level: Out) -> Outcome {
        level.unify(m, m.running_clauses().filter(|clause| clause.id < frame.0).count())
    }

    #[name = "$bag_open"]
    fn bag_open(m: &mut Machine, bag: Out, _: PartialList) -> Outcome {
        let number = m.open_bag();
        bag.unify(m, number)
    }

    #[name = "$bag_add"]
    fn bag_add(m: &mut Machine, bag: Natural, solution: Cell) -> Outcome {
        Ok(m.add_to_bag(bag.0, solution))
    }

    #[name = "$bag_close"]
    fn bag_close(m: &mut Machine, bag: Natural, solutions: Cell) -> Outcome {
        bag_close_onto(m, bag, solutions, Cell::NIL)
    }

    #[name = "$bag_close"]
    fn bag_close_onto(m: &mut Machine, bag: Natural, solutions: Cell, tail: Cell) -> Outcome {
        m.close_bag(bag.0, tail).map_or(Ok(false), |list| m.unify(solutions, list))
    }

    #[name = "$alarm_clock"]
    fn alarm_clock(m: &mut Machine, kind: Atom, now: Cell) -> Outcome {
        unify(m, now, if kind == atom!("time") { now_in_micros() } else { m.inferences() })
    }

    #[name = "$set_alarm"]
    fn set_deadline(m: &mut Machine, alarms: Cell, deadline: i64) -> Outcome {
        Ok(set_alarm(m, alarms, deadline).is_some())
    }

    #[name = "$swap_alarms"]
    fn swap_alarms(m: &mut Machine, old: Cell, new: Cell) -> Outcome {
        let place = m.make_global(ALARMS.atom());
        let current = m.graph().cells()[place];
        m.assign(place, new);
        m.forget_alarms();
        m.unify(old, current)
    }
}
