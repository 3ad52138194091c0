% The seeds of the fuzzers. HORNPIPE_FUZZ_ROUNDS multiplies their number, and HORNPIPE_FUZZ_SEED picks other ones.

setting(Variable, Default, Value) :-
    (   getenv(Variable, Text)
    ->  atom_number(Text, Value)
    ;   Value = Default
    ).

seed(PerRound, Seed) :-
    setting('HORNPIPE_FUZZ_SEED', 0, Base),
    setting('HORNPIPE_FUZZ_ROUNDS', 1, Rounds),
    Count is PerRound * Rounds,
    between(1, Count, Index),
    Seed is Base * 1000000 + Index.

with_native(Mode, Goal) :-
    current_prolog_flag(native, Usual),
    setup_call_cleanup(set_prolog_flag(native, Mode), once(Goal), set_prolog_flag(native, Usual)).
