//! Fibers on pooled, guarded stacks.
