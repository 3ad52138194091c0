% library(dcg/basics) and library(dcg/high_order).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

:- begin_tests(dcg_basics).

test(string_grows, all(S == [``, `a`, `ab`])) :- phrase(string(S), `ab`, _).
test(string_without_stops, S-R == `ab`-`,c`) :- phrase(string_without(",;", S), `ab,c`, R).
test(whites_stop_at_a_newline, R == `\nx`) :- phrase(whites, ` \t\nx`, R).
test(blanks_pass_newlines, R == `x`) :- phrase(blanks, ` \n x`, R).
test(blanks_to_nl, R == ` x`) :- phrase(blanks_to_nl, `  \n x`, R).
test(blanks_to_nl_refuses_text, fail) :- phrase(blanks_to_nl, ` x\n`, _).
test(nonblanks, W == `a+b`) :- phrase(nonblanks(W), `a+b c`, _).
test(line_ends, forall(member(End, [`\n`, `\r\n`, ``]))) :- phrase(eol, End).
test(remainder, R == `bc`) :- phrase(( "a", remainder(R) ), `abc`).
test(digits_may_be_none, D == []) :- phrase(digits(D), `x`, _).
test(integers, all(N == [12, -3, 4])) :- member(T, [`12`, `-3`, `+4`, `-`, ``]), phrase(integer(N), T).
test(numbers, all(N == [1, -1.5, 1000.0, 0.025])) :-
    member(T, [`1`, `-1.5`, `1e3`, `2.5E-2`]), phrase(number(N), T).
test(number_leaves_a_full_stop, N-R == 1-`.`) :- phrase(number(N), `1.`, R).
test(float_refuses_an_integer, all(F == [2.0])) :- member(T, [`2`, `2.0`]), phrase(float(F), T).
test(hexadecimal, N == 255) :- phrase(xinteger(N), `fF`).
test(generates, T == `-12 ff abc`) :- phrase(( integer(-12), " ", xinteger(255), " ", atom(abc) ), T).
test(letter_is_lowered, C == 0'a) :- phrase(alpha_to_lower(C), `A`).
test(variable_name, N == 'Ab_1') :- phrase(prolog_var_name(N), `Ab_1+`, _).

test(nonterminals_compose, [A, B, U, V] == [12, -3.5, kg, ok]) :-
    phrase((blanks, integer(A), ",", whites, number(B), string_without(`;`, C), ";", remainder(D)),
           ` 12, -3.5kg;ok`),
    atom_codes(U, C),
    atom_codes(V, D).

test(numbers_in_characters, N-Ds == 12-['3']) :- phrase(( integer(N), [' '], digits(Ds) ), ['1', '2', ' ', '3']).
test(words_in_characters, C-N == 0'a-'_b') :- phrase(( alpha_to_lower(C), prolog_var_name(N) ), ['A', '_', b]).
test(known_stretches_generate, T == `ab1a`) :-
    phrase(( string_without(`,`, `a`), nonblanks(`b`), xdigits([1, 10]) ), T).
test(only_an_integer_is_generated, error(type_error(integer, a))) :- phrase(integer(a), _).

:- end_tests(dcg_basics).

:- begin_tests(dcg_high_order).

test(sequence_takes_the_longest_first, all(L == [`12`, `1`, ``])) :- phrase(sequence(digit, L), `12`, _).
test(separated, all(L == [[1, 22]])) :- phrase(sequence(integer, `,`, L), `1,22`).
test(separated_may_be_empty, all(L == [[]])) :- phrase(sequence(integer, `,`, L), ``).
test(separator_needs_an_element, fail) :- phrase(sequence(integer, `,`, _), `1,`).
test(enclosed, L == [1, 2]) :- phrase(sequence(`[`, integer, `,`, `]`, L), `[1,2]`).
test(enclosed_generates, T == `[1,2]`) :- phrase(sequence(`[`, integer, `,`, `]`, [1, 2]), T).
test(optional_default, N == 0) :- phrase(optional(integer(N), { N = 0 }), ``).
test(foreach_generates, T == `1, 2`) :- phrase(foreach(between(1, 2, N), integer(N), `, `), T).

test(separated_takes_all, all(L == [[1, 2]])) :- phrase(sequence(integer, `,`, L), `1,2;`, _).

test(separated_elements_backtrack, [nondet, L == [`a`, `b`]]) :- phrase(sequence(string, `,`, L), `a,b`).

:- end_tests(dcg_high_order).
