% Opening files, strings and streams by one predicate.
:- module(iostream, [open_any/5, close_any/1]).

:- multifile open_hook/6.
:- dynamic open_hook/6.

%!  open_any(+Source, +Mode, -Stream, -Close, +Options) is det.
%   Stream is Source opened with the options of open/4, until the goal Close is called. Source is a stream,
%   stream(Stream), string(Text), a `file://` URL, file(File) or a file, or what a clause of
%   iostream:open_hook(Source, Mode, Stream, Close, Options, Rest) opens.
open_any(Source, Mode, Stream, Close, Options) :-
    must_be(nonvar, Source),
    must_be(list, Options),
    (   open_hook(Source, Mode, Stream, Close, Options, Rest)
    ->  forall(option(encoding(Encoding), Rest), set_stream(Stream, encoding(Encoding)))
    ;   open_stream(Source, Open)
    ->  Stream = Open,
        borrow(Stream, Close, Options)
    ;   Source = string(Text),
        Mode == read
    ->  open_string(Text, Stream),
        Close = close(Stream)
    ;   source_file_name(Source, Mode, File),
        open(File, Mode, Stream, Options),
        Close = close(Stream)
    ).

open_stream(stream(Stream), Stream).
open_stream(Stream, Stream) :-
    is_stream(Stream).

borrow(Stream, Close, Options) :-
    (   option(encoding(Encoding), Options),
        stream_property(Stream, encoding(Old))
    ->  set_stream(Stream, encoding(Encoding)),
        Close = set_stream(Stream, encoding(Old))
    ;   Close = true
    ).

source_file_name(Source, Mode, File) :-
    (   Source = file(Spec)
    ->  absolute_file_name(Spec, File, [access(Mode)])
    ;   atomic(Source),
        uri_file_name(Source, Local)
    ->  File = Local
    ;   absolute_file_name(Source, File, [access(Mode)])
    ).

%!  close_any(+Close) is det.
%   Calls the goal that open_any/5 gave.
close_any(Close) :-
    call(Close).
