//! Fibers, through their public interface.

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;

use hornpipe_runtime::{
    DEFAULT_STACK_SIZE, Fiber, ResumeError, Task, Yielder, on_spare_stack, remaining_stack,
};

type Body = fn(&mut Script, &Yielder<Script>) -> usize;

struct Script {
    body: Body,
    count: usize,
    witness: Arc<()>,
}

impl Task for Script {
    type Request = usize;

    fn run(&mut self, yielder: &Yielder<Self>) -> usize {
        (self.body)(self, yielder)
    }
}

fn sized_fiber(body: Body, stack_size: usize) -> Fiber<Script> {
    Fiber::new(Script { body, count: 0, witness: Arc::new(()) }, stack_size)
}

fn fiber(body: Body) -> Fiber<Script> {
    sized_fiber(body, DEFAULT_STACK_SIZE)
}

fn count(script: &mut Script, _: &Yielder<Script>) -> usize {
    script.count += 1;
    script.count
}

/// Counts without returning, and holds the witness in its frame.
fn count_pinned(script: &mut Script, yielder: &Yielder<Script>) -> usize {
    let _held = script.witness.clone();
    loop {
        let next = count(script, yielder);
        if yielder.suspend(script, next).is_err() {
            assert!(yielder.suspend(script, 0).is_err());
            return 0;
        }
    }
}

#[test]
fn a_resting_fiber_moves_between_threads() {
    let mut fiber = fiber(count);
    assert_eq!(fiber.resume().unwrap(), 1);
    thread::scope(|scope| drop(scope.spawn(|| assert_eq!(fiber.resume().unwrap(), 2))));
    assert_eq!(fiber.resume().unwrap(), 3);
    assert!(!fiber.is_pinned());
}

#[test]
fn the_owner_changes_the_task_of_a_pinned_fiber() {
    let mut fiber = fiber(count_pinned);
    assert_eq!(fiber.resume().unwrap(), 1);
    assert!(fiber.is_pinned() && !fiber.is_pinned_elsewhere());
    fiber.task_mut().count = 40;
    let mut moved = black_box(fiber);
    assert_eq!(moved.resume().unwrap(), 41);
}

#[test]
fn a_pinned_fiber_runs_only_on_its_thread() {
    let mut fiber = fiber(count_pinned);
    fiber.resume().unwrap();
    thread::scope(|scope| {
        scope.spawn(|| {
            assert!(matches!(fiber.resume(), Err(ResumeError::Pinned)));
            fiber.stop();
            assert!(fiber.is_pinned_elsewhere());
        });
    });
    assert_eq!(fiber.resume().unwrap(), 2);
}

#[test]
fn stopping_and_dropping_end_the_frames() {
    let mut fiber = fiber(count_pinned);
    let witness = fiber.task().witness.clone();
    fiber.resume().unwrap();
    fiber.stop();
    assert_eq!((fiber.is_pinned(), Arc::strong_count(&witness)), (false, 2));
    assert_eq!(fiber.resume().unwrap(), 2);
    drop(fiber);
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn dropping_elsewhere_frees_the_task_and_leaks_the_frames() {
    let mut fiber = fiber(count_pinned);
    let witness = fiber.task().witness.clone();
    fiber.resume().unwrap();
    thread::spawn(|| drop(fiber)).join().unwrap();
    assert_eq!(Arc::strong_count(&witness), 2);
}

#[test]
fn a_panic_reaches_the_resumer_and_the_fiber_goes_on() {
    let mut fiber = fiber(|script, yielder| {
        yielder.suspend(script, 7).unwrap();
        panic!("inside")
    });
    assert_eq!(fiber.resume().unwrap(), 7);
    let panic = catch_unwind(AssertUnwindSafe(|| fiber.resume())).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"inside"));
    assert_eq!(remaining_stack(), None);
    fiber.task_mut().body = count;
    assert_eq!(fiber.resume().unwrap(), 1);
}

#[test]
fn fibers_resume_fibers() {
    fn nest(script: &mut Script, _: &Yielder<Script>) -> usize {
        if script.count == 200 {
            return 0;
        }
        let before = remaining_stack().unwrap();
        let mut inner = fiber(nest);
        inner.task_mut().count = script.count + 1;
        let depth = inner.resume().unwrap();
        assert!(remaining_stack().unwrap().abs_diff(before) < 1024);
        depth + 1
    }
    assert_eq!(fiber(nest).resume().unwrap(), 200);
}

#[test]
fn all_the_remaining_stack_can_be_used() {
    fn descend() -> usize {
        let frame = black_box([0u8; 512]);
        let depth = if remaining_stack().unwrap() > 4096 { descend() + 1 } else { 0 };
        depth + usize::from(black_box(&frame)[0])
    }
    for size in [DEFAULT_STACK_SIZE, 4 << 20, DEFAULT_STACK_SIZE] {
        let left = sized_fiber(|_, _| remaining_stack().unwrap(), size).resume().unwrap();
        assert!((size - 4096..size).contains(&left));
        assert!(sized_fiber(|_, _| descend(), size).resume().unwrap() > size / 2048);
    }
}

#[test]
fn an_impossible_stack_is_an_error() {
    assert!(matches!(sized_fiber(count, usize::MAX).resume(), Err(ResumeError::NoStack(_))));
}

#[test]
fn many_fibers_keep_their_own_state() {
    for (body, number) in [(count as Body, 100_000), (count_pinned, 2_000)] {
        let mut fibers: Vec<_> = (0..number).map(|_| fiber(body)).collect();
        for round in 1..=3 {
            assert!(fibers.iter_mut().all(|fiber| fiber.resume().unwrap() == round));
        }
    }
}

/// Runs itself as a child process, which must die at the guard before it reaches the next stack.
#[cfg(target_os = "linux")]
#[test]
fn an_overflow_hits_the_guard() {
    use std::os::unix::process::ExitStatusExt;
    use std::{env, process};

    fn descend(bytes: usize) -> usize {
        let frame = black_box([0u8; 1024]);
        let below = if remaining_stack() == Some(0) { bytes.saturating_sub(1024) } else { bytes };
        if below == 0 {
            process::exit(0);
        }
        descend(below) + usize::from(black_box(&frame)[0])
    }
    if env::var_os("OVERFLOW_NOW").is_some() {
        let mut neighbour = fiber(count_pinned);
        neighbour.resume().unwrap();
        fiber(|_, _| descend(128 << 10)).resume().unwrap();
    }
    for guard in ["default", "mprotect"] {
        let child = process::Command::new(env::current_exe().unwrap())
            .arg("an_overflow_hits_the_guard")
            .env("OVERFLOW_NOW", "1")
            .env("HORNPIPE_STACK_GUARD", guard)
            .output();
        assert_eq!(child.unwrap().status.signal(), Some(libc::SIGSEGV), "{guard}");
    }
}

#[test]
fn work_on_a_spare_stack_can_borrow_nest_and_panic() {
    let mut inner = fiber(count_pinned);
    let counted = on_spare_stack(DEFAULT_STACK_SIZE, || inner.resume().unwrap()).unwrap();
    assert_eq!((counted, inner.resume().unwrap()), (1, 2));
    assert!(catch_unwind(|| on_spare_stack(DEFAULT_STACK_SIZE, || panic!("expected"))).is_err());
    assert_eq!(remaining_stack(), None);
}
