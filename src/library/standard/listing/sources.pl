% Finds clauses again in their files, for the names of their variables or for their text.
% Part of library(listing).
%
% Sources is none, names(Index) or texts(Index). Index maps File:Line to what starts on that line,
% each as read(Clause, Bindings, Text).

read_sources(References, Module, Options, Sources) :-
    (   option(source(true), Options)
    ->  Sources = texts(Index),
        index_files(References, Module, Index)
    ;   option(variable_names(source), Options, source)
    ->  Sources = names(Index),
        include(has_variables, References, Open),
        index_files(Open, Module, Index)
    ;   Sources = none
    ).

has_variables(Reference) :-
    clause(_:Head, Body, Reference),
    \+ ground(Head-Body).

% A file that has gone, or that the sandbox hides, gives nothing.
index_files(References, Module, Index) :-
    findall(File, ( member(Reference, References), clause_property(Reference, file(File)) ), Named),
    sort(Named, Files),
    findall((File:Line)-Read,
            ( member(File, Files),
              catch(read_in_file(File, Module, Line, Read), error(_, _), fail)
            ),
            Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Grouped),
    ord_list_to_assoc(Grouped, Index).

read_in_file(File, Module, Line, read(Clause, Bindings, Text)) :-
    exists_file(File),
    read_file_to_string(File, Whole, []),
    setup_call_cleanup(( open_string(Whole, Terms), open_string(Whole, Characters) ),
                       read_with_text(Terms, Characters, Module, Line, Term, Bindings, Text),
                       ( close(Terms), close(Characters) )),
    (   subsumes_term((_ :- _), Term)
    ->  Clause = Term
    ;   Clause = (Term :- true)
    ).

% Characters follows Terms through the same text.
read_with_text(Terms, Characters, Module, Line, Term, Bindings, Text) :-
    repeat,
    read_term(Terms, Term,
              [module(Module), syntax_errors(quiet), term_position(Position), variable_names(Bindings)]),
    (   Term == end_of_file
    ->  !,
        fail
    ;   stream_position_data(line_count, Position, Line),
        stream_position_data(char_count, Position, Start),
        character_count(Terms, End),
        read_up_to(Characters, Start, _),
        read_up_to(Characters, End, Spaced),
        split_string(Spaced, "", " \t\r\n", [Text])
    ).

read_up_to(Stream, Offset, Text) :-
    character_count(Stream, Here),
    Length is Offset - Here,
    read_string(Stream, Length, Text).

reads_at(Reference, Index, File:Line, Reads) :-
    clause_property(Reference, file(File)),
    clause_property(Reference, line_count(Line)),
    get_assoc(File:Line, Index, Reads).

% A clause that expansion has changed gets no names.
source_names(Reference, Clause, Sources, Names) :-
    (   Sources = names(Index),
        reads_at(Reference, Index, _, Reads),
        member(read(Written, Bindings, _), Reads),
        as_stored(Written, Stored),
        Stored =@= Clause
    ->  copy_term(Stored-Bindings, Clause-Names)
    ;   Names = []
    ).

as_stored((Head :- Body), (Head :- Stored)) :-
    stored_body(Body, Stored).

stored_body(Body, Stored) :-
    (   var(Body)
    ->  Stored = call(Body)
    ;   is_control_goal(Body)
    ->  mapargs(stored_body, Body, Stored)
    ;   Stored = Body
    ).

% Prints a clause as it was written. A comment says where from, if that is not where the last one was from.
list_source(Module, Context, texts(Index), Reference, LastOrigin, Origin) :-
    (   reads_at(Reference, Index, File:Line, Reads),
        text_among(Reads, Module, Reference, Text)
    ->  Origin = file(File),
        (   Origin == LastOrigin
        ->  true
        ;   format("% From ~w:~d~n", [File, Line])
        ),
        writeln(Text)
    ;   Origin = database,
        (   Origin == LastOrigin
        ->  true
        ;   writeln('% From database (decompiled)')
        ),
        list_clause(Reference, Module, Context, none)
    ).

text_among(Reads, Module, Reference, Text) :-
    (   Reads = [read(_, _, Text)]
    ->  true
    ;   clause(Module:Head, Body, Reference),
        member(read(Written, _, Text), Reads),
        as_stored(Written, Stored),
        Stored =@= (Head :- Body)
    ).
