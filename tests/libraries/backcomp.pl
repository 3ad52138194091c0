% The libraries kept for older programs: backcomp, writef, ctypes and charsio.

:- begin_tests(backcomp).

test(concat_atom_splits, L == [a, b]) :- concat_atom(L, ',', 'a,b').
test(merge_keeps_duplicates, L == [a, a, b, c]) :- merge([a, c], [a, b], L).
test(sublist_filters, L == [a]) :- sublist(atom, [a, 1], L).
test(substring_counts_from_one, S == "bc") :- substring("abcd", 2, 2, S).
test(writef_inserts_arguments, S == "a=f(x)\n") :- swritef(S, '%w=%d\\n', [a, f(x)]).
test(writef_aligns, S == "a  |  b| c ") :- swritef(S, '%3l|%3r|%3c', [a, b, c]).
test(writef_keeps_other_percent_signs, S == "5% of x") :- swritef(S, '5% of %w', [x]).
test(display_ignores_operators, S == "+('A',1)") :- with_output_to(string(S), display('A' + 1)).
test(built_in_libraries_can_be_imported) :-
    use_module(library(tabling)), use_module(library(time), [call_with_time_limit/2]).
test(get_and_put_take_a_stream, S == "ab") :-
    open_string(" a", In), get(In, Code),
    with_output_to(string(S), ( current_output(Out), put(Out, Code), put(Out, b) )).
test(code_tests) :- is_digit(0'7), is_upper(0'A), \+ is_alpha(0'7).
test(case_changes, L-U == 0'a-0'1) :- to_lower(0'A, L), to_upper(0'1, U).
test(codes_round_trip, T == f(a)) :- format_to_chars("~q.", [f(a)], Codes), read_from_chars(Codes, T).

test(case_changes_backwards, U-L == 0'A-0'a) :- to_lower(U, 0'a), upper_lower(U, L).
test(digit_in_a_base, W-C == 10-0'b) :- is_digit(0'A, 16, W), is_digit(C, 16, 11), \+ is_digit(0'9, 8, _).
test(codes_as_difference_lists, Codes == `a12f(b)c`) :-
    atom_to_chars(a, Codes, A), number_to_chars(12, A, B), write_to_chars(f(b), B, C),
    with_output_to_chars(write(Stream, c), Stream, C, []).
test(variables_are_read_with_names, T-B =@= f(X)-['X' = X]) :- open_string("f(X). ", In), read_variables(In, T, B).
test(free_mutex_has_no_owner, O-N == []-0) :- mutex_create(M), current_mutex(M, O, N).
test(time_in_integers, S-Ms == 1-500) :- convert_time(86401.5, 1970, 1, _, _, _, S, Ms).
test(old_flag_names, V == 1) :- set_feature(old_flag_name, 1), feature(old_flag_name, V).

:- end_tests(backcomp).
