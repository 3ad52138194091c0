% The encoding of forms and of the parts of a URL.

%!  set_url_encoding(?Old, +New) is semidet.
%   The escapes of library(url) stood for bytes in the encoding Old, and now do in
%   New: `utf8`, as at first, or `iso_latin_1`.
set_url_encoding(Old, New) :-
    url_encoding(Old),
    must_be(atom, New),
    (   memberchk(New, [utf8, iso_latin_1])
    ->  retractall(chosen_encoding(_)),
        assertz(chosen_encoding(New))
    ;   type_error(oneof([utf8, iso_latin_1]), New)
    ).

url_encoding(Encoding) :-
    (   chosen_encoding(Chosen)
    ->  Encoding = Chosen
    ;   Encoding = utf8
    ).

%!  www_form_encode(?Value, ?Encoded) is det.
%   Encoded is Value as application/x-www-form-urlencoded has it. A newline is `%0D%0A`.
www_form_encode(Value, Encoded) :-
    (   nonvar(Value)
    ->  encoded([], Value, Codes, []),
        atom_codes(Encoded, Codes)
    ;   decoded(form, Encoded, Value)
    ).

%!  url_iri(?URL, ?IRI) is det.
%   IRI is URL with all its escapes decoded.
url_iri(URL, IRI) :-
    (   nonvar(URL)
    ->  decoded(iri, URL, IRI)
    ;   encoded(`/:?#&=`, IRI, Codes, []),
        atom_codes(URL, Codes)
    ).

%!  parse_url_search(?Search, ?Fields) is det.
%   Fields has Name=Value, or a bare Name, for each field of the text Search, which is made as codes.
parse_url_search(Search, Fields) :-
    (   nonvar(Search)
    ->  text_to_string(Search, Text),
        split_string(Text, "&;", "", Texts),
        maplist(parsed_field, Texts, Found),
        Fields = Found
    ;   fields_text(Fields, Search, [])
    ).

parsed_field(Text, Field) :-
    string_codes(Text, Codes),
    split_at(`=`, Codes, Left, Rest),
    decoded(form, Left, Name),
    (   Rest = [_|Right]
    ->  decoded(form, Right, Value),
        Field = (Name=Value)
    ;   Field = Name
    ).

fields_text(Fields) -->
    { must_be(list, Fields) },
    (   { Fields = [First|Others] }
    ->  field_text(First),
        foldl(later_field_text, Others)
    ;   []
    ).

later_field_text(Field) -->
    "&",
    field_text(Field).

field_text(Field) -->
    (   { Field = (Name=Value) }
    ->  encoded([], Name),
        "=",
        encoded([], Value)
    ;   { atomic(Field) }
    ->  encoded([], Field)
    ;   { type_error(name_value, Field) }
    ).

encoded(Verbatim, Value) -->
    { atom_codes(Value, Codes),
      url_encoding(Encoding)
    },
    foldl(encoded_code(Verbatim, Encoding), Codes).

encoded_code(Verbatim, Encoding, Code) -->
    (   { is_unreserved(Code) ; memberchk(Code, Verbatim) }
    ->  [Code]
    ;   { Code == 0'\n }
    ->  "%0D%0A"
    ;   { code_bytes(Encoding, Code, Bytes) },
        escapes(Bytes, "0123456789abcdef")
    ).

code_bytes(utf8, Code, Bytes) :-
    utf8_codes([Code], Bytes, []).
code_bytes(iso_latin_1, Code, [Code]) :-
    (   Code < 256
    ->  true
    ;   representation_error(encoding)
    ).

decoded(Kind, Text, Value) :-
    text_to_string(Text, String),
    string_codes(String, Codes),
    decoded_codes(Kind, Result, Codes, []),
    atom_codes(Value, Result).

decoded_codes(Kind, Codes) -->
    (   next_code(Kind, Code)
    ->  { Codes = [Code|More] },
        decoded_codes(Kind, More)
    ;   { Codes = [] }
    ).

next_code(form, 0'\s) -->
    "+".
next_code(form, 0'\n) -->
    escaped_byte(0'\r),
    escaped_byte(0'\n).
next_code(_, Code) -->
    escaped_code(Code).
next_code(_, Code) -->
    [Code].
