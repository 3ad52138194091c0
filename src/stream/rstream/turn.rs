//! One turn of an r-stream: down the left operands to something that can move, and back up.
//!
//! The path is a vector, not the native stack. A turn forces at most one
//! thunk, so it always ends.

use std::mem;

use super::node::{Binder, Element, Node, Table, Tree};

/// How a turn of some r-stream came out.
pub(super) enum Outcome {
    /// It gave an element or did some work, and this is what is left.
    Moved(Option<Element>, Tree),
    /// Only these branches are left, and none is ready. With no branches, it is empty.
    Stuck(Table),
}

/// What surrounds the r-stream whose turn it is.
enum Frame {
    /// The r-stream is the left operand of a merge with this tree.
    LeftOf(Tree),
    /// The r-stream is the right operand of a merge whose left is stuck with these branches.
    After(Table),
    BoundTo(Binder),
    /// The r-stream is a branch that was resumed in this turn.
    Resumed,
}

#[derive(Default)]
pub(super) struct Walker {
    path: Vec<Frame>,
    in_resumed_branch: bool,
    /// A binder has run, and may have readied a branch that was already tested.
    ran_binder: bool,
}

impl Walker {
    pub(super) fn turn(&mut self, tree: Tree) -> Outcome {
        // Resets the state, which the last turn leaves behind if a closure panics.
        self.path.clear();
        (self.in_resumed_branch, self.ran_binder) = (false, false);
        let mut outcome = self.descend(tree);
        while let Some(frame) = self.path.pop() {
            outcome = self.ascend(frame, outcome);
        }
        match outcome {
            Outcome::Stuck(table) if self.ran_binder && !table.is_empty() => {
                Outcome::Moved(None, Tree::waiting(table))
            }
            outcome => outcome,
        }
    }

    fn descend(&mut self, mut tree: Tree) -> Outcome {
        loop {
            tree = match tree.into_node() {
                None => return Outcome::Stuck(Table::new()),
                Some(Node::Cons(element, rest)) => return Outcome::Moved(Some(element), rest),
                Some(Node::Thunk(work)) => return Outcome::Moved(None, work()),
                Some(Node::Merge(left, right)) => {
                    self.path.push(Frame::LeftOf(right));
                    left
                }
                Some(Node::Bind(source, binder)) => {
                    self.path.push(Frame::BoundTo(binder));
                    source
                }
                Some(Node::Waiting(table)) => match self.resume_first_ready(table) {
                    Ok(branch) => branch,
                    Err(outcome) => return outcome,
                },
            };
        }
    }

    fn resume_first_ready(&mut self, mut table: Table) -> Result<Tree, Outcome> {
        let Some(index) = table.iter().position(|branch| (branch.is_ready)()) else {
            return Err(Outcome::Stuck(table));
        };
        if self.in_resumed_branch {
            // A resumed branch that is ready again at once ends the turn, which could
            // otherwise last for ever.
            return Err(Outcome::Moved(None, Tree::waiting(table)));
        }
        let branch = table.remove(index).expect("the index was just found");
        if let Some(Frame::After(stuck)) = self.path.pop_if(|frame| matches!(frame, Frame::After(_))) {
            table = join(stuck, table);
        }
        self.path.extend([Frame::LeftOf(Tree::waiting(table)), Frame::Resumed]);
        self.in_resumed_branch = true;
        Ok(branch.tree)
    }

    fn ascend(&mut self, frame: Frame, outcome: Outcome) -> Outcome {
        use Outcome::{Moved, Stuck};
        match (frame, outcome) {
            (Frame::LeftOf(right), Moved(element, rest)) => Moved(element, right.merge(rest)),
            (Frame::LeftOf(right), Stuck(table)) => {
                if !table.is_empty() {
                    self.path.push(Frame::After(table));
                }
                self.descend(right)
            }
            (Frame::After(stuck), Moved(element, rest)) => Moved(element, Tree::waiting(stuck).merge(rest)),
            (Frame::After(stuck), Stuck(table)) => Stuck(join(stuck, table)),
            (Frame::BoundTo(binder), Moved(Some(element), rest)) => {
                self.ran_binder = true;
                self.descend(binder(element).merge(rest.bind(binder)))
            }
            (Frame::BoundTo(binder), Moved(None, rest)) => Moved(None, rest.bind(binder)),
            (Frame::BoundTo(binder), Stuck(mut table)) => {
                for branch in &mut table {
                    branch.tree = mem::take(&mut branch.tree).bind(binder.clone());
                }
                Stuck(table)
            }
            (Frame::Resumed, outcome) => {
                self.in_resumed_branch = false;
                outcome
            }
        }
    }
}

/// The branches of `first`, then those of `second`, in time proportional to the shorter.
fn join(mut first: Table, mut second: Table) -> Table {
    if first.len() >= second.len() {
        first.append(&mut second);
        return first;
    }
    while let Some(branch) = first.pop_back() {
        second.push_front(branch);
    }
    second
}
