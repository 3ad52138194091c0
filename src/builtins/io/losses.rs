//! What the library's Prolog does with a write error that it cannot raise.

use crate::builtins::stream_access::streams;
use crate::term::{Cell, Term, atoms};

fn exception_of_thread(ball: &Term) -> Option<Term> {
    let [formal, _] = ball.unpack_atom(atoms::ERROR)?;
    let [_, status] = formal.unpack("thread_error")?;
    status.unpack("exception").map(|[exception]| exception)
}

builtins! {
    // Fails unless Ball is a write error.
    #[name = "$report_lost_output"]
    fn report_lost_output(m: &mut Machine, ball: Cell) -> Outcome {
        let ball = Term::copy_from(&mut m.heap, ball);
        Ok(streams(m).loss_in(&ball).map(|loss| streams(m).report(&loss)).is_some())
    }

    // Ball is a broken pipe on user_output or user_error, and not on a stream that the program opened.
    // It may come from a thread, by way of thread_join/1.
    #[name = "$is_closed_output"]
    fn is_closed_output(m: &mut Machine, ball: Cell) -> Outcome {
        let ball = Term::copy_from(&mut m.heap, ball);
        let ball = exception_of_thread(&ball).unwrap_or(ball);
        Ok(streams(m).loss_in(&ball).is_some_and(|loss| loss.is_closed_pipe()))
    }
}
