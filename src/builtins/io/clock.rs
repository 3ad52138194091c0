//! Clocks and dates.
//!
//! A date is `date(Year, Month, Day, Hour, Minute, Second, Offset, Zone, Summer)`. As in SWI-Prolog,
//! Offset is in seconds west of Greenwich.

use std::time::{Duration, Instant};

use hornpipe_runtime::Timer;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, Zoned, civil};

use super::text::{AnyText, TextSink};
use crate::arithmetic::to_float;
use crate::builtins::arguments::{Out, take};
use crate::engine::now_in_micros;
use crate::error::{Part, Throw};
use crate::machine::Machine;
use crate::term::{Cell, Number, atom, atoms, system};

fn out_of_range(error: impl ToString) -> Throw {
    Throw::representation("time").because(error)
}

pub(super) fn seconds(stamp: Timestamp) -> f64 {
    stamp.as_duration().as_secs_f64()
}

/// Converts seconds to a duration, rounded to the microsecond, which is all the precision of a float stamp.
fn duration(m: &Machine, seconds: Cell) -> Result<SignedDuration, Throw> {
    let micros = (to_float(&take(m, seconds)?)? * 1e6).round();
    if micros.is_nan() {
        Err(out_of_range("not a number"))
    } else {
        Ok(SignedDuration::from_micros(micros as i64))
    }
}

fn stamp(m: &Machine, cell: Cell) -> Result<Timestamp, Throw> {
    Timestamp::UNIX_EPOCH.checked_add(duration(m, cell)?).map_err(out_of_range)
}

fn zone_west(offset: i64) -> Result<TimeZone, Throw> {
    let east = i32::try_from(offset.saturating_neg()).map_err(out_of_range)?;
    Ok(TimeZone::fixed(Offset::from_seconds(east).map_err(out_of_range)?))
}

/// The moment of a `date/9` or `date/3`. A field may overflow into the next, or be left unbound.
fn moment(m: &Machine, date: Cell) -> Result<Zoned, Throw> {
    let Some((functor, fields)) = m.graph().callable(date) else { return Err(Throw::expected("date", date)) };
    if functor.name() != atom!("date") || !matches!(fields.len(), 3 | 9) {
        return Err(Throw::wrong_type("date", date));
    }
    let bound = |index: usize| fields.get(index).copied().filter(|&field| !m.graph().is_unbound(field));
    let field =
        |index, default| bound(index).map_or(Ok(default), |field| take::<i64>(m, field)).map(i128::from);
    let months = i128::from(take::<i64>(m, fields[0])?) * 12 + field(1, 1)? - 1;
    let year = i16::try_from(months.div_euclid(12)).map_err(out_of_range)?;
    let first = civil::Date::new(year, months.rem_euclid(12) as i8 + 1, 1).map_err(out_of_range)?;
    let minutes = ((field(2, 1)? - 1) * 24 + field(3, 0)?) * 60 + field(4, 0)?;
    let since = SignedDuration::from_secs(i64::try_from(minutes * 60).map_err(out_of_range)?);
    let since =
        since.saturating_add(bound(5).map_or(Ok(SignedDuration::ZERO), |second| duration(m, second))?);
    let is_utc = bound(7).and_then(|zone| m.graph().as_atom(zone)) == Some(atom!("UTC"));
    let zone = match bound(6).map(|offset| take::<i64>(m, offset)).transpose()? {
        None | Some(0) if is_utc => TimeZone::UTC,
        Some(offset) => zone_west(offset)?,
        None => TimeZone::system(),
    };
    first.at(0, 0, 0, 0).checked_add(since).and_then(|time| time.to_zoned(zone)).map_err(out_of_range)
}

/// Text without an offset is in local time.
fn parse_iso_8601(text: &str) -> Option<Timestamp> {
    let pieces = Pieces::parse(text).ok()?;
    let zone = pieces.to_numeric_offset().map_or_else(TimeZone::system, TimeZone::fixed);
    zone.to_timestamp(pieces.date().to_datetime(pieces.time().unwrap_or_default())).ok()
}

/// `%f` has six digits unless told otherwise, and `%+` is the format of `ctime`.
fn as_strftime(template: &str) -> String {
    let steps = template.split("%%").map(|part| part.replace("%f", "%6f").replace("%+", "%a %b %e %T %Y"));
    steps.collect::<Vec<_>>().join("%%")
}

builtins! {
    /// `get_time(-Stamp)`: Stamp is the seconds since 1970 in UTC, as a float.
    fn get_time(m: &mut Machine, now: Out) -> Outcome {
        now.unify(m, seconds(Timestamp::now()))
    }

    /// `sleep(+Seconds)`: suspends this engine for so long.
    fn sleep(m: &mut Machine, seconds: Number) -> Outcome {
        let pause = Duration::from_secs_f64(to_float(&seconds)?.max(0.0).min(u32::MAX.into()));
        m.then_call_system(system::SLEEP_UNTIL, &[Cell::int(now_in_micros() + pause.as_nanos().div_ceil(1000) as i64)]);
        Ok(true)
    }

    #[name = "$sleep_until"]
    fn sleep_until(m: &mut Machine, due: Cell) -> Outcome {
        let micros = take::<i64>(m, due)?.saturating_sub(now_in_micros()).clamp(0, 1 << 52);
        let mut timer = Timer::at(Instant::now() + Duration::from_micros(micros as u64));
        m.wait_restartably(&[due], move |_, driver| std::pin::Pin::new(&mut timer).poll(&mut driver.context()).map(|()| Ok(true)))
    }

    /// `stamp_date_time(+Stamp, -Date, +Zone)`: Date is the `date/9` term of Stamp in Zone: `local`,
    /// `'UTC'`, or an offset in seconds west of Greenwich.
    fn stamp_date_time(m: &mut Machine, time: Cell, date: Out, zone: Out) -> Outcome {
        let time = stamp(m, time)?;
        let (is_local, is_utc) = (zone.cell.is_var() || zone.cell.as_atom() == Some(atom!("local")), zone.cell.as_atom() == Some(atom!("UTC")));
        let rules = match zone.cell.as_int() {
            Some(offset) => zone_west(offset)?,
            None if is_local => TimeZone::system(),
            None if is_utc => TimeZone::UTC,
            None => return Err(Throw::domain("timezone", zone.cell)),
        };
        let (local, info) = (rules.to_datetime(time), rules.to_offset_info(time));
        let whole = [local.month(), local.day(), local.hour(), local.minute()].map(i64::from);
        let second = f64::from(local.second()) + f64::from(local.subsec_nanosecond()) / 1e9;
        let summer = if info.dst().is_dst() { atoms::TRUE } else { atoms::FALSE };
        let mut fields: Vec<Part> = [local.year().into()].into_iter().chain(whole).map(Part::from).collect();
        fields.extend([
            Number::Float(second).into(),
            i64::from(-info.offset().seconds()).into(),
            if is_local || is_utc { info.abbreviation() } else { "-" }.into(),
            if is_local { summer } else { atoms::MINUS }.into(),
        ]);
        Ok(date.unify(m, Part::Compound("date".into(), fields))? && (!is_local || zone.unify(m, "local")?))
    }

    /// `date_time_stamp(+Date, -Stamp)`: Stamp is the time of a `date/9` or `date/3` term.
    fn date_time_stamp(m: &mut Machine, date: Cell, time: Out) -> Outcome {
        let moment = moment(m, date)?;
        time.unify(m, seconds(moment.timestamp()))
    }

    #[name = "$time_text"]
    fn time_text(m: &mut Machine, template: AnyText, time: Cell, result: Cell) -> Outcome {
        let is_stamp = m.graph().number(time).is_some();
        let moment = if is_stamp { stamp(m, time)?.to_zoned(TimeZone::system()) } else { moment(m, time)? };
        // A directive can ask for padding up to 255 wide.
        m.ensure_room(template.len() + 256 * template.matches('%').count())?;
        let config = Config::new().custom(PosixCustom::new());
        let text = BrokenDownTime::from(&moment).to_string_with_config(&config, as_strftime(&template));
        TextSink::String(result).unify(m, &text.map_err(|error| Throw::domain("time_format", &*template).because(error))?)
    }

    #[name = "$parse_time"]
    fn parse_time(m: &mut Machine, text: AnyText, standard: Out, time: Out) -> Outcome {
        let by_rfc = || jiff::fmt::rfc2822::parse(&text).ok().map(|moment| ("rfc_1123", moment.timestamp()));
        let Some((name, found)) = parse_iso_8601(&text).map(|found| ("iso_8601", found)).or_else(by_rfc) else {
            return Ok(false);
        };
        Ok(standard.unify(m, name)? && time.unify(m, seconds(found))?)
    }
}
