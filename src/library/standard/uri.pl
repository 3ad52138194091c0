% Taking URIs apart, building, resolving and normalising them, as RFC 3986 says.
% Nothing is validated: any text is some URI.
:- module(uri,
          [ uri_components/2, uri_data/3, uri_data/4, uri_is_global/1, uri_resolve/3,
            uri_normalized/2, uri_normalized/3, iri_normalized/2, iri_normalized/3,
            uri_normalized_iri/2, uri_normalized_iri/3, uri_iri/2, uri_encoded/3,
            uri_query_components/2, uri_authority_components/2, uri_authority_data/3,
            uri_file_name/2
          ]).

:- include('../common/percent').
:- include(uri/encoding).
:- include(uri/resolution).

%!  uri_components(?URI, ?Components) is det.
%   Components is uri_components(Scheme, Authority, Path, Search, Fragment), in which
%   a part that URI lacks is unbound.
uri_components(URI, Components) :-
    (   nonvar(URI)
    ->  text_codes(URI, Codes),
        components(Parts, Codes),
        Components = Parts
    ;   nonvar(Components),
        Components = uri_components(Scheme, Authority, Path, Search, Fragment)
    ->  joined([''-Scheme-(:), (//)-Authority-'', ''-Path-'', (?)-Search-'', '#'-Fragment-''], URI)
    ;   instantiation_error(URI)
    ).

text_codes(Text, Codes) :-
    must_be(text, Text),
    text_to_string(Text, String),
    string_codes(String, Codes).

components(uri_components(Scheme, Authority, Path, Search, Fragment), Codes0) :-
    (   split_at(`:/?#`, Codes0, [First|Others], [0':|Codes1])
    ->  atom_codes(Scheme, [First|Others])
    ;   Codes1 = Codes0
    ),
    component(`//`, `/?#`, Authority, Codes1, Codes2),
    component([], `?#`, Path, Codes2, Codes3),
    component(`?`, `#`, Search, Codes3, Codes4),
    component(`#`, [], Fragment, Codes4, []).

component(Opening, Ends, Part, Codes, Rest) :-
    (   append(Opening, Inside, Codes)
    ->  split_at(Ends, Inside, Front, Rest),
        atom_codes(Part, Front)
    ;   Rest = Codes
    ).

% Joins each Before-Part-After whose part is bound.
joined(Parts, Atom) :-
    foldl(bound_part, Parts, Texts, []),
    atomic_list_concat(Texts, Atom).

bound_part(Before-Part-After) -->
    (   { var(Part) }
    ->  []
    ;   { atom(Part) ; string(Part) }
    ->  [Before, Part, After]
    ;   { type_error(atom, Part) }
    ).

%!  uri_data(?Field, ?Components, ?Data) is nondet.
%   Data is the `scheme`, `authority`, `path`, `search` or `fragment` of Components.
uri_data(scheme, uri_components(Data, _, _, _, _), Data).
uri_data(authority, uri_components(_, Data, _, _, _), Data).
uri_data(path, uri_components(_, _, Data, _, _), Data).
uri_data(search, uri_components(_, _, _, Data, _), Data).
uri_data(fragment, uri_components(_, _, _, _, Data), Data).

%!  uri_data(?Field, ?Components0, ?Data, ?Components) is nondet.
%   Components is Components0 with Data as its Field.
uri_data(scheme, uri_components(_, A, P, S, F), Data, uri_components(Data, A, P, S, F)).
uri_data(authority, uri_components(C, _, P, S, F), Data, uri_components(C, Data, P, S, F)).
uri_data(path, uri_components(C, A, _, S, F), Data, uri_components(C, A, Data, S, F)).
uri_data(search, uri_components(C, A, P, _, F), Data, uri_components(C, A, P, Data, F)).
uri_data(fragment, uri_components(C, A, P, S, _), Data, uri_components(C, A, P, S, Data)).

%!  uri_is_global(+URI) is semidet.
%   URI has a scheme, which is longer than the letter of a drive.
uri_is_global(URI) :-
    text_codes(URI, Codes),
    split_at(`:`, Codes, Scheme, [_|_]),
    Scheme = [_, _|_],
    forall(member(Code, Scheme), is_scheme_code(Code)).

is_scheme_code(Code) :-
    (   is_unreserved(Code)
    ->  \+ memberchk(Code, `_~`)
    ;   Code == 0'+
    ).

%!  uri_authority_components(?Authority, ?Components) is det.
%   Components is uri_authority(User, Password, Host, Port), in which a part that
%   Authority lacks is unbound. An IPv6 host has no brackets there.
uri_authority_components(Authority, Components) :-
    (   nonvar(Authority)
    ->  text_codes(Authority, Codes),
        user_part(User, Password, Codes, Address),
        address(Host, Port, Address),
        Components = uri_authority(User, Password, Host, Port)
    ;   nonvar(Components),
        Components = uri_authority(User, Password, Host, Port)
    ->  authority_text(User, Password, Host, Port, Authority)
    ;   instantiation_error(Authority)
    ).

user_part(User, Password, Codes, Rest) :-
    (   split_at(`@`, Codes, Account, [_|Rest])
    ->  split_at(`:`, Account, Name, Secret),
        decoded(Name, path, User),
        (   Secret = [_|Word]
        ->  decoded(Word, path, Password)
        ;   true
        )
    ;   Rest = Codes
    ).

address(Host, Port, Codes) :-
    (   Codes = [0'[|Inside],
        split_at(`]`, Inside, Name, [_|Rest]),
        split_at(`:`, Rest, [], _)
    ->  atom_codes(Host, Name)
    ;   split_at(`:`, Codes, Name, Rest),
        decoded(Name, path, Host)
    ),
    (   Rest = [_|Digits]
    ->  (   forall(member(Digit, Digits), between(0'0, 0'9, Digit))
        ->  number_codes(Port, [0'0|Digits])
        ;   atom_codes(Port, Digits)
        )
    ;   true
    ).

authority_text(User, Password, Host, Port, Authority) :-
    (   var(User)
    ->  true
    ;   joined([''-User-'', (:)-Password-''], Account)
    ),
    (   integer(Port)
    ->  atom_number(Service, Port)
    ;   Service = Port
    ),
    (   atomic(Host),
        sub_atom(Host, _, _, _, :),
        \+ sub_atom(Host, 0, _, _, '[')
    ->  Address = '['-Host-']'
    ;   Address = ''-Host-''
    ),
    joined([''-Account-(@), Address, (:)-Service-''], Authority).

%!  uri_authority_data(?Field, ?Components, ?Data) is nondet.
%   Data is the `user`, `password`, `host` or `port` of Components.
uri_authority_data(user, uri_authority(Data, _, _, _), Data).
uri_authority_data(password, uri_authority(_, Data, _, _), Data).
uri_authority_data(host, uri_authority(_, _, Data, _), Data).
uri_authority_data(port, uri_authority(_, _, _, Data), Data).

%!  uri_query_components(?Query, ?Fields) is det.
%   Fields has Name=Value, decoded, for each field of the text Query. To build
%   a query it can also have Name-Value and Name(Value).
uri_query_components(Query, Fields) :-
    (   nonvar(Query)
    ->  text_codes(Query, Codes),
        query_fields(Codes, Found),
        Fields = Found
    ;   must_be(list, Fields),
        maplist(field_text, Fields, Texts),
        atomic_list_concat(Texts, &, Query)
    ).

query_fields([], []).
query_fields([First|Others], [Name=Value|Fields]) :-
    (   split_at(`=`, [First|Others], Left, [_|After])
    ->  split_at(`&;`, After, Right, Rest),
        decoded(Left, path, Name),
        decoded(Right, query_value, Value)
    ;   syntax_error(illegal_uri_query)
    ),
    (   Rest = [_|More]
    ->  query_fields(More, Fields)
    ;   Fields = []
    ).

field_text(Field, Text) :-
    (   ( Field = (Name=Value) ; Field = Name-Value )
    ->  true
    ;   compound(Field),
        compound_name_arguments(Field, Name, [Value])
    ->  true
    ;   type_error(name_value, Field)
    ),
    encoded(query_name, Name, Left),
    encoded(query_value, Value, Right),
    atomic_list_concat([Left, =, Right], Text).

%!  uri_file_name(?URI, ?File) is semidet.
%   URI is the `file:` URI of the local File.
uri_file_name(URI, File) :-
    (   nonvar(URI)
    ->  uri_components(URI, uri_components(Scheme, Authority, Path, _, _)),
        Scheme == file,
        once(( Authority = '' ; Authority = localhost )),
        uri_encoded(path, Name, Path),
        File = Name
    ;   nonvar(File),
        absolute_file_name(File, Absolute),
        encoded(path, Absolute, Path),
        atom_concat('file://', Path, URI)
    ).
