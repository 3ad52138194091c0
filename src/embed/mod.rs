//! The Rust API: instances, queries, engines and Rust predicates.
//!
//! Every public value that can run Prolog holds a [`Prolog`], and nothing inside a program does. So
//! the last of them to be dropped can stop the engines that are left, and that frees everything.

mod answer;
mod arguments;
mod builder;
mod consult;
mod context;
mod define;
mod engine;
mod function;
mod limits;
mod prolog;
mod query;
mod run;

pub use answer::{Answer, Answers};
pub use builder::Builder;
pub use context::Context;
pub use engine::{Canceller, Engine, Step};
pub use function::{Function, IntoSolution, IntoSolutions};
pub use limits::Limits;
pub use prolog::Prolog;
pub use query::Query;
