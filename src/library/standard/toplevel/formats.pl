% The output formats of `hornpipe query`.

% print_answers(+Text, +Format, +Limit, -Count):
% Prints each answer to the query Text as it is found, and at most Limit of them, an
% integer or `infinite`. Format is `text`, `jsonl` or `csv`. Count is the number printed.
print_answers(Text, Format, Limit, Count) :-
    must_be(oneof([text, jsonl, csv]), Format),
    query_bindings(Text, Goal, Bindings),
    exclude(is_hidden, Bindings, Shown),
    current_output(Out),
    print_header(Format, Out, Shown),
    aggregate_all(count,
                  ( limit(Limit, Goal),
                    print_answer(Format, Out, Shown),
                    flush_output(Out)
                  ),
                  Count).

print_header(Format, Out, Bindings) :-
    (   Format == csv
    ->  findall(Name, member(Name = _, Bindings), Names),
        print_row(Out, Names)
    ;   true
    ).

print_answer(text, Out, Bindings) :-
    answer_text(Bindings, [], ", ", Text),
    format(Out, "~w~n", [Text]).
print_answer(jsonl, Out, Bindings) :-
    maplist(json_member, Bindings, Members),
    write(Out, '{'),
    print_separated(Members, Out),
    write(Out, '}\n').
print_answer(csv, Out, Bindings) :-
    maplist(csv_field, Bindings, Fields),
    print_row(Out, Fields).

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

csv_field(_ = Value, Field) :-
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
