% library(http/json_convert).

:- use_module(library(http/json_convert)).

:- json_object
    point(x:integer, y:integer=0),
    mark(x:integer, y:integer) + [type=mark],
    shape(name:atom, corners:list(point), closed:boolean, size:(number|null)).

:- begin_tests(json_convert).

both(point(1, 2), json([x=1, y=2])).
both(mark(1, 2), json([x=1, y=2, type=mark])).
both([a, point(1, 2)], [a, json([x=1, y=2])]).
both(shape(s, [point(1, 2)], true, null), json([name=s, corners=[json([x=1, y=2])], closed= @(true), size= @(null)])).

test(to_json, [forall(both(Term, Expected)), true(Json == Expected)]) :-
    prolog_to_json(Term, Json).

reads(Json, Term) :-
    both(Term, Json).
reads(json([z=3, x=1]), point(1, 0)).
reads(json([x=a, at=json([x=1])]), json([x=a, at=point(1, 0)])).
reads(json([name=s, corners=[], closed= @(false)]), shape(s, [], false, null)).

test(from_json, [forall(reads(Json, Expected)), true(Term == Expected)]) :-
    json_to_prolog(Json, Term).

test(a_term_that_no_declaration_fits, error(type_error(json_term, point(a, 2)))) :-
    prolog_to_json(point(a, 2), _).

:- end_tests(json_convert).
