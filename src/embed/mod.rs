//! The Rust API: instances, queries, engines and Rust predicates.
//!
//! Every public value that can run Prolog holds a [`Prolog`], and nothing inside a program does. So
//! the last of them to be dropped can stop the engines that are left, and that frees everything.

mod answer;
mod arguments;
mod asynchronous;
mod builder;
mod canceller;
mod clauses;
mod consult;
mod context;
#[cfg(feature = "timely")]
pub mod dataflow;
mod define;
mod engine;
mod function;
mod generator;
mod guarded;
mod limits;
mod pool;
mod prolog;
mod query;
mod run;
mod solution;
mod workspace;

pub use answer::{Answer, Answers};
pub use asynchronous::EngineStream;
pub use builder::Builder;
pub use canceller::Canceller;
pub use context::Context;
pub use engine::Engine;
pub use function::Function;
pub use limits::Limits;
pub use pool::{Pool, PoolMap, Spawned};
pub use prolog::Prolog;
pub use query::Query;
pub use run::Step;
pub use solution::{IntoSolution, IntoSolutions};
pub use workspace::Workspace;
