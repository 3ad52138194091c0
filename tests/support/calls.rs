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

    /// `HORNPIPE_FUZZ_TRACE` prints each call here, to find one that is slow or kills the process.
    pub fn term(&self) -> Term {
        if std::env::var_os("HORNPIPE_FUZZ_TRACE").is_some() {
            eprintln!("{self}");
        }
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
    /// How many searches have found a call that raises no error, and how many have not.
    searches: [usize; 2],
}

impl Caller {
    /// `program` is loaded with `calls.pl`. It defines `size/1`, the size of large arguments.
    pub fn new(program: &str) -> Self {
        let seed = std::env::var("HORNPIPE_FUZZ_SEED").map_or(0, |seed| seed.parse().unwrap());
        let program = format!("{}\n{program}", include_str!("calls.pl"));
        let mut caller = Self {
            rng: Rng::with_seed(seed),
            large_kinds: vec![],
            ordinary_kinds: vec![],
            program,
            searches: [0; 2],
        };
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

    /// Up to `count` calls of a target that succeed. If there is none, one that fails, or else raises.
    pub fn working_calls(&mut self, prolog: &Prolog, target: &Call, count: usize) -> Vec<Call> {
        let limits = Limits::default().inferences(20_000).memory(8 << 20).time(Duration::from_secs(10));
        let query = prolog.query("try(Call, Verdict)").unwrap().limits(limits);
        let verdict = |call: &Call| {
            let mut engine = query.clone().bind("Call", call.term()).engine("Verdict");
            let step = engine.step(u64::MAX);
            engine.canceller().cancel();
            // A call that waits is as good as one that fails.
            if let Ok(Step::Answer(verdict)) = step { verdict } else { Term::atom("failed") }
        };
        let (mut found, mut call, mut failing, arity) =
            (Vec::new(), target.clone(), None, target.kinds.len());
        // The kinds that each position has yet to try, now that an error has named it.
        let mut untried: Vec<Vec<String>> = vec![Vec::new(); arity];
        for _ in 0..=120 * arity {
            let verdict = verdict(&call);
            if verdict.as_str() == Some("succeeded") && !found.contains(&call) {
                found.push(call.clone());
            } else if verdict.as_str() == Some("failed") {
                failing = Some(call.clone());
            }
            let blamed = verdict
                .get::<Vec<usize>>()
                .unwrap_or_default()
                .into_iter()
                .filter(|&position| position < arity);
            if found.len() == count || arity == 0 {
                break;
            } else if let Some(position) = blamed.min().filter(|_| self.rng.u32(..8) > 0) {
                if untried[position].is_empty() {
                    untried[position] = self.ordinary_kinds.clone();
                    self.rng.shuffle(&mut untried[position]);
                }
                call.kinds[position] = untried[position].pop().unwrap();
            } else {
                call.kinds[self.rng.usize(..arity)] = self.ordinary_kind();
            }
        }
        found.extend(failing.filter(|_| found.is_empty()));
        self.searches[usize::from(found.is_empty())] += 1;
        found.extend(found.is_empty().then_some(call));
        found
    }

    /// A test whose calls all raise a type error would show nothing.
    pub fn assert_most_calls_work(&self) {
        let [found, missed] = self.searches;
        assert!(
            found >= 4 * missed || found + missed < 100,
            "no call was found for {missed} predicates, and one for {found}"
        );
    }

    /// Outputs are the commonest arguments, and a few kinds come next.
    fn ordinary_kind(&mut self) -> String {
        match self.rng.u32(..6) {
            0 | 1 => "variable".into(),
            2 => ["name", "list", "closure", "one"][self.rng.usize(..4)].into(),
            _ => self.rng.choice(&self.ordinary_kinds).unwrap().clone(),
        }
    }
}
