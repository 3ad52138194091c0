% What is written with quotes reads back as the same term.

:- begin_tests(round_trips).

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

nest(0, T, T) :- !.
nest(N, T0, T) :- M is N - 1, nest(M, s(T0, x), T).

test(a_long_list_reads_back_from_a_file, X == 200000) :-
    numlist(1, 200000, Ns),
    tmp_file(long, F),
    open(F, write, O),
    writeq(O, data(Ns)),
    write(O, '.'),
    nl(O),
    close(O),
    open(F, read, In),
    read(In, data(Back)),
    close(In),
    delete_file(F),
    ( Back == Ns -> length(Back, X) ; X = changed ).

test(a_very_deep_term_reads_back, N == 1000001) :-
    nest(200000, z, A),
    term_to_atom(A, Text),
    term_to_atom(B, Text),
    A == B,
    atom_length(Text, N).

:- end_tests(round_trips).
