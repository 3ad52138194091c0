% The last chances of a predicate or a global variable that does not exist.

%!  exception(+Kind, +Culprit, -Action) is semidet.
%   A hook that a program defines in `user`. Kind is `undefined_predicate` with an indicator, or
%   `undefined_global_variable` with a name. Action is `retry` once it has defined that, `fail` or `error`.
:- dynamic user:exception/3.
:- multifile user:exception/3.

% Goal has been called in Caller, whose predicates are those of Module.
'$undefined_predicate'(Module, Caller, Goal) :-
    functor(Goal, Name, Arity),
    '$as_seen_from'(user, Module:Name/Arity, Indicator),
    (   '$load_on_demand'(Module:Goal)
    ->  Action = retry
    ;   '$ask_exception_hook'(undefined_predicate, Indicator, Action)
    ),
    (   Action == retry,
        '$predicate_properties'(Module:Goal, defined, _)
    ->  call(Caller:Goal)
    ;   Action \== fail,
        current_prolog_flag(unknown, Unknown),
        '$unknown_predicate'(Unknown, Indicator)
    ).

'$unknown_predicate'(error, Indicator) :-
    throw(error(existence_error(procedure, Indicator), Indicator)).
'$unknown_predicate'(warning, Indicator) :-
    '$warn_unknown'(Indicator).

'$undefined_global'(Name, Value) :-
    '$ask_exception_hook'(undefined_global_variable, Name, Action),
    (   Action == retry,
        nb_current(Name, Found)
    ->  Value = Found
    ;   Action \== fail,
        throw(error(existence_error(variable, Name), context(nb_getval/2, _)))
    ).

% The hook is not asked again about what it has itself found missing.
'$ask_exception_hook'(Kind, Culprit, Action) :-
    (   nb_current('$open_exceptions', Open)
    ->  true
    ;   Open = []
    ),
    (   \+ memberchk(Kind-Culprit, Open),
        b_setval('$open_exceptions', [Kind-Culprit|Open]),
        user:exception(Kind, Culprit, Chosen)
    ->  b_setval('$open_exceptions', Open),
        Action = Chosen
    ;   Action = error
    ).
