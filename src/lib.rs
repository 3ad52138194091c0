//! A Prolog that Rust programs embed.

pub mod stream;
