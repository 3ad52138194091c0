% The output formats of `hornpipe query`.

% print_answers(+Text, +Format, +Limit, -Count):
% Prints each answer to the query Text as it is found, and at most Limit of them, an
% integer or `infinite`. Format is `text`, `jsonl` or `csv`. Count is the number printed.
print_answers(Text, Format, Limit, Count) :-
    must_be(oneof([text, jsonl, csv]), Format),
    query_bindings(Text, Goal, Bindings),
    exclude(is_hidden, Bindings, Shown),
    current_output(Out),
    new_table(Shown, Table),
    aggregate_all(count,
                  ( limit(Limit, Goal),
                    print_answer(Format, Out, Shown, Table),
                    flush_output(Out)
                  ),
                  Count),
    (   Format == csv,
        Count == 0
    ->  table_columns(Table, Out, [], _)
    ;   true
    ).

print_answer(text, Out, Bindings, _) :-
    answer_text(Bindings, [], ", ", Text),
    format(Out, "~w~n", [Text]).
print_answer(jsonl, Out, Bindings, _) :-
    maplist(json_member, Bindings, Members),
    write(Out, '{'),
    print_separated(Members, Out),
    write(Out, '}\n').
print_answer(csv, Out, Bindings, Table) :-
    table_columns(Table, Out, Bindings, Columns),
    phrase(fields(Columns, Bindings, []), Fields),
    print_row(Out, Fields).

% The columns of CSV are settled by the first answer, since rows are printed as they are found.
new_table(Bindings, table(unsettled(Names))) :-
    findall(Name = _, member(Name = _, Bindings), Names).

% A column is Key = whole, or Key = Columns for a dict that is spread.
table_columns(Table, Out, Bindings, Columns) :-
    (   Table = table(unsettled(Unbound))
    ->  (   Bindings == []
        ->  maplist(column, Unbound, Columns)
        ;   maplist(column, Bindings, Columns)
        ),
        nb_setarg(1, Table, Columns),
        findall(Name, ( column_path(Columns, Path), atomic_list_concat(Path, '.', Name) ), Names),
        print_row(Out, Names)
    ;   Table = table(Columns)
    ).

column(Key = Value, Key = Columns) :-
    (   dict_members(Value, Members),
        Members \== []
    ->  maplist(column, Members, Columns)
    ;   Columns = whole
    ).

dict_members(Value, Members) :-
    is_dict(Value),
    acyclic_term(Value),
    dict_pairs(Value, _, Pairs),
    maplist(pair_member, Pairs, Members).

pair_member(Key-Value, Key = Value).

column_path(Columns, [Key|Keys]) :-
    member(Key = Inner, Columns),
    (   Inner == whole
    ->  Keys = []
    ;   column_path(Inner, Keys)
    ).

% Above holds the keys that lead to Members, innermost first. A value that has no column is an error.
fields(Columns, Members, Above) -->
    { forall(member(Key = _, Members),
             (   memberchk(Key = _, Columns)
             ->  true
             ;   no_column([Key|Above])
             ))
    },
    foldl(column_fields(Members, Above), Columns).

column_fields(Members, Above, Key = Inner) -->
    { ignore(memberchk(Key = Value, Members)) },
    (   { Inner == whole }
    ->  { csv_field(Value, Field) },
        [Field]
    ;   { var(Value) ; Value == null }
    ->  fields(Inner, [], [Key|Above])
    ;   { dict_members(Value, Inside) }
    ->  fields(Inner, Inside, [Key|Above])
    ;   { no_column([Key|Above]) }
    ).

no_column(Keys) :-
    reverse(Keys, Path),
    atomic_list_concat(Path, '.', Name),
    throw(error(existence_error(column, Name),
                context(_, 'the first answer settles the columns of CSV; --format jsonl takes any shape'))).

json_member(Name = Value, member(Name, Printable)) :-
    (   acyclic_term(Value)
    ->  Printable = Value
    ;   term_text(Value, Printable)
    ).

print_separated([], _).
print_separated([Item|Items], Out) :-
    print_item(Item, Out),
    (   Items == []
    ->  true
    ;   write(Out, ','),
        print_separated(Items, Out)
    ).

print_item(member(Name, Value), Out) :-
    print_item(value(Name), Out),
    write(Out, :),
    print_item(value(Value), Out).
print_item(value(Value), Out) :-
    (   var(Value)
    ->  write(Out, null)
    ;   ( is_finite_number(Value) ; memberchk(Value, [true, false, null]) )
    ->  write(Out, Value)
    ;   dict_members(Value, Members)
    ->  findall(member(Name, Inner), ( member(Key = Inner, Members), atom_string(Key, Name) ), Items),
        write(Out, '{'),
        print_separated(Items, Out),
        write(Out, '}')
    ;   is_list(Value)
    ->  findall(value(Element), member(Element, Value), Items),
        write(Out, '['),
        print_separated(Items, Out),
        write(Out, ']')
    ;   term_text(Value, Text),
        json_write(Out, Text, [width(0)])
    ).

is_finite_number(Value) :-
    (   float(Value)
    ->  abs(Value) < inf
    ;   integer(Value)
    ).

term_text(Value, Text) :-
    (   ( atom(Value) ; string(Value) )
    ->  atom_string(Value, Text)
    ;   format(string(Text), "~q", [Value])
    ).

csv_field(Value, Field) :-
    (   var(Value)
    ->  Field = ''
    ;   is_finite_number(Value)
    ->  Field = Value
    ;   term_text(Value, Text),
        (   spreadsheet_would_convert(Text)
        ->  string_concat("'", Text, Field)
        ;   Field = Text
        )
    ).

% A spreadsheet takes such text for a formula, a number or a date, quoted or not.
spreadsheet_would_convert(Text) :-
    sub_string(Text, 0, 1, _, First),
    memberchk(First, ["=", "+", "-", "@", "\t", "\r"]),
    !.
spreadsheet_would_convert(Text) :-
    split_string(Text, "", "0123456789.,/:-+%eE ", [""]),
    split_string(Text, "0123456789", "", [_, _|_]),
    \+ sub_atom_icasechk(Text, 0, e).

print_row(Out, Fields) :-
    (   Fields == []
    ->  true
    ;   Row =.. [row|Fields],
        csv_write_stream(Out, [Row], [])
    ).
