% Instances of a goal for the solutions of a generator, as foreach/2 and foreach//2 need them.

% instance_template(+Generator, +Goal, -Varying, -Template):
% Varying lists the variables of Generator. If Goal is large, Template has holes for its parts that
% contain none of them, so that making an instance does not walk those parts.
instance_template(Generator, Goal, Varying, template(Varying-Holes-Others-Skeleton, Parts, Others)) :-
    term_variables(Generator, Varying),
    (   term_size(Goal, Cells),
        Cells > 64
    ->  skeleton(Varying, Goal, Skeleton, 32, _, Fillings, [])
    ;   Skeleton = Goal,
        Fillings = []
    ),
    pairs_keys_values(Fillings, Holes, Parts),
    term_variables(Varying-Holes, Replaced),
    term_variables(Replaced-Skeleton, All),
    append(Replaced, Others, All).

% Gives Hole-Part for each hole. Takes apart at most Budget compounds, as Term may be cyclic.
skeleton(Varying, Term, Skeleton, Budget0, Budget) -->
    (   { ( atomic(Term) ; Budget0 =:= 0 ) }
    ->  { Skeleton = Term, Budget = Budget0 }
    ;   { shares_no_variable(Varying, Term) }
    ->  [Skeleton-Term],
        { Budget = Budget0 }
    ;   { var(Term) }
    ->  { Skeleton = Term, Budget = Budget0 }
    ;   { compound_name_arguments(Term, Name, Arguments),
          Budget1 is Budget0 - 1
        },
        skeletons(Arguments, Varying, Skeletons, Budget1, Budget),
        { compound_name_arguments(Skeleton, Name, Skeletons) }
    ).

skeletons([], _, [], Budget, Budget) -->
    [].
skeletons([Term|Terms], Varying, [Skeleton|Skeletons], Budget0, Budget) -->
    skeleton(Varying, Term, Skeleton, Budget0, Budget1),
    skeletons(Terms, Varying, Skeletons, Budget1, Budget).

shares_no_variable(Variables, Term) :-
    term_variables(Term, Own),
    term_variables(Variables-Own, All),
    append(Variables, Added, All),
    Added == Own.

% template_instance(+Template, +Values, -Instance):
% Instance is the goal with Values for its varying variables.
template_instance(template(Pattern, Parts, Others), Values, Instance) :-
    copy_term_nat(Pattern, Values-Parts-Others-Instance).
