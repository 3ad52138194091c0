//! A game loop that steps a thousand engines a frame.
//!
//! Each agent is a Prolog script that reads as a plain loop: it yields a move, and goes on from
//! there when its turn comes again. No agent may think for more than its share of a frame, so one
//! that plans at length, or never answers, merely stands still.

use hornpipe::{Engine, Error, Prolog, Serde, Step};
use serde::{Deserialize, Serialize};

const SCRIPTS: &str = "
    agent(walker, Place) :-
        walk(Place).
    agent(planner, Place) :-
        forall(between(1, 2000, N), ponder(N)),
        walk(Place).
    agent(dreamer, _) :-
        repeat,
        fail.

    ponder(N) :-
        N > 0.

    walk(point(0, 0)) :-
        !,
        engine_yield(arrive).
    walk(point(X, Y)) :-
        DX is -sign(X),
        DY is -sign(Y),
        engine_yield(move(DX, DY)),
        engine_fetch(Place),
        walk(Place).
";

const FRAMES: usize = 100;
const INFERENCES_PER_FRAME: u64 = 500;

#[derive(Clone, Copy, Serialize)]
struct Point(i32, i32);

#[derive(Deserialize)]
enum Action {
    Move(i32, i32),
    Arrive,
}

struct Agent {
    mind: Engine,
    place: Point,
}

impl Agent {
    /// Lets the agent think for one frame, and says whether it has arrived.
    fn update(&mut self) -> Result<bool, Error> {
        let Step::Answer(action) = self.mind.step(INFERENCES_PER_FRAME)? else { return Ok(false) };
        let Serde(Action::Move(dx, dy)) = action.get()? else { return Ok(true) };
        self.place = Point(self.place.0 + dx, self.place.1 + dy);
        self.mind.post(Serde(self.place))?;
        Ok(false)
    }
}

fn main() -> Result<(), Error> {
    let prolog = Prolog::new();
    prolog.consult_str(SCRIPTS)?;
    let script = prolog.query("agent(Kind, Place)")?;
    let spawn = |number: i32| {
        let kind = match number % 100 {
            0 => "dreamer",
            1..10 => "planner",
            _ => "walker",
        };
        let place = Point(number % 61 - 30, number % 47 - 23);
        Agent { mind: script.clone().bind("Kind", kind).bind("Place", Serde(place)).engine("Place"), place }
    };
    let mut agents: Vec<Agent> = (0..1000).map(spawn).collect();

    for frame in 1..=FRAMES {
        for mut agent in std::mem::take(&mut agents) {
            if !agent.update()? {
                agents.push(agent);
            }
        }
        if frame % 10 == 0 {
            println!("frame {frame}: {} agents have not arrived", agents.len());
        }
    }
    assert_eq!(agents.len(), 10, "only the dreamers are left");
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
