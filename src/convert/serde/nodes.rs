//! The serialized form of a [`Term`]: a flat sequence of nodes, as its documentation describes.
//!
//! Formats that number variants rely on the order of [`KINDS`], so new kinds go at its end.

use std::fmt;

use dashu_int::IBig;
use hashbrown::HashMap;
use serde::de::{self, EnumAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::{TERM, pass, take_passing};
use crate::arithmetic::fraction;
use crate::term::{Arena, Cell, Functor, Number, Term, View, atoms};

const KINDS: &[&str] = &[
    "var",
    "attributed",
    "integer",
    "float",
    "number",
    "nil",
    "atom",
    "string",
    "compound",
    "dict",
    "nil_compound",
];

enum Node {
    Var,
    Attributed(usize),
    Integer(i64),
    Float(f64),
    Number(String),
    Nil,
    Atom(String),
    String(String),
    Compound((String, Vec<usize>)),
    Dict((usize, Vec<(usize, usize)>)),
    NilCompound(Vec<usize>),
}

/// Lists a term's nodes breadth first.
fn flatten(term: &Term) -> Result<Vec<Node>, String> {
    let graph = term.graph();
    let mut cells = vec![term.root()];
    let mut positions = HashMap::<_, _>::from([(term.root(), 0)]);
    let mut nodes = Vec::new();
    while let Some(&cell) = cells.get(nodes.len()) {
        let mut position = |cell| {
            let cell = graph.deref(cell);
            *positions.entry(cell).or_insert_with(|| {
                cells.push(cell);
                cells.len() - 1
            })
        };
        nodes.push(match (graph.view(cell), graph.number(cell)) {
            (_, Some(Number::Int(value))) => Node::Integer(value),
            (_, Some(Number::Float(value))) if value.is_finite() => Node::Float(value),
            (_, Some(Number::Float(value))) => Node::Number(value.to_string()),
            (_, Some(Number::Big(value))) => Node::Number(value.to_string()),
            (_, Some(Number::Ratio(value))) => Node::Number(value.to_string()),
            _ if let Some(dict) = graph.dict(cell).filter(|dict| dict.is_well_formed()) => Node::Dict((
                position(dict.tag),
                dict.pairs().map(|(key, value)| (position(key), position(value))).collect(),
            )),
            (View::Atom(atoms::NIL), _) => Node::Nil,
            (View::Atom(atom), _) => Node::Atom(atom.text().to_string()),
            (View::String(text), _) => Node::String(text.into()),
            (View::Handle(handle), _) => {
                return Err(format!("a handle ({}) cannot be serialized", handle.kind()));
            }
            (View::Compound(functor, args), _) if functor.name() == atoms::NIL => {
                Node::NilCompound(args.iter().copied().map(position).collect())
            }
            (View::Compound(functor, args), _) => Node::Compound((
                functor.name().text().to_string(),
                args.iter().copied().map(position).collect(),
            )),
            _ => graph.attributes(cell).map_or(Node::Var, |chain| Node::Attributed(position(chain))),
        });
    }
    Ok(nodes)
}

fn parse_number(text: &str) -> Option<Number> {
    let special = || text.parse::<f64>().ok().filter(|value| !value.is_finite()).map(Number::Float);
    let rational = || {
        let (numerator, denominator) = text.split_once('r')?;
        fraction(numerator.parse().ok()?, denominator.parse().ok()?).ok().map(Number::from)
    };
    text.parse::<IBig>().ok().map(Number::from).or_else(special).or_else(rational)
}

/// Whether a node starts a chain of `att(Module, Value, More)` that ends, as the machine expects.
fn is_attribute_chain(nodes: &[Node], mut position: usize) -> bool {
    for length in 0..nodes.len() {
        match nodes.get(position) {
            Some(Node::Compound((name, args)))
                if name == "att" && args.len() == 3 && matches!(nodes.get(args[0]), Some(Node::Atom(_))) =>
            {
                position = args[2]
            }
            end => return length > 0 && matches!(end, Some(Node::Nil)),
        }
    }
    false
}

/// The nodes of the arguments of a dict, if its keys are sound. They may come in any order.
fn dict_arguments(arena: &Arena, cells: &[Cell], tag: usize, pairs: &[(usize, usize)]) -> Option<Vec<usize>> {
    let keyed = |&(key, value): &(usize, usize)| {
        Some((*cells.get(key).filter(|key| key.is_dict_key())?, [value, key]))
    };
    let mut pairs = pairs.iter().map(keyed).collect::<Option<Vec<_>>>()?;
    pairs.sort_by(|a, b| arena.graph().compare(a.0, b.0));
    let are_distinct = pairs.is_sorted_by(|a, b| a.0 != b.0);
    are_distinct.then(|| [tag].into_iter().chain(pairs.into_iter().flat_map(|(_, nodes)| nodes)).collect())
}

fn assemble(nodes: &[Node]) -> Result<Term, String> {
    let mut arena = Arena::default();
    let mut cells = Vec::with_capacity(nodes.len());
    for (position, node) in nodes.iter().enumerate() {
        cells.push(match node {
            Node::Var => arena.var(),
            Node::Attributed(chain) if is_attribute_chain(nodes, *chain) => arena.attributed_var(Cell::NIL),
            Node::Attributed(_) => {
                return Err(format!("the attributes of node {position} are not an att/3 chain"));
            }
            Node::Integer(value) => arena.int(*value),
            Node::Float(value) => arena.float(*value),
            Node::Number(text) => {
                arena.number(&parse_number(text).ok_or_else(|| format!("node {position} is not a number"))?)
            }
            Node::Nil => Cell::NIL,
            Node::Atom(text) => arena.atom(text),
            Node::String(text) => arena.string(text),
            Node::Compound((name, args)) if args.len() <= Functor::MAX_ARITY => {
                let name = arena.intern(name);
                arena.skeleton(Functor::new(name, args.len()))
            }
            Node::Dict((_, pairs)) if pairs.len() <= Functor::MAX_ARITY / 2 => {
                arena.skeleton(Functor::new(atoms::DICT, 1 + 2 * pairs.len()))
            }
            Node::NilCompound(args) if args.len() <= Functor::MAX_ARITY => {
                arena.skeleton(Functor::new(atoms::NIL, args.len()))
            }
            Node::Compound(_) | Node::Dict(_) | Node::NilCompound(_) => {
                return Err(format!("node {position} has too many arguments"));
            }
        });
    }
    for (position, (node, cell)) in nodes.iter().zip(&cells).enumerate() {
        let targets = match node {
            Node::Attributed(chain) => std::slice::from_ref(chain),
            Node::Compound((_, args)) | Node::NilCompound(args) => args,
            Node::Dict((tag, pairs)) => {
                let arguments = dict_arguments(&arena, &cells, *tag, pairs);
                &arguments.ok_or_else(|| {
                    format!("the keys of node {position} are not distinct atoms and small integers")
                })?
            }
            _ => continue,
        };
        for (offset, &target) in (cell.offset() + 1..).zip(targets) {
            let missing = || format!("node {position} refers to node {target}, which does not exist");
            arena.cells[offset] = *cells.get(target).ok_or_else(missing)?;
        }
    }
    Ok(Term::export(&mut arena, *cells.first().ok_or("a term needs at least one node")?))
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn tagged<S: Serializer>(
            serializer: S,
            kind: u32,
            value: &impl Serialize,
        ) -> Result<S::Ok, S::Error> {
            serializer.serialize_newtype_variant("Node", kind, KINDS[kind as usize], value)
        }
        match self {
            Self::Var => serializer.serialize_unit_variant("Node", 0, KINDS[0]),
            Self::Attributed(chain) => tagged(serializer, 1, chain),
            Self::Integer(value) => tagged(serializer, 2, value),
            Self::Float(value) => tagged(serializer, 3, value),
            Self::Number(text) => tagged(serializer, 4, text),
            Self::Nil => serializer.serialize_unit_variant("Node", 5, KINDS[5]),
            Self::Atom(text) => tagged(serializer, 6, text),
            Self::String(text) => tagged(serializer, 7, text),
            Self::Compound(parts) => tagged(serializer, 8, parts),
            Self::Dict(parts) => tagged(serializer, 9, parts),
            Self::NilCompound(args) => tagged(serializer, 10, args),
        }
    }
}

/// Reads a node's kind, by name or by number.
struct KindVisitor;

impl Visitor<'_> for KindVisitor {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a kind of node")
    }

    fn visit_u64<E: de::Error>(self, kind: u64) -> Result<usize, E> {
        self.visit_str(KINDS.get(kind as usize).ok_or_else(|| E::unknown_variant(&kind.to_string(), KINDS))?)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        KINDS.iter().position(|&kind| kind == name).ok_or_else(|| E::unknown_variant(name, KINDS))
    }
}

impl<'de> de::DeserializeSeed<'de> for KindVisitor {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

struct NodeVisitor;

impl<'de> Visitor<'de> for NodeVisitor {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a node of a term")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Node, A::Error> {
        let (kind, content) = access.variant_seed(KindVisitor)?;
        match KINDS[kind] {
            "var" => content.unit_variant().map(|()| Node::Var),
            "attributed" => content.newtype_variant().map(Node::Attributed),
            "integer" => content.newtype_variant().map(Node::Integer),
            "float" => content.newtype_variant().map(Node::Float),
            "number" => content.newtype_variant().map(Node::Number),
            "nil" => content.unit_variant().map(|()| Node::Nil),
            "atom" => content.newtype_variant().map(Node::Atom),
            "string" => content.newtype_variant().map(Node::String),
            "dict" => content.newtype_variant().map(Node::Dict),
            "nil_compound" => content.newtype_variant().map(Node::NilCompound),
            _ => content.newtype_variant().map(Node::Compound),
        }
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum("Node", KINDS, NodeVisitor)
    }
}

/// A term that is flattened only if the serializer asks for its content.
struct Flattened<'t>(&'t Term);

impl Serialize for Flattened<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        flatten(self.0).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        pass(self, || serializer.serialize_newtype_struct(TERM, &Flattened(self)))
    }
}

struct TermVisitor;

impl<'de> Visitor<'de> for TermVisitor {
    type Value = Term;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the nodes of a term")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Term, D::Error> {
        assemble(&Vec::deserialize(deserializer)?).map_err(de::Error::custom)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Term, E> {
        take_passing().ok_or_else(|| E::invalid_type(de::Unexpected::Unit, &self))
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(TERM, TermVisitor)
    }
}
