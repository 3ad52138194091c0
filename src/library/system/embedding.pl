% What the Rust API runs beside a query.

% Goals are the constraints on the variables of Answer, and are over those same variables.
'$residuals'(Answer, Goals) :-
    (   term_attvars(Answer, [])
    ->  Goals = []
    ;   copy_term(Answer, Copy, Found),
        Copy = Answer,
        Goals = Found
    ).
