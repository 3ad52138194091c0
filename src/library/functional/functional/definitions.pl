% Defining the functions whose rules have been collected.
%
% A function has one of three forms. A `lazy` one may meet and make suspensions. In a file that
% makes none, the predicate is the one that would be written by hand: a `plain` function needs
% nothing else, and a `twinned` one has a second predicate that forces, for lazy callers.

define_functions(Source) :-
    (   retract(out_of_date(Source))
    ->  findall(Function-Rule, pending_rule(Source, Function, Rule), Pairs),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Written),
        forall(member(Function-_, Written), set_form(Source, plain, Function)),
        maplist(definition, Written, Definitions),
        choose_forms(Definitions, Source),
        maplist(install(Source), Definitions)
    ;   true
    ).

definition(Function-Written, Function-Rules) :-
    Function = defined(Module, _, _),
    maplist(rule_steps(Module), Written, Rules).

set_form(Source, Form, defined(Module, Name, Arity)) :-
    retractall(function(Name, Arity, Module, _, _)),
    assertz(function(Name, Arity, Module, Form, Source)).

has_form(defined(Module, Name, Arity), Form) :-
    function(Name, Arity, Module, Form, _).

choose_forms(Definitions, Source) :-
    (   member(Definition, Definitions),
        may_suspend(Definition)
    ->  forall(member(Function-_, Definitions), set_form(Source, lazy, Function))
    ;   add_twins(Definitions, Source)
    ).

may_suspend(defined(Module, _, _)-Rules) :-
    (   lazy_constructor(_, _, Module, _, _)
    ;   sub_term(Part, Rules),
        nonvar(Part),
        (   Part = prelude(_)
        ;   Part = defined(_, _, _),
            has_form(Part, lazy)
        )
    ).

% A function that calls a twinned one needs a twin too, so this goes on until none is new.
add_twins(Definitions, Source) :-
    partition(twin_if_needed(Source), Definitions, Twinned, Plain),
    (   Twinned == []
    ->  true
    ;   add_twins(Plain, Source)
    ).

twin_if_needed(Source, Function-Rules) :-
    phrase(predicate_clauses(strict, Function, Rules), Strict),
    phrase(predicate_clauses(forcing, Function, Rules), Forcing),
    Strict \=@= Forcing,
    (   is_declared(Function)
    ->  set_form(Source, lazy, Function)
    ;   set_form(Source, twinned, Function)
    ).

% A tabled, dynamic or multifile function cannot have a twin, which would bypass the table or
% miss clauses added elsewhere.
is_declared(defined(Module, Name, Arity)) :-
    predicate_head(Name, Arity, Head),
    member(Property, [tabled, dynamic, multifile]),
    predicate_property(Module:Head, Property),
    !.

predicate_clauses(Mode, Function, Rules) -->
    { Function = defined(Module, Name, Arity),
      predicate_name(Mode, Function, Predicate),
      (   Predicate == Name
      ->  format(atom(Prefix), "~w/~d", [Name, Arity])
      ;   Prefix = Predicate
      )
    },
    function_clauses(Rules, Predicate, target(Mode, Module, names(Prefix, 0))).

form_clauses(lazy, Function, Rules) -->
    predicate_clauses(forcing, Function, Rules).
form_clauses(plain, Function, Rules) -->
    predicate_clauses(strict, Function, Rules).
form_clauses(twinned, Function, Rules) -->
    predicate_clauses(strict, Function, Rules),
    predicate_clauses(forcing, Function, Rules).

install(Source, Function-Rules) :-
    Function = defined(Module, _, _),
    has_form(Function, Form),
    once(phrase(form_clauses(Form, Function, Rules), Clauses)),
    map_list_to_pairs(clause_indicator(Module), Clauses, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Predicates),
    maplist(install_predicate(Source), Predicates).

clause_indicator(Module, Clause, Module:Name/Arity) :-
    (   Clause = (Head :- _)
    ->  functor(Head, Name, Arity)
    ;   functor(Clause, Name, Arity)
    ).

install_predicate(Source, Indicator-Shared) :-
    Indicator = Module:_,
    maplist(qualified_copy(Module), Shared, Clauses),
    (   installed(Source, Indicator, Before),
        Before =@= Clauses
    ->  true
    ;   forall(retract(installed(Source, Indicator, _)), abolish(Indicator)),
        assertz(installed(Source, Indicator, Clauses)),
        compile_aux_clauses(Clauses)
    ).

qualified_copy(Module, Clause, Module:Copy) :-
    copy_term(Clause, Copy).
