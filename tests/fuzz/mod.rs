//! Seeded fuzzers. `HORNPIPE_FUZZ_ROUNDS` multiplies their length, and `HORNPIPE_FUZZ_SEED` picks
//! other inputs.

mod builtins;
mod parsers;

use fastrand::Rng;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a fuzz setting is a natural number"))
}

fn rounds(quick: u64) -> u64 {
    quick * setting("HORNPIPE_FUZZ_ROUNDS", 1)
}

fn seeded() -> Rng {
    Rng::with_seed(setting("HORNPIPE_FUZZ_SEED", 0))
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}
