% Scripts: `:- initialization(main, main).` calls the program's main/1 with the
% command-line arguments, and argv_options/3 takes them apart.
:- module(prolog_main,
          [ main/0, argv_options/3, argv_options/4, argv_usage/1, cli_parse_debug_options/2
          ]).

:- meta_predicate
    argv_options(:, -, -),
    argv_options(:, -, -, +),
    argv_usage(:).

:- multifile prolog:error_message//1.

:- include(main/declared).

%!  main is semidet.
%   Calls main/1 with the list of command-line arguments. It looks in `user`, and
%   then for a module of the program that defines it.
main :-
    current_prolog_flag(argv, Arguments),
    (   \+ current_predicate(user:main/1),
        current_predicate(Module:main/1)
    ->  Module:main(Arguments)
    ;   user:main(Arguments)
    ).

%!  argv_options(:Arguments, -Positional, -Options) is det.
%   Splits command-line Arguments. `--name=value` gives name(Value), `--name` gives
%   name(true), `--no-name` gives name(false), and `--` ends the options. If the
%   caller defines opt_type(Flag, Name, Type), only those flags are accepted, their
%   values are converted to Type, one-letter flags work, and `--help` prints the usage.
argv_options(Arguments, Positional, Options) :-
    argv_options(Arguments, Positional, Options, []).

%!  argv_options(:Arguments, -Positional, -Options, +Settings) is det.
%   As argv_options/3. With on_error(halt(Status)) a bad argument prints a message
%   and ends the program; with options_after_arguments(false) the first positional
%   argument ends the options.
argv_options(Qualified, Positional, Options, Settings) :-
    strip_module(Qualified, Module, Arguments),
    must_be(list, Arguments),
    (   current_predicate(Module:opt_type/3)
    ->  Style = declared(Module)
    ;   Style = free
    ),
    option(options_after_arguments(Mixed), Settings, true),
    (   option(on_error(halt(Status)), Settings)
    ->  catch(split_arguments(Arguments, Style, Mixed, Positional, Options),
              error(Formal, Context),
              ( print_message(error, error(Formal, Context)), halt(Status) ))
    ;   split_arguments(Arguments, Style, Mixed, Positional, Options)
    ).

split_arguments([], _, _, [], []).
split_arguments([Argument|Arguments], Style, Mixed, Positional, Options) :-
    (   Argument == '--'
    ->  Positional = Arguments,
        Options = []
    ;   take_option(Style, Argument, Arguments, Rest, Options, More)
    ->  split_arguments(Rest, Style, Mixed, Positional, More)
    ;   Mixed == false
    ->  Positional = [Argument|Arguments],
        Options = []
    ;   Positional = [Argument|Later],
        split_arguments(Arguments, Style, Mixed, Later, Options)
    ).

take_option(free, Argument, Rest, Rest, [Option|Options], Options) :-
    long_flag(Argument, Flag, Attached),
    (   Attached = value(Text)
    ->  Name = Flag,
        (   atom_number(Text, Number)
        ->  Value = Number
        ;   Value = Text
        )
    ;   atom_concat(no_, Name, Flag)
    ->  Value = false
    ;   Name = Flag,
        Value = true
    ),
    Option =.. [Name, Value].
take_option(declared(Module), Argument, Arguments, Rest, Options, Tail) :-
    (   long_flag(Argument, Flag, Attached)
    ->  Options = [Option|Tail],
        declared_option(Module, Flag, Attached, Arguments, Rest, Option)
    ;   atom_chars(Argument, [-, Letter|Letters]),
        \+ atom_number(Argument, _),
        short_options([Letter|Letters], Module, Arguments, Rest, Options, Tail)
    ).

% Attached is value(Text) or `none`. Hyphens in the flag become underscores.
long_flag(Argument, Flag, Attached) :-
    atom_concat('--', Written, Argument),
    (   sub_atom(Written, Before, _, After, =)
    ->  sub_atom(Written, 0, Before, _, Hyphenated),
        sub_atom(Written, _, After, 0, Text),
        Attached = value(Text)
    ;   Hyphenated = Written,
        Attached = none
    ),
    atomic_list_concat(Words, -, Hyphenated),
    atomic_list_concat(Words, '_', Flag).

%!  cli_parse_debug_options(+Options, -Rest) is det.
%   Switches on the topic of each debug(Topic) in Options. Rest holds the other options.
cli_parse_debug_options(Options, Rest) :-
    partition(subsumes_term(debug(_)), Options, Topics, Rest),
    forall(member(debug(Text), Topics),
           (   term_to_atom(Topic, Text),
               debug(Topic)
           )).
