//! Tabling: the answers of each call are found once and kept.
//!
//! `system/tabling.pl` runs the clauses, and suspends a call of an incomplete table as a delimited
//! continuation. This module keeps the tables and decides which continuation runs next.

mod abolitions;
mod answers;
pub(crate) mod complete;
mod evaluation;
mod index;
mod memory;
mod tuples;

pub(crate) use abolitions::Stamp;
pub(crate) use answers::{Answers, RowSet, Rows};
pub(crate) use complete::{Call, PrivateTables, Table, TableSpace, Variant, table_of};
pub(crate) use evaluation::{Evaluation, Incomplete};
pub(crate) use memory::{TableAccount, reserve, resize};
pub(crate) use tuples::{Values, bind, load, tuple_of};
