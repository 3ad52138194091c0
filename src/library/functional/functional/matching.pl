% From the rules of one function to its clauses.
%
% A rule is rule(Head, Result, Steps, Cuts), and no variable is in Head twice. A path names a
% position in a head, as a list of at(Name, Arity, Index) from the position up to the root.
% Arguments are values already; deeper positions may be suspended.
%
% A position that one rule looks at is forced in that rule's clause. One that competing rules
% look at, or that a cut depends on, is forced by a clause that stands for the whole run of
% those rules and calls a helper predicate with them. So they keep their order and their cuts,
% and the helper is indexed on what was forced:
%
%     size([X|Xs], R) :- force(Xs), 'size/1 #1'(Xs, X, R).
%     'size/1 #1'([], _, one).
%     'size/1 #1'([_|_], _, many).

rule_steps(Module, Written, rule(Head, Result, Steps, Cuts)) :-
    Written = (Pattern = Body0 :- Conditions0),
    phrase(prepared(Body0-Conditions0, Body-Conditions), Constants),
    Scope = scope(Module, Pattern-Body-Conditions-Constants),
    linear(Pattern, Head, Repeats),
    phrase(( steps(Repeats), condition(Conditions, Scope), into(Body, Scope, Result) ), Steps),
    maplist(call, Constants),
    (   commits(Conditions)
    ->  Cuts = true
    ;   Cuts = false
    ).

% linear(+Pattern, -Linear, -Steps): Steps compare what was one variable in Pattern.
linear(Pattern, Linear, Steps) :-
    linear_part(Pattern, Linear, []-Steps, _-[]).

linear_part(Pattern, Linear, Seen0-Steps0, State) :-
    (   compound(Pattern)
    ->  compound_name_arguments(Pattern, Name, Arguments0),
        foldl(linear_part, Arguments0, Arguments, Seen0-Steps0, State),
        compound_name_arguments(Linear, Name, Arguments)
    ;   nonvar(Pattern)
    ->  Linear = Pattern,
        State = Seen0-Steps0
    ;   is_among(Seen0, Pattern)
    ->  Steps0 = [force(Pattern), force(Linear), repeated(Pattern, Linear)|Steps],
        State = Seen0-Steps
    ;   Linear = Pattern,
        State = [Pattern|Seen0]-Steps0
    ).

% function_clauses(+Rules, +Name, +Target)//: the clauses of the predicate Name and its helpers.
function_clauses(Rules0, Name, Target) -->
    { copy_term(Rules0, Rules) },
    (   { Target = target(strict, _, _) }
    ->  foldl(strict_clause(Name, Target), Rules)
    ;   { Rules = [rule(Head, _, _, _)|_],
          outermost(Head, Shape),
          name_arguments(Shape, _, Arguments),
          Closure =.. [Name|Arguments]
        },
        rule_clauses(Rules, [], Shape-Closure, Target)
    ).

strict_clause(Name, Target, rule(Pattern, Result, Steps, _)) -->
    { name_arguments(Pattern, _, Arguments),
      append(Arguments, [Result], All),
      Head =.. [Name|All]
    },
    clause_for(Head, Result, Steps, Target, []).

outermost(Pattern, Shape) :-
    (   compound(Pattern)
    ->  compound_name_arity(Pattern, Name, Arity),
        compound_name_arity(Shape, Name, Arity)
    ;   Shape = Pattern
    ).

% rule_clauses(+Rules, +Forced, +Entry, +Target)//: Forced has Path-Certainty for what callers
% have forced, `always` or `maybe`. Entry is Shape-Closure: the rules' heads are instances of
% Shape, and Closure lacks only the result to be the head of the clause.
rule_clauses(Rules, Forced, Entry, Target) -->
    { maplist(row(Forced), Rules, Rows) },
    row_clauses(Rows, Forced, Entry, Target).

% A row is row(Skeleton, Deferred, Demands, Rule). Skeleton is the head with variables for the
% patterns at unforced positions, Deferred has these as Variable-Pattern, and Demands has the
% paths that the rule would force first.
row(Forced, Rule, row(Skeleton, Deferred, Demands, Rule)) :-
    Rule = rule(Head, _, Steps, _),
    skeleton(Head, [], Forced, Skeleton, Deferred, []),
    pairs_keys(Deferred, Matched),
    phrase(forced_by(Steps, unrepeatable), Forcing),
    maplist(arg(1), Forcing, Tested),
    append(Matched, Tested, Needed),
    findall(Path,
            ( variable_at(Skeleton, [], Path, Variable),
              \+ is_forced(Path, Forced, _),
              is_among(Needed, Variable)
            ),
            Demands).

is_forced(Path, Forced, Certainty) :-
    (   Path = [_, _|_]
    ->  memberchk(Path-Certainty, Forced)
    ;   Certainty = always
    ).

skeleton(Pattern, Path, Forced, Skeleton) -->
    (   { nonvar(Pattern), \+ is_forced(Path, Forced, _) }
    ->  [Skeleton-Pattern]
    ;   { compound(Pattern) }
    ->  { outermost(Pattern, Skeleton),
          findall(Index, arg(Index, Pattern, _), Indexes)
        },
        foldl(skeleton_argument(Pattern, Path, Forced, Skeleton), Indexes)
    ;   { Skeleton = Pattern }
    ).

skeleton_argument(Pattern, Path, Forced, Skeleton, Index) -->
    { compound_name_arity(Pattern, Name, Arity),
      arg(Index, Pattern, Argument),
      arg(Index, Skeleton, Part)
    },
    skeleton(Argument, [at(Name, Arity, Index)|Path], Forced, Part).

variable_at(Term, Above, Path, Variable) :-
    (   var(Term)
    ->  Path = Above,
        Variable = Term
    ;   compound(Term),
        compound_name_arity(Term, Name, Arity),
        arg(Index, Term, Argument),
        variable_at(Argument, [at(Name, Arity, Index)|Above], Path, Variable)
    ).

row_clauses([], _, _, _) -->
    [].
row_clauses([Row|Rows], Forced, Entry, Target) -->
    (   { contested(Row, Rows, Path) }
    ->  { run_of_rows([Row], Rows, Path, Run, Later) },
        forcing_clause(Run, Path, Forced, Entry, Target)
    ;   { Later = Rows },
        row_clause(Row, Forced, Entry, Target)
    ),
    row_clauses(Later, Forced, Entry, Target).

contested(Row, Rows, Path) :-
    Row = row(_, _, Demands, rule(_, _, _, Cuts)),
    member(Path, Demands),
    (   Cuts == true
    ->  true
    ;   member(Other, Rows),
        competes(Path, Row, Other)
    ).

competes(Path, Row, Later) :-
    Row = row(Skeleton, _, _, rule(_, _, _, Cuts)),
    Later = row(Other, _, _, _),
    \+ Skeleton \= Other,
    (   Cuts == true
    ->  true
    ;   demands(Path, Row),
        demands(Path, Later)
    ).

demands(Path, row(_, _, Demands, _)) :-
    memberchk(Path, Demands).

% Run is Taken and then the rows up to the last that competes with an earlier one of the run.
run_of_rows(Taken, Rows, Path, Run, Later) :-
    (   append(Between, [Rival|Rest], Rows),
        member(Row, Taken),
        competes(Path, Row, Rival)
    ->  append([Taken, Between, [Rival]], More),
        run_of_rows(More, Rest, Path, Run, Later)
    ;   Run = Taken,
        Later = Rows
    ).

row_clause(row(Skeleton, Deferred, _, rule(_, Result, Body, _)), Forced, Entry, Target) -->
    { entry_head(Entry, Skeleton, Result, Head),
      phrase(foldl(match, Deferred), Steps, Body),
      term_variables(Skeleton, Variables),
      include(always_forced(Skeleton, Forced), Variables, Known)
    },
    clause_for(Head, Result, Steps, Target, Known).

entry_head(Entry, Skeleton, Result, Head) :-
    copy_term(Entry, Skeleton-Closure),
    extended(Closure, [Result], Head).

always_forced(Skeleton, Forced, Variable) :-
    variable_at(Skeleton, [], Path, Found),
    Found == Variable,
    !,
    is_forced(Path, Forced, always).

% match(+Variable-Pattern)//: the steps that force Variable as deep as the linear Pattern.
match(Variable-Pattern) -->
    (   { var(Pattern) }
    ->  { Variable = Pattern }
    ;   { outermost(Pattern, Shape),
          argument_pairs(Shape, Pattern, Pairs)
        },
        [force(Variable), unify(Variable, Shape)],
        foldl(match, Pairs)
    ).

argument_pairs(Left, Right, Pairs) :-
    (   compound(Left)
    ->  compound_name_arguments(Left, _, Lefts),
        compound_name_arguments(Right, _, Rights),
        pairs_keys_values(Pairs, Lefts, Rights)
    ;   Pairs = []
    ).

% The clause that forces Path for a run of rows. It does so only if the arguments match the
% skeleton common to the rows that demand Path.
forcing_clause(Run, Path, Forced, Entry, Target) -->
    { common_skeleton(Run, Shape),
      include(demands(Path), Run, Lookers),
      common_skeleton(Lookers, Wanted),
      phrase(narrowing(Shape-Wanted), Tests),
      once(variable_at(Wanted, [], Path, Variable)),
      (   Tests == []
      ->  Certainty = always,
          Force = force(Variable),
          term_variables(Variable-Shape, Arguments)
      ;   Certainty = maybe,
          conjunction(Tests, Test),
          Force = guarded(Test, [force(Variable)]),
          term_variables(Shape, Arguments)
      ),
      helper_name(Target, Name),
      Helper =.. [Name|Arguments],
      extended(Helper, [Result], Call),
      entry_head(Entry, Shape, Result, Head),
      maplist(arg(4), Run, Rules)
    },
    clause_for(Head, Result, [Force, goal(Call)], Target, []),
    rule_clauses(Rules, [Path-Certainty|Forced], Shape-Helper, Target).

common_skeleton(Rows, Common) :-
    maplist(arg(1), Rows, [First|Skeletons]),
    foldl(generalized, [First|Skeletons], First, Common).

generalized(Left, Right, General) :-
    (   nonvar(Left),
        nonvar(Right),
        outermost(Left, General),
        \+ General \= Right
    ->  term_variables(General, Parts),
        argument_pairs(Left, Right, Pairs),
        pairs_keys_values(Pairs, Lefts, Rights),
        maplist(generalized, Lefts, Rights, Parts)
    ;   true
    ).

% narrowing(+General-Special)//: the tests that a General term is an instance of Special.
narrowing(General-Special) -->
    (   { var(Special) }
    ->  { General = Special }
    ;   (   { var(General) }
        ->  { outermost(Special, Shape) },
            [nonvar(General), General = Shape]
        ;   { Shape = General }
        ),
        { argument_pairs(Shape, Special, Pairs) },
        foldl(narrowing, Pairs)
    ).
