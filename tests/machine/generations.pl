% What is reached only from old cells survives collections of the young generation.

% Gives a term that is old, beside enough old cells for the heap to have generations.
old(Term, Ballast) :-
    (   current_prolog_flag(gc_stress, true)
    ->  Ballast = []
    ;   numlist(1, 40000, Ballast)
    ),
    garbage_collect,
    nonvar(Term).

% Makes garbage for several young collections.
churn :-
    (   current_prolog_flag(gc_stress, true)
    ->  churn(3)
    ;   churn(3000)
    ).

churn(Count) :-
    (   Count =:= 0
    ->  true
    ;   length(_, 100),
        Left is Count - 1,
        churn(Left)
    ).

young(Term) :-
    churn(2),
    numlist(1, 3, List),
    atom_concat(made_, now, Atom),
    Term = young(List, 2.5, "text", Atom).

is_young(Term) :-
    young(Expected),
    Term == Expected.

% Runs Goal on another heap, so that this one holds none of its atoms.
elsewhere(Goal) :-
    engine_create(done, Goal, Engine),
    engine_next(Engine, done),
    engine_destroy(Engine).

:- dynamic gives/1.

:- begin_tests(generations).

test(a_change_to_an_old_term_keeps_its_value, forall(member(Change, [arg, setarg, nb_setarg, nb_linkarg, '$nb_keep']))) :-
    Holder = holder(_),
    old(Holder, Ballast),
    young(Value),
    call(Change, 1, Holder, Value),
    churn,
    arg(1, Holder, Found),
    is_young(Found),
    is_list(Ballast).

test(attributes_and_global_variables_keep_their_values) :-
    put_attr(Var, test, none),
    b_setval(backtrackable, none),
    nb_setval(lasting, none),
    old(f(Var), Ballast),
    young(Value),
    put_attr(Var, test, Value),
    b_setval(backtrackable, Value),
    nb_setval(lasting, Value),
    churn,
    get_attr(Var, test, A),
    b_getval(backtrackable, B),
    nb_getval(lasting, C),
    maplist(is_young, [A, B, C]),
    is_list(Ballast).

test(an_atom_outlives_the_erased_rule_that_gave_it, Text == "only_in_a_rule") :-
    elsewhere(( atom_concat(only_in, '_a_rule', Atom), assertz(user:(gives(X) :- X = f(Atom), nonvar(X))) )),
    old(nothing, Ballast),
    user:gives(Term),
    elsewhere(retract(user:(gives(_) :- _))),
    churn,
    forall(between(1, 100, N), atom_concat(other, N, _)),
    Term = f(Found),
    atom_string(Found, Text),
    is_list(Ballast).

test(backtracking_undoes_changes_across_collections) :-
    Holder = holder(Var, _),
    old(Holder, Ballast),
    young(First),
    setarg(2, Holder, First),
    \+ \+ ( young(Var), setarg(2, Holder, other), churn ),
    churn,
    Holder = holder(Unbound, Found),
    var(Unbound),
    is_young(Found),
    is_list(Ballast).

test(a_lasting_change_survives_backtracking_into_the_old_generation) :-
    Holder = holder(none),
    forall(between(1, 3, _), ( young(Value), nb_setarg(1, Holder, Value), old(Value, Ballast), churn, is_list(Ballast) )),
    churn,
    arg(1, Holder, Found),
    is_young(Found).

test(a_changed_cell_that_backtracking_has_dropped_is_not_followed) :-
    forall(between(1, 3, _), ( Holder = holder(none), old(Holder, Ballast), young(Value), nb_linkarg(1, Holder, Value), is_list(Ballast) )),
    churn,
    young(After),
    churn,
    is_young(After).

:- end_tests(generations).
