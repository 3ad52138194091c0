% Native arithmetic gives what the interpreter gives, errors included. Native code is made for the operands
% that a clause has met, so each clause is called with one kind for a while, and then with others.

:- include('../support/seeds').

:- dynamic formula/5.

operand(small, X) :-
    random_between(-20, 20, X).
operand(edge, X) :-
    random_member(Bits, [31, 32, 53, 59, 60, 63]),
    random_between(-2, 2, Offset),
    random_member(Sign, [-1, 1]),
    X is Sign * (1 << Bits) + Offset.
operand(wide, X) :-
    random_between(-1152921504606846976, 1152921504606846975, X).
operand(float, X) :-
    X is (random_float - 0.5) * 100.
operand(odd, X) :-
    random_member(Name, [0.0, -0.0, 1.0e308, -1.0e308, 5.0e-324, inf, nan, 9007199254740992.0]),
    X is Name.
operand(bad, X) :-
    random_member(X, [_, foo, 1 + 2, "a", [], pi, 1r3, -7r2]).
operand(any, X) :-
    random_member(Kind, [small, small, edge, wide, float, float, odd, bad]),
    operand(Kind, X).

functions(floats, [+, -, *, /, +, -, *, min], [-, abs, sqrt, float, +, truncate]).
functions(integers, [+, -, *, //, div, mod, rem, min, max, /\, \/, xor, shift(<<), shift(>>), /, rdiv], [-, abs, \, sign]).

expression(Depth, Family, Leaves, Expression) :-
    functions(Family, Binaries, Unaries),
    random_between(1, 10, Roll),
    Deeper is Depth - 1,
    (   ( Depth =:= 0 ; Roll =< 2 )
    ->  leaf(Family, Leaves, Expression)
    ;   Roll =:= 3
    ->  random_member(Name, Unaries),
        expression(Deeper, Family, Leaves, A),
        Expression =.. [Name, A]
    ;   random_member(Function, Binaries),
        expression(Deeper, Family, Leaves, A),
        expression(Deeper, Family, Leaves, B),
        applied(Function, A, B, Expression)
    ).

% The distance of a shift is kept short, or its result could take all the memory.
applied(shift(Name), A, B, Expression) :-
    !,
    random_between(-3, 66, Constant),
    random_member(Distance, [Constant, B rem 70]),
    Expression =.. [Name, A, Distance].
applied(Name, A, B, Expression) :-
    Expression =.. [Name, A, B].

leaf(Family, Leaves, Leaf) :-
    (   maybe(0.6)
    ->  random_member(Leaf, Leaves)
    ;   Family == floats
    ->  random_member(Kind, [small, float, float, float, odd, edge]),
        operand(Kind, Leaf)
    ;   random_member(Kind, [small, small, small, edge, wide]),
        operand(Kind, Leaf)
    ).

goals(0, _, Leaves, Result, Result = Leaves) :-
    !.
goals(Count, Family, Leaves, Result, (Goal, Rest)) :-
    length(Expressions, 3),
    maplist(expression(2, Family, Leaves), Expressions),
    Expressions = [A, B, C],
    random_member(Name, [<, >, =<, >=, =:=, =\=]),
    Test =.. [Name, A, B],
    random_member(Goal, [X is A, X is A, X is B + C, ( Test -> X is C ; X = 1 ), ( Test, X is C ; X is A )]),
    Left is Count - 1,
    goals(Left, Family, [X|Leaves], Result, Rest).

clauses(Seed, [(formula(Seed, A, B, C, R) :- Guard, Body), formula(Seed, _, _, _, none)]) :-
    random_member(Family, [floats, integers]),
    random_member(Count, [1, 2, 3, 16]),
    random_member(Guard, [true, true, A < B, A >= 0, A + 1 =\= C]),
    goals(Count, Family, [A, B, C], R, Body).

inputs(Inputs) :-
    (   current_prolog_flag(gc_stress, true)
    ->  Calls = 5
    ;   Calls = 700
    ),
    findall([A, B, C],
            ( between(1, 4, _),
              length(Kinds, 3),
              maplist([Kind]>>random_member(Kind, [small, small, float, float, edge, wide, any]), Kinds),
              between(1, Calls, _),
              maplist(operand, Kinds, [A, B, C])
            ),
            Inputs).

results(Seed, Clauses, Inputs, Results) :-
    maplist(assertz, Clauses),
    maplist(result(Seed), Inputs, Results),
    retractall(formula(_, _, _, _, _)).

result(Seed, [A, B, C], Result) :-
    catch(once(formula(Seed, A, B, C, Result)), Error, Result = Error).

disagreement(Seed, Mode) :-
    set_random(seed(Seed)),
    clauses(Seed, Clauses),
    inputs(Inputs),
    with_native(off, results(Seed, Clauses, Inputs, Expected)),
    member(Mode, [auto, always]),
    with_native(Mode, results(Seed, Clauses, Inputs, Found)),
    Found \=@= Expected,
    pairs_keys_values(Pairs, Expected, Found),
    nth1(Index, Pairs, Right-Wrong),
    Right \=@= Wrong,
    !,
    nth1(Index, Inputs, Input),
    format(user_error, "~q~ninput ~q~nexpected ~q~nfound    ~q~n", [Clauses, Input, Right, Wrong]).

:- begin_tests(arithmetic).

test(native_arithmetic_agrees_with_the_interpreter, Disagreements == []) :-
    findall(Seed-Mode, limit(3, (seed(30, Seed), disagreement(Seed, Mode))), Disagreements).

:- end_tests(arithmetic).
