% Fluents: sources that give, sinks that take, and the control that can be built from them.
%
% A fluent is '$fluent'(live, Type, Part, Life). Type is `source`, `sink` or `database`, and Part
% is a source's closure, a sink's target or a store of terms. All that changes is behind handles,
% so a copy is the same fluent. The term is a closure, which makes a source a generator.

:- module(fluents,
          [ get/2, put/2, collect/2, discharge/2, set_persistent/2, get_persistent/2,
            element_of/2, source_list/2,
            % sources
            answer_source/3, list_source/2, term_source/2, source_term/2, integer_source/5,
            append_sources/3, compose_sources/3, merge_sources/2, reverse_source/2,
            source_loop/2, split_source/3,
            % readers
            file_char_reader/2, file_clause_reader/2, string_char_reader/2, string_clause_reader/2,
            url_char_reader/2, url_char_reader/3, url_clause_reader/2, url_clause_reader/3,
            socket_char_reader/2, socket_char_reader/3,
            socket_clause_reader/2, socket_clause_reader/3,
            % sinks and databases
            term_collector/1, string_sink/1, char_file_writer/2, clause_file_writer/2,
            new_db/1, db_add/2, db_remove/3, db_collect/3, db_source/2,
            % memoing
            source_lazy_list/2, lazy_head/2, lazy_tail/2, lazy_element_of/2, memo_call/1,
            % backtrackable state
            def/2, set/2, val/2, dcg_def/2, dcg_val/2, dcg_connect/2, constraint_store/1,
            % Kernel Prolog
            first_solution/3, if/3, metacall/1, unfolder_source/2, unfold_solve/1,
            assert_/3, linear_assert/3, clause_/3
          ]).

:- reexport(library(lazy_streams), [stop/1]).
:- reexport(library(lazy_lists), [lazy_findall/3]).
:- use_module(library(lazy_streams),
              [ask/2, (in)/2, list/2, eng/3, term_reader/2, cat/2, prod/3, cycle/2, gen2lazy/2]).

:- meta_predicate
    get(1, ?),
    put(:, ?),
    discharge(1, :),
    element_of(1, ?),
    source_list(1, ?).

%!  get(:Source, ?Result) is semidet.
%   Result is the(X) for the next element X of Source, or `no` from the end on.
get(Source, Result) :-
    must_be_source(Source),
    (   ask(Source, Element)
    ->  Result = the(Element)
    ;   Result = no
    ).

%!  put(+Sink, ?Term) is semidet.
%   Sends Term to Sink. It fails only when a constraint store refuses a constraint.
put(Qualified, Term) :-
    strip_module(Qualified, Module, Store),
    (   is_store(Store)
    ->  post_constraint(Store, Module, Term)
    ;   running_part(Qualified, sink, Target),
        send(Target, Term)
    ).

%!  collect(+Sink, ?Sent) is semidet.
%   Sent is what a term collector or a string sink has been sent, even after it has stopped,
%   or the constraints that still wait in a constraint store.
collect(Sink, Sent) :-
    (   is_store(Sink)
    ->  waiting_constraints(Sink, Collected)
    ;   fluent_part(Sink, sink, Target, _),
        (   sent(Target, Collected)
        ->  true
        ;   type_error(collector, Sink)
        )
    ),
    Sent = Collected.

%!  discharge(:Source, +Sink) is semidet.
%   Sends all of Source to Sink, and leaves Sink open.
discharge(Source, Sink) :-
    must_be_source(Source),
    strip_module(Sink, _, Store),
    (   is_store(Store)
    ->  true
    ;   running_part(Sink, sink, _)
    ),
    put_all(Source, Sink).

put_all(Source, Sink) :-
    (   ask(Source, Element)
    ->  put(Sink, Element),
        put_all(Source, Sink)
    ;   true
    ).

%!  element_of(:Source, ?Element) is nondet.
%   Element is each element of Source in turn.
element_of(Source, Element) :-
    must_be_source(Source),
    in(Element, Source).

%!  source_list(:Source, ?List) is semidet.
%   List has all that is left of Source.
source_list(Source, List) :-
    must_be_source(Source),
    drain(Source, Elements),
    List = Elements.

drain(Source, Elements) :-
    (   ask(Source, Element)
    ->  Elements = [Element|Rest],
        drain(Source, Rest)
    ;   Elements = []
    ).

is_fluent(Term) :-
    fluent_parts(Term, _, _, _).

fluent_parts(Qualified, Type, Part, Life) :-
    strip_module(Qualified, _, Fluent),
    nonvar(Fluent),
    Fluent = '$fluent'(_, Type, Part, Life).

fluent_part(Fluent, Type, Part, Life) :-
    (   fluent_parts(Fluent, Type, Part, Life)
    ->  true
    ;   wrong_kind(Type, Fluent)
    ).

running_part(Fluent, Type, Part) :-
    fluent_part(Fluent, Type, Part, Life),
    (   '$fluent_is_running'(Life)
    ->  true
    ;   permission_error(use, stopped_fluent, Fluent)
    ).

% Refuses a fluent of another type. A term that is no fluent is checked by library(lazy_streams).
must_be_source(Source) :-
    (   fluent_parts(Source, Type, _, _),
        Type \== source
    ->  wrong_kind(source, Source)
    ;   true
    ).

wrong_kind(Type, Qualified) :-
    strip_module(Qualified, _, Culprit),
    must_be(nonvar, Culprit),
    type_error(Type, Culprit).

% A store of terms drops constraints, so a term that has any goes there in a box.
packed(Term, Packed) :-
    (   term_attvars(Term, [])
    ->  Packed = plain(Term)
    ;   '$box'(Term, Box),
        Packed = boxed(Box)
    ).

unpacked(plain(Term), Term).
unpacked(boxed(Box), Term) :-
    '$box_get'(Box, Term).

:- include(fluents/life).
:- include(fluents/sources).
:- include(fluents/readers).
:- include(fluents/sinks).
:- include(fluents/memo).
:- include(fluents/backtrackable).
:- include(fluents/kernel).
:- include(fluents/unfolding).
:- include('../common/answers').
:- include('../common/cuts').
