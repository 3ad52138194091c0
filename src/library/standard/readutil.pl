:- module(readutil,
          [ read_stream_to_codes/2,
            read_stream_to_codes/3,
            read_file_to_codes/3,
            read_file_to_string/3,
            read_file_to_terms/3
          ]).

% Reading whole streams and files. read_line_to_string/2 and read_line_to_codes/2,3 are built in.

%!  read_stream_to_codes(+Stream, -Codes) is det.
%!  read_stream_to_codes(+Stream, -Codes, ?Tail) is det.
%   Codes are the rest of Stream, followed by Tail.
read_stream_to_codes(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes, []).

read_stream_to_codes(Stream, Codes, Tail) :-
    (   at_end_of_stream(Stream)
    ->  Codes = Tail
    ;   read_pending_codes(Stream, Codes, More),
        read_stream_to_codes(Stream, More, Tail)
    ).

%!  read_file_to_codes(+Spec, -Codes, +Options) is det.
%   Codes are the text of a file. The options are tail(Tail), and those of open/4 and
%   absolute_file_name/3.
read_file_to_codes(Spec, Codes, Options) :-
    option(tail(Tail), Options, []),
    reading(Spec, Options, Stream, read_stream_to_codes(Stream, Codes, Tail)).

%!  read_file_to_string(+Spec, -String, +Options) is det.
%   String is the text of a file. The options are those of open/4 and absolute_file_name/3.
read_file_to_string(Spec, String, Options) :-
    reading(Spec, Options, Stream, read_string(Stream, _, String)).

%!  read_file_to_terms(+Spec, -Terms, +Options) is det.
%   Terms are the terms in a file. The options are those of read_file_to_codes/3 and read_term/3.
read_file_to_terms(Spec, Terms, Given) :-
    '$option_list'(Given, Options),
    option(tail(Tail), Options, []),
    include(is_read_option, Options, ReadOptions),
    reading(Spec, Options, Stream, read_terms(Stream, [module(user)|ReadOptions], Terms, Tail)).

is_read_option(module(_)).
is_read_option(double_quotes(_)).
is_read_option(syntax_errors(_)).

read_terms(Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, Options),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|More],
        read_terms(Stream, Options, More, Tail)
    ).

reading(Spec, Options, Stream, Goal) :-
    merge_options([access(read)], Options, Finding),
    absolute_file_name(Spec, File, Finding),
    setup_call_cleanup(
        open(File, read, Stream, Options),
        Goal,
        close(Stream)).
