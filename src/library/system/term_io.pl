% Reading and writing terms: the parts that call back into Prolog, and the short forms.

:- meta_predicate
    write_term(?, :),
    write_term(+, ?, :),
    term_string(?, ?, :).

:- dynamic user:portray/1.
:- multifile user:portray/1.

%!  write_term(+Term, :Options) is det.
%   As write_term/3 on the current output.
write_term(Term, Options) :-
    current_output(Stream),
    write_term(Stream, Term, Options).

%!  write_term(+Stream, +Term, :Options) is det.
%   Writes Term. The options are `quoted(Bool)`, `ignore_ops(Bool)`, `numbervars(Bool)`,
%   `max_depth(N)`, `priority(N)`, `spacing(standard|next_argument)`, `no_lists(Bool)`,
%   `variable_names(Names)`, `portray(Bool)`, `portray_goal(Goal)`, `fullstop(Bool)`,
%   `nl(Bool)` and `module(Module)`, whose operators are used.
write_term(Stream, Term, Qualified) :-
    strip_module(Qualified, Module, Options),
    (   '$portrayer'(Options, Module, Portrayer),
        acyclic_term(Term)
    ->  '$portray'(Portrayer, Term, Shown, Texts, []),
        '$write_term'(Stream, Shown, Options, Texts)
    ;   '$write_term'(Stream, Term, Options, [])
    ).

'$portrayer'(Options, Module, Portrayer) :-
    is_list(Options),
    '$element'(Options, Option),
    (   Option == portray(true),
        '$has_clauses'(user:portray(_))
    ->  Portrayer = user:portray
    ;   subsumes_term(portray_goal(_), Option)
    ->  arg(1, Option, Goal),
        Portrayer = '$call_portray_goal'(Module:Goal, Options)
    ),
    !.

'$call_portray_goal'(Goal, Options, Term) :-
    call(Goal, Term, Options).

% Shown is Term with a variable for each part that Portrayer prints; Texts has Text = Variable.
'$portray'(Portrayer, Term, Shown, Texts, Tail) :-
    (   nonvar(Term),
        with_output_to(string(Text), \+ \+ call(Portrayer, Term))
    ->  Texts = [Text = Shown|Tail]
    ;   nonvar(Term),
        Term = [_|_]
    ->  '$portray_list'(Term, Portrayer, Shown, Texts, Tail)
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        '$portray_list'(Arguments, Portrayer, Parts, Texts, Tail),
        compound_name_arguments(Shown, Name, Parts)
    ;   Shown = Term,
        Texts = Tail
    ).

'$portray_list'(List, Portrayer, Shown, Texts, Tail) :-
    (   nonvar(List),
        List = [First|Rest]
    ->  Shown = [Part|Parts],
        '$portray'(Portrayer, First, Part, Texts, More),
        '$portray_list'(Rest, Portrayer, Parts, More, Tail)
    ;   List == []
    ->  Shown = [],
        Texts = Tail
    ;   '$portray'(Portrayer, List, Shown, Texts, Tail)
    ).

%!  print(+Term) is det.
%   As writeq/1, but `user:portray/1` may print any part of Term in its own way.
print(Term) :-
    write_term(Term, [portray(true), numbervars(true), quoted(true)]).

%!  print(+Stream, +Term) is det.
%   As print/1 on Stream.
print(Stream, Term) :-
    write_term(Stream, Term, [portray(true), numbervars(true), quoted(true)]).

%!  read(-Term) is det.
%   Reads a term from the current input; `end_of_file` at its end.
read(Term) :-
    read_term(Term, []).

%!  read(+Stream, -Term) is det.
%   Reads a term from Stream; `end_of_file` at its end.
read(Stream, Term) :-
    read_term(Stream, Term, []).

%!  read_term(-Term, +Options) is det.
%   As read_term/3 on the current input.
read_term(Term, Options) :-
    current_input(Stream),
    read_term(Stream, Term, Options).

%!  term_to_atom(?Term, ?Atom) is semidet.
%   Reads Term from Atom or, if Atom is unbound, writes it with quotes.
term_to_atom(Term, Atom) :-
    (   var(Atom)
    ->  term_string(Term, String),
        atom_string(Atom, String)
    ;   read_term_from_atom(Atom, Term, [])
    ).

%!  term_string(?Term, ?String) is semidet.
%   As term_to_atom/2, with a string.
term_string(Term, String) :-
    term_string(Term, String, []).

%!  term_string(?Term, ?String, :Options) is semidet.
%   As term_string/2, with the options of read_term/3 or write_term/3.
term_string(Term, String, Qualified) :-
    strip_module(Qualified, Module, Options),
    (   nonvar(String)
    ->  read_term_from_atom(String, Term, Options)
    ;   Options == []
    ->  '$term_text'(Term, String)
    ;   with_output_to(string(String), write_term(Term, Module:[quoted(true)|Options]))
    ).

%!  atom_to_term(+Text, -Term, -Bindings) is semidet.
%   Reads Term from Text. Bindings has `Name = Variable` for its named variables.
atom_to_term(Text, Term, Bindings) :-
    read_term_from_atom(Text, Term, [variable_names(Bindings)]).
