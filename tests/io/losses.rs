//! What a host learns from `Prolog::shut_down`. `/dev/full` is a full disk.

use std::time::Duration;

use hornpipe::{Limits, Prolog};

use crate::support::Captured;

#[test]
fn output_that_no_goal_could_be_told_of_is_an_error_once() {
    for goal in [
        "open('/dev/full', write, Out), write(Out, x)",
        "open('/dev/full', write, Out, [alias(log)]), write(Out, x)",
        "setup_call_cleanup(open('/dev/full', write, Out), (write(Out, x), repeat), close(Out))",
    ] {
        let prolog = Prolog::builder().error_output(std::io::sink()).build();
        assert!(prolog.query(goal).unwrap().holds().unwrap());
        let error = prolog.shut_down().unwrap_err();
        assert_eq!(error.to_string(), "cannot write '/dev/full' (No space left on device)");
        assert!(error.related().is_empty() && prolog.shut_down().is_ok(), "{goal}");
    }
}

#[test]
fn a_close_that_fails_in_a_dropped_query_is_a_warning() {
    let errors = Captured::default();
    let prolog = Prolog::builder().error_output(errors.clone()).build();
    let goal = "setup_call_cleanup(open('/dev/full', write, Out), (write(Out, x), repeat), close(Out))";
    assert!(prolog.query(goal).unwrap().holds().unwrap());
    assert_eq!(
        errors.text(),
        "Warning: output was lost: cannot write '/dev/full' (No space left on device)\n"
    );
}

/// Each handler is within its own grace period. A slow machine only runs fewer of them.
#[test]
fn the_cleanup_of_many_engines_is_under_the_time_limit() {
    let output = Captured::default();
    let limits = Limits::default().time(Duration::from_secs(2));
    let prolog = Prolog::builder().limits(limits).output(output.clone()).build();
    let goal = "forall(between(1, 100, _),
                       ( engine_create(x, call_cleanup(repeat, (write(x), sleep(0.5))), E),
                         engine_next(E, _), assertz(kept(E)) ))";
    assert!(prolog.query(goal).unwrap().holds().unwrap());
    prolog.shut_down().unwrap();
    assert!((1..=5).contains(&output.text().len()), "{}", output.text());
}
