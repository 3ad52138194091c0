//! The machine's side of native code: when to compile, the way in, and the helpers that native code calls.
//!
//! While native code is in use it is the outer loop. Its frame has the registers, and it calls the interpreter
//! for whatever it cannot do. Each helper catches panics, because that frame cannot be unwound.
#![allow(unsafe_code)]

use std::mem::offset_of;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use hornpipe_runtime::catch_panic;

use super::calls::{BACKTRACK, PROCEED};
use super::choices::{Choice, DISARMED, NEXT_INTEGER, OR};
use super::dispatch::Exit;
use super::frames::{ANSWER, CATCH, DEFERRED, FAIL, RUNNING};
use super::pointers::{Kept, Pc};
use super::raw::{BLOCK, Registers};
use super::{EngineOp, Machine, Request};
use crate::compile::{Gate, GateKind, Instr, Seen};
use crate::limits::fits;
use crate::native::{BackEnd, ChoiceFields, Helpers, Layout, REGISTERS_OFFSET, Stop, VecFields, stepped};
use crate::program::{Native, OccursCheck, Program, Recent};
use crate::term::{Cell, Tag};

/// The memory that compiling takes for a moment, for each instruction.
const WORKING_BYTES: usize = 2 << 10;

/// Made when code first gets hot. `None` if this system has no native code.
static BACK_END: OnceLock<Option<BackEnd>> = OnceLock::new();

/// The back end's entry, where a pull finds it with one load.
static ENTRY: AtomicUsize = AtomicUsize::new(0);

fn make_back_end() -> Option<BackEnd> {
    BackEnd::new(layout()).inspect(|back_end| ENTRY.store(back_end.entry(), Ordering::Relaxed))
}

/// How a machine runs code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tier {
    Interpreter,
    /// Native code is wanted, but the machine is not inside it yet.
    Warming,
    Native,
}

impl Tier {
    pub(super) fn of(program: &Program) -> Self {
        let is_wanted = program.native() != Native::Off
            && program.occurs_check() == OccursCheck::Off
            && program.arithmetic().has_plain_floats();
        if is_wanted && !matches!(BACK_END.get(), Some(None)) { Self::Warming } else { Self::Interpreter }
    }
}

impl Machine {
    /// Runs from a gate with no arguments, until there is something to ask of the driver.
    #[inline(always)]
    pub(super) fn run_from(&mut self, gate: Kept<Gate>) -> Request {
        match BACK_END.get() {
            Some(Some(_)) if self.tier != Tier::Interpreter => {
                self.tier = Tier::Native;
                self.run_native(gate)
            }
            _ => self.run_bytecode(gate),
        }
    }

    /// As `run_from`, if the machine was last in native code. It cannot panic.
    #[inline(always)]
    pub(super) fn run_if_native(&mut self, gate: Kept<Gate>) -> Option<Request> {
        (self.tier == Tier::Native).then(|| self.run_native(gate))
    }

    #[inline(always)]
    fn run_native(&mut self, gate: Kept<Gate>) -> Request {
        // SAFETY: the tier is `Native`, so the back end has made a function of this type, for machines of this
        // layout. It does what the interpreter would, and runs only code that the machine keeps alive.
        let stop = unsafe {
            let entry: extern "C" fn(&mut Self, usize, usize) -> usize =
                std::mem::transmute(ENTRY.load(Ordering::Relaxed));
            entry(self, gate.address(), Recent::table_address())
        };
        match stop {
            _ if stop == Stop::Pull as usize => Request::Engine(EngineOp::Pull),
            _ if stop == Stop::Yield as usize => Request::Yield,
            _ if stop == Stop::Answer as usize => self.answer(),
            _ if stop == Stop::PostAndPull as usize => Request::Engine(EngineOp::PostAndPull),
            _ => self.suspension.request.take().unwrap_or(Request::Checkpoint),
        }
    }

    #[inline(never)]
    fn run_bytecode(&mut self, gate: Kept<Gate>) -> Request {
        let x = &mut Registers::new();
        x.clear_first_block();
        match self.dispatch::<false>(x, gate.pc()) {
            Exit::Request(request) => request,
            _ => unreachable!("the loop hands over only when native code has called it"),
        }
    }

    pub(super) fn reread_native_flag(&mut self) {
        let wanted = Tier::of(self.program());
        if wanted == Tier::Interpreter || self.tier == Tier::Interpreter {
            self.tier = wanted;
        }
        self.is_eager = self.program().native() == Native::Always;
    }

    /// Whether to hand over to native code at this gate, which is compiled if it has become hot.
    #[inline(always)]
    pub(super) fn goes_native_at(&mut self, gate: Kept<Gate>) -> bool {
        self.tier != Tier::Interpreter
            && (gate.is_native() || gate.warm(self.is_eager) && self.compile(gate))
            && (self.tier == Tier::Native || self.stop_to_enter_native_code())
    }

    /// Native code is entered only when the machine is resumed. Always `false`.
    #[cold]
    fn stop_to_enter_native_code(&mut self) -> bool {
        self.request_checkpoint();
        false
    }

    #[cold]
    #[inline(never)]
    fn compile(&mut self, gate: Kept<Gate>) -> bool {
        if gate.owner().is_some_and(|code| !fits(code.instrs().len() * WORKING_BYTES)) {
            // Another query may have the room.
            gate.owner().inspect(|code| gate.cool(code.instrs().len()));
            return false;
        }
        let (back_end, builtins) = (BACK_END.get_or_init(make_back_end), self.builtins);
        let is_compiled = back_end.as_ref().zip(gate.owner()).is_some_and(|(back_end, code)| {
            back_end.compile(self.program(), &code, &gate, &|index| builtins[index as usize].name)
        });
        if !is_compiled {
            gate.never_compile();
        }
        self.check_after_builtin();
        is_compiled
    }

    /// Notes the dereferenced operands of arithmetic that was too much for the short way.
    #[inline(never)]
    pub(super) fn observe(&mut self, pc: Pc, a: Cell, b: Cell) {
        if self.tier != Tier::Interpreter
            && let Some(code) = pc.owner()
        {
            code.note_operands(pc.pointer(), self.classify(a, b));
        }
    }

    /// The interpreter says nothing of small integers, so this does if they made native code for floats leave.
    fn observe_integers(&self, x: &Registers, pc: Pc) {
        let (a, b) = match *pc.instr() {
            Instr::Evaluate { a, .. } | Instr::Unary { a, .. } | Instr::RankInt { a, .. } => (a, a),
            Instr::BinaryInt { a, .. } | Instr::AddInt { a, .. } | Instr::CompareInt { a, .. } => (a, a),
            Instr::Binary { a, b, .. } | Instr::Add { a, b, .. } | Instr::Subtract { a, b, .. } => (a, b),
            Instr::Compare { a, b, .. } | Instr::Rank { a, b, .. } => (a, b),
            _ => return,
        };
        if [a, b].iter().all(|&reg| self.deref(x.get(reg)).is(Tag::Int)) {
            pc.owner().inspect(|code| code.note_operands(pc.pointer(), Seen::OTHER));
        }
    }

    /// What a helper gives for the end of the interpreter's loop.
    #[inline(always)]
    fn hand_back(&mut self, exit: Exit) -> usize {
        match exit {
            Exit::Native(gate) => gate.address(),
            Exit::Request(request) => self.stop_native_code(request),
            Exit::Stepped(_) => unreachable!("only a single step ends within the code"),
        }
    }

    #[inline(always)]
    fn stop_native_code(&mut self, request: Request) -> usize {
        self.suspension.request = Some(request);
        0
    }
}

/// Declares functions that native code calls: see [`Helpers`].
macro_rules! helpers {
    ($(fn $name:ident($m:ident, $x:ident, $operand:ident: $kind:ty) $body:block)*) => {$(
        /// # Safety
        ///
        /// Native code must have spilled its registers, and `address` must be of code that the machine keeps.
        unsafe extern "C" fn $name($m: &mut Machine, locals: *mut u8, address: usize) -> usize {
            // SAFETY: the caller's promise.
            let $x = unsafe { &mut *locals.add(REGISTERS_OFFSET).cast::<Registers>() };
            // SAFETY: the caller's promise.
            let $operand = unsafe { <$kind>::from_address(address) };
            catch_panic(|| $body).unwrap_or_else(|message| {
                let request = $m.end_in_panic(message);
                $m.stop_native_code(request)
            })
        }
    )*};
}

helpers! {
    fn from_gate(m, x, gate: Kept<Gate>) {
        let pc = match gate.kind {
            GateKind::Alternative => BACKTRACK.pc(),
            _ if gate != BACKTRACK && m.goes_native_at(gate) => return gate.address(),
            _ => gate.pc(),
        };
        let exit = m.dispatch::<false>(x, pc);
        m.hand_back(exit)
    }

    fn from_instr(m, x, pc: Pc) {
        m.observe_integers(x, pc);
        let exit = m.dispatch::<false>(x, pc);
        m.hand_back(exit)
    }

    fn step(m, x, pc: Pc) {
        let exit = match m.dispatch::<true>(x, pc) {
            Exit::Stepped(next) if m.woken.is_empty() => return stepped(next.distance_from(pc)) as usize,
            Exit::Stepped(next) => m.dispatch::<false>(x, next),
            exit => exit,
        };
        m.hand_back(exit)
    }

    fn builtin(m, x, gate: Kept<Gate>) {
        let Instr::Native { index, callee } = *gate.pc().instr() else { unreachable!("the gate is a builtin's") };
        let builtin = &m.builtins[index as usize];
        m.callee = Kept::callee(callee);
        let outcome = (builtin.run)(m, x.args(builtin.arity));
        if m.suspension.request.is_some() { 0 } else { m.after_builtin(outcome).address() }
    }
}

/// Where a `Vec` that is `offset` bytes into the machine has its words. Rust promises three, in no order.
fn vec_fields<T: Copy>(offset: usize, element: T) -> VecFields {
    let mut probe = Vec::with_capacity(2);
    probe.push(element);
    const { assert!(size_of::<Vec<T>>() == size_of::<[usize; 3]>()) };
    // SAFETY: a `Vec` is a pointer, a capacity and a length, which fill its size.
    let words: [usize; 3] = unsafe { std::mem::transmute_copy(&probe) };
    let find = |value| words.iter().position(|&word| word == value).expect("a Vec has this word");
    let [start, len, capacity] =
        [probe.as_ptr().addr(), probe.len(), probe.capacity()].map(|value| (offset + 8 * find(value)) as i32);
    VecFields { start, len, capacity }
}

fn layout() -> Layout {
    macro_rules! offset {
        ($kind:ty, $($field:tt)+) => { offset_of!($kind, $($field)+) as i32 };
    }
    type Helper = unsafe extern "C" fn(&mut Machine, *mut u8, usize) -> usize;
    let [from_gate, from_instr, step, builtin] =
        [from_gate, from_instr, step, builtin].map(|helper: Helper| helper as usize);
    // SAFETY: these gates are the machine's own.
    let own = |gate: Kept<Gate>| unsafe { gate.own_code() };
    Layout {
        heap: vec_fields(offset_of!(Machine, heap.cells), Cell::NIL),
        stack: vec_fields(offset_of!(Machine, stack), Cell::NIL),
        choices: vec_fields(offset_of!(Machine, choices), Choice::bottom()),
        trail: vec_fields(offset_of!(Machine, trail), Cell::NIL),
        e: offset!(Machine, e),
        cp: offset!(Machine, cp),
        protected: offset!(Machine, protected),
        hb: offset!(Machine, hb),
        floor: offset!(Machine, floor),
        poll_at: offset!(Machine, poll_at),
        fuel: offset!(Machine, fuel),
        barrier: offset!(Machine, barrier),
        resource_level: offset!(Machine, resource_level),
        until_sample: offset!(Machine, sampler.until_sample),
        watched_below: offset!(Machine, sampler.watched_below),
        watched: offset!(Machine, sampler.watched),
        callee: offset!(Machine, callee),
        closure_handle: offset!(Machine, last_closure.handle),
        closure_arity: offset!(Machine, last_closure.arity),
        closure_entry: offset!(Machine, last_closure.entry),
        subject: offset!(Machine, suspension.subject),
        target: offset!(Machine, suspension.target),
        message: offset!(Machine, suspension.message),
        is_yield_slow: offset!(Machine, suspension.is_yield_slow),
        choice: ChoiceFields {
            size: size_of::<Choice>() as i32,
            alt: offset!(Choice, alt),
            cp: offset!(Choice, cp),
            e: offset!(Choice, e),
            heap: offset!(Choice, heap),
            trail: offset!(Choice, trail),
            top: offset!(Choice, top),
        },
        stack_margin: BLOCK as i32,
        helpers: Helpers { from_gate, from_instr, step, builtin },
        or: own(OR).0,
        disarmed: own(DISARMED).0,
        catch: own(CATCH).0,
        running: own(RUNNING).0,
        backtrack: own(BACKTRACK).0,
        own_gates: [OR, DISARMED, NEXT_INTEGER, ANSWER, CATCH, DEFERRED, FAIL, PROCEED, BACKTRACK]
            .map(own)
            .into(),
    }
}
