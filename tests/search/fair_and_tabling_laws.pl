% Fair search and tabling against plain models, on seeded random programs.
:- use_module(library(fair)).

:- begin_tests(search_laws).

% The collector's stress mode is slow, so it gets a tenth of the seeds.
seed(Count, Seed) :-
    (   current_prolog_flag(gc_stress, true)
    ->  Last is Count // 10
    ;   Last = Count
    ),
    between(1, Last, Seed).

% Loads clauses into a module of their own. Static and dynamic predicates are searched by different code.
install(Kind-Seed, Directives, Clauses, Module) :-
    atomic_list_concat([random, Kind, Seed], '_', Module),
    findall(Name/Arity, ( member((Head :- _), Clauses), functor(Head, Name, Arity) ), Found),
    sort(Found, Predicates),
    (   Seed mod 3 =:= 0
    ->  All = [(:- dynamic(Predicates))|Directives]
    ;   All = Directives
    ),
    append(All, Clauses, Terms),
    with_output_to(string(Text), forall(member(Term, Terms), format("~k .~n", [Term]))),
    setup_call_cleanup(open_string(Text, In), load_files(Module:Module, [stream(In)]), close(In)).

% All solutions as a multiset, with variables numbered.
solutions(Template, Goal, Sorted) :-
    findall(Template, ( call(Goal), numbervars(Template, 0, _) ), All),
    msort(All, Sorted).

several(Least, Most, Make, Items) :-
    random_between(Least, Most, Count),
    length(Items, Count),
    maplist(Make, Items).

% A predicate calls only those of lower levels, so every search is finite.

finite_program(Clauses) :-
    maplist(finite_predicate, [0, 1, 2, 3], Predicates),
    append(Predicates, Clauses).

finite_predicate(Level, Clauses) :-
    several(1, 3, finite_clause(Level), Clauses).

finite_clause(Level, (Head :- Body)) :-
    length(Variables, 3),
    finite_call(Level, Variables, Head),
    finite_body(2, Level, Variables, Body).

finite_call(Level, Variables, Goal) :-
    atom_concat(p, Level, Name),
    several(2, 2, argument(Variables), Arguments),
    Goal =.. [Name|Arguments].

argument([X, Y, Z], Argument) :-
    random_member(Argument, [X, X, X, Y, Y, Y, Z, Z, 1, 2, f(1), f(_)]).

finite_body(0, Level, Variables, Goal) :-
    !,
    Variables = [X, Y, _],
    (   Level > 0,
        maybe(0.6)
    ->  Lower is random(Level),
        finite_call(Lower, Variables, Call),
        random_member(Goal, [Call, Call, call(Call)])
    ;   random_member(Goal, [true, true, true, !, X = Y, X \== Y, X \= 1, member(X, [1, 2, 2]), catch(member(Y, [1, f(1)]), _, true)])
    ).
finite_body(Depth, Level, Variables, Body) :-
    Shallower is Depth - 1,
    several(3, 3, finite_body(Shallower, Level, Variables), [A, B, C]),
    random_member(Body, [A, A, A, (A, B), (A, B), (A ; B), (A ; B), (A -> B ; C), (A *-> B ; C), (\+ A ; B)]).

test(fair_search_finds_what_depth_first_search_does, forall(seed(60, Seed))) :-
    set_random(seed(Seed)),
    finite_program(Clauses),
    install(finite-Seed, [], Clauses, Module),
    forall(member(Goal, [p3(_, _), p3(1, _), p2(X, X), p1(_, f(_))]),
           (   solutions(Goal, Module:Goal, Expected),
               solutions(Goal, fair(Module:Goal), Expected)
           )).

% Datalog: three binary relations that depend on each other at random.

datalog_program(Clauses) :-
    maplist(datalog_relation, [p, q, r], Relations),
    append(Relations, Clauses).

datalog_relation(Name, Clauses) :-
    several(0, 3, datalog_fact(Name), Facts),
    several(1, 3, datalog_rule(Name), Rules),
    append(Facts, Rules, InOrder),
    random_permutation(InOrder, Clauses).

datalog_fact(Name, (Fact :- true)) :-
    several(2, 2, random_between(1, 4), Arguments),
    Fact =.. [Name|Arguments].

datalog_rule(Name, (Head :- First, Second)) :-
    length(Variables, 3),
    maplist(datalog_goal([2|Variables]), [First, Second]),
    term_variables(First-Second, Bound),
    append([[1], Bound, Bound], Terms),
    several(2, 2, one_of(Terms), Arguments),
    Head =.. [Name|Arguments].

datalog_goal(Terms, Goal) :-
    random_member(Name, [p, q, r]),
    several(2, 2, one_of(Terms), Arguments),
    Goal =.. [Name|Arguments].

one_of(Terms, Term) :-
    random_member(Term, Terms).

bottom_up(Clauses, Known, Model) :-
    findall(Head, ( member((Head :- Body), Clauses), follows(Body, Known) ), Derived),
    sort(Derived, Next),
    (   Next == Known
    ->  Model = Known
    ;   bottom_up(Clauses, Next, Model)
    ).

follows(true, _).
follows((First, Second), Known) :-
    member(First, Known),
    member(Second, Known).

% Tables left by one query serve the next, so each order of the two searches is tried.
test(tabling_finds_the_least_model, forall(seed(40, Seed))) :-
    set_random(seed(Seed)),
    datalog_program(Clauses),
    install(datalog-Seed, [(:- table((p/2, q/2, r/2)))], Clauses, Module),
    bottom_up(Clauses, [], Model),
    forall(member(Searches, [[call, call, fair, call], [fair, fair, call, fair]]),
           (   abolish_all_tables,
               maplist(agrees(Module, Model), Searches, [p(_, _), q(2, _), r(X, X), r(_, _)])
           )).

agrees(Module, Model, Search, Goal) :-
    solutions(Goal, member(Goal, Model), Expected),
    solutions(Goal, call(Search, Module:Goal), Expected).

% Shortest paths, by left and by right recursion.

:- dynamic arc/3.
:- table from_start(_, min), to_start(_, min).

from_start(1, 0).
from_start(Y, Cost) :- from_start(X, Before), arc(X, Y, Step), Cost is Before + Step.
to_start(1, 0).
to_start(Y, Cost) :- arc(X, Y, Step), to_start(X, Before), Cost is Before + Step.

relaxed(Costs, Least) :-
    findall(Y-Cost, ( member(X-Before, Costs), arc(X, Y, Step), Cost is Before + Step ), Found, Costs),
    msort(Found, Sorted),
    sort(1, @<, Sorted, Next),
    (   Next == Costs
    ->  Least = Costs
    ;   relaxed(Next, Least)
    ).

test(the_min_mode_finds_shortest_paths, forall(seed(20, Seed))) :-
    set_random(seed(Seed)),
    retractall(arc(_, _, _)),
    abolish_all_tables,
    forall(( between(1, 25, _), several(3, 3, random_between(1, 9), [X, Y, Step]) ), assertz(arc(X, Y, Step))),
    relaxed([1-0], Least),
    solutions(Node-Cost, from_start(Node, Cost), Least),
    solutions(Node-Cost, ( between(1, 9, Node), to_start(Node, Cost) ), Least).

:- end_tests(search_laws).
