//! The integration tests, as one binary so that they cost one link.

mod bridges;
mod budgets;
#[cfg(feature = "cli")]
mod command_line;
mod concurrency;
mod cyclic_builtins;
#[cfg(feature = "timely")]
mod dataflow;
#[cfg(all(target_os = "linux", feature = "cli"))]
mod exhaustion;
mod function_loading;
mod fuzz;
#[cfg(feature = "net")]
mod network_readers;
#[cfg(feature = "cli")]
#[path = "../support/process.rs"]
mod process;
#[cfg(feature = "cli")]
mod programs;
mod queries;
mod rstream;
mod rust_predicates;
mod sandbox;
mod saved_files;
mod search;
mod signatures;
#[cfg(feature = "net")]
mod sockets;
mod stalls;
mod stream_algebra;
mod stream_memory;
mod support;
#[cfg(all(unix, feature = "cli"))]
mod terminal;
mod terms;
