% Functions with lazy constructors and call-time choice, translated into ordinary clauses.
%
% A rule goes through three stages. expressions.pl turns it into a list of steps, matching.pl
% decides where the rules of one function force their arguments, and clauses.pl turns steps
% into goals. loading.pl collects the rules of a file and definitions.pl installs their clauses.
% suspensions.pl and prelude.pl are what runs.
%
% The arguments and the result of a function are never suspensions. Those are found only
% inside constructors, so only a variable from a nested pattern or a goal has to be tested.

:- module(functional,
          [ op(1150, fx, lazy),
            op(200, yfx, @),
            (lazy)/1,
            nf/2,
            value/2
          ]).

:- use_module(library(lazy_streams), [gen2lazy/2, eng/3]).

:- meta_predicate
    value(:, ?).

%!  value(:Expression, ?Normal) is nondet.
%   Normal is each result of Expression, with everything in it forced.
value(Qualified, Normal) :-
    strip_module(Qualified, Module, Written),
    must_be(acyclic, Written),
    phrase(prepared(Written, Expression), Constants),
    phrase(into(Expression, scope(Module, Expression-Constants), Result), Steps),
    phrase(body(Steps, target(interpreted, Module, _), [], Body), []),
    maplist(call, Constants),
    call(Module:Body),
    nf(Result, Normal).

%!  nf(?Term, ?Normal) is nondet.
%   Forces every suspension in Term, from left to right. Normal is then Term.
nf(Term, Normal) :-
    normalize(Term),
    Normal = Term.

:- include(functional/suspensions).
:- include(functional/prelude).
:- include(functional/expressions).
:- include(functional/conditions).
:- include(functional/clauses).
:- include(functional/matching).
:- include(functional/names).
:- include(functional/definitions).
:- include(functional/loading).
:- include('../common/cuts').
