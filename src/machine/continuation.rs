//! Delimited continuations: `reset/3` and `shift/1`.
//!
//! A continuation is the term `'$continuation'(Shape, Value...)`. The values are the live slots of the
//! captured frames. The shape is a handle that says where each goes, and keeps the code alive. So a
//! continuation can be copied, stored and sent like any term, and no term can forge one.

use std::any::Any;
use std::sync::Arc;

use super::Machine;
use super::frames::{ANSWER, CATCH, DEFERRED, Frame, as_level, level_cell, slot_index};
use super::pointers::Kept;
use crate::compile::{Gate, Instr};
use crate::error::{Outcome, Part, Throw};
use crate::limits::poll;
use crate::term::{Blob, Cell, Handle, Tag, View, atom, atoms, system};

struct Shape {
    program: u64,
    /// Outermost first.
    frames: Vec<SavedFrame>,
    /// The live slots of all frames, in order. A slot that holds no term (a cut level or a predicate)
    /// has its cell here; the others are among the continuation's values.
    slots: Vec<(u16, Option<Cell>)>,
    values: usize,
}

struct SavedFrame {
    site: Kept<Gate>,
    /// The code of the site, or the predicate of a deferred call.
    owner: Option<Arc<dyn Any + Send + Sync>>,
    size: usize,
    live: usize,
}

impl Blob for Shape {
    fn kind(&self) -> &'static str {
        "continuation"
    }
}

impl Machine {
    /// Calls `goal` so that a `shift/1` in it can come back here.
    pub(crate) fn then_reset(&mut self, goal: Cell, ball: Cell, continuation: Cell) {
        self.then_call_system(system::EXIT_RESET, &[ball, continuation]);
        self.then_call(goal);
    }

    /// Goes on after the nearest `reset/3` whose ball unifies, and gives it the rest of its
    /// goal as a continuation.
    pub(crate) fn shift(&mut self, ball: Cell) -> Outcome {
        let reset = self.predicate(atoms::SYSTEM, system::EXIT_RESET);
        let (mut frame, mut passed) = (self.frame(), Vec::new());
        while frame.e != 0 && frame.cp != ANSWER {
            if frame.cp == DEFERRED && self.deferred_predicate(frame.e) == reset {
                let [wanted, continuation] = [1, 2].map(|slot| self.word(slot_index(frame.e, slot)));
                poll()?;
                if self.unify_or_undo(wanted, ball)? {
                    let captured = self.capture(&passed);
                    let list = self.heap.list([captured]);
                    let goal = self.heap.compound(atom!("call_continuation"), &[list]);
                    self.enter(self.parent(frame.e));
                    return self.unify(continuation, goal);
                }
            }
            passed.push(frame);
            frame = self.parent(frame.e);
        }
        let kind = Part::compound("/", ["reset".into(), 3.into()]);
        Err(Throw::error(Part::compound("existence_error", [kind, ball.into()]))
            .because("No matching reset/1 call"))
    }

    fn capture(&mut self, passed: &[Frame]) -> Cell {
        let mut shape =
            Shape { program: self.program().serial(), frames: Vec::new(), slots: Vec::new(), values: 0 };
        let mut args = vec![Cell::NIL];
        for &frame in passed.iter().rev() {
            let before = shape.slots.len();
            self.for_each_live_slot(frame, |slot| {
                let cell = self.word(slot_index(frame.e, slot));
                let is_term = !cell.is(Tag::Header);
                args.extend(is_term.then_some(cell));
                shape.slots.push((slot as u16, (!is_term).then_some(cell)));
            });
            let owner = match frame.cp == DEFERRED {
                true => Some(self.deferred_predicate(frame.e).share() as _),
                false => frame.cp.owner().map(|code| code.share() as _),
            };
            let (size, live) = (self.frame_size(frame), shape.slots.len() - before);
            shape.frames.push(SavedFrame { site: frame.cp, owner, size, live });
        }
        shape.values = args.len() - 1;
        let bytes = size_of_val(&*shape.frames) + size_of_val(&*shape.slots);
        args[0] = self.heap.handle(&Handle::owning(shape, bytes));
        self.heap.compound(atom!("$continuation"), &args)
    }

    fn shape_of(&self, continuation: Cell) -> Result<Handle, Throw> {
        if let Some((_, [first, values @ ..])) = self.graph().callable(continuation)
            && let View::Handle(handle) = self.graph().view(*first)
            && let Some(shape) = handle.get::<Shape>()
            && (shape.program, shape.values) == (self.program().serial(), values.len())
        {
            return Ok(handle.to_handle());
        }
        Err(Throw::expected("continuation", continuation))
    }

    /// Pushes captured frames onto the continuation. Their cuts remove only choicepoints made from now on.
    pub(crate) fn then_continue(&mut self, continuation: Cell) -> Outcome {
        let handle = self.shape_of(continuation)?;
        let Some(shape) = handle.get::<Shape>() else { return Ok(false) };
        let (mut slots, mut next_value) = (shape.slots.iter(), continuation.offset() + 2);
        for frame in &shape.frames {
            self.allocate(frame.size);
            self.cp = frame.site;
            for &(slot, private) in slots.by_ref().take(frame.live) {
                let value = match private {
                    Some(cell) if as_level(cell).is_some() => level_cell(self.choices.len()),
                    Some(cell) => cell,
                    None => {
                        next_value += 1;
                        self.cell(next_value - 1)
                    }
                };
                self.set_slot(slot, value);
            }
            if frame.site == CATCH {
                let slots = [1, 2, 3].map(|slot| self.slot(slot));
                self.deallocate();
                self.push_catch(slots);
            }
            frame.owner.iter().for_each(|owner| self.keep(owner.clone()));
        }
        Ok(true)
    }

    /// Whether the continuation was captured from inside a negation or a `findall/3`.
    pub(crate) fn is_enclosed(&self, continuation: Cell) -> Outcome {
        let is_enclosed =
            |frame: &SavedFrame| matches!(frame.site.site(), Instr::Site { is_enclosed: true, .. });
        Ok(self
            .shape_of(continuation)?
            .get::<Shape>()
            .is_some_and(|shape| shape.frames.iter().any(is_enclosed)))
    }
}
