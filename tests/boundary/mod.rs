//! Safe Rust cannot harm its host. `.ci/outside` also runs these in an unoptimised crate of their own.
#![forbid(unsafe_code)]

mod executors;
mod heap;
mod panics;
mod pinning;
mod stacks;
mod support;
mod thread_end;
