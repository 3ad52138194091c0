//! The stream algebra for Rust iterators, generators on fibers, and r-streams.
//!
//! [`IteratorExt`] gives every iterator the sums and products of
//! `library(lazy_streams)`, in the same orders. They reach every element even
//! when their inputs are endless, and pull nothing before it is needed.
//! [`generate`] turns recursive code into an iterator. [`RStream`] is the
//! interleaving scheduler behind fair search.
//!
//! ```
//! use hornpipe::stream::IteratorExt;
//!
//! let mut pairs = (1u32..).convolve(1u32..);
//! assert_eq!(pairs.find(|(a, b)| a * a + b * b == 25), Some((3, 4)));
//! ```

mod algebra;
mod convolve;
mod distinct;
mod flat_map;
mod generate;
mod interleave;
mod memoize;
mod product;
mod rstream;

pub use algebra::IteratorExt;
pub use convolve::Convolve;
pub use distinct::Distinct;
pub use flat_map::FairFlatMap;
pub use generate::{Generate, Out, Stopped, generate, generate_with_stack};
pub use interleave::Interleave;
pub use memoize::Memoize;
pub use product::FairProduct;
pub use rstream::{Branch, RStream, Turn};
