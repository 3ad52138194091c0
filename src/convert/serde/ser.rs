//! Serializing a Rust value to a term.

use serde::ser::{self, Serialize};

use super::{TERM, snake_case, take_passing};
use crate::convert::into_term::join;
use crate::error::Error;
use crate::term::Term;

pub(super) struct Serializer;

/// The parts of a value that has several, and the name of their compound, if they make one.
pub(super) struct Parts {
    name: &'static str,
    parts: Vec<Term>,
}

impl Parts {
    fn new(name: &'static str, count: usize) -> Result<Self, Error> {
        Ok(Self { name, parts: Vec::with_capacity(count) })
    }

    fn push(&mut self, value: &(impl Serialize + ?Sized)) -> Result<(), Error> {
        self.parts.push(value.serialize(Serializer)?);
        Ok(())
    }

    fn compound(self) -> Result<Term, Error> {
        Ok(Term::compound(snake_case(self.name), self.parts))
    }
}

macro_rules! by_into {
    ($($method:ident: $type:ty),*) => {$(
        fn $method(self, value: $type) -> Result<Term, Error> {
            Ok(value.into())
        }
    )*};
}

impl ser::Serializer for Serializer {
    type Ok = Term;
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    by_into! {
        serialize_bool: bool, serialize_char: char, serialize_str: &str, serialize_bytes: &[u8],
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_i128: i128,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64, serialize_u128: u128,
        serialize_f32: f32, serialize_f64: f64
    }

    fn serialize_none(self) -> Result<Term, Error> {
        Ok(None::<Term>.into())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Term, Error> {
        Ok(Some(value.serialize(self)?).into())
    }

    fn serialize_unit(self) -> Result<Term, Error> {
        Ok(().into())
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<Term, Error> {
        Ok(snake_case(name).into())
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Term, Error> {
        self.serialize_unit_struct(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<Term, Error> {
        (name == TERM).then(take_passing).flatten().map_or_else(|| value.serialize(self), Ok)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Term, Error> {
        Ok(Term::compound(snake_case(variant), [value.serialize(self)?]))
    }

    fn serialize_seq(self, count: Option<usize>) -> Result<Parts, Error> {
        Parts::new("", count.unwrap_or(0))
    }

    fn serialize_tuple(self, count: usize) -> Result<Parts, Error> {
        Parts::new("", count)
    }

    fn serialize_map(self, count: Option<usize>) -> Result<Parts, Error> {
        self.serialize_seq(count)
    }

    fn serialize_tuple_struct(self, name: &'static str, count: usize) -> Result<Parts, Error> {
        Parts::new(name, count)
    }

    fn serialize_struct(self, name: &'static str, count: usize) -> Result<Parts, Error> {
        Parts::new(name, count)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        count: usize,
    ) -> Result<Parts, Error> {
        Parts::new(variant, count)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        count: usize,
    ) -> Result<Parts, Error> {
        Parts::new(variant, count)
    }
}

macro_rules! collects {
    ($($trait:ident::$method:ident($($key:ty)?) => $end:expr;)*) => {$(
        impl ser::$trait for Parts {
            type Ok = Term;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $(_: $key,)? value: &T) -> Result<(), Error> {
                self.push(value)
            }

            $(
                /// Fields are known by position, so a skipped one leaves a variable in its place.
                fn skip_field(&mut self, _: $key) -> Result<(), Error> {
                    self.parts.push(Term::var());
                    Ok(())
                }
            )?

            fn end(self) -> Result<Term, Error> {
                $end(self)
            }
        }
    )*};
}

collects! {
    SerializeSeq::serialize_element() => |list: Parts| Ok(Term::list(list.parts));
    SerializeTuple::serialize_element() => |tuple: Parts| Ok(join(tuple.parts));
    SerializeTupleStruct::serialize_field() => Parts::compound;
    SerializeTupleVariant::serialize_field() => Parts::compound;
    SerializeStruct::serialize_field(&'static str) => Parts::compound;
    SerializeStructVariant::serialize_field(&'static str) => Parts::compound;
}

impl ser::SerializeMap for Parts {
    type Ok = Term;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        self.push(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        self.push(value)
    }

    fn end(self) -> Result<Term, Error> {
        Ok(self.parts.chunks(2).map(|pair| join(pair.iter().cloned())).collect())
    }
}
