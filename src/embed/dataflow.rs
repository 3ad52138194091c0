//! Prolog as operators in [timely dataflow](timely), for work that outgrows one machine.
//!
//! Each worker holds the same rules, and [`Term`]s travel between workers and
//! processes. A term that holds a handle, such as an engine or a stream, means
//! nothing in another process, and timely panics if it has to send one there.
//!
//! ```
//! use hornpipe::dataflow::TermStream;
//! use hornpipe::{Prolog, Term};
//! use timely::dataflow::operators::capture::{Capture, Extract};
//! use timely::dataflow::operators::{ToStream, vec::Map};
//!
//! let query = Prolog::new().query("between(1, N, Below)")?;
//! let captured = timely::example(move |scope| {
//!     let records = [2, 3].map(Term::from).to_stream(scope).container::<Vec<_>>();
//!     let answers = records.route_by(Term::clone).query_each(query, "N", "Below");
//!     answers.flat_map(|answer| answer.and_then(|term| term.get::<i64>()).ok()).capture()
//! });
//! assert_eq!(captured.extract()[0].1, [1, 1, 2, 2, 3]);
//! # Ok::<(), hornpipe::Error>(())
//! ```

use std::collections::BTreeMap;

use timely::dataflow::StreamVec;
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::{Exchange, Operator};
use timely::order::TotalOrder;
use timely::progress::Timestamp;

use crate::{Engine, Error, Query, Term};

/// What an operator gives: terms, and the errors of the records that raised one.
pub type Results<'scope, T> = StreamVec<'scope, T, Result<Term, Error>>;

/// Operators on a dataflow stream of terms. The [module](self) has an example.
pub trait TermStream<'scope, T: Timestamp> {
    /// Sends each record to the worker that owns its key.
    ///
    /// Keys that are equal, up to the renaming of variables, go to the same
    /// worker from every process that runs the same version of Hornpipe.
    fn route_by(self, key: impl FnMut(&Term) -> Term + 'static) -> Self;

    /// Runs `query` with the variable `input` bound to each record, and gives `output` from every answer.
    ///
    /// The query's limits apply to each record afresh. An error ends only its own record's answers.
    fn query_each(self, query: Query, input: &str, output: &str) -> Results<'scope, T>;

    /// Posts the records to one long-lived engine, in the order of their times.
    ///
    /// The engine takes each message with `engine_fetch/1` and answers it by
    /// yielding a list, whose elements go downstream.
    ///
    /// | message | when |
    /// | --- | --- |
    /// | `record(Term)` | for each record |
    /// | `complete` | after the last record of a time, if this worker had any |
    /// | `end` | once, when no more records can come |
    ///
    /// If the engine raises an error or ends early, that is given once and later records are dropped.
    fn post_each(self, engine: Engine) -> Results<'scope, T>
    where
        T: TotalOrder;
}

impl<'scope, T: Timestamp> TermStream<'scope, T> for StreamVec<'scope, T, Term> {
    fn route_by(self, mut key: impl FnMut(&Term) -> Term + 'static) -> Self {
        self.exchange(move |record| {
            let key = key(record);
            crate::limits::uninterrupted(|| key.graph().variant_hash(key.root()))
        })
    }

    fn query_each(self, query: Query, input: &str, output: &str) -> Results<'scope, T> {
        let (input, output) = (input.to_owned(), output.to_owned());
        self.unary(Pipeline, "PrologQuery", |_, _| {
            move |records, results| {
                records.for_each(|time, batch| {
                    let answers = |record| query.clone().bind(&input, record).engine(&output);
                    results.session(&time).give_iterator(batch.drain(..).flat_map(answers));
                });
            }
        })
    }

    fn post_each(self, engine: Engine) -> Results<'scope, T>
    where
        T: TotalOrder,
    {
        self.unary_frontier(Pipeline, "PrologEngine", |start, _| {
            let mut correspondent = Correspondent(Some(engine));
            // A capability kept at the input's frontier, so that there is a time at which to answer `end`.
            let mut present = Some(start);
            let mut waiting = BTreeMap::<T, Vec<Term>>::new();
            move |(records, frontier), results| {
                let Some(capability) = &mut present else { return };
                records.for_each(|time, batch| {
                    let time = time.least().unwrap_or(capability.time()).clone();
                    waiting.entry(time).or_default().append(batch);
                });
                let open = frontier.frontier().first().cloned();
                while let Some(mut first) = waiting.first_entry()
                    && open.as_ref().is_none_or(|open| first.key() <= open)
                {
                    capability.downgrade(first.key());
                    let mut session = results.session(capability);
                    for record in first.get_mut().drain(..) {
                        session.give_iterator(correspondent.tell(Term::compound("record", [record])));
                    }
                    if Some(first.key()) == open.as_ref() {
                        break;
                    }
                    session.give_iterator(correspondent.tell(Term::atom("complete")));
                    first.remove();
                }
                if let Some(open) = open {
                    capability.downgrade(&open);
                } else {
                    results.session(capability).give_iterator(correspondent.tell(Term::atom("end")));
                    present = None;
                }
            }
        })
    }
}

/// An engine that answers each message with a list, until its first error.
struct Correspondent(Option<Engine>);

impl Correspondent {
    fn tell(&mut self, message: Term) -> impl Iterator<Item = Result<Term, Error>> {
        let reply = self.0.as_mut().map_or(Ok(Vec::new()), |engine| {
            engine.post(message.clone())?;
            let unanswered = || Error::formal("existence_error", ["reply".into(), message]);
            engine.next().ok_or_else(unanswered)??.get::<Vec<Term>>()
        });
        let (terms, error) = match reply {
            Ok(terms) => (terms, None),
            Err(error) => {
                self.0 = None;
                (Vec::new(), Some(error))
            }
        };
        terms.into_iter().map(Ok).chain(error.map(Err))
    }
}
