% The steps of M. F. Porter's algorithm for suffix stripping. A word is a list of its letters, the last first.

stem_letters(Letters, Stem) :-
    (   Letters = [_, _, _|_]
    ->  reverse(Letters, Word),
        foldl(step, [plural, participle, final_y, double, single, last, final_e, final_l], Word, Reversed),
        reverse(Reversed, Stem)
    ;   Stem = Letters
    ).

% Only the first suffix that a word has is tried.
step(Step, Word0, Word) :-
    (   rule(Step, Suffix, Replacement, Condition),
        with_suffix(Suffix, Stem, Word0)
    ->  (   holds(Condition, Stem)
        ->  with_suffix(Replacement, Stem, Word1),
            tidy(Step, Suffix, Word1, Word)
        ;   Word = Word0
        )
    ;   Word = Word0
    ).

with_suffix(Suffix, Stem, Word) :-
    atom_chars(Suffix, Letters),
    reverse(Letters, Reversed),
    append(Reversed, Stem, Word).

rule(plural, Suffix, Replacement, true) :-
    member(Suffix-Replacement, [sses-ss, ies-i, ss-ss, s-'']).
rule(participle, eed, ee, longer(0)).
rule(participle, ed, '', has_vowel).
rule(participle, ing, '', has_vowel).
rule(final_y, y, i, has_vowel).
rule(double, Suffix, Replacement, longer(0)) :-
    member(Suffix-Replacement,
           [ ational-ate, tional-tion, enci-ence, anci-ance, izer-ize, bli-ble, alli-al, entli-ent,
             eli-e, ousli-ous, ization-ize, ation-ate, ator-ate, alism-al, iveness-ive, fulness-ful,
             ousness-ous, aliti-al, iviti-ive, biliti-ble, logi-log
           ]).
rule(single, Suffix, Replacement, longer(0)) :-
    member(Suffix-Replacement, [icate-ic, ative-'', alize-al, iciti-ic, ical-ic, ful-'', ness-'']).
rule(last, ion, '', longer_after_s_or_t).
rule(last, Suffix, '', longer(1)) :-
    member(Suffix, [al, ance, ence, er, ic, able, ible, ant, ement, ment, ent, ou, ism, ate, iti, ous, ive, ize]).
rule(final_e, e, '', needs_no_e).
rule(final_l, ll, l, longer_with_l).

holds(true, _).
holds(has_vowel, Stem) :-
    shape(Stem, Shape),
    memberchk(vowel, Shape).
holds(longer(Least), Stem) :-
    measure(Stem, Measure),
    Measure > Least.
holds(longer_after_s_or_t, [Last|Earlier]) :-
    memberchk(Last, [s, t]),
    holds(longer(1), [Last|Earlier]).
holds(longer_with_l, Stem) :-
    holds(longer(1), [l|Stem]).
holds(needs_no_e, Stem) :-
    holds(longer(0), Stem),
    \+ is_short(Stem).

% What has lost `ed` or `ing` may need an `e` back, or have a doubled consonant.
tidy(Step, Suffix, Word0, Word) :-
    (   ( Step \== participle ; Suffix == eed )
    ->  Word = Word0
    ;   member(Ending, [at, bl, iz]),
        with_suffix(Ending, _, Word0)
    ->  Word = [e|Word0]
    ;   Word0 = [Last, Last|Earlier],
        shape(Word0, [consonant|_]),
        \+ memberchk(Last, [l, s, z])
    ->  Word = [Last|Earlier]
    ;   is_short(Word0)
    ->  Word = [e|Word0]
    ;   Word = Word0
    ).

is_short([Last|Earlier]) :-
    \+ memberchk(Last, [w, x, y]),
    shape([Last|Earlier], [consonant, vowel, consonant|_]),
    measure([Last|Earlier], 1).

% Measure counts the vowels that a consonant follows.
measure(Word, Measure) :-
    shape(Word, Shape),
    aggregate_all(count, nextto(consonant, vowel, Shape), Measure).

shape(Word, Shape) :-
    reverse(Word, Letters),
    foldl(add_sound, Letters, [], Found),
    Shape = Found.

add_sound(Letter, Earlier, [Sound|Earlier]) :-
    (   (   memberchk(Letter, [a, e, i, o, u])
        ;   Letter == y,
            Earlier = [consonant|_]
        )
    ->  Sound = vowel
    ;   Sound = consonant
    ).
