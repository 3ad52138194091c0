% dif/2 and when/2 agree with a model that tests every constraint again after every binding.
% The scripts are seeded, and large enough to reach the code for long terms and many goals.

:- begin_tests(coroutine_laws).

seed(Seed) :-
    (   current_prolog_flag(gc_stress, true)
    ->  between(1, 2, Seed)
    ;   between(1, 40, Seed)
    ).

% The model.

holds(nonvar(Term)) :- nonvar(Term).
holds(ground(Term)) :- ground(Term).
holds(?=(A, B)) :- ( A == B -> true ; A \= B ).
holds((First, Second)) :- holds(First), holds(Second).
holds((First ; Second)) :- ( holds(First) -> true ; holds(Second) ).

allows(when(_, _)).
allows(dif(A, B)) :- A \== B.

ran_when_due(dif(_, _), _).
ran_when_due(when(Condition, _), when(_, run(Flag))) :-
    (   holds(Condition)
    ->  Flag == ran
    ;   var(Flag)
    ).

% Fails if it is run twice.
run(Flag) :- var(Flag), Flag = ran.

% Makes each binding both in the constrained terms and in the model's plain copy of them.
agrees([], [], _, _).
agrees([Binding|Bindings], [Plain|Plains], Constraints, Model) :-
    (   Plain,
        maplist(allows, Model)
    ->  once(Binding)
    ;   \+ Binding
    ),
    maplist(ran_when_due, Model, Constraints),
    agrees(Bindings, Plains, Constraints, Model).

% Halfway through, the rest of the script is also run on a copy with the residual goals.
check(Proposed, Bindings) :-
    include(allows, Proposed, Constraints),
    copy_term(Constraints-Bindings, Model-Plains),
    maplist(call, Constraints),
    length(Bindings, Length),
    Half is Length // 2,
    length(Early, Half),
    length(PlainEarly, Half),
    append(Early, Late, Bindings),
    append(PlainEarly, PlainLate, Plains),
    agrees(Early, PlainEarly, Constraints, Model),
    copy_term(Constraints-Late, Copies-LateCopy, Residuals),
    \+ \+ ( maplist(call, Residuals), agrees(LateCopy, PlainLate, Copies, Model) ),
    agrees(Late, PlainLate, Constraints, Model).

% Random scripts.

some(Count, Generator, Items) :- length(Items, Count), maplist(Generator, Items).

term(Variables, Term) :-
    random_member(X, Variables),
    random_member(Y, Variables),
    random_member(Term, [X, X, X, X, X, X, a, a, f(X, Y), f(X, a)]).

binding(Variables, Variable = Value) :-
    random_member(Variable, Variables),
    (   maybe(0.02)
    ->  Value = b
    ;   term(Variables, Value)
    ).

aliasing(Variables, X = Y) :- random_member(X, Variables), random_member(Y, Variables).

leaf(Variables, Leaf) :-
    some(3, term(Variables), As),
    some(3, term(Variables), Bs),
    random_member(X, Variables),
    random_member(Y, Variables),
    random_member(Leaf, [nonvar(X), ground(As), ?=(As, Bs), ?=(X, Y)]).

condition(Variables, Condition) :-
    some(3, leaf(Variables), [A, B, C]),
    random_member(Condition, [A, A, (A, B), (A ; B), ((A, B), C), (A, (B ; C)), (A, B ; C)]).

constraint(Variables, Constraint) :-
    condition(Variables, Condition),
    some(4, term(Variables), [A, B, C, D]),
    random_member(Constraint, [when(Condition, run(_)), dif(A, B), dif(A-B, C-D)]).

% Two long lists that unify, and the bindings that make them identical, shuffled with some others.
long_lists(As, Bs, Variables, Bindings) :-
    length(As, 100),
    length(Fresh, 100),
    some(100, term(Fresh), Bs),
    append(As, Fresh, Variables),
    maplist(equation, As, Bs, Equations),
    random_between(0, 30, Count),
    some(Count, binding(Variables), Others),
    some(Count, aliasing(Variables), Aliasings),
    append([Equations, Others, Aliasings], All),
    random_permutation(All, Bindings).

equation(A, B, A = B).

both(Variables, (ground(Terms), Leaf)) :- some(3, term(Variables), Terms), leaf(Variables, Leaf).

test(small_constraints, forall(( seed(Seed), between(1, 5, Variant) ))) :-
    Mixed is 5 * Seed + Variant,
    set_random(seed(Mixed)),
    length(Variables, 8),
    some(8, constraint(Variables), Constraints),
    some(12, binding(Variables), Bindings),
    check(Constraints, Bindings).

test(long_lists, forall(seed(Seed))) :-
    set_random(seed(Seed)),
    long_lists(As, Bs, Variables, Bindings),
    leaf(Variables, Leaf),
    check([ dif(As, Bs), when(?=(As, Bs), run(_)), when((Leaf ; ?=(Bs, As)), run(_)),
            when((?=(As, Bs), Leaf), run(_)), when(ground(Bs), run(_))
          ],
          Bindings).

test(long_lists_that_grow_inside, forall(seed(Seed))) :-
    set_random(seed(Seed)),
    some(70, long_pair, Scripts),
    pairs_keys_values(Scripts, Pairs, Steps),
    pairs_keys_values(Pairs, As, Bs),
    append(Steps, Bindings),
    check([dif(As, Bs), when(?=(As, Bs), run(_))], Bindings).

long_pair((A-B)-[A = f(X, Y, Z), B = f(P, Q, R), X = P, Y-Z = Q-R]).

test(many_constraints_on_aliased_variables, forall(seed(Seed))) :-
    set_random(seed(Seed)),
    long_lists(As, Bs, Variables, Later),
    some(12, member_of(Variables), Crowded),
    some(150, constraint(Crowded), Constraints),
    some(12, aliasing(Crowded), Aliasings),
    some(30, aliasing_with(Crowded, Variables), Spreading),
    some(40, member_of(Later), Others),
    append([Aliasings, Spreading, Others], Bindings),
    check([dif(As, Bs), when(?=(As, Bs), run(_))|Constraints], Bindings).

member_of(List, Element) :- random_member(Element, List).

aliasing_with(Some, Others, X = Y) :- random_member(X, Some), random_member(Y, Others).

test(long_conditions, forall(seed(Seed))) :-
    set_random(seed(Seed)),
    length(Variables, 60),
    some(80, both(Variables), Parts),
    semicolon_list(Wide, Parts),
    comma_list(Long, Parts),
    leaf(Variables, Leaf),
    some(80, binding(Variables), Bindings),
    check([when(Wide, run(_)), when(Long, run(_)), when((Wide, Leaf ; Long), run(_))], Bindings).

:- end_tests(coroutine_laws).
