% Kernel Prolog: control and a database, in terms of answer sources.

:- meta_predicate
    first_solution(?, 0, ?),
    if(0, 0, 0),
    metacall(0).

%!  first_solution(?Pattern, :Goal, ?Result) is semidet.
%   Result is the(Copy) with a copy of Pattern for the first solution of Goal, or `no`.
first_solution(Pattern, Goal, Result) :-
    eng(Pattern, Goal, Answers),
    get(Answers, First),
    stop(Answers),
    Result = First.

%!  if(:Condition, :Then, :Else) is nondet.
%   Runs Then with the first solution of Condition, or Else if it has none.
if(Condition, Then, Else) :-
    answer_variables(Condition, Variables),
    first_solution(Variables, Condition, Result),
    if_branch(Result, Variables, Then, Else).

if_branch(the(Values), Variables, Then, _) :-
    accept_answer(Variables, Values),
    call(Then).
if_branch(no, _, _, Else) :-
    call(Else).

%!  metacall(:Goal) is nondet.
%   The solutions of Goal, reflected out of an answer source.
metacall(Goal) :-
    answer_variables(Goal, Variables),
    answer_source(Variables, Goal, Source),
    element_of(Source, Values),
    accept_answer(Variables, Values).

%!  assert_(+Clause, ?Engines0, -Engines) is det.
%   Engines is the database Engines0 with a source in front that gives Clause for ever.
assert_(Clause, Engines, [Engine|Engines]) :-
    clause_parts(Clause, Head, Body),
    answer_source((Head :- Body), repeat, Engine).

%!  linear_assert(+Clause, ?Engines0, -Engines) is det.
%   As assert_/3, for a clause that the first lookup to reach it uses up.
linear_assert(Clause, Engines, [Engine|Engines]) :-
    clause_parts(Clause, Head, Body),
    answer_source((Head :- Body), true, Engine).

%!  clause_(+Engines, ?Head, ?Body) is nondet.
%   Head :- Body is a clause of the database Engines, newest first.
clause_(Engines, Head, Body) :-
    must_be(list, Engines),
    member(Engine, Engines),
    get(Engine, the((Head :- Body))).

clause_parts(Clause, Head, Body) :-
    must_be(callable, Clause),
    (   Clause = (Head :- Body)
    ->  true
    ;   Head = Clause,
        Body = true
    ).
