% portray_clause/1 and listing/1.

:- begin_tests(listing).

:- dynamic stored/2.

stored(1, "text").
stored(X, Y) :- X > 1, stored(Y, _).

lines(Goal, Lines) :-
    with_output_to(string(Text), Goal),
    split_string(Text, "\n", "", Parts),
    once(append(Lines, [""], Parts)).

awkward((a :- ( b ; c ), \+ ( d, e ), ( f -> g ))).
awkward((a :- ( ( b ; c ) ; d ))).
awkward((a :- ( ( b -> c ) -> d ; e *-> f ; g ))).
awkward((a :- ( ( b ; c ) -> d ))).
awkward((a(X) :- X = (b :- c), Y = (+), m:( Y, b ), _ = #)).
awkward((a :- \+ \+ ( b ; c ))).
awkward((:- dynamic(a/1), b = #)).
awkward((a, [x] --> b, { c, d }, "e")).
awkward(f(- 1, -(-(1)), 'A b', [_|_], {x}, (a, b))).
awkward(+).

test(fact, L == ["f(A, _, A, 'B c', \"s\", [1, 2])."]) :-
    lines(portray_clause(f(X, _, X, 'B c', "s", [1, 2])), L).
test(true_body_is_left_out, L == ["a."]) :- lines(portray_clause((a :- true)), L).
test(branches_line_up, L == ["a :-", "    (   b", "    ->  c,", "        d", "    ;   e", "    )."]) :-
    lines(portray_clause((a :- ( b -> c, d ; e ))), L).
test(negated_conjunction, L == ["a :-", "    \\+ ( b,", "         c", "       )."]) :-
    lines(portray_clause((a :- \+ ( b, c ))), L).
test(goal_arguments_are_laid_out, L == ["a :-", "    forall(b,", "           ( c,", "             d", "           ))."]) :-
    lines(portray_clause((a :- forall(b, ( c, d )))), L).
test(given_names_are_used, L == ["f(A, B, B)."]) :-
    lines(( current_output(S), portray_clause(S, f(X, Y, Y), [variable_names(['A' = X])]) ), L).
test(binds_nothing, true(var(X))) :- lines(portray_clause(f(X, X)), _).
test(reads_back, [forall(awkward(Clause)), Back =@= Clause]) :-
    with_output_to(string(Text), portray_clause(Clause)), term_string(Back, Text).
test(listing_declares_and_prints,
     L == [ ":- dynamic fact/1.", "", "fact(1).", "" ]) :-
    retractall(listed:fact(_)), assertz(listed:fact(1)), lines(listing(listed:fact/1), L).
test(listing_by_name_shows_every_clause) :-
    lines(listing(stored), L), memberchk("stored(1, \"text\").", L), memberchk("stored(X, Y) :-", L).
test(names_can_be_generated) :- lines(listing(stored, [variable_names(generated)]), L), memberchk("stored(A, B) :-", L).
test(source_is_shown_as_written) :- lines(listing(stored, [source(true)]), L), memberchk("stored(X, Y) :- X > 1, stored(Y, _).", L).
test(library_predicate_has_its_module) :- lines(listing(pairs_keys/2), [First|_]), sub_string(First, 0, _, _, "pairs:pairs_keys(").
test(builtin_is_only_named, L == ["%   Foreign: system:atom_length/2", ""]) :- lines(listing(atom_length), L).
test(one_clause_by_reference, L == ["stored(1, \"text\")."]) :- nth_clause(stored(_, _), 1, R), lines(listing(R), L).
test(margin, L == ["  a :-", "      b."]) :- lines(portray_clause(current_output, (a :- b), [indent(2)]), L).
test(long_goal_is_wrapped, [L == ["a :-", "    f(b,", Last], Back == (a :- f(b, Long))]) :-
    format(atom(Long), "~`ct~75|", []), format(string(Last), "      ~w).", [Long]),
    lines(portray_clause((a :- f(b, Long))), L), atomics_to_string(L, Text), term_string(Back, Text).
test(listing_of_nothing, error(existence_error(procedure, _))) :- listing(never_defined).

test(variables_are_named_across_branches,
     Text == "p(A, B) :-\n    q(A),\n    (   r(B)\n    ->  s\n    ;   \\+ t(_)\n    ).\n") :-
    with_output_to(string(Text), portray_clause((p(X, Y) :- q(X), ( r(Y) -> s ; \+ t(_) )))).

% Prints the count of the variable names that write_term/2 was given, in place of each goal.
count_names(Term, Options) :-
    Term = goal(_, _),
    memberchk(variable_names(Names), Options),
    length(Names, Count),
    write(Count).

test(a_goal_is_written_with_the_names_of_its_own_variables_only, L == ["p :-", "    2,", "    1,", "    2."]) :-
    Clause = (p :- goal(X, _), goal(X, X), goal(_, _)),
    lines(portray_clause(current_output, Clause, [portray_goal(plunit_listing:count_names)]), L).
test(letters_skip_the_given_names, L == ["f(A, C, B, B, _)."]) :-
    lines(portray_clause(current_output, f(X, Y, Z, Z, _), [variable_names(['A' = X, 'C' = Y])]), L).
test(a_bad_name_is_an_error_even_if_unused, error(domain_error(variable_name, lower))) :-
    lines(portray_clause(current_output, a, [variable_names([lower = _])]), _).

:- end_tests(listing).
