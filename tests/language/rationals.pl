% Rationals, and the flags that change arithmetic.

with_flags(Flags, Goal) :-
    findall(Name=Old, ( member(Name=_, Flags), current_prolog_flag(Name, Old) ), Before),
    setup_call_cleanup(set_flags(Flags), once(Goal), set_flags(Before)).

set_flags(Flags) :-
    forall(member(Name=Value, Flags), set_prolog_flag(Name, Value)).

gives(Expression, Expected) :-
    catch(Found is Expression, error(Found, _), true),
    assertion(Expression-Found == Expression-Expected).

all_give(Flags, Cases) :-
    with_flags(Flags, forall(member(Expression=Expected, Cases), gives(Expression, Expected))).

:- begin_tests(rationals).

test(results_are_exact_and_in_lowest_terms) :-
    all_give([], [ 1r3 + 1r6 = 1r2, 1r3 - 1r3 = 0, 2r3 * 3r2 = 1, 1r2 / -3 = -1r6, 4 rdiv -6 = -2r3, 1r2 + 0.25 = 0.75,
                   abs(-1r2) = 1r2, sign(-1r2) = -1, -(1r2) = -1r2, max(1r3, 1r2) = 1r2, min(1r2, 0.75) = 1r2,
                   numerator(-2r6) = -1, denominator(-2r6) = 3, copysign(1r2, -0.0) = -1r2 ]).

test(powers_are_exact_where_they_can_be) :-
    all_give([], [ 2r3 ** -2 = 9r4, 8r27 ** 2r3 = 4r9, -8 ** 1r3 = -2, 2 ** 1r2 = 1.4142135623730951,
                   -4 ** 1r2 = evaluation_error(undefined), 2 ** -1 = 0.5, 2.5 ** 0 = 1, 1 ** 2.5 = 1 ]).

test(each_way_of_rounding) :-
    all_give([], [ truncate(-7r2) = -3, floor(-7r2) = -4, ceiling(-7r2) = -3, round(-7r2) = -4, round(10r3) = 3,
                   float_integer_part(-7r2) = -3, float_fractional_part(-7r2) = -1r2 ]).

test(floats_become_rationals) :-
    all_give([], [ rational(0.1) = 3602879701896397r36028797018963968, rationalize(-0.1) = -1r10, rational(2.0) = 2,
                   rationalize(0.0) = 0, rational(inf) = evaluation_error(rational_overflow),
                   rationalize(nan) = evaluation_error(undefined) ]).

test(wrong_operands_are_refused) :-
    all_give([], [ 1r2 rdiv 0 = evaluation_error(zero_divisor), 1.0 rdiv 2 = type_error(rational, 1.0),
                   1r2 mod 2 = type_error(integer, 1r2), 1r2 ** (2 ** 40) = resource_error(integer_size) ]).

test(a_float_survives_as_a_rational, forall(member(X, [0.1, -1.0e308, 5.0e-324, 2.2250738585072014e-308, 1.0e23]))) :-
    X is float(rational(X)),
    X is float(rationalize(X)),
    X =:= rationalize(X).

test(halves_round_to_even_floats) :-
    all_give([], [ float(3 rdiv 2 ** 1075) = 1.0e-323, float(1 rdiv 2 ** 1075) = 0.0, float(1 + 1 rdiv 2 ** 53) = 1.0,
                   float(10 ** 400 rdiv 3) = evaluation_error(float_overflow) ]).

random_rational(X) :-
    random_member(Bits, [3, 60, 200]),
    X is (random(2 ** Bits) - random(2 ** Bits)) rdiv (1 + random(2 ** Bits)).

test(rationals_are_a_field_and_read_back, forall(between(1, 100, Seed))) :-
    set_random(seed(Seed)),
    maplist(random_rational, [X, Y, Z]),
    Left is X * (Y + Z),
    Left is X * Y + X * Z,
    X is (X - Y) + Y,
    ( Y == 0 -> true ; X is (X rdiv Y) * Y ),
    rational(Left, Numerator, Denominator),
    1 is gcd(Numerator, Denominator),
    term_to_atom(Left, Text),
    atom_number(Text, Left).

kinds(X, Kinds) :-
    findall(Kind, kind(X, Kind), Kinds).

kind(X, number) :- number(X).
kind(X, atomic) :- atomic(X).
kind(X, rational) :- rational(X).
kind(X, integer) :- integer(X).
kind(X, float) :- float(X).
kind(X, string) :- string(X).

test(type_tests, Found == [[number, atomic, rational], [number, atomic, float], [atomic, string], [atomic, string]]) :-
    maplist(kinds, [1r2, 0.5, "a", "é"], Found).

test(a_rational_is_no_integer, forall(member(Goal, [succ(1r2, _), between(1, 3r2, _), length(_, 1r2), tab(1r2)]))) :-
    catch(Goal, error(type_error(integer, Culprit), _), true),
    rational(Culprit).

test(the_standard_order_is_exact, Sorted == [-1r2, 0, 0.3333333333333333, 1r3, 0.5, 1r2, 1]) :-
    sort([1, 1r2, 0.5, 1r3, 2r4, 0.3333333333333333, 0, -1r2], Sorted).

:- dynamic share/2.
:- table halved/2.

halved(X, Y) :-
    Y is X rdiv 2.

test(rationals_are_keys, Found == [7, 1r6]) :-
    forall(( between(1, 50, N), Key is 1 rdiv N ), assertz(share(Key, N))),
    findall(N, share(2r14, N), [Seventh]),
    halved(1r3, Half),
    variant_sha1(Half, Hash),
    variant_sha1(1r6, Hash),
    Found = [Seventh, Half].

test(format_keeps_every_digit, Text == "0.33333333333333333333 -3 -6.667e+01 1.00e+00 0.5") :-
    format(string(Text), "~20f ~0f ~3e ~2e ~g", [1r3, -5r2, -200r3, 9999r10000, 1r2]).

test(json_has_no_rationals, error(type_error(json_term, 1r4))) :-
    with_output_to(string(_), json_write(current_output, 1r4)).

:- end_tests(rationals).

quotient(X, Y, Quotient) :-
    Quotient is X / Y.

:- begin_tests(arithmetic_flags).

test(rationals_can_be_preferred) :-
    all_give([prefer_rationals=true], [2 / 6 = 1r3, 2 ** -2 = 1r4, 2 / 4.0 = 0.5]).

test(iso_division_gives_floats) :-
    all_give([iso=true], [4 / 2 = 2.0]).

test(compiled_code_obeys_the_flags, Found == [0.3333333333333333, 1r3, 0.33333333333333337]) :-
    forall(between(1, 2000, _), quotient(1.0, 3.0, _)),
    quotient(1, 3, Plain),
    with_flags([prefer_rationals=true], quotient(1, 3, Exact)),
    with_flags([float_rounding=to_positive], quotient(1.0, 3.0, Upward)),
    Found = [Plain, Exact, Upward].

test(errors_can_become_special_floats) :-
    all_give([float_overflow=infinity], [1.0e308 * 10 = 1.0Inf, 1 / 0.0 = evaluation_error(zero_divisor)]),
    all_give([float_zero_div=infinity], [1 / -0.0 = -1.0Inf, log(0.0) = -1.0Inf, 1 / 0 = 1.0Inf, 1 rdiv 0 = evaluation_error(zero_divisor)]),
    all_give([float_undefined=nan], [sqrt(-1) = 1.5NaN, inf - inf = 1.5NaN]).

test(underflow_can_be_an_error) :-
    all_give([float_underflow=error], [1 / 1.0e308 = evaluation_error(float_underflow)]).

test(rounding_is_directed) :-
    all_give([], [ roundtoward(1 / 3.0, to_positive) = 0.33333333333333337,
                   roundtoward(-1 / 3.0, to_zero) = -0.3333333333333333,
                   roundtoward(0.5 + 0.25, to_positive) = 0.75,
                   roundtoward(sqrt(2), to_negative) = 1.414213562373095,
                   roundtoward(1.0e308 * 10, to_zero) = 1.7976931348623157e308,
                   roundtoward(roundtoward(float(1r3), to_negative) - float(1r3), to_positive) = -5.551115123125783e-17,
                   roundtoward(1, up) = domain_error(round, up) ]).

test(an_error_ends_the_rounding, X == 0.3333333333333333) :-
    catch(_ is roundtoward(1 / 0, to_positive), error(evaluation_error(_), _), true),
    quotient(1.0, 3.0, X).

test(exact_comparisons) :-
    all_give([], [ cmpr(1r3, 0.3333333333333333) = 1, cmpr(1r2, 0.5) = 0, maxr(1, 1.0) = 1, minr(nan, 2) = 2,
                   cmpr(nan, 1) = evaluation_error(undefined) ]).

test(rationals_can_be_bounded) :-
    Large is 1r3 ** 100,
    setup_call_cleanup(set_prolog_flag(max_rational_size, 24),
                       ( gives(1r3 ** 100, resource_error(tripwire(max_rational_size, Large))),
                         all_give([max_rational_size_action=float], [1r3 ** 100 = 1.9403252174826328e-48, 1r3 ** 2 = 1r9])
                       ),
                       set_prolog_flag(max_rational_size, infinite)).

:- end_tests(arithmetic_flags).
