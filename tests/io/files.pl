% File names, the file system, the environment and dates.

:- begin_tests(files).

names(file_base_name('/a/b.pl'), 'b.pl').
names(file_base_name('/a/b/'), b).
names(file_base_name(/), /).
names(file_directory_name(a), '.').
names(file_directory_name('/a'), /).
names(file_directory_name('a/b//'), a).
names(file_name_extension(a, pl), 'a.pl').
names(file_name_extension(a, '.pl'), 'a.pl').
names(file_name_extension('a.pl', pl), 'a.pl').
names(file_name_extension(a, ''), a).
names(directory_file_path(a, b), 'a/b').
names(directory_file_path('a/', b), 'a/b').
names(directory_file_path(a, '/b'), '/b').
names(absolute_file_name('/a/./b/../c'), '/a/c').

test(names, [forall(names(Goal, Expected)), true(Name == Expected)]) :-
    call(Goal, Name).

test(the_extension_is_in_the_last_step, Parts == ['a.b'-c, 'a.b/c'-'']) :-
    findall(Base-Extension,
            ( member(Name, ['a.b.c', 'a.b/c']),
              file_name_extension(Base, Extension, Name)
            ),
            Parts).

test(wildcards, Matches == [abx, acyq]) :-
    include(wildcard_match("a{b,c}[x-z]*"), [abx, acyq, adx, ab, abw], Matches).

test(the_life_of_a_directory, Size-Entries-Matches == 3-['.', '..', 'b.txt']-[New]) :-
    tmp_file(files, Directory),
    make_directory(Directory),
    exists_directory(Directory),
    \+ exists_file(Directory),
    directory_file_path(Directory, a, Old),
    directory_file_path(Directory, 'b.txt', New),
    access_file(Old, write),
    \+ access_file(Old, read),
    setup_call_cleanup(open(Old, write, Out), write(Out, abc), close(Out)),
    rename_file(Old, New),
    size_file(New, Size),
    absolute_file_name(b, New, [relative_to(Directory), extensions([txt]), access(read)]),
    directory_files(Directory, Unsorted),
    msort(Unsorted, Entries),
    directory_file_path(Directory, '*.txt', Pattern),
    expand_file_name(Pattern, Matches),
    delete_file(New),
    delete_directory(Directory),
    \+ exists_directory(Directory).

refuses(delete_file('no/such'), existence_error(file, 'no/such')).
refuses(size_file('no/such', _), existence_error(file, 'no/such')).
refuses(time_file('no/such', _), existence_error(file, 'no/such')).
refuses(delete_directory('no/such'), existence_error(directory, 'no/such')).
refuses(absolute_file_name('no/such', _, [access(read)]), existence_error(source_sink, 'no/such')).
refuses(exists_file(_), instantiation_error).

test(errors, [forall(refuses(Goal, Formal)), error(Formal)]) :-
    call(Goal).

test(a_variable_is_set_and_unset, Value == '7') :-
    setenv('HORNPIPE_FILES_TEST', 7),
    getenv('HORNPIPE_FILES_TEST', Value),
    unsetenv('HORNPIPE_FILES_TEST'),
    \+ getenv('HORNPIPE_FILES_TEST', _).

test(a_command_gives_its_status, Status == 3) :-
    shell('exit 3', Status).

:- end_tests(files).

:- begin_tests(dates).

test(a_stamp_in_utc, Date == date(2001, 9, 9, 1, 46, 40.5, 0, 'UTC', -)) :-
    stamp_date_time(1000000000.5, Date, 'UTC').

test(offsets_are_seconds_west, Date == date(1969, 12, 31, 23, 0, 0.0, 3600, -, -)) :-
    stamp_date_time(0, Date, 3600).

test(fields_overflow_into_the_next, Stamp == 983923200.0) :-
    date_time_stamp(date(2000, 14, 35, 0, 0, 0, 0, -, -), Stamp).

test(local_time_round_trips, Stamp == 1000000000.0) :-
    stamp_date_time(1000000000, Date, local),
    date_time_stamp(Date, Stamp).

test(formatting, Text == 'Sun 09 Sep 2001 01:46:40.250') :-
    stamp_date_time(1000000000.25, Date, 'UTC'),
    format_time(atom(Text), '%a %d %b %Y %T.%3f', Date).

parses('2020-01-02T03:04:05Z', iso_8601, 1577934245.0).
parses('2020-01-02T04:04:05+01:00', iso_8601, 1577934245.0).
parses('2020-W01-4T03:04:05Z', iso_8601, 1577934245.0).
parses('2020W014T030405Z', iso_8601, 1577934245.0).
parses('2020-002T03:04:05UTC', iso_8601, 1577934245.0).
parses('2020-01[UTC]', iso_8601, 1577836800.0).
parses('2019-12-31T24:00Z', iso_8601, 1577836800.0).
parses('2020-07-01T12:00[America/New_York]', iso_8601, 1593619200.0).
parses('2020-07-01T12:00Z[America/New_York]', iso_8601, 1593604800.0).
parses('2020-11-01T01:30-05:00[!America/New_York]', iso_8601, 1604212200.0).
parses('9999-12-31T23:59:59Z', iso_8601, 253402300799.0).
parses('-0001-01-01T00:00Z', iso_8601, -62198755200.0).
parses('Fri, 31 Dec 9999 23:59:59 GMT', rfc_1123, 253402300799.0).
parses('Thu, 02 Jan 2020 03:04:05 GMT', rfc_1123, 1577934245.0).

test(parsing, [forall(parses(Text, Standard, Stamp)), true(Found == Standard-Stamp)]) :-
    once(parse_time(Text, FoundStandard, FoundStamp)),
    Found = FoundStandard-FoundStamp.

test(what_is_no_time,
     [ forall(member(Text, ['2020-W54-1', '2021-366', '2020-02-30', '202001', '2020-0102', '2020-01-01T24:01Z', 'é-01',
                            '2020-07-01T12:00+01:00[!America/New_York]'])),
       fail
     ]) :-
    parse_time(Text, _).

test(an_unknown_zone, error(domain_error(timezone, _))) :-
    parse_time('2020-07-01T12:00[Nowhere/Known]', _).

shows('%EY %Od %OH %Ey', date(2020, 1, 2, 3, 4, 5, 0, -, -), '2020 02 03 20').
shows('%Z %:z %%Z', date(2020, 1, 2, 3, 4, 5, -19800, 'IST', false), 'IST +05:30 %Z').
shows('%a %F %T %s %C %y %G', date(9999, 12, 31, 23, 59, 59, 0, -, -), 'Fri 9999-12-31 23:59:59 253402300799 99 99 9999').

test(directives, [forall(shows(Template, Date, Expected)), true(Text == Expected)]) :-
    format_time(atom(Text), Template, Date).

test(far_years_round_trip, [forall(member(Year, [-100000, -10000, 0, 9999, 10000, 1000000])), true(Back == Date)]) :-
    Date = date(Year, 12, 31, 23, 59, 59.0, 3600, -, -),
    date_time_stamp(Date, Stamp),
    stamp_date_time(Stamp, Back, 3600).

test(local_time_fills_in_its_zone, Date == Back) :-
    Date = date(2020, 7, 2, 12, 0, 0.0, _, _, _),
    date_time_stamp(Date, Stamp),
    stamp_date_time(Stamp, Back, local).

test(days_of_the_year, Day == 61) :-
    day_of_the_year(date(2020, 3, 1), Day).

test(weekdays, Day == 7) :-
    day_of_the_week(date(2001, 9, 9), Day).

test(inferences_are_counted, true(After > Before)) :-
    statistics(inferences, Before),
    numlist(1, 10, _),
    statistics(inferences, After).

test(an_unknown_statistic, error(domain_error(_, weight))) :-
    statistics(weight, _).

:- end_tests(dates).

:- begin_tests(timing).

test(a_cost_covers_the_goal, true(Wall >= 0.01)) :-
    call_time(sleep(0.02), time(_, _, Wall)).

test(each_solution_is_reported, Found-Reports == [a, b]-2) :-
    stream_property(Errors, alias(user_error)),
    with_output_to(string(Text),
                   setup_call_cleanup(
                       set_stream(current_output, alias(user_error)),
                       findall(X, time(member(X, [a, b])), Found),
                       set_stream(Errors, alias(user_error)))),
    aggregate_all(count, sub_string(Text, _, _, _, inferences), Reports).

:- end_tests(timing).
