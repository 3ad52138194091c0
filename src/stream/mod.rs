//! Lazy stream combinators.
