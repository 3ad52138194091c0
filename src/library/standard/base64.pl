% Base64, as RFC 4648 defines it.
:- module(base64,
          [ base64/2, base64url/2, base64_encoded/3, base64//1, base64url//1, base64_encoded//2
          ]).

:- include('../common/digit_groups').

%!  base64(?Plain, ?Encoded) is semidet.
%   Encoded is the Base64 of the text Plain, whose characters are bytes. The result is an atom.
base64(Plain, Encoded) :-
    base64_encoded(Plain, Encoded, [as(atom), encoding(iso_latin_1)]).

%!  base64url(?Plain, ?Encoded) is semidet.
%   As base64/2, for Plain in UTF-8, and with `-` and `_` in place of `+` and `/`.
base64url(Plain, Encoded) :-
    base64_encoded(Plain, Encoded, [as(atom), charset(url)]).

%!  base64_encoded(?Plain, ?Encoded, +Options) is semidet.
%   Encoded is the Base64 of the text Plain. The options, with their defaults first, are
%   charset(classic or url), padding(true or false), encoding(utf8, iso_latin_1 or octet)
%   and as(string or atom).
base64_encoded(Plain, Encoded, Options) :-
    scheme(Options, Scheme),
    option(encoding(Encoding), Options, utf8),
    option(as(Type), Options, string),
    must_be(atom, Encoding),
    (   memberchk(Type, [string, atom])
    ->  true
    ;   type_error(oneof([atom, string]), Type)
    ),
    (   nonvar(Plain)
    ->  text_codes(Plain, Codes),
        codes_bytes(Encoding, Codes, Bytes),
        bytes_digits(Bytes, Scheme, Digits, []),
        result(Type, Digits, Encoded)
    ;   text_codes(Encoded, Digits),
        digits_bytes(Bytes, Scheme, Digits, Rest),
        ends_well(Rest, Scheme),
        codes_bytes(Encoding, Codes, Bytes),
        result(Type, Codes, Plain)
    ).

scheme(Options, scheme(Alphabet, 6, 4, Padding)) :-
    option(charset(Alphabet), Options, classic),
    option(padding(Padding), Options, true),
    must_be(oneof([classic, url]), Alphabet),
    must_be(boolean, Padding).

% Text that stops in the middle of a group fails. A whole group with a stray character is an error.
ends_well([], _).
ends_well([A, B, C, D|_], scheme(Alphabet, _, _, _)) :-
    member(Code, [A, B, C, D]),
    \+ digit_value(Alphabet, Code, _),
    syntax_error(base64_char(_, Code)).

% Bytes that are not UTF-8 are taken as Latin-1.
codes_bytes(Encoding, Codes, Bytes) :-
    (   Encoding == utf8
    ->  (   utf8_codes(Codes, Bytes, [])
        ->  true
        ;   Codes = Bytes
        )
    ;   memberchk(Encoding, [iso_latin_1, octet])
    ->  Codes = Bytes
    ;   domain_error(encoding, Encoding)
    ).

result(Type, Codes, Text) :-
    (   nonvar(Text)
    ->  text_codes(Text, Codes)
    ;   Type == atom
    ->  atom_codes(Text, Codes)
    ;   string_codes(Text, Codes)
    ).

%!  base64(?Bytes)// is det.
%   The Base64 digits of Bytes.
base64(Bytes) -->
    base64_encoded(Bytes, []).

%!  base64url(?Bytes)// is det.
%   As base64//1, with the digits for URLs and no padding.
base64url(Bytes) -->
    base64_encoded(Bytes, [charset(url), padding(false)]).

%!  base64_encoded(?Bytes, +Options)// is det.
%   As base64//1, with the options charset/1 and padding/1 of base64_encoded/3.
base64_encoded(Bytes, Options) -->
    { scheme(Options, Scheme) },
    either_way(Bytes, Scheme).

digits(classic, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/").
digits(url, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_").

% Decoding for URLs takes the classic digits too.
digit_value(Alphabet, Digit, Value) :-
    (   between(0'a, 0'z, Digit)
    ->  Value is Digit - 0'a + 26
    ;   between(0'A, 0'Z, Digit)
    ->  Value is Digit - 0'A
    ;   between(0'0, 0'9, Digit)
    ->  Value is Digit - 0'0 + 52
    ;   last_digit(Digit, Alphabet, Value)
    ).

last_digit(0'+, _, 62).
last_digit(0'/, _, 63).
last_digit(0'-, url, 62).
last_digit(0'_, url, 63).
