//! The flow of control and of registers in finished code, as the native back end needs it.

use super::effects::Flow;
use super::operands::Operand;
use super::{Code, Instr};

impl Code {
    /// Visits the instructions that control can come to after the one at `index`, even by way of a return or
    /// of backtracking. The one that follows it comes last.
    pub(crate) fn successors(&self, index: usize, mut visit: impl FnMut(usize)) {
        let mut instr = self.instrs()[index];
        let mut jump = |distance: i32| visit(index.wrapping_add_signed(distance as isize));
        if let Instr::Switch { table, .. } = instr
            && let Some(table) = self.table(table)
        {
            table
                .cases()
                .map(|(_, distance)| distance)
                .chain([table.default, table.unbound])
                .for_each(&mut jump);
        }
        instr.jumps(|distance| jump(*distance));
        if !instr.is_final() && instr.flow() != Flow::Never {
            jump(1);
        }
    }

    /// The instructions that can be reached from `start`, each after all that lead to it. Code has no loops.
    pub(crate) fn reverse_postorder(&self, start: usize) -> Vec<usize> {
        let (mut order, mut is_open) = (Vec::new(), vec![false; self.instrs().len()]);
        let mut pending = vec![(start, false)];
        while let Some((index, is_done)) = pending.pop() {
            if is_done {
                order.push(index);
            } else if !std::mem::replace(&mut is_open[index], true) {
                pending.push((index, true));
                let first = pending.len();
                self.successors(index, |next| pending.push((next, false)));
                pending[first..].reverse();
            }
        }
        order.reverse();
        order
    }

    /// For each instruction of `order`, a bit for each of the first 64 registers that it or a later one may read.
    pub(crate) fn live_registers(&self, order: &[usize]) -> Vec<u64> {
        let bit = |reg: u16| 1u64.unbounded_shl(reg.into());
        let below = |count: usize| !u64::MAX.unbounded_shl(count as u32);
        let mut live = vec![0; self.instrs().len()];
        for &index in order.iter().rev() {
            let (mut instr, mut read, mut written) = (self.instrs()[index], 0, 0);
            instr.operands(|_, operand| match operand {
                Operand::Read(reg) => read |= bit(*reg),
                Operand::Write(reg) => written |= bit(*reg),
                Operand::Arguments(count) => read |= below(*count as usize),
                Operand::Called(callee) => read |= below(callee.target().functor().arity()),
                _ => {}
            });
            // An instruction that jumps writes nothing.
            instr.jumps(|distance| written *= u64::from(*distance != 1));
            self.successors(index, |next| read |= live[next] & !if next == index + 1 { written } else { 0 });
            live[index] = read;
        }
        live
    }
}
