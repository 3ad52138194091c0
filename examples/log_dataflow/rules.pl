% What every worker knows: how to read a line of a web server's log, and how to add hits up.

:- use_module(library(dcg/basics)).

%!  hit(+Line, -Hit) is det.
%   Hit is Path-hits(1, Errors, Bytes) for a line in the Common Log Format.
hit(Line, Hit) :-
    atom_codes(Line, Codes),
    (   phrase(request(Path, Status, Bytes), Codes, _)
    ->  (   Status >= 400
        ->  Hit = Path-hits(1, 1, Bytes)
        ;   Hit = Path-hits(1, 0, Bytes)
        )
    ;   Hit = '(unreadable)'-hits(1, 0, 0)
    ).

request(Path, Status, Bytes) -->
    string_without(`"`, _), `"`,
    nonblanks(_), ` `,
    string_without(`? "`, Codes),
    string_without(`"`, _), `" `,
    integer(Status), ` `,
    size(Bytes),
    { atom_codes(Path, Codes) }.

size(0) --> `-`, !.
size(Bytes) --> integer(Bytes).

%!  tally is det.
%   Adds up the hits that are posted to this engine, and yields the totals at the end.
tally :-
    empty_assoc(Totals),
    tally(Totals).

tally(Totals0) :-
    engine_fetch(Message),
    react(Message, Totals0, Totals, Reply),
    engine_yield(Reply),
    tally(Totals).

react(record(Path-Hits), Totals0, Totals, []) :-
    (   get_assoc(Path, Totals0, Before)
    ->  add(Before, Hits, After)
    ;   After = Hits
    ),
    put_assoc(Path, Totals0, After, Totals).
react(complete, Totals, Totals, []).
react(end, Totals, Totals, Rows) :-
    assoc_to_list(Totals, Rows).

add(hits(N1, Errors1, Bytes1), hits(N2, Errors2, Bytes2), hits(N, Errors, Bytes)) :-
    N is N1 + N2,
    Errors is Errors1 + Errors2,
    Bytes is Bytes1 + Bytes2.
