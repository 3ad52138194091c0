% Generators over a file or an open stream. They close only what they opened.

%!  term_reader(+FileOrStream, -Gen) is det.
%   Gen gives the Prolog terms of a file or stream.
term_reader(Source, Gen) :-
    reader(Source, terms, Gen).

%!  line_reader(+FileOrStream, -Gen) is det.
%   Gen gives the lines of a file or stream as strings, without their line ends.
line_reader(Source, Gen) :-
    reader(Source, lines, Gen).

%!  csv_reader(+FileOrStream, -Gen) is det.
%   Gen gives the rows of a CSV file or stream as row(Field, ...).
csv_reader(Source, Gen) :-
    csv_reader(Source, [], Gen).

%!  csv_reader(+FileOrStream, +Options, -Gen) is det.
%   As csv_reader/2, with the Options of csv_options/2.
csv_reader(Source, Options, Gen) :-
    csv_options(Compiled, Options),
    reader(Source, rows(Compiled), Gen).

%!  json_reader(+FileOrStream, -Gen) is det.
%   Gen gives the JSON values that follow each other in a file or stream, as json_read/2 does.
json_reader(Source, Gen) :-
    reader(Source, json, Gen).

reader(Source, Format, Gen) :-
    must_be(nonvar, Source),
    (   is_stream(Source)
    ->  new_generator(stream(Format, Source), Gen)
    ;   open(Source, read, Stream),
        new_generator(file(Format, Stream), Gen)
    ).

step(stream(Format, Stream), _, Item) :-
    read_item(Format, Stream, Item).
% A copy of the generator shares the stream, and may have closed it.
step(file(Format, Stream), _, Item) :-
    is_stream(Stream),
    read_item(Format, Stream, Item).

release(file(_, Stream)) :-
    is_stream(Stream),
    close(Stream).

read_item(terms, Stream, Term) :-
    read_term(Stream, Term, [module(user)]),
    Term \== end_of_file.
read_item(lines, Stream, Line) :-
    read_line_to_string(Stream, Line),
    Line \== end_of_file.
read_item(rows(Options), Stream, Row) :-
    csv_read_row(Stream, Row, Options),
    Row \== end_of_file.
read_item(json, Stream, Value) :-
    json_read(Stream, Value, [end_of_file(@(end_of_file))]),
    Value \== @(end_of_file).
