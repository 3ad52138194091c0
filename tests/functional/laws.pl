% Random programs that force everything give the same results with and without lazy
% declarations. Each is loaded twice, into modules of its own.

:- module(test_functional_laws, []).
:- use_module(library(functional)).
:- use_module('../support/generators').

% Every function uses all of its argument in its result, so the normal form forces everything.
% The rules of f1 call only f0 and coin, and so on, so every program ends.
program(Rules) :-
    findall(Rule, ( between(0, 2, Level), random_function(Level, Rule) ), Rules).

random_function(Level, Rule) :-
    atom_concat(f, Level, Name),
    random_between(1, 3, Count),
    (   between(1, Count, _),
        random_pattern(2, Pattern),
        random_condition(Pattern, Condition)
    ;   Condition = true
    ),
    Head =.. [Name, Pattern],
    term_variables(Pattern, Variables),
    foldl(use_variable(Level), Variables, nil, Body),
    Rule = (Head = Body :- Condition).

random_pattern(Depth, Pattern) :-
    random_between(0, 3, Kind),
    (   Kind =:= 0
    ->  random_member(Pattern, [0, 1, nil])
    ;   Depth =:= 0
    ->  true
    ;   Kind =:= 1,
        Depth =:= 1
    ->  true
    ;   Deeper is Depth - 1,
        random_pattern(Deeper, Left),
        random_pattern(Deeper, Right),
        Pattern = pair(Left, Right)
    ).

use_variable(Level, Variable, Rest, pair(Use, Rest)) :-
    random_call(Level, Variable, Call),
    random_member(Use, [Variable, Call, pair(Variable, Variable), pair(coin, Variable)]).

random_call(Level, Argument, Call) :-
    (   Level =:= 0
    ->  Call = Argument
    ;   Highest is Level - 1,
        random_between(0, Highest, Lower),
        atom_concat(f, Lower, Name),
        Call =.. [Name, Argument]
    ).

random_condition(Pattern, Condition) :-
    term_variables(Pattern, Variables),
    (   Variables = [First|_]
    ->  last(Variables, Last),
        random_member(Condition, [true, true, First == 0, First = Last, atomic(Last), (First \== 1, !)])
    ;   Condition = true
    ).

query(f2(pair(coin, coin))).
query(f2(pair(pair(coin, 1), coin))).
query(f1(pair(f0(coin), nil))).

results(Module, Declarations, Rules, Results) :-
    append([[(:- module(Module, [])), (:- use_module(library(functional))), coin = 0, coin = 1],
            Declarations,
            Rules
           ],
           Terms),
    with_output_to(string(Text),
                   forall(member(Term, Terms), format("~k.~n", [Term]))),
    with_file(Text, File, load_files(File, [])),
    findall(Query-Value, ( query(Query), value(Module:Query, Value) ), Found),
    msort(Found, Results).

:- begin_tests(functional_laws).

test(laziness_changes_at_most_the_order, [forall(between(1, 12, Seed)), true(Lazy == Strict)]) :-
    set_random(seed(Seed)),
    program(Rules),
    atom_concat(strict_program_, Seed, StrictModule),
    atom_concat(lazy_program_, Seed, LazyModule),
    random_member(Modes, [pair(on, on), pair(on, off), pair(off, on)]),
    results(StrictModule, [], Rules, Strict),
    results(LazyModule, [(:- lazy(Modes))], Rules, Lazy),
    Strict \== [].

:- end_tests(functional_laws).
