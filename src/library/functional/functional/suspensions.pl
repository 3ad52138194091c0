% What translated code calls: forcing, comparing and applying.
%
% A suspension is a variable whose attribute is a closure that lacks only its result. Forcing
% binds the variable, so every use sees one value, and backtracking takes it back.
% A function that lacks arguments is '$partial'(Missing, Module:Closure).

% force(?Term): Term is not a suspension, nor the open end of a lazy list.
force(Term) :-
    (   attvar(Term)
    ->  force_variable(Term)
    ;   true
    ).

force_variable(Variable) :-
    (   '$take_attr'(Variable, functional, Closure)
    ->  call(Closure, Variable)
    ;   get_attr(Variable, lazy_lists, _)
    ->  (   Variable = [_|_]
        ->  true
        ;   Variable = []
        )
    ;   true
    ).

is_suspension(Term) :-
    get_attr(Term, functional, _).

attr_unify_hook(Closure, Other) :-
    call(Closure, Value),
    equal(Value, Other).

attribute_goals(Variable) -->
    { get_attr(Variable, functional, Closure) },
    [functional:suspended(Variable, Closure)].

suspended(Variable, Closure) :-
    put_attr(Suspension, functional, Closure),
    Variable = Suspension.

% The toplevel shows a mark in place of a suspension, and nothing of what that has captured.
project_attributes(Visible, _) :-
    include(is_suspension, Visible, Suspensions),
    maplist(del_attrs, Suspensions),
    maplist(=('<suspended>'), Suspensions).

normalize(Term) :-
    term_variables(Term, Variables),
    normalize_all(Variables).

% Forcing one suspension may have forced those after it.
normalize_all([]).
normalize_all([Term|Terms]) :-
    (   nonvar(Term)
    ->  term_variables(Term, Pending, Terms)
    ;   is_suspension(Term)
    ->  force_variable(Term),
        Pending = [Term|Terms]
    ;   Pending = Terms
    ),
    normalize_all(Pending).

% equal(?Left, ?Right): unifies, forcing as deep as it compares.
equal(Left, Right) :-
    compare_lazily([Left], [Right], =, 1, true).

% identical(?Left, ?Right, -Truth): the same for ==/2.
identical(Left, Right, Truth) :-
    compare_lazily([Left], [Right], ==, 1, Truth).

% force_compared(+Test, ?Left, ?Right): forces what the Test `==` or `unifiable` looks at.
force_compared(Test, Left, Right) :-
    compare_lazily([Left], [Right], Test, 1, _).

% At each power of two from 64 steps on, a comparison checks whether any suspension is left. If
% none is, the builtin takes over, which is faster and ends on cyclic terms.
compare_lazily([], [], _, _, true).
compare_lazily([Left|Lefts], [Right|Rights], Test, Count, Truth) :-
    (   Count >= 64,
        Count /\ (Count - 1) =:= 0,
        \+ holds_suspension([Left, Right, Lefts, Rights])
    ->  truth(Test, [Left|Lefts], [Right|Rights], Truth)
    ;   force_to_compare(Test, Left, Right),
        Next is Count + 1,
        (   compound(Left),
            compound(Right),
            compound_name_arguments(Left, Name, LeftArguments),
            compound_name_arguments(Right, Name, RightArguments),
            same_length(LeftArguments, RightArguments)
        ->  append(LeftArguments, Lefts, MoreLefts),
            append(RightArguments, Rights, MoreRights),
            compare_lazily(MoreLefts, MoreRights, Test, Next, Truth)
        ;   truth(Test, Left, Right, Same),
            (   Same == true
            ->  compare_lazily(Lefts, Rights, Test, Next, Truth)
            ;   Truth = false
            )
        )
    ).

holds_suspension(Term) :-
    term_variables(Term, Variables),
    member(Variable, Variables),
    is_suspension(Variable).

% Unifying with a free variable only binds it, so the other side need not be forced.
force_to_compare(Test, Left, Right) :-
    (   Test \== (==),
        (   var(Left),
            \+ attvar(Left)
        ;   var(Right),
            \+ attvar(Right)
        )
    ->  true
    ;   force(Left),
        force(Right)
    ).

truth(=, Term, Term, true).
truth(==, Left, Right, Truth) :-
    (   Left == Right
    ->  Truth = true
    ;   Truth = false
    ).
truth(unifiable, Left, Right, Truth) :-
    (   unifiable(Left, Right, _)
    ->  Truth = true
    ;   Truth = false
    ).

% apply_function(+Function, ?Argument, -Result): Function @ Argument.
apply_function(Function, Argument, Result) :-
    (   nonvar(Function),
        Function = '$partial'(Missing, Closure)
    ->  (   Missing =:= 1
        ->  call(Closure, Argument, Result)
        ;   Left is Missing - 1,
            Closure = Module:Shorter,
            extended(Shorter, [Argument], Longer),
            Result = '$partial'(Left, Module:Longer)
        )
    ;   must_be(nonvar, Function),
        type_error(function, Function)
    ).

% Function @ First @ Second.
apply_function(Function, First, Second, Result) :-
    (   nonvar(Function),
        Function = '$partial'(2, Closure)
    ->  call(Closure, First, Second, Result)
    ;   apply_function(Function, First, Partial),
        apply_function(Partial, Second, Result)
    ).

extended(Closure, Extra, Goal) :-
    Closure =.. Parts,
    append(Parts, Extra, AllParts),
    Goal =.. AllParts.

% The suspensions and lambdas of value/2, which has no clauses to put their bodies in.
run_suspended(Body, Result, Result) :-
    call(Body).

run_lambda(Captured, Template, Argument, Result) :-
    copy_term(Template, lambda(Captured, Argument, Result, Body)),
    call(Body).
