:- module(test_lazy_streams, []).
:- use_module(library(lazy_streams)).
:- use_module(support/generators).

countdown(Cell, Number) :-
    arg(1, Cell, Number),
    Number > 0,
    Next is Number - 1,
    nb_setarg(1, Cell, Next).

double(X, Y) :-
    Y is 2 * X.

below(Limit, X) :-
    X < Limit.

push(Items, Item, [Item|Items]).

tagged(Tag, Gen) :-
    nat(Numbers),
    map(labelled(Tag), Numbers, Gen).

labelled(Tag, Number, Tag-Number).

% Leaves a choicepoint behind and binds after it, so that its bindings are on the trail.
wrapped(X, Wrapped) :-
    Wrapped = box(Inside),
    member(Inside, [X, other]).

colour(red).
colour(Colour) :-
    Colour = green.

:- begin_tests(generator_protocol).

test(an_element_that_does_not_unify_is_still_taken, X == 1) :-
    nat(G),
    \+ ask(G, seven),
    ask(G, X).

test(the_first_argument_is_done_after_the_end, Marks == [done, done]) :-
    range(0, 1, Library),
    Own = countdown(c(1)),
    elements(Library, _),
    elements(Own, _),
    maplist(arg(1), [Library, Own], Marks).

test(the_atom_done_is_an_ordinary_element, Xs == [done, done, x]) :-
    list([done, done, x], G),
    elements(G, Xs).

test(a_generator_is_a_closure_in_any_module, X-Y == 0-1) :-
    nat(G),
    call(G, X),
    call(lists:G, Y).

test(an_ended_input_is_not_called_again, Calls == 2) :-
    counted([a], Short, Counter),
    nat(Long),
    sum(Short, Long, G),
    first(10, G, _),
    calls(Counter, Calls).

test(stopping_a_combinator_leaves_its_input, X == 1) :-
    nat(N),
    map(succ, N, G),
    ask(G, _),
    stop(G),
    is_done(G),
    \+ ask(G, _),
    ask(N, X).

test(stop_runs_the_cleanup_of_an_engine, Output == "cleaned") :-
    with_output_to(string(Output),
                   ( eng(X, call_cleanup(between(1, inf, X), write(cleaned)), G),
                     ask(G, _),
                     stop(G)
                   )).

test(an_engine_gives_yields_and_answers, Xs == [early, late]) :-
    eng(late, engine_yield(early), G),
    elements(G, Xs).

test(an_error_does_not_end_a_generator, X == 4) :-
    list([a, 2], L),
    map(double, L, G),
    catch(ask(G, _), error(type_error(_, _), _), true),
    ask(G, X).

test(an_interrupted_fold_gives_no_value, Xs == []) :-
    list([1, a, 2], L),
    reduce(plus, 0, L, G),
    catch(ask(G, _), error(type_error(_, _), _), true),
    elements(G, Xs).

test(other_terms_are_not_generators,
     [forall(member(Term, [42, atom, "text", [1], no_such_closure(1)])),
      error(type_error(generator, Term))]) :-
    ask(Term, _).

test(combinators_check_their_inputs_at_once, error(type_error(generator, [1, 2]))) :-
    take(1, [1, 2], _).

test(an_unbound_generator_is_an_error, error(instantiation_error)) :-
    ask(_, _).

test(sizes_are_positive, [forall(member(Group, [chunks, window])), error(type_error(_, 0))]) :-
    nat(N),
    call(Group, 0, N, _).

test(show_prints_a_list, Output == "[0, 1, 2].\n") :-
    nat(N),
    with_output_to(string(Output), show(3, N)).

:- end_tests(generator_protocol).

:- begin_tests(generator_laziness).

% Combinator, elements asked of it, and the pulls that these need.
pulls(take(5), 2, 2).
pulls(take(2), 5, 2).
pulls(drop(3), 1, 4).
pulls(slice(2, 4), 9, 4).
pulls(slice(3, 3), 1, 0).
pulls(map(succ), 3, 3).
pulls(scan(plus, 0), 3, 3).
pulls(filter(<(2)), 1, 3).
pulls(take_while(below(3)), 9, 3).
pulls(drop_while(below(3)), 1, 3).
pulls(chunks(2), 2, 4).
pulls(window(3), 2, 4).
pulls(setify, 3, 3).
pulls(cycle, 3, 3).
pulls(flat_map(tagged), 2, 1).
pulls(reduce(plus, 0), 0, 0).

test(nothing_is_pulled_early, [forall(pulls(Combinator, Asked, Needed)), true(Calls == 0-Needed)]) :-
    numlist(1, 20, Numbers),
    counted(Numbers, Input, Counter),
    call(Combinator, Input, G),
    calls(Counter, Before),
    first(Asked, G, _),
    calls(Counter, After),
    Calls = Before-After.

test(gen_next_applies_its_function_only_when_asked, Xs == [oops]) :-
    first(1, gen_next(double, state(oops)), Xs).

test(split_computes_each_element_once, Calls == 3) :-
    counted([a, b], Input, Counter),
    split(Input, Left, Right),
    elements(Left, [a, b]),
    elements(Right, [a, b]),
    calls(Counter, Calls).

test(a_finite_product_ends_beside_an_empty_one, Xs == []) :-
    nat(A),
    nat(B),
    empty(C),
    prod_all([A, B, C], G),
    elements(G, Xs).

test(positions_past_the_end_cost_nothing, Pair == 1999-only) :-
    nat(N),
    list([only], L),
    prod_(N, L, G),
    call_with_inference_limit(nth(1999, G, Pair), 200000, Result),
    Result \== inference_limit_exceeded.

:- end_tests(generator_laziness).

:- begin_tests(generator_state).

keeper(scan(push, [])).
keeper(window(2)).
keeper(cycle).
keeper(setify).
keeper(flat_map(const)).
keeper(beside_numbers(prod)).
keeper(beside_numbers(prod_)).
keeper(beside_numbers(merge_sorted)).
keeper(through_lazy_list).

beside_numbers(Combinator, Left, G) :-
    range(0, 3, Numbers),
    map(wrapped, Numbers, Right),
    call(Combinator, Left, Right, G).

through_lazy_list(Input, G) :-
    gen2lazy(Input, List),
    lazy2gen(List, G).

kept(Keeper, G) :-
    range(0, 4, Numbers),
    map(wrapped, Numbers, Boxes),
    call(Keeper, Boxes, G).

test(held_elements_survive_backtracking, [forall(keeper(Keeper)), true(Backtracked == Forward)]) :-
    kept(Keeper, G),
    first(10, G, Forward),
    kept(Keeper, H),
    findall(X, ( between(1, 10, _), ask(H, X) ), Backtracked).

test(unfolded_state_survives_backtracking, Xs == [a, box(a), box(box(a))]) :-
    G = gen_next(wrapped, state(a)),
    findall(X, ( between(1, 3, _), ask(G, X) ), Xs).

:- end_tests(generator_state).

:- begin_tests(generator_elements).

test(flat_map_opens_one_generator_a_round, Xs == [a-0, a-1, b-0, a-2, b-1, a-3]) :-
    list([a, b], Tags),
    flat_map(tagged, Tags, G),
    first(6, G, Xs).

test(flat_map_goes_past_empty_generators, Xs == [1, 2]) :-
    list([[], [], [1], [], [2]], Lists),
    flat_map(list, Lists, G),
    elements(G, Xs).

test(map_ends_when_its_function_fails, Xs == [1, 0]) :-
    list([2, 1, 0, 5], L),
    map([X, Y]>>succ(Y, X), L, G),
    elements(G, Xs).

test(map_takes_four_inputs, Xs == [f(0, 1, -1, c)]) :-
    nat(N),
    pos(P),
    neg(M),
    list([c], L),
    map([A, B, C, D, f(A, B, C, D)]>>true, N, P, M, L, G),
    elements(G, Xs).

test(arithmetic_goes_in_step, Sums-Products == [1, 3, 5]-[0, 2, 6]) :-
    maplist(call, [nat(A), pos(B), nat(C), pos(D)]),
    arith_sum(A, B, S),
    arith_mult(C, D, P),
    first(3, S, Sums),
    first(3, P, Products).

test(setify_compares_up_to_variants, Xs =@= [f(_, _), f(Z, Z), 1, 1.0]) :-
    list([f(_, _), f(_, _), f(X, X), f(Y, Y), 1, 1.0, 1], L),
    setify(L, G),
    elements(G, Xs).

test(setify_knows_equal_cycles, Count == 1) :-
    A = f(A),
    B = f(f(B)),
    list([A, B], L),
    setify(L, G),
    elements(G, Xs),
    length(Xs, Count).

test(the_cycle_of_nothing_is_empty, Xs == []) :-
    empty(E),
    cycle(E, G),
    elements(G, Xs).

test(the_product_of_no_inputs_has_one_element, Xs == [[]]) :-
    prod_all([], G),
    elements(G, Xs).

test(random_floats_are_between_0_and_1) :-
    rand(G),
    first(50, G, Xs),
    forall(member(X, Xs), ( float(X), X > 0, X < 1 )).

test(clauses_have_their_bodies, Xs =@= [(colour(red) :- true), (colour(C) :- C = green)]) :-
    clause_stream(colour(_), G),
    elements(G, Xs).

test(the_thousandth_prime, X == 7919) :-
    prime(G),
    nth(999, G, X).

test(cantor_numbers_are_exact_at_any_size, A-B == Big-7) :-
    Big is 10 ** 40,
    cantor_pair(Big, 7, N),
    cantor_unpair(N, A, B).

test(int_sqrt_is_the_floor, forall(between(0, 150, N))) :-
    int_sqrt(N, Root),
    Root * Root =< N,
    (Root + 1) * (Root + 1) > N.

test(a_range_is_an_expression, all(X == [1, 2])) :-
    X in_ 1:3.

test(a_generator_is_an_expression, all(X == [2, a, 1])) :-
    X in_ countdown(c(2)) + [a].

test(other_compounds_are_not_expressions, error(type_error(generator, nothing(1)))) :-
    ask_(nothing(1), _).

:- end_tests(generator_elements).

:- begin_tests(generator_readers).

% The elements before the first error, and the place that the error names.
until_error(G, Good, File:Line) :-
    catch(ask(G, X), error(syntax_error(_), file(File, Line, _, _)), true),
    (   nonvar(Line)
    ->  Good = []
    ;   Good = [X|More],
        until_error(G, More, File:Line)
    ).

malformed(term_reader, "a.\nb.\nc d.\n", [a, b]).
malformed(csv_reader, "a,1\nb,2\n\"c,3\n", [row(a, 1), row(b, 2)]).
malformed(json_reader, "1\n[2]\n[3 4]\n", [1, [2]]).

test(bad_input_names_its_file_and_line_after_the_good,
     [forall(malformed(Reader, Text, Expected)), true(Good-Place == Expected-(File:3))]) :-
    with_file(Text, File, ( call(Reader, File, G), until_error(G, Good, Place), stop(G) )).

test(a_file_is_closed_at_the_end) :-
    with_file("a\n", File, ( line_reader(File, G), is_open(File), elements(G, _), \+ is_open(File) )).

test(a_file_is_closed_on_stop) :-
    with_file("a\n", File, ( line_reader(File, G), stop(G), \+ is_open(File) )).

test(a_stream_is_left_open, Rest == "b.") :-
    open_string("a.\nb.", In),
    line_reader(In, G),
    ask(G, _),
    stop(G),
    read_line_to_string(In, Rest).

test(a_missing_file_is_named, error(existence_error(source_sink, 'no/such/file'))) :-
    term_reader('no/such/file', _).

test(csv_is_read_as_spreadsheets_save_it, Rows == [row(name, age), row('Zoë', 7)]) :-
    with_file("\uFEFFname;age\r\n\r\nZoë;7", File, ( csv_reader(File, G), elements(G, Rows) )).

test(csv_takes_options, Rows == [pair(a, '1')]) :-
    open_string("a|1\n", In),
    csv_reader(In, [separator(0'|), functor(pair), convert(false)], G),
    elements(G, Rows).

:- end_tests(generator_readers).
