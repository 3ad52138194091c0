//! Converting a term to the body of a clause (ISO 7.6.2).

use smallvec::{SmallVec, smallvec};

use crate::error::Throw;
use crate::term::{Arena, Cell, Functor, Graph, Visited, atoms};

const BAR: Functor = Functor::new(atoms::BAR, 2);
/// How many goals a walk visits before it starts to look for a cycle.
const UNRECORDED: usize = 256;

/// Whether both arguments of this functor are goals that a cut can reach through.
#[inline]
pub(crate) fn is_control(functor: Functor) -> bool {
    matches!(functor, Functor::COMMA | Functor::SEMICOLON | Functor::IF_THEN | Functor::SOFT_IF | BAR)
}

/// The arguments of a goal that are goals themselves.
#[inline(always)]
fn subgoals(graph: Graph<'_>, goal: Cell) -> Option<&[Cell]> {
    let (functor, args) = graph.callable(goal)?;
    Some(match functor {
        _ if is_control(functor) => args,
        Functor::NOT => args,
        Functor::COLON if graph.as_atom(args[0]).is_some() => &args[1..],
        _ => &[],
    })
}

/// Whether some goal of the body is a variable; `None` if some goal is not callable, or contains itself.
pub(super) fn has_variable_goal(graph: Graph<'_>, body: Cell) -> Option<bool> {
    // Most bodies are a short conjunction of plain goals.
    let is_plain = |goal| subgoals(graph, goal).is_some_and(<[Cell]>::is_empty);
    let mut rest = body;
    for _ in 0..UNRECORDED {
        match graph.unpack(rest, atoms::COMMA) {
            Some([first, more]) if is_plain(first) => rest = more,
            None if is_plain(rest) => return Some(false),
            _ => break,
        }
    }
    // A construct that is being checked for cycles is pushed again with `true`, to be closed after its goals.
    let mut pending: SmallVec<[(Cell, bool); 16]> = smallvec![(rest, false)];
    let (mut found, mut entered, mut records) = (false, 0, None::<[Visited; 2]>);
    while let Some((goal, is_done)) = pending.pop() {
        let goal = graph.deref(goal);
        if goal.is_var() {
            found = true;
            continue;
        }
        let inside = subgoals(graph, goal)?;
        entered += 1;
        if !inside.is_empty() && entered >= UNRECORDED {
            let [seen, open] = records.get_or_insert_default();
            if !is_done && !open.insert(goal.offset()) {
                return None;
            }
            if is_done || !seen.insert(goal.offset()) {
                open.remove(goal.offset());
                continue;
            }
            pending.push((goal, true));
        }
        pending.extend(inside.iter().map(|&goal| (goal, false)));
    }
    Some(found)
}

/// The body with `call/1` round each goal that is a variable, so that it cannot become a cut.
pub(crate) fn checked_body(arena: &mut Arena, body: Cell) -> Result<Cell, Throw> {
    match has_variable_goal(arena.graph(), body) {
        None => Err(Throw::wrong_type("callable", body)),
        Some(false) => Ok(body),
        Some(true) => Ok(wrap_variables(arena, body)),
    }
}

fn wrap_variables(arena: &mut Arena, body: Cell) -> Cell {
    let root = arena.len();
    arena.cells.push(body);
    let mut copies = hashbrown::HashMap::new();
    let mut places = vec![root];
    while let Some(place) = places.pop() {
        let goal = arena.graph().deref(arena.cells[place]);
        let inside = subgoals(arena.graph(), goal).map_or(0, <[Cell]>::len);
        if goal.is_var() {
            arena.cells[place] = arena.compound(atoms::CALL, &[goal]);
        } else if inside > 0 {
            arena.cells[place] = *copies.entry(goal).or_insert_with(|| {
                let (start, arity) = (arena.len(), arena.graph().compound_at(goal.offset()).0.arity());
                arena.cells.extend_from_within(goal.offset()..=goal.offset() + arity);
                places.extend(arena.len() - inside..arena.len());
                Cell::compound(start)
            });
        }
    }
    arena.cells[root]
}
