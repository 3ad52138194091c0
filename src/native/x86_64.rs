//! The assembler for x86-64, with the System V ABI.

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

use super::locals;
use super::ops::{
    Address, Arithmetic, Condition, Float, FloatBinary, FloatUnary, Index, Label, Logic, Op, Operand, Register,
    Shift, Test,
};

/// How many registers of the bytecode have one of the processor's.
pub(super) const PINNED: u16 = 6;
pub(super) const FLOATS: u8 = 15;

/// r11 and xmm15.
const SCRATCH: u8 = 11;
const FLOAT_SCRATCH: u8 = 15;
/// The register of the machine points this far into it, so that a signed byte reaches twice as many fields.
const MACHINE_BIAS: i32 = 128;

pub(super) fn page_size() -> usize {
    4096
}

/// Makes new code visible to all threads, as this processor does by itself.
pub(super) fn synchronize_threads() {}

/// The machine code, and the offset of each label.
pub(super) fn assemble(ops: &[Op], labels: usize) -> Option<(Vec<u8>, Vec<usize>)> {
    let mut code = VecAssembler::new(0);
    let (places, labels) = (vec![0; labels], (0..labels).map(|_| code.new_dynamic_label()).collect());
    let mut assembler = Assembler { code, labels, places, call_bytes: 0 };
    ops.iter().for_each(|op| assembler.op(op));
    Some((assembler.code.finalize().ok()?, assembler.places))
}

fn number(register: Register) -> u8 {
    match register {
        // Division needs rax and rdx, and a shift needs rcx.
        Register::T0 => 0,
        Register::T1 => 1,
        Register::T2 => 2,
        Register::Machine => 3,
        Register::Locals => 4,
        Register::Heap => 5,
        Register::Top => 15,
        Register::Stack => 14,
        Register::Frame => 13,
        Register::X(reg) => [7, 6, 8, 9, 10, 12][reg as usize],
    }
}

macro_rules! asm {
    ($this:ident; $($instruction:tt)*) => { dynasm!($this.code; .arch x64; $($instruction)*) };
}

/// Assembles an instruction that has a memory operand between two runs of tokens, in its shortest form.
macro_rules! with_memory {
    ($this:ident; [$($before:tt)*] $address:ident [$($after:tt)*]) => {{
        let (base, offset) = $this.base_and_offset($address);
        match ($address.index, i8::try_from(offset)) {
            (Index::None, Ok(short)) => asm!($this; $($before)* [BYTE Rq(base) + short] $($after)*),
            (Index::None, _) => asm!($this; $($before)* [Rq(base) + offset] $($after)*),
            (Index::Bytes(by), Ok(short)) => asm!($this; $($before)* [BYTE Rq(base) + Rq(number(by)) * 1 + short] $($after)*),
            (Index::Bytes(by), _) => asm!($this; $($before)* [Rq(base) + Rq(number(by)) * 1 + offset] $($after)*),
            (Index::Words(by), Ok(short)) => asm!($this; $($before)* [BYTE Rq(base) + Rq(number(by)) * 8 + short] $($after)*),
            (Index::Words(by), _) => asm!($this; $($before)* [Rq(base) + Rq(number(by)) * 8 + offset] $($after)*),
        }
    }};
}

/// Assembles `mnemonic to, source` for a register `to`.
macro_rules! on_register {
    ($this:ident; $mnemonic:ident $to:ident, $source:expr) => {
        match $this.source($source) {
            Source::Register(from) => asm!($this; $mnemonic Rq($to), Rq(from)),
            Source::Byte(value) => asm!($this; $mnemonic Rq($to), BYTE value),
            Source::Word(value) => asm!($this; $mnemonic Rq($to), DWORD value),
            Source::Memory(address) => with_memory!($this; [$mnemonic Rq($to), QWORD] address []),
        }
    };
}

/// Assembles `mnemonic [at], source`.
macro_rules! on_memory {
    ($this:ident; $mnemonic:ident $at:ident, $source:expr) => {
        match $this.source($source) {
            Source::Register(from) => with_memory!($this; [$mnemonic QWORD] $at [, Rq(from)]),
            Source::Byte(value) => with_memory!($this; [$mnemonic QWORD] $at [, DWORD value.into()]),
            Source::Word(value) => with_memory!($this; [$mnemonic QWORD] $at [, DWORD value]),
            Source::Memory(_) => unreachable!("at most one operand is in memory"),
        }
    };
}

/// An operand in a form that instructions take.
enum Source {
    Register(u8),
    Byte(i8),
    Word(i32),
    Memory(Address),
}

struct Assembler {
    code: VecAssembler<X64Relocation>,
    labels: Vec<DynamicLabel>,
    places: Vec<usize>,
    /// How far the stack pointer is below the locals.
    call_bytes: i32,
}

impl Assembler {
    fn label(&self, label: Label) -> DynamicLabel {
        self.labels[label.0 as usize]
    }

    fn base_and_offset(&self, address: Address) -> (u8, i32) {
        let bias = match address.base {
            Register::Machine => -MACHINE_BIAS,
            Register::Locals => self.call_bytes,
            _ => 0,
        };
        (number(address.base), address.offset + bias)
    }

    fn source(&mut self, operand: Operand) -> Source {
        match operand {
            Operand::Memory(address) => Source::Memory(address),
            Operand::Constant(value) if let Ok(value) = value.try_into() => Source::Byte(value),
            Operand::Constant(value) if let Ok(value) = value.try_into() => Source::Word(value),
            _ => Source::Register(self.in_register(operand)),
        }
    }

    fn in_register(&mut self, operand: Operand) -> u8 {
        if let Operand::Register(register) = operand {
            return number(register);
        }
        self.load(SCRATCH, operand);
        SCRATCH
    }

    fn load(&mut self, to: u8, from: Operand) {
        match from {
            Operand::Register(from) => asm!(self; mov Rq(to), Rq(number(from))),
            Operand::Memory(address) => with_memory!(self; [mov Rq(to), QWORD] address []),
            Operand::Constant(value) if u32::try_from(value).is_ok() => asm!(self; mov Rd(to), DWORD value as i32),
            Operand::Constant(value) => asm!(self; mov Rq(to), QWORD value),
        }
    }

    fn op(&mut self, op: &Op) {
        match *op {
            Op::Here(label) => {
                self.places[label.0 as usize] = self.code.offset().0;
                self.code.dynamic_label(self.label(label));
            }
            Op::Move { to, from } => self.load(number(to), from),
            Op::LoadByte { to, from } => with_memory!(self; [movzx Rd(number(to)), BYTE] from []),
            Op::Store { to, from: Operand::Constant(value) } if let Ok(value) = i32::try_from(value) => {
                with_memory!(self; [mov QWORD] to [, value])
            }
            Op::Store { to, from } => {
                let from = self.in_register(from);
                with_memory!(self; [mov QWORD] to [, Rq(from)])
            }
            Op::Offset { to, from, offset } => {
                let address = from.at(offset);
                with_memory!(self; [lea Rq(number(to)),] address [])
            }
            Op::Scale { to, from, offset } => asm!(self; lea Rq(number(to)), [Rq(number(from)) * 8 + offset]),
            Op::LabelAddress { to, label } => {
                let label = self.label(label);
                asm!(self; lea Rq(number(to)), [=>label])
            }
            Op::Arithmetic { op, to, by, overflow } => {
                self.arithmetic(op, number(to), by);
                if let Some(overflow) = overflow.map(|label| self.label(label)) {
                    asm!(self; jo =>overflow)
                }
            }
            Op::Logic { op, to, by } => self.logic(op, number(to), by),
            Op::Shift { op, to, by } => self.shift(op, number(to), by.map(|by| by as i8)),
            Op::Divide => asm!(self; cqo; idiv rcx),
            Op::MultiplyHigh => asm!(self; imul rcx),
            Op::Select { to, condition, from } => self.select(number(to), condition, from),
            Op::Increase { at, by, negative } => {
                on_memory!(self; add at, Operand::Constant(by));
                if let Some(negative) = negative.map(|label| self.label(label)) {
                    asm!(self; js =>negative)
                }
            }
            Op::Branch(test, to) => self.branch(test, self.label(to)),
            Op::Jump(to) => {
                let to = self.label(to);
                asm!(self; jmp =>to)
            }
            Op::JumpTo(target) => asm!(self; jmp Rq(number(target))),
            Op::Table(ref labels) => self.table(labels),
            // With the return address and six pushes, eight more bytes align the stack.
            Op::Enter => asm!(self
                ; push rbx; push rbp; push r12; push r13; push r14; push r15
                ; sub rsp, locals::BYTES + 8
                ; lea rbx, [rdi + MACHINE_BIAS]; mov rax, rsi; mov rcx, rdx
            ),
            Op::Exit => asm!(self
                ; add rsp, locals::BYTES + 8
                ; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx
                ; ret
            ),
            Op::CallRust(function) => {
                let call_bytes = self.call_bytes;
                asm!(self; lea rdi, [BYTE rbx - 128]; lea rsi, [rsp + call_bytes]; mov rdx, rax);
                asm!(self; mov r11, QWORD function as i64; call r11)
            }
            Op::Call(routine) => asm!(self; mov r11, QWORD routine as i64; call r11),
            Op::BeginRoutine => {
                self.call_bytes = 16;
                asm!(self; sub rsp, BYTE 8)
            }
            Op::Return => asm!(self; add rsp, BYTE 8; ret),
            Op::EndRoutine => self.call_bytes = 0,
            Op::FloatFromBits { to, from: Operand::Memory(from) } => with_memory!(self; [movsd Rx(to.0), QWORD] from []),
            Op::FloatFromBits { to, from } => {
                let from = self.in_register(from);
                asm!(self; movq Rx(to.0), Rq(from))
            }
            // Clearing the register first ends a false dependence on its old value.
            Op::FloatFromInteger { to, from } => {
                asm!(self; xorps Rx(to.0), Rx(to.0); cvtsi2sd Rx(to.0), Rq(number(from)))
            }
            Op::StoreFloat { to, from } => with_memory!(self; [movsd QWORD] to [, Rx(from.0)]),
            Op::FloatBinary { op, to, a, b } => self.float_binary(op, to, a, b),
            Op::FloatUnary { op, to, from } => self.float_unary(op, to, from),
            // Only a finite float less itself is a number.
            Op::BranchUnlessFinite(Float(value), to) => {
                let (to, spare) = (self.label(to), FLOAT_SCRATCH);
                asm!(self; movaps Rx(spare), Rx(value); subsd Rx(spare), Rx(value); ucomisd Rx(spare), Rx(spare); jp =>to)
            }
        }
    }

    fn arithmetic(&mut self, op: Arithmetic, to: u8, by: Operand) {
        match op {
            Arithmetic::Add => on_register!(self; add to, by),
            Arithmetic::Subtract => on_register!(self; sub to, by),
            Arithmetic::Multiply => match self.source(by) {
                Source::Register(by) => asm!(self; imul Rq(to), Rq(by)),
                Source::Byte(value) => asm!(self; imul Rq(to), Rq(to), BYTE value),
                Source::Word(value) => asm!(self; imul Rq(to), Rq(to), DWORD value),
                Source::Memory(address) => with_memory!(self; [imul Rq(to), QWORD] address []),
            },
        }
    }

    fn logic(&mut self, op: Logic, to: u8, by: Operand) {
        match op {
            Logic::And if by == Operand::Constant(u32::MAX.into()) => asm!(self; mov Rd(to), Rd(to)),
            Logic::And => on_register!(self; and to, by),
            Logic::Or => on_register!(self; or to, by),
            Logic::Xor => on_register!(self; xor to, by),
        }
    }

    fn shift(&mut self, op: Shift, to: u8, by: Option<i8>) {
        match (op, by) {
            (Shift::Left, Some(by)) => asm!(self; shl Rq(to), by),
            (Shift::Right, Some(by)) => asm!(self; sar Rq(to), by),
            (Shift::UnsignedRight, Some(by)) => asm!(self; shr Rq(to), by),
            (Shift::Left, None) => asm!(self; shl Rq(to), cl),
            (Shift::Right, None) => asm!(self; sar Rq(to), cl),
            (Shift::UnsignedRight, None) => asm!(self; shr Rq(to), cl),
        }
    }

    fn select(&mut self, to: u8, condition: Condition, from: Operand) {
        let from = self.in_register(from);
        asm!(self; cmp Rq(to), Rq(from));
        match condition {
            Condition::Equal => asm!(self; cmove Rq(to), Rq(from)),
            Condition::NotEqual => asm!(self; cmovne Rq(to), Rq(from)),
            Condition::Less => asm!(self; cmovl Rq(to), Rq(from)),
            Condition::LessOrEqual => asm!(self; cmovle Rq(to), Rq(from)),
            Condition::Greater => asm!(self; cmovg Rq(to), Rq(from)),
            Condition::GreaterOrEqual => asm!(self; cmovge Rq(to), Rq(from)),
            Condition::UnsignedLess => asm!(self; cmovb Rq(to), Rq(from)),
            Condition::UnsignedGreaterOrEqual => asm!(self; cmovae Rq(to), Rq(from)),
        }
    }

    fn branch(&mut self, test: Test, to: DynamicLabel) {
        let if_zero = |is_zero| if is_zero { Condition::Equal } else { Condition::NotEqual };
        let condition = match test {
            Test::Compare(Operand::Memory(a), condition, b) => {
                on_memory!(self; cmp a, b);
                condition
            }
            Test::Compare(a, condition, b) => {
                let a = self.in_register(a);
                match self.source(b) {
                    Source::Register(b) => asm!(self; cmp Rq(a), Rq(b)),
                    Source::Byte(0) => asm!(self; test Rq(a), Rq(a)),
                    Source::Byte(value) => asm!(self; cmp Rq(a), DWORD value.into()),
                    Source::Word(value) => asm!(self; cmp Rq(a), DWORD value),
                    Source::Memory(address) => with_memory!(self; [cmp Rq(a), QWORD] address []),
                }
                condition
            }
            Test::AnyBits(a, mask, expected) => {
                asm!(self; test Rb(number(a)), mask as i8);
                if_zero(!expected)
            }
            Test::HasTag(a, tag, expected) => {
                match tag as i8 {
                    0 => asm!(self; test Rb(number(a)), 7),
                    tag => asm!(self; lea r11d, [BYTE Rq(number(a)) + -tag]; test r11b, 7),
                }
                if_zero(expected)
            }
            // Floats set the flags of an unsigned comparison.
            Test::Floats(a, condition, b) => {
                let is_swapped = matches!(condition, Condition::Greater | Condition::LessOrEqual);
                let (a, b) = if is_swapped { (b, a) } else { (a, b) };
                asm!(self; ucomisd Rx(a.0), Rx(b.0));
                match condition {
                    Condition::Less | Condition::Greater => Condition::UnsignedLess,
                    Condition::LessOrEqual | Condition::GreaterOrEqual => Condition::UnsignedGreaterOrEqual,
                    equality => equality,
                }
            }
        };
        match condition {
            Condition::Equal => asm!(self; je =>to),
            Condition::NotEqual => asm!(self; jne =>to),
            Condition::Less => asm!(self; jl =>to),
            Condition::LessOrEqual => asm!(self; jle =>to),
            Condition::Greater => asm!(self; jg =>to),
            Condition::GreaterOrEqual => asm!(self; jge =>to),
            Condition::UnsignedLess => asm!(self; jb =>to),
            Condition::UnsignedGreaterOrEqual => asm!(self; jae =>to),
        }
    }

    /// Each entry is the distance from itself to its label.
    fn table(&mut self, labels: &[Label]) {
        let table = self.code.new_dynamic_label();
        asm!(self
            ; lea r11, [=>table]; lea r11, [r11 + rdx * 4]; movsxd rdx, DWORD [r11]; add rdx, r11; jmp rdx
            ; .align 4; =>table
        );
        for &label in labels {
            let label = self.label(label);
            asm!(self; .rel32 =>label)
        }
    }

    fn float_binary(&mut self, op: FloatBinary, to: Float, a: Float, b: Float) {
        self.float_unary(FloatUnary::Copy, to, a);
        match op {
            FloatBinary::Add => asm!(self; addsd Rx(to.0), Rx(b.0)),
            FloatBinary::Subtract => asm!(self; subsd Rx(to.0), Rx(b.0)),
            FloatBinary::Multiply => asm!(self; mulsd Rx(to.0), Rx(b.0)),
            FloatBinary::Divide => asm!(self; divsd Rx(to.0), Rx(b.0)),
        }
    }

    fn float_unary(&mut self, op: FloatUnary, Float(to): Float, Float(from): Float) {
        match op {
            FloatUnary::Copy if to == from => {}
            FloatUnary::Copy => asm!(self; movaps Rx(to), Rx(from)),
            FloatUnary::Negate => asm!(self; movq r11, Rx(from); btc r11, 63; movq Rx(to), r11),
            FloatUnary::Abs => asm!(self; movq r11, Rx(from); btr r11, 63; movq Rx(to), r11),
            FloatUnary::Sqrt => asm!(self; sqrtsd Rx(to), Rx(from)),
        }
    }
}
