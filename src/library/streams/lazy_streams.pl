% Generators: closures that give their next element at each call, and their algebra.
%
% A generator of this library is '$generator'(Status, State). Status is `live` or `done`.
% State names a clause of step/3, which changes it in place. Combinators wrap a user's closure
% in the same form, so that pulling through a pipeline is a chain of indexed static calls.
%
% State outlives backtracking. A step stores numbers and atoms with nb_setarg/3, and other
% terms with '$nb_keep'/3, which copies nothing: it makes permanent what was built since the
% newest choicepoint. So a step leaves no choicepoint before it stores, and never builds its
% result argument, which is older than that, into what it stores.

:- module(lazy_streams,
          [ op(800, xfx, in), op(800, xfx, in_),
            ask/2, stop/1, is_done/1, (in)/2, nth/3, show/1, show/2, do/1,
            % sources
            empty/1, const/2, rand/1, nat/1, pos/1, neg/1, range/3, list/2,
            gen_next/3, gen_nextval/3, eng/3, ceng/3, ceng_clone/2, clause_stream/2,
            % readers
            term_reader/2, line_reader/2, csv_reader/2, csv_reader/3, json_reader/2,
            % numbers
            fact/2, fibo/1, prime/1, conv/1, cantor_pair/3, cantor_unpair/3, int_sqrt/2,
            % maps
            map/3, map/4, map/5, map/6, reduce/4, scan/4, zipper_of/3, arith_sum/3,
            arith_mult/3, mult/3, chain/3, chains/3, mplex/3,
            % parts
            take/3, drop/3, slice/4, filter/3, take_while/3, drop_while/3, setify/2,
            chunks/3, window/3, cycle/2, split/3,
            % algebra
            cat/2, sum/3, merge_sorted/3, flat_map/3, prod/3, prod_/3, convolution/3, prod_all/2,
            % expressions
            eval_stream/2, (in_)/2, ask_/2,
            % lazy lists
            gen2lazy/2, lazy2gen/2, lazy_nats/1, lazy_nats_from/2, iso_fun/5, iso_fun/6,
            iso_fun_/6, lazy_maplist/3, lazy_maplist/4, lazy_conv/3, lazy_sum/3, sum_/3,
            % other cores
            par_map/3, prefetch/3
          ]).

:- meta_predicate
    ask(1, ?),
    stop(1),
    is_done(1),
    in(?, 1),
    nth(+, 1, ?),
    show(1),
    show(+, 1),
    do(0).

% step(+State, +State, -Element): the next element, leaving no choicepoint. The first
% argument is taken apart and the second is changed.
% release(+State): frees what State holds outside the heap.
:- discontiguous
    step/3,
    release/1.

% A closure whose state is outside the term, like a fluent, says here how it is stopped
% and whether it has ended.
:- multifile
    stop_hook/1,
    done_hook/1.

%!  ask(:Gen, ?Element) is semidet.
%   Element is the next element of Gen, which is taken even if it does not unify.
%   Fails from the end on.
ask(Module:Gen, Element) :-
    (   var(Gen)
    ->  not_a_generator(Gen)
    ;   Gen = '$generator'(_, _)
    ->  pull(Gen, Next)
    ;   Gen = '$fluent'(_, _, _, _)
    ->  pull_closure(system, Gen, Next)
    ;   Gen = Inner:_,
        atom(Inner)
    ->  ask(Gen, Next)
    ;   compound(Gen),
        arg(1, Gen, _)
    ->  catch(pull_closure(Module, Gen, Next),
              error(existence_error(procedure, Missing), Context),
              missing_procedure(Module:Gen, Missing, Context))
    ;   not_a_generator(Gen)
    ),
    Element = Next.

% Says that Gen is no generator, if that is why a procedure was missing. It is checked only here,
% because a lookup before every ask would cost more than the call.
missing_procedure(Gen, Missing, Context) :-
    input(Gen, _),
    throw(error(existence_error(procedure, Missing), Context)).

%!  stop(:Gen) is det.
%   Ends Gen now, and frees its engine or file. The inputs of a combinator go on.
stop(Qualified) :-
    strip_module(Qualified, Module, Gen),
    (   is_own(Gen)
    ->  finish(Gen)
    ;   nonvar(Gen),
        stop_hook(Gen)
    ->  true
    ;   must_be_closure(Module, Gen),
        nb_setarg(1, Gen, done)
    ).

%!  is_done(:Gen) is semidet.
%   Gen was stopped, or an ask/2 has found its end.
is_done(Qualified) :-
    strip_module(Qualified, Module, Gen),
    must_be_closure(Module, Gen),
    arg(1, Gen, Status),
    (   Status == done
    ->  true
    ;   done_hook(Gen)
    ->  true
    ).

%!  in(?Element, :Gen) is nondet.
%   Element is each element of Gen in turn.
Element in Gen :-
    input(Gen, Input),
    repeat,
    (   pull(Input, Next)
    ->  Element = Next
    ;   !,
        fail
    ).

%!  nth(+Index, :Gen, ?Element) is semidet.
%   Element is number Index, from 0, of what is left of Gen.
nth(Index, Gen, Element) :-
    must_be(nonneg, Index),
    input(Gen, Input),
    pass_over(Index, Input),
    pull(Input, Next),
    Element = Next.

%!  show(:Gen) is det.
%   Prints the next 12 elements of Gen.
show(Gen) :-
    show(12, Gen).

%!  show(+Count, :Gen) is det.
%   Prints the next Count elements of Gen as a list, with portray_clause/1.
show(Count, Gen) :-
    must_be(nonneg, Count),
    input(Gen, Input),
    pull_up_to(Count, Input, Elements),
    portray_clause(Elements).

%!  do(:Goal) is det.
%   Runs all solutions of Goal for their effects.
do(Goal) :-
    forall(Goal, true).

new_generator(State, '$generator'(live, State)).

is_own(Gen) :-
    nonvar(Gen),
    Gen = '$generator'(_, _).

% input(:Gen, -Input): Input is Gen in the form that pull/2 takes.
input(Qualified, Input) :-
    strip_module(Qualified, Module, Gen),
    (   is_own(Gen)
    ->  Input = Gen
    ;   must_be_closure(Module, Gen),
        Input = '$generator'(live, closure(Module, Gen))
    ).

inputs(Qualified, Inputs) :-
    qualified_list(Qualified, Gens),
    maplist(input, Gens, Inputs).

qualified_list(Qualified, Closures) :-
    strip_module(Qualified, Module, List),
    must_be(list, List),
    maplist(qualified(Module), List, Closures).

qualified(Module, Closure, Module:Closure).

must_be_closure(Module, Gen) :-
    (   compound(Gen),
        compound_name_arity(Gen, Name, Arity),
        Arity > 0,
        Called is Arity + 1,
        functor(Head, Name, Called),
        predicate_property(Module:Head, defined)
    ->  true
    ;   not_a_generator(Gen)
    ).

not_a_generator(Gen) :-
    (   var(Gen)
    ->  instantiation_error(Gen)
    ;   type_error(generator, Gen)
    ).

% pull(+Input, -Element): Element must be unbound.
pull(Input, Element) :-
    Input = '$generator'(live, State),
    (   step(State, State, Element)
    ->  true
    ;   finish(Input),
        fail
    ).

pull_closure(Module, Gen, Element) :-
    arg(1, Gen, Status),
    Status \== done,
    (   call(Module:Gen, Element)
    ->  true
    ;   nb_setarg(1, Gen, done),
        fail
    ).

step(closure(Module, Gen), _, Element) :-
    pull_closure(Module, Gen, Element).

% An ended generator lets go of its state, except for the goal that ceng_clone/2 needs.
finish(Input) :-
    Input = '$generator'(Status, State),
    (   Status == done
    ->  true
    ;   nb_setarg(1, Input, done),
        (   State = clonable(_, _)
        ->  true
        ;   nb_setarg(2, Input, nothing)
        ),
        ignore(release(State))
    ).

pass_over(Count, Input) :-
    (   Count =:= 0
    ->  true
    ;   pull(Input, _),
        Left is Count - 1,
        pass_over(Left, Input)
    ).

pull_up_to(Count, Input, Elements) :-
    (   Count > 0,
        pull(Input, Element)
    ->  Elements = [Element|Rest],
        Left is Count - 1,
        pull_up_to(Left, Input, Rest)
    ;   Elements = []
    ).

:- include(lazy_streams/sources).
:- include(lazy_streams/readers).
:- include(lazy_streams/numbers).
:- include(lazy_streams/maps).
:- include(lazy_streams/parts).
:- include(lazy_streams/replay).
:- include(lazy_streams/sums).
:- include(lazy_streams/products).
:- include(lazy_streams/expressions).
:- include(lazy_streams/lists).
:- include(lazy_streams/parallel).
