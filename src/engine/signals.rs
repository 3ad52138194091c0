//! The goals that `thread_signal/2` has sent to a thread. Its driver has them run at its next checkpoint.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::task::Waker;

use parking_lot::Mutex;

use crate::limits::{Reserved, alert_all};
use crate::machine::Machine;
use crate::term::{Cell, Name, Term, atoms, system};

/// The global variable that is `true` while an engine takes no signals.
static BLOCKED: LazyLock<Name> = LazyLock::new(|| Name::permanent("$signals_blocked"));

pub(super) enum Delivery {
    None,
    /// The machine has left any wait, and will call the goal.
    Called,
    /// The machine must throw this ball.
    Throw(Term),
}

#[derive(Default)]
pub(crate) struct Signals {
    is_pending: AtomicBool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    goals: VecDeque<Reserved<Term>>,
    /// The waker of each [`Listener`], with the number of its chain.
    sleepers: Vec<(u64, Waker)>,
}

impl Signals {
    pub(crate) fn send(&self, goal: Term) {
        let mut state = self.state.lock();
        state.goals.push_back(Reserved::new(goal));
        self.is_pending.store(true, Ordering::Release);
        let sleepers = state.sleepers.clone();
        drop(state);
        alert_all();
        sleepers.into_iter().for_each(|(_, waker)| waker.wake());
    }

    #[inline]
    pub(crate) fn is_pending(&self) -> bool {
        self.is_pending.load(Ordering::Acquire)
    }

    pub(crate) fn pending(&self) -> Vec<Term> {
        self.state.lock().goals.iter().map(|goal| Term::clone(goal)).collect()
    }

    /// Takes the next goal, if `choose` gives something for it.
    fn take<T>(&self, choose: impl FnOnce(&Term) -> Option<T>) -> Option<T> {
        let mut state = self.state.lock();
        let chosen = choose(state.goals.front()?)?;
        let _dropped_unlocked = state.goals.pop_front();
        self.is_pending.store(!state.goals.is_empty(), Ordering::Release);
        drop(state);
        Some(chosen)
    }

    /// Delivers the next signal to a machine that has stopped at a checkpoint or to wait, if it can take one.
    pub(super) fn deliver(&self, machine: &mut Machine) -> Delivery {
        if is_blocked(machine) {
            return Delivery::None;
        }
        if let Some(ball) = self.take(thrown_ball) {
            return Delivery::Throw(ball);
        }
        let Some(goal) = self.take(|goal| machine.can_interpose().then(|| goal.clone())) else {
            return Delivery::None;
        };
        machine.interpose(system::RUN_SIGNAL, &goal);
        let place = machine.make_global(BLOCKED.atom());
        machine.assign(place, Cell::atom(atoms::TRUE));
        Delivery::Called
    }
}

/// Has a chain woken by each signal. It is kept from one wait to the next, so that a wait takes no lock for it.
pub(super) struct Listener {
    signals: Arc<Signals>,
    chain: u64,
    waker: Waker,
}

impl Listener {
    pub(super) fn new(signals: Arc<Signals>, chain: u64, waker: &Waker) -> Self {
        signals.state.lock().sleepers.push((chain, waker.clone()));
        Self { signals, chain, waker: waker.clone() }
    }

    pub(super) fn will_wake(&self, waker: &Waker) -> bool {
        self.waker.will_wake(waker)
    }

    pub(super) fn has_heard(&self) -> bool {
        self.signals.is_pending()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.signals.state.lock().sleepers.retain(|(chain, _)| *chain != self.chain);
    }
}

/// The ball, if the goal only throws one. That can end any wait.
fn thrown_ball(goal: &Term) -> Option<Term> {
    let [_, plain] = goal.unpack(":")?;
    plain.unpack("throw").map(|[ball]| ball).filter(|ball| !ball.is_var())
}

/// Whether the machine is inside `sig_atomic/1`, a cleanup handler or its setup, or is ending.
fn is_blocked(machine: &Machine) -> bool {
    let flag = machine.global(BLOCKED.atom()).map(|place| machine.graph().cells()[place]);
    flag.is_some_and(|flag| machine.graph().deref(flag) == Cell::atom(atoms::TRUE))
        || machine.is_setting_or_cleaning_up()
}
