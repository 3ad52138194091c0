//! What one engine asks the driver to do to another: pull from it, post to it or destroy it.

use hornpipe_runtime::ResumeError;

use super::Registry;
use super::chain::{Block, Chain};
use super::claim::Claim;
use crate::error::{Abort, Throw};
use crate::machine::{Errand, Machine};
use crate::term::{Attributes, Cell};

/// Each engine with Rust frames suspended in it keeps a native stack.
const MAX_PINNED: usize = 200;
/// Each engine has a memory limit of its own, so only this stops endless nesting.
const MAX_DEPTH: usize = 1_000_000;

impl Chain {
    /// Does what the top engine asks of another, or leaves it blocked if that one is busy.
    #[inline(always)]
    pub(super) fn visit(&mut self, errand: Errand) {
        let (number, has_room) = (self.number, self.links.len() < MAX_DEPTH);
        let fiber = self.top().live_fiber();
        let (is_pinned, asker) = (fiber.is_pinned(), fiber.task_mut());
        let handle = asker.graph().handle(asker.subject()).expect("only engines are visited");
        let mut claim = match Claim::take(handle, number) {
            Ok(claim) => claim,
            Err(owner) => {
                let engine = asker.subject();
                return self.visit_busy(engine, errand, owner);
            }
        };
        match claim.fiber() {
            Some(fiber) if has_room && errand != Errand::Destroy && !is_pinned && !fiber.is_pinned() => {
                if prepare(errand, asker, fiber.task_mut()) {
                    self.links.push(claim);
                }
            }
            _ => self.visit_with_care(claim, errand),
        }
    }

    /// For a destruction, an engine that is over, a full chain, and Rust frames on either side.
    #[inline(never)]
    fn visit_with_care(&mut self, mut claim: Claim, errand: Errand) {
        let (pinned, depth) = (self.pinned, self.links.len());
        let fiber = self.top().live_fiber();
        let (is_pinned, asker) = (fiber.is_pinned(), fiber.task_mut());
        if errand == Errand::Destroy {
            claim.mark_destroyed();
            asker.program().service::<Registry>().remove_alias(claim.handle().serial());
            claim.fiber().take_if(|fiber| !fiber.task().has_duties() && !fiber.is_pinned());
        }
        let Some(fiber) = claim.fiber() else {
            return asker.reply(Ok(matches!(errand, Errand::Post | Errand::Destroy)));
        };
        if fiber.is_pinned_elsewhere() {
            let refusal = Throw::permission("resume", "engine", asker.subject());
            asker.reply(Err(refusal.because(ResumeError::Pinned)));
        } else if is_pinned && pinned >= MAX_PINNED && errand != Errand::Destroy {
            asker.reply(Err(Throw::resource("native_stack")));
        } else if depth >= MAX_DEPTH && errand != Errand::Destroy {
            asker.reply(Err(Throw::resource("nested_engines")));
        } else if prepare(errand, asker, fiber.task_mut()) {
            self.pinned += usize::from(is_pinned);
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
