% Memoing: elements that are computed once and read by many consumers.

:- meta_predicate
    source_lazy_list(1, ?),
    memo_call(0).

% memo(Hash, Goal, Answers, Producer): the database Answers has answer(Number, Packed) for
% the solutions of Goal found so far, and `complete` after the last. The box Producer has
% run(Engine, Depth, Caller): the engine that adds them, and the producer that started it.
:- dynamic memo/4.

%!  source_lazy_list(:Source, ?List) is semidet.
%   List is the lazy list of the elements of Source.
source_lazy_list(Source, List) :-
    must_be_source(Source),
    gen2lazy(Source, List).

%!  lazy_head(?List, ?Head) is semidet.
%   Head is the first element of the lazy List.
lazy_head([Head|_], Head).

%!  lazy_tail(?List, ?Tail) is semidet.
%   Tail is the lazy List without its first element.
lazy_tail([_|Tail], Tail).

%!  lazy_element_of(?List, ?Element) is nondet.
%   Element is each element of the lazy List in turn.
lazy_element_of([Head|Tail], Element) :-
    (   Element = Head
    ;   lazy_element_of(Tail, Element)
    ).

%!  memo_call(:Goal) is nondet.
%   The solutions of Goal. All variants of Goal share one run of it, which goes only as far
%   as some caller has asked. It is an error for a variant to call itself: use table/1.
memo_call(Qualified) :-
    strip_module(Qualified, Module, Goal),
    must_be(callable, Goal),
    copy_term_nat(Module:Goal, Variant),
    memo_entry(Variant, Answers, Producer),
    (   is_inside(Producer)
    ->  memo_calls_itself(Variant)
    ;   memo_answer(1, Variant, Answers, Producer, Module:Goal)
    ).

% The running engine is that of Producer, or was started by it, directly or not.
is_inside(Producer) :-
    own_producer(Own, OwnDepth),
    '$box_get'(Producer, run(_, Depth, _)),
    Distance is OwnDepth - Depth,
    caller_at(Distance, Own, Producer).

own_producer(Producer, Depth) :-
    (   nb_current('$memo_producer', Producer)
    ->  '$box_get'(Producer, run(_, Depth, _))
    ;   Producer = none,
        Depth = 0
    ).

caller_at(Distance, Producer, Caller) :-
    (   Distance =:= 0
    ->  Caller = Producer
    ;   Distance > 0,
        Producer \== none,
        '$box_get'(Producer, run(_, _, Nearest)),
        Left is Distance - 1,
        caller_at(Left, Nearest, Caller)
    ).

memo_calls_itself(Goal) :-
    throw(error(permission_error(memoize, recursive_goal, Goal),
                context(memo_call/1, 'it calls a variant of itself; use table/1'))).

memo_entry(Goal, Answers, Producer) :-
    variant_hash(Goal, Hash),
    (   known_memo(Hash, Goal, Answers, Producer)
    ->  true
    ;   with_mutex('$memo', add_memo(Hash, Goal, Answers, Producer))
    ).

known_memo(Hash, Goal, Answers, Producer) :-
    memo(Hash, Known, Answers, Producer),
    Known =@= Goal.

add_memo(Hash, Goal, Answers, Producer) :-
    (   known_memo(Hash, Goal, Answers, Producer)
    ->  true
    ;   '$db_new'(Answers),
        '$box'(none, Producer),
        start_run(Goal, Answers, Producer),
        assertz(memo(Hash, Goal, Answers, Producer))
    ).

start_run(Goal, Answers, Producer) :-
    own_producer(Caller, CallerDepth),
    Depth is CallerDepth + 1,
    engine_create(more, record_answers(Goal, Answers, Producer), Engine),
    '$box_set'(Producer, run(Engine, Depth, Caller)).

record_answers(Goal, Answers, Producer) :-
    nb_setval('$memo_producer', Producer),
    (   call_nth(Goal, Number),
        \+ '$db_match'(Answers, answer(Number, _)),
        packed(Goal, Packed),
        '$db_add'(Answers, answer(Number, Packed))
    ;   '$db_add'(Answers, complete)
    ).

memo_answer(Number, Goal, Answers, Producer, Instance) :-
    (   '$db_match'(Answers, answer(Number, Packed))
    ->  (   unpacked(Packed, Instance)
        ;   Next is Number + 1,
            memo_answer(Next, Goal, Answers, Producer, Instance)
        )
    ;   \+ '$db_match'(Answers, complete),
        advance_memo(Goal, Answers, Producer),
        memo_answer(Number, Goal, Answers, Producer, Instance)
    ).

% An engine that fails here was ended by an exception or a limit. A new run takes over, so
% that a part of the answers is never taken for all of them.
advance_memo(Goal, Answers, Producer) :-
    '$box_get'(Producer, run(Engine, _, _)),
    (   catch(engine_next(Engine, _),
              error(permission_error(resume, engine, Engine), _),
              memo_calls_itself(Goal))
    ->  true
    ;   with_mutex('$memo', restart_run(Engine, Goal, Answers, Producer))
    ).

% Another thread may have finished the run, or started the new one.
restart_run(Ended, Goal, Answers, Producer) :-
    (   \+ '$db_match'(Answers, complete),
        '$box_get'(Producer, run(Ended, _, _))
    ->  start_run(Goal, Answers, Producer)
    ;   true
    ).
