% Reading and writing terms: the parts that call back into Prolog, and the short forms.

:- meta_predicate
    write_term(?, :),
    write_term(+, ?, :),
    write_length(?, -, :),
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
%   `dotlists(Bool)`, `brace_terms(Bool)`, `variable_names(Names)`, `portray(Bool)`,
%   `portray_goal(Goal)`, `attributes(ignore|dots|write|portray)`, `cycles(Bool)`,
%   `partial(Bool)`, `back_quotes(string)`, `quote_non_ascii(Bool)`,
%   `character_escapes(Bool)`, `character_escapes_unicode(Bool)`, `fullstop(Bool)`,
%   `nl(Bool)` and `module(Module)`, whose operators are used.
write_term(Stream, Term, Qualified) :-
    strip_module(Qualified, Module, Given),
    '$option_list'(Given, Options),
    (   '$shows_attributes'(Options, Style)
    ->  term_attvars(Term, Variables),
        maplist('$attributes_text'(Style), Variables, Tail)
    ;   Tail = []
    ),
    (   '$portrayer'(Options, Module, Portrayer),
        acyclic_term(Term)
    ->  '$portray'(Portrayer, Term, Shown, Texts, Tail),
        '$write_term'(Stream, Shown, Options, Texts)
    ;   '$write_term'(Stream, Term, Options, Tail)
    ).

'$shows_attributes'(Options, Style) :-
    is_list(Options),
    '$element'(Options, Option),
    nonvar(Option),
    Option = attributes(Style),
    !,
    atom(Style),
    Style \== ignore.

'$attributes_text'(Style, Variable, Text = Variable) :-
    get_attrs(Variable, Attributes),
    with_output_to(string(Inside), '$write_attributes'(Style, Attributes, Variable)),
    format(string(Text), "~w{~w}", [Variable, Inside]).

'$write_attributes'(Style, Attributes, Variable) :-
    (   Style == write
    ->  writeq(Attributes)
    ;   Style == portray,
        Attributes = att(Module, Value, More)
    ->  (   current_predicate(Module:attr_portray_hook/2),
            Module:attr_portray_hook(Value, Variable)
        ->  true
        ;   format("~q: ...", [Module])
        ),
        (   More == []
        ->  true
        ;   write(', '),
            '$write_attributes'(Style, More, Variable)
        )
    ;   write(...)
    ).

'$portrayer'(Options, Module, Portrayer) :-
    is_list(Options),
    '$element'(Options, Option),
    (   ( Option == portray(true) ; Option == portrayed(true) ),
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
    ;   is_dict(Term, Tag)
    ->  dict_pairs(Term, Tag, Pairs),
        pairs_keys_values(Pairs, Keys, Values),
        '$portray_list'(Values, Portrayer, Parts, Texts, Tail),
        pairs_keys_values(ShownPairs, Keys, Parts),
        dict_pairs(Shown, Tag, ShownPairs)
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

%!  write_length(+Term, -Length, :Options) is semidet.
%   write_term/2 would write Length characters. With the option `max_length(Most)`, fails
%   if that is more than Most.
write_length(Term, Length, Qualified) :-
    strip_module(Qualified, Module, Given),
    '$option_list'(Given, Options),
    must_be(list, Options),
    (   memberchk(max_length(Most), Options)
    ->  must_be(nonneg, Most),
        '$may_fit'(Term, Most, Options)
    ;   Most = inf
    ),
    with_output_to(string(Text), write_term(Term, Module:Options)),
    string_length(Text, Length),
    Length =< Most.

% Each subterm takes a character, or shares one with the list cell that holds it.
'$may_fit'(Term, Most, Options) :-
    (   (   memberchk(max_depth(_), Options)
        ;   '$portrayer'(Options, user, _)
        ;   cyclic_term(Term)
        )
    ->  true
    ;   Room is 3 * Most + 3,
        '$room_after'([Term], Room)
    ).

'$room_after'([], _).
'$room_after'([Term|Terms], Room) :-
    Room > 0,
    Left is Room - 1,
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        '$append'(Arguments, Terms, Next)
    ;   Next = Terms
    ),
    '$room_after'(Next, Left).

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

%!  read_clause(+Stream, -Term, +Options) is det.
%   As read_term/3, but by default it reports a syntax error and reads on, and warns of
%   singletons if that check is on.
read_clause(Stream, Term, Given) :-
    '$option_list'(Given, Options),
    must_be(list, Options),
    (   style_check(?(singleton))
    ->  Defaults = [syntax_errors(dec10), singletons(warning)]
    ;   Defaults = [syntax_errors(dec10)]
    ),
    '$append'(Options, Defaults, All),
    read_term(Stream, Term, All).

'$after_syntax_error'(Error, Next) :-
    print_message(error, Error),
    call(Next).

'$warn_of_singletons'(Term, Bindings) :-
    findall(Name, ( '$element'(Bindings, Name = _), \+ '$marks_singleton'(Name) ), Names),
    (   Names == []
    ->  true
    ;   print_message(warning, singletons(Term, Names))
    ).

'$marks_singleton'(Name) :-
    atom_chars(Name, ['_', Second|_]),
    \+ char_type(Second, lower).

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
    ;   '$option_list'(Options, List),
        with_output_to(string(String), write_term(Term, Module:[quoted(true)|List]))
    ).

%!  atom_to_term(+Text, -Term, -Bindings) is semidet.
%   Reads Term from Text. Bindings has `Name = Variable` for its named variables.
atom_to_term(Text, Term, Bindings) :-
    read_term_from_atom(Text, Term, [variable_names(Bindings)]).
