//! Moments in the proleptic Gregorian calendar, and their text.
//!
//! The calendar repeats every 400 years. So a year that jiff has no room for, or too little for every
//! offset, is moved by whole cycles into its range, and moved back in what is shown.

mod parse;
mod template;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, Zoned, civil};
pub(crate) use parse::{UnknownZone, parse_iso_8601, parse_rfc_1123};

const CYCLE_YEARS: i64 = 400;
const CYCLE_SECONDS: i64 = 146_097 * 86_400;

/// The cycles either side of 1970, or of the year 0, that need no moving.
const NEAR_CYCLES: i64 = 18;

/// The cycles to take off `value` to bring it near zero, where a cycle is `cycle` long.
fn excess_cycles(value: i64, cycle: i64) -> i64 {
    let cycles = value / cycle;
    cycles - cycles.clamp(-NEAR_CYCLES, NEAR_CYCLES)
}

/// A year in jiff's range with the same calendar as `year`, and the cycles between the two.
fn near_year(year: i64) -> (i16, i64) {
    let cycles = excess_cycles(year, CYCLE_YEARS);
    ((year - cycles * CYCLE_YEARS) as i16, cycles)
}

/// The time on the clock of a zone.
pub(crate) struct Moment {
    /// Right in all but its year.
    pub(crate) near: Zoned,
    cycles: i64,
}

/// What a clock shows, in no zone.
#[derive(Clone, Copy)]
pub(crate) struct ClockTime {
    near: civil::DateTime,
    cycles: i64,
}

impl ClockTime {
    /// The time `since` the start of a month, which is counted from January of the year 0.
    pub(crate) fn new(months: i64, since: SignedDuration) -> Option<Self> {
        let (year, cycles) = near_year(months.div_euclid(12));
        let first = civil::Date::new(year, months.rem_euclid(12) as i8 + 1, 1).ok()?;
        let whole = since.as_secs() / CYCLE_SECONDS;
        let near = first
            .at(0, 0, 0, 0)
            .checked_add(since - SignedDuration::from_secs(whole * CYCLE_SECONDS))
            .ok()?;
        let cycles = cycles.checked_add(whole)?;
        cycles.checked_mul(2 * CYCLE_SECONDS).map(|_| Self { near, cycles })
    }

    /// Of a time that the clocks show twice this is the first, unless it `is_winter`.
    pub(crate) fn in_zone(self, zone: TimeZone, is_winter: bool) -> Option<Moment> {
        let both = zone.into_ambiguous_zoned(self.near);
        let near = if is_winter { both.later() } else { both.compatible() };
        Some(Moment { near: near.ok()?, cycles: self.cycles })
    }
}

impl Moment {
    /// The moment so long `since` 1970 began in UTC.
    pub(crate) fn new(since: SignedDuration, zone: TimeZone) -> Option<Self> {
        let cycles = excess_cycles(since.as_secs(), CYCLE_SECONDS);
        let near =
            Timestamp::from_duration(since - SignedDuration::from_secs(cycles * CYCLE_SECONDS)).ok()?;
        Some(Self { near: near.to_zoned(zone), cycles })
    }

    fn since_1970(&self) -> SignedDuration {
        let cycles = SignedDuration::from_secs(self.cycles.saturating_mul(CYCLE_SECONDS));
        self.near.timestamp().as_duration().saturating_add(cycles)
    }

    pub(crate) fn stamp(&self) -> f64 {
        self.since_1970().as_secs_f64()
    }

    pub(crate) fn year(&self) -> i64 {
        self.real_year(self.near.year())
    }

    fn real_year(&self, near: i16) -> i64 {
        i64::from(near) + self.cycles * CYCLE_YEARS
    }
}
