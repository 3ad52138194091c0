//! The disassembler: code as text, one instruction a line. It knows instructions only by their
//! declarations.

use std::fmt::{self, Formatter, Write};

use super::code::Code;
use super::operands::{Jump, Operand};
use crate::syntax::{WriteOptions, write_term};
use crate::term::{Arena, Atom, Cell, Functor, Graph, Tag};

/// How deep a literal is shown.
const MAX_DEPTH: usize = 6;

impl fmt::Display for Code {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (position, mut instr) in self.instrs().iter().copied().enumerate() {
            write!(f, "{position:4}  {}", instr.name())?;
            let mut outcome = Ok(());
            instr.operands(|name, operand| {
                if !matches!(operand, Operand::Owner(_) | Operand::OwnGate(_) | Operand::EndOfPart) {
                    outcome = outcome.and_then(|()| write!(f, " {name}="));
                }
                outcome = outcome.and_then(|()| write_operand(f, self, position, operand));
            });
            outcome.and_then(|()| f.write_char('\n'))?;
        }
        Ok(())
    }
}

/// An operand that the code does not own shows as `?`, because the verifier lists faulty code too.
fn write_operand(f: &mut Formatter<'_>, code: &Code, position: usize, operand: Operand<'_>) -> fmt::Result {
    let target = |jump: Jump| position as Jump + jump;
    match operand {
        Operand::Read(reg) | Operand::Write(reg) => write!(f, "x{reg}"),
        Operand::ReadSlot(slot) | Operand::WriteSlot(slot) => write!(f, "y{slot}"),
        Operand::Arguments(count) | Operand::NewFrame(count) | Operand::FrameSize(count) => {
            write!(f, "{count}")
        }
        Operand::LiveSlots(index) => {
            let Some(live) = code.resources().live.get(*index as usize) else { return f.write_char('?') };
            write!(f, "[{}]", live.iter().map(|slot| format!("y{slot}")).collect::<Vec<_>>().join(","))
        }
        Operand::Branch(jump) | Operand::NextClause(jump) | Operand::NextBranch(jump) => {
            write!(f, "@{}", target(*jump))
        }
        Operand::Branches(table) => {
            let Some(table) = code.resources().table(*table) else { return f.write_char('?') };
            let mut cases: Vec<_> = table
                .cases()
                .map(|(key, jump)| (target(jump), fmt::from_fn(|f| write_key(f, key)).to_string()))
                .collect();
            cases.sort();
            f.write_char('{')?;
            cases.iter().try_for_each(|(target, key)| write!(f, "{key}: @{target}, "))?;
            write!(f, "_: @{}}} unbound=@{}", target(table.default), target(table.unbound))
        }
        Operand::Called(callee) => {
            let (module, functor) = (callee.target().module(), callee.target().functor());
            if module != code.module {
                write_atom(f, module).and_then(|()| f.write_char(':'))?;
            }
            write_key(f, functor.cell())
        }
        Operand::Constant(cell) => write_key(f, *cell),
        Operand::NameAndArity(functor) => write_key(f, functor.cell()),
        Operand::ModuleName(module) => write_atom(f, *module),
        Operand::Literal(record) => match code.resources().literal(*record) {
            Some(record) => write_literal(f, record.graph(), record.root()),
            None => f.write_char('?'),
        },
        Operand::Plain(value) => write!(f, "{value:?}"),
        Operand::Owner(_) | Operand::OwnGate(_) | Operand::EndOfPart => Ok(()),
    }
}

/// A constant, a functor, or the hash that stands for a float, a string or a big integer.
fn write_key(f: &mut Formatter<'_>, key: Cell) -> fmt::Result {
    if key.is_functor() {
        let functor = Functor::from_cell(key);
        write_atom(f, functor.name()).and_then(|()| write!(f, "/{}", functor.arity()))
    } else if key.is(Tag::Boxed) || key.is_var() {
        write!(f, "#{:04x}", key.bits() >> 48)
    } else {
        write_literal(f, Arena::default().graph(), key)
    }
}

fn write_atom(f: &mut Formatter<'_>, atom: Atom) -> fmt::Result {
    write_key(f, Cell::atom(atom))
}

fn write_literal(f: &mut Formatter<'_>, graph: Graph<'_>, term: Cell) -> fmt::Result {
    let options = WriteOptions { quoted: true, max_depth: MAX_DEPTH, ..WriteOptions::default() };
    // A cut-off term is better than no listing.
    write_term(f, graph, term, &options).or_else(|_| f.write_str("..."))
}
