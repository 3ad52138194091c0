% Dynamic predicates whose changes are kept in a journal file, one for each module.
:- module(persistency,
          [ (persistent)/1, current_persistent_predicate/1, db_attach/2, db_attached/1,
            db_detach/0, db_sync/1, db_sync_all/1, op(1150, fx, persistent)
          ]).

:- meta_predicate
    current_persistent_predicate(:),
    db_attach(:, +),
    db_attached(:),
    db_sync(:).

:- module_transparent db_detach/0.

:- multifile declared/2.                % Module, Head
:- dynamic declared/2.

:- include('../common/directives').
:- include(persistency/journal).

%!  persistent(+Declarations) is det.
%   A directive such as `:- persistent role(user:atom, level:integer)`. It makes role/2 dynamic, and defines
%   assert_role/2, asserta_role/2, retract_role/2 and retractall_role/2, which also write the journal.
persistent(Declarations) :-
    must_be_directive(persistent(Declarations)),
    prolog_load_context(module, Module),
    declared_items(Declarations, Items),
    maplist(declare(Module), Items).

declare(Module, Declaration) :-
    must_be(callable, Declaration),
    Declaration =.. [Name|Fields],
    maplist(field_check, Fields, Arguments, Checks),
    Head =.. [Name|Arguments],
    length(Arguments, Arity),
    dynamic(Module:Name/Arity),
    findall((Change :- persistency:change(Verb, Module, Head, Checks)),
            ( member(Verb, [assert, asserta, retract, retractall]),
              joined_goal([Verb, Name], Arguments, Change)
            ),
            Clauses),
    compile_aux_clauses([persistency:declared(Module, Head)|Clauses]).

field_check(Field, Argument, must_be(Type, Argument)) :-
    (   subsumes_term(_:_, Field)
    ->  Field = _:Type
    ;   Type = any
    ).

change(Verb, Module, Fact, Checks) :-
    (   journal(Module, _, _)
    ->  change_fact(Verb, Module, Fact, Checks)
    ;   throw(error(existence_error(db_file, Module), context(_, 'call db_attach/2 first')))
    ).

change_fact(assert, Module, Fact, Checks) :-
    maplist(call, Checks),
    journaled(Module, assert(Fact)).
change_fact(asserta, Module, Fact, Checks) :-
    maplist(call, Checks),
    journaled(Module, asserta(Fact)).
change_fact(retract, Module, Fact, _) :-
    clause(Module:Fact, true, Reference),
    with_mutex('$persistency', erase_fact(Module, Fact, Reference)).
change_fact(retractall, Module, Pattern, _) :-
    with_mutex('$persistency', erase_facts(Module, Pattern)).

erase_fact(Module, Fact, Reference) :-
    \+ clause_property(Reference, erased),
    write_entry(Module, retract(Fact)),
    erase(Reference),
    count_dead(Module, 1).

erase_facts(Module, Pattern) :-
    aggregate_all(count, clause(Module:Pattern, true), Count),
    (   Count =:= 0
    ->  true
    ;   journaled(Module, retractall(Pattern, Count))
    ).

%!  current_persistent_predicate(:Indicator) is nondet.
%   A persistent/1 declaration defined this predicate.
current_persistent_predicate(Module:Name/Arity) :-
    declared(Module, Head),
    functor(Head, Own, Arity),
    member(Prefix, ['', assert_, retract_, retractall_]),
    atom_concat(Prefix, Own, Name).

%!  db_attach(:File, +Options) is det.
%   Loads the module's persistent facts from File, if that exists, and writes their changes to it. After
%   each change the option sync(flush), the default, flushes it, sync(close) closes it, and sync(none) does neither.
db_attach(Qualified, Options) :-
    strip_module(Qualified, Module, Spec),
    option(sync(Sync), Options, flush),
    must_be(oneof([close, flush, none]), Sync),
    absolute_file_name(Spec, File, []),
    with_mutex('$persistency', attach(Module, Spec, File, Sync)).

attach(Module, Spec, File, Sync) :-
    (   journal(Module, Current, _)
    ->  (   Current == File
        ->  retractall(journal(Module, _, _))
        ;   permission_error(attach, db, Spec)
        )
    ;   replay(Module, File)
    ),
    assertz(journal(Module, File, Sync)).

%!  db_attached(:File) is semidet.
%   The module's journal is File.
db_attached(Qualified) :-
    strip_module(Qualified, Module, File),
    journal(Module, File, _).

%!  db_detach is det.
%   Closes the journal of the calling module, and removes its persistent facts from memory.
db_detach :-
    context_module(Module),
    db_sync(Module:detach).

%!  db_sync(:Action) is det.
%   Action is `reload` or `update`, which load the journal again if another process has changed it;
%   gc(Percentage), `gc` for 50 or gc(always), which rewrite it if that share of it is
%   dead; `close`; `detach`; or `nop`. An unbound Action reloads, collects and closes.
db_sync(Qualified) :-
    strip_module(Qualified, Module, Action),
    forall(journal(Module, File, _), with_mutex('$persistency', synchronise(Action, Module, File))).

%!  db_sync_all(+Action) is det.
%   As db_sync/1, for each module that has a journal.
db_sync_all(Action) :-
    must_be(nonvar, Action),
    forall(journal(Module, _, _), db_sync(Module:Action)).

synchronise(Action, Module, File) :-
    (   var(Action)
    ->  forall(member(Step, [reload, gc, close]), synchronise(Step, Module, File))
    ;   memberchk(Action, [reload, update])
    ->  (   is_changed_outside(Module, File)
        ->  forget_facts(Module),
            replay(Module, File)
        ;   true
        )
    ;   Action == gc
    ->  collect(Module, File, 50)
    ;   Action = gc(Share)
    ->  collect(Module, File, Share)
    ;   Action == close
    ->  close_journal(Module)
    ;   Action == detach
    ->  forget_facts(Module),
        retractall(journal(Module, _, _))
    ;   Action == nop
    ->  true
    ;   domain_error(db_sync_action, Action)
    ).
