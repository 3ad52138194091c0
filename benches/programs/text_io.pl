% Writes a table with format/3, then reads it by the line, by the character and as CSV.
:- use_module(library(csv)).

main :-
    tmp_file(table, File),
    setup_call_cleanup(open(File, write, Out), write_rows(Out), close(Out)),
    maplist(read_with(File), [lines, characters, rows], Counts),
    delete_file(File),
    print(Counts),
    nl.

write_rows(Out) :-
    forall(between(1, 200000, Number),
           ( Price is Number / 8,
             format(Out, "~d,~a,\"~w, boxed\",~2f~n", [Number, tea, green, Price])
           )).

read_with(File, Counter, Count) :-
    setup_call_cleanup(open(File, read, In), call(Counter, In, 0, Count), close(In)).

lines(In, Count0, Count) :-
    read_line_to_string(In, Line),
    (   Line == end_of_file
    ->  Count = Count0
    ;   Next is Count0 + 1,
        lines(In, Next, Count)
    ).

characters(In, Count0, Count) :-
    get_char(In, Char),
    (   Char == end_of_file
    ->  Count = Count0
    ;   Next is Count0 + 1,
        characters(In, Next, Count)
    ).

rows(In, Count0, Count) :-
    csv_options(Options, []),
    rows(In, Options, Count0, Count).

rows(In, Options, Count0, Count) :-
    csv_read_row(In, Row, Options),
    (   Row == end_of_file
    ->  Count = Count0
    ;   Next is Count0 + 1,
        rows(In, Options, Next, Count)
    ).
