//! Cyclic terms from Rust: untying them, tying them, and their smallest form.

use super::{Loader, Term};
use crate::limits::uninterrupted;
use crate::term::{Arena, Cell, Visited};

impl Term {
    /// Whether this term stands for an infinite tree.
    ///
    /// ```
    /// let term: hornpipe::Term = "@(X, [X = f(X)])".parse()?;
    /// assert!(term.is_cyclic());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn is_cyclic(&self) -> bool {
        self.graph().is_cyclic(self.root())
    }

    /// Unties the knots in linear time, as `term_decompose/3` does.
    ///
    /// Gives an acyclic skeleton and `(variable, body)` equations. They share variables with each
    /// other; those of a cyclic term are copies of the original's.
    ///
    /// ```
    /// let term: hornpipe::Term = "@(g(X), [X = f(X)])".parse()?;
    /// let (skeleton, equations) = term.decompose();
    /// assert_eq!(skeleton, "g(_)".parse()?);
    /// assert_eq!(equations[0].1, "f(_)".parse()?);
    /// assert_eq!(skeleton.tie(&equations), Some(term));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn decompose(&self) -> (Term, Vec<(Term, Term)>) {
        if !self.is_cyclic() {
            return (self.clone(), Vec::new());
        }
        let parts = Self::build(|arena| {
            let root = self.load_into(arena);
            let (skeleton, equations) = arena.decompose(root);
            arena.list(equations.into_iter().flat_map(<[Cell; 2]>::from).chain([skeleton]))
        });
        let (mut parts, _) = parts.elements();
        let skeleton = parts.pop().expect("the skeleton comes last");
        (skeleton, parts.as_chunks().0.iter().cloned().map(|[variable, body]| (variable, body)).collect())
    }

    /// A copy of this term in which each equation's variable stands for its body.
    ///
    /// This undoes [`decompose`](Self::decompose), and is how Rust makes a cyclic term. Gives `None`
    /// unless the left sides are distinct variables.
    ///
    /// ```
    /// use hornpipe::Term;
    ///
    /// let x = Term::var();
    /// let knot = x.tie(&[(x.clone(), Term::compound("f", [x.clone()]))]).unwrap();
    /// assert!(knot.is_cyclic());
    /// ```
    pub fn tie(&self, equations: &[(Term, Term)]) -> Option<Term> {
        let (mut arena, mut loader) = (Arena::default(), Loader::default());
        let root = loader.load(self, &mut arena);
        let mut load = |term| loader.load(term, &mut arena);
        let equations: Vec<_> =
            equations.iter().map(|(variable, body)| (load(variable), load(body))).collect();
        let mut bound = Visited::default();
        if !equations.iter().all(|(variable, _)| variable.is_var() && bound.insert(variable.offset())) {
            return None;
        }
        for (variable, body) in equations {
            let body = arena.graph().deref(body);
            if body.is_var() && body.offset() == variable.offset() {
                continue;
            }
            arena.cells[variable.offset()] = body;
        }
        Some(Self::export(&mut arena, root))
    }

    /// The smallest term that equals this one, in O(n log n), as `term_canonical/2` gives it.
    ///
    /// ```
    /// let term: hornpipe::Term = "@(X, [X = f(f(f(X)))])".parse()?;
    /// assert_eq!(term.canonical().decompose().1[0].1, "f(_)".parse()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn canonical(&self) -> Term {
        Self::build(|arena| {
            let root = self.load_into(arena);
            uninterrupted(|| arena.canonical(root))
        })
    }
}
