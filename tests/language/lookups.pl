% Indexes and positions find what a plain scan does.

:- begin_tests(lookups).

:- dynamic row/2.

random_term(Depth, Term) :-
    random_between(1, 20, Choice),
    (   Choice =< 2
    ->  true
    ;   ( Depth =:= 0 ; Choice =< 4 )
    ->  random_member(Term, [a, b, c, 1, 2, 1.5, "s", []])
    ;   Inner is Depth - 1,
        ( Choice =< 18 -> Term = f(A, B) ; Term = g(A, B, x) ),
        random_term(Inner, A),
        random_term(Inner, B)
    ).

% Model lists the rows in order.
step(Number, Model0, Model) :-
    random_term(3, Term),
    random_member(Action, [add, add, add, push, remove, remove]),
    act(Action, Term-Number, Model0, Model),
    random_term(3, Pattern),
    findall(N, row(Pattern, N), Found),
    findall(N, member(Pattern-N, Model), Found),
    (   random_member(_-Chosen, Model)
    ->  once(nth1(Index, Model, _-Chosen)),
        once(clause(row(_, Chosen), true, Reference)),
        nth_clause(row(_, _), Index, Same), Same == Reference,
        nth_clause(_, Position, Reference), Position == Index
    ;   true
    ).

act(add, Term-Number, Model0, Model) :- assertz(row(Term, Number)), append(Model0, [Term-Number], Model).
act(push, Term-Number, Model, [Term-Number|Model]) :- asserta(row(Term, Number)).
act(remove, _, Model0, Model) :- ( random_select(_-Number, Model0, Model) -> retract(row(_, Number)) ; Model = Model0 ).

test(indexes_on_any_subterm, forall(between(1, 2, Seed))) :-
    set_random(seed(Seed)), retractall(row(_, _)), numlist(1, 400, Numbers),
    once(foldl(step, Numbers, [], _)).
test(a_reader_sees_the_clauses_that_later_ones_skip, Seen == All) :-
    retractall(row(_, _)), numlist(1, 100, All), forall(member(N, All), assertz(row(x, N))),
    findall(N, ( row(_, N), ( N =:= 1 -> erase_middle ; true ) ), Seen).

erase_middle :-
    forall(between(10, 40, N), ( retract(row(_, N)), findall(M, row(_, M), Left), length(Left, Count), Count =:= 109 - N )).

test(nth_clause_while_clauses_come_and_go) :-
    set_random(seed(3)), retractall(row(_, _)), numlist(1, 200, Numbers),
    forall(member(N, Numbers), assertz(row(x, N))),
    forall(member(N, Numbers), (
        random_member(Change, [asserta(row(x, -N)), assertz(row(x, -N)), ignore(retract(row(_, N)))]), Change,
        Index is 70 + N mod 50, findall(M, row(_, M), All), nth1(Index, All, Expected),
        nth_clause(row(_, _), Index, Reference), clause(row(_, Found), true, Reference), Found == Expected,
        ( maybe -> erase(Reference) ; true )
    )).
test(nth_clause_enumerates, all(Index-N == [1-5, 2-6])) :-
    retractall(row(_, _)), assertz(row(a, 5)), assertz(row(b, 6)),
    nth_clause(row(_, _), Index, Reference), clause(row(_, N), true, Reference).
test(current_predicate_by_name, all(Arity == [0, 2, 40])) :-
    forall(member(Arity, [40, 0, 2]), dynamic(several/Arity)), current_predicate(several/Arity).

test(positions_in_long_text, forall(member(Length, [85, 86, 128, 129, 256, 257, 700]))) :-
    set_random(seed(Length)),
    findall(Code, ( between(1, Length, _), random_member(Code, [0'a, 0x3bb, 0x20ac, 0x1f600]) ), Codes),
    string_codes(String, Codes), atom_codes(Atom, Codes),
    forall(member(Text, [String, Atom]),
           (   atom_length(Text, Length),
               atom_codes(Text, Codes),
               forall(nth1(Position, Codes, Code), found_at(Text, Length, Position, Code)),
               \+ sub_atom(Text, Length, 1, _, _),
               sub_atom(Text, Length, 0, 0, '')
           )).

found_at(Text, Length, Position, Code) :-
    string_code(Position, Text, Code),
    Before is Position - 1,
    sub_atom(Text, Before, 1, After, Char),
    char_code(Char, Code),
    After =:= Length - Position.

:- end_tests(lookups).
