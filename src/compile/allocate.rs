//! Gives each value a register and, if it must outlast a call, a slot.
//!
//! One forward pass keeps track of where the values are. The first edge into a label fixes where they
//! must be there, and later edges move them to suit. A value changes register only at a call, so
//! conditional jumps never need to. A frame is pushed only on the paths that need one.
//!
//! A slot holds one value for the life of its frame, because a choicepoint may come back for it.

use hashbrown::HashMap;

use super::instr::{HEAP_MARGIN, Instr, REGISTERS};
use super::ir::{Argument, FAIL, Label, Op, Unit, Value};
use super::liveness::{Liveness, ValueSet};
use super::operands::{Reg, Slot};
use crate::term::Cell;

/// How many operations ahead to look for the call that a value is meant for.
const FORESIGHT: usize = 48;
/// Never given to a value: it is the temporary that breaks cycles of moves.
const LAST_REGISTER: Reg = REGISTERS as Reg - 1;

/// The value of a register that is unused. It is never live.
const NOTHING: Value = Value::MAX;

/// An instruction whose jumps are still labels, or a label.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Instr(Instr),
    Label(Label),
    /// The `Op::Switch` at this index, on this register.
    Switch(usize, Reg),
}

#[derive(Clone, Default)]
struct State {
    /// The value last put in each register. The register is free if that value is not live.
    registers: Vec<Value>,
    saved: ValueSet,
    has_frame: bool,
    heap_used: usize,
}

impl State {
    fn register(&self, value: Value) -> Option<Reg> {
        self.registers.iter().position(|&held| held == value).map(|reg| reg as Reg)
    }

    fn put(&mut self, reg: Reg, value: Value) {
        if let Some(old) = self.register(value) {
            self.registers[old as usize] = NOTHING;
        }
        self.registers.resize(self.registers.len().max(reg as usize + 1), NOTHING);
        self.registers[reg as usize] = value;
    }

    fn is_free(&self, reg: Reg, live: &ValueSet) -> bool {
        !self.registers.get(reg as usize).is_some_and(|&value| live.contains(value))
    }
}

struct Allocator<'a> {
    ops: &'a [Op],
    arity: usize,
    liveness: &'a Liveness,
    position: usize,
    /// Where the values are now. `None` in unreachable code.
    state: Option<State>,
    at_label: Vec<Option<State>>,
    slots: HashMap<Value, Slot>,
    /// The hot code, and the cold code that is laid out after it.
    sections: [Vec<Item>; 2],
    is_cold: bool,
    /// Where the current clause starts in each section.
    clause_start: [usize; 2],
    live_slots: Vec<Box<[Slot]>>,
}

/// Gives the instructions of a unit, and stores the live slots of its sites in its resources.
pub(super) fn allocate(unit: &mut Unit<'_>) -> Vec<Item> {
    let liveness = Liveness::of(unit);
    let mut allocator = Allocator {
        ops: &unit.ops,
        arity: unit.arity(),
        liveness: &liveness,
        position: 0,
        state: None,
        at_label: vec![None; unit.labels],
        slots: HashMap::new(),
        sections: Default::default(),
        is_cold: false,
        clause_start: [0; 2],
        live_slots: Vec::new(),
    };
    for (position, (op, after)) in unit.ops.iter().zip(&liveness.after).enumerate() {
        allocator.position = position;
        if let Some(after) = after {
            allocator.operation(op, after);
        }
    }
    allocator.finish_clause();
    let [mut items, cold] = allocator.sections;
    unit.resources.live = allocator.live_slots;
    items.extend(cold);
    items.extend([Item::Label(FAIL), Item::Instr(Instr::Fail)]);
    items
}

impl Allocator<'_> {
    fn push(&mut self, item: Item) {
        self.sections[usize::from(self.is_cold)].push(item);
    }

    fn emit(&mut self, instr: Instr) {
        self.push(Item::Instr(instr));
    }

    fn operation(&mut self, op: &Op, after: &ValueSet) {
        self.state = match (op, self.state.take()) {
            (Op::Start(label), _) => Some(self.start(*label)),
            (Op::Label(label) | Op::Cold(label), state) => {
                if let Some(state) = state {
                    self.jump(state, *label);
                }
                self.is_cold = matches!(op, Op::Cold(_));
                self.arrive(*label)
            }
            (Op::Alternative(label), _) => {
                self.is_cold = false;
                self.arrive(*label).inspect(|_| self.site(after, false))
            }
            (_, None) => None,
            (Op::Do(instr), Some(state)) => self.instruction(state, *instr, after),
            (&Op::Call { callee: Some(callee), ref args, is_last: true, .. }, Some(state)) => {
                self.pass(&state, args);
                self.emit(if state.has_frame { Instr::Depart { callee } } else { Instr::Execute { callee } });
                None
            }
            (&Op::Call { callee, ref args, is_enclosed, .. }, Some(mut state)) => {
                self.save_all(&mut state, after.iter());
                self.pass(&state, args);
                self.emit(callee.map_or(Instr::Poll, |callee| Instr::Call { callee }));
                self.site(after, is_enclosed);
                Some(State { registers: Vec::new(), heap_used: 0, ..state })
            }
            (Op::Switch { term, .. }, Some(state)) => {
                let reg = state.register(*term).expect("clauses are selected before any call");
                self.push(Item::Switch(self.position, reg));
                None
            }
        };
    }

    fn start(&mut self, label: Label) -> State {
        self.finish_clause();
        self.is_cold = false;
        self.push(Item::Label(label));
        // An earlier clause may have used some of the heap's margin in tests that failed, so renew it.
        if self.at_label[label as usize].take().is_some_and(|state| state.heap_used > 0) {
            self.emit(Instr::Reserve);
        }
        State { registers: (0..self.arity as Value).collect(), ..State::default() }
    }

    /// Writes the size of the clause's frame, known only now, into its `Allocate` and `Site` instructions.
    fn finish_clause(&mut self) {
        for (section, start) in self.sections.iter_mut().zip(&mut self.clause_start) {
            for item in &mut section[*start..] {
                if let Item::Instr(Instr::Allocate { size } | Instr::Site { size, .. }) = item {
                    *size = self.slots.len() as Slot;
                }
            }
            *start = section.len();
        }
        self.slots.clear();
    }

    fn arrive(&mut self, label: Label) -> Option<State> {
        self.at_label[label as usize].take().inspect(|_| self.push(Item::Label(label)))
    }

    fn note_edge(&mut self, state: &State, label: Label) {
        let target = self.at_label[label as usize].get_or_insert_with(|| state.clone());
        target.heap_used = target.heap_used.max(state.heap_used);
    }

    fn jump(&mut self, mut state: State, label: Label) {
        self.note_edge(&state, label);
        let target = self.at_label[label as usize].clone().unwrap_or_default();
        let live = self.liveness.at(label);
        if target.has_frame {
            self.save_all(&mut state, live.iter().filter(|&value| target.saved.contains(value)));
        }
        let wanted = live.iter().filter_map(|value| Some((target.register(value)?, Argument::Value(value))));
        self.shuffle(&state, wanted.collect());
        if state.has_frame && !target.has_frame {
            self.emit(Instr::Deallocate);
        }
        self.emit(Instr::Jump { to: label });
    }

    fn instruction(&mut self, mut state: State, mut instr: Instr, after: &ValueSet) -> Option<State> {
        match instr {
            Instr::Jump { to: FAIL } | Instr::Fail => self.emit(Instr::Fail),
            // Selection leaves the arguments in place.
            Instr::Jump { to } if self.liveness.is_start(to) => self.emit(instr),
            Instr::Jump { to } => self.jump(state.clone(), to),
            Instr::Proceed => self.emit(if state.has_frame { Instr::Return } else { instr }),
            Instr::Either { alt } => {
                self.save_all(&mut state, self.liveness.at(alt).iter());
                self.note_edge(&State { registers: Vec::new(), heap_used: 0, ..state.clone() }, alt);
                self.emit(instr);
            }
            _ => {
                if state.heap_used + instr.heap_cells() > HEAP_MARGIN {
                    self.emit(Instr::Reserve);
                    state.heap_used = 0;
                }
                state.heap_used += instr.heap_cells();
                self.assign(&mut state, &mut instr, after);
                if !matches!(instr, Instr::Move { to, from } if to == from) {
                    self.emit(instr);
                }
            }
        }
        (!instr.is_final()).then_some(state)
    }

    /// Replaces the values of an instruction by registers, and notes its jumps.
    fn assign(&mut self, state: &mut State, instr: &mut Instr, after: &ValueSet) {
        let mut busy = after.clone();
        instr.reads(|value| busy.insert(*value));
        instr.writes(|value| busy.insert(*value));
        let mut source = None;
        instr.reads(|operand| *operand = *source.insert(self.fetch(state, *operand, &busy)));
        instr.jumps(|label| self.note_edge(state, *label));
        let source = source.filter(|_| matches!(instr, Instr::Move { .. }));
        busy.clone_from(after);
        instr.writes(|operand| {
            let value = *operand;
            *operand = self.choose(state, value, &busy, source);
            state.put(*operand, value);
            state.saved.remove(value);
            busy.insert(value);
        });
    }

    fn fetch(&mut self, state: &mut State, value: Value, busy: &ValueSet) -> Reg {
        state.register(value).unwrap_or_else(|| {
            let to = self.choose(state, value, busy, None);
            self.emit(Instr::Restore { to, slot: self.slots[&value] });
            state.put(to, value);
            to
        })
    }

    /// Picks a register for `value`: the one that the next call passes it in, or else one
    /// that the call does not use.
    fn choose(&self, state: &State, value: Value, busy: &ValueSet, preferred: Option<Reg>) -> Reg {
        let (mut hint, mut floor) = (None, 0);
        let mut is_aside = false;
        for op in self.ops[self.position..].iter().take(FORESIGHT) {
            match op {
                Op::Start(_) => break,
                Op::Cold(_) => is_aside = true,
                Op::Label(_) => is_aside = false,
                Op::Call { args, is_last, .. } if !is_aside => {
                    floor = floor.max(args.len());
                    hint = args.iter().position(|arg| matches!(arg, Argument::Value(arg) if *arg == value));
                    if hint.is_some() || !is_last {
                        break;
                    }
                }
                _ => {}
            }
        }
        let mut candidates =
            hint.map(|reg| reg as Reg).into_iter().chain(preferred).chain(floor as Reg..LAST_REGISTER);
        candidates.find(|&reg| state.is_free(reg, busy)).expect("the size of a clause is bounded")
    }

    fn save_all(&mut self, state: &mut State, values: impl Iterator<Item = Value>) {
        if !std::mem::replace(&mut state.has_frame, true) {
            self.emit(Instr::Allocate { size: 0 });
        }
        for value in values {
            if !state.saved.contains(value) {
                let next = self.slots.len() as Slot;
                let slot = *self.slots.entry(value).or_insert(next);
                let from = state.register(value).expect("a live value is in a register or a slot");
                self.emit(Instr::Save { slot, from });
                state.saved.insert(value);
            }
        }
    }

    fn site(&mut self, live: &ValueSet, is_enclosed: bool) {
        self.emit(Instr::Site { is_enclosed, size: 0, live: self.live_slots.len() as u32, gate: None });
        self.live_slots.push(live.iter().map(|value| self.slots[&value]).collect());
    }

    fn pass(&mut self, state: &State, args: &[Argument]) {
        self.shuffle(state, (0..).zip(args.iter().copied()).collect());
    }

    /// A parallel move: fills several registers as if all at once.
    fn shuffle(&mut self, state: &State, wanted: Vec<(Reg, Argument)>) {
        let mut moves: Vec<(Reg, Reg)> = Vec::new();
        let mut restores = Vec::new();
        let mut constants: Vec<(Reg, Cell)> = Vec::new();
        for &(to, argument) in &wanted {
            match argument {
                Argument::Const(value) => constants.push((to, value)),
                Argument::Value(value) => match state.register(value) {
                    Some(from) if from == to => {}
                    Some(from) => moves.push((to, from)),
                    None => restores.push(Instr::Restore { to, slot: self.slots[&value] }),
                },
            }
        }

        while let Some(&(_, blocked)) = moves.first() {
            if let Some(ready) = moves.iter().position(|(to, _)| moves.iter().all(|(_, from)| from != to)) {
                let (to, from) = moves.remove(ready);
                self.emit(Instr::Move { to, from });
            } else {
                self.emit(Instr::Move { to: LAST_REGISTER, from: blocked });
                moves
                    .iter_mut()
                    .filter(|(_, from)| *from == blocked)
                    .for_each(|(_, from)| *from = LAST_REGISTER);
            }
        }
        restores.into_iter().for_each(|restore| self.emit(restore));
        constants.into_iter().for_each(|(to, value)| self.emit(Instr::Const { to, value }));
    }
}
