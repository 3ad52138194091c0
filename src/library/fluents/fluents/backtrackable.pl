% Fluents over the caller's own terms. They are not handles, and backtracking undoes them.

%!  def(-Variable, ?Value) is det.
%   Variable is a new multi-variable that holds Value.
def('$multi_variable'(holds(Value)), Value).

%!  set(+Variable, ?Value) is det.
%   The multi-variable holds Value from now on, until backtracking.
set(Variable, Value) :-
    must_be_multi_variable(Variable),
    setarg(1, Variable, holds(Value)).

%!  val(+Variable, ?Value) is semidet.
%   The multi-variable holds Value.
val(Variable, Value) :-
    must_be_multi_variable(Variable),
    Variable = '$multi_variable'(holds(Value)).

must_be_multi_variable(Variable) :-
    (   nonvar(Variable),
        Variable = '$multi_variable'(_)
    ->  true
    ;   wrong_kind(multi_variable, Variable)
    ).

%!  dcg_def(-Variable, ?List) is det.
%   Variable is a new grammar stream at the start of List.
dcg_def(Variable, List) :-
    def(Variable, List).

%!  dcg_val(+Variable, ?Rest) is semidet.
%   Rest is what the grammar stream has not passed yet.
dcg_val(Variable, Rest) :-
    val(Variable, Rest).

%!  dcg_connect(+Variable, ?Element) is semidet.
%   Reads or makes the next Element of the grammar stream.
dcg_connect(Variable, Element) :-
    val(Variable, [Element|Rest]),
    set(Variable, Rest).

%!  constraint_store(-Store) is det.
%   Store is a sink: put/2 posts a dif/2, freeze/2 or when/2 goal, and collect/2 lists those
%   that still wait, oldest first.
constraint_store('$constraint_store'(Status, Posted)) :-
    def(Status, running),
    def(Posted, []).

is_store(Term) :-
    nonvar(Term),
    Term = '$constraint_store'(_, _).

close_store('$constraint_store'(Status, _)) :-
    set(Status, stopped).

post_constraint(Store, Context, Qualified) :-
    strip_module(Context:Qualified, Module, Constraint),
    Store = '$constraint_store'(Status, Posted),
    must_be(callable, Constraint),
    (   val(Status, stopped)
    ->  permission_error(use, stopped_fluent, Store)
    ;   watched(Constraint, Module, Goal, Settled)
    ->  val(Posted, Earlier),
        set(Posted, [Constraint-Settled|Earlier]),
        call(Goal)
    ;   domain_error(constraint, Constraint)
    ).

% watched(+Constraint, +Module, -Goal, -Settled): Goal posts Constraint, and the test Settled
% is true when it waits no longer.
watched(dif(Left, Right), _, dif(Left, Right), ?=(Left, Right)).
watched(freeze(Variable, Goal), Module, freeze(Variable, Module:Goal), nonvar(Variable)).
watched(when(Condition, Goal), Module, when(Condition, (Woken = true, Module:Goal)), nonvar(Woken)).

waiting_constraints('$constraint_store'(_, Posted), Constraints) :-
    val(Posted, Entries),
    foldl(add_if_waiting, Entries, [], Constraints).

add_if_waiting(Constraint-Settled, Later, Constraints) :-
    (   call(Settled)
    ->  Constraints = Later
    ;   Constraints = [Constraint|Later]
    ).
