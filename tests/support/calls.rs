//! Finds calls that work, of every predicate of the system and its libraries.
//!
//! Arguments are of the kinds that `calls.pl` names. The search is seeded, and is guided by the errors.
//! `HORNPIPE_FUZZ_SEED` picks other calls, and `HORNPIPE_FUZZ_ONLY` keeps to the predicates whose names
//! contain its value.

use std::time::Duration;
use std::{fmt, io};

use fastrand::Rng;
use hornpipe::{Limits, Prolog, Step, Term};

#[derive(Clone, PartialEq)]
pub struct Call {
    library: String,
    name: String,
    pub kinds: Vec<String>,
}

impl Call {
    /// A call of a predicate that the test has defined.
    pub fn of_test(name: &str, kinds: &[&str]) -> Self {
        Self {
            library: "user".into(),
            name: name.into(),
            kinds: kinds.iter().map(|&kind| kind.into()).collect(),
        }
    }

    pub fn is_builtin(&self) -> bool {
        self.library == "system"
    }

    pub fn term(&self) -> Term {
        let kinds = Term::list(self.kinds.iter().map(Term::atom));
        Term::compound("call", [Term::atom(&self.library), Term::atom(&self.name), kinds])
    }

    /// This call with another kind of argument at these positions.
    pub fn with(&self, positions: impl IntoIterator<Item = usize>, kind: &str) -> Self {
        let mut changed = self.clone();
        positions.into_iter().for_each(|position| changed.kinds[position] = kind.into());
        changed
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}({})", self.library, self.name, self.kinds.join(", "))
    }
}

pub struct Caller {
    pub rng: Rng,
    pub large_kinds: Vec<String>,
    ordinary_kinds: Vec<String>,
    program: String,
}

impl Caller {
    /// `program` is loaded with `calls.pl`. It defines `size/1`, the size of large arguments.
    pub fn new(program: &str) -> Self {
        let seed = std::env::var("HORNPIPE_FUZZ_SEED").map_or(0, |seed| seed.parse().unwrap());
        let program = format!("{}\n{program}", include_str!("calls.pl"));
        let mut caller =
            Self { rng: Rng::with_seed(seed), large_kinds: vec![], ordinary_kinds: vec![], program };
        let prolog = caller.sandbox();
        let kinds = |goal| {
            prolog.query(goal).unwrap().engine("Kind").map(|kind| kind.unwrap().get().unwrap()).collect()
        };
        (caller.large_kinds, caller.ordinary_kinds) =
            (kinds("large(Kind, _, _)"), kinds("clause(ordinary(Kind, _, _), _)"));
        caller
    }

    pub fn sandbox(&self) -> Prolog {
        let prolog = Prolog::builder()
            .sandboxed()
            .input(io::empty())
            .output(io::sink())
            .error_output(io::sink())
            .build();
        prolog.consult_str(&self.program).unwrap();
        prolog
    }

    /// A call of each predicate, with variables as its arguments.
    pub fn targets(&self, libraries: impl IntoIterator<Item = String>) -> Vec<Call> {
        let prolog = self.sandbox();
        libraries
            .into_iter()
            .for_each(|name| prolog.assert(Term::compound("library", [Term::atom(name)])).unwrap());
        let found = prolog.query("target(Library, Name, Arity)").unwrap().engine("Library-(Name-Arity)");
        let mut targets: Vec<(String, (String, usize))> =
            found.map(|target| target.unwrap().get().unwrap()).collect();
        assert!(targets.len() > 1000, "only {} predicates were found", targets.len());
        let only = std::env::var("HORNPIPE_FUZZ_ONLY").unwrap_or_default();
        targets.retain(|(_, (name, _))| name.contains(&only));
        targets.sort();
        let call = |(library, (name, arity))| Call { library, name, kinds: vec!["variable".into(); arity] };
        targets.into_iter().map(call).collect()
    }

    /// Up to `count` calls of a target that succeed. If there is none, one that does not.
    pub fn working_calls(&mut self, prolog: &Prolog, target: &Call, count: usize) -> Vec<Call> {
        let limits = Limits::default().inferences(20_000).memory(8 << 20).time(Duration::from_secs(10));
        let query = prolog.query("try(Call, Verdict)").unwrap().limits(limits);
        let (mut found, mut call, arity) = (Vec::new(), target.clone(), target.kinds.len());
        let mut blamed: Vec<usize> = (0..arity).collect();
        for _ in 0..=25 * arity * count {
            for &position in &blamed {
                call.kinds[position] = self.ordinary_kind();
            }
            let mut engine = query.clone().bind("Call", call.term()).engine("Verdict");
            // A call that waits is as good as one that fails.
            let verdict = match engine.step(u64::MAX) {
                Ok(Step::Answer(verdict)) => verdict,
                _ => Term::nil(),
            };
            engine.canceller().cancel();
            blamed = verdict.get().unwrap_or_default();
            if verdict.as_str() == Some("succeeded") {
                found.extend((!found.contains(&call)).then(|| call.clone()));
                blamed = (0..arity).collect();
            }
            if found.len() == count {
                break;
            } else if blamed.is_empty() {
                blamed.extend(self.rng.choice(0..arity));
            }
        }
        found.extend(found.is_empty().then_some(call));
        found
    }

    /// Outputs and names are the commonest arguments.
    fn ordinary_kind(&mut self) -> String {
        match self.rng.u32(..8) {
            0 | 1 => "variable".into(),
            2 => "name".into(),
            _ => self.rng.choice(&self.ordinary_kinds).unwrap().clone(),
        }
    }
}
