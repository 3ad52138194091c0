//! Unification (ISO 7.3), of rational trees.

use smallvec::SmallVec;

use super::Machine;
use crate::compile::GLANCED_ARGUMENTS;
use crate::error::{Outcome, Part, Throw};
use crate::limits::poll;
use crate::program::OccursCheck;
use crate::term::{Cell, Functor, PairGuard, Tag};

impl Machine {
    /// Unifies two terms. After a failure some bindings may remain, until backtracking.
    #[inline(always)]
    pub(crate) fn unify(&mut self, a: Cell, b: Cell) -> Outcome {
        let (a, b) = (self.deref(a), self.deref(b));
        if a == b {
            return Ok(true);
        }
        if a.is(Tag::Compound) && b.is(Tag::Compound) {
            return self.unify_compounds(a, b);
        }
        self.unify_roots(a, b)
    }

    /// Unifies a term with an atom, a small integer or a handle.
    #[inline(always)]
    pub(crate) fn unify_const(&mut self, term: Cell, value: Cell) -> bool {
        let term = self.deref(term);
        if term.is_var() {
            self.bind(term, value);
            return true;
        }
        term == value
    }

    /// The test of `MayUnify`, on dereferenced terms. It looks into no box, and follows no reference.
    #[inline(always)]
    pub(super) fn may_unify_at_a_glance(&self, a: Cell, b: Cell) -> bool {
        match a.tag() {
            _ if a == b || a.is_var() || b.is_var() => true,
            Tag::Compound => {
                let functor = Functor::from_cell(self.cell(a.offset()));
                let may_agree = |index| {
                    let [a, b] = [a, b].map(|compound| self.cell(compound.offset() + index));
                    a == b || a.is_pointer() || b.is_pointer()
                };
                self.has_functor(b, functor) && (1..=functor.arity().min(GLANCED_ARGUMENTS)).all(may_agree)
            }
            tag => tag == Tag::Boxed,
        }
    }

    /// Unifies two terms, or leaves them as they were.
    pub(crate) fn unify_or_undo(&mut self, a: Cell, b: Cell) -> Outcome {
        let trial = self.begin_trial();
        let outcome = self.unify(a, b);
        self.end_trial(trial, matches!(outcome, Ok(true)));
        outcome
    }

    /// Unifies as if the `occurs_check` flag had this value.
    pub(crate) fn unify_checking(&mut self, a: Cell, b: Cell, check: OccursCheck) -> Outcome {
        let usual = std::mem::replace(&mut self.occurs_check, check);
        let outcome = self.unify(a, b);
        self.occurs_check = usual;
        outcome
    }

    /// The cells are dereferenced and differ, and at most one is a compound.
    #[inline(always)]
    fn unify_roots(&mut self, a: Cell, b: Cell) -> Outcome {
        let (var, value) = match (a.is_var(), b.is_var()) {
            (false, false) => return Ok(a.is(Tag::Boxed) && self.are_equal_boxes(a, b)),
            (true, false) => (a, b),
            (false, true) => (b, a),
            // Binds a plain variable rather than an attributed one, and otherwise the newer of the two.
            (true, true) => {
                let is_first_bound = (a.is(Tag::Ref), a.offset()) > (b.is(Tag::Ref), b.offset());
                if is_first_bound {
                    self.alias(a, b)
                } else {
                    self.alias(b, a)
                }
                return Ok(true);
            }
        };
        if self.occurs_check != OccursCheck::Off && !self.may_bind(var, value)? {
            return Ok(false);
        }
        self.bind(var, value);
        Ok(true)
    }

    #[inline(never)]
    fn are_equal_boxes(&mut self, a: Cell, b: Cell) -> bool {
        self.check_alerts();
        self.graph().identical(a, b)
    }

    #[cold]
    fn may_bind(&self, var: Cell, value: Cell) -> Outcome {
        poll()?;
        let occurs = self.graph().subterms(value).any(|subterm| subterm == var);
        if occurs && self.occurs_check == OccursCheck::Raise {
            return Err(Throw::error(Part::compound("occurs_check", [var.into(), value.into()])));
        }
        Ok(!occurs)
    }

    /// Arguments are unified in place up to the first pair of compounds or boxes, so flat terms need no stack.
    #[inline(never)]
    fn unify_compounds(&mut self, a: Cell, b: Cell) -> Outcome {
        let header = self.cell(a.offset());
        if header != self.cell(b.offset()) {
            return Ok(false);
        }
        self.check_alerts();
        let arity = Functor::from_cell(header).arity();
        for done in 0..arity {
            let [left, right] = [a.offset() + done, b.offset() + done];
            let (a, b) = (self.deref(self.cell(left + 1)), self.deref(self.cell(right + 1)));
            if a == b {
                continue;
            }
            if a.is(Tag::Compound) && b.is(Tag::Compound) || a.is(Tag::Boxed) && b.is(Tag::Boxed) {
                return self.unify_arguments(left, right, arity - done);
            }
            if !self.unify_roots(a, b)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Unifies the `count` cells after each of two offsets.
    #[inline(never)]
    fn unify_arguments(&mut self, mut left: usize, mut right: usize, mut count: usize) -> Outcome {
        let mut guard = PairGuard::new();
        let mut pending: SmallVec<[[usize; 3]; 8]> = SmallVec::new();
        loop {
            if count == 0 {
                let Some(next) = pending.pop() else { return Ok(true) };
                [left, right, count] = next;
            }
            [left, right, count] = [left + 1, right + 1, count - 1];
            if self.cell(left) == self.cell(right) {
                continue;
            }
            let (a, b) = (self.deref(self.cell(left)), self.deref(self.cell(right)));
            if a == b {
                continue;
            }
            if !(a.is(Tag::Compound) && b.is(Tag::Compound)) {
                if guard.has_met_boxes(self.graph(), a, b) || self.unify_roots(a, b)? {
                    continue;
                }
                return Ok(false);
            }
            let header = self.cell(a.offset());
            if header != self.cell(b.offset()) {
                return Ok(false);
            }
            let arity = Functor::from_cell(header).arity();
            if guard.enter(a.offset(), b.offset(), arity) {
                if count > 0 {
                    pending.push([left, right, count]);
                }
                [left, right, count] = [a.offset(), b.offset(), arity];
            }
        }
    }
}
