//! Dates.
//!
//! A date is `date(Year, Month, Day, Hour, Minute, Second, Offset, Zone, Summer)`. As in SWI-Prolog,
//! Offset is in seconds west of Greenwich.

use jiff::SignedDuration;
use jiff::tz::{Offset, TimeZone};

use super::text::{AnyText, TextSink};
use crate::arithmetic::to_float;
use crate::builtins::arguments::{Out, take, unify};
use crate::error::{Part, Throw};
use crate::io::time::{ClockTime, Moment, UnknownZone, parse_iso_8601, parse_rfc_1123};
use crate::machine::Machine;
use crate::term::{Cell, Number, atom, atoms};

fn out_of_range() -> Throw {
    Throw::representation("time").because("it is out of range")
}

/// Converts seconds to a duration, rounded to the microsecond, which is all the precision of a float stamp.
fn duration(m: &Machine, seconds: Cell) -> Result<SignedDuration, Throw> {
    /// Up to here a float holds every whole second.
    const EXACT: f64 = (1u64 << 53) as f64;
    let seconds = to_float(
        &m.graph().number(seconds).ok_or_else(|| Throw::expected("float", m.graph().deref(seconds)))?,
    )?;
    let parts = || {
        SignedDuration::from_secs(seconds as i64)
            + SignedDuration::from_micros((seconds.fract() * 1e6).round() as i64)
    };
    (seconds.abs() <= EXACT).then(parts).ok_or_else(out_of_range)
}

fn zone_west(offset: i64) -> Result<TimeZone, Throw> {
    let east = i32::try_from(offset.saturating_neg()).ok().and_then(|east| Offset::from_seconds(east).ok());
    east.map(TimeZone::fixed).ok_or_else(out_of_range)
}

/// The last three fields of a date.
fn zone_fields(moment: &Moment) -> [Part; 3] {
    let info = moment.near.time_zone().to_offset_info(moment.near.timestamp());
    let summer = if info.dst().is_dst() { atoms::TRUE } else { atoms::FALSE };
    [i64::from(-info.offset().seconds()).into(), info.abbreviation().into(), summer.into()]
}

/// The fields of a `date/9` or `date/3`, dereferenced.
fn fields(m: &Machine, date: Cell) -> Result<Vec<Cell>, Throw> {
    match m.graph().callable(date) {
        Some((functor, fields)) if functor.name() == atom!("date") && matches!(fields.len(), 3 | 9) => {
            Ok(fields.iter().map(|&field| m.graph().deref(field)).collect())
        }
        _ => Err(Throw::expected("time", date)),
    }
}

/// The moment of a date. A field may overflow into the next, or be left unbound.
fn moment(m: &Machine, fields: &[Cell]) -> Result<Moment, Throw> {
    let bound = |index: usize| fields.get(index).copied().filter(|field| !field.is_var());
    let field =
        |index, default| bound(index).map_or(Ok(default), |field| take::<i64>(m, field)).map(i128::from);
    let months = i128::from(take::<i64>(m, fields[0])?) * 12 + field(1, 1)? - 1;
    let minutes = ((field(2, 1)? - 1) * 24 + field(3, 0)?) * 60 + field(4, 0)?;
    let (Ok(months), Ok(seconds)) = (months.try_into(), (minutes * 60).try_into()) else {
        return Err(out_of_range());
    };
    let since = SignedDuration::from_secs(seconds)
        .checked_add(bound(5).map_or(Ok(SignedDuration::ZERO), |second| duration(m, second))?);
    let is_utc = bound(7) == Some(Cell::atom(atom!("UTC")));
    let zone = match bound(6).map(|offset| take::<i64>(m, offset)).transpose()? {
        None | Some(0) if is_utc => TimeZone::UTC,
        Some(offset) => zone_west(offset)?,
        None => TimeZone::system(),
    };
    let is_winter = bound(8) == Some(Cell::atom(atoms::FALSE));
    since.and_then(|since| ClockTime::new(months, since)?.in_zone(zone, is_winter)).ok_or_else(out_of_range)
}

builtins! {
    /// `stamp_date_time(+Stamp, -Date, +Zone)`: Date is the `date/9` term of Stamp in Zone: `local`,
    /// `'UTC'`, or an offset in seconds west of Greenwich.
    fn stamp_date_time(m: &mut Machine, time: Cell, date: Out, zone: Out) -> Outcome {
        let since = duration(m, time)?;
        let (is_local, is_utc) = (zone.cell.is_var() || zone.cell.as_atom() == Some(atom!("local")), zone.cell.as_atom() == Some(atom!("UTC")));
        let rules = match zone.cell.as_int() {
            Some(offset) => zone_west(offset)?,
            None if is_local => TimeZone::system(),
            None if is_utc => TimeZone::UTC,
            None => return Err(Throw::domain("timezone", zone.cell)),
        };
        let moment = Moment::new(since, rules).ok_or_else(out_of_range)?;
        let (local, [offset, name, summer]) = (&moment.near, zone_fields(&moment));
        let whole = [local.month(), local.day(), local.hour(), local.minute()].map(i64::from);
        let second = f64::from(local.second()) + f64::from(local.subsec_nanosecond()) / 1e9;
        let mut fields: Vec<Part> = [moment.year()].into_iter().chain(whole).map(Part::from).collect();
        let if_known = |is_known, field| if is_known { field } else { atoms::MINUS.into() };
        fields.extend([Number::Float(second).into(), offset, if_known(is_local || is_utc, name), if_known(is_local, summer)]);
        Ok(date.unify(m, Part::Compound("date".into(), fields))? && (!is_local || zone.unify(m, "local")?))
    }

    /// `date_time_stamp(+Date, -Stamp)`: Stamp is the time of a `date/9` or `date/3` term. With an unbound
    /// offset it is local time, and those of the last three fields that are unbound are filled in.
    fn date_time_stamp(m: &mut Machine, date: Cell, time: Out) -> Outcome {
        let fields = fields(m, date)?;
        let moment = moment(m, &fields)?;
        if fields.get(6).is_some_and(|offset| offset.is_var()) {
            for (&field, value) in fields[6..].iter().zip(zone_fields(&moment)) {
                if m.graph().is_unbound(field) && !unify(m, field, value)? {
                    return Ok(false);
                }
            }
        }
        time.unify(m, moment.stamp())
    }

    #[name = "$time_text"]
    fn time_text(m: &mut Machine, template: AnyText, time: Cell, result: Cell) -> Outcome {
        let (moment, zone_name) = if m.graph().number(time).is_some() {
            (Moment::new(duration(m, time)?, TimeZone::system()).ok_or_else(out_of_range)?, None)
        } else {
            let fields = fields(m, time)?;
            (moment(m, &fields)?, fields.get(7).and_then(|zone| zone.as_atom()).filter(|&zone| zone != atoms::MINUS))
        };
        let zone_name = zone_name.map(|zone| zone.text());
        // A directive can ask for padding up to 255 wide.
        let widest = 256 + zone_name.as_deref().map_or(0, str::len);
        m.ensure_room(template.len().saturating_add(widest.saturating_mul(template.matches('%').count())))?;
        let text = moment.format(&template, zone_name.as_deref());
        TextSink::String(result).unify(m, &text.map_err(|error| Throw::domain("time_format", &*template).because(error))?)
    }

    #[name = "$parse_time"]
    fn parse_time(m: &mut Machine, text: AnyText, standard: Out, time: Out) -> Outcome {
        let by_iso = parse_iso_8601(&text).map_err(|UnknownZone| Throw::domain("timezone", &*text).because("the zone is not known"))?;
        let by_rfc = || parse_rfc_1123(&text).map(|moment| ("rfc_1123", moment));
        let Some((name, moment)) = by_iso.map(|moment| ("iso_8601", moment)).or_else(by_rfc) else { return Ok(false) };
        Ok(standard.unify(m, name)? && time.unify(m, moment.stamp())?)
    }
}
