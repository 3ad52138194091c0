//! The pulls that are in progress on this thread, outermost first.
//!
//! A Rust predicate may run a query of its own, which is another chain. The inner chain has its own
//! limits, but its work is also charged to each enclosing chain, and it ends if any of them must.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::time::Instant;

use hornpipe_runtime::HelperThread;
use smallvec::SmallVec;

use crate::limits::{Budget, CancelToken, QueryLimits, alert_all};

/// What pulls from a chain. It decides where a Rust predicate that may suspend is run.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Puller {
    /// A thread of the host. The predicate runs on it, and pins the chain there.
    #[default]
    Thread,
    /// A job of one of our schedulers. The predicate runs on the worker, and the job stays there.
    Job,
    /// An executor of the host, which must not be blocked and may poll from any thread. The predicate
    /// runs on a helper thread.
    Executor,
}

/// A budget that the queries of Rust predicates are charged to.
struct EnclosingBudget {
    token: Arc<CancelToken>,
    deadline: Option<Instant>,
}

pub(super) struct Pull {
    /// `None` while the chain cleans up after an abort, when it has no budget left.
    budget: Option<EnclosingBudget>,
    pub(super) puller: Puller,
    /// The message of a panic in host code that could not end the query on the spot.
    pub(super) panic: Option<String>,
    /// Whether a Rust predicate has yielded, which leaves its engine pinned after it is off the chain.
    pub(super) has_left_pinned: bool,
}

type Pulls = SmallVec<[Pull; 2]>;

thread_local! {
    /// It has no destructor, so that other destructors can run queries. Empty, it owns no memory.
    static PULLS: ManuallyDrop<RefCell<Pulls>> = const { ManuallyDrop::new(RefCell::new(SmallVec::new_const())) };
}

#[inline]
fn with_pulls<T>(action: impl FnOnce(&mut Pulls) -> T) -> T {
    PULLS.with(|pulls| action(&mut pulls.borrow_mut()))
}

/// Keeps a pull on the list until it is dropped.
pub(super) struct PullGuard(());

impl Pull {
    #[inline]
    pub(super) fn begin(budget: Option<&Budget>, puller: Puller) -> PullGuard {
        let budget = budget
            .map(|budget| EnclosingBudget { token: budget.token().clone(), deadline: budget.deadline() });
        with_pulls(|pulls| pulls.push(Self { budget, puller, panic: None, has_left_pinned: false }));
        PullGuard(())
    }

    /// Gives the innermost pull to `action`, if there is one.
    #[inline]
    pub(super) fn with_innermost<T>(action: impl FnOnce(&mut Self) -> T) -> Option<T> {
        with_pulls(|pulls| pulls.last_mut().map(action))
    }
}

impl Drop for PullGuard {
    #[inline]
    fn drop(&mut self) {
        // Dropping a token can drop a waker, so it is not done while the list is borrowed.
        let _ended = with_pulls(|pulls| {
            let ended = pulls.pop();
            if pulls.spilled() && pulls.is_empty() {
                *pulls = Pulls::new();
            }
            ended
        });
    }
}

/// How many pulls are going on inside each other's Rust predicates.
#[inline]
pub(crate) fn pull_depth() -> usize {
    with_pulls(|pulls| pulls.len())
}

/// Whether the running query was started, directly or not, by a Rust predicate of the query with this token.
pub(crate) fn is_enclosing(token: &Arc<CancelToken>) -> bool {
    with_pulls(|pulls| {
        let mut outer = pulls.iter().rev().skip(1).filter_map(|pull| pull.budget.as_ref());
        outer.any(|budget| Arc::ptr_eq(&budget.token, token))
    })
}

/// Aborts the running query, if there is one, at its next checkpoint or in place of its next result.
#[cold]
pub(crate) fn report_panic(message: String) {
    Pull::with_innermost(|pull| _ = pull.panic.get_or_insert(message));
    alert_all();
}

/// Visits the token and deadline of `own`, and then those of the enclosing budgets.
#[inline]
pub(super) fn each_budget(own: &Budget, mut action: impl FnMut(&CancelToken, Option<Instant>)) {
    action(own.token(), own.deadline());
    PULLS.with(|pulls| {
        for outer in pulls.borrow().iter().filter_map(|pull| pull.budget.as_ref()) {
            if !Arc::ptr_eq(&outer.token, own.token()) {
                action(&outer.token, outer.deadline);
            }
        }
    });
}

/// Whether the innermost pull must end for a cancellation. One that is cleaning up never must.
pub(super) fn is_cancelled() -> bool {
    with_pulls(|pulls| {
        let mut budgets = pulls.iter().filter_map(|pull| pull.budget.as_ref());
        pulls.last().is_some_and(|pull| pull.budget.is_some())
            && budgets.any(|budget| budget.token.reason().is_some())
    })
}

/// From now on, the queries of Rust predicates are not charged to this budget.
pub(super) fn withdraw_budget(budget: &Budget) {
    let is_it = |outer: &mut EnclosingBudget| Arc::ptr_eq(&outer.token, budget.token());
    with_pulls(|pulls| pulls.iter_mut().for_each(|pull| drop(pull.budget.take_if(is_it))));
}

/// Calls `work`, which must not panic, on a helper thread, and lends it this thread's list
/// of pulls and its limits meanwhile.
pub(super) fn run_on_helper<R: Send>(helper: &HelperThread, work: impl FnOnce() -> R + Send) -> R {
    let exchange = |(pulls, limits): &mut (Pulls, QueryLimits)| {
        with_pulls(|own| std::mem::swap(own, pulls));
        limits.exchange();
    };
    let mut lent = Default::default();
    exchange(&mut lent);
    let result = helper.run(|| {
        exchange(&mut lent);
        let result = work();
        exchange(&mut lent);
        result
    });
    exchange(&mut lent);
    result
}
