//! Every pull resumes the fiber of the engine that it pulls from.

use super::claim::Claim;
use super::{Budget, Chain, Event, Registry};
use crate::builtins;
use crate::library::Embedded;
use crate::machine::Machine;
use crate::program::{Program, Session};
use crate::term::{Handle, Term, atoms};

const PULLS: u64 = 100;

fn resumes(engine: &Handle, chain: &Chain) -> u64 {
    Claim::take(engine, chain.number).unwrap().live_fiber().resumes()
}

#[test]
fn each_answer_and_yield_takes_a_resume_of_its_own_engines_fiber() {
    for producer in ["repeat", "repeat, engine_yield(x), fail"] {
        let text = format!("engine_create(x, ({producer}), E), repeat, engine_next(E, _)");
        let program = Program::new(&Embedded, false);
        let mut machine = Machine::new(Session::new(program.clone(), None), builtins::all());
        let goal = text.parse::<Term>().unwrap().load_into(&mut machine.heap);
        machine.start(atoms::USER, goal, goal);
        let mut chain = Chain::new(machine, Budget::default());
        (0..PULLS).for_each(|_| assert!(matches!(chain.pull(None), Event::Term(_))));

        // The root suspends once to pull and once to answer. A checkpoint would add one more.
        let [inner] = &program.service::<Registry>().engines()[..] else { panic!("there is one engine") };
        assert!((PULLS..PULLS + 5).contains(&resumes(inner, &chain)), "{producer}");
        assert!((2 * PULLS..2 * PULLS + 5).contains(&resumes(&chain.root, &chain)), "{producer}");
    }
}
