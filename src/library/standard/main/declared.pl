% Options that a script declares with opt_type/3, opt_help/2 and opt_meta/2.
% Part of library(main).

declared_option(Module, Flag, Attached, Arguments, Rest, Option) :-
    (   Module:opt_type(Flag, Name, Type)
    ->  option_value(Type, Flag, Attached, Arguments, Rest, Value)
    ;   Attached == none,
        ( atom_concat(no_, Positive, Flag) ; atom_concat(no, Positive, Flag) ),
        Module:opt_type(Positive, Name, Type),
        switch(Type, On)
    ->  opposite(On, Value),
        Rest = Arguments
    ;   memberchk(Flag, [h, ?, help])
    ->  argv_usage(Module:debug),
        halt(0)
    ;   option_error(unknown_option(Module:Flag))
    ),
    Option =.. [Name, Value].

% In `-vn5`, the letters after the first flag that takes a value are that value.
short_options([], _, Rest, Rest, Options, Options).
short_options([Flag|Letters], Module, Arguments, Rest, [Option|Options], Tail) :-
    (   Letters \== [],
        Module:opt_type(Flag, _, Type),
        \+ switch(Type, _)
    ->  atom_chars(Text, Letters),
        declared_option(Module, Flag, value(Text), Arguments, Rest, Option),
        Options = Tail
    ;   declared_option(Module, Flag, none, Arguments, Later, Option),
        short_options(Letters, Module, Later, Rest, Options, Tail)
    ).

switch(boolean, true).
switch(boolean(Value), Value).

opposite(true, false).
opposite(false, true).

option_value(Type, Flag, Attached, Arguments, Rest, Value) :-
    (   Attached = value(Text)
    ->  Rest = Arguments,
        checked_value(Type, Flag, Text, Value)
    ;   switch(Type, Value)
    ->  Rest = Arguments
    ;   Arguments = [Text|Rest]
    ->  checked_value(Type, Flag, Text, Value)
    ;   option_error(missing_value(Flag, Type))
    ).

checked_value(Type, Flag, Text, Value) :-
    (   converted(Type, Text, Converted)
    ->  Value = Converted
    ;   Type = file(Mode)
    ->  option_error(access_file(Text, Mode))
    ;   option_error(value_type(Flag, Type, Text))
    ).

option_error(Problem) :-
    throw(error(opt_error(Problem), _)).

prolog:error_message(opt_error(Problem)) -->
    option_problem(Problem).

option_problem(unknown_option(_:Flag)) -->
    ['unknown option ~w; --help lists the options'-[Flag]].
option_problem(missing_value(Flag, Type)) -->
    ['the option ~w needs a value of type ~w'-[Flag, Type]].
option_problem(value_type(Flag, Type, Text)) -->
    ['the option ~w needs a value of type ~w, not ~w'-[Flag, Type, Text]].
option_problem(access_file(File, Mode)) -->
    ['the file ~w cannot be opened to ~w'-[File, Mode]].

converted('|'(First, Second), Text, Value) :-
    (   converted(First, Text, Value)
    ;   converted(Second, Text, Value)
    ).
converted(boolean, Text, Value) :-
    downcase_atom(Text, Word),
    (   memberchk(Word, [true, yes, on, '1'])
    ->  Value = true
    ;   memberchk(Word, [false, no, off, '0']),
        Value = false
    ).
converted(boolean(_), Text, Value) :-
    converted(boolean, Text, Value).
converted(atom, Text, Text).
converted(oneof(Choices), Text, Text) :-
    memberchk(Text, Choices).
converted(string, Text, String) :-
    atom_string(Text, String).
converted(term, Text, Term) :-
    term_to_atom(Term, Text).
converted(term(Options), Text, Value) :-
    term_string(Term, Text, Options),
    (   memberchk(variable_names(Bindings), Options)
    ->  Value = Term-Bindings
    ;   Value = Term
    ).
converted(file, Text, Text).
converted(file(Mode), Text, Text) :-
    (   Text == (-)
    ;   access_file(Text, Mode)
    ).
converted(directory, Text, Text) :-
    exists_directory(Text).
converted(float, Text, Float) :-
    atom_number(Text, Number),
    Float is float(Number).
converted(between(Low, High), Text, Value) :-
    (   integer(Low),
        integer(High)
    ->  atom_number(Text, Value)
    ;   converted(float, Text, Value)
    ),
    is_of_type(between(Low, High), Value).
converted(Type, Text, Number) :-
    number_type(Type, Checked),
    atom_number(Text, Number),
    is_of_type(Checked, Number).

number_type(number, number).
number_type(integer, integer).
number_type(nonneg, nonneg).
number_type(natural, positive_integer).

%!  argv_usage(:Level) is det.
%   Prints to standard error the options that opt_type/3 declares, described by
%   opt_help(Name, Text). opt_help(help(usage), Text) replaces the first line, and
%   help(header) and help(footer) add text around the list.
argv_usage(Qualified) :-
    strip_module(Qualified, Module, _),
    forall(hook(Module, opt_help(help(header), Header)), usage_line(Header)),
    (   hook(Module, opt_help(help(usage), Usage))
    ->  true
    ;   Usage = " [options]"
    ),
    format(user_error, "Usage:~w~n~nOptions:~n", [Usage]),
    forall(distinct(Name, hook(Module, opt_type(_, Name, _))), describe_option(Module, Name)),
    forall(hook(Module, opt_help(help(footer), Footer)), usage_line(Footer)).

hook(Module, Goal) :-
    functor(Goal, Name, Arity),
    current_predicate(Module:Name/Arity),
    Module:Goal.

usage_line(Text) :-
    format(user_error, "~w~n", [Text]).

describe_option(Module, Name) :-
    findall(Form, flag_form(Module, Name, Form), Forms),
    atomic_list_concat(Forms, ', ', Flags),
    (   hook(Module, opt_help(Name, Help))
    ->  true
    ;   Help = ""
    ),
    format(user_error, "  ~w~t~30| ~w~n", [Flags, Help]).

flag_form(Module, Name, Form) :-
    Module:opt_type(Flag, Name, Type),
    atomic_list_concat(Words, '_', Flag),
    atomic_list_concat(Words, -, Written),
    (   atom_length(Flag, 1)
    ->  Dashes-Gap = (-)-' '
    ;   Dashes-Gap = '--'-(=)
    ),
    (   switch(Type, _)
    ->  atom_concat(Dashes, Written, Form)
    ;   (   hook(Module, opt_meta(Name, Placeholder))
        ->  true
        ;   upcase_atom(Name, Placeholder)
        ),
        atomic_list_concat([Dashes, Written, Gap, Placeholder], Form)
    ).
