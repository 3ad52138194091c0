//! Dicts. `system/dict_functions.pl` adds the functional notation.

use super::arguments::{Argument, Out, take, unify};
use crate::error::{Outcome, Part, Throw};
use crate::limits::poll;
use crate::machine::Machine;
use crate::term::{Cell, Dict, Functor, Graph, View, atoms};

type Pairs = Vec<(Cell, Cell)>;

#[derive(Clone, Copy)]
struct Key(Cell);

impl Argument for Key {
    #[inline]
    fn take(_: &Machine, cell: Cell) -> Result<Self, Throw> {
        if cell.is_dict_key() { Ok(Self(cell)) } else { Err(Throw::expected("dict-key", cell)) }
    }
}

#[inline]
fn dict_in(graph: Graph<'_>, cell: Cell) -> Result<Dict<'_>, Throw> {
    graph.dict(cell).ok_or_else(|| Throw::expected("dict", cell))
}

/// The key and the value of `Key-Value`, `Key=Value`, `Key:Value` or `Key(Value)`.
fn any_pair(graph: Graph<'_>, item: Cell) -> Result<[Cell; 2], Throw> {
    match graph.view(item) {
        View::Compound(functor, &[key, value])
            if matches!(functor.name(), atoms::MINUS | atoms::EQUALS | atoms::COLON) =>
        {
            Ok([key, value])
        }
        View::Compound(functor, &[value]) if !functor.is_dict() => Ok([Cell::atom(functor.name()), value]),
        _ => Err(Throw::expected("key-value", item)),
    }
}

fn strict_pair(graph: Graph<'_>, item: Cell) -> Result<[Cell; 2], Throw> {
    graph.unpack(item, atoms::MINUS).ok_or_else(|| Throw::expected("pair", item))
}

/// `data` if it is a dict, or else the dict of the pairs in that list. With no tag it gets a fresh variable.
fn convert(
    m: &mut Machine,
    data: Cell,
    tag: Option<Cell>,
    split: fn(Graph<'_>, Cell) -> Result<[Cell; 2], Throw>,
) -> Result<Cell, Throw> {
    let graph = m.graph();
    if graph.dict(data).is_some() {
        return Ok(data);
    }
    match graph.skip_list(data) {
        (_, Cell::NIL) => {}
        (0, _) => return Err(Throw::expected("dict-data", data)),
        _ => return Err(Throw::wrong_type("list", data)),
    }
    let pair = |item| {
        poll()?;
        let [key, value] = split(graph, item)?;
        Ok((take::<Key>(m, key)?.0, value))
    };
    let mut pairs = graph.elements(data).map(pair).collect::<Result<Pairs, Throw>>()?;
    make_room(m, pairs.len())?;
    let tag = tag.unwrap_or_else(|| m.heap.var());
    Ok(m.heap.dict(tag, &mut pairs)?)
}

fn make_room(m: &mut Machine, keys: usize) -> Result<(), Throw> {
    if keys > Functor::MAX_ARITY / 2 {
        return Err(Throw::representation("max_arity"));
    }
    m.reserve(2 * keys + 3)
}

/// The tag and the pairs of a dict, or of a list that can become one.
fn contents(m: &mut Machine, data: Cell) -> Result<(Cell, Pairs), Throw> {
    let dict = convert(m, data, None, any_pair)?;
    let dict = dict_in(m.graph(), dict)?;
    Ok((dict.tag, dict.pairs().collect()))
}

fn give(m: &mut Machine, out: Out, tag: Cell, pairs: Pairs) -> Outcome {
    make_room(m, pairs.len())?;
    let dict = m.heap.sorted_dict(tag, pairs);
    out.unify(m, dict)
}

/// Where a key is in ordered pairs, or where it would go.
fn search(m: &Machine, pairs: &[(Cell, Cell)], key: Cell) -> Result<usize, usize> {
    pairs.binary_search_by(|pair| m.graph().compare_roots(pair.0, key))
}

/// Unifies the tags of two dicts and the values of the keys that both have. `None` if that fails, or if
/// `all` is set and `from` lacks a key. Otherwise, what `from` has besides.
fn unify_common(m: &mut Machine, select: Cell, from: Cell, all: bool) -> Result<Option<Pairs>, Throw> {
    let ((tag, wanted), (from_tag, mut rest)) = (contents(m, select)?, contents(m, from)?);
    let (mut equations, mut taken) = (vec![(tag, from_tag)], Vec::new());
    for (key, value) in wanted {
        poll()?;
        match search(m, &rest, key) {
            Ok(position) => {
                equations.push((value, rest[position].1));
                taken.push(position);
            }
            Err(_) if all => return Ok(None),
            Err(_) => {}
        }
    }
    taken.into_iter().for_each(|position| rest[position].0 = Cell::UNUSED);
    rest.retain(|pair| pair.0 != Cell::UNUSED);
    Ok(m.unify_all(equations)?.then_some(rest))
}

fn missing_key(key: Cell, dict: Cell) -> Throw {
    Throw::error(Part::compound("existence_error", ["key".into(), key.into(), dict.into()]))
}

fn value_offset(m: &Machine, Key(key): Key, cell: Cell) -> Result<usize, Throw> {
    let dict = dict_in(m.graph(), cell)?;
    dict.position(key).map(|position| dict.value_offset(position)).ok_or_else(|| missing_key(key, cell))
}

builtins! {
    /// `is_dict(@Term)`: Term is a dict.
    fn is_dict(m: &mut Machine, term: Cell) -> Outcome {
        Ok(m.graph().dict(term).is_some())
    }

    /// `is_dict(@Term, ?Tag)`: Term is a dict with the tag Tag.
    #[name = "is_dict"]
    fn is_tagged_dict(m: &mut Machine, term: Cell, tag: Cell) -> Outcome {
        match m.graph().dict(term) {
            Some(dict) => m.unify(tag, dict.tag),
            None => Ok(false),
        }
    }

    /// `get_dict(?Key, +Dict, ?Value)`: Dict has Value under Key. With no Key, gives each pair in order.
    fn get_dict(m: &mut Machine, key: Out<Key>, dict: Cell, value: Cell) -> Outcome {
        let found = dict_in(m.graph(), dict)?;
        if let Some(Key(key)) = key.given {
            return found.get(key).map_or(Ok(false), |stored| m.unify(value, stored));
        }
        let positions = 0..found.len();
        m.each(&[key.cell, dict, value], positions, |m, cells, position| {
            let (key, value) = dict_in(m.graph(), cells[1])?.pair(position);
            Ok(m.unify(cells[0], key)? && m.unify(cells[2], value)?)
        })
    }

    /// `get_dict(+Key, +Dict, ?Value, -NewDict, +NewValue)`: Dict has Value under Key, and NewDict is Dict with
    /// NewValue there.
    #[name = "get_dict"]
    fn exchange(m: &mut Machine, key: Key, dict: Cell, value: Cell, changed: Out, new_value: Cell) -> Outcome {
        let (tag, mut pairs) = contents(m, dict)?;
        let Ok(position) = search(m, &pairs, key.0) else { return Ok(false) };
        let stored = std::mem::replace(&mut pairs[position].1, new_value);
        Ok(m.unify(value, stored)? && give(m, changed, tag, pairs)?)
    }

    /// `get_dict_ex(+Key, +Dict, ?Value)`: As get_dict/3, but a missing key is an existence error.
    fn get_dict_ex(m: &mut Machine, key: Key, dict: Cell, value: Cell) -> Outcome {
        let stored = dict_in(m.graph(), dict)?.get(key.0).ok_or_else(|| missing_key(key.0, dict))?;
        m.unify(value, stored)
    }

    /// `put_dict(+Key, +Dict, +Value, -NewDict)`: NewDict is Dict with Value under Key.
    fn put_dict(m: &mut Machine, key: Key, dict: Cell, value: Cell, changed: Out) -> Outcome {
        let (tag, mut pairs) = contents(m, dict)?;
        match search(m, &pairs, key.0) {
            Ok(position) => pairs[position].1 = value,
            Err(position) => pairs.insert(position, (key.0, value)),
        }
        give(m, changed, tag, pairs)
    }

    /// `put_dict(+New, +Dict, -NewDict)`: NewDict is Dict with the pairs of New added, or put in place of its
    /// own. New is a dict, or a list as for dict_create/3.
    #[name = "put_dict"]
    fn put_all(m: &mut Machine, new: Cell, dict: Cell, changed: Out) -> Outcome {
        let ((tag, old), (_, new)) = (contents(m, dict)?, contents(m, new)?);
        let (mut merged, mut old) = (Vec::with_capacity(old.len() + new.len()), &old[..]);
        for pair in new {
            poll()?;
            let (before, after) = search(m, old, pair.0).map_or_else(|at| (at, at), |at| (at, at + 1));
            merged.extend_from_slice(&old[..before]);
            merged.push(pair);
            old = &old[after..];
        }
        merged.extend_from_slice(old);
        give(m, changed, tag, merged)
    }

    /// `del_dict(+Key, +Dict, ?Value, -NewDict)`: Dict has Value under Key, and NewDict is Dict without that.
    fn del_dict(m: &mut Machine, key: Key, dict: Cell, value: Cell, changed: Out) -> Outcome {
        let (tag, mut pairs) = contents(m, dict)?;
        let Ok(position) = search(m, &pairs, key.0) else { return Ok(false) };
        let (_, stored) = pairs.remove(position);
        Ok(m.unify(value, stored)? && give(m, changed, tag, pairs)?)
    }

    /// `dict_create(-Dict, ?Tag, +Pairs)`: Dict has the tag Tag and the Pairs, each `Key-Value`, `Key=Value`,
    /// `Key:Value` or `Key(Value)`. A key is an atom or a small integer, and can occur only once.
    fn dict_create(m: &mut Machine, dict: Out, tag: Cell, pairs: Cell) -> Outcome {
        let made = convert(m, pairs, Some(tag), any_pair)?;
        dict.unify(m, made)
    }

    /// `dict_pairs(?Dict, ?Tag, ?Pairs)`: Dict has the tag Tag and the `Key-Value` Pairs, which it gives in the
    /// order of the keys and takes in any order.
    fn dict_pairs(m: &mut Machine, dict: Cell, tag: Cell, list: Cell) -> Outcome {
        if dict.is_var() {
            let made = convert(m, list, Some(tag), strict_pair)?;
            return m.unify(dict, made);
        }
        let (stored_tag, pairs) = contents(m, dict)?;
        m.reserve(6 * pairs.len())?;
        let pairs: Vec<Cell> = pairs.into_iter().map(|(key, value)| m.heap.compound(atoms::MINUS, &[key, value])).collect();
        Ok(m.unify(tag, stored_tag)? && unify(m, list, pairs)?)
    }

    /// `dict_same_keys(?Dict1, ?Dict2)`: The dicts have the same keys. One may be unbound, and then gets fresh
    /// variables as its tag and values.
    fn dict_same_keys(m: &mut Machine, first: Out, second: Out) -> Outcome {
        let (given, other) = if first.cell.is_var() { (second, first) } else { (first, second) };
        let keys = |cell| Ok::<Vec<Cell>, Throw>(dict_in(m.graph(), cell)?.pairs().map(|(key, _)| key).collect());
        let wanted = keys(given.cell)?;
        if !other.cell.is_var() {
            return Ok(wanted == keys(other.cell)?);
        }
        m.reserve(1 + wanted.len())?;
        let (tag, pairs) = (m.heap.var(), wanted.into_iter().map(|key| (key, m.heap.var())).collect());
        give(m, other, tag, pairs)
    }

    /// `select_dict(+Select, +From, -Rest)`: As `Select :< From`, and Rest has the other pairs of From.
    fn select_dict(m: &mut Machine, select: Cell, from: Cell, rest: Out) -> Outcome {
        let Some(pairs) = unify_common(m, select, from, true)? else { return Ok(false) };
        let tag = m.heap.var();
        give(m, rest, tag, pairs)
    }

    /// `:<(+Select, +From)`: The dict From has each key of Select. Their values unify, and so do the tags.
    #[name = ":<"]
    fn is_part(m: &mut Machine, select: Cell, from: Cell) -> Outcome {
        Ok(unify_common(m, select, from, true)?.is_some())
    }

    /// `>:<(+Dict1, +Dict2)`: The tags unify, and so do the values of the keys that both dicts have.
    #[name = ">:<"]
    fn overlap(m: &mut Machine, first: Cell, second: Cell) -> Outcome {
        Ok(unify_common(m, first, second, false)?.is_some())
    }

    #[name = "$has_dots"]
    fn has_dots(m: &mut Machine, term: Cell) -> Outcome {
        let graph = m.graph();
        Ok(graph.subterms(term).any(|part| graph.unpack::<2>(part, atoms::DOT).is_some()) && !graph.is_cyclic(term))
    }

    /// `b_set_dict(+Key, +Dict, +Value)`: Replaces the value of a key that Dict has, until backtracking.
    fn b_set_dict(m: &mut Machine, key: Key, dict: Cell, value: Cell) -> Outcome {
        m.assign(value_offset(m, key, dict)?, value);
        Ok(true)
    }

    /// `nb_set_dict(+Key, +Dict, +Value)`: Replaces the value of a key that Dict has by a copy of Value, for good.
    fn nb_set_dict(m: &mut Machine, key: Key, dict: Cell, value: Cell) -> Outcome {
        let offset = value_offset(m, key, dict)?;
        let copy = if value.is_pointer() { m.heap.duplicate(value) } else { value };
        m.assign_permanently(offset, copy);
        Ok(true)
    }

    /// `nb_link_dict(+Key, +Dict, +Value)`: As nb_set_dict/3 with no copy: see nb_linkarg/3.
    fn nb_link_dict(m: &mut Machine, key: Key, dict: Cell, value: Cell) -> Outcome {
        m.assign_permanently(value_offset(m, key, dict)?, value);
        Ok(true)
    }
}
