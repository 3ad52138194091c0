% Goals that wait for a condition. A waiting goal is waiting(Woken, Condition, Goal),
% in the attribute list of each variable that could make Condition true. The first
% of them to be bound binds Woken, which voids the other entries, and tests again.
:- module(when, [when/2]).

:- meta_predicate when(+, 0).

%!  when(@Condition, :Goal) is nondet.
%   Runs Goal as soon as Condition holds. Condition is nonvar(X), ground(X),
%   ?=(X, Y), or a conjunction or disjunction of conditions.
when(Condition, Goal) :-
    check_condition(Condition, []),
    run_or_wait(Condition, Goal).

check_condition(Condition, Outer) :-
    (   var(Condition)
    ->  instantiation_error(Condition)
    ;   ( Condition = (First, Second) ; Condition = (First ; Second) )
    ->  (   member(Enclosing, Outer),
            same_term(Enclosing, Condition)
        ->  type_error(when_condition, Condition)
        ;   check_condition(First, [Condition|Outer]),
            check_condition(Second, [Condition|Outer])
        )
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) )
    ->  true
    ;   domain_error(when_condition, Condition)
    ).

run_or_wait(Condition, Goal) :-
    (   unmet(Condition, Remaining, Triggers, [])
    ->  term_variables(Triggers, Variables),
        watch_all(Variables, [waiting(_, Remaining, Goal)])
    ;   call(Goal)
    ).

% Fails if the condition holds. Else one of Triggers must change before it can.
unmet(nonvar(Term), nonvar(Term), [Term|Tail], Tail) :-
    var(Term).
unmet(ground(Term), ground(Term), [Variable|Tail], Tail) :-
    nonground(Term, Variable).
unmet(?=(A, B), ?=(A, B), [Bindings|Tail], Tail) :-
    unifiable(A, B, Bindings),
    Bindings \== [].
unmet((First, Second), Remaining, Triggers, Tail) :-
    (   unmet(First, Rest, Triggers, Tail)
    ->  Remaining = (Rest, Second)
    ;   unmet(Second, Remaining, Triggers, Tail)
    ).
unmet((First ; Second), (FirstRest ; SecondRest), Triggers, Tail) :-
    unmet(First, FirstRest, Triggers, Middle),
    unmet(Second, SecondRest, Middle, Tail).

watch_all([], _).
watch_all([Variable|Variables], Entries) :-
    (   get_attr(Variable, when, Earlier)
    ->  include(is_waiting, Earlier, Live),
        append(Live, Entries, All),
        put_attr(Variable, when, All)
    ;   put_attr(Variable, when, Entries)
    ),
    watch_all(Variables, Entries).

is_waiting(waiting(Woken, _, _)) :-
    var(Woken).

attr_unify_hook(Entries, _) :-
    wake_all(Entries).

wake_all([]).
wake_all([waiting(Woken, Condition, Goal)|Entries]) :-
    (   var(Woken)
    ->  Woken = true,
        run_or_wait(Condition, Goal)
    ;   true
    ),
    wake_all(Entries).

attribute_goals(Variable) -->
    { get_attr(Variable, when, Entries) },
    residual_goals(Entries).

% Marks each entry as it goes, so that it is reported for one variable only.
residual_goals([]) -->
    [].
residual_goals([waiting(Woken, Condition, Goal)|Entries]) -->
    (   { var(Woken) }
    ->  { Woken = true },
        [when(Condition, Goal)]
    ;   []
    ),
    residual_goals(Entries).
