% Running totals of a web server's access log, in the Common or Combined Log Format. The log is
% parsed as it arrives, and memory stays the same however long it is.
%
%     hornpipe examples/access_log.pl -g main -- access.log
%     tail -f access.log | hornpipe examples/access_log.pl -g main -- -
%
% With no argument it reads a sample:
%
%> 1 requests, 2326 bytes, 0 errors, 0 malformed
%> 2 requests, 2326 bytes, 0 errors, 0 malformed
%> 2 requests, 2326 bytes, 0 errors, 1 malformed
%> 3 requests, 2479 bytes, 1 errors, 1 malformed

:- use_module(library(pure_input)).
:- use_module(library(dcg/basics)).

main :-
    current_prolog_flag(argv, Arguments),
    (   Arguments = [-]
    ->  phrase_from_stream(log, user_input)
    ;   Arguments = [File]
    ->  phrase_from_file(log, File)
    ;   sample(Text),
        open_string(Text, Stream),
        phrase_from_stream(log, Stream)
    ).

log -->
    lines(totals(0, 0, 0, 0)).

% Committing to each line is what lets the lines before it be collected.
lines(Totals0) -->
    (   eos
    ->  []
    ;   (   request(Status, Size)
        ->  { add_request(Status, Size, Totals0, Totals) }
        ;   { add_malformed(Totals0, Totals) }
        ),
        rest_of_line,
        { print_totals(Totals) },
        lines(Totals)
    ).

% host ident user [time] "request" status size
request(Status, Size) -->
    field, " ", field, " ", field, " ",
    "[", string_without(`]\n`, _), "] ",
    "\"", quoted_text, "\" ",
    integer(Status), " ",
    size(Size).

field -->
    string_without(` \n`, [_|_]).

quoted_text -->
    string_without(`"\\\n`, _),
    (   "\\",
        [Escaped],
        { Escaped \== 0'\n }
    ->  quoted_text
    ;   []
    ).

size(0) -->
    "-".
size(Bytes) -->
    integer(Bytes).

rest_of_line -->
    string_without(`\n`, _),
    (   "\n"
    ->  []
    ;   eos
    ).

add_request(Status, Size, totals(Requests0, Bytes0, Errors0, Malformed),
            totals(Requests, Bytes, Errors, Malformed)) :-
    Requests is Requests0 + 1,
    Bytes is Bytes0 + Size,
    (   Status >= 400
    ->  Errors is Errors0 + 1
    ;   Errors = Errors0
    ).

add_malformed(totals(Requests, Bytes, Errors, Malformed0), totals(Requests, Bytes, Errors, Malformed)) :-
    Malformed is Malformed0 + 1.

print_totals(totals(Requests, Bytes, Errors, Malformed)) :-
    format("~d requests, ~d bytes, ~d errors, ~d malformed~n", [Requests, Bytes, Errors, Malformed]).

sample("192.0.2.1 - ann [10/Oct/2025:13:55:36 +0000] \"GET /logo.png HTTP/1.1\" 200 2326\n\c
        192.0.2.7 - - [10/Oct/2025:13:55:41 +0000] \"GET / HTTP/1.1\" 304 - \"-\" \"curl/8.5\"\n\c
        this line is not a request\n\c
        192.0.2.1 - - [10/Oct/2025:13:56:02 +0000] \"GET /a\\\"b HTTP/1.1\" 404 153\n").
