% Sinks and databases: fluents that hold or write copies of what they are given.

%!  term_collector(-Sink) is det.
%   Sink keeps copies of terms, which collect/2 gives as a list.
term_collector(Sink) :-
    '$db_new'(Db),
    new_fluent(sink, terms(Db), [], true, Sink).

%!  string_sink(-Sink) is det.
%   Sink keeps what write/1 prints for each term, which collect/2 gives as one string.
string_sink(Sink) :-
    '$db_new'(Db),
    new_fluent(sink, text(Db), [], true, Sink).

%!  char_file_writer(+File, -Sink) is det.
%   Sink writes characters or character codes to File, which is closed when Sink stops.
char_file_writer(File, Sink) :-
    open(File, write, Stream),
    new_fluent(sink, characters(Stream), [], close(Stream), Sink).

%!  clause_file_writer(+File, -Sink) is det.
%   Sink writes terms to File so that they read back. File is closed when Sink stops.
clause_file_writer(File, Sink) :-
    open(File, write, Stream),
    new_fluent(sink, clauses(Stream), [], close(Stream), Sink).

send(terms(Db), Term) :-
    packed(Term, Packed),
    '$db_add'(Db, Packed).
send(text(Db), Term) :-
    format(string(Text), "~w", [Term]),
    send(terms(Db), Text).
send(characters(Stream), Character) :-
    (   integer(Character)
    ->  put_code(Stream, Character)
    ;   put_char(Stream, Character)
    ).
send(clauses(Stream), Term) :-
    write_term(Stream, Term, [quoted(true), module(user), fullstop(true), nl(true)]).

sent(terms(Db), Terms) :-
    findall(Term, ( '$db_match'(Db, Packed), unpacked(Packed, Term) ), Terms).
sent(text(Db), String) :-
    sent(terms(Db), Pieces),
    with_output_to(string(String), maplist(write, Pieces)).

%!  new_db(-Db) is det.
%   Db is a new, empty database. It is persistent, and is freed when nothing refers to it.
new_db(Db) :-
    '$db_new'(Terms),
    new_fluent(database, Terms, [], true, Db),
    set_persistent(Db, yes).

%!  db_add(+Db, ?Term) is det.
%   Adds a copy of Term, without its constraints, at the end of Db.
db_add(Db, Term) :-
    running_part(Db, database, Terms),
    '$db_add'(Terms, Term).

%!  db_remove(+Db, ?Pattern, ?Result) is semidet.
%   Removes the first term that unifies with Pattern. Result is the(Term), or `no` if there
%   is none. Pattern is not bound.
db_remove(Db, Pattern, Result) :-
    running_part(Db, database, Terms),
    copy_term(Pattern, Term),
    (   '$db_remove'(Terms, Term)
    ->  Result = the(Term)
    ;   Result = no
    ).

%!  db_collect(+Db, ?Pattern, ?Matches) is semidet.
%   Matches has the terms of Db that unify with Pattern, in order of adding.
db_collect(Db, Pattern, Matches) :-
    running_part(Db, database, Terms),
    findall(Pattern, '$db_match'(Terms, Pattern), Matches).

%!  db_source(+Db, -Source) is det.
%   Source gives the terms that Db has at the first get/2.
db_source(Db, Source) :-
    running_part(Db, database, Terms),
    answer_source(Term, '$db_match'(Terms, Term), Source).
