//! The integration tests, as one binary so that they cost one link.

mod rstream;
mod stream_algebra;
mod terms;
