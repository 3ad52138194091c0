% The loop over the terms of a source. '$next_item'/3 adds plain clauses itself, and
% comes back only for a directive, a message, or a term that a hook may expand.

'$load_all'(Source) :-
    '$reporting_errors'(Source, '$load_boundary'(begin_of_file, Source)),
    '$load_terms'(Source, 0),
    '$reporting_errors'(Source, '$load_boundary'(end_of_file, Source)),
    '$restore_clause_order'(Source).

'$load_boundary'(Boundary, Source) :-
    '$has_hooks'(term_expansion),
    '$load_item'(term(Boundary, []), Source).

% Depth counts the open `:- if` directives.
'$load_terms'(Source, Depth) :-
    '$needs_no_expansion'(Direct),
    catch('$next_item'(Source, Direct, Item), Ball, Item = error(Ball)),
    '$print_warnings'(Source),
    (   Item == end_of_file
    ->  (   Depth > 0
        ->  '$source_error'(Source, error(conditional_compilation_error(unterminated, if), _))
        ;   true
        )
    ;   Item = term((:- Directive), _),
        nonvar(Directive),
        '$conditional'(Directive, Source, Depth, Deeper)
    ->  '$load_terms'(Source, Deeper)
    ;   '$reporting_errors'(Source, '$load_item'(Item, Source)),
        '$take_stream_back'(Source),
        '$load_terms'(Source, Depth)
    ).

'$needs_no_expansion'(Direct) :-
    (   '$has_hooks'(term_expansion)
    ->  Direct = nothing
    ;   '$has_hooks'(goal_expansion)
    ->  Direct = facts
    ;   Direct = clauses
    ).

'$has_hooks'(Name) :-
    '$set_source_module'(Module, Module),
    '$expansion_hooks'(Name, Module, [_|_]).

% Reports what Goal raises, and undoes what it binds.
'$reporting_errors'(Source, Goal) :-
    \+ \+ ignore(catch(Goal, Ball, '$source_error'(Source, Ball))).

'$print_warnings'(Source) :-
    (   '$source_warning'(Source, Place, Message)
    ->  (   '$is_unchecked'(Source, Message)
        ->  true
        ;   print_message(warning, at(Place, Message))
        ),
        '$print_warnings'(Source)
    ;   true
    ).

'$source_error'(Source, Ball) :-
    '$source_place'(Source, _, Place),
    '$load_error'(Place, Ball).

'$load_item'(error(Ball), Source) :-
    (   subsumes_term(error(syntax_error(_), _), Ball),
        '$load_setting'(Source, lacks_operators)
    ->  true
    ;   '$source_error'(Source, Ball)
    ).
'$load_item'(pause, _).
'$load_item'(term(Term, Names), Source) :-
    b_setval('$loading_term', term(Term, Names)),
    ignore(( Term \== end_of_file, '$source_layout'(Source, Layout) )),
    '$expand_source_term'(Source, Term, Layout, Expanded),
    '$load_expanded'(Expanded, Source).

'$load_expanded'(Term, _) :-
    var(Term),
    throw(error(instantiation_error, _)).
'$load_expanded'([], _) :-
    !.
'$load_expanded'([Term|Terms], Source) :-
    !,
    '$reporting_errors'(Source, '$load_expanded'(Term, Source)),
    '$load_expanded'(Terms, Source).
'$load_expanded'(begin_of_file, _) :-
    !.
'$load_expanded'(end_of_file, _) :-
    !.
'$load_expanded'(Place:Clause, Source) :-
    subsumes_term('$source_location'(_, _), Place),
    !,
    '$load_expanded'(Clause, Source).
'$load_expanded'(Module:Rule, Source) :-
    subsumes_term((_ => _), Rule),
    !,
    '$add_matching_rule'(Module:Rule, Source).
'$load_expanded'((:- Directive), Source) :-
    !,
    '$directive'(Directive, Source).
'$load_expanded'((?- Directive), Source) :-
    !,
    '$directive'(Directive, Source).
'$load_expanded'((Head => Body), Source) :-
    !,
    '$set_source_module'(Module, Module),
    '$add_matching_rule'(Module:(Head => Body), Source).
'$load_expanded'(Clause, Source) :-
    '$add_clause'(Source, Clause, false),
    '$print_warnings'(Source).

'$add_matching_rule'(Rule, Source) :-
    '$matching_rule_clauses'(Rule, Clause, Module:(Goal :- Refusal)),
    '$load_expanded'(Clause, Source),
    '$note_matching_rules'(Module:Goal),
    '$erase_clauses_calling'(Module:Goal, Refusal),
    '$load_expanded'(Module:(Goal :- Refusal), Source).

%!  compile_aux_clauses(+Clauses) is det.
%   Adds a clause or a list of them, unexpanded, as if they stood in the file that is loading.
compile_aux_clauses(Clauses) :-
    (   \+ '$loading'(_)
    ->  throw(error(permission_error(compile, clauses, Clauses), context(_, 'no file is loading')))
    ;   is_list(Clauses)
    ->  forall('$element'(Clauses, Clause), compile_aux_clauses(Clause))
    ;   '$loading'(Source),
        (   subsumes_term((:- _), Clauses)
        ->  '$load_expanded'(Clauses, Source)
        ;   '$add_clause'(Source, Clauses, true)
        )
    ).

'$directive'(Directive, _) :-
    var(Directive),
    throw(error(instantiation_error, _)).
'$directive'(module(Module, Exports), Source) :-
    !,
    '$start_module'(Module, Exports, Source).
'$directive'(module(Module, Exports, Dialects), Source) :-
    !,
    '$start_module'(Module, Exports, Source),
    must_be(list, Dialects),
    forall('$element'(Dialects, Dialect), expects_dialect(Dialect)).
'$directive'(include(Spec), Source) :-
    !,
    (   '$find_source'(Spec, File)
    ->  '$source_place'(Source, Owner, _),
        '$include_source'(Source, File),
        time_file(File, Time),
        assertz('$included_file'(Owner, File, Time))
    ;   '$missing_source'(Spec)
    ).
'$directive'(encoding(Encoding), Source) :-
    !,
    '$set_source_encoding'(Source, Encoding).
'$directive'(Goal, Source) :-
    '$set_source_module'(Module, Module),
    '$source_place'(Source, _, Place),
    '$restore_clause_order'(Source),
    '$run_goal'(Module:Goal, directive, Place).

'$start_module'(Declared, Exports, Source) :-
    (   \+ is_list(Exports)
    ->  throw(error(type_error(list, Exports), _))
    ;   true
    ),
    '$source_place'(Source, File, Place),
    '$module_name'(Declared, Source, File, Module),
    (   '$loaded_file'(Other, _, Module, _),
        Other \== File
    ->  (   '$load_setting'(Source, redefine_module(true))
        ->  unload_file(Other)
        ;   throw(error(permission_error(redefine, module, Module), context(_, Other)))
        )
    ;   true
    ),
    '$declare_module'(Module),
    retract('$loaded_file'(File, Into, _, Time)),
    assertz('$loaded_file'(File, Into, Module, Time)),
    assertz('$after_load'(Source, '$check_exports'(Module, Place), Place)),
    forall('$element'(Exports, Spec),
           ( '$qualified_export'(Module:Spec, Exporter, Item),
             '$declare_export'(Item, Exporter)
           )).

% A module whose name is left unbound is named after its file.
'$module_name'(Declared, Source, File, Module) :-
    (   '$load_setting'(Source, module(Forced))
    ->  Module = Forced
    ;   var(Declared)
    ->  file_base_name(File, Base),
        file_name_extension(Module, _, Base)
    ;   Module = Declared
    ).

'$declare_export'(op(Priority, Kind, Qualified), Module) :-
    !,
    op(Priority, Kind, Module:Qualified),
    strip_module(Qualified, _, Names),
    forall(( is_list(Names) -> '$element'(Names, Name) ; Name = Names ),
           '$export'(Module, op(Priority, Kind, Name))).
'$declare_export'(Indicator, Module) :-
    '$export'(Module, Indicator).

'$conditional'(if(Condition), Source, Depth0, Depth) :-
    '$branch'(elif(Condition), Source, Depth0, Depth).
'$conditional'(elif(_), Source, Depth0, Depth) :-
    '$close_conditional'(elif, Source, Depth0, Depth).
'$conditional'(else, Source, Depth0, Depth) :-
    '$close_conditional'(else, Source, Depth0, Depth).
'$conditional'(endif, Source, Depth0, Depth) :-
    '$close_conditional'(endif, Source, Depth0, Depth).

% Goes on to the first branch that is taken. Depth0 does not count this conditional.
'$branch'(elif(Condition), Source, Depth0, Depth) :-
    '$set_source_module'(Module, Module),
    (   catch(( expand_goal(Condition, Goal), Module:Goal ), Ball, ( '$source_error'(Source, Ball), fail ))
    ->  Depth is Depth0 + 1
    ;   '$skip_branch'(Source, Next),
        '$branch'(Next, Source, Depth0, Depth)
    ).
'$branch'(else, _, Depth0, Depth) :-
    Depth is Depth0 + 1.
'$branch'(end_of_file, _, Depth0, Depth) :-
    Depth is Depth0 + 1.
'$branch'(endif, _, Depth, Depth).

'$close_conditional'(Word, Source, 0, 0) :-
    !,
    '$source_error'(Source, error(conditional_compilation_error(no_if, Word), _)).
'$close_conditional'(Word, Source, Depth0, Depth) :-
    Outer is Depth0 - 1,
    '$skip_to_endif'(Word, Source, Last),
    '$branch'(Last, Source, Outer, Depth).

'$skip_to_endif'(Word, Source, Last) :-
    (   ( Word == endif ; Word == end_of_file )
    ->  Last = Word
    ;   '$skip_branch'(Source, Next),
        '$skip_to_endif'(Next, Source, Last)
    ).

% Next is the elif/1, else or endif that ends the branch, or end_of_file.
'$skip_branch'(Source, Next) :-
    '$next_item'(Source, skip, Item),
    (   Item == end_of_file
    ->  Next = end_of_file
    ;   Item = term((:- Directive), _),
        nonvar(Directive),
        memberchk(Directive, [if(_), elif(_), else, endif])
    ->  (   Directive = if(_)
        ->  '$skip_to_endif'(if, Source, _),
            '$skip_branch'(Source, Next)
        ;   Next = Directive
        )
    ;   '$skip_branch'(Source, Next)
    ).
