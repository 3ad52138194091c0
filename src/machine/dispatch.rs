//! The loop that runs instructions. Their effects are listed with [`Instr`].

use std::cmp::Ordering;

use super::arithmetic::{both_small, compare_small, small_binary, small_unary};
use super::calls::BACKTRACK;
use super::choices::OR;
use super::frames::{FINISH, known_level, level_cell};
use super::pointers::Kept;
use super::raw::Registers;
use super::{Foreign, Machine, Pc, Request};
use crate::arithmetic::Binary;
use crate::compile::{Gate, Instr, Routine, Types, index_key};
use crate::error::Outcome;
use crate::program::Predicate;
use crate::term::{Cell, Functor, Tag, atoms};

/// Why the loop has returned.
pub(super) enum Exit {
    Request(Request),
    /// Native code is to go on at this gate.
    Native(Kept<Gate>),
    /// The single instruction is done, and this one comes next.
    Stepped(Pc),
}

impl Machine {
    /// Runs from `pc` until the driver is needed or there is native code to run. As a single `STEP` it runs
    /// one instruction on behalf of native code.
    #[inline(never)]
    pub(super) fn dispatch<const STEP: bool>(&mut self, x: &mut Registers, mut pc: Pc) -> Exit {
        macro_rules! goto {
            ($target:expr) => {{
                pc = $target;
                if STEP {
                    return Exit::Stepped(pc);
                }
                continue;
            }};
        }
        macro_rules! pass {
            ($gate:expr) => {{
                let gate = $gate;
                if STEP || self.goes_native_at(gate) {
                    return Exit::Native(gate);
                }
                goto!(gate.pc())
            }};
        }
        macro_rules! jump_unless {
            ($condition:expr, $distance:expr) => {
                if !$condition {
                    goto!(pc.jump($distance))
                }
            };
        }
        macro_rules! fail {
            () => {{
                if STEP {
                    pass!(BACKTRACK)
                }
                let alt = self.newest_choice().alt;
                if self.goes_native_at(alt) {
                    self.untrail_to_choice();
                    return Exit::Native(alt);
                }
                let alt = self.backtrack(x).pc();
                // Often the last clause is next, and a test for that is cheaper than a dispatch.
                if let Instr::Trust { .. } = alt.instr() {
                    self.pop_choice();
                    goto!(alt.jump(1))
                }
                goto!(alt)
            }};
        }
        macro_rules! proceed {
            () => {{
                if self.has_interrupt()
                    && let Some(request) = {
                        std::hint::cold_path();
                        self.handle_interrupts()
                    }
                {
                    return Exit::Request(request);
                }
                pass!(self.cp)
            }};
        }
        macro_rules! execute {
            ($predicate:expr) => {{
                let predicate: Kept<Predicate> = $predicate;
                self.fuel -= 1;
                if self.fuel < 0 || self.has_interrupt() {
                    self.defer_call(predicate, x);
                    proceed!()
                }
                pass!(predicate.entry())
            }};
        }
        // The value of a `Result`, or a jump to the handler of its exception.
        macro_rules! check {
            ($result:expr, $source:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(throw) => {
                        self.raise(throw, $source, Some(pc));
                        proceed!()
                    }
                }
            };
        }
        // Ends a builtin: returns its request to the driver if it made one, and else acts on its outcome.
        macro_rules! conclude {
            ($outcome:expr) => {{
                let outcome = $outcome;
                if let Some(request) = self.suspension.request.take() {
                    return Exit::Request(request);
                }
                pass!(self.after_builtin(outcome))
            }};
        }
        // Notes the operands of slow arithmetic, for native code to be made for them.
        macro_rules! observe {
            ($a:expr, $b:expr) => {
                if !STEP {
                    self.observe(pc, $a, $b)
                }
            };
        }
        macro_rules! binary {
            ($op:expr, $to:expr, $a:expr, $b:expr) => {{
                let (a, b) = ($a, $b);
                let value = match small_binary($op, a, b) {
                    Some(value) => value,
                    None => {
                        observe!(a, b);
                        check!(self.binary($op, a, b), Some($op.functor()))
                    }
                };
                x.set($to, value)
            }};
        }
        macro_rules! compare {
            ($orders:expr, $a:expr, $b:expr) => {{
                let (a, b) = ($a, $b);
                if both_small(a, b) {
                    $orders.admits(compare_small(a, b))
                } else {
                    observe!(a, b);
                    check!(self.compare_values($orders, a, b), None)
                }
            }};
        }
        macro_rules! rank {
            ($orders:expr, $standard:expr, $a:expr, $b:expr, $otherwise:expr) => {{
                let (a, b) = ($a, $b);
                let order = if both_small(a, b) {
                    Some(compare_small(a, b))
                } else if a.is_var() || b.is_var() {
                    None
                } else {
                    observe!(a, b);
                    self.rank($standard, a, b)
                };
                match order {
                    Some(order) if $orders.admits(order) => goto!(pc.jump(2)),
                    Some(_) => goto!(pc.jump($otherwise)),
                    None => {}
                }
            }};
        }
        // Dereferences a register in place, and gives its value.
        macro_rules! term {
            ($reg:expr) => {{
                let cell = self.deref(x.get($reg));
                x.set($reg, cell);
                cell
            }};
        }
        macro_rules! moves {
            ($pairs:expr) => {
                $pairs.iter().for_each(|&(to, from)| x.set(to, x.get(from)))
            };
        }
        macro_rules! saves {
            ($pairs:expr) => {
                $pairs.iter().for_each(|&(slot, from)| self.set_slot(slot, x.get(from)))
            };
        }
        macro_rules! restores {
            ($pairs:expr) => {
                $pairs.iter().for_each(|&(to, slot)| x.set(to, self.slot(slot)))
            };
        }
        macro_rules! loads {
            ($regs:expr, $first:expr) => {{
                let first = $first;
                $regs.iter().enumerate().for_each(|(index, &to)| x.set(to, self.cell(first + index)))
            }};
        }

        loop {
            // An optimised build would keep this load, in every instruction.
            #[cfg(debug_assertions)]
            let heap_before = self.heap.len();
            match *pc.instr() {
                Instr::Move { to, from } => x.set(to, x.get(from)),
                Instr::Move2 { ref moves } => moves!(moves),
                Instr::Move3 { ref moves } => moves!(moves),
                Instr::Const { to, value } => x.set(to, value),
                Instr::Float { to, value } => x.set(to, self.heap.float(value)),
                Instr::Literal { to, .. } => {
                    x.set(to, self.heap.load_unheld(pc.literal()));
                    self.check_alerts();
                    self.keep_margin();
                }
                Instr::NewVar { to } | Instr::PushVar { to } => {
                    let var = Cell::var(self.heap.len());
                    self.push([var]);
                    x.set(to, var);
                }

                Instr::Allocate { size } => self.allocate(size as usize),
                Instr::AllocateSave { size, ref saves } => {
                    self.allocate(size as usize);
                    saves!(saves);
                }
                Instr::AllocateSave2 { size, ref saves } => {
                    self.allocate(size as usize);
                    saves!(saves);
                }
                Instr::AllocateSave3 { size, ref saves } => {
                    self.allocate(size as usize);
                    saves!(saves);
                }
                Instr::Deallocate => self.deallocate(),
                Instr::Save { slot, from } => self.set_slot(slot, x.get(from)),
                Instr::Save2 { ref saves } => saves!(saves),
                Instr::Save3 { ref saves } => saves!(saves),
                Instr::Restore { to, slot } => x.set(to, self.slot(slot)),
                Instr::Restore2 { ref restores } => restores!(restores),
                Instr::Restore3 { ref restores } => restores!(restores),

                Instr::Reserve => self.keep_margin(),
                Instr::Open { to, functor } => {
                    x.set(to, Cell::compound(self.heap.len()));
                    self.push([functor.cell()]);
                }
                Instr::OpenBound { var, functor } => {
                    self.bind(x.get(var), Cell::compound(self.heap.len()));
                    self.push([functor.cell()]);
                }
                Instr::Push { from } => self.push([x.get(from)]),
                Instr::Push2 { from: [a, b] } => self.push([x.get(a), x.get(b)]),
                Instr::Push3 { from: [a, b, c] } => self.push([x.get(a), x.get(b), x.get(c)]),
                Instr::PushConst { value } => self.push([value]),
                Instr::Pair { to, left, right, functor } => {
                    let pair = Cell::compound(self.heap.len());
                    self.push([functor.cell(), x.get(left), x.get(right)]);
                    x.set(to, pair);
                }

                Instr::Match { term, unbound, functor } => {
                    let cell = term!(term);
                    if !self.has_functor(cell, functor) {
                        jump_unless!(!cell.is_var(), unbound);
                        fail!()
                    }
                }
                Instr::Load { to, term, index } => loads!([to], x.get(term).offset() + 1 + index as usize),
                Instr::Load2 { ref to, term, index } => loads!(to, x.get(term).offset() + 1 + index as usize),
                Instr::Load3 { ref to, term, index } => loads!(to, x.get(term).offset() + 1 + index as usize),
                Instr::MatchPair { term, left, right, functor } => {
                    let (cell, start) = (term!(term), self.heap.len());
                    if cell.is_var() {
                        self.push([functor.cell(), Cell::var(start + 1), Cell::var(start + 2)]);
                        self.bind(cell, Cell::compound(start));
                        x.set(left, Cell::var(start + 1));
                        x.set(right, Cell::var(start + 2));
                    } else if self.has_functor(cell, functor) {
                        loads!([left, right], cell.offset() + 1);
                    } else {
                        fail!()
                    }
                }
                Instr::MatchPairWith { term, left, right, functor } => {
                    let (cell, start) = (term!(term), self.heap.len());
                    if cell.is_var() {
                        self.push([functor.cell(), x.get(left), Cell::var(start + 2)]);
                        self.bind(cell, Cell::compound(start));
                        x.set(right, Cell::var(start + 2));
                    } else if self.has_functor(cell, functor)
                        && check!(self.unify(self.cell(cell.offset() + 1), term!(left)), None)
                    {
                        x.set(right, self.cell(cell.offset() + 2));
                    } else {
                        fail!()
                    }
                }
                Instr::MatchConst { term, value } => {
                    if !self.unify_const(term!(term), value) {
                        fail!()
                    }
                }
                Instr::Unify { a, b } => {
                    if !check!(self.unify(term!(a), term!(b)), None) {
                        fail!()
                    }
                }

                Instr::Evaluate { to, a } => {
                    let a = term!(a);
                    if a.is(Tag::Int) {
                        x.set(to, a)
                    } else {
                        observe!(a, a);
                        x.set(to, check!(self.evaluate_to_cell(a), Some(IS)))
                    }
                }
                Instr::Unary { op, to, a } => {
                    let a = term!(a);
                    let value = match small_unary(op, a) {
                        Some(value) => value,
                        None => {
                            observe!(a, a);
                            check!(self.unary(op, a), Some(op.functor()))
                        }
                    };
                    x.set(to, value)
                }
                Instr::Binary { op, to, a, b } => binary!(op, to, term!(a), term!(b)),
                Instr::BinaryInt { op, to, a, b } => binary!(op, to, term!(a), b),
                Instr::Add { to, a, b } => binary!(Binary::Add, to, term!(a), term!(b)),
                Instr::Subtract { to, a, b } => binary!(Binary::Subtract, to, term!(a), term!(b)),
                Instr::AddInt { to, a, b } => binary!(Binary::Add, to, term!(a), b),
                Instr::Ordering { to, a, b } => {
                    let order = self.order(term!(a), term!(b));
                    x.set(to, order_atom(order))
                }
                Instr::Arg { to, index, term, otherwise } => {
                    let (index, term) = (term!(index), term!(term));
                    let index = index.as_int().filter(|&index| index >= 0 && term.is(Tag::Compound));
                    let Some(index) = index.map(|index| index as usize) else { goto!(pc.jump(otherwise)) };
                    if !(1..=Functor::from_cell(self.cell(term.offset())).arity()).contains(&index) {
                        fail!()
                    }
                    x.set(to, self.cell(term.offset() + index));
                }
                Instr::FunctorOf { name, arity, term, otherwise } => {
                    let cell = term!(term);
                    if cell.is(Tag::Compound) {
                        let functor = Functor::from_cell(self.cell(cell.offset()));
                        x.set(name, Cell::atom(functor.name()));
                        x.set(arity, Cell::int(functor.arity() as i64));
                    } else {
                        jump_unless!(!cell.is_pointer(), otherwise);
                        x.set(name, cell);
                        x.set(arity, Cell::int(0));
                    }
                }

                Instr::Is { types, a, otherwise } => {
                    jump_unless!(self.is_of_type(term!(a), types), otherwise)
                }
                Instr::MayMatch { term, otherwise, key } => {
                    jump_unless!(self.key(term!(term)).is_none_or(|found| found == key), otherwise)
                }
                Instr::MayUnify { a, b, otherwise } => {
                    jump_unless!(self.may_unify_at_a_glance(term!(a), term!(b)), otherwise)
                }
                Instr::Compare { orders, a, b, otherwise } => {
                    jump_unless!(compare!(orders, term!(a), term!(b)), otherwise)
                }
                Instr::CompareInt { orders, a, otherwise, b } => {
                    jump_unless!(compare!(orders, term!(a), b), otherwise)
                }
                Instr::Order { orders, a, b, otherwise } => {
                    jump_unless!(orders.admits(self.order(term!(a), term!(b))), otherwise)
                }
                Instr::Same { expected, a, b, otherwise } => {
                    jump_unless!(self.are_identical(term!(a), term!(b)) == expected, otherwise)
                }
                Instr::SameConst { expected, a, otherwise, b } => {
                    jump_unless!((term!(a) == b) == expected, otherwise)
                }

                Instr::Rank { orders, standard, a, b, otherwise } => {
                    rank!(orders, standard, term!(a), term!(b), otherwise)
                }
                Instr::RankInt { orders, a, otherwise, b } => rank!(orders, false, term!(a), b, otherwise),
                Instr::Select { term, hit, key } => match self.key(term!(term)) {
                    Some(found) if found == key => goto!(pc.jump(hit)),
                    Some(_) => goto!(pc.jump(2)),
                    None => {}
                },
                Instr::Else { to } | Instr::Jump { to } => goto!(pc.jump(to)),
                Instr::SelectList { term, nil, other } => {
                    let cell = term!(term);
                    jump_unless!(
                        self.has_functor(cell, Functor::LIST),
                        if cell == Cell::NIL { nil } else { other }
                    );
                }
                Instr::SplitList { term, ref to, nil, other } => {
                    let cell = term!(term);
                    jump_unless!(
                        self.has_functor(cell, Functor::LIST),
                        if cell == Cell::NIL { nil } else { other }
                    );
                    loads!(to, cell.offset() + 1);
                }
                Instr::Switch { term, .. } => {
                    let table = pc.table();
                    goto!(pc.jump(self.key(term!(term)).map_or(table.unbound, |key| table.jump(key))))
                }

                Instr::Call { callee } => {
                    self.cp = pc.jump(1).gate();
                    execute!(Kept::callee(callee))
                }
                Instr::Poll => {
                    self.cp = pc.jump(1).gate();
                    proceed!()
                }
                Instr::Execute { callee } => execute!(Kept::callee(callee)),
                Instr::Depart { callee } => {
                    self.deallocate();
                    execute!(Kept::callee(callee))
                }
                Instr::Proceed => proceed!(),
                Instr::Return => {
                    self.deallocate();
                    proceed!()
                }
                Instr::Fail => fail!(),
                Instr::Wake { slow } => jump_unless!(self.woken.is_empty(), slow),

                Instr::Try { arity, alt } => self.push_clause_choice(pc.jump(alt).gate(), x, arity as usize),
                Instr::Retry { alt, .. } => self.newest_choice().alt = pc.jump(alt).gate(),
                Instr::Trust { .. } => self.pop_choice(),
                Instr::Either { alt } => self.push_choice(OR, pc.jump(alt).gate(), &[]),
                Instr::Mark { to, above } => x.set(to, level_cell(self.choices.len() - above as usize)),
                Instr::Barrier { to } => x.set(to, level_cell(self.barrier)),
                Instr::Cut { level, slow } => {
                    jump_unless!(self.woken.is_empty() && self.try_cut(known_level(x.get(level))), slow)
                }
                Instr::NeckCut { slow } => {
                    jump_unless!(self.woken.is_empty(), slow);
                    self.pop_choice();
                }
                Instr::SoftCut { level } => self.soft_cut(known_level(x.get(level))),
                Instr::Qualify { arg, module } => {
                    let qualified = self.qualify(module, term!(arg));
                    x.set(arg, qualified)
                }
                // Native code never steps what follows, so the copy of the loop for that can do without it.
                _ if STEP => unreachable!("native code does not step this instruction"),
                Instr::Site { .. } | Instr::End { .. } => unreachable!("this instruction is only read"),

                Instr::Link { callee } => {
                    let predicate = Kept::callee(callee);
                    let linked = self.link(&predicate, x.args(predicate.functor().arity()));
                    pc = self.cp.pc().jump(-1);
                    pass!(check!(linked, None))
                }
                Instr::Forward { callee } => pass!(Kept::callee(callee).entry()),
                Instr::Native { index, callee } => {
                    let builtin = &self.builtins[index as usize];
                    self.callee = Kept::callee(callee);
                    conclude!((builtin.run)(self, x.args(builtin.arity)))
                }
                Instr::Foreign { callee } => {
                    let predicate = Kept::callee(callee);
                    conclude!(self.run_foreign(predicate, pc, x.args(predicate.functor().arity())))
                }
                Instr::Stored { callee } => {
                    let predicate = Kept::callee(callee);
                    pass!(check!(self.first_clause(&predicate, x.args(predicate.functor().arity())), None))
                }
                Instr::CallClosure { callee } => {
                    pass!(check!(self.enter_closure(term!(0), Kept::callee(callee).functor().arity()), None))
                }
                Instr::Catch { callee } => {
                    self.push_catch([x.get(1), x.get(2), Cell::atom(Kept::callee(callee).module())])
                }
                Instr::CallGoal { extra, callee } => {
                    execute!(check!(
                        self.prepare_call(x, Kept::callee(callee).module(), extra as usize),
                        None
                    ))
                }
                Instr::Or => {
                    self.pop_choice();
                    self.tick();
                    proceed!()
                }
                Instr::NextInteger => {
                    let (next, top) = (x.get(0), self.protected);
                    if next == x.get(1) {
                        self.pop_choice();
                    } else {
                        self.set_word(top - 3, Cell::from_bits(next.bits().wrapping_add(8)));
                    }
                    self.tick();
                    // The variable is bound already only if `nb_setarg/3` has overwritten it.
                    if !self.unify_const(x.get(2), next) {
                        fail!()
                    }
                    proceed!()
                }
                Instr::ResumeCall => {
                    let predicate = self.deferred_predicate(self.e);
                    (0..predicate.functor().arity() as u16).for_each(|arg| x.set(arg, self.slot(1 + arg)));
                    self.deallocate();
                    pass!(predicate.entry())
                }
                Instr::Routine { routine: Routine::ExitCatch } => {
                    self.exit_catch();
                    proceed!()
                }
                Instr::Routine { routine: Routine::Answer } => {
                    self.suspension.subject = self.slot(0);
                    return Exit::Request(self.answer());
                }
                Instr::Routine { routine: Routine::Exhaust } => {
                    self.cp = FINISH;
                    proceed!()
                }
                Instr::Routine { routine: Routine::Finish } => return Exit::Request(Request::Finished),
                Instr::Routine { routine: Routine::NextClause } => {
                    self.tick();
                    pass!(check!(self.next_clause(x), None))
                }
                Instr::Routine { routine: Routine::Redo } => conclude!(self.redo()),
                Instr::Routine { routine: Routine::CleanUp } => {
                    let handler = self.take_handler();
                    self.then_call_system(Functor::new(atoms::FAIL, 0), &[]);
                    self.then_clean_up(handler, Cell::atom(atoms::FAIL));
                    proceed!()
                }
            }
            #[cfg(debug_assertions)]
            pc.instr().assert_may_take(self.heap.len().saturating_sub(heap_before));
            goto!(pc.jump(1))
        }
    }

    /// Where to go on after a builtin.
    #[inline(always)]
    pub(super) fn after_builtin(&mut self, outcome: Outcome) -> Kept<Gate> {
        self.check_after_builtin();
        match outcome {
            Ok(true) => {}
            Ok(false) => return BACKTRACK,
            Err(throw) => self.raise(throw, Some(self.callee().functor()), None),
        }
        if self.has_interrupt() { super::calls::PROCEED } else { self.cp }
    }

    /// Turns a call into a deferred one, so that no register is live at the poll.
    #[cold]
    #[inline(never)]
    fn defer_call(&mut self, predicate: Kept<Predicate>, x: &Registers) {
        self.defer(predicate, x.args(predicate.functor().arity()));
        if self.fuel < 0 {
            self.poll_at = 0;
        }
    }

    #[inline(never)]
    fn run_foreign(&mut self, predicate: Kept<Predicate>, pc: Pc, args: &[Cell]) -> Outcome {
        let code = pc.owner().expect("foreign code has an owner");
        self.callee = predicate;
        code.attachment::<Foreign>().expect("foreign code has its closure").0(self, args)
    }

    #[inline(always)]
    pub(super) fn has_functor(&self, cell: Cell, functor: Functor) -> bool {
        cell.is(Tag::Compound) && self.cell(cell.offset()) == functor.cell()
    }

    #[inline(always)]
    fn key(&mut self, cell: Cell) -> Option<Cell> {
        if cell.is(Tag::Compound) {
            Some(self.cell(cell.offset()))
        } else if cell.is_var() {
            None
        } else if cell.is_pointer() {
            self.key_of_box(cell)
        } else {
            Some(cell)
        }
    }

    #[inline(never)]
    fn key_of_box(&mut self, cell: Cell) -> Option<Cell> {
        self.check_alerts();
        index_key(self.graph(), cell)
    }

    #[inline(always)]
    fn is_of_type(&self, cell: Cell, types: Types) -> bool {
        if cell.is(Tag::Boxed) {
            types.has_box(self.cell(cell.offset()).box_kind())
        } else if cell == Cell::NIL {
            types.has_nil()
        } else {
            types.0 >> (cell.bits() & 7) & 1 != 0
        }
    }

    #[inline(always)]
    fn order(&mut self, a: Cell, b: Cell) -> Ordering {
        if both_small(a, b) {
            return compare_small(a, b);
        }
        self.check_alerts();
        self.graph().compare(a, b)
    }

    #[inline(always)]
    fn are_identical(&mut self, a: Cell, b: Cell) -> bool {
        a == b
            || a.is_pointer() && {
                self.check_alerts();
                self.graph().identical(a, b)
            }
    }
}

const IS: Functor = Functor::new(atoms::IS, 2);

#[inline]
pub(crate) fn order_atom(order: Ordering) -> Cell {
    Cell::atom(match order {
        Ordering::Less => atoms::LESS,
        Ordering::Equal => atoms::EQUALS,
        Ordering::Greater => atoms::GREATER,
    })
}
