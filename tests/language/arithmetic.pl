% The evaluable functions, and the predicates that relate numbers.

:- begin_tests(arithmetic).

% Evaluates at run time, whatever the compiler could work out.
values(Expressions, Values) :-
    maplist(is, Values, Expressions).

test(exact_division_gives_an_integer, Vs == [4, 3.5, 10]) :- values([8/2, 7/2, 10**400/10**399], Vs).
test(divisions_round_as_named, Vs == [-3, -4, 1, -1, -1]) :-
    values([-7//2, -7 div 2, -7 mod 2, -7 rem 2, 7 mod -2], Vs).
test(integers_grow_past_a_word, Vs == [9223372036854775808, 9223372036854775808, 18446744073709551616]) :-
    values([9223372036854775807+1, -9223372036854775808 // -1, 4294967296*4294967296], Vs).
test(shrunk_integers_are_the_small_ones) :- values([(10**30+3)-10**30], [3]).
test(negative_powers_are_fractions, Vs == [0.5, 0.5, 1, -1]) :- values([2** -1, 2^ -1, 1^ -5, -1^ -5], Vs).
test(halves_round_away_from_zero, Vs == [3, -3, 0, -1]) :-
    values([round(2.5), integer(-2.5), ceiling(-0.5), floor(-0.5)], Vs).
test(large_floats_round_exactly, Vs == [100000000000000000000]) :- values([truncate(1.0e20)], Vs).
test(negative_shifts_turn_round, Vs == [0, 4, -1, 0]) :- values([1<< -1, 1>> -2, -1>>100, 1>>(1<<70)], Vs).
test(bits_are_twos_complement, Vs == [-6, 18446744073709551615, 64, 3, 2, 1]) :-
    values([\ 5, -1 /\ (2**64-1), msb(2**64), lsb(24), popcount(5), getbit(5, 2)], Vs).
test(divisors_and_multiples_are_natural, Vs == [0, 2, 12, 2]) :-
    values([gcd(0, 0), gcd(-4, 6), lcm(-4, 6), powm(2, 10, 7)], Vs).
test(a_float_wins_a_tie, Vs == [1.0, 1.0, 2, -0.0]) :-
    values([max(1, 1.0), min(1, 1.0), max(1.5, 2), min(0.0, -0.0)], Vs).
test(parts_keep_the_sign, Vs == [-2.0, -0.5]) :-
    values([float_integer_part(-2.5), float_fractional_part(-2.5)], Vs).
test(one_character_is_its_code, Vs == [97, 97, 97]) :- values(["a", [a], [97]], Vs).
test(random_stays_below_its_bound) :-
    forall(( member(Bound, [1, 3, 10**30]), between(1, 50, _) ),
           ( X is random(Bound), X >= 0, X < Bound )).
test(a_seed_repeats_the_draws, First == Second) :-
    set_random(seed(7)), values([random(1000000), random_float], First),
    set_random(seed(7)), values([random(1000000), random_float], Second).
test(a_long_sum_is_evaluated, Sum == 200010000) :-
    numlist(1, 20000, Numbers), foldl(extend_sum, Numbers, 0, Expression), Sum is Expression.

extend_sum(Number, Sum, Sum+Number).

test(an_unbound_operand, error(instantiation_error)) :- values([1+_], _).
test(an_unknown_function, error(type_error(evaluable, foo/1))) :- values([foo(1)], _).
test(a_float_for_an_integer, error(type_error(integer, 1.0))) :- values([1.0 mod 0], _).
test(zero_divisors, [forall(member(E, [1/0, 1/0.0, 1//0, 1 mod 0, 1 rem 0, 1 div 0, 0** -1, 2**70 mod 0])),
                     error(evaluation_error(zero_divisor))]) :- values([E], _).
test(undefined_results, [forall(member(E, [0/0.0, sqrt(-1), log(-1), acos(2), -8**0.5, inf-inf])),
                         error(evaluation_error(undefined))]) :- values([E], _).
test(float_overflows, [forall(member(E, [1.0e308*10, exp(1000), float(10**400), 2.0**10000])),
                       error(evaluation_error(float_overflow))]) :- values([E], _).
test(a_huge_power_is_refused, error(resource_error(_))) :- values([10**(10**10)], _).
test(a_cyclic_expression, error(type_error(expression, _))) :- X = 1+X, values([X], _).

test(succ_runs_both_ways, A-B == 3-5) :- succ(A, 4), succ(4, B).
test(succ_crosses_a_word, A == 9223372036854775807) :- succ(A, 9223372036854775808).
test(zero_follows_nothing, fail) :- succ(_, 0).
test(succ_needs_one_side, error(instantiation_error)) :- succ(_, _).
test(succ_refuses_negatives, error(domain_error(not_less_than_zero, -1))) :- succ(-1, _).
test(succ_checks_both_sides, error(type_error(integer, a))) :- succ(1, a).
test(plus_runs_every_way, [A, B, C] == [7, 7, 11]) :- plus(A, 2, 9), plus(2, B, 9), plus(2, 9, C).
test(plus_needs_two_sides, error(instantiation_error)) :- plus(_, _, 1).
test(plus_refuses_atoms, error(type_error(integer, a))) :- plus(1, 2, a).
test(divmod_floors, Q-R == -4-1) :- divmod(-7, 2, Q, R).
test(odd_roots_keep_the_sign, Root-Rest == -3- -3) :- nth_integer_root_and_remainder(3, -30, Root, Rest).
test(even_roots_of_negatives, error(evaluation_error(undefined))) :- nth_integer_root_and_remainder(2, -3, _, _).
test(floats_have_classes, Cs == [zero, subnormal, normal]) :- maplist(float_class, [0.0, 5.0e-324, 1.0], Cs).
test(floats_have_parts, [M, B, E] == [0.625, 2, 4]) :- float_parts(10.0, M, B, E).
test(numbers_have_neighbours, L-H == 0-2) :- bounded_number(L, H, 1).
test(functions_can_be_listed) :-
    once(current_arithmetic_function(gcd(_, _))), \+ current_arithmetic_function(foo(_)),
    findall(F, current_arithmetic_function(F), Fs), memberchk(pi, Fs).

test(divisions_in_a_clause_body, [A, B, C, D, E, F] == [3.5, 4, -3, -4, 1, -1]) :-
    A is 7 / 2, B is 8 / 2, C is -7 // 2, D is -7 div 2, E is -7 mod 2, F is -7 rem 2.
test(powers_in_a_clause_body, [A, B, C, D] == [0.5, 1180591620717411303424, 8.0, 8]) :-
    A is 2 ** -1, B is 2 ^ 70, C is 2.0 ** 3, D is 2 ** 3.
test(rounding_in_a_clause_body, [A, B, C, D] == [3, -3, 0, 100000000000000000000]) :-
    A is round(2.5), B is integer(-2.5), C is ceiling(-0.5), D is truncate(1.0e20).
test(a_zero_divisor_in_a_clause_body, error(evaluation_error(zero_divisor))) :- _ is 1 / 0.
test(an_atom_is_not_evaluable, error(type_error(evaluable, foo/0))) :- X = foo, _ is X + 1.
test(succ_and_plus_run_backwards, A-B == 3-7) :- succ(A, 4), plus(2, B, 9).

:- end_tests(arithmetic).

:- begin_tests(big_integers).

test(integers_grow_and_shrink_in_a_clause_body,
     [X, Y, Z] == [9223372036854775808, 9223372036854775807, 18446744073709551616]) :-
    X is 9223372036854775807 + 1,
    Y is X * X // X - 1,
    Z is -(-(2 ** 62)) * 4.

test(a_shrunk_integer_is_a_shift_count, [A, B] == [-40, -5]) :-
    Count is (10^30+3) - 10^30,
    None is Count-3,
    A is -5 << Count,
    B is -5 << None.

test(a_big_integer_rounds_to_the_nearest_float, Gap == 268435456) :-
    Big is 2^80 + 2^27 + 1,
    Gap is truncate(float(Big)) - 2^80.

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

:- end_tests(big_integers).
