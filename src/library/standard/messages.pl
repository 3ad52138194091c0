% Messages: a term becomes a list of lines, hooks may take it, and the rest is printed
% on standard error.
:- module('$messages',
          [ print_message/2, print_message_lines/3, message_to_string/2, translate_message//1
          ]).

:- dynamic
    user:message_hook/3.
:- multifile
    user:message_hook/3,
    user:message_property/2,
    prolog:message_context//1,
    prolog:message//1,
    prolog:error_message//1.

%!  print_message(+Kind, +Message) is det.
%   Prints Message, such as an error term or `format(Format, Arguments)`, on standard
%   error. Kind is `error`, `warning`, `informational`, `help` or `silent`. Rules for
%   `prolog:message//1` word your own messages, and a clause of
%   `user:message_hook(Message, Kind, Lines)` that succeeds takes one over, as does one of
%   `user:thread_message_hook/3` in its thread. `user:message_property(Kind, Property)` may give a
%   kind its prefix(Format), tag(Word) or stream(Stream).
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    \+ \+ show(Kind, Message).

show(Kind, Placed) :-
    message_place(Placed, Kind, Place, Framed),
    message_frames(Framed, Message, Frames),
    message_lines(Message, Lines),
    (   (   user:thread_message_hook(Message, Kind, Lines)
        ;   user:message_hook(Message, Kind, Lines)
        )
    ->  true
    ;   is_hidden(Kind)
    ->  true
    ;   phrase(( placed(Place, Message, Lines), frames(Frames) ), All),
        catch(flush_output(user_output), Ball, flush_failed(Ball)),
        (   user:message_property(Kind, stream(Stream))
        ->  true
        ;   Stream = user_error
        ),
        print_message_lines(Stream, kind(Kind), All)
    ).

% A standard output that cannot be written must not hide the message.
flush_failed(Ball) :-
    (   '$report_lost_output'(Ball)
    ->  true
    ;   throw(Ball)
    ).

message_place(Placed, Kind, Place, Message) :-
    (   subsumes_term(at(place(_, _, _), _), Placed)
    ->  Placed = at(Place, Message)
    ;   Message = Placed,
        (   memberchk(Kind, [error, warning]),
            '$loading'(Source)
        ->  '$source_place'(Source, _, Place)
        ;   Place = nowhere
        )
    ).

message_frames(Framed, Message, Frames) :-
    (   subsumes_term(with_frames(error(_, _), _), Framed)
    ->  Framed = with_frames(Message, Frames)
    ;   subsumes_term(with_frames(_, _), Framed)
    ->  Framed = with_frames(Ball, Frames),
        Message = unhandled_exception(Ball)
    ;   Message = Framed,
        Frames = []
    ).

is_hidden(silent).
is_hidden(banner) :-
    current_prolog_flag(verbose, silent).
is_hidden(informational) :-
    current_prolog_flag(verbose, silent).

placed(nowhere, _, Lines) -->
    Lines.
placed(place(File, Line, Column), Message, Lines) -->
    { shown_file(File, Shown) },
    ['~w:~d:~d: '-[Shown, Line, Column]],
    Lines,
    (   { points_at_a_token(Message),
          '$loading'(Source),
          '$source_excerpt'(Source, Line, Column, Text, Mark)
        }
    ->  { format(string(Margin), "~t~d~5|", [Line]),
          string_length(Margin, Width)
        },
        [nl, '~w | ~w'-[Margin, Text], nl, '~*c | ~w'-[Width, 0'\s, Mark]]
    ;   []
    ).

points_at_a_token(error(syntax_error(_), _)).
points_at_a_token(singletons(_, _)).

shown_file(File, Shown) :-
    (   catch(working_directory(Directory, Directory), error(_, _), fail),
        atom_concat(Directory, Relative, File)
    ->  Shown = Relative
    ;   Shown = File
    ).

message_lines(Message, Lines) :-
    (   nonvar(Message),
        catch(phrase(message(Message), Lines), error(_, _), fail)
    ->  true
    ;   Lines = ['Unknown message: ~p'-[Message]]
    ).

message(Message) -->
    prolog:message(Message).
message(error(Formal, Context)) -->
    { nonvar(Formal) },
    prolog:error_message(Formal),
    own_context(Context).
message(error(Formal, _)) -->
    { subsumes_term(conditional_compilation_error(_, _), Formal) },
    conditional_error(Formal).
message(error(Formal, _)) -->
    { subsumes_term(assertion_error(_, _), Formal) },
    ['stopped by a failed assertion'].
message(error(Formal, Context)) -->
    { public_context(Context, Public),
      '$describe_error'(error(Formal, Public), Text)
    },
    ['~w'-[Text]],
    syntax_context(Context),
    own_context(Context),
    advice(Formal).
message(unhandled_exception(Ball)) -->
    (   { subsumes_term(error(_, _), Ball) }
    ->  message(Ball)
    ;   { Ball == '$aborted' }
    ->  ['execution aborted']
    ;   prolog:message(Ball)
    ->  []
    ;   ['unhandled exception: ~W'-[Ball, [quoted(true), max_depth(20)]]]
    ).
message(cleanup_error(Ball)) -->
    ['in a cleanup handler: '],
    message(unhandled_exception(Ball)).
message(format(Format, Arguments)) -->
    [Format-Arguments].
message(goal_failed(Goal, Role)) -->
    ['Goal (~w) failed: ~W'-[Role, Goal, [quoted(true), max_depth(12)]]].
message(singletons(_, Names)) -->
    ['Singleton variables: ~w'-[Names]].
message(discontiguous(Indicator)) -->
    [ 'Clauses of ~q are not together in the source file'-[Indicator], nl,
      '    If that is meant, declare  :- discontiguous ~q.'-[Indicator]
    ].
message(redefine_procedure(Indicator, File)) -->
    { shown_file(File, Shown) },
    ['Redefining ~q, which was loaded from ~w'-[Indicator, Shown]].
message(undefined_export(Indicator)) -->
    ['~q is exported but not defined'-[Indicator]].
message(source_encoding(Remark)) -->
    ['The file ~w'-[Remark]].

conditional_error(conditional_compilation_error(unterminated, _)) -->
    ['":- if" without ":- endif"'].
conditional_error(conditional_compilation_error(no_if, Word)) -->
    ['":- ~w" without ":- if"'-[Word]].

% The name of an internal predicate would tell the reader nothing.
public_context(Context, Public) :-
    (   subsumes_term(context(_/_, _), Context),
        Context = context(Name/_, Remark),
        sub_atom(Name, 0, _, _, '$')
    ->  Public = context(_, Remark)
    ;   Public = Context
    ).

own_context(Context) -->
    (   { nonvar(Context) },
        prolog:message_context(Context)
    ->  []
    ;   []
    ).

syntax_context(Context) -->
    (   { subsumes_term(string(_, _), Context),
          Context = string(Text, Offset),
          sub_string(Text, 0, Offset, _, Front),
          sub_string(Text, Offset, _, 0, Back),
          maplist(normalized, [Front, Back], Parts)
        }
    ->  [nl, '    ~w <here> ~w'-Parts]
    ;   []
    ).

normalized(Text, Line) :-
    normalize_space(string(Line), Text).

advice(Formal) -->
    { subsumes_term(existence_error(procedure, _), Formal),
      Formal = existence_error(_, Culprit),
      strip_module(user:Culprit, _, Name/_),
      atom(Name),
      absent_predicates(What, Names),
      memberchk(Name, Names)
    },
    !,
    [' (Hornpipe does not have ~w)'-[What]].
advice(Formal) -->
    { subsumes_term(existence_error(procedure, _), Formal),
      Formal = existence_error(_, Culprit),
      strip_module(user:Culprit, Module, Name/Arity),
      '$similar_predicates'(Module, Name, Arity, Similar),
      Similar \== []
    },
    !,
    [nl, '    Did you mean '],
    alternatives(Similar),
    ['?'].
advice(_) -->
    [].

absent_predicates('a tracer', [trace, gtrace, spy, nospy, nospyall, leash, visible]).
absent_predicates('saved states', [qsave_program, qcompile]).
absent_predicates('an HTTP server', [http_server, http_handler, http_dispatch]).
absent_predicates('Constraint Handling Rules (CHR)', [chr_constraint, chr_option, chr_type]).

alternatives([Last]) -->
    !,
    ['~q'-[Last]].
alternatives([First|Rest]) -->
    (   { Rest = [_] }
    ->  ['~q or '-[First]]
    ;   ['~q, '-[First]]
    ),
    alternatives(Rest).

frames([]) -->
    [].
frames([Frame|Frames]) -->
    (   { is_machinery(Frame) }
    ->  []
    ;   [nl, '    in ~w'-[Frame]]
    ),
    frames(Frames).

% A frame is a predicate indicator, or its text. Builtins and a library's helpers are left out.
is_machinery(Frame) :-
    string(Frame),
    term_string(Indicator, Frame, [syntax_errors(quiet)]),
    is_machinery(Indicator).
is_machinery(prolog_toplevel:_).
is_machinery(Module:Name/Arity) :-
    module_property(Module, class(library)),
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, exported).
is_machinery(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    predicate_property(Module:Head, built_in).
is_machinery(Name/Arity) :-
    is_machinery(user:Name/Arity).

%!  print_message_lines(+Stream, +Prefix, +Lines) is det.
%   Prints Lines, each after Prefix: a format, or `kind(Kind)` for that of a kind of
%   message. An element of Lines is `Format-Arguments`, a format, `nl`,
%   `ansi(Style, Format, Arguments)`, `url(Place)`, `url(Place, Label)`, `at_same_line` at the start
%   to leave out the first prefix, or `flush` at the end to leave the line open.
print_message_lines(Stream, Prefix, Lines) :-
    must_be(list, Lines),
    prefix_text(Prefix, Margin),
    (   Lines == []
    ->  true
    ;   (   append(Body, [Last], Lines),
            Last == nl
        ->  true
        ;   Body = Lines
        ),
        lines_text(Body, Margin, Text),
        (   Lines = [at_same_line|_]
        ->  First = ''
        ;   First = Margin
        ),
        (   last(Lines, flush)
        ->  format(Stream, "~w~w", [First, Text])
        ;   format(Stream, "~w~w~n", [First, Text])
        ),
        flush_output(Stream)
    ).

prefix_text(kind(Kind), Text) :-
    !,
    (   user:message_property(Kind, prefix(Prefix))
    ->  element_text('', Prefix, Text)
    ;   user:message_property(Kind, tag(Tag))
    ->  atom_concat(Tag, ': ', Text)
    ;   kind_prefix(Kind, Text)
    ->  true
    ;   Text = ''
    ).
prefix_text(Prefix, Text) :-
    element_text('', Prefix, Text).

kind_prefix(error, 'ERROR: ').
kind_prefix(warning, 'Warning: ').
kind_prefix(informational, '% ').
kind_prefix(information, '% ').
kind_prefix(debug(_), '% ').

lines_text(Lines, Margin, Text) :-
    maplist(element_text(Margin), Lines, Parts),
    atomics_to_string(Parts, Text).

element_text(Margin, Element, Text) :-
    (   element_format(Element, Margin, Format, Arguments),
        catch(format(string(Text), Format, Arguments), error(_, _), fail)
    ->  true
    ;   format(string(Text), "~q", [Element])
    ).

element_format(nl, Margin, "~n~w", [Margin]).
element_format(flush, _, "", []).
element_format(at_same_line, _, "", []).
element_format(full_stop, _, ".", []).
element_format(Format-Arguments, _, Format, Arguments).
element_format(ansi(_, Format, Arguments), _, Format, Arguments).
element_format(url(Place), _, "~w", [Place]).
element_format(url(_, Label), _, "~w", [Label]).
element_format(begin(_, _), _, "", []).
element_format(end(_), _, "", []).
element_format(Format, _, Format, []).

%!  message_to_string(+Message, -String) is det.
%   String is the text that print_message/2 gives Message, without a prefix.
message_to_string(Message, String) :-
    message_lines(Message, Lines),
    lines_text(Lines, '', String).

%!  translate_message(+Message)// is det.
%   The lines of Message, as print_message_lines/3 takes them.
translate_message(Message, Lines, Tail) :-
    message_lines(Message, Own),
    append(Own, Tail, Lines).
