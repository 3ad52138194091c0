% Sources and composers. A generator becomes a handle by being run in an engine, which copies
% it; the fluents inside it are handles already, and so are shared.

:- meta_predicate
    answer_source(?, 0, -),
    source_term(1, ?),
    append_sources(1, 1, -),
    compose_sources(1, 1, -),
    merge_sources(:, -),
    reverse_source(1, -),
    source_loop(1, -),
    split_source(1, -, -).

%!  answer_source(?Pattern, :Goal, -Source) is det.
%   Source gives a copy of Pattern for each solution of Goal.
answer_source(Pattern, Goal, Source) :-
    engine_source(Pattern, Goal, [], Source).

engine_source(Pattern, Goal, Inputs, Source) :-
    maplist(must_be_source, Inputs),
    engine_create(Pattern, Goal, Engine),
    new_fluent(source, engine_next(Engine), Inputs, engine_destroy(Engine), Source).

generator_source(Gen, Inputs, Source) :-
    engine_source(Element, in(Element, Gen), Inputs, Source).

%!  list_source(+List, -Source) is det.
%   Source gives the elements of a copy of List.
list_source(List, Source) :-
    list(List, Gen),
    generator_source(Gen, [], Source).

%!  term_source(+Term, -Source) is det.
%   Source gives the name of Term and then its arguments.
term_source(Term, Source) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments)
    ;   Term =.. [Name|Arguments]
    ),
    list_source([Name|Arguments], Source).

%!  source_term(:Source, ?Term) is semidet.
%   Source gives the name of Term and then its arguments.
source_term(Source, Term) :-
    source_list(Source, Parts),
    Built =.. Parts,
    Term = Built.

%!  integer_source(+Fuel, +A, +X, +B, -Source) is det.
%   Source gives X, and then A*X+B of the element before: Fuel elements, or without end
%   when Fuel is 0.
integer_source(Fuel, A, X, B, Source) :-
    must_be(nonneg, Fuel),
    maplist(must_be(integer), [A, X, B]),
    answer_source(Element, recurrence(Fuel, A, X, B, Element), Source).

recurrence(_, _, X, _, X).
recurrence(Fuel, A, X, B, Element) :-
    Fuel =\= 1,
    Left is max(0, Fuel - 1),
    Next is A * X + B,
    recurrence(Left, A, Next, B, Element).

%!  append_sources(:First, :Second, -Source) is det.
%   Source gives all of First and then all of Second.
append_sources(First, Second, Source) :-
    cat([First, Second], Gen),
    generator_source(Gen, [First, Second], Source).

%!  compose_sources(:Left, :Right, -Source) is det.
%   Source gives all pairs X-Y, in the fair order of prod/3.
compose_sources(Left, Right, Source) :-
    prod(Left, Right, Gen),
    generator_source(Gen, [Left, Right], Source).

%!  merge_sources(:Sources, -Source) is det.
%   Source gives an element from each of the list Sources in turn, while any has one.
merge_sources(Sources, Source) :-
    lazy_streams:qualified_list(Sources, Inputs),
    lazy_streams:in_turn(Inputs, Gen),
    generator_source(Gen, Inputs, Source).

%!  reverse_source(:Input, -Source) is det.
%   Source gives Input backwards. Its first get/2 reads all of Input.
reverse_source(Input, Source) :-
    cat([Input], Gen),
    engine_source(Element, element_from_end(Gen, Element), [Input], Source).

element_from_end(Gen, Element) :-
    drain(Gen, Elements),
    reverse(Elements, Reversed),
    member(Element, Reversed).

%!  source_loop(:Input, -Source) is det.
%   Source gives Input over and over.
source_loop(Input, Source) :-
    cycle(Input, Gen),
    generator_source(Gen, [Input], Source).

%!  split_source(:Input, -Left, -Right) is det.
%   Left and Right each give all of Input, whose elements are computed once.
split_source(Input, Left, Right) :-
    must_be_source(Input),
    (   is_fluent(Input)
    ->  Shared = Input
    ;   cat([Input], Gen),
        generator_source(Gen, [Input], Shared)
    ),
    new_backlog(LeftBacklog),
    new_backlog(RightBacklog),
    branch_source(Shared, LeftBacklog, RightBacklog, Left),
    branch_source(Shared, RightBacklog, LeftBacklog, Right).

% A backlog is a box with the queue of what the other branch has read first, or with `closed`.
new_backlog(Backlog) :-
    '$db_new'(Db),
    '$box'(queue(Db), Backlog).

branch_source(Shared, Own, Other, Source) :-
    new_fluent(source, next_of_branch(Shared, Own, Other), [Shared],
               '$box_set'(Own, closed), Source).

next_of_branch(Shared, Own, Other, Element) :-
    '$box_get'(Own, queue(Waiting)),
    (   '$db_remove'(Waiting, Packed)
    ->  unpacked(Packed, Element)
    ;   ask(Shared, Element),
        (   '$box_get'(Other, queue(Queue))
        ->  packed(Element, Packed),
            '$db_add'(Queue, Packed)
        ;   true
        )
    ).
