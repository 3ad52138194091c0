% Indexes, clause stores, predicates and modules. Each workload takes time in proportion to N.

:- discontiguous size/2, workload/2.
:- dynamic fact/1, wide/20, queue/1.

each(Count, Number, Goal) :-
    forall(between(1, Count, Number), Goal).

% Stores a term for each number, and finds each again with its last part unknown.
look_up_each(Shape, Count) :-
    each(Count, Number, ( call(Shape, Number, x, Term), assertz(fact(Term)) )),
    each(Count, Number, ( call(Shape, Number, _, Term), fact(Term) )).

deep(Key, Rest, m:f(g(h([a, Key], Rest)))).

late(Key, Rest, row(a, b, c, d, e, f, g, h, i, Rest, Key)).

% Neither key alone leaves few clauses.
paired(Key, Rest, p(f(High, Rest), g(Low))) :-
    divmod(Key, 300, High, Low).

wide(Key, Rest, Head) :-
    length(Alike, 18),
    maplist(=(a), Alike),
    append(Alike, [Key, Rest], Arguments),
    Head =.. [wide|Arguments].

name_of(Number, Name) :-
    atom_concat(name, Number, Name).

define(Number) :-
    name_of(Number, Name),
    Head =.. [Name, Number],
    assertz(Head).

size(index_deep, 30000).
workload(index_deep, N) :-
    look_up_each(deep, N).

size(index_late, 30000).
workload(index_late, N) :-
    look_up_each(late, N).

size(index_two_places, 30000).
workload(index_two_places, N) :-
    look_up_each(paired, N).

size(index_wide, 10000).
workload(index_wide, N) :-
    each(N, Number, ( wide(Number, x, Head), assertz(Head) )),
    each(N, Number, ( wide(Number, _, Head), Head )).

size(retract_behind, 50000).
workload(retract_behind, N) :-
    assertz(queue(stays)),
    each(N, Number, assertz(queue(item(Number)))),
    each(N, _, once(( clause(queue(Item), true, Reference), Item \== stays, erase(Reference) ))).

size(nth_clause, 30000).
workload(nth_clause, N) :-
    each(N, Number, assertz(fact(Number))),
    each(N, Number, ( nth_clause(fact(_), Number, Reference), nth_clause(_, Index, Reference), Index == Number )).

size(nth_clause_erased, 30000).
workload(nth_clause_erased, N) :-
    each(N, Number, ( assertz(fact(Number)), assertz(fact(Number)) )),
    each(N, Number, ( nth_clause(fact(_), Number, Reference), erase(Reference) )).

size(current_predicate, 10000).
workload(current_predicate, N) :-
    each(N, Number, define(Number)),
    each(N, Number, ( name_of(Number, Name), once(current_predicate(Name/_)) )).

size(abolish, 10000).
workload(abolish, N) :-
    each(N, Number, ( define(Number), name_of(Number, Name), call(Name, _), abolish(Name/1) )).

size(modules, 3000).
workload(modules, N) :-
    each(N, Number, ( name_of(Number, Module), assertz(Module:(p(X) :- member(X, [1]))), Module:p(_) )),
    each(N, Number, ( name_of(Number, Module), current_module(Module) )).

size(loaded_modules, 500).
workload(loaded_modules, N) :-
    each(N, Number, load_module(Number)).

load_module(Number) :-
    name_of(Number, Name),
    format(string(Text), ":- module(~q, [~q/0]). ~q :- member(_, [1]).", [Name, Name, Name]),
    setup_call_cleanup(open_string(Text, Stream), load_files(Name, [stream(Stream)]), close(Stream)),
    Name.
