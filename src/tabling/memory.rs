//! Accounting for what tables and searches keep outside the heap.
//!
//! Together they may take as much as one engine may, and they count towards their query's limit.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use crate::error::Throw;
use crate::machine::Machine;
use crate::program::Session;

struct Pool {
    used: AtomicUsize,
    /// The query's session, if it has a memory account. Weak, because a table may outlive
    /// the query that made it.
    session: Option<Weak<Session>>,
}

#[derive(Default)]
pub(crate) struct TableMemory(OnceLock<Arc<Pool>>);

/// Bytes that count as used until this is dropped.
pub(crate) struct Charge {
    pool: Arc<Pool>,
    bytes: usize,
}

impl Charge {
    pub(crate) fn new(m: &Machine, bytes: usize) -> Result<Self, Throw> {
        let session = m.session();
        let pool = session.state.table_memory.0.get_or_init(|| {
            let session = session.memory_limit().map(|_| Arc::downgrade(session));
            Arc::new(Pool { used: AtomicUsize::new(0), session })
        });
        let mut charge = Self { pool: pool.clone(), bytes: 0 };
        charge.set(bytes, m.memory_limit())?;
        Ok(charge)
    }

    #[inline]
    pub(crate) fn set(&mut self, bytes: usize, limit: usize) -> Result<(), Throw> {
        match bytes.checked_sub(self.bytes) {
            Some(0) => {}
            Some(more) => self.take(more, limit)?,
            None => self.give_back(self.bytes - bytes),
        }
        Ok(())
    }

    fn take(&mut self, more: usize, limit: usize) -> Result<(), Throw> {
        if self.pool.used.load(Ordering::Relaxed) + more > limit {
            return Err(Throw::resource("memory").because("too many tabled answers or waiting branches"));
        }
        self.session().map_or(Ok(()), |session| session.charge(more))?;
        self.pool.used.fetch_add(more, Ordering::Relaxed);
        self.bytes += more;
        Ok(())
    }

    fn give_back(&mut self, less: usize) {
        self.session().inspect(|session| session.refund(less));
        self.pool.used.fetch_sub(less, Ordering::Relaxed);
        self.bytes -= less;
    }

    fn session(&self) -> Option<Arc<Session>> {
        self.pool.session.as_ref()?.upgrade()
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.give_back(self.bytes);
    }
}
