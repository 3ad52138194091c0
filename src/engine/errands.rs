//! What one engine asks the driver to do to another: pull from it, post to it or destroy it.

use hornpipe_runtime::{Fiber, Pinning, ResumeError};

use super::Registry;
use super::chain::{Block, Chain};
use super::claim::Claim;
use crate::error::{Abort, Throw};
use crate::machine::{Errand, Machine};
use crate::term::{Attributes, Cell};

/// Each suspended call of a Rust predicate keeps a native stack.
const MAX_SUSPENDED_CALLS: usize = 200;
/// Each engine has a memory limit of its own, so only this stops endless nesting.
const MAX_DEPTH: usize = 1_000_000;

impl Chain {
    /// Does what the top engine asks of another, or leaves it blocked if that one is busy.
    #[inline(always)]
    pub(super) fn visit(&mut self, errand: Errand) {
        let (number, has_room) = (self.number, self.links.len() < MAX_DEPTH);
        let asker = self.top().machine();
        let handle = asker.graph().handle(asker.subject()).expect("only engines are visited");
        let mut claim = match Claim::take(handle, number) {
            Ok(claim) => claim,
            Err(owner) => {
                let engine = asker.subject();
                return self.visit_busy(engine, errand, owner);
            }
        };
        let is_plain = has_room && errand != Errand::Destroy && !asker.has_suspended_call();
        match claim.fiber().as_mut().map(Fiber::task_mut) {
            Some(visited) if is_plain && !visited.has_suspended_call() => {
                if prepare(errand, asker, visited) {
                    self.links.push(claim);
                }
            }
            _ => self.visit_with_care(claim, errand),
        }
    }

    /// For a destruction, an engine that is over, a full chain, and Rust frames on either side.
    #[inline(never)]
    fn visit_with_care(&mut self, mut claim: Claim, errand: Errand) {
        let (suspended_calls, depth) = (self.suspended_calls, self.links.len());
        let asker = self.top().machine();
        if errand == Errand::Destroy {
            claim.mark_destroyed();
            asker.program().service::<Registry>().remove_alias(claim.handle().serial());
            claim.free_unless_it_needs_stopping();
        }
        let Some(visited) = claim.fiber().as_mut().map(Fiber::task_mut) else {
            return asker.reply(Ok(matches!(errand, Errand::Post | Errand::Destroy)));
        };
        let refusal = if errand == Errand::Destroy {
            None
        } else if visited.pinning() == Pinning::Elsewhere {
            Some(Throw::permission("resume", "engine", asker.subject()).because(ResumeError::PinnedElsewhere))
        } else if asker.has_suspended_call() && suspended_calls >= MAX_SUSPENDED_CALLS {
            Some(Throw::resource("native_stack"))
        } else {
            (depth >= MAX_DEPTH).then(|| Throw::resource("nested_engines"))
        };
        if let Some(refusal) = refusal {
            asker.reply(Err(refusal));
        } else if prepare(errand, asker, visited) {
            self.suspended_calls += usize::from(asker.has_suspended_call());
            self.links.push(claim);
        }
    }

    #[cold]
    fn visit_busy(&mut self, engine: Cell, errand: Errand, owner: u64) {
        if owner != self.number.get() && !self.would_deadlock(owner) {
            self.block = Some(Block::Busy(errand));
            return;
        }
        let asker = self.top().machine();
        let parcel = (errand == Errand::Post).then(|| asker.heap.record(asker.parcel(), Attributes::Keep));
        let visited = self.links.iter_mut().find(|link| link.handle().cell() == engine);
        let reply = match (visited.map(|link| link.machine().mailbox()), parcel) {
            (Some(Some(_)), Some(_)) => Err(already_posted(engine)),
            (Some(mailbox), Some(parcel)) => {
                *mailbox = Some(parcel);
                Ok(true)
            }
            _ if errand == Errand::Destroy => Err(Throw::permission("destroy", "engine", engine)),
            _ => Err(Throw::permission("resume", "engine", engine).because("it is already running")),
        };
        self.top().machine().reply(reply);
    }
}

/// Does the part of an errand that needs no running, and says whether the visited engine must run.
#[inline(always)]
fn prepare(errand: Errand, asker: &mut Machine, visited: &mut Machine) -> bool {
    visited.take_over_from(asker);
    if errand == Errand::Pull {
        return true;
    }
    if errand == Errand::Destroy {
        visited.interrupt(Throw::abort(Abort::Stopped));
        return true;
    }
    if visited.mailbox().is_some() {
        asker.reply(Err(already_posted(asker.subject())));
        return false;
    }
    *visited.mailbox() = Some(asker.heap.record(asker.parcel(), Attributes::Keep));
    errand == Errand::PostAndPull
}

#[cold]
fn already_posted(engine: Cell) -> Throw {
    Throw::permission("post_to", "engine", engine).because("a term is already waiting")
}
