:- module(date,
          [ date/1,
            date_time_value/3,
            day_of_the_week/2,
            day_of_the_year/2,
            format_time/3,
            format_time/4,
            parse_time/2,
            parse_time/3
          ]).

% Dates. A stamp is seconds since 1970 in UTC; stamp_date_time/3 and date_time_stamp/2 are built in.

%!  date(-Today) is det.
%   Today is date(Year, Month, Day) in the local time zone.
date(Today) :-
    get_time(Now),
    stamp_date_time(Now, DateTime, local),
    date_time_value(date, DateTime, Today).

%!  date_time_value(?Key, +DateTime, ?Value) is nondet.
%   Value is the part of a date/9 term that Key names.
date_time_value(year, date(Year, _, _, _, _, _, _, _, _), Year).
date_time_value(month, date(_, Month, _, _, _, _, _, _, _), Month).
date_time_value(day, date(_, _, Day, _, _, _, _, _, _), Day).
date_time_value(hour, date(_, _, _, Hour, _, _, _, _, _), Hour).
date_time_value(minute, date(_, _, _, _, Minute, _, _, _, _), Minute).
date_time_value(second, date(_, _, _, _, _, Second, _, _, _), Second).
date_time_value(utc_offset, date(_, _, _, _, _, _, Offset, _, _), Offset).
date_time_value(time_zone, date(_, _, _, _, _, _, _, Zone, _), Zone) :-
    Zone \== (-).
date_time_value(daylight_saving, date(_, _, _, _, _, _, _, _, Summer), Summer) :-
    Summer \== (-).
date_time_value(date, date(Year, Month, Day, _, _, _, _, _, _), date(Year, Month, Day)).
date_time_value(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

%!  day_of_the_week(+Date, -Number) is det.
%   Number is 1 if date(Year, Month, Day) is a Monday, up to 7 for a Sunday.
day_of_the_week(date(Year, Month, Day), Number) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    Number is (floor(Stamp / 86400) + 3) mod 7 + 1.

%!  day_of_the_year(+Date, -Number) is det.
%   Number is the day of its year that date(Year, Month, Day) is, counted from 1.
day_of_the_year(date(Year, Month, Day), Number) :-
    '$time_text'('%j', date(Year, Month, Day, 0, 0, 0, 0, -, -), Digits),
    number_string(Number, Digits).

%!  format_time(+Sink, +Template, +Time) is det.
%!  format_time(+Sink, +Template, +Time, +Locale) is det.
%   Writes Time, a stamp or a date term, to a sink of format/3. Template has the % directives of C's
%   strftime, and %Nf for N digits of the second's fraction. Names are in English whatever the Locale,
%   and so the modifiers E and O change nothing.
format_time(Sink, Template, Time) :-
    '$time_text'(Template, Time, Text),
    format(Sink, '~s', [Text]).

format_time(Sink, Template, Time, _Locale) :-
    format_time(Sink, Template, Time).

%!  parse_time(+Text, -Stamp) is semidet.
%!  parse_time(+Text, ?Standard, -Stamp) is semidet.
%   Text is the time Stamp in the Standard iso_8601 or rfc_1123. An ISO date is as in 2024-03-05, 2024-03,
%   2024-W10-2 or 2024-065. Without an offset, or a zone as in 2024-03-05T10:00[Europe/Oslo], it is local time.
parse_time(Text, Stamp) :-
    '$parse_time'(Text, _, Stamp).

parse_time(Text, Standard, Stamp) :-
    '$parse_time'(Text, Standard, Stamp).
