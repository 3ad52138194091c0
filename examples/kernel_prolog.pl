% Kernel Prolog: control and term inspection from Horn clauses and three operations on
% sources: answer_source/3, get/2 and stop/1. There is no cut here and no builtin control.
%
%> first: a
%> not: yes
%> all: [a,b,c]
%> copy: f(x,x)
%> unbound: yes
%> parts: [point,1,2]
%> term: point(1,2)

:- use_module(library(fluents)).

% first(?Pattern, :Goal, -Result): the(Copy) for the first solution of Goal, or no.
first(Pattern, Goal, Result) :-
    answer_source(Pattern, Goal, Source),
    get(Source, Answer),
    stop(Source),
    same(Answer, Result).

same(Term, Term).

kernel_once(Goal) :-
    first(Goal, Goal, the(Goal)).

kernel_not(Goal) :-
    first(_, Goal, no).

kernel_findall(Pattern, Goal, Answers) :-
    answer_source(Pattern, Goal, Source),
    all_of(Source, Answers).

all_of(Source, Elements) :-
    get(Source, Result),
    all_from(Result, Source, Elements).

all_from(no, _, []).
all_from(the(Element), Source, [Element|Elements]) :-
    all_of(Source, Elements).

% An answer is a copy.
kernel_copy_term(Term, Copy) :-
    first(Term, same(_, _), the(Copy)).

% Only a variable has copies that are two different constants.
kernel_var(Term) :-
    kernel_copy_term(Term, one),
    kernel_copy_term(Term, another).

% Taking a term apart needs one more kind of source.
kernel_univ(Term, Parts) :-
    kernel_not(kernel_var(Term)),
    term_source(Term, Source),
    all_of(Source, Parts).
kernel_univ(Term, Parts) :-
    kernel_var(Term),
    list_source(Parts, Source),
    source_term(Source, Term).

letter(a).
letter(b).
letter(c).

report(Label, Value) :-
    format("~w: ~w~n", [Label, Value]).

main :-
    kernel_once(letter(First)),
    report(first, First),
    kernel_not(letter(z)),
    report(not, yes),
    kernel_findall(Letter, letter(Letter), Letters),
    report(all, Letters),
    kernel_copy_term(f(Original, Original), f(x, Shared)),
    report(copy, f(x, Shared)),
    kernel_var(Original),
    report(unbound, yes),
    kernel_univ(point(1, 2), Parts),
    report(parts, Parts),
    kernel_univ(Term, Parts),
    report(term, Term).
