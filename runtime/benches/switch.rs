//! The cost of switching to a fiber or a coroutine and back, and of making one.

use criterion::Criterion;
use hornpipe_runtime::{Coroutine, Fiber, HelperThread, OnFiber, Task};

const STACK_SIZE: usize = 256 << 10;

struct Counter(u64);

impl Task for Counter {
    type Request = u64;

    fn run(&mut self, _: OnFiber<'_>) -> u64 {
        self.0 += 1;
        self.0
    }
}

fn measure<T>(criterion: &mut Criterion, kind: &str, make: impl Fn() -> T, resume: impl Fn(&mut T)) {
    for number in [1, 2_000, 50_000] {
        criterion.bench_function(&format!("switch/{kind}/{number}"), |bencher| {
            let mut all: Vec<_> = (0..number).map(|_| make()).collect();
            all.iter_mut().for_each(&resume);
            let mut next = 0;
            bencher.iter(|| {
                next = if next + 1 == number { 0 } else { next + 1 };
                resume(&mut all[next]);
            });
        });
    }
    criterion.bench_function(&format!("create_resume_drop/{kind}"), |bencher| {
        bencher.iter(|| resume(&mut make()))
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    measure(
        &mut criterion,
        "fiber",
        || Fiber::new(Counter(0), STACK_SIZE),
        |fiber| _ = fiber.resume().unwrap(),
    );
    let endless = || Coroutine::new(STACK_SIZE, |yielder| while yielder.suspend().is_ok() {});
    measure(&mut criterion, "coroutine", endless, |coroutine| _ = coroutine.resume(&mut ()).unwrap());
    let helper = HelperThread::acquire().unwrap();
    criterion.bench_function("switch/helper_thread", |bencher| bencher.iter(|| helper.run(|| ())));
    criterion.final_summary();
}
