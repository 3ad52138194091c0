% Landin's knot: recursion with no recursive predicate.
%
% A closure holds an environment, and the environment holds the closure. Unifying the two ties a
% cyclic term, and calling it goes round the cycle.
%
%> 20! = 2432902008176640000
%> the closure is closure(self=A,factorial_step)

%!  closure(+Environment, +Code, +In, -Out) is det.
%   Calls Code with the value that Environment gives to `self`.
closure(self=Self, Code, In, Out) :-
    call(Code, Self, In, Out).

%!  factorial_step(+Recur, +N, -Factorial) is det.
%   One step of the factorial, which leaves the rest to Recur.
factorial_step(_, 0, 1) :-
    !.
factorial_step(Recur, N, Factorial) :-
    Below is N - 1,
    call(Recur, Below, Rest),
    Factorial is N * Rest.

main :-
    Factorial = closure(self=Self, factorial_step),
    Self = Factorial,
    call(Factorial, 20, Result),
    format("20! = ~d~n", [Result]),
    term_decompose(Factorial, _, [Knot=Body]),
    Knot = '$VAR'(0),
    format("the closure is ~p~n", [Body]).
