//! Reading a stored clause into trees, and choosing which of its goals compile inline.

use hashbrown::HashMap;

use super::{Branch, Clause, Goal, Test, Tree, Var, is_inlined, split_clause};
use crate::compile::Subject;
use crate::compile::body::has_variable_goal;
use crate::compile::closure::Closures;
use crate::compile::instr::MAX_ARITY;
use crate::compile::test_sets::{Orders, Types};
use crate::term::{Atom, Cell, Functor, Graph, Record, Tag, atom, atoms, system};

const MAX_NODES: usize = 3000;
const MAX_DEPTH: usize = 64;
/// Each variable may need a register, as may each argument of a term being built.
const MAX_VARIABLES: usize = 250;
/// The most arguments, in total, of the compounds that enclose any subterm.
const MAX_OPEN_ARGUMENTS: usize = 400;
/// A ground term with more nodes than this is copied from a record, not built by instructions.
const MAX_BUILT: usize = 48;

/// The clause, unless it is too large.
pub(super) fn read<'a>(subject: Subject<'a>, record: &'a Record) -> Option<Clause<'a>> {
    let graph = record.graph();
    let reader = Reader {
        subject,
        graph,
        closures: Closures::new(subject, record),
        numbers: HashMap::new(),
        last_use: Vec::new(),
        position: 0,
        nodes: 0,
        open_arguments: 0,
    };
    reader.clause(record.root())
}

struct Reader<'a> {
    subject: Subject<'a>,
    graph: Graph<'a>,
    closures: Closures<'a>,
    numbers: HashMap<Cell, Var>,
    last_use: Vec<usize>,
    position: usize,
    nodes: usize,
    open_arguments: usize,
}

/// Every method gives `None` when the clause is too large.
impl<'a> Reader<'a> {
    fn clause(mut self, root: Cell) -> Option<Clause<'a>> {
        let [head, body] = split_clause(self.graph, root);
        let mut head = self.trees(self.graph.callable(head)?.1, 0)?;
        let (module, body) = self.subject.body_module(self.graph, body);
        let mut body = self.goals(module, body, 0)?;
        move_unifications_to_head(&mut head, &mut body);
        let fits = self.last_use.len() <= MAX_VARIABLES;
        fits.then_some(Clause {
            graph: self.graph,
            head,
            body,
            last_use: self.last_use,
            _closures: self.closures.made,
        })
    }

    fn count_node(&mut self, depth: usize) -> Option<()> {
        self.nodes += 1;
        (self.nodes <= MAX_NODES && depth <= MAX_DEPTH).then_some(())
    }

    fn trees(&mut self, cells: &[Cell], depth: usize) -> Option<Vec<Tree>> {
        self.open_arguments += cells.len();
        (self.open_arguments <= MAX_OPEN_ARGUMENTS).then_some(())?;
        let trees = cells.iter().map(|&cell| self.tree(cell, depth)).collect();
        self.open_arguments -= cells.len();
        trees
    }

    fn tree(&mut self, cell: Cell, depth: usize) -> Option<Tree> {
        self.count_node(depth)?;
        let cell = self.graph.deref(cell);
        Some(match cell.tag() {
            Tag::Ref | Tag::AttVar => {
                let var = *self.numbers.entry(cell).or_insert(self.last_use.len());
                self.last_use.resize(self.last_use.len().max(var + 1), 0);
                self.last_use[var] = self.position;
                Tree::Var(var)
            }
            Tag::Boxed => Tree::Literal(cell),
            Tag::Compound if !self.graph.is_smaller_than(cell, MAX_BUILT) && self.graph.is_ground(cell) => {
                Tree::Literal(cell)
            }
            Tag::Compound => {
                let (functor, args) = self.graph.compound_at(cell.offset());
                Tree::Compound(functor, self.trees(args, depth + 1)?)
            }
            _ => Tree::Const(cell),
        })
    }

    fn goals(&mut self, module: Atom, body: Cell, depth: usize) -> Option<Vec<Goal>> {
        let mut goals = Vec::new();
        let mut pending = vec![(module, body)];
        while let Some((module, goal)) = pending.pop() {
            self.count_node(depth)?;
            self.position += 1;
            match self.graph.callable(goal) {
                Some((Functor::COMMA, args)) => pending.extend([(module, args[1]), (module, args[0])]),
                Some((Functor::COLON, &[inner, goal])) if let Some(inner) = self.graph.as_atom(inner) => {
                    pending.push((inner, goal));
                }
                Some((functor, [])) if functor.name() == atoms::TRUE => {}
                Some((functor, []))
                    if functor.name() == atoms::DOLLAR && !self.overrides(module, functor) =>
                {
                    let rest = pending.drain(..).rev().map(|(module, goal)| self.qualified(module, goal));
                    let rest: Vec<Tree> = rest.collect::<Option<_>>()?;
                    goals.extend([Goal::Cut, self.determinism_guard(rest)]);
                }
                Some((functor, &[template, goal, results]))
                    if functor.name() == atom!("findall")
                        && has_variable_goal(self.graph, goal).is_some() =>
                {
                    goals.extend(self.findall(
                        self.context_of(module),
                        [template, goal, results],
                        depth + 1,
                    )?);
                }
                Some((functor, args)) if functor != Functor::COLON && args.len() <= MAX_ARITY => {
                    goals.push(self.goal(module, goal, functor, args, depth + 1)?);
                }
                _ => goals.push(Goal::Call(module, Functor::new(atoms::CALL, 1), self.trees(&[goal], 0)?)),
            }
        }
        Some(goals)
    }

    fn overrides(&self, module: Atom, functor: Functor) -> bool {
        is_inlined(functor) && self.subject.environment.overrides(module, functor)
    }

    /// The module that the meta-arguments of a goal in `module` belong to.
    fn context_of(&self, module: Atom) -> Atom {
        if self.subject.context.is_some() { self.subject.environment.context_of(module) } else { module }
    }

    fn qualified(&mut self, module: Atom, goal: Cell) -> Option<Tree> {
        Some(Tree::Compound(Functor::COLON, vec![Tree::Const(Cell::atom(module)), self.tree(goal, 0)?]))
    }

    /// Calls the goals that follow `$/0`, which must have exactly one solution.
    fn determinism_guard(&self, goals: Vec<Tree>) -> Goal {
        let atom = |name| Tree::Const(Cell::atom(name));
        let conjoin = |rest, goal| Tree::Compound(Functor::COMMA, vec![goal, rest]);
        let Subject { module, functor, .. } = self.subject;
        let arity = Tree::Const(Cell::int(functor.arity() as i64));
        let args = vec![
            goals.into_iter().rev().fold(atom(atoms::TRUE), conjoin),
            atom(module),
            atom(functor.name()),
            arity,
        ];
        Goal::Call(atoms::SYSTEM, system::DETERMINISM_GUARD, args)
    }

    fn goal(
        &mut self,
        module: Atom,
        goal: Cell,
        functor: Functor,
        args: &[Cell],
        depth: usize,
    ) -> Option<Goal> {
        let is_body = |goal| has_variable_goal(self.graph, goal).is_some();
        let (is_overridden, context) = (self.overrides(module, functor), self.context_of(module));
        let branches = match (&*functor.name().text(), args) {
            _ if is_overridden => return Some(Goal::Call(module, functor, self.trees(args, 0)?)),
            (";" | "|" | "->" | "*->", [_, _]) => self.branches(module, goal, depth)?,
            (name @ ("\\+" | "not"), &[goal]) if is_body(goal) => {
                let goals = self.goals(if name == "not" { context } else { module }, goal, depth)?;
                return Some(self.negation(goals));
            }
            ("\\=", &[a, b]) => {
                let unify = Goal::Unify(self.tree(a, 0)?, self.tree(b, 0)?);
                return Some(self.negation(vec![unify]));
            }
            ("once", &[goal]) if is_body(goal) => {
                vec![Branch::when(self.goals(context, goal, depth)?, vec![])]
            }
            ("ignore", &[goal]) if is_body(goal) => {
                vec![Branch::when(self.goals(context, goal, depth)?, vec![]), Branch::plain(vec![])]
            }
            ("forall", &[generator, action]) if is_body(generator) && is_body(action) => {
                let mut goals = self.goals(context, generator, depth)?;
                let action = self.goals(context, action, depth)?;
                goals.push(self.negation(action));
                return Some(self.negation(goals));
            }
            ("deterministic", &[result]) => return Some(Goal::Deterministic(self.tree(result, 0)?)),
            ("call", [_, ..]) | ("catch", [_, _, _]) => return self.simple_goal(context, functor, args),
            _ => return self.simple_goal(module, functor, args),
        };
        Some(self.alternatives(branches))
    }

    fn alternatives(&self, branches: Vec<Branch>) -> Goal {
        Goal::Branches { branches, later: self.position + 1 }
    }

    fn negation(&self, mut goals: Vec<Goal>) -> Goal {
        if let [Goal::Test(_)] = goals[..]
            && let Some(Goal::Test(test)) = goals.pop()
        {
            return Goal::Test(test.negated());
        }
        self.alternatives(vec![Branch::when(goals, vec![Goal::Fail]), Branch::plain(vec![])])
    }

    fn branches(&mut self, module: Atom, mut rest: Cell, depth: usize) -> Option<Vec<Branch>> {
        let mut branches = Vec::new();
        loop {
            let pair = self.graph.unpack(rest, atoms::SEMICOLON).or(self.graph.unpack(rest, atoms::BAR));
            let first = pair.map_or(rest, |[first, _]| first);
            branches.push(match self.graph.callable(first) {
                Some((arrow @ (Functor::IF_THEN | Functor::SOFT_IF), args)) => Branch {
                    condition: Some(self.goals(module, args[0], depth)?),
                    is_soft: arrow == Functor::SOFT_IF,
                    goals: self.goals(module, args[1], depth)?,
                },
                _ => Branch::plain(self.goals(module, first, depth)?),
            });
            match pair {
                Some([_, second]) => rest = second,
                None => return Some(branches),
            }
        }
    }

    fn findall(
        &mut self,
        module: Atom,
        [template, goal, results]: [Cell; 3],
        depth: usize,
    ) -> Option<[Goal; 2]> {
        let bag = Tree::Var(self.last_use.len());
        self.last_use.push(self.position);
        let step = |functor, term| Goal::Call(atoms::SYSTEM, functor, vec![bag.clone(), term]);
        let goals = self.goals(module, goal, depth)?;
        self.position += 1;
        let (template, results) = (self.tree(template, 0)?, self.tree(results, 0)?);
        let gather = vec![Goal::Enclosed(goals), step(system::BAG_ADD, template), Goal::Fail];
        let close = vec![step(system::BAG_CLOSE, results.clone())];
        let both = self.alternatives(vec![Branch::plain(gather), Branch::plain(close)]);
        Some([step(system::BAG_OPEN, results), both])
    }

    fn simple_goal(&mut self, module: Atom, functor: Functor, cells: &[Cell]) -> Option<Goal> {
        // The sizes are checked first, since closures are made of the whole terms.
        let mut args = self.trees(cells, 0)?;
        for (index, &cell) in cells.iter().enumerate() {
            if self.subject.context.is_none()
                && let Some(parts) = self.closures.replace(module, functor, index, cell)
            {
                args[index] =
                    Tree::Compound(Functor::new(atoms::CLOSURE, parts.len()), self.trees(&parts, 1)?);
            }
        }
        let name = &*functor.name().text();
        if let (1, Some(types)) = (args.len(), type_test(name)) {
            return Some(Goal::Test(Test::Is(types, args.pop()?)));
        }
        Some(match (name, <[Tree; 2]>::try_from(args)) {
            ("=", Ok([a, b])) => Goal::Unify(a, b),
            ("is", Ok([result, expression])) => Goal::Is(result, expression),
            (_, Ok([a, b])) => match (numeric_test(name), standard_test(name)) {
                (Some(orders), _) => Goal::Test(Test::Compare(orders, a, b)),
                (_, Some(orders)) => Goal::Test(Test::Order(orders, a, b)),
                _ => Goal::Call(module, functor, vec![a, b]),
            },
            ("!", Err(args)) if args.is_empty() => Goal::Cut,
            ("fail" | "false", Err(args)) if args.is_empty() => Goal::Fail,
            (_, Err(args)) => Goal::Call(module, functor, args),
        })
    }
}

/// Turns `p(X) :- X = f(Y), q(Y)` into `p(f(Y)) :- q(Y)`, where selection can see the pattern. Grammar rules
/// are written that way.
fn move_unifications_to_head(head: &mut [Tree], body: &mut Vec<Goal>) {
    while let Some(Goal::Unify(Tree::Var(var), pattern @ (Tree::Const(_) | Tree::Compound(..)))) =
        body.first()
        && let Some(arg) = head.iter().position(|arg| matches!(arg, Tree::Var(own) if own == var))
    {
        let mut occurrences = 0;
        let mut count = |other| occurrences += usize::from(other == *var);
        head.iter().for_each(|arg| arg.each_var(&mut count));
        body.iter().for_each(|goal| goal.each_var(&mut count));
        if occurrences > 2 {
            return;
        }
        head[arg] = pattern.clone();
        body.remove(0);
    }
}

fn type_test(name: &str) -> Option<Types> {
    Some(match name {
        "var" => Types::VAR,
        "attvar" => Types::ATTRIBUTED,
        "nonvar" => Types::NONVAR,
        "atom" => Types::ATOM,
        "atomic" => Types::ATOMIC,
        "callable" => Types::CALLABLE,
        "compound" => Types::COMPOUND,
        "float" => Types::FLOAT,
        "integer" => Types::INTEGER,
        "number" => Types::NUMBER,
        "string" => Types::STRING,
        _ => return None,
    })
}

fn numeric_test(name: &str) -> Option<Orders> {
    Some(match name {
        "<" => Orders::LESS,
        ">" => Orders::GREATER,
        "=<" => Orders::LESS.or(Orders::EQUAL),
        ">=" => Orders::GREATER.or(Orders::EQUAL),
        "=:=" => Orders::EQUAL,
        "=\\=" => Orders::EQUAL.complement(),
        _ => return None,
    })
}

fn standard_test(name: &str) -> Option<Orders> {
    match name {
        "==" => Some(Orders::EQUAL),
        "\\==" => Some(Orders::LESS.or(Orders::GREATER)),
        "@<" | "@>" | "@=<" | "@>=" => numeric_test(&name[1..]),
        _ => None,
    }
}
