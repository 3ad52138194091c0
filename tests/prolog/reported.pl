% Relatives of the faults in tests/cases/reported.pl: the same mistakes, made in neighbouring places.

:- dynamic stored/1, seen/1.

doubled(0, Tree, Tree) :-
    !.
doubled(Depth, Tree0, Tree) :-
    Less is Depth - 1,
    doubled(Less, fork(Tree0, Tree0), Tree).

ball_of(Goal, Ball) :-
    catch(( Goal -> Ball = succeeded ; Ball = failed ), Ball, true).

:- begin_tests(reported_engines).

test(an_exhausted_engine_stays_exhausted) :-
    engine_create(X, X = only, Engine),
    engine_next(Engine, only),
    forall(between(1, 3, _), \+ engine_next(Engine, _)).

test(an_engine_that_threw_gives_no_more, Ball == first) :-
    engine_create(X, (throw(first) ; X = second), Engine),
    ball_of(engine_next(Engine, _), Ball),
    \+ catch(engine_next(Engine, _), error(existence_error(_, _), _), fail).

test(an_alias_outlives_a_collection, Answer == 1) :-
    \+ \+ engine_create(1, true, _, [alias(reported_worker)]),
    garbage_collect,
    engine_next(reported_worker, Answer),
    engine_destroy(reported_worker).

test(a_lazy_list_is_made_from_another, Squares == [1, 4, 9]) :-
    lazy_findall(N, between(1, 3, N), Numbers),
    lazy_findall(Square, (member(N, Numbers), Square is N * N), Squares),
    lazy_list_materialize(Squares).

test(input_ends_once_at_any_length, [forall(member(Length, [0, 1, 2047, 2048, 2049, 32768])), true(Ends == [Length])]) :-
    format(string(Text), "~*c", [Length, 0'x]),
    open_string(Text, In),
    stream_to_lazy_list(In, Codes),
    findall(Count, count_to_end(Codes, 0, Count), Ends).

count_to_end([], Count, Count).
count_to_end([_|Codes], Count0, Count) :-
    Next is Count0 + 1,
    count_to_end(Codes, Next, Count).

:- end_tests(reported_engines).

:- begin_tests(reported_cycles).

test(periods_do_not_matter_to_any_comparison, Sorted-Order == [Short]-(=)) :-
    Short = [u, v|Short],
    Long = [u, v, u, v, u, v|Long],
    Short = Long,
    Short =@= Long,
    subsumes_term(Short, Long),
    term_hash(Short, Hash),
    term_hash(Long, Hash),
    compare(Order, Short, Long),
    sort([Short, Long], Sorted).

keeps(Term, Back) :-
    findall(Term, true, [Back]).
keeps(Term, Back) :-
    catch(throw(Term), Back, true).
keeps(Term, Back) :-
    nb_setval(reported, Term),
    nb_getval(reported, Back).
keeps(Term, Back) :-
    recorda(reported, Term, Reference),
    recorded(reported, Back),
    erase(Reference).
keeps(Term, Back) :-
    assertz(stored(Term)),
    retract(stored(Back)).
keeps(Term, Back) :-
    assertz((stored(X) :- X = Term), Reference),
    stored(Back),
    erase(Reference).
keeps(Term, Back) :-
    engine_create(Term, true, Engine),
    engine_next(Engine, Back).
keeps(Term, Back) :-
    message_queue_create(Queue),
    thread_send_message(Queue, Term),
    thread_get_message(Queue, Back).
keeps(Term, Back) :-
    setof(Term, true, [Back]).
keeps(Term, Back) :-
    duplicate_term(Term, Back).

test(every_store_keeps_a_cycle, Count == 10) :-
    Ring = ring(1, Ring),
    aggregate_all(count, (keeps(Ring, Back), Back == Ring), Count).

test(every_store_keeps_sharing, Count == 10) :-
    doubled(200, tip, Tree),
    aggregate_all(count, (keeps(Tree, Back), Back == Tree), Count).

test(walks_are_linear_on_shared_terms, Variables == [Tip]) :-
    doubled(200, Tip, Tree),
    doubled(200, _, Other),
    Tree =@= Other,
    acyclic_term(Tree),
    \+ \+ unify_with_occurs_check(Tree, Other),
    \+ \+ numbervars(Tree, 0, 1),
    \+ \+ dif(Tree, Other),
    \+ \+ when(ground(Tree), true),
    variant_hash(Tree, _),
    term_variables(Tree, Variables).

test(a_term_is_built_from_a_list_that_holds_it, true(Inner == Term)) :-
    Term =.. [f, Term],
    arg(1, Term, Inner).

:- end_tests(reported_cycles).

:- begin_tests(reported_text).

reads_back(Term) :-
    format(string(Text), "~q", [Term]),
    term_string(Back, Text),
    Back == Term.

test(long_and_deep_terms_read_back, forall(member(Shape, [A+B+(A+B), A+B+(B,A), A+B+f(A,B), A+B+[A,B], A+B+(-(A))]))) :-
    numlist(1, 2000, Numbers),
    foldl([Number, Inner, Outer]>>copy_term(Shape, Inner+Number+Outer), Numbers, start, Term),
    reads_back(Term).

test(operands_read_back, forall(member(Term, [[p]-[q], -[1], -(1), - - 1, -(-(1)), 1 - -1, {a}-{b}, (-)-(-), \+ (a, b), -(1)^2, f(:-)]))) :-
    reads_back(Term).

test(any_character_has_a_literal, forall(member(Code, [0'a, 0xe9, 0x3bb, 0x20ac, 0x1f600, 0x10fffd]))) :-
    number_codes(Code, [0'0, 0'', Code]),
    char_code(Char, Code),
    atom_length(Char, 1),
    reads_back(Char).

:- end_tests(reported_text).

:- begin_tests(reported_cleanup).

ends(setup_call_cleanup(true, throw(first), throw(second)), first).
ends(setup_call_cleanup(true, fail, throw(second)), second).
ends(setup_call_cleanup(true, true, fail), succeeded).
ends((setup_call_cleanup(true, member(_, [a, b]), throw(second)), throw(first)), first).
ends(once(setup_call_cleanup(true, member(_, [a, b]), throw(closing))), closing).
ends(\+ setup_call_cleanup(true, member(_, [a, b]), throw(closing)), closing).
ends(forall(true, setup_call_cleanup(true, member(_, [a, b]), throw(closing))), closing).

test(the_right_ball_comes_out, [forall(ends(Goal, Expected)), true(Ball == Expected)]) :-
    ball_of(Goal, Ball).

:- end_tests(reported_cleanup).

:- begin_tests(reported_arithmetic).

test(a_shrunk_integer_is_small_everywhere, Results == [b, 2, [x, x], 49, 0.25, '  ']) :-
    Two is (10^30 + 2) - 10^30,
    Two == 2,
    arg(Two, f(a, b), Argument),
    functor(Term, f, Two),
    functor(Term, _, Arity),
    findall(x, between(1, Two, _), List),
    Power is 7 ^ Two,
    Quarter is 2.0 ** (-Two),
    format(atom(Blanks), "~*c", [Two, 32]),
    Results = [Argument, Arity, List, Power, Quarter, Blanks].

test(big_integers_round_to_even, Gaps == [0, 268435456, 536870912, -268435456]) :-
    findall(Gap,
            ( member(Sign*Extra, [1*(2^27), 1*(2^27+1), 1*(3*2^27), -1*(2^27+1)]),
              Gap is truncate(float(Sign * (2^80 + Extra))) - Sign * 2^80
            ),
            Gaps).

test(the_edges_of_small_integers, forall((member(Bits, [60, 63, 64]), member(Sign, [1, -1])))) :-
    Edge is Sign * 2^Bits,
    Edge - 1 + 1 =:= Edge,
    -(-Edge) =:= Edge,
    Edge // -1 =:= -Edge,
    Edge * -1 =:= -Edge,
    abs(Edge) =:= 1 << Bits.

:- end_tests(reported_arithmetic).

:- begin_tests(reported_database).

test(a_call_does_not_see_what_is_added_under_it, [cleanup(retractall(seen(_))), true(Seen == [1, 2])]) :-
    assertz(seen(1)),
    assertz(seen(2)),
    findall(X, (seen(X), assertz(seen(3)), asserta(seen(0))), Seen).

test(retract_does_not_take_what_is_added_under_it, [cleanup(retractall(seen(_))), true(Taken == [1, 2])]) :-
    assertz(seen(1)),
    assertz(seen(2)),
    findall(X, (retract(seen(X)), assertz(seen(X))), Taken).

test(an_index_made_in_mid_call_changes_nothing, [cleanup(retractall(seen(_))), true(Count == 100)]) :-
    forall(between(1, 100, N), assertz(seen(N))),
    aggregate_all(count, (seen(N), seen(N), Next is N + 100, assertz(seen(Next)), seen(Next)), Count).

:- end_tests(reported_database).
