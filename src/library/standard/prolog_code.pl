% Taking goals and clauses apart, and putting them together.
:- module(prolog_code,
          [ comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, extend_goal/3,
            pi_head/2, head_name_arity/3, most_general_goal/2, is_control_goal/1,
            is_predicate_indicator/1, predicate_label/2, predicate_sort_key/2, body_term_calls/2
          ]).

:- meta_predicate body_term_calls(:, -).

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
    combine(',', First, Second, Conjunction).

%!  mkdisj(?First, ?Second, -Disjunction) is det.
%   Disjunction is (First ; Second), leaving out `false` and `fail`.
mkdisj(First, Second, Disjunction) :-
    combine(;, First, Second, Disjunction).

combine(Operator, First, Second, Term) :-
    (   is_neutral(Operator, First)
    ->  Term = Second
    ;   is_neutral(Operator, Second)
    ->  Term = First
    ;   must_be(acyclic, First),
        prepend(Operator, First, Second, Term)
    ).

is_neutral(',', Goal) :-
    Goal == true.
is_neutral(;, Goal) :-
    (   Goal == false
    ;   Goal == fail
    ).

% The result nests to the right.
prepend(Operator, First, Second, Term) :-
    (   compound(First),
        compound_name_arguments(First, Operator, [Left, Right])
    ->  Term =.. [Operator, Left, Rest],
        prepend(Operator, Right, Second, Rest)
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

%!  is_predicate_indicator(@Term) is semidet.
%   Term is Name/Arity or Name//Arity, with any module.
is_predicate_indicator(Term) :-
    strip_module(Term, _, Indicator),
    nonvar(Indicator),
    (   Indicator = Name/Arity
    ->  true
    ;   Indicator = Name//Arity
    ),
    atom(Name),
    integer(Arity),
    Arity >= 0.

%!  predicate_label(+Predicate, -Label) is det.
%   Label is an atom that names Predicate, an indicator or a head. The modules `user` and `system`
%   are left out.
predicate_label(Predicate, Label) :-
    strip_module(user:Predicate, Module, Plain),
    plain_indicator(Plain, Indicator),
    Indicator =.. [Slash, Name, Arity],
    (   memberchk(Module, [user, system])
    ->  atomic_list_concat([Name, Slash, Arity], Label)
    ;   atomic_list_concat([Module, :, Name, Slash, Arity], Label)
    ).

plain_indicator(Predicate, Indicator) :-
    must_be(callable, Predicate),
    (   is_predicate_indicator(Predicate)
    ->  Indicator = Predicate
    ;   pi_head(Indicator, Predicate)
    ).

%!  predicate_sort_key(+Predicate, -Key) is det.
%   Key is the name of Predicate, an indicator or a head.
predicate_sort_key(Predicate, Key) :-
    strip_module(Predicate, _, Plain),
    plain_indicator(Plain, Indicator),
    arg(1, Indicator, Key).

%!  body_term_calls(:Body, -Goal) is nondet.
%   Goal is Body, or a goal that it runs through a control construct or a meta-predicate.
body_term_calls(Body, Goal) :-
    must_be(acyclic, Body),
    goal_within(Body, Goal).

goal_within(Qualified, Goal) :-
    strip_module(Qualified, Module, Body),
    (   Goal = Body
    ;   callable(Body),
        predicate_property(Module:Body, meta_predicate(Modes)),
        arg(Index, Modes, Mode),
        arg(Index, Body, Argument),
        argument_goal(Mode, Argument, Inner),
        goal_within(Module:Inner, Goal)
    ).

argument_goal(Mode, Argument, Goal) :-
    (   Mode == 0
    ->  Goal = Argument
    ;   Mode == (^)
    ->  (   nonvar(Argument),
            Argument = _^Inner
        ->  argument_goal(^, Inner, Goal)
        ;   Goal = Argument
        )
    ;   callable(Argument),
        (   Mode == (//)
        ->  Extra = [_, _]
        ;   integer(Mode),
            length(Extra, Mode)
        ),
        extend_goal(Argument, Extra, Goal)
    ).
