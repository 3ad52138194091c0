% The flags that describe the machine and its terminal, and those of SWI-Prolog's tools. The rest, and
% the meaning of '$flag'/3, are in flags.pl.

'$flag'(arch, Name, read_only) :-
    '$architecture'(Name).
'$flag'(address_bits, 64, read_only).
'$flag'(color_term, true, boolean).
'$flag'(hyperlink_term, false, boolean).

% These have no effect. They exist because programs save, set and restore them.
'$flag'(access_level, user, [user, system]).
'$flag'(agc_margin, 10000, nonneg).
'$flag'(answer_write_options, [quoted(true), portray(true), max_depth(10), spacing(next_argument)], list).
'$flag'(debugger_write_options, [quoted(true), portray(true), max_depth(10), spacing(next_argument)], list).
'$flag'(debug_on_error, true, boolean).
'$flag'(generate_debug_info, true, boolean).
'$flag'(last_call_optimisation, true, boolean).
'$flag'(optimise_unify, true, boolean).
'$flag'(report_error, true, boolean).
'$flag'(table_space, 1073741824, nonneg).
'$flag'(toplevel_print_anon, true, boolean).
'$flag'(verbose_autoload, false, boolean).
'$flag'(verbose_load, silent, atom).
'$flag'(xref, false, boolean).
