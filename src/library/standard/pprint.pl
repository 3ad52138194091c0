% Printing a term over several lines where it does not fit on one.
% A style is style(Out, Margin, TabWidth, ArgumentIndent, Operators, WriteOptions).
:- module(prolog_pretty_print, [print_term/2]).

%!  print_term(@Term, +Options) is det.
%   Prints Term, with each part that is too wide broken into indented lines. The options, with their
%   defaults, are output(current_output), right_margin(72), left_margin(the column), tab_width(8),
%   indent_arguments(auto), which can be `false` or a number of columns, operators(true),
%   write_options([quoted(true), numbervars(true), portray(true)]), fullstop(false) and nl(false).
print_term(Term, Options) :-
    style(Options, Style, Indent),
    \+ \+ print_whole(Term, Style, Indent),
    arg(1, Style, Out),
    (   option(fullstop(true), Options)
    ->  put_char(Out, '.'),
        (   option(nl(true), Options)
        ->  nl(Out)
        ;   put_char(Out, ' ')
        )
    ;   option(nl(true), Options)
    ->  nl(Out)
    ;   true
    ).

style(Options, style(Out, Margin, TabWidth, ArgumentIndent, Operators, WriteOptions), Indent) :-
    current_output(Current),
    option(output(Out), Options, Current),
    option(right_margin(Margin), Options, 72),
    option(tab_width(TabWidth), Options, 8),
    option(indent_arguments(ArgumentIndent), Options, auto),
    option(operators(Operators), Options, true),
    option(write_options(Given), Options, []),
    line_position(Out, Column),
    option(left_margin(Indent), Options, Column),
    maplist(must_be(nonneg), [Margin, TabWidth, Indent]),
    must_be(boolean, Operators),
    must_be(list, Given),
    (   integer(ArgumentIndent)
    ->  must_be(nonneg, ArgumentIndent)
    ;   must_be(oneof([auto, true, false]), ArgumentIndent)
    ),
    (   Operators == true
    ->  Defaults = [numbervars(true), portray(true), quoted(true)]
    ;   Defaults = [ignore_ops(true), numbervars(true), portray(true), quoted(true)]
    ),
    merge_options(Given, Defaults, WriteOptions).

% Cycles and constraints follow the term, as equations and goals.
print_whole(Term, Style, Indent) :-
    copy_term(Term, Copy, Constraints),
    (   acyclic_term(Copy-Constraints)
    ->  Skeleton-Goals = Copy-Constraints,
        Equations = []
    ;   term_decompose(Copy-Constraints, Skeleton-Goals, Equations)
    ),
    foldl(name_cycle, Equations, 1, _),
    numbervars(Skeleton-Goals-Equations, 0, _, [singletons(true)]),
    layout(Skeleton, 1200, Indent, Style),
    print_notes(Equations, where, Indent, Style),
    print_notes(Goals, 'with constraints', Indent, Style).

name_cycle('$VAR'(Name)=_, Number, Next) :-
    atom_concat('_S', Number, Name),
    Next is Number + 1.

print_notes(Notes, Title, Indent, Style) :-
    (   Notes == []
    ->  true
    ;   emit(Style, ", % ~w", [Title]),
        Inner is Indent + 4,
        new_line(Inner, Style),
        lines(Notes, Inner, Style)
    ).

emit(style(Out, _, _, _, _, _), Format, Arguments) :-
    format(Out, Format, Arguments).

new_line(Indent, Style) :-
    arg(3, Style, TabWidth),
    (   TabWidth =:= 0
    ->  Tabs = 0,
        Spaces = Indent
    ;   Tabs is Indent // TabWidth,
        Spaces is Indent mod TabWidth
    ),
    emit(Style, "~n~*c~*c", [Tabs, 0'\t, Spaces, 0'\s]).

lines([Term|Terms], Indent, Style) :-
    layout(Term, 999, Indent, Style),
    (   Terms == []
    ->  true
    ;   emit(Style, ",", []),
        new_line(Indent, Style),
        lines(Terms, Indent, Style)
    ).

layout(Term, Priority, Indent, Style) :-
    Style = style(Out, Margin, _, ArgumentIndent, _, WriteOptions),
    Options = [priority(Priority)|WriteOptions],
    Room is Margin - Indent - 1,
    (   (   \+ compound(Term)
        ;   Term = '$VAR'(_)
        ;   compound_name_arity(Term, _, 0)
        ;   ArgumentIndent == false
        ;   fits(Term, Room, Options)
        )
    ->  write_term(Out, Term, Options)
    ;   broken(Term, Priority, Indent, Style)
    ).

% What is cut off at a depth of Room is too wide anyway.
fits(Term, Room, Options) :-
    Room > 0,
    (   may_abbreviate(Options)
    ->  true
    ;   room_left(Term, Room, _)
    ),
    Depth is Room + 1,
    format(string(Text), "~W", [Term, [max_depth(Depth)|Options]]),
    string_length(Text, Length),
    Length =< Room.

may_abbreviate(Options) :-
    (   memberchk(max_depth(_), Options)
    ;   memberchk(portray_goal(_), Options)
    ;   current_predicate(user:portray/1)
    ).

% Fails early for a large term, by counting less than it takes to write.
room_left(Term, Room0, Room) :-
    (   Term = '$VAR'(_)
    ->  Room is Room0 - 1
    ;   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        Room1 is Room0 - 1,
        Room1 >= 0,
        foldl(room_left, Arguments, Room1, Room)
    ;   ( atom(Term) ; string(Term) )
    ->  atom_length(Term, Length),
        Room is Room0 - Length
    ;   Room = Room0
    ),
    Room >= 0.

broken(Term, Priority, Indent, Style) :-
    (   Term = [_|_]
    ->  broken_list(Term, Indent, Style)
    ;   is_dict(Term)
    ->  broken_dict(Term, Indent, Style)
    ;   arg(5, Style, true),
        compound_name_arguments(Term, Name, [Left, Right]),
        current_op(Own, Type, user:Name),
        operand_priorities(Type, Own, LeftPriority, RightPriority)
    ->  Operands = [Left-LeftPriority, Right-RightPriority],
        (   Own > Priority
        ->  Inner is Indent + 2,
            emit(Style, "( ", []),
            broken_operation(Name, Operands, Inner, Style),
            new_line(Indent, Style),
            emit(Style, ")", [])
        ;   broken_operation(Name, Operands, Indent, Style)
        )
    ;   broken_compound(Term, Indent, Style)
    ).

operand_priorities(xfx, Own, Less, Less) :-
    Less is Own - 1.
operand_priorities(xfy, Own, Less, Own) :-
    Less is Own - 1.
operand_priorities(yfx, Own, Own, Less) :-
    Less is Own - 1.

% The right operand starts a line of its own, unless one of the two is a single token.
broken_operation(Name, [Left-LeftPriority, Right-RightPriority], Indent, Style) :-
    operand(Left, LeftPriority, Indent, Style),
    (   Name == (',')
    ->  emit(Style, ",", [])
    ;   emit(Style, " ~q", [Name])
    ),
    (   Name \== (','),
        ( is_token(Left) ; is_token(Right) )
    ->  emit(Style, " ", [])
    ;   new_line(Indent, Style)
    ),
    operand(Right, RightPriority, Indent, Style).

is_token(Term) :-
    (   compound(Term)
    ->  Term = '$VAR'(_)
    ;   true
    ).

operand(Term, Priority, Indent, Style) :-
    (   atom(Term),
        current_op(_, _, user:Term)
    ->  emit(Style, "(~q)", [Term])
    ;   layout(Term, Priority, Indent, Style)
    ).

broken_list(List, Indent, Style) :-
    list_parts(List, Elements, Tail),
    Inner is Indent + 2,
    emit(Style, "[ ", []),
    lines(Elements, Inner, Style),
    (   Tail == []
    ->  true
    ;   new_line(Indent, Style),
        emit(Style, "| ", []),
        layout(Tail, 999, Inner, Style)
    ),
    new_line(Indent, Style),
    emit(Style, "]", []).

list_parts(List, Elements, Tail) :-
    (   List = [Element|Rest]
    ->  Elements = [Element|More],
        list_parts(Rest, More, Tail)
    ;   Elements = [],
        Tail = List
    ).

broken_dict(Dict, Indent, Style) :-
    dict_pairs(Dict, Tag, Pairs),
    token_text(Tag, Style, Text, Width),
    emit(Style, "~w{ ", [Text]),
    Inner is Indent + Width + 2,
    foldl(dict_line(Inner, Style), Pairs, first, _),
    Outer is Indent + Width,
    new_line(Outer, Style),
    emit(Style, "}", []).

dict_line(Indent, Style, Key-Value, Place, later) :-
    (   Place == first
    ->  true
    ;   emit(Style, ",", []),
        new_line(Indent, Style)
    ),
    token_text(Key, Style, Text, Width),
    format(string(Start), "~W", [Value, [max_depth(4), quoted(true)]]),
    (   sub_string(Start, 0, 1, _, First),
        char_type(First, prolog_symbol)
    ->  emit(Style, "~w: ", [Text])
    ;   emit(Style, "~w:", [Text])
    ),
    Inner is Indent + Width + 1,
    layout(Value, 599, Inner, Style).

token_text(Term, Style, Text, Width) :-
    arg(6, Style, Options),
    format(string(Text), "~W", [Term, Options]),
    string_length(Text, Width).

broken_compound(Term, Indent, Style) :-
    compound_name_arguments(Term, Name, Arguments),
    token_text(Name, Style, Text, Width),
    emit(Style, "~w(", [Text]),
    arg(4, Style, ArgumentIndent),
    (   integer(ArgumentIndent)
    ->  Inner is Indent + ArgumentIndent,
        new_line(Inner, Style)
    ;   Inner is Indent + Width + 1
    ),
    lines(Arguments, Inner, Style),
    emit(Style, ")", []).
