% The layout of one clause on the current output. Part of library(listing).
% Column is where the goal being printed starts. Style is style(Index, Options), with an index
% of the variables' names and the other options for write_term/2.

print_clause(Clause, Style) :-
    (   var(Clause)
    ->  print_term(Clause, 1200, Style)
    ;   Clause = (Head :- Body),
        Body == true
    ->  print_term(Head, 1199, Style)
    ;   rule(Clause, Head, Neck, Body)
    ->  print_term(Head, 1199, Style),
        format(" ~w", [Neck]),
        new_line(4),
        print_body(Body, 4, Style)
    ;   Clause = (:- Body)
    ->  write(':- '),
        print_body(Body, 3, Style)
    ;   print_term(Clause, 1200, Style)
    ),
    (   ends_in_symbol(Clause, Style)
    ->  write(' .\n')
    ;   write('.\n')
    ).

rule((Head :- Body), Head, :-, Body).
rule((Head --> Body), Head, -->, Body).
rule((Head => Body), Head, =>, Body).

% A full stop right after a symbol character would join it.
ends_in_symbol(Clause, Style) :-
    last_printed(Clause, Last),
    write_options(Last, Style, Options),
    format(atom(Text), "~W", [Last, Options]),
    sub_atom(Text, _, 1, 0, Char),
    sub_atom('#$&*+-./:<=>?@^~\\', _, 1, _, Char),
    !.

last_printed(Term, Last) :-
    (   nonvar(Term),
        Term = (Head :- Body),
        Body == true
    ->  Last = Head
    ;   nonvar(Term),
        ( rule(Term, _, _, Rest) ; Term = (_, Rest) )
    ->  last_printed(Rest, Last)
    ;   Last = Term
    ).

print_term(Term, Priority, Style) :-
    write_options(Term, Style, Options),
    write_term(Term, [priority(Priority)|Options]).

write_options(Term, style(Index, Options), [variable_names(Names)|Options]) :-
    names_in(Term, Index, Names).

new_line(Column) :-
    nl,
    tab(Column).

print_body(Body, Column, Style) :-
    (   nonvar(Body),
        Body = (First, Rest)
    ->  print_body(First, Column, Style),
        write(','),
        new_line(Column),
        print_body(Rest, Column, Style)
    ;   print_goal(Body, Column, Style)
    ).

print_goal(Goal, Column, Style) :-
    (   var(Goal)
    ->  print_term(Goal, 999, Style)
    ;   branches(Goal, _, _, _)
    ->  write('(   '),
        print_branches(Goal, 1100, Column, Style),
        new_line(Column),
        write(')')
    ;   Goal = (_, _)
    ->  print_enclosed('(', Goal, ')', Column, Style)
    ;   Goal = (\+ Negated)
    ->  write('\\+ '),
        Inner is Column + 3,
        (   ( is_negation(Negated) ; needs_lines(Negated) )
        ->  print_goal(Negated, Inner, Style)
        ;   print_term(Negated, 900, Style)
        )
    ;   Goal = {Inside}
    ->  print_enclosed('{', Inside, '}', Column, Style)
    ;   Goal = Module:Inside,
        needs_lines(Inside)
    ->  print_term(Module, 199, Style),
        write(:),
        new_line(Column),
        print_enclosed('(', Inside, ')', Column, Style)
    ;   meta_arguments(Goal, Style, Name, Modes, Arguments)
    ->  format(atom(Opening), "~q(", [Name]),
        write(Opening),
        atom_length(Opening, Width),
        Inner is Column + Width,
        print_arguments(Modes, Arguments, Inner, Style),
        write(')')
    ;   print_wrapped(Goal, Column, Style)
    ).

% A term that would pass the right margin gets a line for each argument or element.
print_wrapped(Term, Column, Style) :-
    with_output_to(string(Text), print_term(Term, 999, Style)),
    string_length(Text, Length),
    (   Column + Length > 79,
        Column < 60,
        compound(Term),
        wrapped_parts(Term, Style, Opening, Parts)
    ->  write(Opening),
        atom_length(Opening, Width),
        Inner is Column + Width,
        print_parts(Parts, Inner, Style),
        (   is_list(Term)
        ->  new_line(Column),
            write(']')
        ;   write(')')
        )
    ;   write(Text)
    ).

wrapped_parts(Term, style(_, Options), Opening, Parts) :-
    (   is_list(Term)
    ->  Opening = '[ ',
        Parts = Term
    ;   compound_name_arguments(Term, Name, Parts),
        atom(Name),
        Parts \== [],
        \+ memberchk(Name, ['[|]', {}, '$VAR']),
        \+ is_dict(Term),
        memberchk(module(Module), Options),
        \+ current_op(_, _, Module:Name),
        format(atom(Opening), "~q(", [Name])
    ).

print_parts([Part|Parts], Column, Style) :-
    (   atom(Part),
        current_op(_, _, Part)
    ->  writeq(Part)
    ;   print_wrapped(Part, Column, Style)
    ),
    (   Parts == []
    ->  true
    ;   write(','),
        new_line(Column),
        print_parts(Parts, Column, Style)
    ).

print_enclosed(Open, Body, Close, Column, Style) :-
    format("~w ", [Open]),
    Inner is Column + 2,
    print_body(Body, Inner, Style),
    new_line(Column),
    write(Close).

branches((Left ; Right), Left, ';   '-1100, Right).
branches((Left -> Right), Left, '->  '-1050, Right).
branches((Left *-> Right), Left, '*-> '-1050, Right).

% Operators of priority up to Limit need no brackets of their own.
print_branches(Goal, Limit, Column, Style) :-
    (   nonvar(Goal),
        branches(Goal, Left, Operator-Priority, Right),
        Priority =< Limit
    ->  Tighter is Priority - 1,
        print_branches(Left, Tighter, Column, Style),
        new_line(Column),
        write(Operator),
        print_branches(Right, Priority, Column, Style)
    ;   Inner is Column + 4,
        print_body(Goal, Inner, Style)
    ).

is_negation(Goal) :-
    nonvar(Goal),
    Goal = (\+ _).

needs_lines(Goal) :-
    nonvar(Goal),
    (   Goal = (\+ Negated)
    ->  needs_lines(Negated)
    ;   Goal = (_, _)
    ->  true
    ;   branches(Goal, _, _, _)
    ).

% Goal calls a meta-predicate with a control construct for one of its goals.
meta_arguments(Goal, style(_, Options), Name, Modes, Arguments) :-
    compound(Goal),
    Goal \= _:_,
    compound_name_arguments(Goal, Name, Arguments),
    include(needs_lines, Arguments, [_|_]),
    \+ current_op(_, _, Name),
    memberchk(module(Module), Options),
    predicate_property(Module:Goal, meta_predicate(Declaration)),
    compound_name_arguments(Declaration, _, Modes).

print_arguments([Mode|Modes], [Argument|Arguments], Column, Style) :-
    (   ( Mode == 0 ; Mode == (^) )
    ->  print_goal(Argument, Column, Style)
    ;   print_term(Argument, 999, Style)
    ),
    (   Arguments == []
    ->  true
    ;   write(','),
        new_line(Column),
        print_arguments(Modes, Arguments, Column, Style)
    ).
