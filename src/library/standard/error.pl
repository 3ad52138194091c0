% Raising the ISO errors, and checking arguments against named types.
% A program adds a type with a clause for error:has_type/2, which knows the standard types too.
:- module(error,
          [ must_be/2, is_of_type/2, current_type/3,
            instantiation_error/1, uninstantiation_error/1, type_error/2,
            domain_error/2, existence_error/2, existence_error/3,
            permission_error/3, representation_error/1, resource_error/1,
            syntax_error/1
          ]).

:- multifile has_type/2.
:- dynamic has_type/2.

%!  instantiation_error(@Term) is det.
%   Raises the error that says Term is not bound enough.
instantiation_error(_) :-
    throw(error(instantiation_error, _)).

%!  uninstantiation_error(@Term) is det.
%   Raises the error that says Term should have been a variable.
uninstantiation_error(Term) :-
    throw(error(uninstantiation_error(Term), _)).

%!  type_error(+Type, @Term) is det.
%   Raises the error that says Term is not of Type.
type_error(Type, Term) :-
    throw(error(type_error(Type, Term), _)).

%!  domain_error(+Domain, @Term) is det.
%   Raises the error that says Term has the right type but lies outside Domain.
domain_error(Domain, Term) :-
    throw(error(domain_error(Domain, Term), _)).

%!  existence_error(+Kind, @Name) is det.
%   Raises the error that says nothing of this Kind is called Name.
existence_error(Kind, Name) :-
    throw(error(existence_error(Kind, Name), _)).

%!  existence_error(+Kind, @Name, @Place) is det.
%   Raises the error that says nothing of this Kind in Place is called Name.
existence_error(Kind, Name, Place) :-
    throw(error(existence_error(Kind, Name, Place), _)).

%!  permission_error(+Action, +Kind, @Term) is det.
%   Raises the error that says Action is not allowed on Term, which is of Kind.
permission_error(Action, Kind, Term) :-
    throw(error(permission_error(Action, Kind, Term), _)).

%!  representation_error(+Limit) is det.
%   Raises the error that says a Limit of the implementation was passed.
representation_error(Limit) :-
    throw(error(representation_error(Limit), _)).

%!  resource_error(+Resource) is det.
%   Raises the error that says Resource ran out.
resource_error(Resource) :-
    throw(error(resource_error(Resource), _)).

%!  syntax_error(+Cause) is det.
%   Raises the error that says some text could not be parsed.
syntax_error(Cause) :-
    throw(error(syntax_error(Cause), _)).

%!  must_be(+Type, @Term) is det.
%   Raises an instantiation or type error unless Term is of Type. The types are
%   any, acyclic, atom, atomic, between(Low, High), boolean, callable, char,
%   chars, code, codes, compound, constant, cyclic, dict, encoding, float, ground,
%   integer, list, list(Type), list_or_partial_list, negative_integer, nonneg,
%   nonvar, number, oneof(List), pair, positive_integer, proper_list, rational,
%   stream, string, symbol, text, type, var, and those of error:has_type/2.
must_be(Type, Term) :-
    (   is_of_type(Type, Term)
    ->  true
    ;   complain(Type, Term)
    ).

%!  is_of_type(+Type, @Term) is semidet.
%   Term is of Type, one of the types of must_be/2.
is_of_type(Type, Term) :-
    (   var(Type)
    ->  instantiation_error(Type)
    ;   built_in_type(Type, Term)
    ->  true
    ;   has_type(Type, Term)
    ->  true
    ).

has_type(Type, Term) :-
    built_in_type(Type, Term).

%!  current_type(?Type, @Term, -Test) is nondet.
%   Type is known to must_be/2, and the goal Test checks that Term is of it.
current_type(Type, Term, error:built_in_type(Type, Term)) :-
    type_name(Type).
current_type(Type, Term, error:Test) :-
    clause(has_type(Type, Term), Test),
    Test \= built_in_type(_, _).

type_name(Type) :-
    member(Type,
           [ any, acyclic, atom, atomic, between(_, _), boolean, callable, char,
             chars, code, codes, compound, constant, cyclic, dict, encoding, float,
             ground, integer, list, list(_), list_or_partial_list,
             negative_integer, nonneg, nonvar, number, oneof(_), pair,
             positive_integer, proper_list, rational, stream, string, symbol,
             text, type, var
           ]).

built_in_type(any, _).
built_in_type(acyclic, Term) :- acyclic_term(Term).
built_in_type(atom, Term) :- atom(Term).
built_in_type(atomic, Term) :- atomic(Term).
built_in_type(between(Low, High), Term) :- in_range(Low, High, Term).
built_in_type(boolean, Term) :- ( Term == true -> true ; Term == false ).
built_in_type(callable, Term) :- callable(Term).
built_in_type(char, Term) :- atom(Term), atom_length(Term, 1).
built_in_type(chars, Term) :- built_in_type(list(char), Term).
built_in_type(code, Term) :- in_range(0, 0x10FFFF, Term).
built_in_type(codes, Term) :- built_in_type(list(code), Term).
built_in_type(compound, Term) :- compound(Term).
built_in_type(constant, Term) :- atomic(Term).
built_in_type(cyclic, Term) :- \+ acyclic_term(Term).
built_in_type(dict, Term) :- is_dict(Term).
built_in_type(encoding, Term) :- atom(Term), encoding_name(Term).
built_in_type(float, Term) :- float(Term).
built_in_type(ground, Term) :- ground(Term).
built_in_type(integer, Term) :- integer(Term).
built_in_type(list, Term) :- is_list(Term).
built_in_type(list(Type), Term) :- is_list(Term), all_of_type(Term, Type).
built_in_type(list_or_partial_list, Term) :- open_or_closed_list(Term).
built_in_type(negative_integer, Term) :- integer(Term), Term < 0.
built_in_type(nonneg, Term) :- integer(Term), Term >= 0.
built_in_type(nonvar, Term) :- nonvar(Term).
built_in_type(number, Term) :- number(Term).
built_in_type(oneof(Choices), Term) :- ground(Term), \+ \+ memberchk(Term, Choices).
built_in_type(pair, Term) :- nonvar(Term), Term = _-_.
built_in_type(positive_integer, Term) :- integer(Term), Term > 0.
built_in_type(proper_list, Term) :- is_list(Term).
built_in_type(rational, Term) :- rational(Term).
built_in_type(stream, Term) :- nonvar(Term), is_stream(Term).
built_in_type(string, Term) :- string(Term).
built_in_type(symbol, Term) :- atom(Term).
built_in_type(text, Term) :- text(Term).
built_in_type(type, Term) :- nonvar(Term), \+ \+ current_type(Term, _, _).
built_in_type(var, Term) :- var(Term).

in_range(Low, High, Term) :-
    (   integer(Low),
        ( integer(High) ; High == inf ; High == infinite )
    ->  integer(Term),
        Term >= Low,
        (   integer(High)
        ->  Term =< High
        ;   true
        )
    ;   number(Term),
        Term >= Low,
        Term =< High
    ).

encoding_name(Name) :-
    memberchk(Name,
              [ octet, ascii, iso_latin_1, text, utf8, unicode_be, unicode_le,
                utf16be, utf16le, wchar_t
              ]).

open_or_closed_list(Term) :-
    '$skip_list'(_, Term, Tail),
    (   var(Tail)
    ->  true
    ;   Tail == []
    ).

text(Term) :- atom(Term).
text(Term) :- string(Term).
text(Term) :- built_in_type(chars, Term).
text(Term) :- built_in_type(codes, Term).

all_of_type([], _).
all_of_type([Term|Terms], Type) :-
    is_of_type(Type, Term),
    all_of_type(Terms, Type).

% Raises the error that best says why Term is not of Type.
complain(Type, _) :-
    \+ current_type(Type, _, _),
    !,
    existence_error(type, Type).
complain(var, Term) :-
    !,
    uninstantiation_error(Term).
complain(acyclic, Term) :-
    !,
    domain_error(acyclic_term, Term).
complain(cyclic, Term) :-
    !,
    domain_error(cyclic_term, Term).
complain(Type, Term) :-
    list_type(Type, Reported, ElementType),
    !,
    '$skip_list'(_, Term, Tail),
    (   get_attr(Tail, lazy_lists, _)
    ->  lazy_list_materialize(Tail),
        must_be(Type, Term)
    ;   var(Tail)
    ->  instantiation_error(Term)
    ;   Tail == []
    ->  forall(member(Element, Term), must_be(ElementType, Element))
    ;   type_error(Reported, Term)
    ).
complain(Type, Term) :-
    (   var(Term)
    ;   \+ ground(Term),
        memberchk(Type, [ground, text, rational, oneof(_)])
    ),
    !,
    instantiation_error(Term).
complain(Type, Term) :-
    type_error(Type, Term).

list_type(list, list, any).
list_type(proper_list, proper_list, any).
list_type(list_or_partial_list, list, any).
list_type(list(Type), list(Type), Type).
list_type(chars, list(char), char).
list_type(codes, list(code), code).
