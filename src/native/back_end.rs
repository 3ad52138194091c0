//! Compiles from a gate, and points gates at the result.

use std::sync::Once;

use super::emitter::Emitter;
use super::layout::Layout;
use super::lower::{Context, Lowering};
use super::pages::Pages;
use super::routines::{self, Routines};
use super::perf_map;
use crate::compile::{Code, Gate, Instr};
use crate::limits::Reservation;
use crate::program::Program;

/// Longer code stays bytecode, because compiling cannot be interrupted.
const MAX_INSTRUCTIONS: usize = 30_000;

/// The native code that the process shares, and what it takes to make more.
pub(crate) struct BackEnd {
    layout: Layout,
    routines: Routines<usize>,
    /// The routines, and the code of the machine's own gates.
    shared: [Pages; 2],
    named: Once,
}

impl BackEnd {
    /// `None` if the system refuses executable memory. The result must never be dropped, since the machine's
    /// own gates point into it.
    pub(crate) fn new(layout: Layout) -> Option<Self> {
        let mut asm = Emitter::default();
        let labels = routines::write(&mut asm, &layout);
        let (routine_pages, addresses) = Pages::assemble(asm)?;
        let routines = labels.locate(|label| addresses.of(label));

        let (mut asm, context) = (Emitter::default(), Context { layout: &layout, routines: &routines });
        let write = |&(gate, instrs)| (gate, Lowering::write_own(&mut asm, context, instrs));
        let entries: Vec<_> = layout.own_gates.iter().map(write).collect();
        let (gate_pages, addresses) = Pages::assemble(asm)?;
        for (gate, label) in entries {
            gate.set_native(addresses.of(label).wrapping_sub(routines.origin));
        }
        Some(Self { layout, routines, shared: [routine_pages, gate_pages], named: Once::new() })
    }

    /// The address of an `extern "C" fn(machine, gate, recent) -> usize`, which runs until the machine stops,
    /// and gives a [`Stop`](super::Stop) or zero. The gate is not an alternative and has no arguments, and
    /// `recent` is the thread's cache of predicates.
    #[inline(always)]
    pub(crate) fn entry(&self) -> usize {
        self.routines.enter
    }

    /// Gives native code to `gate` and to the other gates of `code` that common paths lead to, and says whether it could.
    /// `builtin_name` names the builtin with an index.
    pub(crate) fn compile(
        &self,
        program: &Program,
        code: &Code,
        gate: &Gate,
        builtin_name: &dyn Fn(u32) -> &'static str,
    ) -> bool {
        match code.instrs() {
            [Instr::Native { index, .. }, ..] if !Lowering::is_intrinsic(builtin_name(*index), code) => {
                gate.set_native(self.distance(self.routines.builtin));
                return true;
            }
            [Instr::Stored { .. } | Instr::Foreign { .. }, ..] => return false,
            instrs if instrs.len() > MAX_INSTRUCTIONS => return false,
            _ => {}
        }
        // Most gates can be reached from the entry, and then share its pages.
        [code.entry(), gate].into_iter().all(|start| self.compile_from(program, code, start, builtin_name))
    }

    fn distance(&self, address: usize) -> usize {
        address.wrapping_sub(self.routines.origin)
    }

    fn compile_from(&self, program: &Program, code: &Code, gate: &Gate, builtin_name: &dyn Fn(u32) -> &'static str) -> bool {
        let mut made = code.profile().native();
        if gate.is_native() {
            return true;
        }
        let (mut asm, context) = (Emitter::default(), Context { layout: &self.layout, routines: &self.routines });
        let entries = Lowering::write(&mut asm, context, program, code, gate, builtin_name);
        let Some((pages, addresses)) = Pages::assemble(asm) else { return false };
        if program.has_perf_map() {
            self.named.call_once(|| {
                self.shared.iter().zip(["routines", "gates"]).for_each(|(pages, name)| perf_map::add(pages, name))
            });
            let (name, arity) = (code.functor.name().text(), code.functor.arity());
            perf_map::add(&pages, format_args!("{}:{}/{arity}", &*code.module.text(), &*name));
        }
        let reservation = Reservation::in_account(code.account().cloned(), pages.bytes());
        made.push((Box::new(pages), reservation));
        entries.into_iter().for_each(|(gate, label)| gate.set_native(self.distance(addresses.of(label))));
        true
    }
}
