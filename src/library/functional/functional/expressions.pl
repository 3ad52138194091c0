% From expressions to steps. A step is one of:
%
%   force(X), normalize(X)          evaluate X to its outermost constructor, or all of it
%   unify(X, Y)                     X = Y, where nothing is left to force
%   equal(X, Y), repeated(X, Y)     X = Y as deep as they compare; in a condition or a head
%   identical(X, Y, Truth)          the same for X == Y
%   force_compared(Test, X, Y)      the forcing that such a comparison would do, and no more
%   evaluate(Result, Formula)       arithmetic
%   test(Comparison), goal(Goal)    an arithmetic comparison; any other Prolog goal
%   call(Function, Xs, Result)      Function is defined(Module, Name, Arity) or prelude(Closure)
%   partial(Function, Xs, Missing, Result)
%   apply(Function, Xs, Result)     @, with one or two arguments
%   suspend(Captured, Value, Steps, Result)
%   lambda(Captured, Parameter, Value, Steps, Result)
%   if(Steps, Steps, Steps), soft_if(Steps, Steps, Steps), or(Steps, Steps)
%   guarded(Comparison, Steps)      forcing that is needed only if Comparison holds
%
% A scope is scope(Module, Whole), where Whole is the rule that the expression is part of.

% prepared(+Written, -Term)//: every lambda has one parameter, with variables of its own.
% Run-time values that must be neither evaluated nor copied become variables, and the list
% has the unifications that put them back.
prepared(Written, Term) -->
    (   { is_opaque(Written) }
    ->  [Term = Written]
    ;   { \+ compound(Written) ; Written = quote(_) }
    ->  { Term = Written }
    ;   { Written = lambda(Parameters, Body0) }
    ->  prepared(Body0, Body),
        { curried(Parameters, Body, Term) }
    ;   { compound_name_arguments(Written, _, Arguments0) },
        foldl(prepared, Arguments0, Arguments),
        { with_arguments(Written, Arguments, Term) }
    ).

is_opaque(Term) :-
    (   var(Term)
    ->  attvar(Term)
    ;   opaque(Term)
    ).

opaque('$partial'(_, _)).
opaque('$generator'(_, _)).
opaque('$fluent'(_, _, _, _)).

% A term that does not change stays the same term, since it may be a generator with state.
with_arguments(Term0, Arguments, Term) :-
    compound_name_arguments(Term0, Name, Arguments0),
    (   maplist(same_term, Arguments0, Arguments)
    ->  Term = Term0
    ;   compound_name_arguments(Term, Name, Arguments)
    ).

curried(Parameters, Body, Lambda) :-
    (   is_list(Parameters),
        Parameters \== []
    ->  reverse(Parameters, Innermost),
        foldl(abstracted, Innermost, Body, Lambda)
    ;   domain_error(lambda_parameters, Parameters)
    ).

abstracted(Parameter, Body, Lambda) :-
    term_variables(Parameter, Own),
    term_variables(Body, Variables),
    exclude(is_among(Own), Variables, Free),
    copy_term_nat(Free-lambda([Parameter], Body), Free-Lambda).

is_among(Terms, Term) :-
    member(Other, Terms),
    Other == Term,
    !.

% form(+Expression, +Module, -Form): which row of the table of expressions applies.
form(Expression, Module, Form) :-
    (   var(Expression)
    ->  Form = variable
    ;   reserved(Expression, Reserved)
    ->  Form = Reserved
    ;   name_arguments(Expression, Name, Arguments),
        length(Arguments, Given),
        visible_function(Module, Name, Given, Function, Arity)
    ->  Missing is Arity - Given,
        Form = function(Function, Arguments, Missing)
    ;   Form = constructor
    ).

name_arguments(Term, Name, Arguments) :-
    (   atom(Term)
    ->  Name = Term,
        Arguments = []
    ;   compound(Term),
        compound_name_arguments(Term, Name, Arguments)
    ).

reserved(Expression, arithmetic) :-
    arithmetic(Expression).
reserved(Expression, comparison) :-
    comparison(Expression, _).
reserved(Function @ Argument, application(Function, Argument)).
reserved(lambda(Parameters, Body), lambda(Parameters, Body)).
reserved((Choice ; Else), conditional(Condition, Then, [Else])) :-
    nonvar(Choice),
    Choice = (Condition -> Then).
reserved((Condition -> Then), conditional(Condition, Then, [])).
reserved(proj(Term, Goal), projection(Term, Goal)).
reserved(quote(Term), quoted(Term)).

arithmetic(_ + _).
arithmetic(_ - _).
arithmetic(_ * _).
arithmetic(_ / _).
arithmetic(_ // _).
arithmetic(_ mod _).
arithmetic(_ rem _).
arithmetic(min(_, _)).
arithmetic(max(_, _)).
arithmetic(abs(_)).
arithmetic(-(_)).

comparison(_ < _, numeric).
comparison(_ > _, numeric).
comparison(_ =< _, numeric).
comparison(_ >= _, numeric).
comparison(_ =:= _, numeric).
comparison(_ =\= _, numeric).
comparison(Left == Right, identity(Left, Right, true)).
comparison(Left \== Right, identity(Left, Right, false)).

% value_of(+Scope, +Expression, -Value)//: after these steps, the term Value is the result.
value_of(Scope, Expression, Value) -->
    { Scope = scope(Module, _),
      form(Expression, Module, Form)
    },
    (   { Form == variable }
    ->  { Value = Expression },
        [force(Expression)]
    ;   { Form == constructor }
    ->  constructor(Expression, Scope, Value)
    ;   form_into(Form, Expression, Scope, Value)
    ).

% into(+Expression, +Scope, +Result)//: these steps unify the variable Result with the result.
into(Expression, Scope, Result) -->
    { Scope = scope(Module, _),
      form(Expression, Module, Form)
    },
    form_into(Form, Expression, Scope, Result).

form_into(variable, Variable, _, Result) -->
    [force(Variable), unify(Result, Variable)].
form_into(constructor, Expression, Scope, Result) -->
    { phrase(constructor(Expression, Scope, Value), Steps),
      partition(is_suspend_step, Steps, Suspensions, Calls)
    },
    steps(Suspensions),
    [unify(Result, Value)],
    steps(Calls).
form_into(arithmetic, Expression, Scope, Result) -->
    formula(Scope, Expression, Formula),
    [evaluate(Result, Formula)].
form_into(comparison, Expression, Scope, Result) -->
    compared(Expression, Scope, Test),
    [if([Test], [unify(Result, true)], [unify(Result, false)])].
form_into(function(Function, Arguments, Missing), _, Scope, Result) -->
    foldl(value_of(Scope), Arguments, Values),
    (   { Missing =:= 0 }
    ->  [call(Function, Values, Result)]
    ;   [partial(Function, Values, Missing, Result)]
    ).
form_into(application(Applied, Last), _, Scope, Result) -->
    {   nonvar(Applied),
        Applied = Function @ First
    ->  Parts = [Function, First, Last]
    ;   Parts = [Applied, Last]
    },
    foldl(value_of(Scope), Parts, [Value|Values]),
    [apply(Value, Values, Result)].
form_into(lambda([Pattern], Body), Lambda, Scope, Result) -->
    { Scope = scope(_, Whole),
      term_variables(Lambda, Variables),
      include(occurs_outside(Lambda, Whole), Variables, Captured),
      phrase(lambda_steps(Pattern, Body, Scope, Parameter, Value), Steps)
    },
    [lambda(Captured, Parameter, Value, Steps, Result)].
form_into(conditional(Condition, Then, Otherwise), _, Scope, Result) -->
    { phrase(into(Then, Scope, Result), ThenSteps),
      (   Otherwise = [Else]
      ->  phrase(into(Else, Scope, Result), ElseSteps)
      ;   ElseSteps = [goal(fail)]
      )
    },
    committed(Condition, Scope, Test),
    [if(Test, ThenSteps, ElseSteps)].
form_into(projection(Term, Goal), _, Scope, Result) -->
    (   { commits(Goal) }
    ->  prolog_goal(call(Goal))
    ;   prolog_goal(Goal)
    ),
    form_into(quoted(Term), _, Scope, Result).
form_into(quoted(Term), _, _, Result) -->
    (   { var(Term) }
    ->  [force(Term)]
    ;   []
    ),
    [unify(Result, Term)].

is_suspend_step(suspend(_, _, _, _)).

steps(Steps, List, Rest) :-
    append(Steps, Rest, List).

occurs_outside(Part, Whole, Variable) :-
    occurrences_of_var(Variable, Part, Inside),
    occurrences_of_var(Variable, Whole, Everywhere),
    Everywhere > Inside.

lambda_steps(Pattern, Body, Scope, Parameter, Value) -->
    { linear(Pattern, Linear, Repeats) },
    (   { var(Linear) }
    ->  { Parameter = Linear }
    ;   match(Parameter-Linear)
    ),
    steps(Repeats),
    into(Body, Scope, Value).

% formula(+Scope, +Expression, -Formula)//: nested arithmetic stays one formula for is/2.
formula(Scope, Expression, Formula) -->
    (   { nonvar(Expression), arithmetic(Expression) }
    ->  operands(Scope, Expression, Formula)
    ;   { var(Expression) ; number(Expression) }
    ->  value_of(Scope, Expression, Formula)
    ;   into(Expression, Scope, Formula)
    ).

operands(Scope, Expression, Formula) -->
    { Expression =.. [Operator|Operands] },
    foldl(formula(Scope), Operands, Formulas),
    { Formula =.. [Operator|Formulas] }.

% compared(+Comparison, +Scope, -Test)//: after these steps, the step Test decides Comparison.
compared(Comparison, Scope, Test) -->
    (   { comparison(Comparison, identity(Left, Right, Wanted)) }
    ->  value_of(Scope, Left, X),
        value_of(Scope, Right, Y),
        [identical(X, Y, Truth)],
        { Test = goal(Truth == Wanted) }
    ;   operands(Scope, Comparison, Numeric),
        { Test = test(Numeric) }
    ).

constructor(Term, Scope, Value) -->
    (   { compound(Term) }
    ->  { Scope = scope(Module, _),
          argument_modes(Module, Term, Modes),
          compound_name_arguments(Term, _, Arguments)
        },
        foldl(argument(Scope), Modes, Arguments, Values),
        { with_arguments(Term, Values, Value) }
    ;   { Value = Term }
    ).

argument(Scope, Mode, Expression, Value) -->
    (   { Mode == off }
    ->  value_of(Scope, Expression, Value)
    ;   { var(Expression) }
    ->  { Value = Expression }
    ;   { evaluates_nothing(Expression, Scope) }
    ->  constructor(Expression, Scope, Value)
    ;   { term_variables(Expression, Captured),
          phrase(into(Expression, Scope, Result), Steps)
        },
        [suspend(Captured, Result, Steps, Value)]
    ).

% Expression is only constructors wherever it would be evaluated, so building it at once has the
% same effect as suspending it.
evaluates_nothing(Expression, Scope) :-
    Scope = scope(Module, _),
    form(Expression, Module, constructor),
    (   compound(Expression)
    ->  argument_modes(Module, Expression, Modes),
        forall(( nth1(Index, Modes, off), arg(Index, Expression, Argument) ),
               evaluates_nothing(Argument, Scope))
    ;   true
    ).
