//! Talking with other programs: pairs of streams, and waiting for whichever speaks first.

use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Instant;

use hornpipe_runtime::Timer;

use super::attributes::Timeout;
use crate::builtins::arguments::{Out, take};
use crate::builtins::stream_access::{AnyStream, TextIn, TextOut, pair};
use crate::io::{StreamPair, StreamRef};
use crate::term::{Cell, Handle};

builtins! {
    /// `stream_pair(?Pair, ?In, ?Out)`: Pair reads from In and writes to Out, and closing it closes both. A
    /// socket is its own In and Out. Of any other stream, the side that it lacks stays unbound.
    fn stream_pair(m: &mut Machine, both: Out, input: Out, output: Out) -> Outcome {
        if both.given.is_none() {
            let (input, output) = (take::<TextIn>(m, input.cell)?.0.stream, take::<TextOut>(m, output.cell)?.0.stream);
            return both.unify(m, Handle::new(StreamPair { input, output }));
        }
        let stream = take::<AnyStream>(m, both.cell)?.stream;
        let side = |side: &StreamRef| (!side.is_closed()).then(|| side.handle().clone());
        let Some([reader, writer]) = pair(m, both.cell).map(|pair| [side(&pair.input), side(&pair.output)]) else {
            return Ok((!stream.is_input() || input.unify(m, both.cell)?) && (!stream.is_output() || output.unify(m, both.cell)?));
        };
        Ok(reader.map_or(Ok(true), |reader| input.unify(m, reader))? && writer.map_or(Ok(true), |writer| output.unify(m, writer))?)
    }

    /// `wait_for_input(+Streams, -Ready, +Timeout)`: Ready are those of Streams that have something to read or
    /// have ended. It waits for one for at most Timeout, in seconds or `infinite`.
    fn wait_for_input(m: &mut Machine, given: Vec<Cell>, ready: Out, timeout: Timeout) -> Outcome {
        let streams = given.iter().map(|&cell| take::<TextIn>(m, cell)).collect::<Result<Vec<_>, _>>()?;
        let mut timer = timeout.0.map(|timeout| Timer::at(Instant::now() + timeout));
        m.wait(move |m, driver| {
            let mut found = Vec::new();
            for (TextIn(any), &cell) in streams.iter().zip(&given) {
                let is_ready = any.stream.input().and_then(|mut input| {
                    input.is_ready().inspect(|&is_ready| if !is_ready { input.wake_when_ready(driver.waker) })
                });
                match is_ready {
                    Ok(is_ready) => found.extend(is_ready.then_some(cell)),
                    Err(error) => return Poll::Ready(Err(any.throw(error))),
                }
            }
            let is_due = |timer: &mut Timer| Pin::new(timer).poll(&mut Context::from_waker(driver.waker)).is_ready();
            if found.is_empty() && !timer.as_mut().is_some_and(is_due) { Poll::Pending } else { Poll::Ready(ready.unify(m, found)) }
        })
    }
}
