% The expression language of the algebra.

:- meta_predicate
    eval_stream(:, -),
    in_(?, :),
    ask_(:, ?).

%!  eval_stream(:Expression, -Gen) is det.
%   Gen is the generator for Expression: E+F is sum/3, E*F prod/3, {E} setify/2, From:To
%   range/3, a list list/2 and X^Goal eng/3. A generator is itself, and any other atomic
%   term is repeated for ever.
eval_stream(Qualified, Gen) :-
    strip_module(Qualified, Module, Expression),
    (   var(Expression)
    ->  list(Expression, Gen)
    ;   expression_generator(Expression, Module, Built)
    ->  Gen = Built
    ;   is_own(Expression)
    ->  Gen = Expression
    ;   atomic(Expression)
    ->  const(Expression, Gen)
    ;   must_be_closure(Module, Expression),
        Gen = Module:Expression
    ).

expression_generator(Left + Right, Module, Gen) :-
    eval_stream(Module:Left, Gen1),
    eval_stream(Module:Right, Gen2),
    sum(Gen1, Gen2, Gen).
expression_generator(Left * Right, Module, Gen) :-
    eval_stream(Module:Left, Gen1),
    eval_stream(Module:Right, Gen2),
    prod(Gen1, Gen2, Gen).
expression_generator({Inner}, Module, Gen) :-
    eval_stream(Module:Inner, Gen0),
    setify(Gen0, Gen).
expression_generator(From:To, _, Gen) :-
    range(From, To, Gen).
expression_generator([], _, Gen) :-
    empty(Gen).
expression_generator([Head|Tail], _, Gen) :-
    list([Head|Tail], Gen).
expression_generator(Template^Goal, Module, Gen) :-
    eng(Template, Module:Goal, Gen).

%!  in_(?Element, :Expression) is nondet.
%   Element is each element of the generator for Expression in turn.
Element in_ Expression :-
    eval_stream(Expression, Gen),
    Element in Gen.

%!  ask_(:Expression, ?Element) is semidet.
%   Element is the first element of the generator for Expression.
ask_(Expression, Element) :-
    eval_stream(Expression, Gen),
    ask(Gen, Element).
