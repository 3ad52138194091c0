% Declaring operators for a while.
:- module(prolog_operator,
          [ push_operators/1, push_operators/2, push_op/3, pop_operators/0, pop_operators/1
          ]).

:- meta_predicate
    push_operators(:),
    push_operators(:, -),
    push_op(+, +, :).

% The newest first: `mark` for each push_operators/1, and the declarations that undo what came after it.
:- thread_local pushed/1.

%!  push_operators(:Operators) is det.
%   Declares each op(Priority, Type, Name) of Operators, until pop_operators/0.
push_operators(Operators) :-
    push_operators(Operators, Undo),
    asserta(pushed(mark)),
    asserta(pushed(Undo)).

%!  push_operators(:Operators, -Undo) is det.
%   Declares each op(Priority, Type, Name) of Operators, until pop_operators/1 is given Undo.
push_operators(Qualified, Undo) :-
    strip_module(Qualified, Module, Operators),
    must_be(list, Operators),
    foldl(declare(Module), Operators, [], Undo).

declare(Context, Operator, Undo, [op(Old, OldType, Module:Name)|Undo]) :-
    (   Operator = op(Priority, Type, Qualified)
    ->  strip_module(Context:Qualified, Module, Name)
    ;   type_error(op, Operator)
    ),
    must_be(atom, Type),
    must_be(atom, Name),
    (   current_op(Old, OldType, Module:Name),
        same_position(Type, OldType)
    ->  true
    ;   Old = 0,
        OldType = Type
    ),
    op(Priority, Type, Module:Name).

same_position(Type, Other) :-
    member(Types, [[fx, fy], [xf, yf], [xfx, xfy, yfx]]),
    memberchk(Type, Types),
    memberchk(Other, Types).

%!  push_op(+Priority, +Type, :Name) is det.
%   As op/3, until the pop_operators/0 that ends the last push_operators/1.
push_op(Priority, Type, Name) :-
    declare(user, op(Priority, Type, Name), [], Undo),
    asserta(pushed(Undo)).

%!  pop_operators is semidet.
%   Undoes the last push_operators/1, and each push_op/3 since.
pop_operators :-
    once(retract(pushed(Undo))),
    (   Undo == mark
    ->  true
    ;   pop_operators(Undo),
        pop_operators
    ).

%!  pop_operators(+Undo) is det.
%   Undoes the push_operators/2 that gave Undo.
pop_operators(Undo) :-
    must_be(list, Undo),
    maplist(restore, Undo).

restore(op(Priority, Type, Name)) :-
    op(Priority, Type, Name).
