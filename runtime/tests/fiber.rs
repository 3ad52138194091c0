//! Fibers, through their public interface.

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use hornpipe_runtime::{Fiber, OnFiber, Task, remaining_stack};

const STACK_SIZE: usize = 256 << 10;

type Body = fn(&mut Script) -> usize;

struct Script {
    body: Body,
    count: usize,
}

impl Task for Script {
    type Request = usize;

    fn run(&mut self, _: OnFiber<'_>) -> usize {
        (self.body)(self)
    }
}

fn sized_fiber(body: Body, stack_size: usize) -> Fiber<Script> {
    Fiber::new(Script { body, count: 0 }, stack_size)
}

fn fiber(body: Body) -> Fiber<Script> {
    sized_fiber(body, STACK_SIZE)
}

fn count(script: &mut Script) -> usize {
    script.count += 1;
    script.count
}

#[test]
fn a_resting_fiber_moves_between_threads() {
    let mut fiber = fiber(count);
    assert_eq!(fiber.resume().unwrap(), 1);
    thread::scope(|scope| drop(scope.spawn(|| assert_eq!(fiber.resume().unwrap(), 2))));
    assert_eq!((fiber.resume().unwrap(), fiber.resumes()), (3, 3));
}

#[test]
fn a_resting_fiber_lends_its_stack_to_the_next() {
    fn place(script: &mut Script) -> usize {
        let local = script.count;
        black_box(&raw const local).addr()
    }
    let (mut first, mut second) = (fiber(place), fiber(place));
    assert_eq!(first.resume().unwrap(), second.resume().unwrap());
}

#[test]
fn a_panic_reaches_the_resumer_and_the_fiber_goes_on() {
    let mut fiber = fiber(|_| panic!("inside"));
    let panic = catch_unwind(AssertUnwindSafe(|| fiber.resume())).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"inside"));
    assert_eq!(remaining_stack(), None);
    fiber.task_mut().body = count;
    assert_eq!(fiber.resume().unwrap(), 1);
}

#[test]
fn fibers_resume_fibers() {
    fn nest(script: &mut Script) -> usize {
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
    for size in [STACK_SIZE, 4 << 20, STACK_SIZE] {
        let left = sized_fiber(|_| remaining_stack().unwrap(), size).resume().unwrap();
        assert!((size - 4096..size).contains(&left));
        assert!(sized_fiber(|_| descend(), size).resume().unwrap() > size / 2048);
    }
}

#[test]
fn an_impossible_stack_is_an_error() {
    assert!(sized_fiber(count, usize::MAX).resume().is_err());
}

#[test]
fn many_fibers_keep_their_own_state() {
    let mut fibers: Vec<_> = (0..100_000).map(|_| fiber(count)).collect();
    for round in 1..=3 {
        assert!(fibers.iter_mut().all(|fiber| fiber.resume().unwrap() == round));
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
        // The inner fiber's stack lies just above the outer one's.
        fiber(|_| fiber(|_| descend(128 << 10)).resume().unwrap()).resume().unwrap();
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
