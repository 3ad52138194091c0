//! Grammar rules, translated to clauses.
//!
//! A translation is steadfast: it unifies its last argument only after any cut or `{}` goal.

use crate::error::Throw;
use crate::limits::poll;
use crate::term::{Arena, Cell, Functor, View, atom, atoms, system};

/// Bounds a translation: sharing can make a body exponentially larger than its cells, and a cycle endless.
const MOST_PARTS: usize = 1 << 21;

/// The clause for `Head --> Body`. It is an error if that takes more than `room` cells.
pub(crate) fn translate_rule(arena: &mut Arena, rule: Cell, room: usize) -> Result<Cell, Throw> {
    let Some([head, body]) = arena.graph().unpack(rule, atoms::GRAMMAR_ARROW) else {
        return Err(Throw::expected("grammar_rule", arena.graph().deref(rule)));
    };
    let (before, after) = (arena.var(), arena.var());
    let (head, body) = match arena.graph().unpack(head, atoms::COMMA) {
        Some([head, pushback]) => {
            let rest = arena.var();
            let goals = [
                translate_body(arena, body, before, rest, room / 2)?,
                translate_body(arena, pushback, after, rest, room / 2)?,
            ];
            (head, arena.compound(atoms::COMMA, &goals))
        }
        None => (head, translate_body(arena, body, before, after, room)?),
    };
    let head = match arena.graph().unpack(head, atoms::COLON) {
        Some([module, head]) => {
            let head = translate_head(arena, head, before, after)?;
            arena.compound(atoms::COLON, &[module, head])
        }
        None => translate_head(arena, head, before, after)?,
    };
    Ok(arena.compound(atoms::NECK, &[head, body]))
}

fn translate_head(arena: &mut Arena, head: Cell, before: Cell, after: Cell) -> Result<Cell, Throw> {
    let functor = arena.graph().callable(head).map(|(functor, _)| (functor.name(), functor.arity()));
    match functor {
        Some(
            (atoms::NIL | atoms::CUT, 0)
            | (atoms::CURLY | atoms::NOT_PROVABLE, 1)
            | (
                atoms::CONS | atoms::COMMA | atoms::SEMICOLON | atoms::BAR | atoms::ARROW | atoms::SOFT_ARROW,
                2,
            ),
        ) => Err(Throw::permission("define", "dcg_nonterminal", head)),
        _ => nonterminal(arena, head, before, after),
    }
}

/// The goal that is true when `body` describes the list `before` up to its tail `after`.
pub(crate) fn translate_body(
    arena: &mut Arena,
    body: Cell,
    before: Cell,
    after: Cell,
    room: usize,
) -> Result<Cell, Throw> {
    let (mut pending, start) = (Vec::new(), arena.len());
    let goal = translate_part(arena, body, before, after, &mut pending)?;
    let mut parts = 0;
    while let Some(Pending { hole, part, before, after }) = pending.pop() {
        parts += 1;
        poll()?;
        if parts == MOST_PARTS || arena.len() - start + 4 * pending.len() > room {
            let is_cyclic = arena.graph().is_cyclic(body);
            return Err(if is_cyclic {
                Throw::wrong_type("acyclic_term", body)
            } else {
                Throw::resource("memory")
            });
        }
        let goal = translate_part(arena, part, before, after, &mut pending)?;
        arena.cells[hole] = goal;
    }
    Ok(goal)
}

/// A part of a body, whose translation goes in the cell at `hole`.
struct Pending {
    hole: usize,
    part: Cell,
    before: Cell,
    after: Cell,
}

fn translate_part(
    arena: &mut Arena,
    part: Cell,
    before: Cell,
    after: Cell,
    pending: &mut Vec<Pending>,
) -> Result<Cell, Throw> {
    let mut control = |arena: &mut Arena, functor: Functor, parts: &[(Cell, Cell, Cell)]| {
        let goal = arena.skeleton(functor);
        for (index, &(part, before, after)) in parts.iter().enumerate().rev() {
            pending.push(Pending { hole: goal.offset() + 1 + index, part, before, after });
        }
        goal
    };
    let consuming_nothing = |arena: &mut Arena, goal: Cell| {
        let same = arena.compound(atoms::EQUALS, &[after, before]);
        arena.compound(atoms::COMMA, &[goal, same])
    };
    let part = arena.graph().deref(part);
    Ok(match arena.graph().view(part) {
        View::Var(_) => arena.compound(atom!("phrase"), &[part, before, after]),
        View::Atom(atoms::NIL | atoms::CURLY) => terminals(arena, Vec::new(), before, after),
        View::Atom(atoms::CUT) => consuming_nothing(arena, part),
        View::String(text) => {
            let codes = text.chars().map(|c| Cell::int(u32::from(c).into())).collect();
            terminals(arena, codes, before, after)
        }
        View::Compound(Functor::LIST, _) => match arena.graph().skip_list(part).1 {
            Cell::NIL => terminals(arena, arena.graph().elements(part).collect(), before, after),
            tail if tail.is_var() => arena.compound(system::APPEND.name(), &[part, after, before]),
            _ => return Err(Throw::wrong_type("list", part)),
        },
        View::Compound(
            functor @ (Functor::COMMA | Functor::IF_THEN | Functor::SOFT_IF),
            &[first, second],
        ) => {
            let between = arena.var();
            control(arena, functor, &[(first, before, between), (second, between, after)])
        }
        View::Compound(functor, &[left, right])
            if matches!(functor.name(), atoms::SEMICOLON | atoms::BAR) =>
        {
            control(arena, Functor::SEMICOLON, &[(left, before, after), (right, before, after)])
        }
        View::Compound(Functor::NOT, &[inner]) => {
            let ignored = arena.var();
            let negation = control(arena, Functor::NOT, &[(inner, before, ignored)]);
            consuming_nothing(arena, negation)
        }
        View::Compound(Functor::CURLY, &[goal]) => consuming_nothing(arena, goal),
        View::Compound(Functor::COLON, &[module, inner]) => {
            let goal = arena.compound(atoms::COLON, &[module, inner]);
            pending.push(Pending { hole: goal.offset() + 2, part: inner, before, after });
            goal
        }
        _ => nonterminal(arena, part, before, after)?,
    })
}

fn terminals(arena: &mut Arena, items: Vec<Cell>, before: Cell, after: Cell) -> Cell {
    let list = arena.list_with_tail(items, after);
    arena.compound(atoms::EQUALS, &[before, list])
}

fn nonterminal(arena: &mut Arena, term: Cell, before: Cell, after: Cell) -> Result<Cell, Throw> {
    let Some((functor, args)) = arena.graph().callable(term) else {
        return Err(Throw::expected("callable", arena.graph().deref(term)));
    };
    let args = [args, &[before, after]].concat();
    Ok(arena.compound(functor.name(), &args))
}
