% An interpreter for a little Lisp, run backwards to find a program that prints itself.
% Depth-first search of the same clauses tries ever longer lists and never finds one.
:- use_module(library(fair)).

% eval(Expression, Environment, Value)
% Without the occurs checks, the first program found would be infinitely long.
eval([quote, Datum], Env, Value) :-
    unify_with_occurs_check(Datum, Value),
    unshadowed(quote, Env),
    printable(Datum).
eval([list|Expressions], Env, Values) :-
    unshadowed(list, Env),
    eval_each(Expressions, Env, Values).
eval(Name, Env, Value) :-
    symbol(Name),
    lookup(Env, Name, Value).
eval([Operator, Operand], Env, Value) :-
    eval(Operator, Env, closure(Name, Body, Captured)),
    eval(Operand, Env, Argument),
    eval(Body, [Name-Argument|Captured], Value).
eval([lambda, [Name], Body], Env, Value) :-
    unify_with_occurs_check(Value, closure(Name, Body, Env)),
    symbol(Name),
    unshadowed(lambda, Env).

eval_each([], _, []).
eval_each([Expression|Expressions], Env, [Value|Values]) :-
    eval(Expression, Env, Value),
    eval_each(Expressions, Env, Values).

lookup([Name-Bound|_], Name, Value) :-
    unify_with_occurs_check(Bound, Value).
lookup([Other-_|Env], Name, Value) :-
    dif(Other, Name),
    lookup(Env, Name, Value).

unshadowed(_, []).
unshadowed(Keyword, [Name-_|Env]) :-
    dif(Name, Keyword),
    unshadowed(Keyword, Env).

symbol(Name) :-
    freeze(Name, ( atom(Name), Name \== [] )).

% A datum holds no closure.
printable(Datum) :-
    freeze(Datum, printable_parts(Datum)).

printable_parts(Datum) :-
    (   Datum = [First|Rest]
    ->  printable(First),
        printable(Rest)
    ;   atomic(Datum)
    ).

show(Expression) :-
    (   Expression = [First|Rest]
    ->  write('('),
        show(First),
        forall(member(Next, Rest), ( write(' '), show(Next) )),
        write(')')
    ;   write(Expression)
    ).

main :-
    once(fair(eval(Quine, [], Quine))),
    term_variables(Quine, Names),
    maplist(=(x), Names),
    show(Quine),
    nl,
    once(eval(Quine, [], Printed)),
    show(Printed),
    nl.
%> ((lambda (x) (list x (list (quote quote) x))) (quote (lambda (x) (list x (list (quote quote) x)))))
%> ((lambda (x) (list x (list (quote quote) x))) (quote (lambda (x) (list x (list (quote quote) x)))))
