//! Seeded property tests over random graphs, against a model that is slow and obvious.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use fastrand::Rng;

use crate::term::{Arena, Attributes, Cell, Functor, Tag, atoms};

/// Up to `size` compounds over few names, so that many are equal. Gives each of them.
fn random_graph(arena: &mut Arena, rng: &mut Rng, size: usize) -> Vec<Cell> {
    let variables = [arena.var(), arena.var()];
    let (names, leafiness, acyclic) = (rng.usize(1..=2), rng.usize(0..4), rng.usize(0..4) == 0);
    let arities = if rng.bool() { 2..=2 } else { 0..=rng.usize(1..=3) };
    let mut compound = |_| {
        arena.skeleton(Functor::new(
            [atoms::PLUS, atoms::STAR][rng.usize(..names)],
            rng.usize(arities.clone()),
        ))
    };
    let compounds: Vec<Cell> = (0..size).map(&mut compound).collect();
    for (index, compound) in compounds.iter().enumerate() {
        let targets = if acyclic { &compounds[index + 1..] } else { &compounds[..] };
        for position in 1..=arena.graph().compound_at(compound.offset()).1.len() {
            arena.cells[compound.offset() + position] = match rng.usize(..8) {
                roll if roll >= leafiness && !targets.is_empty() => targets[rng.usize(..targets.len())],
                _ => [Cell::int(0), arena.float(1.5), arena.string("s"), variables[0], variables[1]]
                    [rng.usize(..5)],
            };
        }
    }
    compounds
}

fn for_random_graphs(check: impl Fn(&mut Arena, &[Cell])) {
    for seed in 0..1500 {
        let (mut arena, mut rng) = (Arena::default(), Rng::with_seed(seed));
        let size = rng.usize(1..12);
        let compounds = random_graph(&mut arena, &mut rng, size);
        check(&mut arena, &compounds);
    }
}

fn arguments(arena: &Arena, cell: Cell) -> Vec<Cell> {
    let graph = arena.graph();
    graph.callable(cell).map_or(Vec::new(), |(_, args)| args.iter().map(|&arg| graph.deref(arg)).collect())
}

/// Every pair of subterms that stand at the same place in two trees.
fn aligned(arena: &Arena, left: Cell, right: Cell) -> HashSet<(Cell, Cell)> {
    let mut pairs = HashSet::new();
    let mut pending = vec![(arena.graph().deref(left), arena.graph().deref(right))];
    while let Some((a, b)) = pending.pop() {
        if pairs.insert((a, b)) {
            pending.extend(arguments(arena, a).into_iter().zip(arguments(arena, b)));
        }
    }
    pairs
}

fn equal(arena: &Arena, left: Cell, right: Cell) -> bool {
    aligned(arena, left, right).iter().all(|&(a, b)| arena.graph().compare_roots(a, b).is_eq())
}

fn variant(arena: &Arena, left: Cell, right: Cell) -> bool {
    let (mut forth, mut back) = (HashMap::new(), HashMap::new());
    aligned(arena, left, right).iter().all(|&(a, b)| match a.is_var() && b.is_var() {
        true => *forth.entry(a).or_insert(b) == b && *back.entry(b).or_insert(a) == a,
        false => arena.graph().compare_roots(a, b).is_eq(),
    })
}

fn compounds(arena: &Arena, root: Cell) -> Vec<Cell> {
    aligned(arena, root, root)
        .into_iter()
        .map(|(cell, _)| cell)
        .filter(|cell| cell.is(Tag::Compound))
        .collect()
}

/// The compounds that a recursive walk meets again from inside themselves, in order of first visit.
fn knots(arena: &Arena, root: Cell) -> Vec<Cell> {
    fn walk(arena: &Arena, cell: Cell, path: &[Cell], visited: &mut Vec<Cell>, knots: &mut Vec<Cell>) {
        if path.contains(&cell) {
            knots.push(cell);
        } else if !visited.contains(&cell) {
            visited.push(cell);
            for arg in arguments(arena, cell) {
                walk(arena, arg, &[path, &[cell]].concat(), visited, knots);
            }
        }
    }
    let (mut visited, mut knots) = (Vec::new(), Vec::new());
    walk(arena, root, &[], &mut visited, &mut knots);
    visited.retain(|cell| knots.contains(cell));
    visited
}

fn tie(arena: &mut Arena, skeleton: Cell, equations: &[(Cell, Cell)]) {
    assert!(!arena.graph().is_cyclic(skeleton));
    assert!(equations.iter().all(|&(_, body)| !arena.graph().is_cyclic(body)));
    for &(variable, body) in equations {
        arena.cells[variable.offset()] = body;
    }
}

#[test]
fn decomposition_names_the_knots_and_rebuilds_the_same_shape() {
    for_random_graphs(|arena, roots| {
        let knots = knots(arena, roots[0]);
        let (skeleton, equations) = arena.decompose(roots[0]);
        assert_eq!(equations.len(), knots.len());
        assert_eq!(skeleton == roots[0], knots.is_empty());
        tie(arena, skeleton, &equations);
        assert!(equal(arena, skeleton, roots[0]));
        assert_eq!(compounds(arena, skeleton).len(), compounds(arena, roots[0]).len());
        let pairs = aligned(arena, skeleton, roots[0]);
        assert!(equations.iter().zip(knots).all(|(&(_, body), knot)| pairs.contains(&(body, knot))));
    });
}

#[test]
fn factors_rebuild_the_term_and_leave_nothing_shared() {
    for_random_graphs(|arena, roots| {
        let (skeleton, equations) = arena.factorize(roots[0]).unwrap();
        let mut parts: Vec<Cell> = equations.iter().map(|&(_, body)| body).chain([skeleton]).collect();
        let mut seen = HashSet::new();
        while let Some(part) = parts.pop() {
            assert!(!part.is(Tag::Compound) || seen.insert(part));
            parts.extend(arguments(arena, part));
        }
        tie(arena, skeleton, &equations);
        assert!(equal(arena, skeleton, roots[0]));
    });
}

#[test]
fn the_canonical_form_is_equal_and_minimal() {
    for_random_graphs(|arena, roots| {
        let canonical = arena.canonical(roots[0]).unwrap();
        assert!(equal(arena, canonical, roots[0]));
        let parts = compounds(arena, canonical);
        for (index, &a) in parts.iter().enumerate() {
            assert!(parts[..index].iter().all(|&b| !equal(arena, a, b)));
        }
    });
}

#[test]
fn the_canonical_order_is_total_and_extends_the_standard_one() {
    for_random_graphs(|arena, roots| {
        let mut terms = roots.to_vec();
        terms.extend([arena.canonical(roots[0]).unwrap(), Cell::int(0)]);
        let graph = arena.graph();
        let row = |&a: &Cell| terms.iter().map(|&b| graph.canonical_compare(a, b).unwrap()).collect();
        let orders: Vec<Vec<Ordering>> = terms.iter().map(row).collect();
        // A relation is a total order exactly when it compares terms as it does their ranks.
        let rank = |index: usize| orders[index].iter().filter(|order| order.is_gt()).count();
        for (i, &a) in terms.iter().enumerate() {
            for (j, &b) in terms.iter().enumerate() {
                assert_eq!(orders[i][j], rank(i).cmp(&rank(j)));
                assert_eq!(orders[i][j].is_eq(), equal(arena, a, b));
                assert!(graph.is_cyclic(a) || graph.is_cyclic(b) || orders[i][j] == graph.compare(a, b));
            }
        }
    });
}

#[test]
fn variants_match_the_model_and_only_they_hash_alike() {
    for_random_graphs(|arena, roots| {
        let canonical = arena.canonical(roots[0]).unwrap();
        let renamed = arena.duplicate(canonical);
        assert!(variant(arena, renamed, roots[0]));
        let graph = arena.graph();
        for a in [roots[0], renamed] {
            for &b in roots {
                let expected = variant(arena, a, b);
                assert_eq!(graph.is_variant(a, graph, b), expected);
                assert_eq!(graph.variant_hash(a).unwrap() == graph.variant_hash(b).unwrap(), expected);
            }
        }
    });
}

#[test]
fn shared_terms_take_linear_time() {
    let mut arena = Arena::default();
    let knot = arena.skeleton(Functor::CURLY);
    arena.cells[knot.offset() + 1] = knot;
    for bottom in [knot, Cell::NIL] {
        let tower = (0..500).fold(bottom, |below, _| arena.compound(atoms::PLUS, &[below, below]));
        let copy = arena.duplicate(tower);
        assert_eq!(arena.decompose(tower).1.len(), usize::from(bottom == knot));
        let graph = arena.graph();
        assert!(graph.is_variant(tower, graph, copy));
        assert_eq!(graph.variant_hash(tower).unwrap(), graph.variant_hash(copy).unwrap());
        assert_eq!(graph.canonical_compare(tower, copy).unwrap(), Ordering::Equal);
    }
}

#[test]
fn the_picture_shows_knots_sharing_and_awkward_names() {
    let mut arena = Arena::default();
    let (variable, back) = (arena.var(), arena.var());
    let shared = arena.compound(atoms::CURLY, &[variable]);
    let root = arena.compound(atoms::BAR, &[shared, shared, back]);
    arena.cells[back.offset()] = root;
    let mut picture = String::new();
    arena.graph().write_dot(root, &mut picture, |cell| cell.name().text().to_string()).unwrap();
    let expected = r#"digraph term {
  node [shape=record, fontname=monospace];
  n0 [label="<a0> \||<a1>|<a2>|<a3>", style=bold];
  n0:a1 -> n1:a0;
  n0:a2 -> n1:a0;
  n0:a3 -> n0:a0;
  n1 [label="<a0> \{\}|_0"];
}
"#;
    assert_eq!(picture, expected);
}

#[test]
fn a_large_term_is_cyclic_if_a_subterm_reaches_itself() {
    for seed in 0..300 {
        let mut arena = Arena::default();
        let root = random_graph(&mut arena, &mut Rng::with_seed(seed), 60)[0];
        let below = |cell| arguments(&arena, cell).into_iter().flat_map(|arg| arena.graph().subterms(arg));
        let has_cycle = arena.graph().subterms(root).any(|cell| below(cell).any(|inner| inner == cell));
        assert_eq!(arena.graph().is_cyclic(root), has_cycle, "seed {seed}");
    }
}

#[test]
fn every_kind_of_copy_is_a_variant() {
    for_random_graphs(|arena, compounds| {
        for &root in compounds {
            let (record, mut other) = (arena.record(root, Attributes::Keep), Arena::default());
            let there = arena.copy_to(root, &mut other);
            let back = other.copy_to(there, arena);
            for copy in
                [back, arena.load(&record), arena.duplicate(root), arena.rename(root, Attributes::Keep)]
            {
                let graph = arena.graph();
                assert_eq!(graph.variant_hash(copy).ok(), graph.variant_hash(root).ok());
                assert!(graph.variables(copy).iter().all(|var| !graph.variables(root).contains(var)));
            }
        }
    });
}
