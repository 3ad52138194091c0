% Goals that wait for a condition. A waiting goal is waiting(Woken, State, Goal), which
% watches each variable that could make its condition true. The first of them to be bound
% binds Woken, which voids the entry everywhere, and tests again.
%
% State is what is left of the condition, in a form that lets the next test carry on from
% where the last one stopped:
%
%     nonvar(Term)
%     ground(Term, Pending)           the variables of Term are those of the list Pending
%     undecided(A, B, Left, Right)    ?=(A, B), which is decided when ?=(Left, Right) is
%     and(State, Later)               State, and then each condition in the list Later
%     or(State, State)
%     delegated(Group, Task)          a large condition: see when/groups.pl
:- module(when, [when/2]).

:- meta_predicate when(+, 0).

:- include('../common/watchers').
:- include(when/groups).

%!  when(@Condition, :Goal) is nondet.
%   Runs Goal as soon as Condition holds. Condition is nonvar(X), ground(X),
%   ?=(X, Y), or a conjunction or disjunction of conditions.
when(Condition, Goal) :-
    check_condition(Condition, 1, none),
    wake(waiting(_, Condition, Goal)).

% Finds cycles by Brent's method: Mark is the last enclosing condition whose depth is a power of two.
check_condition(Condition, Depth, Mark) :-
    (   var(Condition)
    ->  instantiation_error(Condition)
    ;   ( Condition = (First, Second) ; Condition = (First ; Second) )
    ->  (   same_term(Mark, Condition)
        ->  type_error(when_condition, Condition)
        ;   Depth /\ (Depth - 1) =:= 0
        ->  NextMark = Condition
        ;   NextMark = Mark
        ),
        Deeper is Depth + 1,
        check_condition(First, Deeper, NextMark),
        check_condition(Second, Deeper, NextMark)
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) )
    ->  true
    ;   domain_error(when_condition, Condition)
    ).

% unmet(+State, +Entry, -Remaining, -Triggers, ?Tail):
% Fails if State, which may also be a condition, holds. Else Entry is to wait for Remaining,
% and to watch the variables of Triggers.
unmet(nonvar(Term), _, nonvar(Term), [Term|Tail], Tail) :-
    var(Term).
unmet(ground(Term), _, ground(Term, [Term]), [Variable|Tail], Tail) :-
    nonground(Term, Variable).
unmet(ground(Term, Pending), _, ground(Term, [Variable|Later]), [Variable|Tail], Tail) :-
    next_variable(Pending, 8, Variable, Later).
unmet(?=(A, B), Entry, Remaining, Triggers, Tail) :-
    unmet(undecided(A, B, A, B), Entry, Remaining, Triggers, Tail).
unmet(undecided(A, B, Left, Right), Entry, Remaining, Triggers, Tail) :-
    unifiable(Left, Right, Bindings),
    Bindings \== [],
    (   is_large_unifier(Bindings)
    ->  delegate_unifier(A, B, Bindings, Entry, Remaining),
        Triggers = Tail
    ;   sides(Bindings, RestLeft, RestRight),
        Remaining = undecided(A, B, RestLeft, RestRight),
        Triggers = [Bindings|Tail]
    ).
unmet((First, Second), Entry, Remaining, Triggers, Tail) :-
    unmet(and(First, [Second]), Entry, Remaining, Triggers, Tail).
unmet(and(First, Later), Entry, Remaining, Triggers, Tail) :-
    (   First = (Front, Back)
    ->  unmet(and(Front, [Back|Later]), Entry, Remaining, Triggers, Tail)
    ;   unmet(First, Entry, Rest, Triggers, Tail)
    ->  Remaining = and(Rest, Later)
    ;   Later = [Next|Others],
        unmet(and(Next, Others), Entry, Remaining, Triggers, Tail)
    ).
unmet((First ; Second), Entry, Remaining, Triggers, Tail) :-
    (   is_wide((First ; Second))
    ->  delegate_branches((First ; Second), Entry, Remaining),
        Triggers = Tail
    ;   unmet(or(First, Second), Entry, Remaining, Triggers, Tail)
    ).
unmet(or(First, Second), Entry, or(FirstRest, SecondRest), Triggers, Tail) :-
    unmet(First, Entry, FirstRest, Triggers, Middle),
    unmet(Second, Entry, SecondRest, Middle, Tail).
unmet(delegated(Group, Task), Entry, Remaining, Triggers, Tail) :-
    (   Group = group(Ended, _),
        var(Ended)
    ->  setarg(2, Group, Entry),
        Remaining = delegated(Group, Task),
        Triggers = Tail
    ;   task_left(Task, State),
        unmet(State, Entry, Remaining, Triggers, Tail)
    ).

% Variable is the first in a list of terms, and Later holds the others. After Steps compounds,
% term_variables/3 takes over, because the terms may be long, shared or cyclic.
next_variable([Term|Terms], Steps, Variable, Later) :-
    (   var(Term)
    ->  Variable = Term,
        Later = Terms
    ;   atomic(Term)
    ->  next_variable(Terms, Steps, Variable, Later)
    ;   Steps > 0
    ->  compound_name_arguments(Term, _, Arguments),
        append(Arguments, Terms, Pending),
        Fewer is Steps - 1,
        next_variable(Pending, Fewer, Variable, Later)
    ;   bound_prefix(Terms, Bound, Rest),
        term_variables([Term|Bound], Pending, Rest),
        next_variable(Pending, 0, Variable, Later)
    ).

bound_prefix(Terms, Bound, Rest) :-
    (   Terms = [Term|Later],
        nonvar(Term)
    ->  Bound = [Term|More],
        bound_prefix(Later, More, Rest)
    ;   Bound = [],
        Rest = Terms
    ).

watch_triggers(Triggers, Entry) :-
    term_variables(Triggers, Variables),
    watch_all(Variables, Entry).

watch_all([], _).
watch_all([Variable|Variables], Entry) :-
    watch(Variable, when, Entry),
    watch_all(Variables, Entry).

is_live(waiting(Woken, _, _)) :-
    var(Woken).
is_live(branch(Woken, _, Group)) :-
    var(Woken),
    is_live(Group).
is_live(shadow(_, _, Group)) :-
    is_live(Group).
is_live(group(Ended, Owner)) :-
    var(Ended),
    is_live(Owner).

attr_unify_hook(Watchers, Other) :-
    (   var(Other),
        outnumbers(Watchers, Other, when, Fewer)
    ->  exclude(is_shadow, Fewer, Staying),
        join(Staying, Watchers, Other, when),
        include(is_affected_by_aliasing, Fewer, Due)
    ;   Watchers = watchers(Entries, _, _),
        oldest_first(Entries, [], Due)
    ),
    wake_all(Due, Other).

is_affected_by_aliasing(waiting(_, State, _)) :-
    has_decided_test(State).
is_affected_by_aliasing(branch(_, slot(State), _)) :-
    has_decided_test(State).
is_affected_by_aliasing(shadow(_, _, _)).

has_decided_test(undecided(_, _, Left, Right)) :-
    ?=(Left, Right).
has_decided_test(and(State, _)) :-
    has_decided_test(State).
has_decided_test(or(First, Second)) :-
    (   has_decided_test(First)
    ;   has_decided_test(Second)
    ).

wake_all([], _).
wake_all([Entry|Entries], Value) :-
    (   \+ is_live(Entry)
    ->  true
    ;   Entry = shadow(Shadow, Unifier, Group)
    ->  bind_shadow(Shadow, Value, Unifier, Group)
    ;   wake(Entry)
    ),
    wake_all(Entries, Value).

% An entry is voided only after the test, so that its groups stay live until they have a new owner.
wake(waiting(Woken, State, Goal)) :-
    Entry = waiting(_, Remaining, Goal),
    (   unmet(State, Entry, Remaining, Triggers, [])
    ->  Woken = true,
        watch_triggers(Triggers, Entry)
    ;   Woken = true,
        call(Goal)
    ).
wake(branch(Woken, Slot, Group)) :-
    (   wait_in_branch(Slot, Group)
    ->  Woken = true
    ;   end_group(Group)
    ).

attribute_goals(Variable) -->
    { get_attr(Variable, when, watchers(Entries, _, _)),
      oldest_first(Entries, [], Oldest)
    },
    residual_goals(Oldest).

residual_goals([]) -->
    [].
residual_goals([Entry|Entries]) -->
    (   { is_live(Entry) }
    ->  residual_goal(Entry)
    ;   []
    ),
    residual_goals(Entries).

% Voids the goal, so that it is reported for one variable only.
residual_goal(waiting(true, State, Goal)) -->
    { condition(State, Condition) },
    [when(Condition, Goal)].
residual_goal(branch(_, _, group(_, Owner))) -->
    residual_goal(Owner).
residual_goal(shadow(_, _, group(_, Owner))) -->
    residual_goal(Owner).

condition(nonvar(Term), nonvar(Term)).
condition(ground(Term, _), ground(Term)).
condition(undecided(A, B, _, _), ?=(A, B)).
condition(and(State, Later), Condition) :-
    condition(State, First),
    foldl(conjoin, Later, First, Condition).
condition(or(FirstState, SecondState), (First ; Second)) :-
    condition(FirstState, First),
    condition(SecondState, Second).
condition(delegated(_, Task), Condition) :-
    condition(Task, Condition).
condition(unifier(A, B, _, _), ?=(A, B)).
condition(slot(State), Condition) :-
    condition(State, Condition).

conjoin(Second, First, (First, Second)).
