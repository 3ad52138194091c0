% Sources of character codes or terms from files, strings, URLs and sockets.

%!  file_char_reader(+File, -Source) is det.
%   Source gives the character codes of File.
file_char_reader(File, Source) :-
    open(File, read, Stream),
    stream_source(next_code, Stream, Source).

%!  file_clause_reader(+File, -Source) is det.
%   Source gives the terms of File.
file_clause_reader(File, Source) :-
    open(File, read, Stream),
    stream_source(next_term, Stream, Source).

%!  string_char_reader(+Text, -Source) is det.
%   Source gives the character codes of Text.
string_char_reader(Text, Source) :-
    open_string(Text, Stream),
    stream_source(next_code, Stream, Source).

%!  string_clause_reader(+Text, -Source) is det.
%   Source gives the terms written in Text.
string_clause_reader(Text, Source) :-
    open_string(Text, Stream),
    stream_source(next_term, Stream, Source).

%!  url_char_reader(+Url, -Source) is det.
%!  url_char_reader(+Url, +Options, -Source) is det.
%   Source gives the character codes of the body at Url as they arrive. The option
%   timeout(Seconds), by default 30, bounds each wait. Needs the `net` feature.
url_char_reader(Url, Source) :-
    url_char_reader(Url, [], Source).

url_char_reader(Url, Options, Source) :-
    open_url(Url, Options, Stream),
    stream_source(next_code, Stream, Source).

%!  url_clause_reader(+Url, -Source) is det.
%!  url_clause_reader(+Url, +Options, -Source) is det.
%   As url_char_reader/3, for terms.
url_clause_reader(Url, Source) :-
    url_clause_reader(Url, [], Source).

url_clause_reader(Url, Options, Source) :-
    open_url(Url, Options, Stream),
    stream_source(next_term, Stream, Source).

%!  socket_char_reader(+Address, -Source) is det.
%!  socket_char_reader(+Address, +Options, -Source) is det.
%   As url_char_reader/3, for what the TCP server at Host:Port sends.
socket_char_reader(Address, Source) :-
    socket_char_reader(Address, [], Source).

socket_char_reader(Address, Options, Source) :-
    open_socket(Address, Options, Stream),
    stream_source(next_code, Stream, Source).

%!  socket_clause_reader(+Address, -Source) is det.
%!  socket_clause_reader(+Address, +Options, -Source) is det.
%   As socket_char_reader/3, for terms.
socket_clause_reader(Address, Source) :-
    socket_clause_reader(Address, [], Source).

socket_clause_reader(Address, Options, Source) :-
    open_socket(Address, Options, Stream),
    stream_source(next_term, Stream, Source).

open_url(Url, Options, Stream) :-
    timeout_option(Options, Timeout),
    '$url_open'(Url, Stream, [Timeout]).

open_socket(Address, Options, Stream) :-
    timeout_option(Options, Timeout),
    tcp_connect(Address, Stream, [Timeout]).

timeout_option(Options, timeout(Seconds)) :-
    option(timeout(Seconds), Options, 30).

stream_source(Read, Stream, Source) :-
    Next =.. [Read, Stream],
    new_fluent(source(Next), [], close(Stream), Source).

next_code(Stream, Code) :-
    get_code(Stream, Code),
    Code \== -1.

next_term(Stream, Term) :-
    read_term(Stream, Term, [module(user)]),
    Term \== end_of_file.
