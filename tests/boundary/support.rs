//! What the tests of the boundary share.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use hornpipe::{Engine, ErrorKind, Prolog, Term};

/// What has been noted, in order.
pub struct Notes(Receiver<String>);

impl Notes {
    pub fn channel() -> (Sender<String>, Self) {
        let (sender, receiver) = channel();
        (sender, Self(receiver))
    }

    /// Waits for a note. The time is far more than any takes, and only turns a hang into a failure.
    pub fn next(&self) -> String {
        self.0.recv_timeout(Duration::from_secs(60)).expect("a note")
    }

    pub fn so_far(&self) -> Vec<String> {
        self.0.try_iter().collect()
    }
}

/// An instance with `note/1`, and with `wrap/1`, which calls a goal from a Rust frame.
pub fn noting() -> (Prolog, Notes) {
    let (prolog, (sender, notes)) = (Prolog::new(), Notes::channel());
    prolog.define("note", move |note: Term| drop(sender.send(note.to_string()))).unwrap();
    prolog.define_raw("wrap", 1, |cx| cx.get(0).and_then(|goal| Ok(cx.call(&goal)?.is_some()))).unwrap();
    (prolog, notes)
}

pub fn engine(prolog: &Prolog, goal: &str) -> Engine {
    prolog.query(&format!("{goal}, X = X")).unwrap().engine("X")
}

pub fn outcome(prolog: &Prolog, goal: &str) -> Result<bool, ErrorKind> {
    prolog.query(goal).unwrap().holds().map_err(|error| error.kind())
}

/// Calls a function when it is dropped. As an iterator it never ends.
pub struct OnDrop<F: FnMut()>(pub F);

impl<F: FnMut()> Iterator for OnDrop<F> {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        Some(1)
    }
}

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0()
    }
}

/// Sends `note` when it is dropped.
pub fn witness(sender: &Sender<String>, note: &'static str) -> OnDrop<impl FnMut() + Send + Sync + use<>> {
    let sender = sender.clone();
    OnDrop(move || drop(sender.send(note.into())))
}
