//! The clock, and sleep.

use std::time::{Duration, Instant};

use hornpipe_runtime::Timer;
use jiff::Timestamp;

use crate::arithmetic::to_float;
use crate::builtins::arguments::{Out, take};
use crate::engine::now_in_micros;
use crate::term::{Cell, Number, system};

pub(super) fn seconds(stamp: Timestamp) -> f64 {
    stamp.as_duration().as_secs_f64()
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
}
