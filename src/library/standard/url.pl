% URLs as lists of their parts. New programs do better with library(uri).
:- module(url,
          [ parse_url/2, parse_url/3, global_url/3, is_absolute_url/1, http_location/2,
            parse_url_search/2, www_form_encode/2, url_iri/2, set_url_encoding/2,
            file_name_to_url/2
          ]).

:- dynamic chosen_encoding/1.

:- include('../common/percent').
:- include(url/encoding).

%!  parse_url(?URL, ?Parts) is semidet.
%   Parts has those of protocol(P), user(U), host(H), port(N), path(P), search(Fields) and
%   fragment(F) that URL has, decoded. A URL without a protocol is taken as `http`.
parse_url(URL, Parts) :-
    (   nonvar(URL)
    ->  url_components(URL, Components),
        absolute_parts(Components, Found, []),
        Parts = Found
    ;   must_be(list, Parts),
        url_text(Parts, Codes, []),
        atom_codes(URL, Codes)
    ).

% Fails on a character that cannot stand in a URL.
url_components(URL, Components) :-
    (   string(URL)
    ->  true
    ;   must_be(atom, URL)
    ),
    atom_codes(URL, Codes),
    forall(member(Code, Codes), between(33, 126, Code)),
    uri_components(URL, Components).

absolute_parts(uri_components(Scheme, Authority, Path, Search, Fragment)) -->
    (   { nonvar(Scheme) }
    ->  { downcase_atom(Scheme, Protocol) },
        [protocol(Protocol)],
        place(Protocol, Authority, Path)
    ;   [protocol(http)],
        (   { nonvar(Authority) }
        ->  place(http, Authority, Path)
        ;   { atom_codes(Path, Codes),
              split_at(`/`, Codes, Front, Back),
              maplist(atom_codes, [Host, Rest], [Front, Back])
            },
            place(http, Host, Rest)
        )
    ),
    ending(Search, Fragment).

place(Protocol, Authority, Path) -->
    (   { var(Authority) }
    ->  decoded_part(path, Path)
    ;   { Protocol == file }
    ->  { atom_concat(Authority, Path, File) },
        decoded_part(path, File)
    ;   authority(Authority),
        absolute_path(Path)
    ).

authority(Authority) -->
    { uri_authority_components(Authority, uri_authority(User, Password, Host, Port)) },
    (   { var(User) }
    ->  []
    ;   { var(Password) }
    ->  [user(User)]
    ;   { atomic_list_concat([User, Password], :, Account) },
        [user(Account)]
    ),
    [host(Host)],
    (   { var(Port) }
    ->  []
    ;   { integer(Port) },
        [port(Port)]
    ).

absolute_path(Path) -->
    (   { Path == '' }
    ->  [path(/)]
    ;   { sub_atom(Path, 0, _, _, /) },
        decoded_part(path, Path)
    ).

ending(Search, Fragment) -->
    (   { var(Search) }
    ->  []
    ;   { parse_url_search(Search, Fields) },
        [search(Fields)]
    ),
    (   { var(Fragment) }
    ->  []
    ;   decoded_part(fragment, Fragment)
    ).

decoded_part(Name, Text) -->
    { decoded(form, Text, Value),
      Part =.. [Name, Value]
    },
    [Part].

url_text(Parts) -->
    written_part(protocol, Parts, ``, `+`, `:`),
    (   { memberchk(protocol(_), Parts),
          \+ memberchk(protocol(file), Parts),
          \+ memberchk(host(_), Parts)
        }
    ->  written_part(path, Parts, ``, `+,/:@`, ``)
    ;   "//",
        written_part(user, Parts, ``, `:`, `@`),
        written_part(host, Parts, ``, ``, ``),
        written_part(port, Parts, `:`, ``, ``),
        written_part(path, Parts, ``, `+,/:`, ``)
    ),
    search_text(Parts),
    written_part(fragment, Parts, `#`, ``, ``).

written_part(Name, Parts, Before, Verbatim, After, Codes0, Codes) :-
    (   Part =.. [Name, Value],
        memberchk(Part, Parts)
    ->  append(Before, Codes1, Codes0),
        encoded(Verbatim, Value, Codes1, Codes2),
        append(After, Codes, Codes2)
    ;   Codes = Codes0
    ).

search_text(Parts) -->
    (   { memberchk(search(Fields), Parts),
          Fields \== []
        }
    ->  "?",
        fields_text(Fields)
    ;   []
    ).

%!  parse_url(?URL, +Base, ?Parts) is semidet.
%   As parse_url/2, for a URL that may be relative to Base, which is a URL or its parts.
parse_url(URL, Base, Parts) :-
    base_parts(Base, Inherited),
    (   nonvar(URL)
    ->  resolved(URL, Inherited, Global),
        parse_url(Global, Parts)
    ;   must_be(list, Parts),
        (   select(path(Relative), Parts, Others)
        ->  option(path(BasePath), Inherited, /),
            uri_resolve(Relative, BasePath, Path),
            append([path(Path)|Others], Inherited, All)
        ;   append(Parts, Inherited, All)
        ),
        parse_url(URL, All)
    ).

base_parts(Base, Parts) :-
    (   is_list(Base)
    ->  Parts = Base
    ;   must_be(nonvar, Base),
        parse_url(Base, Parts)
    ).

resolved(URL, BaseParts, Global) :-
    url_components(URL, _),
    parse_url(Base, BaseParts),
    uri_resolve(URL, Base, Global).

%!  global_url(+URL, +Base, -Global) is det.
%   Global is the absolute form of URL, which may be relative to Base.
global_url(URL, Base, Global) :-
    (   is_absolute_url(URL)
    ->  Global = URL
    ;   base_parts(Base, Inherited),
        exclude(is_default_port(Inherited), Inherited, Parts),
        resolved(URL, Parts, Resolved)
    ->  Global = Resolved
    ;   syntax_error(illegal_url)
    ).

is_default_port(Parts, port(Port)) :-
    memberchk(protocol(Protocol), Parts),
    memberchk(Protocol-Port, [http-80, https-443, ftp-21]).

%!  is_absolute_url(+URL) is semidet.
%   URL starts with a protocol.
is_absolute_url(URL) :-
    uri_is_global(URL).

%!  http_location(?Parts, ?Location) is semidet.
%   As parse_url/2, for the part of a URL after its host.
http_location(Parts, Location) :-
    (   nonvar(Location)
    ->  text_to_string(Location, Text),
        string_concat("//", Text, URL),
        url_components(URL, uri_components(_, '', Path, Search, Fragment)),
        absolute_path(Path, Found, Ending),
        ending(Search, Fragment, Ending, []),
        Parts = Found
    ;   must_be(list, Parts),
        written_part(path, Parts, ``, `+,/:`, ``, Codes, Search),
        search_text(Parts, Search, []),
        atom_codes(Location, Codes)
    ).

%!  file_name_to_url(?File, ?URL) is semidet.
%   URL is `file://` and the absolute name of File. Nothing is encoded.
file_name_to_url(File, URL) :-
    (   nonvar(File)
    ->  absolute_file_name(File, Absolute),
        atom_concat('file://', Absolute, URL)
    ;   atom_concat('file://', File, URL)
    ).
