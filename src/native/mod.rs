//! Bytecode to machine code, for x86-64 and AArch64 Linux.
//!
//! ```text
//! Code --lower--> operations --x86_64, aarch64--> bytes --pages--> the code's gates
//! ```
//!
//! The interpreter is the slow path. Every guard comes before its instruction has any effect, and when one
//! fails native code *leaves*: the interpreter goes on from that instruction until a gate has native code. For
//! what is common but long, native code has the interpreter *step* one instruction, and goes on itself.
//!
//! Native code never runs while goals are woken or the occurs check is on, and its frames are never unwound.

cfg_select! {
    all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")) => {
        mod back_end;
        mod emitter;
        mod locals;
        mod lower;
        mod ops;
        mod pages;
        mod perf_map;
        mod routines;
        mod state;
        #[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
        #[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
        #[allow(clippy::useless_conversion, reason = "the assembler's macro converts each register's number")]
        mod target;
        mod unify;

        pub(crate) use back_end::BackEnd;
        pub(crate) use locals::REGISTERS_OFFSET;
        pub(crate) use perf_map::open as open_perf_map;
    }
    _ => {
        mod unsupported;

        pub(crate) use unsupported::{BackEnd, REGISTERS_OFFSET, open_perf_map};
    }
}
mod layout;

pub(crate) use layout::{ChoiceFields, Helpers, Layout, Stop, VecFields, stepped};
