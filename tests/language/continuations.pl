% Delimited continuations: reset/3 and shift/1.

:- begin_tests(continuations).

emit_all([]).
emit_all([X|Xs]) :- shift(item(X)), emit_all(Xs).

items(Goal, Items) :-
    reset(Goal, item(Item), Rest),
    (   Rest == 0
    ->  Items = []
    ;   Items = [Item|More],
        items(Rest, More)
    ).

with_state(Goal, State0, State) :-
    reset(Goal, Request, Rest),
    (   Rest == 0
    ->  State = State0
    ;   Request = get(State0)
    ->  with_state(Rest, State0, State)
    ;   Request = put(State1),
        with_state(Rest, State1, State)
    ).

increment :- shift(get(N)), M is N + 1, shift(put(M)).

double(X, Y) :- shift(pause), Y is 2 * X.

walk(leaf).
walk(node(Left, X, Right)) :- walk(Left), shift(item(X)), walk(Right).

in_branch(X, Y) :- ( X > 0 -> shift(pause), Y = positive ; shift(pause), Y = other ), atom(Y).

test(no_shift_gives_zero, K == 0) :- reset(true, _, K).
test(failure_passes, fail) :- reset(fail, _, _).
test(exception_passes, throws(a)) :- reset(throw(a), _, _).
test(shift_suspends_the_rest, true(var(Y))) :- reset(double(2, Y), pause, _).
test(continuation_resumes, Y == 4) :- reset(double(2, Y), pause, K), call(K).
test(continuation_runs_many_times, L == [2, 4]) :-
    reset(double(X, Y), pause, K), findall(Y, ( member(X, [1, 2]), call(K) ), L).
test(continuation_can_be_copied, Z == 6) :-
    reset(double(X, Y), pause, K), copy_term(X-Y-K, 3-Z-Copy), call(Copy).
test(continuation_resumes_a_branch, Y == positive) :- reset(in_branch(1, Y), pause, K), call(K).
test(generator, L == [a, b, c]) :- items(emit_all([a, b, c]), L).
test(continuation_spans_frames, L == [1, 2, 3]) :-
    items(walk(node(node(leaf, 1, leaf), 2, node(leaf, 3, leaf))), L).
test(continuation_spans_meta_calls, L == [1, 2]) :- items(maplist(shift, [item(1), item(2)]), L).
test(state_handler, S == 2) :- with_state(( increment, increment ), 0, S).
test(nearest_matching_reset_wins, K == 0) :- reset(reset(shift(a), a, _), a, K).
test(shift_passes_other_resets, X == resumed) :-
    reset(( reset(shift(outer), inner, _), X = resumed ), outer, K), call(K).
test(choices_stay_with_the_reset, all(B == [1, 2])) :-
    reset(( member(X, [1, 2]), shift(X) ), B, _).
test(shift_without_reset, error(existence_error(_, lost))) :- shift(lost).

test(a_continuation_binds_the_variables_of_its_goal, Ball-X == a-2) :-
    reset((shift(a), X = 2), Ball, K), call(K).
test(a_forged_continuation_is_refused, error(type_error(continuation, _))) :-
    reset(( shift(here), atom(a) ), here, call_continuation([Part])),
    arg(1, Part, Shape),
    call_continuation(['$continuation'(Shape, a, b, c, d, e, f, g)]).

:- end_tests(continuations).
