% Generators and their algebra.

:- module(test_lazy_streams, []).
:- use_module(library(lazy_streams)).
:- use_module('../support/generators').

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

noisy(Cell, X) :- write(asked), countdown(Cell, X).

halve(S0, S, Bit) :- S0 > 0, Bit is S0 mod 2, S is S0 // 2.

odd(X) :- X mod 2 =:= 1.

multiples(N, G) :- pos(P), map(mult(N), P, G).

layers(0, G, G) :- !.
layers(N, G0, G) :- map(succ, G0, G1), M is N - 1, layers(M, G1, G).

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

test(a_done_generator_is_not_called_again, Output == "asked") :-
    G = noisy(c(0)),
    with_output_to(string(Output), ( \+ ask(G, _), \+ ask(G, _), is_done(G) )).

test(a_stopped_generator_gives_no_more, [Xs1 == [0, 1], Xs2 == []]) :-
    nat(N),
    first(2, N, Xs1),
    stop(N),
    first(2, N, Xs2).

test(a_mismatched_ask_consumes_one, Xs == [1]) :-
    nat(N),
    \+ ask(N, 7),
    first(1, N, Xs).

test(take_shares_its_input, [Xs1 == [5, 4], Xs2 == [3, 2, 1]]) :-
    G = countdown(c(5)),
    take(2, G, T),
    first(9, T, Xs1),
    first(9, G, Xs2).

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

test(setify_is_lazy, Xs == [0, 1, 2, 3, 4]) :-
    nat(A),
    nat(B),
    sum(A, B, S),
    setify(S, D),
    first(5, D, Xs).

test(a_product_with_nothing_ends, [Xs1 == [], Xs2 == []]) :-
    nat(N),
    empty(E),
    prod(N, E, P),
    first(1, P, Xs1),
    nat(M),
    empty(F),
    prod_(M, F, Q),
    first(1, Q, Xs2).

test(lazy_maplist_on_an_infinite_list, [A, B, C] == [1, 2, 3]) :-
    lazy_nats(Ns),
    lazy_maplist(succ, Ns, Ps),
    Ps = [A, B, C|_].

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

test(a_position_survives_backtracking, Xs == [2, 3]) :-
    nat(N),
    ( ask(N, _), ask(N, _), fail ; first(2, N, Xs) ).

test(state_transformers, [Xs1 == [3, 6, 12, 24], Xs2 == [0, 1, 1]]) :-
    first(4, gen_next(double, state(3)), Xs1),
    first(9, gen_nextval(halve, state(6)), Xs2).

test(the_branches_of_a_split_keep_their_own_places, [Xs1 == [0, 1, 2], Xs2 == [0, 1], Xs3 == [3]]) :-
    nat(N),
    split(N, A, B),
    first(3, A, Xs1),
    first(2, B, Xs2),
    first(1, A, Xs3).

test(a_clone_starts_again, [Xs1 == [a], Xs2 == [a, b], Xs3 == [b]]) :-
    ceng(X, member(X, [a, b]), G),
    first(1, G, Xs1),
    ceng_clone(G, H),
    first(9, H, Xs2),
    first(9, G, Xs3).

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

shade(red).
shade(green).

test(map_takes_two_inputs, Output == "[0, 0, 0, 0].\n") :-
    pos(P),
    neg(N),
    map(plus, P, N, Z),
    with_output_to(string(Output), show(4, Z)).

test(scan_and_reduce, [Xs1 == [0, 1, 3, 6, 10, 15], Xs2 == [10]]) :-
    nat(N),
    scan(plus, 0, N, S),
    first(6, S, Xs1),
    range(1, 5, R),
    reduce(plus, 0, R, T),
    first(3, T, Xs2).

test(slices, [Xs1 == [4, 5, 6, 7], Xs2 == [3, 4], X == 5]) :-
    nat(N),
    slice(4, 8, N, S),
    first(9, S, Xs1),
    nat(M),
    drop(3, M, D),
    take(2, D, T),
    first(9, T, Xs2),
    nat(K),
    nth(5, K, X).

test(cycle_cat_zip, Xs == [1-a, 2-b, 1-c, 2-d]) :-
    range(1, 3, R),
    cycle(R, C),
    list([a], A),
    list([b, c, d], B),
    cat([A, B], L),
    zipper_of(C, L, Z),
    first(9, Z, Xs).

test(chains_and_mplex, Xs == [[3, 4], [5, 8]]) :-
    nat(N),
    chains([succ, double], N, C),
    mplex([succ, double], C, M),
    first(2, M, Xs).

test(number_streams,
     [ Xs1 == [1, 1, 2, 3, 5, 8, 13],
       Xs2 == [2, 3, 5, 7, 11, 13],
       Xs3 == [2432902008176640000],
       Xs4 == [0-0, 0-1, 1-0, 0-2]
     ]) :-
    fibo(F),
    first(7, F, Xs1),
    prime(P),
    first(6, P, Xs2),
    fact(20, T),
    first(2, T, Xs3),
    conv(C),
    first(4, C, Xs4).

test(filter_and_windows, [Xs1 == [[1, 3], [3, 5], [5, 7]], Xs2 == [[0, 1], [2, 3], [4]]]) :-
    nat(N),
    filter(odd, N, O),
    window(2, O, W),
    first(3, W, Xs1),
    range(0, 5, R),
    chunks(2, R, C),
    first(9, C, Xs2).

test(flat_map_is_fair, N == 6) :-
    pos(P),
    flat_map(multiples, P, G),
    first(5000, G, Xs),
    findall(x, member(12, Xs), Hits),
    length(Hits, N).

test(round_trip_through_lazy_lists, Xs == [2, 3, 4]) :-
    range(1, 4, R),
    iso_fun(lazy_maplist(succ), gen2lazy, lazy2gen, R, G),
    first(9, G, Xs).

test(a_hundred_thousand_layers, Xs == [100000, 100001]) :-
    nat(N),
    layers(100000, N, G),
    first(2, G, Xs).

test(facts_have_the_body_true, Xs == [(shade(red) :- true), (shade(green) :- true)]) :-
    clause_stream(shade(_), G),
    first(9, G, Xs).

:- end_tests(generator_elements).

:- begin_tests(generator_sums_and_products).

test(sum_alternates, Xs == [1, -1, 2, -2, 3, -3]) :-
    pos(P),
    neg(N),
    sum(P, N, S),
    first(6, S, Xs).

test(sum_outlives_the_shorter, [Xs1 == [a, 0, 1, 2], Xs2 == [0, 1, 2]]) :-
    list([a], L),
    nat(N),
    sum(L, N, S),
    first(4, S, Xs1),
    nat(M),
    empty(E),
    sum(M, E, T),
    first(3, T, Xs2).

test(sum_borrowed_from_lazy_lists, Xs == [a, 1, b, c]) :-
    list([a, b, c], L),
    list([1], M),
    sum_(L, M, S),
    first(9, S, Xs).

test(prod_of_infinite, Xs == [0-0, 1-0, 1-1, 0-1, 2-1, 2-0, 2-2, 1-2, 0-2, 3-2, 3-1, 3-0]) :-
    nat(N),
    nat(M),
    prod(N, M, P),
    first(12, P, Xs).

test(prod_of_finite, Xs == [a-1, b-1, b-2, a-2, b-3, a-3]) :-
    findall(X, X in_ [a, b] * (1:4), Xs).

test(convolution, Xs == [1-a, 1-b, 2-a, 1-c, 2-b, 3-a, 2-c, 3-b, 4-a, 3-c, 4-b, 5-a, 4-c, 5-b, 6-a, 5-c]) :-
    pos(P),
    list([a, b, c], L),
    convolution(P, L, C),
    first(16, C, Xs).

test(finite_convolution_ends, Xs == [a-1, a-2, b-1, b-2]) :-
    list([a, b], L),
    list([1, 2], M),
    convolution(L, M, C),
    first(9, C, Xs).

test(cantor_product, Xs == [0-0, 0-1, 1-0, 0-2, 1-1, 2-0, 0-3]) :-
    nat(N),
    nat(M),
    prod_(N, M, P),
    first(7, P, Xs).

test(product_of_many, Xs == [[0, x, 0], [0, x, 1], [0, y, 0], [1, x, 0]]) :-
    nat(A),
    list([x, y], B),
    nat(C),
    prod_all([A, B, C], P),
    first(4, P, Xs).

test(an_expression_mixes_sets_sums_and_products, Xs == [a, 1-c, b, 2-c, 2-c, 1-c, 2-c]) :-
    eval_stream({[a, b, a]} + (1:3) * c, G),
    first(7, G, Xs).

test(engine_in_an_expression, Ys == [p, 7, q, 8]) :-
    findall(Y, Y in_ (X^member(X, [p, q])) + (7:9), Ys).

:- end_tests(generator_sums_and_products).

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

test(terms_are_read_one_by_one, Xs == [a(1), b(2, "s")]) :-
    with_file('a(1).\nb(2, "s").\n', File, ( term_reader(File, G), first(9, G, Xs) )).

test(lines_lose_their_ends, Xs == ["one", "", "two"]) :-
    with_file('one\r\n\r\ntwo', File, ( line_reader(File, G), first(9, G, Xs) )).

:- end_tests(generator_readers).
