% The table of options that a usage message shows.

%!  opt_help(+Specification, -Help) is det.
%   Help is an atom with a table of the flags, types, defaults and help texts in Specification.
opt_help(Specification, Help) :-
    specified_options(Specification, true, Options),
    convlist(help_row, Options, Rows),
    foldl(wider_columns, Rows, widths(0, 0, 0), Widths),
    with_output_to(atom(Text), maplist(print_row(Widths), Rows)),
    Help = Text.

help_row(opt(_, Short, Long, Type, Default, Meta, Help), row(LongFlags, ShortText, TypeText, Help)) :-
    Short-Long \== []-[],
    maplist(atom_concat(--), Long, LongFlags),
    maplist(atom_concat(-), Short, ShortFlags),
    atomic_list_concat(ShortFlags, ',', ShortText),
    (   var(Default)
    ->  Shown = '_'
    ;   Shown = Default
    ),
    (   Meta == ''
    ->  format(atom(TypeText), "~w=~w", [Type, Shown])
    ;   format(atom(TypeText), "~w:~w=~w", [Meta, Type, Shown])
    ).

wider_columns(row(LongFlags, Short, Type, _), widths(Long0, Short0, Type0), widths(Long1, Short1, Type1)) :-
    foldl(wider, LongFlags, Long0, Long1),
    wider(Short, Short0, Short1),
    wider(Type, Type0, Type1).

wider(Text, Width0, Width) :-
    atom_length(Text, Length),
    Width is max(Width0, Length).

print_row(widths(LongWidth, ShortWidth, TypeWidth), row(LongFlags, Short, Type, Help)) :-
    ShortColumn is LongWidth + 2,
    TypeColumn is ShortColumn + ShortWidth + 2,
    HelpColumn is TypeColumn + TypeWidth + 2,
    filled_lines(LongFlags, ', ', LongWidth, LongWidth, FlagLines),
    once(append(Earlier, [Last], FlagLines)),
    forall(member(Line, Earlier), format("~w,~n", [Line])),
    help_lines(Help, HelpColumn, [First|Others]),
    format("~w~t~*|~w~t~*|~w~t~*|~w~n", [Last, ShortColumn, Short, TypeColumn, Type, HelpColumn, First]),
    forall(member(Line, Others), format("~t~*|  ~w~n", [HelpColumn, Line])).

help_lines(Help, Column, Lines) :-
    (   Help == []
    ->  Lines = ['']
    ;   is_list(Help)
    ->  Lines = Help
    ;   split_string(Help, " \t\n", " \t\n", Words),
        Width is max(40, 79 - Column),
        Later is max(40, Width - 2),
        filled_lines(Words, ' ', Width, Later, Lines)
    ).

% Joins Words into lines, of which the first has Width and the others Later.
filled_lines([], _, _, _, ['']).
filled_lines([Word|Words], Separator, Width, Later, Lines) :-
    fill(Words, Word, Separator, Width, Later, Lines).

fill([], Line, _, _, _, [Line]).
fill([Word|Words], Line, Separator, Width, Later, Lines) :-
    atomic_list_concat([Line, Separator, Word], Longer),
    (   atom_length(Longer, Length),
        Length =< Width
    ->  fill(Words, Longer, Separator, Width, Later, Lines)
    ;   Lines = [Line|More],
        fill(Words, Word, Separator, Later, Later, More)
    ).
