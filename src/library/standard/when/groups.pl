% Conditions that are too large to test again at every binding. Part of library(when).
%
% Such a condition is delegated to a group of entries, each of which follows a small part of
% it. They share group(Ended, Owner), where Owner is the entry that waits for the condition.
% One that finds the condition met ends the group and wakes Owner. Voiding Owner voids them all.

end_group(group(true, Owner)) :-
    wake(Owner).

% State is what must still be tested when the group of a task has ended. Fails if nothing must.
task_left(unifier(A, B, Pending, _), undecided(A, B, Left, Right)) :-
    sides(Pending, Left, Right).

% Wide disjunctions. The task is a tree of or/2 with a mutable slot(State) for each branch,
% and the entries are branch(Woken, Slot, Group).

is_wide(Disjunction) :-
    count_branches(Disjunction, 0, Count),
    is_many(Count).

count_branches(Condition, Before, Count) :-
    (   Condition = (First ; Second)
    ->  count_branches(First, Before, Middle),
        count_branches(Second, Middle, Count)
    ;   Count is Before + 1
    ).

delegate_branches(Disjunction, Owner, delegated(Group, Task)) :-
    Group = group(_, Owner),
    start_branches(Disjunction, Group, Task).

start_branches(Condition, Group, Task) :-
    (   Condition = (First ; Second)
    ->  Task = or(FirstTask, SecondTask),
        start_branches(First, Group, FirstTask),
        start_branches(Second, Group, SecondTask)
    ;   Task = slot(Condition),
        wait_in_branch(Task, Group)
    ).

% Fails if the branch holds.
wait_in_branch(Slot, Group) :-
    Slot = slot(State),
    Entry = branch(_, Slot, Group),
    unmet(State, Entry, Remaining, Triggers, []),
    setarg(1, Slot, Remaining),
    watch_triggers(Triggers, Entry).

% ?=(A, B) of large terms. The task is unifier(A, B, Pending, Size). A and B are identical once
% all the bindings in the mutable list Pending hold. To see when they no longer unify, a copy
% of A is unified with a copy of B, and every later binding is repeated there. Each variable
% has an entry shadow(Shadow, Task, Group), where Shadow stands for it in the copies.

is_large_unifier(Bindings) :-
    term_size(Bindings, Cells),
    Parts is Cells // 6,
    is_many(Parts).

delegate_unifier(A, B, Bindings, Owner, delegated(Group, Unifier)) :-
    Group = group(_, Owner),
    term_size(Bindings, Size),
    Unifier = unifier(A, B, Bindings, Size),
    term_variables(Bindings, Variables),
    sides(Bindings, Left, Right),
    copy_term_nat(Variables-Left-Right, Shadows-Unified-Unified),
    maplist(watch_shadow(Unifier, Group), Variables, Shadows).

watch_shadow(Unifier, Group, Variable, Shadow) :-
    watch(Variable, when, shadow(Shadow, Unifier, Group)).

is_shadow(shadow(_, _, _)).

% The variable that Shadow stands for has been bound to Value.
bind_shadow(Shadow, Value, Unifier, Group) :-
    Unifier = unifier(_, _, Pending, _),
    (   drop_holding(Pending, Open),
        Open \== [],
        shadow_term(Value, Unifier, Group, Copy),
        Shadow = Copy
    ->  setarg(3, Unifier, Open)
    ;   end_group(Group)
    ).

shadow_term(Term, Unifier, Group, Copy) :-
    term_variables(Term, Variables),
    copy_term_nat(Variables-Term, Shadows-Copy),
    maplist(shadow_variable(Unifier, Group), Variables, Shadows).

% Fails if the search for the variable's entry would take longer than a whole new test.
shadow_variable(Unifier, Group, Variable, Shadow) :-
    (   get_attr(Variable, when, watchers(Entries, _, _))
    ->  Unifier = unifier(_, _, _, Size),
        find_shadow(Entries, [], Group, Size, Found)
    ;   Found = none
    ),
    (   Found = found(Known)
    ->  Shadow = Known
    ;   watch_shadow(Unifier, Group, Variable, Shadow)
    ).

% find_shadow(+Entries, +MoreEntries, +Group, +Steps, -Found)
find_shadow([], More, Group, Steps, Found) :-
    (   More = [Entries|Others]
    ->  find_shadow(Entries, Others, Group, Steps, Found)
    ;   Found = none
    ).
find_shadow([Entry|Entries], More, Group, Steps, Found) :-
    (   Entry = shadow(Shadow, _, Own),
        same_term(Own, Group)
    ->  Found = found(Shadow)
    ;   Steps > 0,
        Fewer is Steps - 1,
        find_shadow(Entries, More, Group, Fewer, Found)
    ).
find_shadow(joined(Newer, Older), More, Group, Steps, Found) :-
    Steps > 0,
    Fewer is Steps - 1,
    find_shadow(Newer, [Older|More], Group, Fewer, Found).
