//! The timely operators, in one process. The `log_dataflow` example tests them across two.

use std::cell::RefCell;
use std::rc::Rc;

use hornpipe::dataflow::TermStream;
use hornpipe::{Prolog, Term};
use timely::dataflow::InputHandleVec;
use timely::dataflow::operators::{Concat, Inspect};

/// What an engine that runs `goal` gives for numbers sent one by one. Those above 9 have a later time.
fn replies(goal: &'static str, numbers: &'static [u64]) -> Vec<String> {
    timely::execute_directly(move |worker| {
        let engine = Prolog::new().query(goal).unwrap().engine("Reply");
        let mut inputs = [InputHandleVec::new(), InputHandleVec::new()];
        let seen = Rc::new(RefCell::new(Vec::new()));
        let log = seen.clone();
        worker.dataflow::<u64, _, _>(|scope| {
            let records = inputs[0].to_stream(scope).concat(inputs[1].to_stream(scope));
            records.post_each(engine).inspect(move |reply| {
                log.borrow_mut().push(reply.as_ref().unwrap_or_else(|error| error.term()).to_string());
            });
        });
        inputs[1].advance_to(1);
        for &number in numbers {
            let input = &mut inputs[usize::from(number > 9)];
            input.send(Term::from(number));
            input.flush();
            worker.step();
        }
        drop(inputs);
        while worker.step() {}
        seen.take()
    })
}

#[test]
fn an_engine_gets_records_in_the_order_of_their_times() {
    let echoed = replies("repeat, engine_fetch(Message), Reply = [Message]", &[21, 1, 22, 2]);
    let expected = ["record(1)", "record(2)", "complete", "record(21)", "record(22)", "complete", "end"];
    assert_eq!(echoed, expected);
}

#[test]
fn an_engine_that_breaks_or_ends_is_reported_once() {
    assert_eq!(replies("engine_fetch(_), (Reply = [ok] ; throw(broken))", &[1, 2, 3]), ["ok", "broken"]);
    let ended = replies("engine_fetch(_), Reply = []", &[1, 2, 3]);
    assert!(matches!(&ended[..], [error] if error.contains("existence_error(reply,record(2))")), "{ended:?}");
}
