//! Compiled code and what it owns.
//!
//! Instructions refer to tables, literals, predicates and their own code by [`Ptr`]. A [`Code`] owns
//! or holds them all, so whoever runs it need only keep it alive.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::gate::{Gate, GateKind};
use super::instr::Instr;
use super::operands::{Operand, Slot};
use super::pointer::Ptr;
use super::profile::{Profile, Seen};
use super::switch::Table;
use super::verify::verify;
use crate::limits::{Account, Reservation};
use crate::term::{Atom, Functor, Holds, Name, Record};

/// The closure that a `Foreign` instruction runs, with its type erased.
pub(crate) type Attachment = Arc<dyn Any + Send + Sync>;

/// What instructions point at. The boxes keep their addresses while the lists grow.
#[derive(Default)]
#[allow(clippy::vec_box)]
pub(super) struct Resources {
    /// The live slots at each `Site`.
    pub(super) live: Vec<Box<[Slot]>>,
    pub(super) literals: Vec<Box<Record>>,
    pub(super) tables: Vec<Box<Table>>,
    pub(super) holds: Holds,
    pub(super) callees: Vec<Arc<dyn Any + Send + Sync>>,
}

impl Resources {
    /// The memory of all but the literals, which have reservations of their own.
    fn bytes(&self) -> usize {
        const BLOCK: usize = 48;
        let live: usize = self.live.iter().map(|slots| BLOCK + size_of_val(&**slots)).sum();
        let tables: usize = self.tables.iter().map(|table| BLOCK + table.bytes()).sum();
        live + tables + self.callees.len() * BLOCK / 2 + self.holds.table_bytes()
    }

    /// The table that an instruction points at, if it is one of these.
    pub(super) fn table(&self, wanted: Ptr<Table>) -> Option<&Table> {
        self.tables.iter().map(|table| &**table).find(|&table| Ptr::to(table) == wanted)
    }

    /// The literal that an instruction points at, if it is one of these.
    pub(super) fn literal(&self, wanted: Ptr<Record>) -> Option<&Record> {
        self.literals.iter().map(|record| &**record).find(|&record| Ptr::to(record) == wanted)
    }
}

/// The instructions of a predicate or a clause. It prints as its disassembly.
pub(crate) struct Code {
    /// The first is the entry.
    gates: Vec<Gate>,
    instrs: Vec<Instr>,
    profile: OnceLock<Box<Profile>>,
    resources: Resources,
    attachment: Option<Attachment>,
    pub(crate) module: Atom,
    pub(crate) functor: Functor,
    _name: Name,
    reservation: Reservation,
}

impl Code {
    /// Appends `End`, makes the gates, and fills in the operands that point at the new code. Debug builds verify it.
    pub(super) fn new(
        (module, functor): (Atom, Functor),
        mut instrs: Vec<Instr>,
        mut resources: Resources,
        attachment: Option<Attachment>,
    ) -> Arc<Self> {
        instrs.push(Instr::End { owner: None });
        instrs.shrink_to_fit();
        let code = Arc::new_cyclic(|this| {
            let gates = make_gates(&mut instrs, Ptr::to_future(this));
            for instr in &mut instrs {
                instr.operands(|_, operand| match operand {
                    Operand::Owner(owner) => *owner = Some(Ptr::to_future(this)),
                    Operand::Called(callee) => resources.callees.push(callee.target().procedure()),
                    _ => {}
                });
            }
            let own_bytes = size_of::<Self>() + size_of_val(&*instrs) + size_of_val(&*gates);
            let reservation = Reservation::new(own_bytes + resources.bytes());
            Self {
                gates,
                instrs,
                profile: OnceLock::new(),
                resources,
                attachment,
                module,
                functor,
                _name: functor.name().into(),
                reservation,
            }
        });
        if cfg!(debug_assertions)
            && let Err(fault) = verify(&code)
        {
            panic!("the compiler made faulty code: {fault}\n{code}");
        }
        code
    }

    pub(crate) fn instrs(&self) -> &[Instr] {
        &self.instrs
    }

    pub(super) fn resources(&self) -> &Resources {
        &self.resources
    }

    /// Code that is not compiled from clauses. It holds no atom but its own name.
    pub(crate) fn stub(
        name: (Atom, Functor),
        instrs: Vec<Instr>,
        attachment: Option<Attachment>,
    ) -> Arc<Self> {
        Self::new(name, instrs, Resources::default(), attachment)
    }

    #[inline]
    pub(crate) fn entry(&self) -> &Gate {
        &self.gates[0]
    }

    /// The gate that an instruction points at, if it is one of this code's.
    pub(crate) fn gate(&self, wanted: Ptr<Gate>) -> Option<&Gate> {
        self.gates.get(wanted.index_in(&self.gates))
    }

    /// The table that an instruction points at, if it is one of this code's.
    pub(crate) fn table(&self, wanted: Ptr<Table>) -> Option<&Table> {
        self.resources.table(wanted)
    }

    pub(crate) fn profile(&self) -> &Profile {
        self.profile.get_or_init(|| Box::new(Profile::new(self.instrs.len())))
    }

    /// Records the operands of an arithmetic instruction that has taken its slow path.
    pub(crate) fn note_operands(&self, instr: Ptr<Instr>, seen: Seen) {
        if self.profile().note(instr.index_in(&self.instrs), seen) {
            self.gates.iter().for_each(|gate| gate.cool(self.instrs.len()));
        }
    }

    #[inline]
    pub(crate) fn live_slots(&self, site: u32) -> &[Slot] {
        &self.resources.live[site as usize]
    }

    #[inline]
    pub(crate) fn attachment<T: Any>(&self) -> Option<&T> {
        self.attachment.as_deref()?.downcast_ref()
    }

    /// Roughly the memory that this code takes.
    pub(crate) fn bytes(&self) -> usize {
        let literals: usize = self.resources.literals.iter().map(|record| record.bytes()).sum();
        let native = self.profile.get().map(|profile| profile.native());
        let native: usize = native.iter().flat_map(|all| all.iter()).map(|(_, pages)| pages.bytes()).sum();
        self.reservation.bytes() + literals + native
    }

    /// The account of the query that is paying for this code, if any is.
    pub(crate) fn account(&self) -> Option<&Arc<Account>> {
        self.reservation.account()
    }
}

/// Makes a gate for the entry and for each instruction that names one. Neither list may move afterwards.
fn make_gates(instrs: &mut [Instr], owner: Ptr<Code>) -> Vec<Gate> {
    let kind = |instr: &Instr| match instr {
        Instr::Site { .. } => Some(GateKind::Site),
        Instr::Retry { .. } | Instr::Trust { .. } => Some(GateKind::Alternative),
        _ => None,
    };
    let mut gates = Vec::with_capacity(1 + instrs.iter().filter_map(kind).count());
    gates.push(Gate::new(GateKind::Entry, Ptr::element(instrs, 0), owner, instrs.len()));
    for index in 0..instrs.len() {
        let Some(kind) = kind(&instrs[index]) else { continue };
        let next = Ptr::element(instrs, index + usize::from(kind == GateKind::Site));
        gates.push(Gate::new(kind, next, owner, instrs.len()));
        instrs[index].operands(|_, operand| {
            if let Operand::OwnGate(gate) = operand {
                *gate = gates.last().map(Ptr::to);
            }
        });
    }
    gates
}
