//! Reading a source one chunk at a time.

use std::io::{self, Read};

pub(super) const CHUNK: usize = 32 << 10;

/// Appends one read of at most `wanted` bytes, and gives its length.
pub(super) fn read_onto(source: &mut dyn Read, bytes: &mut Vec<u8>, wanted: usize) -> io::Result<usize> {
    let start = bytes.len();
    bytes.resize(start + wanted, 0);
    let count = loop {
        match source.read(&mut bytes[start..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            count => break count,
        }
    };
    bytes.truncate(start + count.as_ref().map_or(0, |&count| count));
    count
}
