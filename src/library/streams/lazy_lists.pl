% Lazy lists: lists whose tail is an attributed variable that grows when unified.
%
% The attribute is tail(Producer, Cells, Variable). Cells is `pending` until the first
% unification, and from then on what Producer gave, whatever backtracking happens.
% Nothing points back to earlier cells, so those that were passed can be collected.

:- module(lazy_lists,
          [ lazy_list/2,
            lazy_list/3,
            lazy_findall/3,
            lazy_findall/4,
            lazy_list_materialize/1,
            lazy_list_length/2,
            lazy_get_codes/4,
            lazy_read_terms/4,
            lazy_read_lines/4,
            lazy_engine_next/4,
            lazy_message_queue/4,
            lazy_list_iterator/4
          ]).

:- meta_predicate
    lazy_list(2, ?),
    lazy_list(3, +, ?),
    lazy_findall(?, 0, ?),
    lazy_findall(+, ?, 0, ?),
    lazy_list_iterator(:, ?, +, +).

%!  lazy_list(:Next, ?List) is semidet.
%   List grows by call(Next, Slice, Tail), where Slice is a list that ends in Tail.
%   Next ends the list by binding Tail to [], or by failing.
lazy_list(Next, List) :-
    '$lazy_tail'(slices(Next), List).

%!  lazy_list(:Next, +State0, ?List) is semidet.
%   List grows an element at a time by call(Next, State0, State1, Head), until that fails.
lazy_list(Next, State, List) :-
    '$lazy_tail'(unfold(Next, State), List).

attr_unify_hook(Attribute, Value) :-
    Attribute = tail(Producer, Known, _),
    (   Known \== pending
    ->  true
    ;   produce(Producer, Attribute)
    ->  true
    ;   nb_setarg(2, Attribute, [])
    ),
    '$lazy_deliver'(Attribute, Value).

produce(unfold(Next, State0), Attribute) :-
    call(Next, State0, State, Head),
    !,
    '$lazy_extend'(Attribute, Head, unfold(Next, State)).
produce(answers(Engine), Attribute) :-
    engine_next(Engine, Head),
    '$lazy_extend'(Attribute, Head, answers(Engine)).
produce(slices(Next), Attribute) :-
    call(Next, Slice, Tail),
    !,
    (   var(Tail),
        \+ get_attr(Tail, lazy_lists, _)
    ->  '$lazy_tail'(slices(Next), Tail)
    ;   true
    ),
    '$nb_keep'(2, Attribute, Slice).

attribute_goals(Tail) -->
    { get_attr(Tail, lazy_lists, tail(Producer, _, _)) },
    producer_goal(Producer, Tail).

producer_goal(slices(Next), Tail) -->
    [lazy_lists:lazy_list(Next, Tail)].
producer_goal(answers(Engine), Tail) -->
    [lazy_lists:lazy_list(lazy_engine_next(Engine, 1), Tail)].
producer_goal(unfold(Next, State), Tail) -->
    [lazy_lists:lazy_list(Next, State, Tail)].

% slice_producer(+Tail, -Next): Tail is the open end of a list made by lazy_list(Next, _).
slice_producer(Tail, Next) :-
    get_attr(Tail, lazy_lists, tail(slices(Next), _, _)).

%!  lazy_findall(?Template, :Goal, ?List) is semidet.
%   List is the lazy list of Template for each solution of Goal, found one at a time.
lazy_findall(Template, Goal, List) :-
    engine_create(Template, Goal, Engine),
    '$lazy_tail'(answers(Engine), List).

%!  lazy_findall(+Count, ?Template, :Goal, ?List) is semidet.
%   As lazy_findall/3, finding Count solutions at a time.
lazy_findall(Count, Template, Goal, List) :-
    must_be(positive_integer, Count),
    engine_create(Template, Goal, Engine),
    lazy_list(lazy_engine_next(Engine, Count), List).

%!  lazy_list_materialize(?List) is det.
%   Computes all of List, which makes it a plain list.
lazy_list_materialize(List) :-
    lazy_list_length(List, _).

%!  lazy_list_length(?List, -Length) is det.
%   List, which is computed to its end, has Length elements.
lazy_list_length(List, Length) :-
    count_cells(List, 0, Length).

count_cells(List, Count0, Count) :-
    (   var(List),
        \+ attvar(List)
    ->  instantiation_error(List)
    ;   List = [_|Rest]
    ->  Count1 is Count0 + 1,
        count_cells(Rest, Count1, Count)
    ;   List = []
    ->  Count = Count0
    ;   type_error(list, List)
    ).

%!  lazy_get_codes(+Stream, +Count, -Codes, -Tail) is det.
%   For lazy_list/2: the next Count character codes of Stream.
lazy_get_codes(Stream, Count, Codes, Tail) :-
    slice(Count, next_code(Stream), Codes, Tail).

next_code(Stream, Code) :-
    get_code(Stream, Code),
    Code \== -1.

%!  lazy_read_terms(+Stream, +Options, -Terms, -Tail) is det.
%   For lazy_list/2: the next terms of Stream. Options are those of read_term/3 and
%   chunk(Count), which is 10 unless Stream is a pipe, socket or terminal, and then 1.
lazy_read_terms(Stream, Options, Terms, Tail) :-
    default_chunk(Stream, Default),
    select_option(chunk(Count), Options, ReadOptions, Default),
    slice(Count, next_term(Stream, ReadOptions), Terms, Tail).

next_term(Stream, Options, Term) :-
    copy_term(Options, Fresh),
    read_term(Stream, Term, Fresh),
    Term \== end_of_file.

%!  lazy_read_lines(+Stream, +Options, -Lines, -Tail) is det.
%   For lazy_list/2: the next lines of Stream. Options are chunk(Count), as for
%   lazy_read_terms/4, and as(Type): string (the default), atom, codes or chars.
lazy_read_lines(Stream, Options, Lines, Tail) :-
    default_chunk(Stream, Default),
    option(chunk(Count), Options, Default),
    option(as(Type), Options, string),
    must_be(oneof([string, atom, codes, chars]), Type),
    slice(Count, next_line(Stream, Type), Lines, Tail).

next_line(Stream, Type, Line) :-
    read_line_to_string(Stream, String),
    String \== end_of_file,
    line_as(Type, String, Line).

line_as(string, String, String).
line_as(atom, String, Atom) :-
    atom_string(Atom, String).
line_as(codes, String, Codes) :-
    string_codes(String, Codes).
line_as(chars, String, Chars) :-
    string_chars(String, Chars).

% Reading ahead on a pipe would hold back what has already arrived.
default_chunk(Stream, Count) :-
    (   stream_property(Stream, reposition(true))
    ->  Count = 10
    ;   Count = 1
    ).

%!  lazy_engine_next(+Engine, +Count, -Answers, -Tail) is det.
%   For lazy_list/2: the next Count answers of Engine.
lazy_engine_next(Engine, Count, Answers, Tail) :-
    slice(Count, engine_next(Engine), Answers, Tail).

%!  lazy_message_queue(+Queue, +Options, -Messages, -Tail) is det.
%   For lazy_list/2: the next messages of Queue. Options are chunk(Count), by default 1,
%   and those of thread_get_message/3; a time-out ends the list.
lazy_message_queue(Queue, Options, Messages, Tail) :-
    select_option(chunk(Count), Options, WaitOptions, 1),
    slice(Count, next_message(Queue, WaitOptions), Messages, Tail).

next_message(Queue, Options, Message) :-
    thread_get_message(Queue, Message, Options).

% slice(+Count, :Next, -Items, -Tail): up to Count results of call(Next, Item).
slice(Count, Next, Items, Tail) :-
    must_be(positive_integer, Count),
    (   call(Next, Item)
    ->  Items = [Item|Rest],
        Left is Count - 1,
        read_ahead(Left, Next, Rest, Tail)
    ;   Items = [],
        Tail = []
    ).

% An error met while reading ahead waits in the tail until the items before it are used.
read_ahead(0, _, Items, Tail) :-
    !,
    Items = Tail.
read_ahead(Count, Next, Items, Tail) :-
    (   catch(call(Next, Item), error(Formal, Context), true)
    ->  (   var(Formal)
        ->  Items = [Item|Rest],
            Left is Count - 1,
            read_ahead(Left, Next, Rest, Tail)
        ;   lazy_list(raise(error(Formal, Context)), Tail),
            Items = Tail
        )
    ;   Items = [],
        Tail = []
    ).

raise(Error, _, _) :-
    throw(Error).

%!  lazy_list_iterator(:Iterator, ?Item, +GetItem, +AtEnd) is det.
%   A directive that defines Iterator with three more arguments (Count, Slice and Tail), for
%   lazy_list/2. The goal GetItem binds Item, and the goal AtEnd says that it marks the end.
lazy_list_iterator(Module:Iterator, Item, GetItem, AtEnd) :-
    must_be(callable, Iterator),
    iterator_goal(Iterator, Count, Slice, Tail, Head),
    iterator_goal(Iterator, Left, Rest, Tail, Again),
    retractall(Module:Head),
    assertz(Module:(Head :- (   Count =< 0
                            ->  Slice = Tail
                            ;   GetItem,
                                (   AtEnd
                                ->  Slice = [],
                                    Tail = []
                                ;   Slice = [Item|Rest],
                                    Left is Count - 1,
                                    Again
                                )
                            ))).

iterator_goal(Iterator, Count, Slice, Tail, Goal) :-
    Iterator =.. Parts,
    append(Parts, [Count, Slice, Tail], AllParts),
    Goal =.. AllParts.
