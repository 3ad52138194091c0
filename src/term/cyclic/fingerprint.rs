//! Hashing that follows equality.
//!
//! A term is fed to a hasher as a run of tokens that depends only on the tree it stands for, with
//! variables numbered. Different trees give different runs, so a strong hasher can name terms. The
//! tokens hold no address, so hashes are the same in every process, except for those of handles and
//! for [`Graph::quick_hash`].

use std::hash::Hasher;

use super::Classes;
use super::nodes::NONE;
use super::variant::VariableNumbers;
use crate::limits::{Interrupted, poll};
use crate::term::{Atom, Cell, Graph, Tag, View, Visited, atoms};

/// Trees of at most this many nodes are hashed as they are. Larger ones are hashed in their smallest form.
const SMALL: usize = 512;
/// The nodes of the largest tree that has a quick hash.
const QUICK: usize = 1 << 13;
/// About how many nodes `hash_to_depth` reads. Sharing can put exponentially many within the depth.
const TOP: usize = 1 << 16;

#[derive(Clone, Copy)]
enum Token {
    Var,
    Int,
    Boxed,
    Nil,
    Atom,
    Handle,
    Compound,
    Repeat,
}

impl Token {
    #[inline]
    fn feed(self, value: u64, hasher: &mut impl Hasher) {
        hasher.write_u64(value << 3 | self as u64);
    }
}

/// A quick hasher with no random seed.
#[derive(Default)]
struct Mixer(u64);

impl Hasher for Mixer {
    #[inline]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.write_u64(chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub(crate) struct SmallHash {
    pub(crate) hash: u64,
    pub(crate) nodes: usize,
    pub(crate) is_ground: bool,
}

impl Graph<'_> {
    /// A hash that is the same for terms that are `==` or `=@=`.
    pub(crate) fn variant_hash(self, root: Cell) -> Result<u64, Interrupted> {
        let mut hasher = Mixer::default();
        self.fingerprint(root, &mut hasher)?;
        Ok(hasher.finish())
    }

    /// As `variant_hash`, in one pass over a small tree. `None` for any other.
    pub(crate) fn small_variant_hash(self, root: Cell) -> Result<Option<SmallHash>, Interrupted> {
        let (mut hasher, mut variables) = <(Mixer, VariableNumbers)>::default();
        let (mut nodes, mut is_ground) = (0, true);
        for cell in self.unfolded(root).by_ref() {
            (nodes, is_ground) = (nodes + 1, is_ground && !cell.is_var());
            if nodes > SMALL / 4 {
                return Ok(None);
            }
            self.feed_root(cell, &mut variables, &mut hasher)?;
        }
        Ok(Some(SmallHash { hash: hasher.finish(), nodes, is_ground }))
    }

    /// A quicker hash for variants, valid only while the term's atoms and handles are held. `None` for
    /// a large term, which includes every cyclic one.
    pub(crate) fn quick_hash(self, root: Cell) -> Option<u64> {
        let (mut hasher, mut variables) = <(Mixer, VariableNumbers)>::default();
        let (mut subterms, mut box_cells) = (self.unfolded(root), 0);
        for cell in subterms.by_ref().take(QUICK) {
            match cell.tag() {
                Tag::Ref | Tag::AttVar => Token::Var.feed(variables.number(cell).0 as u64, &mut hasher),
                Tag::Compound => hasher.write_u64(self.0[cell.offset()].bits()),
                Tag::Boxed => {
                    box_cells += self.0[cell.offset()].box_len();
                    if box_cells > 2 * QUICK {
                        return None;
                    }
                    self.box_cells(cell).iter().for_each(|word| hasher.write_u64(word.bits()));
                }
                _ => hasher.write_u64(cell.bits()),
            }
        }
        subterms.next().is_none().then(|| hasher.finish())
    }

    /// A hash of the top `depth` levels of a term, unless a variable is among them.
    pub(crate) fn hash_to_depth(self, root: Cell, depth: usize) -> Result<Option<u64>, Interrupted> {
        let mut seen = Visited::default();
        let mut is_new = |cell: Cell| cell.is(Tag::Compound) && seen.insert(cell.offset());
        if self.breadth_first(root, depth, |cell, _| is_new(cell)).into_iter().any(Cell::is_var) {
            return Ok(None);
        }
        let (mut hasher, mut variables) = <(Mixer, VariableNumbers)>::default();
        for cell in self.breadth_first(root, depth, |_, found| found < TOP) {
            self.feed_root(cell, &mut variables, &mut hasher)?;
        }
        Ok(Some(hasher.finish()))
    }

    /// The subterms in the top `depth` levels. `enters` sees each, and how many have been found.
    fn breadth_first(
        self,
        root: Cell,
        depth: usize,
        mut enters: impl FnMut(Cell, usize) -> bool,
    ) -> Vec<Cell> {
        let mut found = Vec::from_iter((depth > 0).then(|| self.deref(root)));
        let mut level = 0..found.len();
        for _ in 1..depth {
            for index in level.clone() {
                if let Some((_, args)) =
                    self.callable(found[index]).filter(|_| enters(found[index], found.len()))
                {
                    found.extend(args.iter().map(|&arg| self.deref(arg)));
                }
            }
            level = level.end..found.len();
            if level.is_empty() {
                break;
            }
        }
        found
    }

    /// Feeds a term to a hasher. Attributes are left out.
    pub(crate) fn fingerprint(self, root: Cell, hasher: &mut impl Hasher) -> Result<(), Interrupted> {
        let mut variables = VariableNumbers::default();
        if self.is_smaller_than(root, SMALL) {
            return self
                .unfolded(root)
                .by_ref()
                .try_for_each(|cell| self.feed_root(cell, &mut variables, hasher));
        }
        let classes = Classes::new(self, &[root])?;
        let mut numbers = vec![NONE; classes.count];
        let mut met = 0;
        let mut pending = vec![(0, root)];
        while let Some((node, cell)) = pending.pop() {
            if node != NONE {
                let number = &mut numbers[classes.of(node)];
                if *number != NONE {
                    Token::Repeat.feed(u64::from(*number), hasher);
                    continue;
                }
                *number = met;
                met += 1;
                pending.extend(classes.nodes.arguments(self, node).rev());
            }
            self.feed_root(cell, &mut variables, hasher)?;
        }
        Ok(())
    }

    /// Feeds a term without its arguments.
    #[inline(always)]
    fn feed_root(
        self,
        cell: Cell,
        variables: &mut VariableNumbers,
        hasher: &mut impl Hasher,
    ) -> Result<(), Interrupted> {
        poll()?;
        let cell = self.deref(cell);
        match self.view(cell) {
            View::Var(_) => Token::Var.feed(variables.number(cell).0 as u64, hasher),
            View::Int(value) => Token::Int.feed(value as u64, hasher),
            View::Big | View::Ratio | View::Float(_) => {
                Token::Boxed.feed(0, hasher);
                self.box_cells(cell).iter().for_each(|word| hasher.write_u64(word.bits()));
            }
            // A string's milestones are no part of its value.
            View::String(text) => {
                Token::Boxed.feed(0, hasher);
                hasher.write_u64(Cell::string_header(text).bits());
                let words = &self.box_cells(cell)[1..][..text.len().div_ceil(8)];
                words.iter().for_each(|word| hasher.write_u64(word.bits()));
            }
            View::Atom(atom) => self.feed_atom(atom, hasher),
            View::Handle(handle) => Token::Handle.feed(handle.serial(), hasher),
            View::Compound(functor, args) => {
                Token::Compound.feed(args.len() as u64, hasher);
                self.feed_atom(functor.name(), hasher);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn feed_atom(self, atom: Atom, hasher: &mut impl Hasher) {
        if atom == atoms::NIL {
            return Token::Nil.feed(0, hasher);
        }
        let text = self.text(atom);
        Token::Atom.feed(text.len() as u64, hasher);
        hasher.write(text.as_bytes());
    }
}
