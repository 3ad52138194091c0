% Lazy lists and pure input.

:- module(test_lazy_lists, []).
:- use_module(library(lazy_lists)).
:- use_module(library(pure_input)).
:- use_module('../support/generators').

count_up(Number, Next, Number) :-
    Next is Number + 1.

asked(Gen, Gen, Element) :-
    call(Gen, Element).

pair_of(Gen, Slice, Tail) :-
    (   call(Gen, X),
        call(Gen, Y)
    ->  Slice = [X, Y|Tail]
    ;   Slice = [],
        Tail = []
    ).

:- lazy_list_iterator(next_chars(In), Char, get_char(In, Char), Char == end_of_file).

loud_step(N, M, N) :- write(N), M is N + 1.

broken_step(N, M, N) :- ( N < 2 -> M is N + 1 ; throw(dry) ).

:- begin_tests(lazy_lists).

test(a_cell_is_computed_once_whatever_backtracking_happens, Calls == 4) :-
    counted([a, b, c], Gen, Counter),
    lazy_list(asked, Gen, List),
    \+ List = [x|_],
    findall(X-Y, ( member(X, List), member(Y, List) ), Pairs),
    length(Pairs, 9),
    calls(Counter, Calls).

test(nothing_is_computed_before_it_is_looked_at, Calls == 0-1) :-
    counted([a, b], Gen, Counter),
    lazy_list(asked, Gen, List),
    calls(Counter, Before),
    List = [_|_],
    calls(Counter, After),
    Calls = Before-After.

test(a_failed_match_leaves_nothing_behind, List == [f(1), f(2)]) :-
    lazy_findall(f(X), member(X, [1, 2]), List),
    \+ List = [f(_), f(3)],
    lazy_list_materialize(List).

test(backtracking_unbinds_an_element) :-
    lazy_findall(f(_), member(_, [1, 2]), List),
    \+ \+ List = [f(a), f(b)],
    List = [f(c), f(d)].

test(slices_end_with_an_empty_tail, List == [a, b, c, d]) :-
    counted([a, b, c, d], Gen, _),
    lazy_list(pair_of(Gen), List),
    lazy_list_materialize(List).

test(the_list_may_be_partly_bound) :-
    lazy_list(count_up, 1, [1, 2|_]),
    \+ lazy_list(count_up, 1, [1, 3|_]).

test(two_lazy_lists_unify_by_their_elements) :-
    lazy_findall(X, member(X, [1, 2]), A),
    lazy_findall(X, between(1, 2, X), B),
    lazy_findall(X, between(1, 3, X), C),
    \+ A = C,
    A = B.

test(the_open_end_is_a_residual_goal, X == 5) :-
    lazy_list(count_up, 5, List),
    copy_term(List, Copy, Goals),
    maplist(call, Goals),
    Copy = [X|_].

test(an_exception_can_be_retried, Caught == [dry, dry]) :-
    lazy_list([_, _, _]>>throw(dry), none, List),
    findall(Ball, ( between(1, 2, _), catch(List = [_|_], Ball, true) ), Caught).

test(good_terms_come_before_a_syntax_error, error(syntax_error(_))) :-
    open_string("a. b. c d.", In),
    lazy_list(lazy_read_terms(In, [chunk(10)]), List),
    catch(List = [a, b|Rest], _, fail),
    Rest = [_|_].

test(lines_come_in_the_type_asked_for, List == [one, two]) :-
    open_string("one\r\ntwo", In),
    lazy_list(lazy_read_lines(In, [as(atom)]), List),
    lazy_list_materialize(List).

test(codes_come_in_slices, List == `abcde`) :-
    open_string("abcde", In),
    lazy_list(lazy_get_codes(In, 2), List),
    lazy_list_materialize(List).

test(an_iterator_can_be_declared, List == [a, b, c]) :-
    open_string("abc", In),
    lazy_list(next_chars(In, 2), List),
    lazy_list_materialize(List).

test(a_predicate_that_needs_a_whole_list_computes_it, Sum == 6) :-
    lazy_findall(X, between(1, 3, X), List),
    sum_list(List, Sum).

test(a_partial_list_has_no_length, error(instantiation_error)) :-
    lazy_list_length([a|_], _).

test(unification_computes_cells, [A, B, C] == [5, 6, 7]) :-
    lazy_list(count_up, 5, [A, B, C|_]).

test(a_cell_is_made_only_when_needed_and_once, Output-A-B == "01"-0-1) :-
    with_output_to(string(Output),
                   ( lazy_list(loud_step, 0, Xs),
                     \+ Xs = [],
                     \+ \+ Xs = [_, _|_],
                     Xs = [A, B|_]
                   )).

test(ordinary_list_predicates_walk_it, X-Y == 50-71) :-
    lazy_list(count_up, 0, Xs),
    nth0(50, Xs, X),
    once(( member(Y, Xs), Y > 70 )).

test(lazy_findall_of_an_infinite_goal, A-B == 1-2) :-
    lazy_findall(X, between(1, inf, X), [A, B|_]).

test(materialize_and_length, [Xs == [a, b, c], N == 7]) :-
    lazy_findall(X, member(X, [a, b, c]), Xs),
    lazy_list_materialize(Xs),
    lazy_findall(2, Y, between(1, 7, Y), Ys),
    lazy_list_length(Ys, N).

test(an_exception_comes_with_its_cell, Ball == dry) :-
    lazy_list(broken_step, 0, Xs),
    catch(Xs = [_, _, _|_], Ball, true).

test(terms_from_a_stream, Ts == [a, b(1), c]) :-
    open_string("a. b(1). c.", In),
    lazy_list(lazy_read_terms(In, []), Ts),
    lazy_list_materialize(Ts).

test(two_lazy_findalls_interleave, Both == [2, 4]) :-
    lazy_findall(A, between(1, 6, A), As),
    lazy_findall(B, member(B, [2, 4, 9]), Bs),
    findall(X, (member(X, As), member(Y, Bs), X == Y), Both).

test(a_lazy_list_is_made_from_another, Squares == [1, 4, 9]) :-
    lazy_findall(N, between(1, 3, N), Numbers),
    lazy_findall(Square, (member(N, Numbers), Square is N * N), Squares),
    lazy_list_materialize(Squares).

:- end_tests(lazy_lists).

:- begin_tests(pure_input).

anything([]) -->
    [].
anything([Code|Codes]) -->
    [Code],
    anything(Codes).

skip_to(Wanted) -->
    [Code],
    (   { Code == Wanted }
    ->  []
    ;   skip_to(Wanted)
    ).

% Longer than a block of input.
long_text(Last, Text) :-
    format(string(Line), "~`-t~99|~n", []),
    length(Lines, 200),
    maplist(=(Line), Lines),
    append(Lines, [Last], Parts),
    atomic_list_concat(Parts, Text).

test(a_file_is_read_as_people_save_it, Codes == `é\nb`) :-
    with_file("\uFEFFé\r\nb", File, phrase_from_file(anything(Codes), File)).

test(an_empty_file_is_an_empty_list, Codes == []) :-
    with_file("", File, phrase_from_file(anything(Codes), File)).

test(a_grammar_backtracks_over_blocks) :-
    long_text("end", Text),
    with_file(Text, File, phrase_from_file(( skip_to(0'x) ; skip_to(0'e), "nd" ), File)).

test(the_file_is_closed_after_failure) :-
    with_file("a", File, ( \+ phrase_from_file("b", File), \+ is_open(File) )).

test(a_syntax_error_names_its_place, Place == file(File, 201, 2, 20002)) :-
    long_text("a!b", Text),
    with_file(Text, File,
              catch(phrase_from_file(( skip_to(0'!), syntax_error(bang) ), File),
                    error(syntax_error(bang), Place),
                    true)).

test(the_place_is_known_after_looking_ahead, Line-Offset == 1-3) :-
    long_text("end", Text),
    open_string(Text, In),
    stream_to_lazy_list(In, Codes),
    Codes = [_, _, _|Here],
    phrase(skip_to(0'e), Here, _),
    phrase(lazy_list_location(stream(_, Line, _, Offset)), Here, _).

test(characters_are_counted, Count == 2) :-
    open_string("é!x", In),
    stream_to_lazy_list(In, Codes),
    phrase(( skip_to(0'!), lazy_list_character_count(Count) ), Codes, _).

either --> "ab", "x" | "ab", "c".

up_to_nine(Count, Count, Codes, Codes).
up_to_nine(Count0, Count, [_|Codes], Rest) :-
    Count0 < 9,
    Next is Count0 + 1,
    up_to_nine(Next, Count, Codes, Rest).

count_to_end([], Count, Count).
count_to_end([_|Codes], Count0, Count) :-
    Next is Count0 + 1,
    count_to_end(Codes, Next, Count).

test(a_grammar_backtracks_over_a_stream) :-
    open_string("abc", In),
    once(phrase_from_stream(either, In)).

test(a_file_ends_once, Counts == [3]) :-
    with_file("abc", File, findall(Count, phrase_from_file(up_to_nine(0, Count), File), Counts)).

test(input_ends_once_at_any_length, [forall(member(Length, [0, 1, 2047, 2048, 2049, 32768])), true(Ends == [Length])]) :-
    format(string(Text), "~*c", [Length, 0'x]),
    open_string(Text, In),
    stream_to_lazy_list(In, Codes),
    findall(Count, count_to_end(Codes, 0, Count), Ends).

:- end_tests(pure_input).
