% Generators that have no other generator as input.

:- meta_predicate
    gen_next(2, +, ?),
    gen_nextval(3, +, ?),
    eng(?, 0, -),
    ceng(?, 0, -),
    clause_stream(:, -).

%!  empty(-Gen) is det.
%   Gen has no elements.
empty(Gen) :-
    list([], Gen).

%!  const(?Constant, -Gen) is det.
%   Gen gives Constant for ever.
const(Constant, Gen) :-
    new_generator(constant(Constant), Gen).

step(constant(Constant), _, Constant).

%!  rand(-Gen) is det.
%   Gen gives random floats between 0 and 1.
rand(Gen) :-
    new_generator(random, Gen).

step(random, _, Float) :-
    Float is random_float.

%!  nat(-Gen) is det.
%   Gen gives 0, 1, 2 and so on.
nat(Gen) :-
    new_generator(counter(0, 1), Gen).

%!  pos(-Gen) is det.
%   Gen gives 1, 2, 3 and so on.
pos(Gen) :-
    new_generator(counter(1, 1), Gen).

%!  neg(-Gen) is det.
%   Gen gives -1, -2, -3 and so on.
neg(Gen) :-
    new_generator(counter(-1, -1), Gen).

step(counter(Number, Increment), State, Number) :-
    Next is Number + Increment,
    nb_setarg(1, State, Next).

%!  range(+From, +To, -Gen) is det.
%   Gen counts from the integer From up to, but without, To, which may be `inf`.
range(From, To, Gen) :-
    must_be(integer, From),
    (   To == inf
    ->  new_generator(counter(From, 1), Gen)
    ;   must_be(integer, To),
        new_generator(range(From, To), Gen)
    ).

step(range(Number, To), State, Number) :-
    Number < To,
    Next is Number + 1,
    nb_setarg(1, State, Next).

%!  list(+List, -Gen) is det.
%   Gen gives the elements of List, which is plain or lazy.
list(List, Gen) :-
    must_start_list(List),
    new_generator(elements(List), Gen).

step(elements(List), State, Element) :-
    must_start_list(List),
    List = [Element|Rest],
    nb_linkarg(1, State, Rest).

must_start_list(List) :-
    (   var(List)
    ->  (   attvar(List)
        ->  true
        ;   instantiation_error(List)
        )
    ;   List = [_|_]
    ->  true
    ;   List == []
    ->  true
    ;   type_error(list, List)
    ).

% later(:Compute, -Gen): Gen gives the elements of call(Compute, List), run at the first ask.
% If that raises an exception, Gen ends: a second run would start in the middle of its input.
later(Compute, Gen) :-
    new_generator(later(Compute, pending), Gen).

step(later(Compute, Known), State, Element) :-
    (   Known == pending
    ->  nb_setarg(2, State, []),
        once(call(Compute, List))
    ;   List = Known
    ),
    List = [Element|Rest],
    '$nb_keep'(2, State, Rest).

%!  gen_next(:Function, +State, ?Element) is semidet.
%   gen_next(Function, state(X)) is a generator of X, Function(X), Function(Function(X)) and
%   so on, until Function fails.
gen_next(Function, State, Element) :-
    State = state(Held),
    (   iterate(Held, Function, Given),
        '$nb_keep'(1, State, Given)
    ->  Given = '$given'(Element)
    ).

% '$given'/1 marks an element that has been given, so that Function runs only when the next is asked for.
iterate(Held, Function, Given) :-
    (   nonvar(Held),
        Held = '$given'(Last)
    ->  call(Function, Last, Next),
        !,
        Given = '$given'(Next)
    ;   Given = '$given'(Held)
    ).

%!  gen_nextval(:Step, +State, ?Element) is semidet.
%   gen_nextval(Step, state(S0)) is a generator: call(Step, S0, S1, Element) gives an element
%   and moves to S1, until it fails.
gen_nextval(Step, State, Element) :-
    State = state(Seed0),
    (   unfold(Step, Seed0, Seed, Next),
        '$nb_keep'(1, State, Seed)
    ->  Element = Next
    ).

unfold(Step, Seed0, Seed, Element) :-
    call(Step, Seed0, NewSeed, NewElement),
    !,
    Seed = NewSeed,
    Element = NewElement.

%!  eng(?Template, :Goal, -Gen) is det.
%   Gen gives the answers and yields of an engine that runs Goal.
eng(Template, Goal, Gen) :-
    engine_create(Template, Goal, Engine),
    new_generator(engine(Engine), Gen).

% A copy of the generator shares the engine, and may have destroyed it.
step(engine(Engine), _, Answer) :-
    is_engine(Engine),
    engine_next(Engine, Answer).

release(engine(Engine)) :-
    is_engine(Engine),
    engine_destroy(Engine).

%!  ceng(?Template, :Goal, -Gen) is det.
%   As eng/3, for a generator that ceng_clone/2 can start again.
ceng(Template, Goal, Gen) :-
    copy_term(Template-Goal, Query),
    engine_create(Template, Goal, Engine),
    new_generator(clonable(engine(Engine), Query), Gen).

step(clonable(Run, _), _, Answer) :-
    step(Run, Run, Answer).

release(clonable(Run, _)) :-
    release(Run).

%!  ceng_clone(+Gen, -Clone) is det.
%   Clone is a fresh run of the goal of Gen, which ceng/3 made.
ceng_clone(Gen, Clone) :-
    must_be(nonvar, Gen),
    (   Gen = '$generator'(_, clonable(_, Template-Goal))
    ->  ceng(Template, Goal, Clone)
    ;   type_error(clonable_generator, Gen)
    ).

%!  clause_stream(:Head, -Gen) is det.
%   Gen gives the clauses that match Head, as Head :- Body, as they are at the first ask.
clause_stream(Qualified, Gen) :-
    strip_module(Qualified, Module, Pattern),
    must_be(callable, Pattern),
    copy_term(Pattern, Head),
    later(findall((Head :- Body), clause(Module:Head, Body)), Gen).
