% Parsing a command line by a list of option specifications.
:- module(optparse, [opt_parse/4, opt_parse/5, opt_arguments/3, opt_help/2]).

:- multifile parse_type/3.
:- dynamic parse_type/3.

:- include(optparse/specification).
:- include(optparse/help).

%!  opt_arguments(+Specification, -Options, -Positional) is det.
%   As opt_parse/4, for the arguments of the program.
opt_arguments(Specification, Options, Positional) :-
    current_prolog_flag(argv, Words),
    (   append(_, [--|Arguments], Words)
    ->  true
    ;   Arguments = Words
    ),
    opt_parse(Specification, Arguments, Options, Positional).

%!  opt_parse(+Specification, +Arguments, -Options, -Positional) is det.
%!  opt_parse(+Specification, +Arguments, -Options, -Positional, +Settings) is det.
%   Options has Key(Value) for each option, from the atoms Arguments or from its default. Specification has
%   a list for each option, of opt(Key), shortflags(Letters), longflags(Names), type(Type), default(Value),
%   meta(Name) and help(Text). Type is `term`, `boolean`, `atom`, `integer`, `float`, or one that
%   optparse:parse_type(Type, Codes, Value) knows. Settings can have output_functor(Name),
%   duplicated_flags(keeplast, keepfirst or keepall) and allow_empty_flag_spec(Bool).
opt_parse(Specification, Arguments, Options, Positional) :-
    opt_parse(Specification, Arguments, Options, Positional, []).

opt_parse(Specification, Arguments, Options, Positional, Settings) :-
    must_be(list(atom), Arguments),
    option(allow_empty_flag_spec(MayLackFlags), Settings, true),
    option(duplicated_flags(Keep), Settings, keeplast),
    option(output_functor(Functor), Settings, 'OPTION'),
    must_be(atom, Keep),
    specified_options(Specification, MayLackFlags, Known),
    parsed_arguments(Arguments, Known, Given, Plain),
    findall(Key-Default,
            ( member(opt(Key, _, _, _, Default, _, _), Known),
              \+ memberchk(Key-_, Given)
            ),
            Defaults),
    append(Defaults, Given, All),
    (   kept(Keep, All, Pairs)
    ->  maplist(option_term(Functor), Pairs, Terms)
    ;   domain_error(keep_flag, Keep)
    ),
    Options = Terms,
    Positional = Plain.

kept(keepall, Pairs, Pairs).
kept(keepfirst, Pairs, Kept) :-
    foldl(keep_if_new, Pairs, [], Reversed),
    reverse(Reversed, Kept).
kept(keeplast, Pairs, Kept) :-
    reverse(Pairs, Reversed),
    foldl(keep_if_new, Reversed, [], Kept).

keep_if_new(Key-Value, Earlier, Kept) :-
    (   memberchk(Key-_, Earlier)
    ->  Kept = Earlier
    ;   Kept = [Key-Value|Earlier]
    ).

option_term(Functor, Key-Value, Term) :-
    (   Functor == 'OPTION'
    ->  Term =.. [Key, Value]
    ;   Term =.. [Functor, Key, Value]
    ).

parsed_arguments([], _, [], []).
parsed_arguments([Word|Words], Known, Given, Positional) :-
    (   flag_word(Word, Flag, Attached)
    ->  flag_pair(Flag, Attached, Known, Pair, Words, Rest),
        Given = [Pair|More],
        parsed_arguments(Rest, Known, More, Positional)
    ;   Positional = [Word|More],
        parsed_arguments(Words, Known, Given, More)
    ).

% Attached lists the value that Word itself gives, if any. A flag starts with a letter.
flag_word(Word, Flag, Attached) :-
    atom_chars(Word, [-|Chars]),
    (   Chars = [-, First|Others]
    ->  (   append(Name, [=|Value], Others)
        ->  Texts = [Value]
        ;   Name = Others,
            Texts = []
        )
    ;   Chars = [First|Value],
        Name = [],
        (   Value == []
        ->  Texts = []
        ;   Texts = [Value]
        )
    ),
    char_type(First, csymf),
    (   Chars = [First, =|_]
    ->  throw(error(syntax_error('disallowed: <shortflag>=<value>'), context(_, Word)))
    ;   atom_chars(Flag, [First|Name]),
        maplist(atom_chars, Attached, Texts)
    ).

flag_pair(Flag, Attached, Known, Key-Value, Words, Rest) :-
    (   flag_option(Flag, Known, Key, Type)
    ->  value_text(Attached, Type, Text, Words, Rest),
        flag_value(Flag, Type, Text, Value)
    ;   Attached == [],
        atom_concat('no-', Positive, Flag),
        flag_option(Positive, Known, Key, boolean)
    ->  Value = false,
        Rest = Words
    ;   existence_error(commandline_option, Flag)
    ).

flag_option(Flag, Known, Key, Type) :-
    member(opt(Key, Short, Long, Type, _, _, _), Known),
    (   memberchk(Flag, Short)
    ;   memberchk(Flag, Long)
    ).

value_text([Text], _, Text, Words, Words).
value_text([], Type, Text, Words, Rest) :-
    (   Words = [Text|Rest],
        ( Type \== boolean ; Text == true ; Text == false )
    ->  true
    ;   Rest = Words,
        (   Type == boolean
        ->  Text = true
        ;   Text = ''
        )
    ).

flag_value(Flag, Type, Text, Value) :-
    (   catch(typed_value(Type, Text, Value), error(Formal, _), refuse_value(Formal, Flag, Type, Text))
    ->  true
    ;   refuse_value(type_error(flag_value, Type), Flag, Type, Text)
    ).

refuse_value(Formal, Flag, Type, Text) :-
    format(atom(Remark), "the flag ~w takes a value of type ~w, not ~q", [Flag, Type, Text]),
    throw(error(Formal, context(_, Remark))).

typed_value(Type, Text, Value) :-
    atom_codes(Text, Codes),
    parse_type(Type, Codes, Value).
typed_value(boolean, Text, Text) :-
    memberchk(Text, [true, false]).
typed_value(atom, Text, Text).
typed_value(term, Text, Value) :-
    term_to_atom(Value, Text).
typed_value(Type, Text, Value) :-
    memberchk(Type, [integer, float]),
    atom_codes(Text, Codes),
    number_codes(Value, Codes),
    is_of_type(Type, Value).
