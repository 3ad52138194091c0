% Atoms, strings and characters.
:- encoding(utf8).

:- begin_tests(text_conversions).

test(length_counts_characters, Ns == [3, 2, 3, 0]) :- maplist(atom_length, ['é€😀', "ab", 1.5, ''], Ns).
test(length_of_a_code_list, N == 2) :- string_length(`ab`, N).
test(length_needs_text, error(instantiation_error)) :- atom_length(_, _).
test(length_refuses_compounds, error(type_error(_, f(x)))) :- atom_length(f(x), _).
test(length_must_be_an_integer, error(type_error(integer, a))) :- atom_length(a, a).
test(atoms_split_into_characters, Cs-Ns == [a, é]-[97, 233]) :- atom_chars(aé, Cs), atom_codes(aé, Ns).
test(characters_make_an_atom_not_a_number, A == '12') :- atom_chars(A, ['1', '2']).
test(numbers_have_characters, Cs == [-, '1', '.', '5']) :- atom_chars(-1.5, Cs).
test(either_kind_of_list_matches) :- atom_chars(ab, `ab`), atom_codes(ab, [a, b]), atom_codes(ab, "ab").
test(a_partial_list_is_filled, T == [b]) :- atom_chars(ab, [a|T]).
test(lists_must_be_bound, [forall(member(L, [_, [a|_], [a, _]])), error(instantiation_error)]) :- atom_chars(_, L).
test(a_list_must_end, error(type_error(list, [a|b]))) :- atom_chars(_, [a|b]).
test(a_cyclic_list_is_no_text, error(type_error(list, _))) :- L = [a|L], atom_chars(_, L).
test(elements_must_be_characters, error(type_error(character, f(x)))) :- atom_chars(_, [a, f(x)]).
test(codes_must_be_in_range, error(type_error(character_code, -1))) :- atom_codes(_, [97, -1]).
test(only_atomics_have_characters, error(type_error(atom, f(x)))) :- atom_chars(f(x), _).
test(char_code_runs_both_ways, C-N == λ-955) :- char_code(C, 955), char_code(λ, N).
test(char_code_needs_one_side, error(instantiation_error)) :- char_code(_, _).
test(char_code_needs_one_character, error(type_error(character, ab))) :- char_code(ab, _).
test(char_code_needs_an_integer, error(type_error(integer, a))) :- char_code(_, a).
test(strings_convert, [A, S, T, Cs] == ['1', "ab", "ab", [a]]) :-
    atom_string(A, 1), atom_string(ab, S), string_codes(T, `ab`), string_chars("a", Cs).
test(bound_text_is_compared_as_text) :- atom_string(a, a), string_chars(ab, `ab`), text_to_string([a], a).
test(the_empty_list_is_empty_text, S == "") :- text_to_string([], S).
test(atom_number_reads_every_syntax, Ns == [16, 97, 1000, -1.5, 1]) :-
    maplist(atom_number, ['0x10', '0\'a', '1_000', "-1.5", '+1'], Ns).
test(atom_number_fails_on_other_text, [forall(member(A, [abc, '', ' 1', '1 ', '- 1', '1e999'])), fail]) :-
    atom_number(A, _).
test(atom_number_writes, A == '1.5') :- atom_number(A, 1.5).
test(atom_number_needs_text, error(type_error(atom, 1))) :- atom_number(1, _).
test(number_codes_skips_layout, N == 12) :- number_codes(N, "\n 12").
test(number_codes_compares_values) :- number_codes(1, "01"), number_chars(1, [C]), C == '1'.
test(bad_numerals, [forall(member(T, ["", "a", "1 ", "1.", "- 1"])), error(syntax_error(illegal_number))]) :-
    number_codes(_, T).
test(number_codes_needs_a_number, error(type_error(number, a))) :- number_codes(a, _).
test(number_string_fails_on_bad_syntax, fail) :- number_string(_, "a").
test(number_string_runs_both_ways, N-S == 42-"7") :- number_string(N, "42"), number_string(7, S).
test(name_prefers_numbers, Ns == [12, a, ' 12']) :- maplist(name, Ns, [`12`, `a`, ` 12`]).
test(case_keeps_the_length, U-L == 'AßÉ'-"ασ") :- upcase_atom(aßé, U), string_lower('ΑΣ', L).
test(string_code_counts_from_one, C == 233) :- string_code(2, "aé", C), \+ string_code(0, a, _), \+ string_code(2, a, _).
test(string_code_enumerates, all(I == [2, 4])) :- string_code(I, abab, 0'b).
test(get_string_code_checks_the_range, error(domain_error(range(1, 2), 3))) :- get_string_code(3, ab, _).
test(bytes_follow_the_encoding, Bs-S == [195, 169]-"a") :- string_bytes("é", Bs, utf8), string_bytes(S, [97, 0], utf16le).

test(numerals_convert_and_other_text_does_not, [A, B, C] == [16, no, 12]) :-
    atom_number('0x10', A), ( atom_number(abc, _) -> B = yes ; B = no ), number_codes(C, " 12").
test(string_builtins_compose, [S, C, T, N, U, A, M] == ["ab", 97, "ab1", 3, "b1", b1, 42]) :-
    string_chars(S, [a, b]),
    string_code(1, S, C),
    string_concat(S, 1, T),
    string_length(T, N),
    sub_string(T, 1, _, 0, U),
    atom_string(A, U),
    number_string(M, "42").
test(number_codes_reads_any_character_literal, [A, B, C] == [128512, 955, 233]) :-
    number_codes(A, [48, 39, 128512]), number_codes(B, [48, 39, 955]), number_codes(C, [48, 39, 233]).

test(every_character_has_one_atom) :-
    forall(between(0, 300, Code),
           ( char_code(Char, Code), atom_codes(Atom, [Code]), Atom == Char, atom_chars(Atom, [Listed]),
             Listed == Char, atom_concat(Char, ab, Longer), sub_atom(Longer, 0, 1, _, Part), Part == Char )).
test(texts_with_the_same_ends_are_different_atoms) :-
    forall(between(1, 3, _),
           ( atom_concat(same_start_1, '_same_end', First), atom_concat(same_start_2, '_same_end', Second),
             First \== Second, garbage_collect )).

:- end_tests(text_conversions).

:- begin_tests(text_joining).

test(concat_joins_any_atomics, A-S == '1a'-"a1") :- atom_concat(1, "a", A), string_concat(a, 1, S).
test(concat_removes_an_end, A-B == é-"b") :- atom_concat(A, b, éb), string_concat(é, B, éb).
test(concat_enumerates_splits, all(A+B == [''+aé, a+é, aé+''])) :- atom_concat(A, B, aé).
test(concat_respects_shared_variables, all(X == [ab])) :- atom_concat(X, X, abab).
test(concat_checks_as_text) :- atom_concat(1, 2, 12), \+ atom_concat(a, b, abc).
test(concat_needs_the_whole_or_both_parts, error(instantiation_error)) :- atom_concat(a, _, _).
test(concat_refuses_compounds, error(type_error(atomic, f(x)))) :- atom_concat(f(x), a, _).
test(lists_are_joined, A-B == 'a1b'-'a, 1') :- atomic_list_concat([a, 1, "b"], A), atomic_list_concat([a, 1], ', ', B).
test(splitting_gives_atoms, L == ['1', '', b]) :- atomic_list_concat(L, ',', '1,,b').
test(splitting_fills_holes, X == b) :- atomic_list_concat([a, X], ',', "a,b").
test(splitting_needs_a_separator, error(domain_error(non_empty_atom, ''))) :- atomic_list_concat(_, '', ab).
test(joining_needs_every_part, error(instantiation_error)) :- atomic_list_concat([a, _], _).
test(joining_refuses_compounds, error(type_error(text, f(x)))) :- atomic_list_concat([f(x)], _).
test(joining_to_a_string, S == "a-1") :- atomics_to_string([a, 1], -, S).
test(fields_are_padded, L == ["a", "b", "", "c"]) :- split_string(" a, b ,,c", ",", " ", L).
test(padding_alone_strips, L == ["a b"]) :- split_string("  a b ", "", " ", L).
test(separators_that_pad_merge, L == ["a", "b"]) :- split_string("//a//b//", "/", "/", L).
test(other_separators_do_not_merge, L == ["a", "", "", "b"]) :- split_string("a , b", " ,", " ", L).
test(empty_text_is_one_field, L == [""]) :- split_string("", ",", "", L).
test(lines_end_with_a_newline, L-S == ["a", "", "b"]-"a\nb\n") :- string_lines("a\n\nb\n", L), string_lines(S, [a, b]).
test(space_is_normalized, A-Cs == 'a b'-`c`) :- normalize_space(atom(A), "\ta \n b "), normalize_space(codes(Cs), ' c').

test(concat_splits_shortest_prefix_first, R == [''+ab, a+b, ab+'']) :- findall(A+B, atom_concat(A, B, ab), R).
test(a_separator_joins_and_splits, A/L == 'a-1-b'/[x, y, z]) :-
    atomic_list_concat([a, 1, "b"], '-', A), atomic_list_concat(L, ', ', 'x, y, z').
test(empty_fields_are_kept, R == ["a", "b", "", "c"]) :- split_string(" a, b ,,c", ",", " ", R).
test(normalized_space_goes_to_an_atom, R == 'a b') :- normalize_space(atom(R), "  a   b ").

:- end_tests(text_joining).

:- begin_tests(text_parts).

test(parts_come_in_order, all(S == ['', a, aé, '', é, ''])) :- sub_atom(aé, _, _, _, S).
test(occurrences_may_overlap, all(B-A == [1-2, 3-0])) :- sub_atom(bénéné, B, _, A, éné).
test(the_empty_part_is_everywhere, all(B == [0, 1, 2])) :- sub_atom(ab, B, _, _, '').
test(parts_are_compared_as_text) :- sub_atom(12, 1, _, _, 2), sub_string(abc, _, _, 0, c).
test(positions_may_be_shared, all(S == [abcd, bc, ''])) :- sub_atom(abcd, N, _, N, S).
test(out_of_range_fails, fail) :- sub_atom(ab, 1, 2, _, _) ; sub_atom(ab, _, 2, 1, _) ; sub_atom(ab, 100000000000000, _, _, _).
test(the_whole_must_be_bound, error(instantiation_error)) :- sub_atom(_, _, _, _, _).
test(positions_are_integers, error(type_error(integer, a))) :- sub_atom(ab, a, _, _, _).
test(positions_are_natural, error(domain_error(not_less_than_zero, -1))) :- sub_atom(ab, _, -1, _, _).
test(the_part_is_atomic, error(type_error(atom, f(x)))) :- sub_atom(ab, _, _, _, f(x)).
test(a_long_atom_is_indexed_in_any_order) :-
    findall(Code, ( between(1, 100, N), member(Base, [0, 0x400, 0x4e00]), Code is Base + N ), Codes),
    atom_codes(Atom, Codes),
    forall(member(Before, [0, 7, 8, 8, 299, 298, 160, 3, 200, 0]),
           ( nth0(Before, Codes, Code),
             sub_atom(Atom, Before, 1, _, Char),
             char_code(Char, Code),
             succ(Before, Position),
             string_code(Position, Atom, Code)
           )),
    \+ sub_atom(Atom, 300, 1, _, _),
    \+ sub_atom(Atom, 301, _, _, _).
test(case_can_be_ignored, B == 1) :- sub_atom_icasechk(aBc, B, bc).
test(wildcards_match) :- wildcard_match("[a-c]{x,y}?\\*", "bxz*"), wildcard_match("a*c", abbc), \+ wildcard_match("a*c", abcd).

test(every_mode_agrees_with_append, forall(member(Whole, ['', aaa, 'aé€aé']))) :-
    findall(part(B, L, A, S), part_by_append(Whole, B, L, A, S), Parts),
    forall(( member(Part, [part(1, 1, 9, b)|Parts]), partly_bound(Part, Call), Call = part(B, L, A, S) ),
           ( findall(Call, sub_atom(Whole, B, L, A, S), Found), findall(Call, member(Call, Parts), Found) )).

part_by_append(Whole, Before, Length, After, Part) :-
    atom_chars(Whole, Chars),
    append(Front, Rest, Chars),
    append(Middle, Back, Rest),
    maplist(length, [Front, Middle, Back], [Before, Length, After]),
    atom_chars(Part, Middle).

partly_bound(Term, Partial) :-
    Term =.. [Name|Arguments],
    maplist(kept_or_free, Arguments, Some),
    Partial =.. [Name|Some].

kept_or_free(X, X).
kept_or_free(_, _).

test(every_occurrence_has_its_offset, R == [1, 3]) :- findall(B, sub_atom(banana, B, _, _, ana), R).

test(a_big_integer_has_the_length_of_its_digits) :-
    forall(( member(Base, [2, 7, 10]), between(18, 400, Power), member(Offset, [-1, 0, 1]), member(Sign, [1, -1]) ),
           ( Integer is Sign * (Base ** Power + Offset), atom_codes(Integer, Codes), length(Codes, Length),
             atom_length(Integer, Length) )).
test(parts_of_a_number_are_enumerated, all(B-S == [0-'1', 1-'2', 2-'1'])) :- sub_atom(121, B, 1, _, S).
test(a_number_is_found_at_each_place, all(B == [0, 2])) :- sub_atom(a1a1, B, _, _, a1), sub_atom(121, B, _, _, 1).

:- end_tests(text_parts).

:- begin_tests(character_types).

test(letters_and_digits) :-
    char_type(é, alpha), char_type('1', alnum), char_type('_', csymf), \+ char_type('1', csymf), \+ char_type('_', alpha).
test(layout_and_marks) :- char_type('\n', space), \+ char_type('\n', white), char_type(€, punct), \+ char_type(' ', graph).
test(codes_and_characters_both_work) :- code_type(a, lower), char_type(97, lower), char_type("a", lower).
test(cases_are_partners, [L, U, C] == [a, 'A', 'É']) :-
    char_type('A', upper(L)), char_type(a, lower(U)), once(char_type(C, upper(é))).
test(conversions_run_backwards, L-U == a-0'A) :- once(char_type(L, to_lower('A'))), once(code_type(U, to_upper(0'a))).
test(digits_have_weights, [W, X, C] == [7, 15, '5']) :-
    char_type('7', digit(W)), code_type(0'F, xdigit(X)), once(char_type(C, digit(5))).
test(other_scripts_have_digits, W == 3) :- char_type('٣', decimal(W)).
test(characters_are_enumerated, all(C == ['\t', ' '])) :- char_type(C, white).
test(types_are_enumerated) :- findall(T, char_type('1', T), Ts), memberchk(digit(1), Ts), \+ memberchk(alpha, Ts).
test(the_end_of_file_has_one_type) :- code_type(-1, end_of_file), \+ code_type(-1, space).
test(one_side_must_be_bound, error(instantiation_error)) :- char_type(_, _).
test(the_type_must_exist, error(type_error(char_type, foo))) :- char_type(a, foo).
test(the_character_must_be_one, error(type_error(character, ab))) :- char_type(ab, alpha).

test(a_capital_is_alpha_and_upper, R == [alpha, upper]) :-
    findall(T, (member(T, [alpha, digit(_), space, upper, punct]), char_type('A', T)), R).

:- end_tests(character_types).

:- begin_tests(case_modes).

test(test_agrees_with_generation, forall(( member(Name, [to_lower, to_upper]), member(Given, [a, 'A', '1']) ))) :-
    Type =.. [Name, Given], char_type(Char, Type), char_type(Char, Type).

:- end_tests(case_modes).
