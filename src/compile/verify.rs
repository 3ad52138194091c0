//! The verifier: checks that code keeps the rules that let the machine run it unchecked.
//!
//! On every path through the code:
//! - Control stays within the code, and reaches a `Site` only as a continuation.
//! - A register or a slot is read only after it is written, and not after a call has lost it.
//! - Frames are pushed and popped in pairs, and a `Site` describes its frame.
//! - At most [`HEAP_MARGIN`] cells are taken before the margin is renewed, and every compound is whole.
//!
//! It knows instructions only by their declarations. It does not follow the types of values.

use std::fmt;

use super::code::Code;
use super::effects::{Flow, Heap};
use super::instr::{HEAP_MARGIN, Instr, REGISTERS};
use super::liveness::ValueSet;
use super::operands::{Jump, Operand, Slot};

/// A broken rule, and the position of the instruction that breaks it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Fault(usize, &'static str);

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "instruction {} {}", self.0, self.1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Frame {
    Absent,
    Size(Slot),
    /// The paths to here disagree, so the code may only fail.
    Unknown,
}

/// What holds before an instruction, on all paths to it.
#[derive(Clone)]
struct State {
    registers: ValueSet,
    slots: ValueSet,
    frame: Frame,
    heap_used: usize,
    /// The arguments that the open compound still needs.
    unfilled: usize,
}

impl State {
    fn at_entry(arity: usize) -> Self {
        let (mut registers, slots) = (ValueSet::default(), ValueSet::default());
        (0..arity).for_each(|reg| registers.insert(reg as u16));
        Self { registers, slots, frame: Frame::Absent, heap_used: 0, unfilled: 0 }
    }

    /// Keeps only what also holds in `other`, and says whether that was a change.
    fn merge(&mut self, other: &Self) -> bool {
        let frame = if self.frame == other.frame { self.frame } else { Frame::Unknown };
        let heap_used = self.heap_used.max(other.heap_used);
        let has_changed = (frame, heap_used) != (self.frame, self.heap_used);
        (self.frame, self.heap_used) = (frame, heap_used);
        self.registers.intersect(&other.registers) | self.slots.intersect(&other.slots) | has_changed
    }

    fn has_slot(&self, slot: Slot) -> bool {
        matches!(self.frame, Frame::Size(size) if slot < size)
    }

    fn has_arguments(&self, count: usize) -> bool {
        (0..count).all(|reg| self.registers.contains(reg as u16))
    }
}

struct Verifier<'a> {
    code: &'a Code,
    /// By position. `None` where no path has been found.
    states: Vec<Option<State>>,
    /// The positions whose state has changed since they were checked.
    pending: Vec<usize>,
}

type Check = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Check {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub(super) fn verify(code: &Code) -> Result<(), Fault> {
    let mut verifier = Verifier { code, states: vec![None; code.instrs().len()], pending: Vec::new() };
    verifier.reach(0, 0, &State::at_entry(code.functor.arity()), false).map_err(|rule| Fault(0, rule))?;
    while let Some(position) = verifier.pending.pop() {
        verifier.instruction(position).map_err(|rule| Fault(position, rule))?;
    }
    Ok(())
}

impl Verifier<'_> {
    /// Notes a path to the instruction `distance` away from `position`.
    fn reach(&mut self, position: usize, distance: Jump, state: &State, is_continuation: bool) -> Check {
        let target = position.wrapping_add_signed(distance as isize);
        let flow = self.code.instrs().get(target).map_or(Flow::Never, Instr::flow);
        require(flow != Flow::Never, "leads out of the code")?;
        require((flow == Flow::Resume) == is_continuation, "confuses a site with another instruction")?;
        let has_changed = match &mut self.states[target] {
            Some(known) if known.unfilled != state.unfilled => return Err("jumps into or out of a compound"),
            Some(known) => known.merge(state),
            unknown => unknown.replace(state.clone()).is_none(),
        };
        self.pending.extend(has_changed.then_some(target));
        Ok(())
    }

    fn instruction(&mut self, position: usize) -> Check {
        let mut instr = self.code.instrs()[position];
        let mut state = self.states[position].clone().expect("a pending instruction has been reached");
        let (heap, flow) = (instr.heap(), instr.flow());
        state.heap_used = if heap == Heap::Renews { 0 } else { state.heap_used + instr.heap_cells() };
        require(state.heap_used <= HEAP_MARGIN, "overruns the heap's margin")?;
        if let Heap::Fills(cells) = heap {
            state.unfilled = state.unfilled.checked_sub(cells).ok_or("pushes an argument of no compound")?;
        } else if state.unfilled > 0 {
            let is_harmless = match heap {
                Heap::Renews => flow == Flow::Next,
                _ => flow == Flow::Pure && instr.heap_cells() == 0,
            };
            require(is_harmless, "comes before a compound is whole")?;
        }

        let (mut written, mut outcome) = (ValueSet::default(), Ok(()));
        instr.operands(|_, operand| {
            if let (Heap::Opens, Operand::NameAndArity(functor)) = (heap, &operand) {
                state.unfilled = functor.arity();
            }
            outcome = outcome.and_then(|()| self.operand(position, operand, &mut state, &mut written));
        });
        outcome?;
        state.registers.add_all(&written);
        self.go_on(position, flow, state)
    }

    /// Checks one operand. Registers that it writes wait in `written` until the end of the part, since
    /// the part's own reads and jumps do not see them.
    fn operand(
        &mut self,
        position: usize,
        operand: Operand<'_>,
        state: &mut State,
        written: &mut ValueSet,
    ) -> Check {
        const UNWRITTEN: &str = "reads a register that has no value";
        let resources = self.code.resources();
        match operand {
            Operand::Read(reg) => require(state.registers.contains(*reg), UNWRITTEN)?,
            Operand::Write(reg) => {
                require((*reg as usize) < REGISTERS, "writes a register that does not exist")?;
                written.insert(*reg);
            }
            Operand::EndOfPart => state.registers.add_all(written),
            Operand::Arguments(count) => {
                require(*count as usize == self.code.functor.arity(), "miscounts the arguments")?;
                require(state.has_arguments(*count as usize), UNWRITTEN)?;
            }
            Operand::Called(callee) => {
                require(state.has_arguments(callee.target().functor().arity()), UNWRITTEN)?
            }
            Operand::ReadSlot(slot) => {
                require(
                    state.has_slot(*slot) && state.slots.contains(*slot),
                    "reads a slot that has no value",
                )?;
            }
            Operand::WriteSlot(slot) => {
                require(state.has_slot(*slot), "writes a slot that does not exist")?;
                state.slots.insert(*slot);
            }
            Operand::NewFrame(size) => {
                require(state.frame == Frame::Absent, "pushes a second frame")?;
                (state.frame, state.slots) = (Frame::Size(*size), ValueSet::default());
            }
            Operand::FrameSize(size) => require(state.frame == Frame::Size(*size), "misdescribes its frame")?,
            Operand::LiveSlots(index) => {
                let live = resources.live.get(*index as usize).ok_or("names no list of slots")?;
                let saved = std::mem::take(&mut state.slots);
                require(live.iter().all(|&slot| saved.contains(slot)), "lists a slot that has no value")?;
                live.iter().for_each(|&slot| state.slots.insert(slot));
            }
            Operand::Branch(jump) => self.reach(position, *jump, state, false)?,
            Operand::Branches(table) => {
                let table = resources.table(*table).ok_or("points at a table that the code does not own")?;
                let mut jumps = table.cases().map(|(_, jump)| jump).chain([table.default, table.unbound]);
                jumps.try_for_each(|jump| self.reach(position, jump, state, false))?;
            }
            Operand::NextClause(jump) => {
                require(state.frame == Frame::Absent, "chooses among clauses inside a frame")?;
                let entry =
                    State { heap_used: state.heap_used, ..State::at_entry(self.code.functor.arity()) };
                self.reach(position, *jump, &entry, false)?;
            }
            Operand::NextBranch(jump) => {
                self.reach(
                    position,
                    *jump,
                    &State { registers: ValueSet::default(), ..state.clone() },
                    true,
                )?;
            }
            Operand::Literal(record) => {
                require(resources.literal(*record).is_some(), "points at a term that the code does not own")?;
            }
            Operand::Constant(cell) => require(!cell.is_var(), "holds a variable")?,
            Operand::NameAndArity(_) | Operand::ModuleName(_) | Operand::Plain(_) => {}
            Operand::Owner(_) | Operand::OwnGate(_) => {}
        }
        Ok(())
    }

    fn go_on(&mut self, position: usize, flow: Flow, mut state: State) -> Check {
        if let Flow::PopFrame | Flow::PopAndLeave = flow {
            require(matches!(state.frame, Frame::Size(_)), "pops a frame that is not there")?;
            state.frame = Frame::Absent;
        }
        match flow {
            Flow::Next | Flow::Pure | Flow::PopFrame | Flow::Resume => self.reach(position, 1, &state, false),
            Flow::Fork => {
                let has_else = matches!(self.code.instrs().get(position + 1), Some(Instr::Else { .. }));
                require(has_else, "has no else")?;
                self.reach(position, 1, &state, false)
            }
            Flow::Suspend => {
                self.reach(position, 1, &State { registers: ValueSet::default(), ..state }, true)
            }
            Flow::Leave | Flow::PopAndLeave => {
                require(state.frame == Frame::Absent, "leaves its frame behind")
            }
            Flow::Stop | Flow::Never => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::Instr::*;
    use super::*;
    use crate::compile::code::Resources;
    use crate::term::{Cell, Functor, atoms};

    /// What is wrong with this as the code of a predicate of one argument. Site 0 keeps slot 0, and
    /// site 1 keeps nothing.
    fn fault(instrs: &[Instr]) -> Option<String> {
        let resources = Resources { live: vec![[0].into(), [].into()], ..Resources::default() };
        let name = (atoms::USER, Functor::new(atoms::CALL, 1));
        match catch_unwind(AssertUnwindSafe(|| Code::new(name, instrs.to_vec(), resources, None))) {
            Ok(code) => verify(&code).err().map(|fault| fault.to_string()),
            Err(panic) => Some(panic.downcast_ref::<String>()?.lines().next()?.split_once(": ")?.1.into()),
        }
    }

    fn site(size: Slot, live: u32) -> Instr {
        Site { is_enclosed: false, size, live, gate: None }
    }

    const FRAME: Instr = AllocateSave { size: 1, saves: [(0, 0)] };
    const RESTORE: Instr = Restore { to: 0, slot: 0 };
    const OPEN: Instr = Open { to: 1, functor: Functor::LIST };

    #[test]
    fn sound_code_passes() {
        assert_eq!(fault(&[FRAME, Poll, site(1, 0), RESTORE, OPEN, Push2 { from: [0, 1] }, Return]), None);
        assert_eq!(fault(&[Move2 { moves: [(1, 0), (2, 1)] }, Unify { a: 1, b: 2 }, Proceed]), None);
        let full = [NewVar { to: 1 }; HEAP_MARGIN];
        assert_eq!(fault(&[&full[..], &[Reserve], &full, &[Proceed]].concat()), None);
    }

    #[test]
    fn each_broken_rule_is_reported_at_its_instruction() {
        let overrun = [&[NewVar { to: 1 }; HEAP_MARGIN + 1][..], &[Proceed]].concat();
        let on_one_path = [Wake { slow: 2 }, NewVar { to: 1 }, Unify { a: 0, b: 1 }, Proceed];
        let on_jumping = [Arg { to: 1, index: 0, term: 0, otherwise: 2 }, Fail, SoftCut { level: 1 }, Fail];
        let cases: &[(&[Instr], &str)] = &[
            (&[Move { to: 1, from: 0 }], "0 leads out of the code"),
            (&[Instr::Jump { to: -1 }], "0 leads out of the code"),
            (&[Move { to: 0, from: 1 }, Proceed], "0 reads a register that has no value"),
            (&[Move { to: u16::MAX, from: 0 }, Proceed], "0 writes a register that does not exist"),
            (&on_one_path, "2 reads a register that has no value"),
            (&on_jumping, "2 reads a register that has no value"),
            (
                &[FRAME, Poll, site(1, 0), Move { to: 1, from: 0 }, Return],
                "3 reads a register that has no value",
            ),
            (&[FRAME, Poll, site(1, 1), RESTORE, Return], "3 reads a slot that has no value"),
            (&[Allocate { size: 1 }, Poll, site(1, 0), Return], "2 lists a slot that has no value"),
            (&[FRAME, Poll, site(2, 0), Return], "2 misdescribes its frame"),
            (&[FRAME, Poll, Return], "1 confuses a site with another instruction"),
            (&[FRAME, site(1, 0), Return], "0 confuses a site with another instruction"),
            (&[FRAME, Save { slot: 1, from: 0 }, Return], "1 writes a slot that does not exist"),
            (&[FRAME, FRAME, Return], "1 pushes a second frame"),
            (&[FRAME, Proceed], "1 leaves its frame behind"),
            (&[Wake { slow: 2 }, FRAME, Return], "2 pops a frame that is not there"),
            (&[Try { arity: 0, alt: 1 }, Proceed], "0 miscounts the arguments"),
            (&[Select { term: 0, hit: 1, key: Cell::NIL }, Proceed], "0 has no else"),
            (&overrun, "20 overruns the heap's margin"),
            (&[OPEN, Push { from: 0 }, Proceed], "2 comes before a compound is whole"),
            (&[Push { from: 0 }, Proceed], "0 pushes an argument of no compound"),
        ];
        for (instrs, expected) in cases {
            assert_eq!(fault(instrs), Some(format!("instruction {expected}")));
        }
    }
}
