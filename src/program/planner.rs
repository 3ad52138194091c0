//! Choosing the index to build for a call, by a sample of the clauses that it would otherwise try.

use std::collections::VecDeque;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Clause;
use super::index::{Path, Place};
use crate::compile::{index_key, roots_clash};
use crate::term::{Cell, Graph, Tag};

/// How many subterms of a call are compared with the sample.
const MAX_SUBTERMS: usize = 1 << 14;
/// How many long boxes are.
const MAX_BOXES: usize = 4;

pub(super) struct Planner<'a> {
    graph: Graph<'a>,
    args: &'a [Cell],
    sample: Vec<Arc<Clause>>,
    steps: u32,
}

/// A compound of the call, and for each clause of the sample that has its functor there, its arguments.
struct Node<'a> {
    args: &'a [Cell],
    rivals: SmallVec<[(Graph<'a>, &'a [Cell]); 4]>,
    /// Its position among the visited subterms.
    visited: Option<usize>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(graph: Graph<'a>, args: &'a [Cell], sample: Vec<Arc<Clause>>) -> Self {
        Self { graph, args, sample, steps: 0 }
    }

    /// How many pairs of subterms have been compared.
    pub(super) fn steps(&self) -> u32 {
        self.steps
    }

    /// A path that is new, and rules out a good part of the sample. Those whose index is cheapest to
    /// maintain come first. `best` is the path that the sample was chosen by.
    pub(super) fn choose(&mut self, best: Option<&Path>, is_new: impl Fn(&Path) -> bool) -> Option<Path> {
        let (graph, args) = (self.graph, self.args);
        let whole = std::iter::once_with(|| Path::whole(graph, args)).flatten();
        let mut simple = (0..args.len()).map(Path::Arg).chain(whole).filter(&is_new);
        simple.find(|path| self.is_enough(self.ruled_out_by(path))).or_else(|| {
            let mut places = match best {
                Some(Path::Arg(arg)) => vec![Place::from([*arg as u32])],
                Some(Path::Places(places)) => places.to_vec(),
                _ => Vec::new(),
            };
            // The clauses that have no key under the best path would have none under a longer one.
            if best.is_some_and(|best| self.sample.iter().any(|clause| best.key_of(clause).is_none())) {
                places.clear();
            }
            let place = self.best_place()?;
            (!places.contains(&place)).then(|| places.push(place))?;
            Some(Path::Places(places.into())).filter(is_new)
        })
    }

    fn is_enough(&self, ruled_out: usize) -> bool {
        ruled_out > 0 && 4 * ruled_out >= self.sample.len()
    }

    fn ruled_out_by(&self, path: &Path) -> usize {
        let Some(key) = path.key(self.graph, self.args) else { return 0 };
        self.sample.iter().filter(|clause| path.key_of(clause).is_some_and(|other| other != key)).count()
    }

    /// The subterm of the call whose root clashes with most of the sample, the shallowest of equals.
    fn best_place(&mut self) -> Option<Place> {
        let rivals = self.sample.iter().map(|clause| (clause.record().graph(), clause.args())).collect();
        let mut pending = VecDeque::from([Node { args: self.args, rivals, visited: None }]);
        // For each subterm: that of which it is an argument, and its number there.
        let mut visited: Vec<(Option<usize>, u32)> = Vec::new();
        let (mut most, mut best, mut long_boxes) = (0, None, 0);
        while let Some(node) = pending.pop_front().filter(|_| most < self.sample.len() * 3 / 4) {
            for (number, &arg) in node.args.iter().enumerate().take(MAX_SUBTERMS - visited.len()) {
                let (arg, here) = (self.graph.deref(arg), Some(visited.len()));
                visited.push((node.visited, number as u32));
                self.steps += node.rivals.len() as u32;
                let others = node.rivals.iter().map(|&(graph, args)| (graph, graph.deref(args[number])));
                let is_long = arg.is(Tag::Boxed) && self.graph.cells()[arg.offset()].box_len() > 32;
                long_boxes += usize::from(is_long);
                let key = (is_long && long_boxes <= MAX_BOXES).then(|| index_key(self.graph, arg));
                let clashes = |&(graph, other): &(Graph<'_>, Cell)| {
                    roots_clash((self.graph, arg), (graph, other))
                        || other.is(Tag::Boxed) && key.is_some_and(|key| key != index_key(graph, other))
                };
                let count = others.clone().filter(clashes).count();
                if count > most {
                    (most, best) = (count, here);
                }
                if arg.is(Tag::Compound) {
                    let alike = others.filter(|other| !other.1.is_var() && !clashes(other));
                    let rivals: SmallVec<_> =
                        alike.map(|(graph, other)| (graph, graph.compound_at(other.offset()).1)).collect();
                    if rivals.len() > most {
                        pending.push_back(Node {
                            args: self.graph.compound_at(arg.offset()).1,
                            rivals,
                            visited: here,
                        });
                    }
                }
            }
        }
        let upwards = std::iter::successors(best, |&subterm| visited[subterm].0);
        let mut place: Place = upwards.map(|subterm| visited[subterm].1).collect();
        place.reverse();
        self.is_enough(most).then_some(place)
    }
}
