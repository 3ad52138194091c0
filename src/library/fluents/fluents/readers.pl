% Sources of character codes or terms from files, strings, URLs and sockets.

%!  file_char_reader(+File, -Source) is det.
%   Source gives the character codes of File.
file_char_reader(File, Source) :-
    open(File, read, Stream),
    code_source(Stream, Source).

%!  file_clause_reader(+File, -Source) is det.
%   Source gives the terms of File.
file_clause_reader(File, Source) :-
    open(File, read, Stream),
    clause_source(Stream, Source).

%!  string_char_reader(+Text, -Source) is det.
%   Source gives the character codes of Text.
string_char_reader(Text, Source) :-
    open_string(Text, Stream),
    code_source(Stream, Source).

%!  string_clause_reader(+Text, -Source) is det.
%   Source gives the terms written in Text.
string_clause_reader(Text, Source) :-
    open_string(Text, Stream),
    clause_source(Stream, Source).

%!  url_char_reader(+Url, -Source) is det.
%!  url_char_reader(+Url, +Options, -Source) is det.
%   Source gives the character codes of the body at Url as they arrive. The option
%   timeout(Seconds), by default 30, bounds each wait. Needs the `net` feature.
url_char_reader(Url, Source) :-
    url_char_reader(Url, [], Source).

url_char_reader(Url, Options, Source) :-
    open_url(Url, Options, Stream),
    code_source(Stream, Source).

%!  url_clause_reader(+Url, -Source) is det.
%!  url_clause_reader(+Url, +Options, -Source) is det.
%   As url_char_reader/3, for terms.
url_clause_reader(Url, Source) :-
    url_clause_reader(Url, [], Source).

url_clause_reader(Url, Options, Source) :-
    open_url(Url, Options, Stream),
    clause_source(Stream, Source).

%!  socket_char_reader(+Address, -Source) is det.
%!  socket_char_reader(+Address, +Options, -Source) is det.
%   As url_char_reader/3, for what the TCP server at Host:Port sends.
socket_char_reader(Address, Source) :-
    socket_char_reader(Address, [], Source).

socket_char_reader(Address, Options, Source) :-
    open_socket(Address, Options, Stream),
    code_source(Stream, Source).

%!  socket_clause_reader(+Address, -Source) is det.
%!  socket_clause_reader(+Address, +Options, -Source) is det.
%   As socket_char_reader/3, for terms.
socket_clause_reader(Address, Source) :-
    socket_clause_reader(Address, [], Source).

socket_clause_reader(Address, Options, Source) :-
    open_socket(Address, Options, Stream),
    clause_source(Stream, Source).

open_url(Url, Options, Stream) :-
    network_options(Options, Known),
    '$url_open'(Url, Stream, Known).

open_socket(Address, Options, Stream) :-
    network_options(Options, Known),
    tcp_connect(Address, Stream, Known).

network_options(Options, [timeout(Seconds)]) :-
    (   predicate_property(system:tcp_connect(_, _, _), defined)
    ->  option(timeout(Seconds), Options, 30)
    ;   throw(error(existence_error(feature, net),
                    context(_, 'build Hornpipe with --features net to read from the network')))
    ).

code_source(Stream, Source) :-
    new_fluent(source, next_code(Stream), [], close(Stream), Source).

next_code(Stream, Code) :-
    get_code(Stream, Code),
    Code \== -1.

clause_source(Stream, Source) :-
    term_reader(Stream, Terms),
    new_fluent(source, Terms, [], close(Stream), Source).
