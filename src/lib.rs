//! An embeddable Prolog with first-class engines on fibers and lazy streams.
//!
#![doc = include_str!("../docs/embedding.md")]
#![allow(dead_code, unused_imports, unused_macros)]

mod arithmetic;
mod builtins;
mod convert;
mod compile;
mod embed;
mod engine;
mod error;
mod io;
mod library;
mod load;
mod machine;
mod program;
pub mod stream;
mod syntax;
mod term;

pub use convert::{FromTerm, Serde};
#[cfg(feature = "timely")]
pub use embed::dataflow;
pub use embed::{
    Answer, Answers, Builder, Canceller, Context, Engine, EngineStream, Function, IntoSolution, IntoSolutions, Limits,
    Pool, PoolMap, Prolog, Query, Spawned, Step,
};
pub use error::{Error, ErrorKind, Location};
pub use term::{Term, TermView, VarId};

#[cfg(doctest)]
#[doc = include_str!("../docs/cyclic-terms.md")]
struct CyclicTermsGuide;
