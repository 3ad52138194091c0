//! A read that waits for its source can be stopped, and loses nothing.

use std::io::{self, Write};
use std::time::Duration;

use hornpipe::{ErrorKind, Limits, Prolog};

use crate::support::written;

#[test]
fn a_time_limit_ends_a_read_and_the_next_gets_all_the_text() {
    let reads = [
        ("read_line_to_string(user_input, X)", "on", "e\n", "\"one\""),
        ("read(X)", "f('a. ", "b'). ", "f('a. b')"),
        ("get_char(X)", "", "é", "é"),
        ("read_string(user_input, 3, X)", "a", "bcd", "\"abc\""),
        ("json_read(user_input, X)", "[1, \"]\", 2", "3]", "[1,']',23]"),
        ("csv_options(O, []), csv_read_row(user_input, X, O)", "a;\"b\n", "c\"\n", "row(a,'b\\nc')"),
    ];
    for (goal, early, late, expected) in reads {
        let (reader, mut writer) = io::pipe().unwrap();
        let prolog = Prolog::builder().input(reader).build();
        writer.write_all(early.as_bytes()).unwrap();
        let hurried = prolog.query(goal).unwrap().limits(Limits::default().time(Duration::from_millis(40)));
        assert_eq!(hurried.holds().map_err(|error| error.kind()), Err(ErrorKind::LimitExceeded), "{goal}");
        writer.write_all(late.as_bytes()).unwrap();
        assert_eq!(written(&prolog.query(goal).unwrap(), "X"), expected);
    }
}

#[test]
fn text_that_comes_late_wakes_the_reader() {
    let (reader, mut writer) = io::pipe().unwrap();
    let prolog = Prolog::builder().input(reader).build();
    std::thread::spawn(move || {
        for byte in "λ(x).\n".bytes() {
            std::thread::sleep(Duration::from_millis(15));
            writer.write_all(&[byte]).unwrap();
        }
    });
    assert_eq!(written(&prolog.query("read(A), read(B), X = A-B").unwrap(), "X"), "λ(x)-end_of_file");
}
