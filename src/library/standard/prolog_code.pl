% Taking goals and clauses apart, and putting them together.
:- module(prolog_code,
          [ comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, extend_goal/3,
            pi_head/2, head_name_arity/3, most_general_goal/2, is_control_goal/1
          ]).

%!  comma_list(?Conjunction, ?Goals) is semidet.
%   Goals lists the members of Conjunction. One of the two must be bound.
comma_list(Conjunction, Goals) :-
    operands(',', Conjunction, Goals).

%!  semicolon_list(?Disjunction, ?Goals) is semidet.
%   Goals lists the branches of Disjunction. One of the two must be bound.
semicolon_list(Disjunction, Goals) :-
    operands(;, Disjunction, Goals).

operands(Operator, Term, Operands) :-
    (   var(Term),
        is_list(Operands)
    ->  Operands = [First|Rest],
        join(Rest, First, Operator, Term)
    ;   must_be(acyclic, Term),
        split(Operator, Term, Operands, [])
    ).

join([], Last, _, Last).
join([Next|Rest], First, Operator, Term) :-
    Term =.. [Operator, First, Others],
    join(Rest, Next, Operator, Others).

split(Operator, Term, Operands, Tail) :-
    (   compound(Term),
        compound_name_arguments(Term, Operator, [Left, Right])
    ->  split(Operator, Left, Operands, Middle),
        split(Operator, Right, Middle, Tail)
    ;   Operands = [Term|Tail]
    ).

%!  mkconj(?First, ?Second, -Conjunction) is det.
%   Conjunction is (First, Second), leaving out `true`.
mkconj(First, Second, Conjunction) :-
    combine(',', true, First, Second, Conjunction).

%!  mkdisj(?First, ?Second, -Disjunction) is det.
%   Disjunction is (First ; Second), leaving out `false`.
mkdisj(First, Second, Disjunction) :-
    combine(;, false, First, Second, Disjunction).

combine(Operator, Neutral, First, Second, Term) :-
    (   First == Neutral
    ->  Term = Second
    ;   Second == Neutral
    ->  Term = First
    ;   Term =.. [Operator, First, Second]
    ).

%!  extend_goal(+Closure, +Extra, -Goal) is det.
%   Goal is Closure with the arguments in Extra added.
extend_goal(Closure, Extra, Goal) :-
    (   var(Closure)
    ->  Goal =.. [call, Closure|Extra]
    ;   Closure = Module:Plain
    ->  Goal = Module:Extended,
        extend_goal(Plain, Extra, Extended)
    ;   must_be(callable, Closure),
        Closure =.. Parts,
        append(Parts, Extra, All),
        Goal =.. All
    ).

%!  pi_head(?Indicator, ?Head) is det.
%   Head is a goal for the predicate Name/Arity or Name//Arity, with any module.
pi_head(Indicator, Head) :-
    (   ( nonvar(Indicator), Indicator = _:_ ; nonvar(Head), Head = _:_ )
    ->  Indicator = Module:PlainIndicator,
        Head = Module:PlainHead,
        pi_head(PlainIndicator, PlainHead)
    ;   nonvar(Indicator),
        Indicator = Name//Written
    ->  Arity is Written + 2,
        functor(Head, Name, Arity)
    ;   Indicator = Name/Arity
    ->  head_name_arity(Head, Name, Arity)
    ;   type_error(predicate_indicator, Indicator)
    ).

%!  head_name_arity(?Head, ?Name, ?Arity) is det.
%   As functor/3, but a module on Head goes with Name.
head_name_arity(Head, Name, Arity) :-
    (   ( nonvar(Head), Head = _:_ ; nonvar(Name), Name = _:_ )
    ->  Head = Module:PlainHead,
        Name = Module:PlainName,
        head_name_arity(PlainHead, PlainName, Arity)
    ;   compound(Head)
    ->  compound_name_arity(Head, Name, Arity)
    ;   functor(Head, Name, Arity)
    ).

%!  most_general_goal(+Goal, -General) is det.
%   General is Goal with a fresh variable for each argument.
most_general_goal(Goal, General) :-
    head_name_arity(Goal, Name, Arity),
    head_name_arity(General, Name, Arity).

%!  is_control_goal(@Goal) is semidet.
%   Goal is a conjunction, disjunction, condition or negation.
is_control_goal(Goal) :-
    nonvar(Goal),
    control(Goal).

control((_, _)).
control((_ ; _)).
control('|'(_, _)).
control((_ -> _)).
control((_ *-> _)).
control(\+ _).
