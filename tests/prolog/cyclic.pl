% Cyclic terms: untying, canonical forms, order, variants and hashes.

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

:- end_tests(cyclic).
