//! Every pull resumes the fiber of the engine that it pulls from.

use super::links::Links;
use super::{Chain, Engine, Event};
use crate::builtins;
use crate::library::Embedded;
use crate::limits::{Budget, alerts};
use crate::machine::Machine;
use crate::program::{Program, Session};
use crate::term::{Handle, Term, atoms};

const PULLS: u64 = 100;

fn resumes(engine: &Handle) -> u64 {
    let mut links = Links::new(engine.clone());
    assert!(links.enter_root(|_| true).is_ok());
    links.top().live_fiber().resumes()
}

#[test]
fn each_answer_and_yield_takes_a_resume_of_its_own_engines_fiber() {
    for producer in ["repeat", "repeat, engine_yield(x), fail"] {
        let text = format!("engine_create(x, ({producer}), E), repeat, engine_next(E, _)");
        let program = Program::new(&Embedded, false);
        let mut machine = Machine::new(Session::new(program.clone(), None), builtins::all());
        let goal = text.parse::<Term>().unwrap().load_into(&mut machine.heap);
        machine.start(atoms::USER, goal, goal);
        let root = Engine::create(machine);
        let mut chain = Chain::around(root.clone(), Budget::default());
        let before = alerts();
        (0..PULLS).for_each(|_| assert!(matches!(chain.pull(None), Event::Term(_))));

        // The root suspends once to pull and once to answer. A checkpoint would add one more, and
        // so may each alert that another test raises.
        let spare = 5 + u64::from(alerts().wrapping_sub(before));
        let [inner] = &program.state.engines.engines()[..] else { panic!("there is one engine") };
        assert!((PULLS..PULLS + spare).contains(&resumes(inner)), "{producer}");
        assert!((2 * PULLS..2 * PULLS + spare).contains(&resumes(&root)), "{producer}");
    }
}
