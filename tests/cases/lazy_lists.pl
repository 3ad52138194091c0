% Lazy lists and pure input.
:- use_module(library(lazy_lists)).
:- use_module(library(pure_input)).
:- discontiguous(case/1).

say(X) :- writeq(X), nl.
step(N, M, N) :- M is N + 1.
loud_step(N, M, N) :- say(made(N)), M is N + 1.
broken_step(N, M, N) :- ( N < 2 -> M is N + 1 ; throw(dry) ).
walk(0, [X|_], X) :- !.
walk(N, [_|Xs], X) :- M is N - 1, walk(M, Xs, X).
far(N, X) :- lazy_list(step, 0, Xs), walk(N, Xs, X).
lines(N0, N) --> [C], !, { C =:= 0'\n -> N1 is N0 + 1 ; N1 = N0 }, lines(N1, N).
lines(N, N) --> [].
either --> "ab", "x" | "ab", "c".
rest(Cs, Cs, []).
scratch(Goal, File) :- tmp_file(case, File), open(File, write, Out, [encoding(utf8)]), call(Goal, Out), close(Out).
text(Text, Out) :- write(Out, Text).
rows(N, Out) :- forall(between(1, N, I), format(Out, "row ~d of a long file~n", [I])).

case(unify_to_look) :- lazy_list(step, 5, [A, B, C|_]), say([A, B, C]).
%> [5,6,7]
case(each_cell_is_made_once) :- lazy_list(loud_step, 0, Xs), \+ Xs = [], \+ \+ Xs = [_, _|_], Xs = [A, B|_], say(A-B).
%> made(0)
%> made(1)
%> 0-1
case(ordinary_list_predicates) :- lazy_list(step, 0, Xs), nth0(50, Xs, X), once(( member(Y, Xs), Y > 70 )), say(X-Y).
%> 50-71
case(lazy_findall_of_an_infinite_goal) :- lazy_findall(X, between(1, inf, X), [A, B|_]), say(A-B).
%> 1-2
case(materialize_and_length) :-
    lazy_findall(X, member(X, [a, b, c]), Xs), lazy_list_materialize(Xs), say(Xs),
    lazy_findall(2, Y, between(1, 7, Y), Ys), lazy_list_length(Ys, N), say(N).
%> [a,b,c]
%> 7
case(exception_from_the_producer) :- lazy_list(broken_step, 0, Xs), catch(Xs = [_, _, _|_], E, say(E)).
%> dry
case(terms_from_a_stream) :-
    open_string("a. b(1). c.", In), lazy_list(lazy_read_terms(In, []), Ts), lazy_list_materialize(Ts), say(Ts).
%> [a,b(1),c]
case(grammar_backtracks_over_input) :- open_string("abc", In), ( phrase_from_stream(either, In) -> say(parsed) ; say(failed) ).
%> parsed
case(consumed_cells_are_collected) :- far(5000000, X), say(X).
%> 5000000
%! memory 48
case(big_file_in_constant_space) :- scratch(rows(2000000), F), phrase_from_file(lines(0, N), F), delete_file(F), say(N).
%> 2000000
%! memory 48
