% What the Rust API runs beside a query.

% Goals are the constraints on the variables of Answer, and are over those same variables.
'$residuals'(Answer, Goals) :-
    (   term_attvars(Answer, [])
    ->  Goals = []
    ;   copy_term(Answer, Copy, Found),
        Copy = Answer,
        Goals = Found
    ).

% For Query::generator: Element is each element of the generator that Goal makes.
'$generator_element'(Goal, Gen, Element) :-
    use_module(library(lazy_streams), []),
    once(user:Goal),
    lazy_streams:in(Element, user:Gen).
