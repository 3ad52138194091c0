:- module(csv,
          [ csv//1,
            csv//2,
            csv_read_file/2,
            csv_read_file/3,
            csv_read_stream/3,
            csv_read_file_row/3,
            csv_read_row/3,
            csv_options/2,
            csv_write_file/2,
            csv_write_file/3,
            csv_write_stream/3
          ]).

% Comma-separated values. A row is a term such as row(ann, 31).

%!  csv_options(-Compiled, +Options) is det.
%   Compiled stands for Options in csv_read_row/3. They are separator(Code), found from the first
%   rows (comma, semicolon or tab) when not given; convert(Bool), true to read numbers as numbers;
%   strip(Bool); ignore_quotes(Bool); case(preserve|up|down); functor(Name); arity(Count);
%   match_arity(Bool), true to refuse rows of unequal length; skip_lines(Count), for a title; and
%   skip_header(CommentStart).
csv_options(Compiled, Options) :-
    '$csv_options'(Options, Compiled).

%!  csv_read_row(+Stream, -Row, +Compiled) is det.
%   Row is the next row that is not empty, or end_of_file. A bad row raises an error that names its
%   line, and the next call reads the row after it.
csv_read_row(Stream, Row, Compiled) :-
    '$csv_read_row'(Stream, Compiled, Row, _).

%!  csv_read_stream(+Stream, -Rows, +Options) is det.
%   Rows are the rest of Stream. The options are those of csv_options/2.
csv_read_stream(Stream, Rows, Given) :-
    '$option_list'(Given, Options),
    csv_options(Compiled, Options),
    read_rows(Stream, Compiled, Read),
    Rows = Read,
    (   Rows = [First|_],
        memberchk(arity(Arity), Options),
        var(Arity)
    ->  functor(First, _, Arity)
    ;   true
    ).

read_rows(Stream, Compiled, Rows) :-
    '$csv_read_row'(Stream, Compiled, Row, _),
    (   Row == end_of_file
    ->  Rows = []
    ;   Rows = [Row|More],
        read_rows(Stream, Compiled, More)
    ).

%!  csv_read_file(+File, -Rows) is det.
%!  csv_read_file(+File, -Rows, +Options) is det.
%   Rows are the rows of File. The options are those of csv_options/2 and open/4.
csv_read_file(File, Rows) :-
    csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Given) :-
    '$option_list'(Given, Options),
    must_be(list, Options),
    setup_call_cleanup(
        open(File, read, Stream, Options),
        csv_read_stream(Stream, Rows, Options),
        close(Stream)).

%!  csv_read_file_row(+File, -Row, +Options) is nondet.
%   Row is each row of File in turn, read when it is asked for. The option line(Line) gives the
%   line that it starts on.
csv_read_file_row(File, Row, Given) :-
    '$option_list'(Given, Options),
    must_be(list, Options),
    option(line(Line), Options, _),
    csv_options(Compiled, Options),
    setup_call_cleanup(
        open(File, read, Stream, Options),
        each_row(Stream, Compiled, Row, Line),
        close(Stream)).

each_row(Stream, Compiled, Row, Line) :-
    repeat,
    '$csv_read_row'(Stream, Compiled, Next, Start),
    (   Next == end_of_file
    ->  !,
        fail
    ;   Row = Next,
        Line = Start
    ).

%!  csv_write_stream(+Stream, +Rows, +Options) is det.
%   Writes Rows, each ended by CRLF, with quotes wherever a field would otherwise be read back
%   differently. The option separator(Code) replaces the comma.
csv_write_stream(Stream, Rows, Options) :-
    must_be(list, Rows),
    csv_options(Compiled, Options),
    forall(member(Row, Rows), '$csv_write_row'(Stream, Compiled, Row)).

%!  csv_write_file(+File, +Rows) is det.
%!  csv_write_file(+File, +Rows, +Options) is det.
%   Writes Rows to File. The options are those of csv_write_stream/3 and open/4.
csv_write_file(File, Rows) :-
    csv_write_file(File, Rows, []).

csv_write_file(File, Rows, Options0) :-
    must_be(list, Rows),
    file_options(File, Options0, Options),
    setup_call_cleanup(
        open(File, write, Stream, Options),
        csv_write_stream(Stream, Rows, Options),
        close(Stream)).

% A .tsv file is separated by tabs unless the options say otherwise.
file_options(File, Options0, Options) :-
    must_be(list, Options0),
    (   atomic(File),
        file_name_extension(_, Extension, File),
        downcase_atom(Extension, tsv),
        \+ option(separator(_), Options0)
    ->  Options = [separator(0'\t)|Options0]
    ;   Options = Options0
    ).

%!  csv(?Rows)// is det.
%!  csv(?Rows, +Options)// is det.
%   Writes Rows if they are ground; otherwise reads them from all the remaining codes.
csv(Rows) -->
    csv(Rows, []).

csv(Rows, Options, Codes, Rest) :-
    (   var(Codes),
        \+ attvar(Codes),
        ground(Rows)
    ->  with_output_to(codes(Codes, Rest),
                       ( current_output(Out),
                         csv_write_stream(Out, Rows, Options)
                       ))
    ;   read_to_end(Codes),
        Rest = [],
        open_string(Codes, In),
        csv_read_stream(In, Rows, Options)
    ).

% Forces the rest of a lazy list, by unifying each open end.
read_to_end(Codes) :-
    '$skip_list'(_, Codes, Tail),
    (   attvar(Tail),
        (   Tail = []
        ;   Tail = [_|_]
        )
    ->  read_to_end(Tail)
    ;   true
    ).
