:- module(streams, [with_output_to/3]).

:- meta_predicate with_output_to(?, 0, +).

%!  with_output_to(+Sink, :Goal, +Options) is semidet.
%   As with_output_to/2. With the option capture(Aliases), what is written to streams such as user_error
%   goes to Sink too. Aliases are shared by all threads, so their output is captured meanwhile as well.
with_output_to(Sink, Goal, Options) :-
    option(capture(Aliases), Options, []),
    must_be(list(atom), Aliases),
    with_output_to(Sink, capturing(Aliases, Goal)).

capturing([], Goal) :-
    call(Goal).
capturing([Alias|Aliases], Goal) :-
    current_output(Out),
    (   stream_property(Before, alias(Alias))
    ->  true
    ;   existence_error(stream, Alias)
    ),
    setup_call_cleanup(
        set_stream(Out, alias(Alias)),
        once(capturing(Aliases, Goal)),
        set_stream(Before, alias(Alias))).
