//! An embeddable Prolog with first-class engines on fibers and lazy streams.
//!
#![doc = include_str!("../docs/embedding.md")]
#![warn(missing_debug_implementations)]
// Where there is no native code, what the other layers offer to it goes unused.
#![cfg_attr(
    not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
    allow(dead_code, unused_imports)
)]

// The tests share helpers with those outside the crate.
#[cfg(test)]
extern crate self as hornpipe;

mod arithmetic;
mod builtins;
mod compile;
mod convert;
mod embed;
mod engine;
mod error;
mod io;
mod library;
mod limits;
mod load;
mod machine;
mod native;
mod program;
mod search;
mod state;
pub mod stream;
mod syntax;
mod tabling;
mod term;
mod threads;

pub use convert::{FromTerm, Serde};
#[cfg(feature = "timely")]
pub use embed::dataflow;
pub use embed::{
    Answer, Answers, Builder, Canceller, Context, Engine, EngineStream, Function, IntoSolution,
    IntoSolutions, Limits, Pool, PoolMap, Prolog, Query, Spawned, Step, Workspace,
};
pub use error::{Error, ErrorKind, Location};
pub use program::Native;
pub use term::{Term, TermView, VarId};

/// The Rust examples in the manual are run as doctests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/concurrency.md")]
    struct Concurrency;
    #[doc = include_str!("../docs/cyclic-terms.md")]
    struct CyclicTerms;
    #[doc = include_str!("../docs/dicts-and-numbers.md")]
    struct DictsAndNumbers;
    #[doc = include_str!("../docs/search.md")]
    struct Search;
    #[doc = include_str!("../docs/streams.md")]
    struct Streams;
}
