//! The scheduler and timers, through their public interface. A fault here mostly shows as a hang.

use std::collections::HashSet;
use std::future::{pending, poll_fn};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Barrier, mpsc};
use std::task::{Context, Poll, Waker};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use hornpipe_runtime::{Abandoned, Closed, Job, Lock, Queue, Scheduler, Timer, block_on, stay_on_worker};

async fn give_way() {
    let mut has_given_way = false;
    poll_fn(|context| {
        if std::mem::replace(&mut has_given_way, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

fn nap(milliseconds: u64) -> Timer {
    Timer::at(Instant::now() + Duration::from_millis(milliseconds))
}

fn results<T>(jobs: impl IntoIterator<Item = Job<T>>) -> Vec<T> {
    Vec::from_iter(jobs).into_iter().map(|job| block_on(job).unwrap()).collect()
}

/// Says on which thread it was dropped.
struct Farewell(mpsc::Sender<ThreadId>);

impl Drop for Farewell {
    fn drop(&mut self) {
        self.0.send(thread::current().id()).unwrap();
    }
}

#[test]
fn jobs_spawn_and_await_jobs() {
    let scheduler = Arc::new(Scheduler::new(3));
    let inner = scheduler.clone();
    let total = scheduler.spawn(async move {
        let jobs: Vec<_> = (0..10_000u64).map(|n| inner.spawn(async move { n }).unwrap()).collect();
        let mut total = 0;
        for job in jobs {
            total += job.await.unwrap();
        }
        total
    });
    assert_eq!(block_on(total.unwrap()).unwrap(), 49_995_000);
}

#[test]
fn endless_jobs_starve_nobody() {
    let scheduler = Scheduler::new(2);
    let stop = Arc::new(AtomicBool::new(false));
    let spin = |index: usize| {
        let stop = stop.clone();
        scheduler.spawn(async move {
            while !stop.load(Relaxed) {
                if index.is_multiple_of(2) {
                    stay_on_worker();
                }
                give_way().await;
            }
        })
    };
    let endless: Vec<_> = (0..16).map(|index| spin(index).unwrap()).collect();
    scheduler.spawn(async move { stop.store(true, Relaxed) }).unwrap().detach();
    assert_eq!(results(endless).len(), 16);
}

#[test]
fn blocked_workers_get_stand_ins_that_leave_again() {
    thread_local!(static FAREWELL: std::cell::OnceCell<Farewell> = const { std::cell::OnceCell::new() });
    let scheduler = Scheduler::new(2);
    let barrier = Arc::new(Barrier::new(8));
    let (sender, ended) = mpsc::channel();
    let threads = results((0..8).map(|_| {
        let (barrier, sender) = (barrier.clone(), sender.clone());
        let meet = async move {
            FAREWELL.with(|farewell| farewell.set(Farewell(sender)).ok());
            barrier.wait();
            thread::current().id()
        };
        scheduler.spawn(meet).unwrap()
    }));
    assert_eq!(HashSet::<_>::from_iter(threads).len(), 8);
    assert_eq!(ended.iter().take(6).count(), 6);
    assert_eq!(results([scheduler.spawn(async { 1 }).unwrap()]), [1]);
    drop(scheduler);
    assert_eq!(ended.try_iter().count(), 2);
}

#[test]
fn a_job_that_asks_stays_on_its_worker() {
    let scheduler = Scheduler::new(4);
    let stayed = results((0..16).map(|_| {
        let stay = async {
            let home = thread::current().id();
            let mut stayed = true;
            for round in 0..100 {
                stay_on_worker();
                if round % 10 == 0 {
                    nap(1).await
                } else {
                    give_way().await
                }
                stayed &= thread::current().id() == home;
            }
            stayed
        };
        scheduler.spawn(stay).unwrap()
    }));
    assert_eq!(stayed, [true; 16]);
}

#[test]
fn cancelling_and_shutting_down_drop_a_waiting_job_at_home() {
    for shut_down in [false, true] {
        let scheduler = Scheduler::new(3);
        let (sender, threads) = mpsc::channel();
        let wait = async move {
            sender.send(thread::current().id()).unwrap();
            let _farewell = Farewell(sender);
            stay_on_worker();
            pending::<()>().await;
        };
        let job = scheduler.spawn(wait).unwrap();
        let home = threads.recv().unwrap();
        if shut_down {
            drop(scheduler);
            assert_eq!(threads.try_recv(), Ok(home));
            assert!(matches!(block_on(job), Err(Abandoned::ShutDown)));
        } else {
            drop(job);
            assert_eq!(threads.recv(), Ok(home));
        }
    }
}

#[test]
fn a_panic_reaches_its_waiter_and_no_other() {
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("while dropping");
        }
    }
    let scheduler = Scheduler::new(1);
    let broken = scheduler.spawn(async { panic!("inside") }).unwrap();
    let bomb = Bomb;
    drop(scheduler.spawn(async move {
        let _bomb = bomb;
        pending::<()>().await;
    }));
    assert!(matches!(block_on(broken), Err(Abandoned::Panicked(message)) if message == "inside"));
    assert_eq!(results([scheduler.spawn(async { 1 }).unwrap()]), [1]);
}

#[test]
fn a_job_can_shut_its_own_scheduler_down() {
    let scheduler = Arc::new(Scheduler::new(2));
    let inner = scheduler.clone();
    assert_eq!(results([scheduler.spawn(async move { inner.shut_down(None) }).unwrap()]).len(), 1);
    assert!(matches!(block_on(scheduler.spawn(async {}).unwrap()), Err(Abandoned::ShutDown)));
}

#[test]
fn an_impatient_shutdown_leaves_a_blocked_worker() {
    let scheduler = Scheduler::new(1);
    let barrier = Arc::new(Barrier::new(2));
    let shared = barrier.clone();
    let blocked = scheduler.spawn(async move { [shared.wait(), shared.wait()].len() }).unwrap();
    barrier.wait();
    scheduler.shut_down(Some(Duration::from_millis(5)));
    drop(scheduler);
    barrier.wait();
    assert_eq!(results([blocked]), [2]);
}

#[test]
fn alarms_ring_neither_early_nor_behind_a_later_one() {
    let scheduler = Scheduler::new(2);
    let _distant = scheduler.spawn(nap(3_600_000)).unwrap();
    let on_time = results((0..2000).map(|n| {
        let due = Instant::now() + Duration::from_millis(n % 20);
        let ring = async move {
            Timer::at(due).await;
            Instant::now() >= due
        };
        scheduler.spawn(ring).unwrap()
    }));
    assert_eq!(on_time, [true; 2000]);
}

#[test]
fn a_full_queue_holds_its_senders_back_and_loses_nothing() {
    let scheduler = Scheduler::new(3);
    let queue = Arc::new(Queue::new(2));
    let send = |start: u32| {
        let queue = queue.clone();
        scheduler.spawn(async move {
            for n in start..start + 500 {
                queue.send(n).await.unwrap();
                assert!(queue.size() <= 2);
            }
        })
    };
    let receive = |_| {
        let queue = queue.clone();
        scheduler.spawn(async move {
            let mut received = Vec::new();
            while let Some(n) = queue.receive().await {
                received.push(n);
            }
            received
        })
    };
    let readers: Vec<_> = (0..5).map(receive).map(Result::unwrap).collect();
    results((0..4000).step_by(500).map(send).map(Result::unwrap));
    queue.close();
    let mut received = results(readers).concat();
    received.sort();
    assert!(received.into_iter().eq(0..4000));
    assert_eq!(block_on(queue.send(0)), Err(Closed));
}

#[test]
fn every_choosy_reader_sees_a_message_that_stays() {
    let scheduler = Scheduler::new(3);
    let queue = Arc::new(Queue::new(usize::MAX));
    let pick = |wanted: u32| {
        let queue = queue.clone();
        scheduler.spawn(async move {
            let mut seen = 0;
            loop {
                match queue.peek_after(seen) {
                    Some((serial, n)) if n == wanted => return queue.claim(serial),
                    Some((serial, _)) => seen = serial,
                    None => queue.arrival_after(seen).await.unwrap(),
                }
            }
        })
    };
    let readers: Vec<_> = (0..100).map(|n| pick(n).unwrap()).collect();
    for (n, reader) in readers.into_iter().enumerate().rev() {
        queue.try_send(n as u32).unwrap();
        assert_eq!(block_on(reader).unwrap(), Some(n as u32));
    }
}

#[test]
fn a_waiter_that_gives_up_passes_its_turn_on() {
    let context = &mut Context::from_waker(Waker::noop());
    let scheduler = Scheduler::new(1);
    let (queue, lock) = (Arc::new(Queue::new(1)), Arc::new(Lock::default()));
    assert!(lock.try_acquire(0));
    let mut first = (Box::pin(queue.receive()), Box::pin(lock.acquire(1)));
    assert!(first.0.as_mut().poll(context).is_pending() && first.1.as_mut().poll(context).is_pending());
    let (shared_queue, shared_lock) = (queue.clone(), lock.clone());
    let reader = scheduler.spawn(async move { shared_queue.receive().await }).unwrap();
    let locker = scheduler.spawn(async move { shared_lock.acquire(2).await }).unwrap();
    results([scheduler.spawn(async {}).unwrap()]);
    assert!(queue.try_send(7).is_ok() && lock.release(0));
    drop(first);
    assert_eq!(results([reader]), [Some(7)]);
    results([locker]);
    assert_eq!(lock.holder(), Some((2, 1)));
}

#[test]
fn a_lock_admits_one_owner_at_a_time() {
    let scheduler = Scheduler::new(3);
    let shared = Arc::new((Lock::default(), AtomicBool::new(false)));
    let alone = results((0..8).map(|owner| {
        let shared = shared.clone();
        let work = async move {
            let (lock, is_inside) = &*shared;
            let mut alone = true;
            for _ in 0..200 {
                lock.acquire(owner).await;
                alone &= !is_inside.swap(true, Relaxed);
                give_way().await;
                is_inside.store(false, Relaxed);
                alone &= lock.release(owner);
            }
            alone
        };
        scheduler.spawn(work).unwrap()
    }));
    assert_eq!(alone, [true; 8]);
}
