//! Terms as rational trees: the algorithms that look at a term's whole graph.
//!
//! Each starts from [`nodes::Nodes`], which numbers the compounds of a term so that the rest can work on
//! plain arrays. Attributes are not part of a tree, except to the variant test.

mod canonical;
mod decompose;
mod dot;
mod fingerprint;
mod nodes;
mod partition;
#[cfg(test)]
mod tests;
mod variant;

use canonical::Classes;
