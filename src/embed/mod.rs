//! The Rust API.

use std::sync::Arc;

use crate::engine::{Budget, Chain, Event};
use crate::library::Embedded;
use crate::machine::Machine;
use crate::program::{Addition, Program, Session};
use crate::syntax::{ReadOptions, Reader, grammar};
use crate::term::{Arena, Cell, atoms};
use crate::{Error, Term, builtins};

/// A program and the means to run it.
#[derive(Clone)]
pub struct Prolog {
    program: Arc<Program>,
}

impl Prolog {
    /// An instance with nothing loaded.
    pub fn new() -> Self {
        Self { program: Program::new(&Embedded, false) }
    }

    /// Adds clauses and runs directives.
    pub fn consult_str(&self, text: &str) -> Result<(), Error> {
        let (mut reader, mut arena) = (Reader::new(text), Arena::default());
        let session = Session::new(self.program.clone(), None);
        while let Some(clause) = reader.read(&mut arena, &ReadOptions::default())? {
            if let Some([goal]) = arena.graph().unpack(clause.term, atoms::NECK) {
                self.once(&Term::copy_from(&mut arena, goal))?;
            } else if let Err(throw) =
                session.add_clause(&mut arena, atoms::USER, clause.term, Addition::Consult(None))
            {
                let ball = throw.build(&mut arena, None)?;
                return Err(Error::throw(Term::copy_from(&mut arena, ball)));
            }
        }
        Ok(())
    }

    /// The first answer of a goal.
    pub fn once(&self, goal: &Term) -> Result<Option<Term>, Error> {
        let mut machine = Machine::new(Session::new(self.program.clone(), None), builtins::all());
        let goal = goal.load_into(&mut machine.heap);
        machine.start(atoms::USER, goal, goal);
        match Chain::new(machine, Budget::default()).pull(None) {
            Event::Term { term, .. } => Ok(Some(term)),
            Event::Raised(ball, _) => Err(Error::throw(ball)),
            Event::Aborted(reason) => Err(reason.into()),
            _ => Ok(None),
        }
    }
}
