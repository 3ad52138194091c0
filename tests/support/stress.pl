% Loaded before a test file, this makes every engine collect at every chance.
:- set_prolog_flag(gc_stress, true).
