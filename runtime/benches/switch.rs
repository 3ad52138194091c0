//! The cost of switching to a fiber and back, and of making one.

use std::hint::black_box;

use criterion::Criterion;
use hornpipe_runtime::{DEFAULT_STACK_SIZE, Fiber, Task, Yielder};

struct Counter {
    count: u64,
    pinned: bool,
}

impl Task for Counter {
    type Request = u64;

    fn run(&mut self, yielder: &Yielder<Self>) -> u64 {
        loop {
            self.count += 1;
            let count = self.count;
            if !self.pinned || yielder.suspend(self, count).is_err() {
                return count;
            }
        }
    }
}

fn counter(pinned: bool) -> Fiber<Counter> {
    Fiber::new(Counter { count: 0, pinned: black_box(pinned) }, DEFAULT_STACK_SIZE)
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (kind, pinned) in [("resting", false), ("pinned", true)] {
        for number in [1, 2_000, 50_000] {
            criterion.bench_function(&format!("switch/{kind}/{number}"), |bencher| {
                let mut fibers: Vec<_> = (0..number).map(|_| counter(pinned)).collect();
                fibers.iter_mut().for_each(|fiber| drop(fiber.resume()));
                let mut next = 0;
                bencher.iter(|| {
                    next = if next + 1 == number { 0 } else { next + 1 };
                    fibers[next].resume().unwrap()
                });
            });
        }
        criterion.bench_function(&format!("create_resume_drop/{kind}"), |bencher| {
            bencher.iter(|| counter(pinned).resume().unwrap());
        });
    }
    criterion.final_summary();
}
