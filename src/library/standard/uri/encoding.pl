% Encoding the parts of a URI, and normalising their escapes.

%!  uri_encoded(+Component, ?Value, ?Encoded) is det.
%   Encoded is Value with escapes for what cannot stand in Component, which is
%   `query_value`, `fragment`, `path` or `segment`.
uri_encoded(Component, Value, Encoded) :-
    must_be(atom, Component),
    (   \+ memberchk(Component, [query_value, fragment, path, segment])
    ->  domain_error(uri_component, Component)
    ;   nonvar(Value)
    ->  encoded(Component, Value, Text),
        Encoded = Text
    ;   text_codes(Encoded, Codes),
        decoded(Codes, Component, Value)
    ).

% What stands for itself in a component, besides the unreserved characters.
verbatim(query_value, `!$'()*,/?@`).
verbatim(query_name, `!$'()*,/@`).
verbatim(query, `!$&'()*,/;=?@`).
verbatim(fragment, `!$&'()*+,/:;=?@`).
verbatim(path, `!$&'()*+,/;=@`).
verbatim(segment, `!$&'()*+,;=@`).
verbatim(authority, `!$&'()*+,:;=@[]`).

encoded(Component, Value, Encoded) :-
    must_be(atomic, Value),
    atom_codes(Value, Codes),
    verbatim(Component, Verbatim),
    foldl(encoded_code(Verbatim), Codes, Result, []),
    atom_codes(Encoded, Result).

encoded_code(Verbatim, Code) -->
    (   { is_unreserved(Code) ; memberchk(Code, Verbatim) }
    ->  [Code]
    ;   { utf8_codes([Code], Bytes, []) },
        escapes(Bytes, "0123456789ABCDEF")
    ).

decoded(Codes, Component, Value) :-
    decoded_codes(Component, Result, Codes, []),
    atom_codes(Value, Result).

decoded_codes(Component, Codes) -->
    (   next_code(Component, Code)
    ->  { Codes = [Code|More] },
        decoded_codes(Component, More)
    ;   { Codes = [] }
    ).

next_code(_, Code) -->
    escaped_code(Code).
next_code(query_value, 0'\s) -->
    "+".
next_code(_, Code) -->
    [Code].

%!  uri_normalized(+URI, -Normalized) is det.
%!  uri_normalized(+URI, +Base, -Normalized) is det.
%   Normalized is URI, resolved against Base, with its scheme and authority in lower case, no
%   dot segments, and escapes in upper case for just the characters that need them.
uri_normalized(URI, Normalized) :-
    normalized(uri, URI, Normalized).

uri_normalized(URI, Base, Normalized) :-
    uri_resolve(URI, Base, Global),
    normalized(uri, Global, Normalized).

%!  uri_normalized_iri(+URI, -IRI) is det.
%!  uri_normalized_iri(+URI, +Base, -IRI) is det.
%   As uri_normalized/2,3, but characters beyond ASCII stand for themselves.
uri_normalized_iri(URI, IRI) :-
    normalized(iri, URI, IRI).

uri_normalized_iri(URI, Base, IRI) :-
    uri_resolve(URI, Base, Global),
    normalized(iri, Global, IRI).

%!  iri_normalized(+IRI, -Normalized) is det.
%!  iri_normalized(+IRI, +Base, -Normalized) is det.
%   As uri_normalized_iri/2,3, but escapes stay as they are.
iri_normalized(IRI, Normalized) :-
    normalized(as_written, IRI, Normalized).

iri_normalized(IRI, Base, Normalized) :-
    uri_resolve(IRI, Base, Global),
    normalized(as_written, Global, Normalized).

%!  uri_iri(?URI, ?IRI) is det.
%   Converts by uri_normalized_iri/2, or back by uri_normalized/2.
uri_iri(URI, IRI) :-
    (   nonvar(URI)
    ->  normalized(iri, URI, IRI)
    ;   normalized(uri, IRI, URI)
    ).

normalized(Form, URI, Normalized) :-
    must_be(text, URI),
    uri_components(URI, uri_components(Scheme0, Authority0, Path0, Search0, Fragment0)),
    (   var(Scheme0)
    ->  true
    ;   downcase_atom(Scheme0, Scheme)
    ),
    normalized_part(Form, authority, Authority0, Authority),
    without_dot_segments(Path0, Path1),
    normalized_part(Form, path, Path1, Path),
    normalized_part(Form, query, Search0, Search),
    normalized_part(Form, query_value, Fragment0, Fragment),
    uri_components(Result, uri_components(Scheme, Authority, Path, Search, Fragment)),
    Normalized = Result.

normalized_part(Form, Component, Part, Normalized) :-
    (   var(Part)
    ->  true
    ;   atom_codes(Part, Codes),
        normalized_codes(Codes, Form, Component, Result, []),
        atom_codes(Normalized, Result)
    ).

normalized_codes([], _, _) -->
    [].
normalized_codes([First|Others], Form, Component) -->
    (   { Form == as_written }
    ->  { Rest = Others },
        normalized_code(Form, Component, First)
    ;   { Component == query,
          escaped_byte(Byte, [First|Others], Rest),
          memberchk(Byte, `&;=`)
        }
    ->  escapes([Byte], "0123456789ABCDEF")
    ;   { once(next_code(Component, Code, [First|Others], Rest)) },
        normalized_code(Form, Component, Code)
    ),
    normalized_codes(Rest, Form, Component).

normalized_code(Form, Component, Written) -->
    { (   Component == authority,
          between(0'A, 0'Z, Written)
      ->  Code is Written + 32
      ;   Code = Written
      )
    },
    (   { Form \== uri,
          ( Code > 127 ; Code == 0'% )
        }
    ->  [Code]
    ;   { verbatim(Component, Verbatim) },
        encoded_code(Verbatim, Code)
    ).
