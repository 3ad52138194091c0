//! The standard notations of time: ISO 8601 with the zones of RFC 9557, and RFC 1123.

use jiff::civil::{Date, ISOWeekDate, Weekday};
use jiff::fmt::rfc2822::DateTimeParser;
use jiff::fmt::temporal::{Pieces, PiecesOffset};
use jiff::tz::TimeZone;

use super::{ClockTime, Moment, near_year};

/// The text depends on a zone that the system does not know.
pub(crate) struct UnknownZone;

fn number<T: std::str::FromStr>(digits: &str, length: usize) -> Option<T> {
    (digits.len() == length && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.parse().ok())?
}

/// A calendar, week or ordinal date, with its dashes or without, and the cycles that its year was moved by.
fn date(text: &str) -> Option<(Date, i64)> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let year_length = match unsigned.find('-') {
        _ if unsigned.len() == text.len() => 4,
        Some(length @ 4..=9) => length,
        _ => 6,
    };
    let (year, rest) = unsigned.split_at_checked(year_length)?;
    let (year, cycles) =
        near_year(number::<i64>(year, year_length)? * if text.starts_with('-') { -1 } else { 1 });
    let (dash, rest) = rest.strip_prefix('-').map_or(("", rest), |rest| ("-", rest));
    // A month or a week alone stands for its first day.
    let parts = |text: &str, day_length| {
        let (first, day) = text.split_at_checked(2)?;
        Some((
            number(first, 2)?,
            if day.is_empty() { 1 } else { number(day.strip_prefix(dash)?, day_length)? },
        ))
    };
    let date = match rest.strip_prefix('W') {
        Some(rest) => {
            let (week, day) = parts(rest, 1)?;
            ISOWeekDate::new(year, week, Weekday::from_monday_one_offset(day).ok()?).map(ISOWeekDate::date)
        }
        None if rest.len() == 3 => Date::new(year, 1, 1).ok()?.with().day_of_year(number(rest, 3)?).build(),
        None if rest.len() == 2 && dash.is_empty() => return None,
        None => parts(rest, 2).map(|(month, day)| Date::new(year, month, day))?,
    };
    Some((date.ok()?, cycles))
}

/// Text with neither an offset nor a zone is in local time. An offset overrules a zone, unless that is
/// marked with `!`: then the two must agree.
pub(crate) fn parse_iso_8601(text: &str) -> Result<Option<Moment>, UnknownZone> {
    let (day, rest) = text.split_at(text.find(['T', 't', ' ', '[']).unwrap_or(text.len()));
    let Some((day, cycles)) = date(day) else { return Ok(None) };
    let mut rest = rest.strip_suffix("UTC").map_or_else(|| rest.to_owned(), |time| format!("{time}Z"));
    let is_day_end = rest.get(1..3) == Some("24") && !rest.starts_with('[');
    if is_day_end {
        rest.replace_range(1..3, "00");
    }
    let whole = format!("{day}{rest}");
    let Ok(pieces) = Pieces::parse(&whole) else { return Ok(None) };
    let time = pieces.time().unwrap_or_default();
    let Some(day) =
        (if is_day_end { day.tomorrow().ok().filter(|_| time == Default::default()) } else { Some(day) })
    else {
        return Ok(None);
    };
    let in_zone = |zone| ClockTime { near: day.to_datetime(time), cycles }.in_zone(zone, false);
    let named = || pieces.to_time_zone().map_err(|_| UnknownZone);
    let Some(offset) = pieces.offset() else { return Ok(in_zone(named()?.unwrap_or_else(TimeZone::system))) };
    let moment = in_zone(TimeZone::fixed(offset.to_numeric_offset()));
    let must_agree =
        offset != PiecesOffset::Zulu && pieces.time_zone_annotation().is_some_and(|zone| zone.is_critical());
    let zone = if must_agree { named()? } else { None };
    Ok(moment.filter(|moment| {
        zone.is_none_or(|zone| zone.to_offset(moment.near.timestamp()) == moment.near.offset())
    }))
}

/// The name of the day is not checked against the date.
pub(crate) fn parse_rfc_1123(text: &str) -> Option<Moment> {
    static PARSER: DateTimeParser = DateTimeParser::new().relaxed_weekday(true);
    // The end of this year is past jiff's last moment.
    let (near, cycles) = if text.contains(" 9999 ") { near_year(9999) } else { (9999, 0) };
    Some(Moment { near: PARSER.parse_zoned(text.replacen(" 9999 ", &format!(" {near} "), 1)).ok()?, cycles })
}
