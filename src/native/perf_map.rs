//! The file from which `perf` learns the names of native code.

use std::fmt::Display;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};

use parking_lot::Mutex;

use super::pages::Pages;

static MAP: Mutex<Option<File>> = Mutex::new(None);

/// Makes the map, unless the process has it.
pub(crate) fn open() -> io::Result<()> {
    let mut map = MAP.lock();
    if map.is_none() {
        // `perf` looks nowhere else. An earlier process with this number may have left a file, and anyone
        // may have left a link, so the name is made afresh and never followed.
        let path = format!("/tmp/perf-{}.map", std::process::id());
        _ = std::fs::remove_file(&path);
        let file = OpenOptions::new().append(true).create_new(true).open(&path);
        *map = Some(file.map_err(|error| io::Error::new(error.kind(), format!("cannot create {path}: {error}")))?);
    }
    Ok(())
}

pub(super) fn add(pages: &Pages, name: impl Display) {
    if let Some(file) = &mut *MAP.lock() {
        let code = pages.code();
        let line = format!("{:x} {:x} {}\n", code.as_ptr().addr(), code.len(), name.to_string().escape_debug());
        // A full disk costs a profile some names, which is no reason to stop the program.
        _ = file.write_all(line.as_bytes());
    }
}
