//! The last pass: labels become distances, and the unit becomes [`Code`].

use std::sync::Arc;

use super::allocate::{Item, allocate};
use super::code::Code;
use super::instr::Instr;
use super::ir::{Label, Op, Unit};
use super::operands::Jump;
use super::peephole::improve;
use super::pointer::Ptr;
use super::switch::Table;

pub(super) fn assemble(prelude: &[Instr], mut unit: Unit<'_>) -> Arc<Code> {
    let mut in_tables = vec![false; unit.labels];
    for op in &unit.ops {
        if let Op::Switch { cases, default, unbound, .. } = op {
            let labels = cases.iter().map(|(_, label)| label).chain([default, unbound]);
            labels.for_each(|&label| in_tables[label as usize] = true);
        }
    }
    let items = improve(&allocate(&mut unit), in_tables);

    let mut addresses = vec![0; unit.labels];
    let mut next = prelude.len() as Jump;
    for item in &items {
        match item {
            Item::Label(label) => addresses[*label as usize] = next,
            _ => next += 1,
        }
    }

    let mut instrs = Vec::with_capacity(next as usize + 1);
    instrs.extend_from_slice(prelude);
    for item in items {
        let here = instrs.len() as Jump;
        let distance = |label: Label| addresses[label as usize] - here;
        match item {
            Item::Label(_) => {}
            Item::Instr(mut instr) => {
                instr.jumps(|jump| *jump = distance(*jump));
                instrs.push(instr);
            }
            Item::Switch(position, term) => {
                let Op::Switch { cases, default, unbound, .. } = &unit.ops[position] else {
                    unreachable!("the item was made from a switch");
                };
                let cases: Vec<_> = cases.iter().map(|&(key, label)| (key, distance(label))).collect();
                let tables = &mut unit.resources.tables;
                tables.push(Box::new(Table::new(&cases, distance(*default), distance(*unbound))));
                instrs.push(Instr::Switch { term, table: Ptr::to(&*tables[tables.len() - 1]) });
            }
        }
    }
    Code::new((unit.subject.module, unit.subject.functor), instrs, unit.resources, None)
}
