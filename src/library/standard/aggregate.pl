% Counts, sums, extremes and collections over the solutions of a goal. A
% specification is split into the value that each solution contributes and the
% operation that reduces the list of them.
:- module(aggregate,
          [ aggregate/3, aggregate/4, aggregate_all/3, aggregate_all/4, foreach/2,
            free_variables/4
          ]).

:- meta_predicate
    aggregate(?, ^, -),
    aggregate(?, ?, ^, -),
    aggregate_all(?, ^, -),
    aggregate_all(?, ?, ^, -),
    foreach(0, 0).

:- include('../common/instances').

%!  aggregate(+Spec, :Goal, -Result) is nondet.
%   As aggregate_all/3, once for each binding of the free variables of Goal, like
%   bagof/3. Cyclic bindings are told apart by their shape: see term_decompose/3.
aggregate(Spec, Goal, Result) :-
    split_spec(Spec, Value, Operation),
    '$bag'(structural, Value, Goal, Values),
    reduce(Operation, Values, Result).

%!  aggregate(+Spec, ?Discriminator, :Goal, -Result) is nondet.
%   As aggregate/3, but solutions that agree in Spec and Discriminator count once.
aggregate(Spec, Discriminator, Goal, Result) :-
    split_spec(Spec, Value, Operation),
    '$bag'(structural, Discriminator-Value, Goal, Pairs),
    reduce_distinct(Operation, Pairs, Result).

%!  aggregate_all(+Spec, :Goal, -Result) is semidet.
%   Result sums up all solutions of Goal. Spec is count, sum(Expr), max(Expr),
%   min(Expr), max(Expr, Witness), min(Expr, Witness), bag(Term), set(Term), or a
%   compound of these such as r(count, sum(X)). With no solution, max and min fail.
aggregate_all(Spec, Quantified, Result) :-
    split_spec(Spec, Value, Operation),
    '$strip_quantifiers'(Quantified, Goal, _),
    reduce_solutions(Operation, Value, Goal, Result).

%!  aggregate_all(+Spec, ?Discriminator, :Goal, -Result) is semidet.
%   As aggregate_all/3, but solutions that agree in Spec and Discriminator count once.
aggregate_all(Spec, Discriminator, Quantified, Result) :-
    split_spec(Spec, Value, Operation),
    '$strip_quantifiers'(Quantified, Goal, _),
    findall(Discriminator-Value, Goal, Pairs),
    reduce_distinct(Operation, Pairs, Result).

split_spec(Spec, Value, Operation) :-
    (   nonvar(Spec),
        \+ simple_spec(Spec, _, _),
        compound(Spec)
    ->  compound_name_arguments(Spec, Name, Parts),
        maplist(split_simple_spec, Parts, Value, Operations),
        Operation = each(Name, Operations)
    ;   split_simple_spec(Spec, Value, Operation)
    ).

split_simple_spec(Spec, Value, Operation) :-
    (   var(Spec)
    ->  instantiation_error(Spec)
    ;   simple_spec(Spec, Value, Operation)
    ->  true
    ;   domain_error(aggregate_template, Spec)
    ).

simple_spec(count, 1, count).
simple_spec(sum(Expr), Expr, sum).
simple_spec(max(Expr), Expr, best(max)).
simple_spec(min(Expr), Expr, best(min)).
simple_spec(max(Expr, Witness), max(Expr, Witness), best(max_witness)).
simple_spec(min(Expr, Witness), min(Expr, Witness), best(min_witness)).
simple_spec(bag(Term), Term, bag).
simple_spec(set(Term), Term, set).

% Counts, sums and extremes keep one running value, however many solutions come.
reduce_solutions(count, _, Goal, Count) :-
    !,
    running_sum(1, Goal, Count).
reduce_solutions(sum, Expr, Goal, Sum) :-
    !,
    running_sum(Expr, Goal, Sum).
reduce_solutions(best(Kind), Value, Goal, Best) :-
    !,
    State = best(none),
    \+ ( call(Goal),
         arg(1, State, Best0),
         improves(Kind, Value, Best0, Best1),
         nb_setarg(1, State, Best1),
         fail
       ),
    arg(1, State, Found),
    Found \== none,
    Best = Found.
reduce_solutions(Operation, Value, Goal, Result) :-
    findall(Value, Goal, Values),
    reduce(Operation, Values, Result).

% The loop is a negation so that tabling can tell that it needs every answer.
running_sum(Expr, Goal, Sum) :-
    State = sum(0),
    \+ ( call(Goal),
         arg(1, State, Sum0),
         Sum1 is Sum0 + Expr,
         nb_setarg(1, State, Sum1),
         fail
       ),
    arg(1, State, Sum).

% Fails unless the value beats Best0, which is `none` before the first.
improves(max, Expr, Best0, Best) :-
    Best is Expr,
    (   Best0 == none
    ->  true
    ;   Best > Best0
    ).
improves(min, Expr, Best0, Best) :-
    Best is Expr,
    (   Best0 == none
    ->  true
    ;   Best < Best0
    ).
improves(max_witness, max(Expr, Witness), Best0, max(Number, Witness)) :-
    witnessed_number(Best0, Number0),
    improves(max, Expr, Number0, Number).
improves(min_witness, min(Expr, Witness), Best0, min(Number, Witness)) :-
    witnessed_number(Best0, Number0),
    improves(min, Expr, Number0, Number).

witnessed_number(none, none).
witnessed_number(max(Number, _), Number).
witnessed_number(min(Number, _), Number).

reduce_distinct(Operation, Pairs, Result) :-
    sort(Pairs, Distinct),
    pairs_values(Distinct, Values),
    reduce(Operation, Values, Result).

reduce(count, Values, Count) :-
    length(Values, Count).
reduce(sum, Values, Sum) :-
    sum_list(Values, Sum).
reduce(best(Kind), [Value|Values], Best) :-
    foldl(keep_best(Kind), [Value|Values], none, Best).
reduce(bag, Values, Values).
reduce(set, Values, Set) :-
    sort(Values, Set).
reduce(each(Name, Operations), Rows, Result) :-
    foldl(reduce_column, Operations, Results, Rows, _),
    compound_name_arguments(Result, Name, Results).

keep_best(Kind, Value, Best0, Best) :-
    (   improves(Kind, Value, Best0, Better)
    ->  Best = Better
    ;   Best = Best0
    ).

reduce_column(Operation, Result, Rows, Rests) :-
    maplist(first_and_rest, Rows, Column, Rests),
    reduce(Operation, Column, Result).

first_and_rest([First|Rest], First, Rest).

%!  foreach(:Generator, :Goal) is nondet.
%   The conjunction of Goal for each solution of Generator. Unlike forall/2 it keeps
%   the bindings of the variables that Goal does not share with Generator.
foreach(Generator, Goal) :-
    instance_template(Generator, Goal, Varying, Template),
    findall(Varying, Generator, Solutions),
    maplist(prove_instance(Template), Solutions).

prove_instance(Template, Values) :-
    template_instance(Template, Values, Instance),
    call(Instance).

%!  free_variables(+Goal, +Template, +Known, -Free) is det.
%   Free is Known with, in front and last first, the variables of Goal that are
%   not in Template and not bound by ^/2, \+/1 or an inner bagof/3, setof/3 or findall/3.
free_variables(Goal, Template, Known, Free) :-
    empty_assoc(Nothing),
    hide(Template-Known, Nothing, Hidden),
    visible_variables(Hidden, Goal, Occurrences, []),
    term_variables(Occurrences, New),
    reverse(New, LastFirst),
    append(LastFirst, Known, Free).

visible_variables(Hidden, Goal, Variables, Tail) :-
    (   var(Goal)
    ->  (   get_assoc(Goal, Hidden, _)
        ->  Variables = Tail
        ;   Variables = [Goal|Tail]
        )
    ;   binds_variables(Goal, Bound, Visible)
    ->  hide(Bound, Hidden, Inside),
        visible_variables(Inside, Visible, Variables, Tail)
    ;   compound(Goal)
    ->  compound_name_arguments(Goal, _, Arguments),
        foldl(visible_variables(Hidden), Arguments, Variables, Tail)
    ;   Variables = Tail
    ).

hide(Term, Hidden0, Hidden) :-
    term_variables(Term, Variables),
    foldl(hide_variable, Variables, Hidden0, Hidden).

hide_variable(Variable, Hidden0, Hidden) :-
    put_assoc(Variable, Hidden0, hidden, Hidden).

binds_variables(\+ _, [], true).
binds_variables(not(_), [], true).
binds_variables(Hidden^Goal, Hidden, Goal).
binds_variables(bagof(Hidden, Goal, Bag), Hidden, Goal-Bag).
binds_variables(setof(Hidden, Goal, Set), Hidden, Goal-Set).
binds_variables(findall(_, _, List), [], List).
