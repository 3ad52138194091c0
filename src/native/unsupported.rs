//! Stands in for the back end on systems that have none, where the interpreter runs everything.

use super::Layout;
use crate::compile::{Code, Gate};
use crate::program::Program;

pub(crate) const REGISTERS_OFFSET: usize = 0;

pub(crate) enum BackEnd {}

impl BackEnd {
    pub(crate) fn new(_: Layout) -> Option<Self> {
        None
    }

    pub(crate) fn entry(&self) -> usize {
        match *self {}
    }

    pub(crate) fn compile(&self, _: &Program, _: &Code, _: &Gate, _: &dyn Fn(u32) -> &'static str) -> bool {
        match *self {}
    }
}

/// With no native code there is nothing to name.
pub(crate) fn open_perf_map() -> std::io::Result<()> {
    Ok(())
}
