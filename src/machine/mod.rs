//! The abstract machine: one goal's heap, trail, frames and choicepoints, and the loop that runs code.
//!
//! Between instructions that poll, the whole state of a computation is the continuation: the frame
//! `e` and the site `cp` that describes it. Whatever else must happen (a woken goal, a cleanup
//! handler, a call that a poll interrupted) is pushed on it as a *deferred call*. So there is one way
//! to stop and one way to go on, nothing re-enters the loop, and the collector has one kind of root.
//!
//! The machine never calls the layers above it. It stops with a [`Request`] for its driver.

mod aliases;
mod arithmetic;
mod bags;
mod builtin;
mod calls;
mod choices;
mod collector;
mod continuation;
mod dispatch;
mod exceptions;
mod frames;
mod globals;
mod interpreter;
mod memory;
mod native_code;
mod pointers;
mod poll;
mod raw;
mod reflection;
mod request;
mod suspended_call;
mod suspension;
mod trail;
mod unify;

use std::any::Any;
use std::sync::Arc;

use hashbrown::HashMap;

pub(crate) use builtin::{Access, Builtin, Foreign};
pub(crate) use choices::Attempt;
pub(crate) use dispatch::order_atom;
pub(crate) use globals::SavedGlobals;
pub(crate) use request::{Ending, EngineOp, Request};
pub(crate) use suspended_call::SuspendedCall;
pub(crate) use suspension::{Posted, WaitContext};

use crate::arithmetic::Evaluator;
use crate::compile::{Gate, HEAP_MARGIN};
use crate::error::Outcome;
use crate::limits::{alerts, poll};
use crate::program::{Epoch, OccursCheck, Predicate, Program, Session};
use crate::state::{EngineState, InheritedState};
use crate::term::{Arena, Atom, Cell, Functor, Graph, Name, Record, atoms};
use choices::{Choice, ResourceEntry};
use pointers::{Kept, Pc};

/// The fields that native code uses come first, where short displacements reach them.
#[repr(C)]
pub(crate) struct Machine {
    /// Frames and the saved arguments of choicepoints. Its length is the room available, not the part in use.
    stack: Vec<Cell>,
    /// Never empty: backtracking into the first choicepoint ends the engine.
    choices: Vec<Choice>,
    trail: Vec<Cell>,
    /// The end of the current frame, or 0 if there is none.
    e: usize,
    cp: Kept<Gate>,
    /// The end of the part of the stack that choicepoints need.
    protected: usize,
    /// Changes to cells below this byte offset are trailed, and backtracking cuts the heap back to it.
    hb: usize,
    /// Backtracking keeps the cells below this offset: those that are frozen, and the old generation.
    floor: usize,
    /// A poll handles interrupts once the heap is this long. Zero forces the next poll to.
    poll_at: usize,
    /// Inferences left before the driver is consulted.
    fuel: i64,
    /// The number of choicepoints when the last stored predicate was called: the level that its cuts go to.
    barrier: usize,
    /// One more than the index of the newest choicepoint with a resource, or 0. A cut to a
    /// lower level must drop resources.
    resource_level: usize,
    sampler: aliases::Sampler,
    pub(crate) heap: Arena,
    /// `nb_setarg/3` may have linked older cells to those below this offset.
    frozen: usize,
    /// The end of the old generation.
    old: usize,
    /// The count of inferences at which the fuel runs out.
    clock: i64,
    /// The count of alerts when the driver was last consulted.
    alerts: u32,
    occurs_check: OccursCheck,
    /// Whether the trail has just been undone past a [`PROMOTION`](trail::PROMOTION).
    has_passed_promotion: bool,
    tier: native_code::Tier,
    /// Whether code is compiled when it is first run, and not when it is hot.
    is_eager: bool,
    /// Whether `epoch` keeps only what existed when the machine stopped: see [`park`](Self::park).
    is_parked: bool,
    /// The attributes of each attributed variable that was bound since the last poll, and its value.
    woken: Vec<[Cell; 2]>,
    /// The predicate through which the running builtin was called.
    callee: Kept<Predicate>,
    last_closure: calls::LastClosure,
    builtins: &'static [Builtin],
    pub(crate) evaluator: Evaluator,
    suspension: suspension::Suspension,
    memory: memory::Memory,
    inherited: Option<Arc<InheritedState>>,
    extras: Option<Box<Extras>>,
    /// Keeps alive the code and the predicates that have been retired since the last collection.
    epoch: Arc<Epoch>,
    /// The last field, so that it is dropped last: the fields above may point into its program.
    session: Arc<Session>,
}

/// The code and the predicates that the epoch does not keep alive, by address.
type Keeps = HashMap<usize, Arc<dyn Any + Send + Sync>>;

/// State that a simple engine never needs, allocated on first use.
#[derive(Default)]
struct Extras {
    resources: Vec<ResourceEntry>,
    bags: bags::Bags,
    /// For each global variable, the term `'$global'(Value)` on the heap.
    globals: HashMap<Name, Cell>,
    /// The goals of `undo/1`, one for each mark in the trail.
    undos: Vec<Record>,
    undo_bytes: usize,
    /// The `undo/1` goals that backtracking has passed, in the order to run them.
    due: Vec<Record>,
    kept: Keeps,
    aliases: aliases::Chains,
    /// The offsets of old cells that may point at young ones, though the trail does not say so.
    remembered: Vec<usize>,
    /// The predicates that were running when the last exception was raised, innermost first.
    trace: Vec<(Atom, Functor)>,
    ending: Option<Ending>,
    /// An abort to start when the running cleanup handler ends. Until then every call and
    /// return is interrupted to check.
    deferred_abort: Option<exceptions::DeferredAbort>,
    waiting: Option<suspension::Waiting>,
    /// The arguments of the builtin that is waiting, if it can be called again after a signal. Otherwise empty.
    restart: Vec<Cell>,
    call_state: suspended_call::CallState,
    state: Option<Box<EngineState>>,
    saved_globals: Option<SavedGlobals>,
}

impl Extras {
    /// The extras, allocated if need be. The allocation is out of line so that the test can be inlined.
    #[inline(always)]
    fn made(place: &mut Option<Box<Self>>) -> &mut Self {
        #[cold]
        #[inline(never)]
        fn make(place: &mut Option<Box<Extras>>) -> &mut Extras {
            place.insert(Box::default())
        }
        match place {
            Some(extras) => extras,
            None => make(place),
        }
    }
}

impl Machine {
    /// A machine with nothing to do until it is [started](Self::start).
    pub(crate) fn new(session: Arc<Session>, builtins: &'static [Builtin]) -> Self {
        let epoch = session.program().epochs.current();
        Self::with_epoch(session, builtins, epoch)
    }

    /// A machine for an engine that this one creates.
    pub(crate) fn child(&self) -> Self {
        self.child_in(self.session.clone())
    }

    /// A machine for a thread that this one creates.
    pub(crate) fn child_in(&self, session: Arc<Session>) -> Self {
        let mut child = Self::with_epoch(session, self.builtins, self.epoch.clone());
        child.inherited.clone_from(&self.inherited);
        child.memory.limit = self.memory.limit;
        child
    }

    fn with_epoch(session: Arc<Session>, builtins: &'static [Builtin], epoch: Arc<Epoch>) -> Self {
        let program = session.program();
        let mut choices = Vec::with_capacity(2);
        choices.push(Choice::bottom());
        Self {
            heap: Arena { cells: Vec::with_capacity(HEAP_MARGIN + 11), ..Arena::default() },
            stack: vec![Cell::NIL; 20],
            choices,
            trail: Vec::new(),
            e: 0,
            cp: frames::FINISH,
            protected: 0,
            hb: 0,
            floor: 0,
            frozen: 0,
            old: 0,
            poll_at: 0,
            fuel: 0,
            clock: 0,
            alerts: alerts(),
            barrier: 0,
            resource_level: 0,
            woken: Vec::new(),
            sampler: aliases::Sampler::default(),
            occurs_check: program.occurs_check(),
            tier: native_code::Tier::of(program),
            is_eager: false,
            has_passed_promotion: false,
            callee: Kept::predicate(program.predicate(atoms::USER, calls::CALL)),
            last_closure: calls::LastClosure::NONE,
            builtins,
            evaluator: Evaluator::new(program.arithmetic()),
            suspension: suspension::Suspension::default(),
            memory: memory::Memory::new(session.account()),
            inherited: None,
            extras: None,
            epoch,
            is_parked: false,
            session,
        }
    }

    /// Sets the machine to solve `goal` in `module`, and to answer with `template`. Both are on its heap.
    pub(crate) fn start(&mut self, module: Atom, goal: Cell, template: Cell) {
        self.push_frame(frames::ANSWER, &[template]);
        self.then_call_in(module, goal);
        self.open_account();
    }

    /// As `start`, with a goal and a template that are on the heap of `parent`.
    pub(crate) fn start_copy(&mut self, parent: &mut Self, module: Atom, goal: Cell, template: Cell) {
        // One copy of both keeps their shared variables.
        let both = parent.heap.compound(atoms::MINUS, &[template, goal]);
        let copy = parent.heap.copy_to(both, &mut self.heap).offset();
        self.start(module, self.heap.cells[copy + 2], self.heap.cells[copy + 1]);
    }

    #[inline(always)]
    pub(crate) fn graph(&self) -> Graph<'_> {
        self.heap.graph()
    }

    #[inline]
    pub(crate) fn program(&self) -> &Program {
        self.session.program()
    }

    #[inline]
    pub(crate) fn session(&self) -> &Arc<Session> {
        &self.session
    }

    /// Borrows both at once, for changing the program with terms of the heap.
    #[inline]
    pub(crate) fn session_and_heap(&mut self) -> (&Session, &mut Arena) {
        (&self.session, &mut self.heap)
    }

    #[inline(always)]
    fn extras(&mut self) -> &mut Extras {
        Extras::made(&mut self.extras)
    }

    /// Unifies each pair in turn.
    pub(crate) fn unify_all(&mut self, pairs: impl IntoIterator<Item = (Cell, Cell)>) -> Outcome {
        for (a, b) in pairs {
            poll()?;
            if !self.unify(a, b)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.end_scratch();
        self.save_globals();
    }
}
