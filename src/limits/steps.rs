//! Counts the work between polls, in test builds. A step is a cell that is read, or eight bytes of a box
//! or a text. The accessors of terms count them, so a loop that forgets to poll is still seen.

use std::cell::RefCell;

/// What one thread is measuring.
pub(crate) struct Count {
    /// The most steps that may pass without a poll. More are a panic.
    pub(crate) longest_gap: usize,
    /// After this many steps in all, `action` is called.
    pub(crate) until_action: usize,
    pub(crate) action: Option<Box<dyn FnOnce()>>,
    pub(crate) since_poll: usize,
}

thread_local! {
    static COUNT: RefCell<Option<Count>> = const { RefCell::new(None) };
}

/// Starts to count on this thread, or with `None` stops. Gives the count that was going on.
pub(crate) fn measure(count: Option<Count>) -> Option<Count> {
    COUNT.replace(count)
}

pub(super) fn note_poll() {
    let _ = COUNT.try_with(|count| count.borrow_mut().iter_mut().for_each(|count| count.since_poll = 0));
}

pub(crate) fn note(steps: usize) {
    let due = COUNT.try_with(|counting| {
        let mut counting = counting.borrow_mut();
        let count = counting.as_mut()?;
        count.since_poll += steps;
        count.until_action = count.until_action.saturating_sub(steps);
        if count.since_poll > count.longest_gap {
            *counting = None;
            panic!("too many steps without a poll");
        }
        count.action.take_if(|_| count.until_action == 0)
    });
    if let Ok(Some(action)) = due {
        action();
    }
}
