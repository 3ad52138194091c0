//! The timely operators, in one process. The `log_dataflow` example tests them across two.

use std::cell::RefCell;
use std::rc::Rc;

use hornpipe::dataflow::TermStream;
use hornpipe::{Prolog, Term};
use timely::dataflow::InputHandleVec;
use timely::dataflow::operators::Inspect;
use timely::dataflow::operators::vec::Delay;

/// What an engine that runs `goal` gives for numbers that are each sent at once, but due at their tens.
fn replies(goal: &'static str, numbers: &'static [u64]) -> Vec<String> {
    timely::execute_directly(move |worker| {
        let engine = Prolog::new().query(goal).unwrap().engine("Reply");
        let (mut input, seen) = (InputHandleVec::new(), Rc::new(RefCell::new(Vec::new())));
        let log = seen.clone();
        worker.dataflow::<u64, _, _>(|scope| {
            let records = input.to_stream(scope).delay(|record: &Term, _| record.get::<u64>().unwrap() / 10);
            records.post_each(engine).inspect(move |reply| {
                log.borrow_mut().push(reply.as_ref().unwrap_or_else(|error| error.term()).to_string());
            });
        });
        numbers.iter().for_each(|&number| input.send(Term::from(number)));
        input.close();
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
