% A program asserts clauses of this hook before any message has loaded library(messages).

:- thread_local user:thread_message_hook/3.
