% Small whole programs in the styles that Prolog courses teach.

:- begin_tests(textbook_interpreters).

parent(tom, bob).
parent(bob, ann).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y).

prove(true, true) :- !.
prove((A, B), (PA, PB)) :- !, prove(A, PA), prove(B, PB).
prove(Goal, Goal-Proof) :- clause(Goal, Body), prove(Body, Proof).

:- op(800, fx, if), op(700, xfx, then), op(300, xfy, and).
:- dynamic known/1.

if wet and cold then icy.
if rain then wet.

holds(A and B) :- !, holds(A), holds(B).
holds(Fact) :- known(Fact).

forward :- if Condition then Fact, holds(Condition), \+ known(Fact), !, assertz(known(Fact)), forward.
forward.

type(Env, Name, Type) :- atom(Name), memberchk(Name:Known, Env), unify_with_occurs_check(Known, Type).
type(Env, lambda(X, Body), (A -> B)) :- type([X:A|Env], Body, B).
type(Env, apply(F, X), B) :- type(Env, F, (A -> B)), type(Env, X, A).

derivative(X, X, 1) :- !.
derivative(C, _, 0) :- atomic(C).
derivative(U + V, X, DU + DV) :- derivative(U, X, DU), derivative(V, X, DV).
derivative(U * V, X, DU * V + U * DV) :- derivative(U, X, DU), derivative(V, X, DV).

substitute(Old, New, Old, New) :- !.
substitute(Old, New, Term0, Term) :-
    Term0 =.. [Name|Arguments0], maplist(substitute(Old, New), Arguments0, Arguments), Term =.. [Name|Arguments].

test(proof_tree, P == ancestor(tom, ann)-(parent(tom, bob)-true, ancestor(bob, ann)-(parent(bob, ann)-true))) :-
    once(prove(ancestor(tom, ann), P)).
test(forward_chaining, all(F == [rain, cold, wet, icy])) :-
    retractall(known(_)), assertz(known(rain)), assertz(known(cold)), forward, known(F).
test(type_inference, all(T =@= [(A -> _ -> A)])) :- type([], lambda(x, lambda(y, x)), T).
test(self_application_has_no_type, fail) :- type([], lambda(x, apply(x, x)), _).
test(differentiation, V == 11) :- once(derivative(x * x + 3 * x, x, D)), substitute(x, 4, D, E), V is E.

:- end_tests(textbook_interpreters).

:- begin_tests(textbook_search).

queens(N, Queens) :- numlist(1, N, Rows), place(Rows, [], Queens).

place([], Queens, Queens).
place(Rows, Placed, Queens) :-
    select(Row, Rows, Rest),
    \+ ( nth1(Distance, Placed, Other), abs(Row - Other) =:= Distance ),
    place(Rest, [Row|Placed], Queens).

pour(_-B, 4-B).
pour(A-_, A-3).
pour(_-B, 0-B).
pour(A-_, A-0).
pour(A-B, C-D) :- Moved is min(A, 3 - B), C is A - Moved, D is B + Moved.
pour(A-B, C-D) :- Moved is min(B, 4 - A), C is A + Moved, D is B - Moved.

breadth_first([[Goal|Path]|_], Goal, [Goal|Path]) :- !.
breadth_first([[State|Path]|Queue], Goal, Found) :-
    findall([Next, State|Path], ( pour(State, Next), \+ member(Next, [State|Path]) ), Longer),
    append(Queue, Longer, Later),
    breadth_first(Later, Goal, Found).

road(a, b, 7).
road(a, c, 2).
road(c, b, 3).
road(b, d, 1).

cheapest(Heap0, Goal, Cost) :-
    get_from_heap(Heap0, Spent, Town, Heap1),
    (   Town == Goal
    ->  Cost = Spent
    ;   findall(Total-Next, ( road(Town, Next, Length), Total is Spent + Length ), Steps),
        list_to_heap(Steps, Added),
        merge_heaps(Heap1, Added, Heap),
        cheapest(Heap, Goal, Cost)
    ).

:- dynamic fibonacci/2.

fibonacci(0, 0) :- !.
fibonacci(1, 1) :- !.
fibonacci(N, F) :-
    A is N - 1, B is N - 2, fibonacci(A, FA), fibonacci(B, FB), F is FA + FB,
    asserta(( fibonacci(N, F) :- ! )).

add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

quicksort([], Sorted-Sorted).
quicksort([Pivot|Rest], Sorted-Tail) :-
    partition(>(Pivot), Rest, Small, Large),
    quicksort(Small, Sorted-[Pivot|Middle]),
    quicksort(Large, Middle-Tail).

test(six_queens, N == 4) :- aggregate_all(count, queens(6, _), N).
test(water_jugs, Steps == 7) :- breadth_first([[0-0]], 2-0, Path), length(Path, Steps).
test(best_first, Cost == 6) :- singleton_heap(Heap, 0, a), cheapest(Heap, d, Cost).
test(lemmas, F == 354224848179261915075) :- fibonacci(100, F).
test(peano_runs_backwards, all(X-Y == [0-s(0), s(0)-0])) :- add(X, Y, s(0)).
test(difference_lists, S == [1, 2, 3, 4]) :- quicksort([3, 1, 4, 2], S-[]).

:- end_tests(textbook_search).

:- begin_tests(textbook_grammars).

sentence(Meaning) --> noun_phrase(Number, X, Scope, Meaning), verb(Number, X, Scope).

noun_phrase(Number, X, Scope, Meaning) --> determiner(Number, X, Kind, Scope, Meaning), noun(Number, X, Kind).

determiner(singular, X, Kind, Scope, all(X, (Kind -> Scope))) --> [every].
determiner(_, X, Kind, Scope, some(X, (Kind, Scope))) --> [some].

noun(singular, X, cat(X)) --> [cat].
noun(plural, X, cat(X)) --> [cats].

verb(singular, X, purr(X)) --> [purrs].
verb(plural, X, purr(X)) --> [purr].

sum(Value) --> product(First), more_terms(First, Value).

more_terms(Left, Value) --> "-", !, product(Right), { Next is Left - Right }, more_terms(Next, Value).
more_terms(Value, Value) --> [].

product(Value) --> factor(Left), ( "*" -> product(Right), { Value is Left * Right } ; { Value = Left } ).

factor(Value) --> "(", !, sum(Value), ")".
factor(Value) --> [Code], { code_type(Code, digit(Value)) }.

peek(Next), [Next] --> [Next].

test(parses_to_logic, all(M =@= [all(X, (cat(X) -> purr(X)))])) :- phrase(sentence(M), [every, cat, purrs]).
test(generates_with_agreement, N == 3) :- aggregate_all(count, phrase(sentence(_), _), N).
test(calculator, V == -3) :- phrase(sum(V), `9-2*(7-2)-2`).
test(pushback, X-Rest == a-[a, b]) :- phrase(peek(X), [a, b], Rest).

:- end_tests(textbook_grammars).
