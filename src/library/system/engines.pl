% The engine predicates that are not native.

:- meta_predicate engine_create(?, 0, ?), engine_create(?, 0, ?, +).

%!  engine_next_reified(+Engine, -Result) is det.
%   Pulls from Engine. Result is `the(Term)`, `no` or `throw(Ball)`.
engine_next_reified(Engine, Result) :-
    (   \+ is_engine(Engine)
    ->  engine_next(Engine, _)
    ;   catch(engine_next(Engine, Term), Ball, true)
    ->  (   var(Ball)
        ->  Result = the(Term)
        ;   Result = throw(Ball)
        )
    ;   Result = no
    ).
