:- module(json_convert,
          [ (json_object)/1, prolog_to_json/2, json_to_prolog/2, op(1150, fx, json_object)
          ]).

% Converting between a program's own terms and the json/1 terms of library(json).

:- meta_predicate
    prolog_to_json(:, -),
    json_to_prolog(+, :).

:- multifile declared/4.                % Name, Module, Fields, ConstantMembers
:- dynamic declared/4.

:- include('../common/directives').

%!  json_object(+Declarations) is det.
%   A directive such as `:- json_object point(x:integer, y:integer=0) + [type=point]`. A type is one of
%   must_be/2, the Name or Name/Arity of another object, list(Type), or (Type|Type). A field of the type
%   `null` may be absent. The members after `+` are in every such object.
json_object(Declarations) :-
    must_be_directive(json_object(Declarations)),
    prolog_load_context(module, Module),
    declared_items(Declarations, Items),
    maplist(declaration(Module), Items, Clauses),
    compile_aux_clauses(Clauses).

declaration(Module, Item, json_convert:declared(Name, Module, Fields, Constants)) :-
    (   subsumes_term(_ + _, Item)
    ->  Item = Record + Constants,
        must_be(list, Constants)
    ;   Record = Item,
        Constants = []
    ),
    must_be(compound, Record),
    compound_name_arguments(Record, Name, Arguments),
    maplist(field, Arguments, Fields).

% Defaults is empty or has the one default.
field(Argument, field(Key, Type, Defaults)) :-
    must_be(nonvar, Argument),
    (   Argument = (Typed = Default)
    ->  Defaults = [Default]
    ;   Typed = Argument,
        Defaults = []
    ),
    (   Typed = Key:Type
    ->  must_be(nonvar, Type)
    ;   Typed-Type = Key-any
    ),
    must_be(atom, Key).

% A module sees its own declarations, and then those of user.
visible(Module, Name, Fields, Constants) :-
    (   declared(Name, Module, Fields, Constants)
    ;   Module \== user,
        declared(Name, user, Fields, Constants)
    ).

is_object_type(Type, Module, Name, Arity) :-
    (   Type = Name/Arity
    ->  true
    ;   Name = Type,
        once(visible(Module, Name, _, _))
    ).

%!  prolog_to_json(:Term, -Json) is det.
%   Json is Term, with an object for each compound in it, by the first declaration that fits.
prolog_to_json(Module:Term, Json) :-
    must_be(acyclic, Term),
    must_be(ground, Term),
    (   to_json(any, Module, Term, Found)
    ->  Json = Found
    ;   type_error(json_term, Term)
    ).

to_json(Type, Module, Term, Json) :-
    (   Type = '|'(First, Second)
    ->  (   to_json(First, Module, Term, Json)
        ->  true
        ;   to_json(Second, Module, Term, Json)
        )
    ;   element_type(Type, Term, Element)
    ->  maplist(to_json(Element, Module), Term, Json)
    ;   Type == any
    ->  (   ( atomic(Term) ; memberchk(Term, [@(true), @(false), @(null)]) )
        ->  Json = Term
        ;   object_to_json(Module, _, _, Term, Json)
        )
    ;   Type == boolean
    ->  (   memberchk(Term, [true, on, 1, @(true)])
        ->  Json = @(true)
        ;   memberchk(Term, [false, fail, off, 0, @(false)]),
            Json = @(false)
        )
    ;   Type == null
    ->  memberchk(Term, [null, @(null)]),
        Json = @(null)
    ;   is_object_type(Type, Module, Name, Arity)
    ->  object_to_json(Module, Name, Arity, Term, Json)
    ;   is_of_type(Type, Term),
        Json = Term
    ).

% Term is a list that Type allows, and Element is the type of its elements.
element_type(Type, Term, Element) :-
    is_list(Term),
    memberchk(Type-Element, [list(Inner)-Inner, list-any, any-any]).

object_to_json(Module, Name, Arity, Term, json(Members)) :-
    compound(Term),
    compound_name_arity(Term, Name, Arity),
    compound_name_arguments(Term, Name, Values),
    visible(Module, Name, Fields, Constants),
    foldl(member_to_json(Module), Fields, Values, Members, Constants),
    !.

member_to_json(Module, field(Key, Type, _), Value, [Key = Json|Members], Members) :-
    to_json(Type, Module, Value, Json).

%!  json_to_prolog(+Json, :Term) is det.
%   Term is Json, with a compound for each object in it that a declaration fits. Of several, the one with
%   the most fields is taken.
json_to_prolog(Json, Module:Term) :-
    must_be(acyclic, Json),
    must_be(nonvar, Json),
    from_json(any, Module, Json, Found),
    Term = Found.

from_json(Type, Module, Json, Term) :-
    (   var(Json)
    ->  Term = Json
    ;   Type = '|'(First, Second)
    ->  (   from_json(First, Module, Json, Term)
        ->  true
        ;   from_json(Second, Module, Json, Term)
        )
    ;   element_type(Type, Json, Element)
    ->  maplist(from_json(Element, Module), Json, Term)
    ;   Type == any
    ->  (   object_from_json(Module, _, _, Json, Found)
        ->  Term = Found
        ;   Json = json(Members),
            is_list(Members)
        ->  maplist(untyped_member(Module), Members, Converted),
            Term = json(Converted)
        ;   Term = Json
        )
    ;   Type == boolean
    ->  Json = @(Term),
        memberchk(Term, [true, false])
    ;   Type == null
    ->  Json == @(null),
        Term = null
    ;   is_object_type(Type, Module, Name, Arity)
    ->  object_from_json(Module, Name, Arity, Json, Term)
    ;   is_of_type(Type, Json),
        Term = Json
    ).

untyped_member(Module, Member, Converted) :-
    (   subsumes_term(_ = _, Member)
    ->  Member = (Key = Json),
        from_json(any, Module, Json, Term),
        Converted = (Key = Term)
    ;   Converted = Member
    ).

% Of declarations with as many fields, a constant member counts for one if it is there, and else against.
object_from_json(Module, Name, Arity, json(Members), Term) :-
    is_list(Members),
    findall(rank(Arity, Score)-(Name-Fields),
            (   visible(Module, Name, Fields, Constants),
                length(Fields, Arity),
                \+ ( member(Key = Value, Constants),
                     memberchk(Key = Other, Members),
                     Other \== Value
                   ),
                intersection(Constants, Members, Present),
                length(Present, Found),
                length(Constants, Wanted),
                Score is 2 * Found - Wanted
            ),
            Ranked),
    sort(1, @>=, Ranked, Best),
    member(_-(Name-Fields), Best),
    maplist(field_from_json(Module, Members), Fields, Values),
    !,
    compound_name_arguments(Term, Name, Values).

field_from_json(Module, Members, field(Key, Type, Defaults), Value) :-
    (   memberchk(Key = Json, Members)
    ->  from_json(Type, Module, Json, Value)
    ;   Defaults = [Value]
    ->  true
    ;   Type \== any,
        from_json(Type, Module, @(null), Value)
    ).
