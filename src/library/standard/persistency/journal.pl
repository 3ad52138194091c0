% The journal: created(Time), and then assert/1, asserta/1, retract/1 and retractall(Pattern, Count).
% All of this runs under the mutex '$persistency'.

:- dynamic
    journal/3,                          % Module, File, Sync
    journal_stream/2,                   % Module, Stream
    known_state/2,                      % Module, Size-Time of the file as this process left it
    dead_facts/2.                       % Module, Count

journaled(Module, Entry) :-
    with_mutex('$persistency', ( write_entry(Module, Entry), apply_entry(Entry, Module) )).

write_entry(Module, Entry) :-
    journal(Module, File, Sync),
    open_journal(Module, File, Out),
    write_term_line(Out, Entry),
    (   Sync == close
    ->  close_journal(Module)
    ;   Sync == flush
    ->  flush_output(Out),
        note_state(Module, File)
    ;   retractall(known_state(Module, _))
    ).

write_term_line(Out, Term) :-
    write_term(Out, Term, [quoted(true), ignore_ops(true), fullstop(true), nl(true)]).

write_header(Out) :-
    get_time(Now),
    write_term_line(Out, created(Now)).

open_journal(Module, File, Out) :-
    (   journal_stream(Module, Open)
    ->  Out = Open
    ;   open(File, append, Out, [encoding(utf8)]),
        assertz(journal_stream(Module, Out)),
        (   size_file(File, 0)
        ->  write_header(Out)
        ;   true
        )
    ).

close_journal(Module) :-
    (   retract(journal_stream(Module, Out))
    ->  close(Out),
        journal(Module, File, _),
        note_state(Module, File)
    ;   true
    ).

file_state(File, Size-Time) :-
    (   exists_file(File)
    ->  size_file(File, Size),
        time_file(File, Time)
    ;   Size-Time = 0-0
    ).

note_state(Module, File) :-
    file_state(File, State),
    retractall(known_state(Module, _)),
    assertz(known_state(Module, State)).

is_changed_outside(Module, File) :-
    known_state(Module, Known),
    file_state(File, State),
    State \== Known.

replay(Module, File) :-
    (   exists_file(File)
    ->  setup_call_cleanup(open(File, read, In, [encoding(utf8)]), replay_entries(In, Module), close(In))
    ;   true
    ),
    note_state(Module, File).

replay_entries(In, Module) :-
    read_term(In, Entry, [module(persistency)]),
    (   Entry == end_of_file
    ->  true
    ;   (   is_entry(Entry, Module)
        ->  apply_entry(Entry, Module)
        ;   print_message(error, error(domain_error(persistent_fact, Entry), _))
        ),
        replay_entries(In, Module)
    ).

is_entry(Entry, Module) :-
    compound(Entry),
    (   Entry = created(_)
    ->  true
    ;   memberchk(Entry, [assert(Fact), asserta(Fact), retract(Fact), retractall(Fact, _)]),
        callable(Fact),
        \+ \+ declared(Module, Fact)
    ).

apply_entry(created(_), _).
apply_entry(assert(Fact), Module) :-
    assertz(Module:Fact).
apply_entry(asserta(Fact), Module) :-
    asserta(Module:Fact).
apply_entry(retract(Fact), Module) :-
    ignore(retract(Module:Fact)),
    count_dead(Module, 1).
apply_entry(retractall(Pattern, Count), Module) :-
    retractall(Module:Pattern),
    count_dead(Module, Count).

count_dead(Module, More) :-
    (   retract(dead_facts(Module, Earlier))
    ->  Count is Earlier + More
    ;   Count = More
    ),
    assertz(dead_facts(Module, Count)).

forget_facts(Module) :-
    close_journal(Module),
    forall(declared(Module, Head), retractall(Module:Head)),
    retractall(dead_facts(Module, _)),
    retractall(known_state(Module, _)).

stored_fact(Module, Fact) :-
    declared(Module, Fact),
    clause(Module:Fact, true).

% Writes beside the journal and then renames, so that a crash loses nothing.
collect(Module, File, Share) :-
    (   is_worth_collecting(Module, Share)
    ->  close_journal(Module),
        atom_concat(File, '.new', Fresh),
        setup_call_cleanup(open(Fresh, write, Out, [encoding(utf8)]),
                           ( write_header(Out),
                             forall(stored_fact(Module, Fact), write_term_line(Out, assert(Fact)))
                           ),
                           close(Out)),
        rename_file(Fresh, File),
        retractall(dead_facts(Module, _)),
        note_state(Module, File)
    ;   true
    ).

is_worth_collecting(Module, Share) :-
    (   Share == always
    ->  true
    ;   must_be(number, Share),
        dead_facts(Module, Dead),
        aggregate_all(count, stored_fact(Module, _), Live),
        100 * Dead > Share * (Dead + Live)
    ).
