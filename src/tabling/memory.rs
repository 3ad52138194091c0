//! The account that tables and searches are charged to.
//!
//! It is their query's. A query with no memory limit has one for them alone, so that together they take
//! no more than one engine may. They reserve for their records, which therefore give up their own.

use std::sync::{Arc, OnceLock};

use crate::error::Throw;
use crate::limits::{Account, Reservation};
use crate::machine::Machine;

#[derive(Default)]
pub(crate) struct TableAccount(OnceLock<Arc<Account>>);

pub(crate) fn reserve(m: &Machine, bytes: usize) -> Result<Reservation, Throw> {
    let account = m.session().account().unwrap_or_else(|| {
        let own = m.session().state.table_account.0.get_or_init(|| Account::new(0));
        own.set_limit(m.memory_limit());
        own
    });
    let mut reservation = Reservation::in_account(Some(account.clone()), 0);
    resize(&mut reservation, bytes)?;
    Ok(reservation)
}

/// Gives a reservation the size that its table has grown to, and refuses if that is too large.
#[inline]
pub(crate) fn resize(reservation: &mut Reservation, bytes: usize) -> Result<(), Throw> {
    if bytes == reservation.bytes() {
        return Ok(());
    }
    let before = reservation.bytes();
    reservation.resize(bytes);
    reservation.account().map_or(Ok(()), |account| account.admit(0)).map_err(|full| {
        // A table that has just doubled is half empty. Charging for all of it would leave no room to run
        // the handler that discards it.
        reservation.resize(before.max(bytes / 2).min(bytes));
        Throw::from(full).because("too many tabled answers or waiting branches")
    })
}
