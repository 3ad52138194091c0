% Loading source text from a test, and catching what the load prints.

%   load(+Name, +Text): loads Text into `user` as the source Name.
load(Name, Text) :-
    load(Name, Text, []).

load(Name, Text, Options) :-
    setup_call_cleanup(open_string(Text, In), load_files(user:Name, [stream(In)|Options]), close(In)).

:- dynamic heard/2.

%   messages(:Goal, -Messages): Messages has Kind-Message for each warning or error that Goal prints.
:- meta_predicate messages(0, -).

messages(Goal, Messages) :-
    setup_call_cleanup(asserta((user:message_hook(Message, Kind, _) :- assertz(heard(Kind, Message))), Hook),
                       once(Goal),
                       erase(Hook)),
    set_flag('$load_error_count', 0),
    findall(Kind-Message, retract(heard(Kind, Message)), Messages).
