//! The integration tests, as one binary so that they cost one link.

mod bridges;
#[cfg(feature = "cli")]
mod command_line;
mod concurrency;
#[cfg(feature = "timely")]
mod dataflow;
#[cfg(feature = "cli")]
mod programs;
mod budgets;
mod cyclic_builtins;
mod queries;
mod rstream;
mod search;
mod rust_predicates;
mod sandbox;
mod exhaustion;
mod fuzz;
mod saved_files;
mod sockets;
mod stalls;
mod stream_algebra;
mod support;
#[cfg(all(unix, feature = "cli"))]
mod terminal;
mod terms;
mod function_loading;
#[cfg(feature = "net")]
mod network_readers;
mod stream_memory;
