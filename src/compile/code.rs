//! Compiled code and what it owns.
//!
//! Instructions refer to tables, literals, predicates and their own code by [`Ptr`]. A [`Code`] owns
//! or holds them all, so whoever runs it need only keep it alive.

use std::any::Any;
use std::sync::Arc;

use super::instr::Instr;
use super::operands::{Operand, Slot};
use super::pointer::Ptr;
use super::switch::Table;
use super::verify::verify;
use crate::limits::Reservation;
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

impl Instr {
    /// The instruction's `Owner` operand. `None` if it has no such operand, and `Some(None)` if the
    /// instruction is the machine's own.
    #[inline]
    pub(crate) fn owner(mut self) -> Option<Option<Ptr<Code>>> {
        let mut found = None;
        self.operands(|_, operand| {
            if let Operand::Owner(owner) = operand {
                found = Some(*owner);
            }
        });
        found
    }
}

/// The instructions of a predicate or a clause. It prints as its disassembly.
pub(crate) struct Code {
    instrs: Box<[Instr]>,
    resources: Resources,
    attachment: Option<Attachment>,
    pub(crate) module: Atom,
    pub(crate) functor: Functor,
    _name: Name,
    reservation: Reservation,
}

impl Code {
    /// Appends `End` and points every `Owner` operand at the new code. Debug builds verify it.
    pub(super) fn new(
        (module, functor): (Atom, Functor),
        mut instrs: Vec<Instr>,
        mut resources: Resources,
        attachment: Option<Attachment>,
    ) -> Arc<Self> {
        instrs.push(Instr::End { owner: None });
        let code = Arc::new_cyclic(|this| {
            for instr in &mut instrs {
                instr.operands(|_, operand| match operand {
                    Operand::Owner(owner) => *owner = Some(Ptr::to_future(this)),
                    Operand::Called(callee) => resources.callees.push(callee.target().procedure()),
                    _ => {}
                });
            }
            let reservation = Reservation::new(size_of::<Self>() + size_of_val(&*instrs) + resources.bytes());
            Self {
                instrs: instrs.into(),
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

    pub(super) fn instrs(&self) -> &[Instr] {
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
    pub(crate) fn entry(&self) -> Ptr<Instr> {
        Ptr::first(&self.instrs)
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
        self.reservation.bytes() + literals
    }

    /// Whether some query is paying for this code.
    pub(crate) fn is_charged(&self) -> bool {
        self.reservation.account().is_some()
    }
}
