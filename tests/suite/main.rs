//! The integration tests, as one binary so that they cost one link.

#[cfg(feature = "cli")]
mod programs;
mod rstream;
mod stream_algebra;
mod terms;
