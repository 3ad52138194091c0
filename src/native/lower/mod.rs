//! What each instruction does, as operations.
//!
//! One pass goes through the code in reverse postorder, and merges what it knows of the registers where paths
//! meet. A path that leaves for the interpreter never rejoins, so it costs the others nothing that they know.

mod arithmetic;
mod building;
mod calls;
mod choices;
mod facts;
mod floats;
mod intrinsics;
mod registers;
mod selection;
mod unification;

use std::cell::OnceCell;

use super::emitter::Emitter;
use super::layout::{Layout, Stop, stepped};
use super::ops::{Condition::*, Label, Op, Register::*};
use super::routines::Routines;
use super::state::{address_of, field, slot};
use crate::compile::{Code, Gate, GateKind, Instr, Reg, Routine};
use crate::program::Program;
use facts::{Fact, Facts};

/// What all lowerings share.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) layout: &'a Layout,
    pub(super) routines: &'a Routines<usize>,
}

/// The code that is being compiled, unless it is the machine's own.
struct Source<'a> {
    program: &'a Program,
    code: &'a Code,
    builtin_name: &'a dyn Fn(u32) -> &'static str,
    order: &'a [usize],
    /// Only code with floats needs this.
    live_registers: OnceCell<Vec<u64>>,
}

/// Where a branch goes.
#[derive(Clone, Copy)]
enum Target {
    Fail,
    /// To the interpreter, at the current instruction.
    Leave,
    /// To the instruction that is this far from the current one.
    Jump(i32),
    /// To a place within the current instruction. What is known there is the caller's concern.
    At(Label),
}

pub(super) struct Lowering<'a> {
    asm: &'a mut Emitter,
    layout: &'a Layout,
    routines: &'a Routines<usize>,
    instrs: &'a [Instr],
    source: Option<Source<'a>>,
    /// The index of the current instruction.
    at: usize,
    /// The instruction that control runs into from the current one.
    next: Option<usize>,
    facts: Facts,
    /// For each instruction that is jumped to, its label and what is known on all those jumps.
    arrivals: Vec<Option<Box<(Label, Facts)>>>,
    /// The cells that have been written above `Top`.
    taken: i32,
    floats: floats::Unboxed,
    /// The way to the interpreter at the current instruction, once it has been written.
    leave: Option<Label>,
    /// The ways to backtrack and to reach a routine, which all instructions share.
    fail: Option<Label>,
    thunks: Vec<(usize, Label)>,
}

impl<'a> Lowering<'a> {
    fn new(asm: &'a mut Emitter, context: Context<'a>, instrs: &'a [Instr], source: Option<Source<'a>>) -> Self {
        Self {
            asm,
            layout: context.layout,
            routines: context.routines,
            instrs,
            source,
            at: 0,
            next: None,
            facts: Facts::NONE,
            arrivals: vec![None; instrs.len()],
            taken: 0,
            floats: floats::Unboxed::default(),
            leave: None,
            fail: None,
            thunks: Vec::new(),
        }
    }

    /// Writes what can be reached from `start`, and gives the gates that lead into it.
    pub(super) fn write<'code>(
        asm: &mut Emitter,
        context: Context<'_>,
        program: &Program,
        code: &'code Code,
        start: &'code Gate,
        builtin_name: &dyn Fn(u32) -> &'static str,
    ) -> Vec<(&'code Gate, Label)> {
        let first = start.next.index_in(code.instrs()) - usize::from(start.kind == GateKind::Site);
        let order = &code.reverse_postorder(first);
        let source = Source { program, code, builtin_name, order, live_registers: OnceCell::new() };
        let mut lowering = Lowering::new(asm, context, code.instrs(), Some(source));
        let mut entries = vec![(start, lowering.arrive(first, &Facts::NONE))];
        for &index in order {
            let gate = code.instrs()[index].gate().and_then(|gate| code.gate(gate)).filter(|_| index != first);
            entries.extend(gate.zip(lowering.arrivals[index].as_ref().map(|arrival| arrival.0)));
            lowering.visit(index);
        }
        entries
    }

    /// Writes the instructions of one of the machine's own gates, which have no jumps.
    pub(super) fn write_own(asm: &mut Emitter, context: Context<'_>, instrs: &[Instr]) -> Label {
        let mut lowering = Lowering::new(asm, context, instrs, None);
        let entry = lowering.arrive(0, &Facts::NONE);
        (0..instrs.len()).for_each(|index| lowering.visit(index));
        entry
    }

    /// Writes an instruction, unless no path comes to it.
    fn visit(&mut self, index: usize) {
        if self.next != Some(index) && self.arrivals[index].is_none() {
            return;
        }
        if let Some(next) = self.next.filter(|&next| next != index || self.arrivals[index].is_some()) {
            self.settle(next);
            let label = self.arrive(next, &self.facts.clone());
            self.asm.jump(label);
        }
        if let Some(arrival) = self.arrivals[index].take() {
            self.asm.place(arrival.0);
            (self.facts, self.floats) = (arrival.1, floats::Unboxed::default());
        }
        (self.at, self.next, self.leave) = (index, Some(index + 1), None);
        self.instruction(self.instrs[index]);
    }

    fn instruction(&mut self, instr: Instr) {
        if !(self.data_instruction(instr) || self.arithmetic_instruction(instr)) {
            self.settle(self.at);
            self.other_instruction(instr);
        }
    }

    fn other_instruction(&mut self, instr: Instr) {
        match instr {
            Instr::Literal { to, .. } => {
                self.step(&[]);
                self.facts.set(to, Fact::among(facts::BOUND));
            }
            Instr::Reserve => self.reserve(),
            Instr::OpenBound { var, functor } => self.open_bound(var, functor),
            Instr::Qualify { arg, module } => self.qualify(arg, module),

            Instr::Allocate { size } => self.allocate(size, &[]),
            Instr::AllocateSave { size, saves } => self.allocate(size, &saves),
            Instr::AllocateSave2 { size, saves } => self.allocate(size, &saves),
            Instr::AllocateSave3 { size, saves } => self.allocate(size, &saves),
            Instr::Deallocate => self.deallocate(),

            Instr::Match { term, unbound, functor } => {
                self.expect_key(term, functor.cell(), Target::Jump(unbound), Target::Fail);
            }
            Instr::MatchPair { term, left, right, functor } => self.match_pair(term, left, right, functor),
            Instr::MatchPairWith { term, left, right, functor } => self.match_pair_with(term, left, right, functor),
            Instr::MatchConst { term, value } => self.match_const(term, value),
            Instr::Unify { a, b } => self.unify(a, b),

            Instr::Ordering { to, a, b } => self.ordering(to, a, b),
            Instr::Arg { to, index, term, .. } => self.arg(to, index, term),
            Instr::FunctorOf { name, arity, term, .. } => self.functor_of(name, arity, term),
            Instr::Is { types, a, otherwise } => self.test_type(types, a, otherwise),
            Instr::MayMatch { term, otherwise, key } => self.may_match(term, key, otherwise),
            Instr::MayUnify { a, b, otherwise } => self.may_unify(a, b, otherwise),
            Instr::Order { orders, a, b, otherwise } => self.order(orders, a, b, otherwise),
            Instr::Same { expected, a, b, otherwise } => self.same(expected, a, b, otherwise),
            Instr::SameConst { expected, a, otherwise, b } => self.same_const(expected, a, b, otherwise),
            Instr::Select { term, hit, key } => {
                self.expect_key(term, key, Target::Jump(1), Target::Jump(2));
                self.go(hit);
            }
            Instr::SelectList { term, nil, other } => self.select_list(term, nil, other),
            Instr::SplitList { term, to, nil, other } => {
                self.select_list(term, nil, other);
                self.load(&to, term, 0);
            }
            Instr::Switch { term, table } => self.switch(term, table),
            Instr::Else { to } | Instr::Jump { to } => self.go(to),

            Instr::Call { callee } => self.call(callee),
            Instr::Execute { callee } => self.execute(callee, false),
            Instr::Depart { callee } => self.execute(callee, true),
            Instr::Forward { callee } => self.enter(callee),
            Instr::Catch { callee } => self.catch(callee.target().module()),
            Instr::CallClosure { callee } => self.call_closure(callee.target().functor().arity()),
            Instr::CallGoal { extra, callee } => self.call_goal(extra, callee),
            Instr::Native { index, callee } => self.intrinsic(index, callee),
            Instr::Proceed => self.proceed(false),
            Instr::Return => self.proceed(true),
            Instr::ResumeCall => self.resume_call(),
            // No goal is ever woken here.
            Instr::Site { .. } | Instr::Wake { .. } => {}

            Instr::Fail if self.source.is_none() => self.backtrack(),
            Instr::Fail => self.finish_at(Target::Fail),
            Instr::Try { arity, alt } => self.try_clause(arity, alt),
            Instr::Retry { alt, .. } => self.retry(alt),
            Instr::Trust { .. } => self.trust(),
            Instr::Either { alt } => self.either(alt),
            Instr::Mark { to, above } => self.level(to, self.layout.choices.len, above),
            Instr::Barrier { to } => self.level(to, self.layout.barrier, 0),
            Instr::Cut { level, .. } => self.cut(level),
            Instr::NeckCut { .. } => self.pop_choice(),
            Instr::SoftCut { .. } => self.step(&[]),
            Instr::Or => self.or(),
            Instr::NextInteger => self.next_integer(),
            Instr::Routine { routine: Routine::ExitCatch } => self.exit_catch(),
            Instr::Routine { routine: Routine::Answer } => self.stop(Stop::Answer, slot(0)),
            _ => self.finish_at(Target::Leave),
        }
    }

    /// Records a jump to an instruction, and gives its label.
    fn arrive(&mut self, index: usize, facts: &Facts) -> Label {
        let arrival = self.arrivals[index].get_or_insert_with(|| Box::new((self.asm.label(), facts.clone())));
        arrival.1.merge(facts);
        arrival.0
    }

    fn index_at(&self, distance: i32) -> usize {
        self.at.wrapping_add_signed(distance as isize)
    }

    /// Has control run into the instruction that is this far away, in place of the next.
    fn go(&mut self, distance: i32) {
        self.next = Some(self.index_at(distance));
    }

    /// Ends the instruction with a jump.
    fn finish_at(&mut self, target: Target) {
        let label = self.label(target);
        self.asm.jump(label);
        self.next = None;
    }

    fn label(&mut self, target: Target) -> Label {
        match target {
            Target::At(label) => label,
            Target::Leave => self.leave(),
            Target::Jump(distance) if !matches!(self.instrs[self.index_at(distance)], Instr::Fail) => {
                debug_assert!(self.taken == 0 && self.floats.is_empty());
                self.arrive(self.index_at(distance), &self.facts.clone())
            }
            _ => {
                let fail = self.fail.unwrap_or_else(|| self.cold(Self::backtrack));
                *self.fail.insert(fail)
            }
        }
    }

    /// As `label`, for a jump that is taken only when this is known of a register.
    fn label_knowing(&mut self, target: Target, reg: Reg, fact: Fact) -> Label {
        let usual = self.facts.of(reg);
        self.facts.set(reg, fact);
        let label = self.label(target);
        self.facts.set(reg, usual);
        label
    }

    /// Writes a cold block, and forgets what it learns.
    fn cold(&mut self, write: impl FnOnce(&mut Self)) -> Label {
        let (block, before) = (self.asm.begin_cold(), (self.facts.clone(), self.floats, self.next));
        write(self);
        (self.facts, self.floats, self.next) = before;
        self.asm.end_cold(block)
    }

    /// A label that jumps to a routine, which may be too far away for a branch.
    fn thunk(&mut self, routine: usize) -> Label {
        if let Some(&(_, label)) = self.thunks.iter().find(|(known, _)| *known == routine) {
            return label;
        }
        let label = self.asm.cold(|asm| {
            asm.set(T2, routine as i64);
            asm.emit(Op::JumpTo(T2));
        });
        self.thunks.push((routine, label));
        label
    }

    fn leave(&mut self) -> Label {
        let write = |this: &mut Self| {
            this.settle(this.at);
            this.name_instruction();
            let leave = this.thunk(this.routines.leave);
            this.asm.jump(leave);
        };
        let leave = self.leave.unwrap_or_else(|| self.cold(write));
        *self.leave.insert(leave)
    }

    /// Prepares for the interpreter to run the current instruction.
    fn name_instruction(&mut self) {
        if self.facts.is_cp_stale {
            self.asm.store(field(self.layout.cp), address_of(self.layout.running));
        }
        self.asm.set(T0, address_of(&self.instrs[self.at]));
    }

    /// Has the interpreter run the current instruction, which goes on to the next or makes one of these jumps.
    fn step(&mut self, jumps: &[i32]) {
        let resume = self.step_without_next(jumps);
        self.asm.branch_if(T0, NotEqual, stepped(1), resume);
    }

    /// Steps, and takes the jumps. Gives the label at which to go on if control has left the code.
    fn step_without_next(&mut self, jumps: &[i32]) -> Label {
        self.name_instruction();
        self.asm.emit(Op::Call(self.routines.step));
        self.facts.forget_variables();
        for &distance in jumps {
            let label = self.label(Target::Jump(distance));
            self.asm.branch_if(T0, Equal, stepped(distance), label);
        }
        self.thunk(self.routines.resume)
    }

    /// A cold block that steps, and then goes to `done`.
    fn cold_step(&mut self, jumps: &[i32], done: Label) -> Label {
        self.cold(|this| {
            this.step(jumps);
            this.asm.jump(done);
        })
    }

    /// Brings the heap and the registers up to date, as the instruction with this index expects them.
    fn settle(&mut self, index: usize) {
        self.box_floats(index);
        self.update_top();
    }
}
