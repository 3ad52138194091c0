//! What the Rust tests share.

pub mod files;
#[cfg(feature = "cli")]
pub mod process;

use std::io::Write;
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

pub use files::library_names;
use hornpipe::{Error, Prolog, Query, Term};

pub fn program(text: &str) -> Prolog {
    let prolog = Prolog::new();
    prolog.consult_str(text).unwrap();
    prolog
}

/// Every answer of a goal, as it prints.
pub fn answers(prolog: &Prolog, goal: &str) -> Vec<String> {
    prolog.query(goal).unwrap().iter().map(|answer| answer.unwrap().to_string()).collect()
}

/// The number of answers of a goal.
pub fn count(prolog: &Prolog, goal: &str) -> usize {
    prolog.query(goal).unwrap().into_iter().map(Result::unwrap).count()
}

/// The value of a variable in the first answer, as `writeq/1` writes it.
pub fn written(query: &Query, name: &str) -> String {
    query.first().unwrap().expect("the goal succeeds").get::<Term>(name).unwrap().to_string()
}

/// The error that a goal gives. The instance must go on working.
pub fn error(prolog: &Prolog, goal: &str) -> Error {
    let error = prolog.query(goal).and_then(|query| query.holds()).expect_err(goal);
    assert_eq!(answers(prolog, "X is 1 + 1"), ["X = 2"]);
    error
}

/// The name and arity of every predicate of `system`.
pub fn builtins() -> Vec<(String, usize)> {
    let query = Prolog::new().query("current_predicate(system:Name/Arity)").unwrap();
    let all: Vec<_> = query.engine("Name-Arity").map(|item| item.unwrap().get().unwrap()).collect();
    assert!(all.len() > 300, "only {} builtins were listed", all.len());
    all
}

pub fn sorted<T: Ord>(elements: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut elements = Vec::from_iter(elements);
    elements.sort();
    elements
}

/// A loopback server and its port.
pub fn listen() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

/// A writer whose clones share what is written.
#[derive(Clone, Default)]
pub struct Captured(Arc<Mutex<Vec<u8>>>);

impl Captured {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.lock().unwrap()).into_owned()
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
