% What the Rust API runs beside a query.

% Goals are the constraints on the variables of Answer, and are over those same variables.
'$residuals'(Answer, Goals) :-
    (   term_attvars(Answer, [])
    ->  Goals = []
    ;   copy_term(Answer, Copy, Found),
        Copy = Answer,
        Goals = Found
    ).

%!  residual_goals(:Nonterminal) is det.
%   Has the toplevel show the goals that Nonterminal describes, with the constraints of each answer.
:- meta_predicate residual_goals(//).
:- dynamic '$residual_source'/1.

residual_goals(Nonterminal) :-
    strip_module(Nonterminal, _, Plain),
    must_be(callable, Plain),
    (   '$residual_source'(Known),
        Known =@= Nonterminal
    ->  true
    ;   assertz('$residual_source'(Nonterminal))
    ).

% For Query::generator: Element is each element of the generator that Goal makes.
'$generator_element'(Goal, Gen, Element) :-
    use_module(library(lazy_streams), []),
    once(user:Goal),
    lazy_streams:in(Element, user:Gen).
