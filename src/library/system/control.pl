% Control constructs as predicates, cleanup handlers, and limits on a goal.
% In a clause most of these compile inline, so the definitions are not circular.

:- meta_predicate
    call(0), call(1, ?), call(2, ?, ?), call(3, ?, ?, ?), call(4, ?, ?, ?, ?),
    call(5, ?, ?, ?, ?, ?), call(6, ?, ?, ?, ?, ?, ?), call(7, ?, ?, ?, ?, ?, ?, ?),
    ','(0, 0), ;(0, 0), ->(0, 0), *->(0, 0), \+(0), not(0), once(0), ignore(0),
    forall(0, 0), findall(?, 0, -), findall(?, 0, -, ?), apply(:, +),
    catch(0, ?, 0), catch_with_backtrace(0, ?, 0), undo(0), reset(0, ?, -),
    setup_call_cleanup(0, 0, 0), setup_call_catcher_cleanup(0, 0, ?, 0),
    call_cleanup(0, 0), call_cleanup(0, ?, 0), call_det(0, -),
    call_with_time_limit(+, 0), call_with_inference_limit(0, +, -).

%!  call(:Goal) is nondet.
%!  call(:Goal, ?Extra) is nondet.
%   Runs Goal, with any number of Extra arguments added. A cut in Goal stays inside it.

%!  catch(:Goal, ?Catcher, :Recovery) is nondet.
%   Calls Goal, and Recovery in its place if Goal throws a ball that unifies with Catcher.

%!  ! is det.
%   Commits to the choices made since the predicate was called.
!.

%!  (:First , :Second) is nondet.
%   Both goals hold.
(First, Second) :-
    call(First),
    call(Second).

%!  (:Either ; :Or) is nondet.
%   One of the goals holds. With `(If -> Then ; Else)` it is a conditional.
(Either ; Or) :-
    (   call(Either)
    ;   call(Or)
    ).

%!  (:If -> :Then) is nondet.
%   Then holds for the first solution of If.
(If -> Then) :-
    (   call(If)
    ->  call(Then)
    ).

%!  (:If *-> :Then) is nondet.
%   Then holds for a solution of If. With an else branch, that runs only if If has none.
(If *-> Then) :-
    call(If),
    call(Then).

%!  false is failure.
%   The same as fail/0.
false :-
    fail.

%!  otherwise is det.
%   The same as true/0.
otherwise.

%!  repeat is multi.
%   Succeeds again each time backtracking comes to it.
repeat :-
    between(1, inf, _).

%!  halt is det.
%   The same as halt(0).
halt :-
    halt(0).

%!  \+(:Goal) is semidet.
%   Goal has no solution.
\+ Goal :-
    \+ call(Goal).

%!  not(:Goal) is semidet.
%   The same as \+/1.
not(Goal) :-
    \+ call(Goal).

%!  once(:Goal) is semidet.
%   Finds the first solution of Goal.
once(Goal) :-
    call(Goal),
    !.

%!  ignore(:Goal) is det.
%   Finds the first solution of Goal, and succeeds even if there is none.
ignore(Goal) :-
    (   call(Goal)
    ->  true
    ;   true
    ).

%!  forall(:Generator, :Test) is semidet.
%   Test holds for every solution of Generator.
forall(Generator, Test) :-
    \+ ( call(Generator),
         \+ call(Test)
       ).

%!  findall(?Template, :Goal, -Results) is det.
%   Results has a copy of Template for each solution of Goal.
findall(Template, Goal, Results) :-
    findall(Template, call(Goal), Results).

%!  findall(?Template, :Goal, -Results, ?Tail) is det.
%   The same, as a difference list.
findall(Template, Goal, Results, Tail) :-
    '$bag_open'(Bag, _),
    \+ ( call(Goal),
         '$bag_add'(Bag, Template),
         fail
       ),
    '$bag_close'(Bag, Results, Tail).

%!  apply(:Goal, +Arguments) is nondet.
%   Calls Goal with these further arguments.
apply(Goal, Arguments) :-
    Call =.. [call, Goal|Arguments],
    call(Call).

%!  catch_with_backtrace(:Goal, ?Catcher, :Recovery) is nondet.
%   The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Catcher, Recovery).

%!  call_det(:Goal, -IsDeterministic) is nondet.
%   Calls Goal. IsDeterministic is `true` if it left no choicepoint, and else `false`.
call_det(Goal, IsDeterministic) :-
    prolog_current_choice(Before),
    call(Goal),
    prolog_current_choice(After),
    (   After == Before
    ->  IsDeterministic = true
    ;   IsDeterministic = false
    ).

%!  setup_call_cleanup(:Setup, :Goal, :Cleanup) is nondet.
%   Calls Setup once, then Goal, and Cleanup once Goal is over: when it has
%   given its last solution, failed, thrown an exception or been cut.
setup_call_cleanup(Setup, Goal, Cleanup) :-
    setup_call_catcher_cleanup(Setup, Goal, _, Cleanup).

%!  setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup) is nondet.
%   The same, but Cleanup runs only if Catcher unifies with how Goal ended:
%   `exit`, `fail`, `!` or `exception(Ball)`.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    once(Setup),
    strip_module(Cleanup, _, Plain),
    (   callable(Plain)
    ->  '$call_with_cleanup'(Goal, Catcher-Cleanup)
    ;   must_be(callable, Plain)
    ).

%!  call_cleanup(:Goal, :Cleanup) is nondet.
%   As setup_call_cleanup/3 with no setup.
call_cleanup(Goal, Cleanup) :-
    setup_call_catcher_cleanup(true, Goal, _, Cleanup).

%!  call_cleanup(:Goal, ?Catcher, :Cleanup) is nondet.
%   As setup_call_catcher_cleanup/4 with no setup.
call_cleanup(Goal, Catcher, Cleanup) :-
    setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

% An exception that is already propagating wins over one from the handler.
'$clean_up'(Catcher-Cleanup, Ending) :-
    (   Catcher = Ending,
        (   Ending = exception(Winner)
        ->  catch(Cleanup, Ball, '$overruled'(Ball, Winner))
        ;   catch(Cleanup, Ball, '$leave_handler'(Ball))
        )
    ->  true
    ;   true
    ).

% An abort that has waited for the handler comes before any catch/3 can recover from Ball.
'$leave_handler'(Ball) :-
    ignore(( '$has_deferred_abort', '$report_lost_output'(Ball) )),
    '$rethrow'(Ball).

% When an engine is aborted no exception takes the place of Ball, so it gets a warning. Lost output
% is always reported, unless Winner tells of the same stream.
'$overruled'(Ball, Winner) :-
    (   Winner == unwind(abort)
    ->  '$warn_of'(Ball, cleanup_error(Ball))
    ;   subsumes_term(error(io_error(write, Stream), _)-error(io_error(write, Stream), _), Ball-Winner)
    ->  true
    ;   ignore('$report_lost_output'(Ball))
    ).

% Prints Message as a warning about Ball, which nothing can catch. It raises no exception itself.
'$warn_of'(Ball, Message) :-
    (   '$report_lost_output'(Ball)
    ->  true
    ;   catch(print_message(warning, Message), Further, ignore('$report_lost_output'(Further)))
    ).

'$run_undo'(Goal) :-
    (   '$is_ending'
    ->  ignore(catch(Goal, Ball, '$warn_of'(Ball, cleanup_error(Ball))))
    ;   ignore(Goal)
    ).

'$warn_unknown'(Indicator) :-
    print_message(warning, error(existence_error(procedure, Indicator), _)),
    fail.

%!  call_with_time_limit(+Seconds, :Goal) is semidet.
%   Calls Goal once, and throws `time_limit_exceeded` in it if it takes longer than Seconds.
call_with_time_limit(Seconds, Goal) :-
    '$alarm_clock'(time, Now),
    Deadline is Now + integer(min(Seconds, 1.0e9) * 1000000),
    Alarms = [alarm(time, time_limit_exceeded, _, _, _)|Outer],
    (   '$swap_alarms'(Outer, Alarms),
        '$set_alarm'(Alarms, Deadline),
        '$checkpoint',
        call(Goal)
    ->  '$swap_alarms'(_, Outer)
    ;   '$checkpoint',
        fail
    ).

%!  call_with_inference_limit(:Goal, +Limit, -Result) is nondet.
%   Calls Goal with at most Limit inferences for each solution. Result is `!`
%   for the last solution, `true` for any other, or `inference_limit_exceeded`.
call_with_inference_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    '$alarm_clock'(inferences, Start),
    Ball = inference_limit_exceeded(Start),
    catch('$call_within'(Goal, alarm(inferences, Ball, _, _, _), Limit, Outcome),
          Ball,
          Outcome = inference_limit_exceeded),
    Result = Outcome.

'$call_within'(Goal, Alarm, Limit, Outcome) :-
    Alarms = [Alarm|Outer],
    '$swap_alarms'(Outer, Alarms),
    '$allow_inferences'(Alarms, Limit),
    call_det(Goal, IsLast),
    '$swap_alarms'(_, Outer),
    (   IsLast == true
    ->  Outcome = !
    ;   (   Outcome = true
        ;   '$allow_inferences'(Alarms, Limit),
            fail
        )
    ).

% The 8 extra inferences cover the calls that arm and disarm the alarm.
'$allow_inferences'(Alarms, Limit) :-
    '$alarm_clock'(inferences, Now),
    Deadline is Now + max(-(1 << 56), min(Limit, 1 << 56)) + 8,
    '$set_alarm'(Alarms, Deadline),
    '$checkpoint'.

% A negation inside a goal that call/1 is interpreting.
'$negate_body'(Body, Module) :-
    \+ '$call_body'(Body, Module).
