% The layout of one clause on the current output. Part of library(listing).
% Column is where the goal being printed starts, and Options are for write_term/2.

print_clause(Clause, Options) :-
    (   var(Clause)
    ->  print_term(Clause, 1200, Options)
    ;   Clause = (Head :- Body),
        Body == true
    ->  print_term(Head, 1199, Options)
    ;   rule(Clause, Head, Neck, Body)
    ->  print_term(Head, 1199, Options),
        format(" ~w", [Neck]),
        new_line(4),
        print_body(Body, 4, Options)
    ;   Clause = (:- Body)
    ->  write(':- '),
        print_body(Body, 3, Options)
    ;   print_term(Clause, 1200, Options)
    ),
    (   ends_in_symbol(Clause, Options)
    ->  write(' .\n')
    ;   write('.\n')
    ).

rule((Head :- Body), Head, :-, Body).
rule((Head --> Body), Head, -->, Body).
rule((Head => Body), Head, =>, Body).

% A full stop right after a symbol character would join it.
ends_in_symbol(Clause, Options) :-
    last_printed(Clause, Last),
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

print_term(Term, Priority, Options) :-
    write_term(Term, [priority(Priority)|Options]).

new_line(Column) :-
    nl,
    tab(Column).

print_body(Body, Column, Options) :-
    (   nonvar(Body),
        Body = (First, Rest)
    ->  print_body(First, Column, Options),
        write(','),
        new_line(Column),
        print_body(Rest, Column, Options)
    ;   print_goal(Body, Column, Options)
    ).

print_goal(Goal, Column, Options) :-
    (   var(Goal)
    ->  print_term(Goal, 999, Options)
    ;   branches(Goal, _, _, _)
    ->  write('(   '),
        print_branches(Goal, 1100, Column, Options),
        new_line(Column),
        write(')')
    ;   Goal = (_, _)
    ->  print_enclosed('(', Goal, ')', Column, Options)
    ;   Goal = (\+ Negated)
    ->  write('\\+ '),
        Inner is Column + 3,
        (   ( needs_lines(Negated) ; subsumes_term(\+ _, Negated) )
        ->  print_goal(Negated, Inner, Options)
        ;   print_term(Negated, 900, Options)
        )
    ;   Goal = {Inside}
    ->  print_enclosed('{', Inside, '}', Column, Options)
    ;   Goal = Module:Inside,
        needs_lines(Inside)
    ->  print_term(Module, 199, Options),
        write(:),
        new_line(Column),
        print_enclosed('(', Inside, ')', Column, Options)
    ;   meta_arguments(Goal, Options, Name, Modes, Arguments)
    ->  format(atom(Opening), "~q(", [Name]),
        write(Opening),
        atom_length(Opening, Width),
        Inner is Column + Width,
        print_arguments(Modes, Arguments, Inner, Options),
        write(')')
    ;   print_term(Goal, 999, Options)
    ).

print_enclosed(Open, Body, Close, Column, Options) :-
    format("~w ", [Open]),
    Inner is Column + 2,
    print_body(Body, Inner, Options),
    new_line(Column),
    write(Close).

branches((Left ; Right), Left, ';   '-1100, Right).
branches((Left -> Right), Left, '->  '-1050, Right).
branches((Left *-> Right), Left, '*-> '-1050, Right).

% Operators of priority up to Limit need no brackets of their own.
print_branches(Goal, Limit, Column, Options) :-
    (   nonvar(Goal),
        branches(Goal, Left, Operator-Priority, Right),
        Priority =< Limit
    ->  Tighter is Priority - 1,
        print_branches(Left, Tighter, Column, Options),
        new_line(Column),
        write(Operator),
        print_branches(Right, Priority, Column, Options)
    ;   Inner is Column + 4,
        print_body(Goal, Inner, Options)
    ).

needs_lines(Goal) :-
    nonvar(Goal),
    (   Goal = (\+ Negated)
    ->  needs_lines(Negated)
    ;   Goal = (_, _)
    ->  true
    ;   branches(Goal, _, _, _)
    ).

% Goal calls a meta-predicate with a control construct for one of its goals.
meta_arguments(Goal, Options, Name, Modes, Arguments) :-
    compound(Goal),
    Goal \= _:_,
    compound_name_arguments(Goal, Name, Arguments),
    include(needs_lines, Arguments, [_|_]),
    \+ current_op(_, _, Name),
    memberchk(module(Module), Options),
    predicate_property(Module:Goal, meta_predicate(Declaration)),
    compound_name_arguments(Declaration, _, Modes).

print_arguments([Mode|Modes], [Argument|Arguments], Column, Options) :-
    (   ( Mode == 0 ; Mode == (^) )
    ->  print_goal(Argument, Column, Options)
    ;   print_term(Argument, 999, Options)
    ),
    (   Arguments == []
    ->  true
    ;   write(','),
        new_line(Column),
        print_arguments(Modes, Arguments, Column, Options)
    ).
