% Any acyclic term as a value that can be written as JSON.
:- module(term_to_json, [term_to_json/2, term_to_json/3]).

%!  term_to_json(@Term, -JSON) is det.
%!  term_to_json(@Term, +Bindings, -JSON) is det.
%   JSON has a dict with the keys `functor` and `args` for each compound of Term, and a string for each
%   variable: its name among the Name=Variable of Bindings, or else a letter, or `_` if it occurs once.
term_to_json(Term, JSON) :-
    term_to_json(Term, [], JSON).

term_to_json(Term, Bindings, JSON) :-
    must_be(acyclic, Term),
    must_be(list, Bindings),
    copy_term_nat(Term-Bindings, Copy-Names),
    maplist(bind_name, Names),
    numbervars(Copy, 0, _, [singletons(true)]),
    json_value(Copy, Value),
    JSON = Value.

bind_name(Name=Variable) :-
    ignore(Variable = '$VAR'(Name)).

json_value(Term, Value) :-
    (   Term = '$VAR'(Name)
    ->  (   integer(Name)
        ->  format(string(Value), "~W", [Term, [numbervars(true)]])
        ;   format(string(Value), "~w", [Name])
        )
    ;   is_list(Term)
    ->  maplist(json_value, Term, Value)
    ;   is_dict(Term)
    ->  dict_pairs(Term, Tag, Pairs0),
        pairs_keys_values(Pairs0, Keys, Terms),
        maplist(json_value, Terms, Values),
        pairs_keys_values(Pairs, Keys, Values),
        dict_pairs(Value, Kept, Pairs),
        (   atom(Tag)
        ->  Kept = Tag
        ;   true
        )
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(json_value, Arguments, Values),
        dict_pairs(Value, json, [args-Values, functor-Name])
    ;   is_json_scalar(Term)
    ->  Value = Term
    ;   format(atom(Value), "~w", [Term])
    ).

% JavaScript would round an integer beyond 53 bits.
is_json_scalar(Term) :-
    (   integer(Term)
    ->  abs(Term) < 1 << 53
    ;   atom(Term)
    ;   string(Term)
    ;   float(Term)
    ).
