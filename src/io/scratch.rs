//! Strings for text that one builtin makes and drops, which are reused so that short text needs no allocation.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// A thread keeps up to this many strings, of up to this capacity.
const MOST_KEPT: usize = 4;
const LARGEST_KEPT: usize = 1024;

thread_local! {
    static SPARE: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

pub(crate) struct Scratch(String);

impl Default for Scratch {
    #[inline(always)]
    fn default() -> Self {
        Self(SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten().unwrap_or_default())
    }
}

impl From<&str> for Scratch {
    #[inline(always)]
    fn from(text: &str) -> Self {
        let mut scratch = Self::default();
        scratch.push_str(text);
        scratch
    }
}

impl From<String> for Scratch {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl From<Scratch> for String {
    fn from(mut scratch: Scratch) -> Self {
        std::mem::take(&mut scratch.0)
    }
}

impl Drop for Scratch {
    #[inline]
    fn drop(&mut self) {
        if (1..=LARGEST_KEPT).contains(&self.0.capacity()) {
            self.0.clear();
            let _ = SPARE.try_with(|spare| {
                let mut spare = spare.borrow_mut();
                if spare.len() < MOST_KEPT {
                    spare.push(std::mem::take(&mut self.0));
                }
            });
        }
    }
}

impl Deref for Scratch {
    type Target = String;

    #[inline]
    fn deref(&self) -> &String {
        &self.0
    }
}

impl DerefMut for Scratch {
    #[inline]
    fn deref_mut(&mut self) -> &mut String {
        &mut self.0
    }
}
