//! The assembler for AArch64, with the standard procedure call convention.
#![allow(unsafe_code)]

use dynasmrt::aarch64::{Aarch64Relocation, encode_logical_immediate_64bit};
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

use super::locals;
use super::ops::{
    Address, Arithmetic, Condition, Float, FloatBinary, FloatUnary, Index, Label, Logic, Op, Operand, Register,
    Shift, Test,
};

/// How many registers of the bytecode have one of the processor's.
pub(super) const PINNED: u16 = 8;
pub(super) const FLOATS: u8 = 15;

/// Scratch registers: two for values, and x17 for addresses.
const FIRST: u8 = 15;
const SECOND: u8 = 16;
const ADDRESS: u8 = 17;
const ZERO: u8 = 31;

pub(super) fn page_size() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// Makes every thread of the process drop the instructions that it has fetched ahead, since the pages of new
/// code may have held other code. Kernels before 4.16 cannot, and rely on the interrupts of `munmap`.
pub(super) fn synchronize_threads() {
    const SYNC_CORE: libc::c_int = 1 << 5;
    const REGISTER_SYNC_CORE: libc::c_int = 1 << 6;
    // SAFETY: these commands of `membarrier` take no pointers.
    let barrier = |command: libc::c_int| unsafe { libc::syscall(libc::SYS_membarrier, command, 0, 0) } == 0;
    _ = barrier(SYNC_CORE) || barrier(REGISTER_SYNC_CORE) && barrier(SYNC_CORE);
}

/// The machine code, and the offset of each label. `None` if a branch is too far.
pub(super) fn assemble(ops: &[Op], labels: usize) -> Option<(Vec<u8>, Vec<usize>)> {
    let mut code = VecAssembler::new(0);
    let (places, labels) = (vec![0; labels], (0..labels).map(|_| code.new_dynamic_label()).collect());
    let mut assembler = Assembler { code, labels, places };
    ops.iter().for_each(|op| assembler.op(op));
    Some((assembler.code.finalize().ok()?, assembler.places))
}

fn number(register: Register) -> u8 {
    match register {
        Register::T0 => 0,
        Register::T1 => 1,
        Register::T2 => 2,
        Register::X(reg) => 3 + reg,
        Register::Heap => 11,
        Register::Top => 12,
        Register::Stack => 13,
        Register::Frame => 14,
        Register::Machine => 19,
        Register::Locals => 20,
    }
}

/// d8 to d15 belong to the caller, so floats start at d16.
fn float(Float(index): Float) -> u8 {
    16 + index
}

macro_rules! asm {
    ($this:ident; $($instruction:tt)*) => { dynasm!($this.code; .arch aarch64; $($instruction)*) };
}

/// Assembles a load or a store of a 64-bit register of either kind.
macro_rules! access {
    ($this:ident; $scaled:ident $unscaled:ident $kind:ident($register:expr), $address:expr) => {
        match $this.mode($address) {
            Mode::Scaled(base, offset) => asm!($this; $scaled $kind($register), [XSP(base), offset]),
            Mode::Unscaled(base, offset) => asm!($this; $unscaled $kind($register), [XSP(base), offset]),
            Mode::Bytes(base, index) => asm!($this; $scaled $kind($register), [XSP(base), X(index)]),
            Mode::Words(base, index) => asm!($this; $scaled $kind($register), [XSP(base), X(index), lsl 3]),
        }
    };
}

/// An address in a form that loads and stores take.
enum Mode {
    Scaled(u8, u32),
    Unscaled(u8, i32),
    Bytes(u8, u8),
    Words(u8, u8),
}

/// The constant, if an addition or a subtraction can hold it.
fn short(value: i64) -> Option<u32> {
    u32::try_from(value).ok().filter(|&value| value < 1 << 12)
}

struct Assembler {
    code: VecAssembler<Aarch64Relocation>,
    labels: Vec<DynamicLabel>,
    places: Vec<usize>,
}

impl Assembler {
    fn label(&self, label: Label) -> DynamicLabel {
        self.labels[label.0 as usize]
    }

    fn mode(&mut self, Address { base, index, offset }: Address) -> Mode {
        let mut base = number(base);
        let is_scaled = offset >= 0 && offset % 8 == 0 && offset < 8 << 12;
        let is_near = is_scaled || (-256..256).contains(&offset);
        if !is_near {
            self.constant(ADDRESS, offset.into());
            asm!(self; add X(ADDRESS), X(base), X(ADDRESS));
            base = ADDRESS;
        }
        let offset = if is_near { offset } else { 0 };
        match index {
            Index::Bytes(index) if offset == 0 => return Mode::Bytes(base, number(index)),
            Index::Words(index) if offset == 0 => return Mode::Words(base, number(index)),
            Index::Bytes(index) => asm!(self; add X(ADDRESS), X(base), X(number(index))),
            Index::Words(index) => asm!(self; add X(ADDRESS), X(base), X(number(index)), lsl 3),
            Index::None => {}
        }
        let base = if index == Index::None { base } else { ADDRESS };
        if is_scaled { Mode::Scaled(base, offset as u32) } else { Mode::Unscaled(base, offset) }
    }

    fn constant(&mut self, to: u8, value: i64) {
        let (bits, filler) = (value as u64, if value < 0 { 0xffff } else { 0 });
        let part = |shift: u32| (bits >> shift) as u32 & 0xffff;
        if value < 0 {
            asm!(self; movn X(to), !part(0) & 0xffff);
        } else {
            asm!(self; movz X(to), part(0));
        }
        for shift in [16, 32, 48].into_iter().filter(|&shift| part(shift) != filler) {
            asm!(self; movk X(to), part(shift), lsl shift);
        }
    }

    fn load(&mut self, to: u8, from: Operand) {
        match from {
            Operand::Register(from) => asm!(self; mov X(to), X(number(from))),
            Operand::Memory(address) => access!(self; ldr ldur X(to), address),
            Operand::Constant(value) => self.constant(to, value),
        }
    }

    fn in_register(&mut self, operand: Operand, scratch: u8) -> u8 {
        match operand {
            Operand::Register(register) => number(register),
            Operand::Constant(0) => ZERO,
            _ => {
                self.load(scratch, operand);
                scratch
            }
        }
    }

    /// `to = from + by`, setting the flags.
    fn add(&mut self, to: u8, from: u8, by: Operand) {
        match by {
            Operand::Constant(by) if let Some(by) = short(by) => asm!(self; adds X(to), XSP(from), by),
            Operand::Constant(by) if let Some(by) = short(by.wrapping_neg()) => asm!(self; subs X(to), XSP(from), by),
            _ => {
                let by = self.in_register(by, SECOND);
                asm!(self; adds X(to), X(from), X(by))
            }
        }
    }

    /// `to = from - by`, setting the flags.
    fn subtract(&mut self, to: u8, from: u8, by: Operand) {
        match by {
            Operand::Constant(by) if let Some(by) = short(by) => asm!(self; subs X(to), XSP(from), by),
            _ => {
                let by = self.in_register(by, SECOND);
                asm!(self; subs X(to), X(from), X(by))
            }
        }
    }

    fn op(&mut self, op: &Op) {
        match *op {
            Op::Here(label) => {
                self.places[label.0 as usize] = self.code.offset().0;
                self.code.dynamic_label(self.label(label));
            }
            Op::Move { to, from } => self.load(number(to), from),
            Op::LoadByte { to, from } => {
                debug_assert!(from.index == Index::None);
                self.add(ADDRESS, number(from.base), i64::from(from.offset).into());
                asm!(self; ldrb W(number(to)), [XSP(ADDRESS)])
            }
            Op::Store { to, from } => {
                let from = self.in_register(from, FIRST);
                access!(self; str stur X(from), to)
            }
            Op::Offset { to, from, offset } => self.add(number(to), number(from), i64::from(offset).into()),
            Op::Scale { to, from, offset } => {
                asm!(self; lsl X(number(to)), X(number(from)), 3);
                if offset != 0 {
                    self.add(number(to), number(to), i64::from(offset).into());
                }
            }
            Op::LabelAddress { to, label } => {
                let label = self.label(label);
                asm!(self; adr X(number(to)), =>label)
            }
            Op::Arithmetic { op, to, by, overflow } => {
                self.arithmetic(op, number(to), by, overflow.map(|label| self.label(label)))
            }
            Op::Logic { op, to, by } => self.logic(op, number(to), by),
            Op::Shift { op, to, by } => self.shift(op, number(to), by.map(u32::from)),
            Op::Divide => asm!(self; sdiv X(FIRST), x0, x1; msub x2, X(FIRST), x1, x0; mov x0, X(FIRST)),
            Op::MultiplyHigh => asm!(self; smulh x2, x0, x1),
            Op::Select { to, condition, from } => self.select(number(to), condition, from),
            Op::Increase { at, by, negative } => {
                access!(self; ldr ldur X(FIRST), at);
                self.add(FIRST, FIRST, by.into());
                access!(self; str stur X(FIRST), at);
                if let Some(negative) = negative.map(|label| self.label(label)) {
                    asm!(self; b.mi =>negative)
                }
            }
            Op::Branch(test, to) => self.branch(test, self.label(to)),
            Op::Jump(to) => {
                let to = self.label(to);
                asm!(self; b =>to)
            }
            Op::JumpTo(target) => asm!(self; br X(number(target))),
            Op::Table(ref labels) => {
                let table = self.code.new_dynamic_label();
                asm!(self; adr X(FIRST), =>table; add x2, X(FIRST), x2, lsl 2; br x2; =>table);
                labels.iter().for_each(|&label| self.op(&Op::Jump(label)));
            }
            Op::Enter => {
                asm!(self; stp x29, x30, [sp, -32]!; mov x29, sp; stp x19, x20, [sp, 16]);
                self.constant(FIRST, locals::BYTES.into());
                asm!(self; sub x20, x29, X(FIRST); mov sp, x20; mov x19, x0; mov x0, x1; mov x1, x2)
            }
            Op::Exit => asm!(self; mov sp, x29; ldp x19, x20, [sp, 16]; ldp x29, x30, [sp], 32; ret),
            Op::CallRust(function) => {
                asm!(self; mov x2, x0; mov x0, x19; mov x1, x20);
                self.op(&Op::Call(function))
            }
            Op::Call(routine) => {
                self.constant(SECOND, routine as i64);
                asm!(self; blr X(SECOND))
            }
            Op::BeginRoutine => asm!(self; str x30, [sp, -16]!),
            Op::Return => asm!(self; ldr x30, [sp], 16; ret),
            Op::EndRoutine => {}
            Op::FloatFromBits { to, from: Operand::Memory(from) } => access!(self; ldr ldur D(float(to)), from),
            Op::FloatFromBits { to, from } => {
                let from = self.in_register(from, FIRST);
                asm!(self; fmov D(float(to)), X(from))
            }
            Op::FloatFromInteger { to, from } => asm!(self; scvtf D(float(to)), X(number(from))),
            Op::StoreFloat { to, from } => access!(self; str stur D(float(from)), to),
            Op::FloatBinary { op, to, a, b } => self.float_binary(op, float(to), float(a), float(b)),
            Op::FloatUnary { op, to, from } => self.float_unary(op, float(to), float(from)),
            // Only a finite float less itself is a number.
            Op::BranchUnlessFinite(value, to) => {
                let (value, to) = (float(value), self.label(to));
                asm!(self; fsub d31, D(value), D(value); fcmp d31, d31; b.vs =>to)
            }
        }
    }

    fn arithmetic(&mut self, op: Arithmetic, to: u8, by: Operand, overflow: Option<DynamicLabel>) {
        match op {
            Arithmetic::Add => self.add(to, to, by),
            Arithmetic::Subtract => self.subtract(to, to, by),
            Arithmetic::Multiply => {
                let by = self.in_register(by, SECOND);
                return match overflow {
                    None => asm!(self; mul X(to), X(to), X(by)),
                    Some(overflow) => asm!(self
                        ; smulh X(FIRST), X(to), X(by); mul X(to), X(to), X(by)
                        ; cmp X(FIRST), X(to), asr 63; b.ne =>overflow
                    ),
                };
            }
        }
        if let Some(overflow) = overflow {
            asm!(self; b.vs =>overflow)
        }
    }

    fn logic(&mut self, op: Logic, to: u8, by: Operand) {
        match (op, by) {
            (Logic::And, Operand::Constant(mask)) if encode_logical_immediate_64bit(mask as u64).is_some() => {
                return asm!(self; and XSP(to), X(to), mask as u64);
            }
            _ => {}
        }
        let by = self.in_register(by, SECOND);
        match op {
            Logic::And => asm!(self; and X(to), X(to), X(by)),
            Logic::Or => asm!(self; orr X(to), X(to), X(by)),
            Logic::Xor => asm!(self; eor X(to), X(to), X(by)),
        }
    }

    fn shift(&mut self, op: Shift, to: u8, by: Option<u32>) {
        match (op, by) {
            (Shift::Left, Some(by)) => asm!(self; lsl X(to), X(to), by),
            (Shift::Right, Some(by)) => asm!(self; asr X(to), X(to), by),
            (Shift::UnsignedRight, Some(by)) => asm!(self; lsr X(to), X(to), by),
            (Shift::Left, None) => asm!(self; lsl X(to), X(to), x1),
            (Shift::Right, None) => asm!(self; asr X(to), X(to), x1),
            (Shift::UnsignedRight, None) => asm!(self; lsr X(to), X(to), x1),
        }
    }

    fn select(&mut self, to: u8, condition: Condition, from: Operand) {
        let from = self.in_register(from, SECOND);
        asm!(self; cmp X(to), X(from));
        match condition {
            Condition::Equal => asm!(self; csel X(to), X(from), X(to), eq),
            Condition::NotEqual => asm!(self; csel X(to), X(from), X(to), ne),
            Condition::Less => asm!(self; csel X(to), X(from), X(to), lt),
            Condition::LessOrEqual => asm!(self; csel X(to), X(from), X(to), le),
            Condition::Greater => asm!(self; csel X(to), X(from), X(to), gt),
            Condition::GreaterOrEqual => asm!(self; csel X(to), X(from), X(to), ge),
            Condition::UnsignedLess => asm!(self; csel X(to), X(from), X(to), lo),
            Condition::UnsignedGreaterOrEqual => asm!(self; csel X(to), X(from), X(to), hs),
        }
    }

    fn branch(&mut self, test: Test, to: DynamicLabel) {
        let if_equal = |is_equal| if is_equal { Condition::Equal } else { Condition::NotEqual };
        let condition = match test {
            Test::Compare(a, condition, b) => {
                let a = self.in_register(a, FIRST);
                self.subtract(ZERO, a, b);
                condition
            }
            Test::AnyBits(a, mask, expected) => {
                asm!(self; tst X(number(a)), u64::from(mask));
                if_equal(!expected)
            }
            Test::HasTag(a, tag, expected) => {
                asm!(self; and XSP(FIRST), X(number(a)), 7; cmp XSP(FIRST), tag as u32);
                if_equal(expected)
            }
            Test::Floats(a, condition, b) => {
                asm!(self; fcmp D(float(a)), D(float(b)));
                condition
            }
        };
        match condition {
            Condition::Equal => asm!(self; b.eq =>to),
            Condition::NotEqual => asm!(self; b.ne =>to),
            Condition::Less => asm!(self; b.lt =>to),
            Condition::LessOrEqual => asm!(self; b.le =>to),
            Condition::Greater => asm!(self; b.gt =>to),
            Condition::GreaterOrEqual => asm!(self; b.ge =>to),
            Condition::UnsignedLess => asm!(self; b.lo =>to),
            Condition::UnsignedGreaterOrEqual => asm!(self; b.hs =>to),
        }
    }

    fn float_binary(&mut self, op: FloatBinary, to: u8, a: u8, b: u8) {
        match op {
            FloatBinary::Add => asm!(self; fadd D(to), D(a), D(b)),
            FloatBinary::Subtract => asm!(self; fsub D(to), D(a), D(b)),
            FloatBinary::Multiply => asm!(self; fmul D(to), D(a), D(b)),
            FloatBinary::Divide => asm!(self; fdiv D(to), D(a), D(b)),
        }
    }

    fn float_unary(&mut self, op: FloatUnary, to: u8, from: u8) {
        match op {
            FloatUnary::Copy => asm!(self; fmov D(to), D(from)),
            FloatUnary::Negate => asm!(self; fneg D(to), D(from)),
            FloatUnary::Abs => asm!(self; fabs D(to), D(from)),
            FloatUnary::Sqrt => asm!(self; fsqrt D(to), D(from)),
        }
    }
}
