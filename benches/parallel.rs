//! What a second core gains, and what handing work to a pool costs.

use criterion::Criterion;
use hornpipe::{Pool, Prolog};

const RULES: &str = "fib(N, F) :- N < 2, !, F = N.
                     fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.";
const INPUTS: [i64; 64] = [22; 64];

fn main() -> Result<(), hornpipe::Error> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for threads in [1, 2] {
        let (prolog, pool) = (Prolog::new(), Pool::new(threads));
        prolog.consult_str(&format!(":- set_prolog_flag(cpu_count, {threads}). {RULES}"))?;
        let fib = prolog.query("fib(N, F)")?;
        criterion.bench_function(&format!("pool_map/{threads}"), |bencher| {
            bencher
                .iter(|| assert_eq!(pool.map(fib.clone(), "N", "F", INPUTS).flatten().count(), INPUTS.len()));
        });
        let maplist = prolog.query("concurrent_maplist(fib, Ns, _)")?.bind("Ns", INPUTS);
        criterion.bench_function(&format!("concurrent_maplist/{threads}"), |bencher| {
            bencher.iter(|| assert!(matches!(maplist.holds(), Ok(true))));
        });
    }

    let (prolog, pool) = (Prolog::new(), Pool::new(2));
    let mut successors = pool.map(prolog.query("succ(N, M)")?, "N", "M", 0u64..);
    criterion.bench_function("overhead/pool_map", |bencher| bencher.iter(|| successors.next()));
    let mut numbers = pool.spawn(prolog.query("between(1, inf, X)")?.engine("X"));
    criterion.bench_function("overhead/pool_spawn", |bencher| bencher.iter(|| numbers.next()));
    criterion.final_summary();
    Ok(())
}
