//! How the algorithms on cyclic terms scale: each input at 100,000 and at 1,000,000 cells.

use std::hash::{BuildHasher, RandomState};

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use hornpipe::Term;

fn ring(size: usize, label: impl Fn(usize) -> usize) -> Term {
    let start = Term::var();
    let cells =
        (0..size).rfold(start.clone(), |rest, index| Term::compound("cell", [label(index).into(), rest]));
    start.tie(&[(start.clone(), cells)]).expect("the left side is a variable")
}

/// A ring in which each cell also points at a random other.
fn tangle(size: usize) -> Term {
    let mut rng = fastrand::Rng::with_seed(1);
    let cells: Vec<Term> = (0..size).map(|_| Term::var()).collect();
    let mut body = |index: usize| {
        Term::compound(
            "cell",
            [rng.bool().into(), cells[(index + 1) % size].clone(), cells[rng.usize(..size)].clone()],
        )
    };
    let equations: Vec<_> = (0..size).map(|index| (cells[index].clone(), body(index))).collect();
    cells[0].tie(&equations).expect("the left sides are distinct variables")
}

type Input = (&'static str, fn(usize) -> Term);
type Algorithm = (&'static str, fn(&Term));

const SIZES: [usize; 2] = [100_000, 1_000_000];

const INPUTS: [Input; 3] = [
    ("periodic_ring", |size| ring(size, |index| index % 4)),
    // The worst case for refinement: each split tells just one more cell apart.
    ("marked_ring", |size| ring(size, |index| usize::from(index == 0))),
    ("tangle", tangle),
];

const ALGORITHMS: [Algorithm; 3] = [
    ("decompose", |term| drop(term.decompose())),
    ("canonical", |term| drop(term.canonical())),
    ("hash", |term| _ = std::hint::black_box(RandomState::new().hash_one(term))),
];

/// By default glibc reuses the smaller input's blocks, and asks the system afresh for the larger's. Then
/// only the larger would pay for new pages.
fn make_both_sizes_take_new_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    // SAFETY: this sets a parameter of the allocator, which is allowed at any time.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
    }
}

fn scaling(criterion: &mut Criterion) {
    make_both_sizes_take_new_pages();
    for (input, make) in INPUTS {
        let mut group = criterion.benchmark_group(input);
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        for size in SIZES {
            let term = make(size);
            for (name, run) in ALGORITHMS {
                group.bench_function(BenchmarkId::new(name, size), |bencher| bencher.iter(|| run(&term)));
            }
        }
    }
}

/// What the machine's caches alone do to a walk through scattered cells, with no algorithm at all.
fn yardstick(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scattered_array");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for size in SIZES {
        let mut order: Vec<usize> = (0..size).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut order);
        let mut cells = vec![[0; 4]; size];
        (0..size).for_each(|step| cells[order[step]][0] = order[(step + 1) % size]);
        let walk = || (0..size).fold(0, |place, _| cells[place][0]);
        group.bench_function(BenchmarkId::new("walk", size), |bencher| bencher.iter(walk));
    }
}

criterion_group!(benches, scaling, yardstick);
criterion_main!(benches);
