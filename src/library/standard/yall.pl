% Lambda expressions: Parameters>>Body, Free/Parameters>>Body and Free/Goal.
% Each call works on a copy, which shares only the variables in Free.
:- module(yall,
          [ (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
            (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9,
            is_lambda/1, lambda_calls/2, lambda_calls/3
          ]).

:- meta_predicate
    >>(?, 0),
    >>(?, :, ?),
    >>(?, :, ?, ?),
    >>(?, :, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?, ?),
    /(?, 0),
    /(?, 1, ?),
    /(?, 2, ?, ?),
    /(?, 3, ?, ?, ?),
    /(?, 4, ?, ?, ?, ?),
    /(?, 5, ?, ?, ?, ?, ?),
    /(?, 6, ?, ?, ?, ?, ?, ?),
    /(?, 7, ?, ?, ?, ?, ?, ?, ?).

%!  >>(+Parameters, :Body) is nondet.
%   A lambda expression, such as [X, Y]>>(Y is X + 1). A call copies it, unifies
%   Parameters with the arguments and runs Body with any arguments left over.
%   Write {A, B}/[X]>>Body to share A and B with the surrounding clause.
>>(Head, Body) :-
    run_lambda(Head, Body, []).
>>(Head, Body, A) :-
    run_lambda(Head, Body, [A]).
>>(Head, Body, A, B) :-
    run_lambda(Head, Body, [A, B]).
>>(Head, Body, A, B, C) :-
    run_lambda(Head, Body, [A, B, C]).
>>(Head, Body, A, B, C, D) :-
    run_lambda(Head, Body, [A, B, C, D]).
>>(Head, Body, A, B, C, D, E) :-
    run_lambda(Head, Body, [A, B, C, D, E]).
>>(Head, Body, A, B, C, D, E, F) :-
    run_lambda(Head, Body, [A, B, C, D, E, F]).
>>(Head, Body, A, B, C, D, E, F, G) :-
    run_lambda(Head, Body, [A, B, C, D, E, F, G]).

%!  /(+Free, :Goal) is nondet.
%   Short for Free/[]>>Goal: calls a copy of Goal that shares only Free.
/(Free, Goal) :-
    run_lambda(Free/[], Goal, []).
/(Free, Goal, A) :-
    run_lambda(Free/[], Goal, [A]).
/(Free, Goal, A, B) :-
    run_lambda(Free/[], Goal, [A, B]).
/(Free, Goal, A, B, C) :-
    run_lambda(Free/[], Goal, [A, B, C]).
/(Free, Goal, A, B, C, D) :-
    run_lambda(Free/[], Goal, [A, B, C, D]).
/(Free, Goal, A, B, C, D, E) :-
    run_lambda(Free/[], Goal, [A, B, C, D, E]).
/(Free, Goal, A, B, C, D, E, F) :-
    run_lambda(Free/[], Goal, [A, B, C, D, E, F]).
/(Free, Goal, A, B, C, D, E, F, G) :-
    run_lambda(Free/[], Goal, [A, B, C, D, E, F, G]).

run_lambda(Head, Body, Arguments) :-
    copy_term_nat(Head>>Body, HeadCopy>>Goal),
    (   nonvar(Head),
        Head = Free/_
    ->  HeadCopy = Free/Parameters
    ;   Parameters = HeadCopy
    ),
    (   is_list(Parameters),
        bind_parameters(Parameters, Arguments, Extra)
    ->  (   Extra == []
        ->  call(Goal)
        ;   apply(Goal, Extra)
        )
    ;   must_be(list, Parameters),
        length(Parameters, Wanted),
        length(Arguments, Given),
        Wanted > Given,
        domain_error(lambda_parameters, Head>>Body)
    ).

bind_parameters([], Extra, Extra).
bind_parameters([Parameter|Parameters], [Parameter|Arguments], Extra) :-
    bind_parameters(Parameters, Arguments, Extra).

%!  is_lambda(@Term) is semidet.
%   Term is a well-formed lambda expression.
is_lambda(Term) :-
    nonvar(Term),
    lambda_parts(Term, _, Body),
    callable(Body).

lambda_parts(Head>>Body, Parameters, Body) :-
    parameters(Head, Parameters).
lambda_parts(Free/Body, [], Body) :-
    (   Free == {}
    ->  true
    ;   subsumes_term({_}, Free)
    ).

parameters(Head, Parameters) :-
    nonvar(Head),
    (   Head = _/Parameters
    ->  true
    ;   Parameters = Head
    ),
    is_list(Parameters).

%!  lambda_calls(+Call, -Goal) is semidet.
%   Goal is what Call, a lambda expression with its arguments added, would run.
lambda_calls(Call, Goal) :-
    compound_name_arguments(Call, Name, [Head, Body|Arguments]),
    Lambda =.. [Name, Head, Body],
    lambda_calls(Lambda, Arguments, Goal).

%!  lambda_calls(+Lambda, +Arguments, -Goal) is semidet.
%   Goal is what Lambda would run if it were called with Arguments, a list or their number.
lambda_calls(Lambda, Arguments, Goal) :-
    (   integer(Arguments)
    ->  length(List, Arguments)
    ;   must_be(list, Arguments),
        List = Arguments
    ),
    must_be(compound, Lambda),
    lambda_parts(Lambda, Given, Body),
    (   Lambda = Free/_>>_
    ->  true
    ;   Lambda = Free/_
    ->  true
    ;   Free = {}
    ),
    copy_term_nat(Free-Given-Body, Free-Parameters-Copy),
    bind_parameters(Parameters, List, Extra),
    extend_goal(Copy, Extra, Goal).
