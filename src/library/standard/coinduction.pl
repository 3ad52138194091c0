% Coinductive predicates: a call succeeds if it unifies with one that it descends from.
% A backtrackable global variable holds the calls that are open, the innermost first.
:- module(coinduction, [(coinductive)/1, op(1150, fx, coinductive)]).

:- multifile
    declared/3,                         % Name, Arity, Module
    system:term_expansion/2.
:- dynamic declared/3.

:- include('../common/directives').

%!  coinductive(+Indicators) is det.
%   A directive that makes each predicate Name/Arity coinductive, before its clauses.
coinductive(Indicators) :-
    must_be_directive(coinductive(Indicators)),
    prolog_load_context(module, Module),
    declared_items(Indicators, Items),
    maplist(declare(Module), Items).

declare(Context, Qualified) :-
    strip_module(Context:Qualified, Module, Indicator),
    (   Indicator = Name/Arity
    ->  must_be(atom, Name),
        must_be(nonneg, Arity)
    ;   type_error(predicate_indicator, Indicator)
    ),
    functor(Head, Name, Arity),
    renamed(Head, Clauses),
    compile_aux_clauses([ Module:(Head :- coinduction:assuming(Module:Clauses)),
                          coinduction:declared(Name, Arity, Module)
                        ]).

renamed(Head, Renamed) :-
    Head =.. [Name|Arguments],
    atom_concat(Name, ' coinductive', Other),
    Renamed =.. [Other|Arguments].

system:term_expansion(Clause, Renamed) :-
    coinduction:renamed_clause(Clause, Renamed).

renamed_clause(Clause, Renamed) :-
    (   Clause = (Head :- Body)
    ->  Renamed = (NewHead :- Body)
    ;   Head = Clause,
        Renamed = NewHead
    ),
    callable(Head),
    functor(Head, Name, Arity),
    prolog_load_context(module, Module),
    declared(Name, Arity, Module),
    renamed(Head, NewHead).

assuming(Goal) :-
    (   nb_current('$coinduction', Current)
    ->  Open = Current
    ;   Open = []
    ),
    (   member(Goal, Open)
    ;   member(Earlier, Open),
        Earlier == Goal
    ->  call(Goal)
    ;   b_setval('$coinduction', [Goal|Open]),
        call(Goal),
        b_setval('$coinduction', Open)
    ).
