% Cyclic terms: untying, canonical forms, order, variants and hashes, and what builtins and copies
% make of them.

% ring(+Labels, -Ring): a cycle with a cell for each label.
ring(Labels, Ring) :-
    foldl([Label, cell(Label, Next), Next]>>true, Labels, Ring, Ring).

% tower(+Height, +Bottom, -Tower): a tree of 2^Height leaves in Height cells.
tower(0, Tower, Tower) :-
    !.
tower(Height, Below, Tower) :-
    Lower is Height - 1,
    tower(Lower, t(Below, Below), Tower).

untied(Term, Skeleton-Equations) :-
    term_decompose(Term, Skeleton, Equations).

loop(X) :- X = f(f(f(X))).
loop(X) :- X = f(f(X)).
loop(X) :- X = f(f(f(X))).

least(Y) :- loop(X), term_canonical(X, Y).

periodic(0, Tail, Tail) :- !.
periodic(N, cell(K, Rest), Tail) :- K is N mod 3, M is N - 1, periodic(M, Rest, Tail).

marked_ring(N, R) :- R = cell(mark, Rest), plain(N, Rest, R).

plain(0, Tail, Tail) :- !.
plain(N, cell(o, Rest), Tail) :- M is N - 1, plain(M, Rest, Tail).

cells(T, N) :- term_decompose(T, _, [_ = Body]), cells(Body, 0, N).
cells(T, N, N) :- var(T), !.
cells(cell(_, T), N0, N) :- N1 is N0 + 1, cells(T, N1, N).

lambda(X, G, Y) :- copy_term(X-G, Y-H), call(H).

:- begin_tests(cyclic).

test(an_acyclic_term_decomposes_to_itself, Parts == f(X, g(X))-[]) :-
    untied(f(X, g(X)), Parts).

test(equations_come_in_order_of_first_visit, Parts =@= A-[A=outer(B), B=inner(A, B)]) :-
    Outer = outer(Inner),
    Inner = inner(Outer, Inner),
    untied(Outer, Parts).

test(decomposition_keeps_the_variables_of_the_term, Free == Y) :-
    X = f(X, Y),
    term_decompose(X, _, [_=f(_, Free)]).

test(decomposition_keeps_sharing, true(same_term(Left, Right))) :-
    Knot = k(Knot),
    Shared = s(Knot),
    term_decompose(p(Shared, Shared), p(Left, Right), [_]).

test(the_canonical_form_has_the_shortest_period, Parts =@= A-[A=cell(a, cell(b, A))]) :-
    ring([a, b, a, b, a, b], Ring),
    term_canonical(Ring, Canonical),
    untied(Canonical, Parts).

test(the_canonical_form_shares_equal_parts, true((same_term(A, B), \+ same_term(A, C)))) :-
    term_canonical(f(g(X, 1.5, "s"), g(X, 1.5, "s"), g(_, 1.5, "s")), f(A, B, C)).

test(the_canonical_form_keeps_constraints, fail) :-
    dif(X, a),
    term_canonical(f(g(X), g(X)), f(g(a), _)).

test(factors_come_in_standard_order, Skeleton-Factors =@= f(C, C, B, [B], A, A)-[A=a(1), B=k(1), C=h(a, g(b))]) :-
    term_factorized(f(h(a, g(b)), h(a, g(b)), k(1), [k(1)], a(1), a(1)), Skeleton, Factors).

test(a_cycle_is_a_factor, Skeleton-Factors =@= A-[A=f(A)]) :-
    X = f(f(X)),
    term_factorized(X, Skeleton, Factors).

test(the_canonical_order_does_not_depend_on_unrolling, Unrolled == Order) :-
    A = s(B, 0),
    B = s(A, 1),
    canonical_compare(Order, A, B),
    canonical_compare(Unrolled, s(B, 0), B).

test(canonical_compare_checks_its_order, error(domain_error(order, less))) :-
    canonical_compare(less, 1, 2).

test(variants_rename_shared_variables_apart) :-
    f(X, Y) =@= f(Y, X),
    f(X, Y) \=@= f(X, X),
    Shared = g(X),
    f(Shared, X) \=@= f(Shared, Y).

test(variants_have_the_same_attributes) :-
    put_attr(X, colour, red),
    put_attr(Y, colour, red),
    put_attr(Z, colour, blue),
    X =@= Y,
    X \=@= Z,
    X \=@= _.

test(hashes_follow_equality, forall(member(Hash, [term_hash, variant_hash, variant_sha1]))) :-
    ring([a, b], Short),
    ring([a, b, a, b], Long),
    ring([a, b, b], Other),
    maplist(Hash, [Short, Long, Other], [First, Second, Third]),
    First == Second,
    First \== Third.

test(a_term_with_variables_has_no_term_hash, true(var(Hash))) :-
    term_hash(f(_), Hash).

test(a_hash_to_a_depth_ignores_what_lies_below) :-
    term_hash(f(g(_)), 2, 1000000, Hash),
    term_hash(f(g(a)), 2, 1000000, Same),
    term_hash(f(h(a)), 2, 1000000, Other),
    term_hash(f(g(_)), 3, 1000000, Unknown),
    Hash == Same,
    Hash \== Other,
    var(Unknown).

test(a_hash_to_a_depth_follows_equality, Short == Long) :-
    X = f(X, X),
    Y = f(f(Y, Y), Y),
    term_hash(X, 100, 1000000, Short),
    term_hash(Y, 100, 1000000, Long).

test(a_hash_needs_a_range, error(domain_error(not_less_than_one, 0))) :-
    term_hash(a, 1, 0, _).

test(variant_sha1_has_forty_digits, Length == 40) :-
    variant_sha1(f(_), Hash),
    atom_length(Hash, Length).

test(shared_terms_do_not_explode) :-
    tower(200, leaf, Tower),
    duplicate_term(Tower, Copy),
    Tower =@= Copy,
    canonical_compare(=, Tower, Copy),
    term_hash(Tower, Hash),
    term_hash(Copy, Hash),
    term_factorized(Tower, _, Factors),
    length(Factors, 199).

test(the_picture_has_an_arrow_back, true(sub_string(Dot, _, _, _, "n0:a1 -> n0:a0"))) :-
    X = f(X),
    term_dot(X, Dot).

test(a_cyclic_body_is_a_type_error, forall(member(Body, [(true, Body), (Body ; true), \+ Body]))) :-
    catch(Body, error(Called, _), true),
    catch(assertz((knotted :- Body)), error(Asserted, _), true),
    subsumes_term(type_error(_, _)-type_error(_, _), Called-Asserted).

test(decompose_reports_loops_only, Parts =@= h(A, g(B), g(B))-[A=f(f(f(A)))]) :-
    X = f(f(f(X))),
    Y = g(_),
    untied(h(X, Y, Y), Parts).

test(decompose_leaves_shared_variables_alone) :-
    T = p(Q, [1], Q),
    term_decompose(T, S, E),
    S-E == T-[].

test(decompose_then_tie_again) :-
    A = n(B, A),
    B = m(A, B, _),
    term_decompose(A, S, Es),
    acyclic_term(S-Es),
    maplist(call, Es),
    S == A.

test(canonical_rolls_up_a_prefix, Parts =@= A-[A=[a, b|A]]) :-
    X = [b, a|X],
    term_canonical([a, b, a|X], C),
    untied(C, Parts).

test(canonical_compare_is_an_order, [Os == [<, >], [O3, O4] == [=, <]]) :-
    A = s(B, 0),
    B = s(A, 1),
    canonical_compare(O1, A, B),
    canonical_compare(O2, B, A),
    msort([O1, O2], Os),
    X = f(X),
    Y = f(f(Y)),
    canonical_compare(O3, X, Y),
    canonical_compare(O4, f(1), f(a)).

test(canonical_terms_coincide, [Shapes =@= [A-[A=f(A)]], Counts == [3]]) :-
    findall(Parts, ( distinct(least(X)), untied(X, Parts) ), Shapes),
    findall(N, aggregate(count, least(_), N), Counts).

test(a_knot_under_shared_terms_is_found_once, N == 1) :-
    Knot = k(Knot),
    tower(200, Knot, T),
    term_decompose(T, _, Es),
    length(Es, N),
    term_canonical(T, C),
    C == T.

test(canonical_form_of_a_million_cells, N-K == 3-1000000) :-
    periodic(999999, R, R),
    term_canonical(R, C),
    cells(C, N),
    marked_ring(999999, M),
    term_canonical(M, D),
    cells(D, K).

test(equal_terms_hash_alike) :-
    X = [a, b|X],
    Y = [a, b, a, b|Y],
    term_hash(X, H),
    term_hash(Y, K),
    ( integer(H), H == K ).

:- end_tests(cyclic).

:- begin_tests(cyclic_arguments).

test(equal_whatever_the_period) :-
    X = f(X),
    Y = f(f(Y)),
    Z = f(g(Z)),
    X == Y,
    \+ \+ X = Y,
    X =@= Y,
    \+ X = Z.

test(lists_are_equal_whatever_the_period) :-
    P = [u, v|P],
    Q = [u, v, u, v, u, v|Q],
    R = [u, v, u|R],
    P == Q,
    P \== R.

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

test(walks_end) :-
    X = f(X, A, g(B, X)),
    term_variables(X, Vs),
    Vs == [A, B],
    \+ ground(X),
    cyclic_term(X),
    \+ acyclic_term(X).

test(the_occurs_check_refuses_only_new_cycles) :-
    \+ unify_with_occurs_check(X, f(X)),
    Y = f(Y),
    Z = f(Z),
    \+ \+ unify_with_occurs_check(Y, Z).

test(sort_survives, N == 300) :-
    findall(T, ( between(1, 300, I), J is I mod 7, K is I mod 5, T = s(s(T, J), K) ), Ts),
    msort(Ts, Sorted),
    length(Sorted, N).

test(distinct_is_structural, Shapes =@= [A-[A=f(f(f(A)))], B-[B=f(f(B))]]) :-
    findall(Parts, ( distinct(loop(X)), untied(X, Parts) ), Shapes).

test(aggregate_is_structural, Groups =@= [A-[A=f(f(A))]-1, B-[B=f(f(f(B)))]-2]) :-
    findall(Parts-N, ( aggregate(count, loop(X), N), untied(X, Parts) ), Groups).

test(an_endless_expression_or_list_is_a_type_error) :-
    X = 1 + X,
    L = [a|L],
    forall(member(Goal, [_ is X, length(L, _), atom_chars(_, L)]),
           catch(( once(Goal), fail ), error(type_error(_, _), _), true)),
    \+ is_list(L).

test(a_term_that_holds_its_parts_is_taken_apart, [Name-First == pair-[k], Again == Parts]) :-
    pair([k], Parts) =.. Parts,
    Parts = [Name, First, Again].

test(a_term_is_built_from_a_list_that_holds_it, true(Inner == Term)) :-
    Term =.. [f, Term],
    arg(1, Term, Inner).

test(written_form_reads_back) :-
    X = f(X, [1|X]),
    format(string(S), "~q", [X]),
    term_string(Y, S, [cycles(true)]),
    X == Y.

test(landins_knot_loops_within_a_budget, Result == inference_limit_exceeded) :-
    F = lambda(X, call(R, X)),
    R = F,
    call_with_inference_limit(call(F, 0), 100000, Result).

:- end_tests(cyclic_arguments).

:- begin_tests(cyclic_copies).

:- dynamic stored/1.

keeps(Term, Back) :-
    findall(Term, true, [Back]).
keeps(Term, Back) :-
    catch(throw(Term), Back, true).
keeps(Term, Back) :-
    nb_setval(kept, Term),
    nb_getval(kept, Back).
keeps(Term, Back) :-
    recorda(kept, Term, Reference),
    recorded(kept, Back),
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
    tower(200, tip, Tree),
    aggregate_all(count, (keeps(Tree, Back), Back == Tree), Count).

test(asserting_a_cycle_makes_a_predicate, Back == Ring) :-
    Ring = ring(1, Ring),
    assertz(new_fact(Ring)),
    new_fact(Back).

test(copies_keep_their_shape, Shapes =@= [P-[P=f(f(P))], Q-[Q=f(f(Q))], R-[R=f(f(R))]]) :-
    X = f(f(X)),
    copy_term(X, A),
    findall(X, true, [B]),
    engine_create(X, true, E),
    engine_next(E, C),
    maplist(untied, [A, B, C], Shapes).

:- end_tests(cyclic_copies).
