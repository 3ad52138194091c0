% Checks of determinism, cuts to a named choicepoint, and frames.

:- begin_tests(determinism).

twice(1).
twice(2).
twice(2).

guarded(X) :- $, twice(X).
guarded(_).

test(goal) :- $(twice(1)).
test(goal_with_choices, error(determinism_error(twice(2), det, nondet, goal))) :- $(twice(2)).
test(goal_that_fails, error(determinism_error(twice(3), det, fail, goal))) :- $(twice(3)).
test(guard_cuts, all(X == [x])) :- guarded(1), X = x.
test(guard_with_choices, error(determinism_error(_:guarded/1, det, nondet, guard))) :- guarded(2).
test(guard_that_fails, error(determinism_error(_:guarded/1, det, fail, guard))) :- guarded(3).
test(guard_cuts_an_interpreted_body, all(X == [1])) :- Goal = (twice(X), $), call(Goal).
test(the_flag_silences_errors, [cleanup(set_prolog_flag(determinism_error, error)), fail]) :-
    set_prolog_flag(determinism_error, silent), $(fail).

last_or_not(X, Answer) :- member(X, [1, 2]), deterministic(Answer).

test(deterministic, all(A == [false, true])) :- last_or_not(_, A).

solve(Goal) :- prolog_current_choice(Choice), clause(Goal, Body), body(Body, Choice).

body(!, Choice) :- !, prolog_cut_to(Choice).
body((A, B), Choice) :- !, body(A, Choice), body(B, Choice).
body(Goal, _) :- call(Goal).

:- dynamic first/1, generated/0.
first(X) :- twice(X), !.
first(9).

in_a_condition(Choice) :- ( twice(_), prolog_cut_to(Choice) -> true ; fail ), twice(1).

test(cut_in_an_interpreter, X == 1) :- solve(first(X)).
test(cut_through_a_condition, all(X == [1])) :- prolog_current_choice(C), twice(X), in_a_condition(C).
test(cut_through_a_soft_condition, all(X == [1])) :-
    prolog_current_choice(C), twice(X), ( twice(_), prolog_cut_to(C) *-> true ; true ).
test(cut_through_stored_clauses, all(X == [a])) :-
    prolog_current_choice(C), sub_atom(abc, _, 1, _, X), clause(first(_), _), in_a_condition(C).
test(catch_outlasts_a_cut, all(X == [1])) :-
    prolog_current_choice(C), twice(X), catch(( prolog_cut_to(C), throw(ball) ), ball, true).

% A random goal that cuts to Choice inside control constructs, most of which keep a cut level of their own.
cutting(0, Choice, Goal) :- !, random_member(Goal, [prolog_cut_to(Choice), twice(_), first(_), between(1, 2, _), true]).
cutting(Depth, Choice, Goal) :-
    Inner is Depth - 1,
    cutting(Inner, Choice, A),
    cutting(Inner, Choice, B),
    random_member(Goal, [(A, B), (A -> B ; true), (A *-> B ; true), (A, !, B), once(A), catch((A, throw(x)), x, B),
                         call_cleanup(A, true), call((A, B))]).

test(a_cut_from_any_depth_leaves_older_choices, Rounds == 100) :-
    set_random(seed(7)),
    aggregate_all(count,
                  ( between(1, 100, _),
                    cutting(3, Choice, Goal),
                    retractall(generated),
                    assertz((generated :- prolog_current_choice(Choice), twice(_), Goal, garbage_collect)),
                    \+ ( generated, fail )
                  ),
                  Rounds).
test(cut_runs_cleanup, How == !) :-
    prolog_current_choice(C), setup_call_catcher_cleanup(true, twice(_), Catcher, How = Catcher), prolog_cut_to(C).
test(cut_needs_a_choice, error(existence_error(choice, 1000000))) :- prolog_cut_to(1000000).
test(cut_needs_an_integer, error(type_error(choice, a))) :- prolog_cut_to(a).

outer(Key, Value) :- inner(Key, Value), twice(1).

inner(Key, Value) :- prolog_current_frame(Frame), prolog_frame_attribute(Frame, Key, Value).

caller(Indicator) :-
    prolog_current_frame(Frame),
    prolog_frame_attribute(Frame, parent, Parent),
    prolog_frame_attribute(Parent, predicate_indicator, Indicator).

calling(Indicator) :- caller(Indicator), twice(1).

test(own_frame, I == inner/2) :- outer(predicate_indicator, I).
test(parent_frame, I == calling/1) :- calling(I).
test(level, Difference == 1) :- outer(level, Deep), inner(level, Shallow), Difference is Deep - Shallow.

within(_, Goal) :- call(Goal).

enclosing(Name) :- prolog_current_frame(Frame), prolog_frame_attribute(Frame, parent_goal, within(Name, _)).

test(the_nearest_goal_has_its_arguments, Name == b) :- within(a, within(b, enclosing(Name))).
test(a_goal_further_out_is_found) :- within(a, within(b, enclosing(a))).
test(a_goal_that_has_exited_is_not, fail) :- within(a, true), enclosing(_).
test(parent_goal) :- outer(parent_goal, outer(_, _)), \+ outer(parent_goal, calling(_)).
test(unknown_key, error(domain_error(key, colour))) :- inner(colour, _).

:- end_tests(determinism).
