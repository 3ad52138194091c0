//! Deserializing a Rust value from a term.

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use super::{TERM, pass, snake_case};
use crate::convert::FromTerm;
use crate::convert::from_term::{collect_entries, descend, items, optional, split};
use crate::error::Error;
use crate::term::{Functor, Term, TermView, atoms};

#[derive(Clone, Copy)]
pub(super) struct Deserializer<'t>(pub(super) &'t Term);

impl Deserializer<'_> {
    fn visit_parts<'de, V: Visitor<'de>>(self, parts: &[Term], visitor: V) -> Result<V::Value, Error> {
        descend(self.0, || {
            de::Deserializer::deserialize_any(SeqDeserializer::new(parts.iter().map(Deserializer)), visitor)
        })
    }

    /// The arguments, of which there must be `count`.
    fn args(self, count: usize) -> Result<Vec<Term>, Error> {
        let args = self.0.args();
        let expected = || format!("{}/{count}", self.0.name().unwrap_or_default());
        if args.len() == count { Ok(args) } else { Err(Error::type_error(&expected(), self.0)) }
    }

    /// Checks that the term is named as the Rust type is.
    fn named(self, name: &str) -> Result<Self, Error> {
        let name = snake_case(name);
        if self.0.name() == Some(&name) { Ok(self) } else { Err(Error::type_error(&name, self.0)) }
    }

    /// Serde lists aliases among the fields, so only the visitor knows how many there are.
    fn visit_fields<'de, V: Visitor<'de>>(self, fields: &[&str], visitor: V) -> Result<V::Value, Error> {
        let args = self.0.args();
        self.visit_parts(&args, visitor).map_err(|error| self.args(fields.len()).err().unwrap_or(error))
    }
}

impl<'de> IntoDeserializer<'de, Error> for Deserializer<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! by_from_term {
    ($($method:ident => $visit:ident),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.$visit(self.0.get()?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Deserializer<'_> {
    type Error = Error;

    by_from_term! {
        deserialize_bool => visit_bool, deserialize_char => visit_char,
        deserialize_str => visit_string, deserialize_string => visit_string, deserialize_identifier => visit_string,
        deserialize_bytes => visit_byte_buf, deserialize_byte_buf => visit_byte_buf,
        deserialize_i8 => visit_i8, deserialize_i16 => visit_i16, deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64, deserialize_i128 => visit_i128,
        deserialize_u8 => visit_u8, deserialize_u16 => visit_u16, deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64, deserialize_u128 => visit_u128,
        deserialize_f32 => visit_f32, deserialize_f64 => visit_f64
    }

    /// For a type that does not say what it wants, a list of pairs with text for keys is a map.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let is_entry =
            |item: &Term| item.unpack_atom(atoms::MINUS).is_some_and(|[key, _]| key.as_str().is_some());
        match self.0.view() {
            TermView::Var(_) => visitor.visit_none(),
            TermView::Integer(value) => visitor.visit_i64(value),
            TermView::BigInteger(_) => match u64::from_term(self.0) {
                Ok(value) => visitor.visit_u64(value),
                Err(_) => self.deserialize_i128(visitor),
            },
            TermView::Float(value) => visitor.visit_f64(value),
            TermView::Rational(..) => self.deserialize_f64(visitor),
            TermView::Dict(..) => self.deserialize_map(visitor),
            TermView::Atom("true" | "false") => self.deserialize_bool(visitor),
            TermView::Atom("none") => visitor.visit_none(),
            TermView::Atom(text) | TermView::String(text) => visitor.visit_str(text),
            TermView::Compound("some", args) if args.len() == 1 => self.deserialize_option(visitor),
            TermView::Compound("[|]", _) if items(self.0)?.iter().all(is_entry) => {
                self.deserialize_map(visitor)
            }
            TermView::Nil | TermView::Compound("[|]", _) => self.deserialize_seq(visitor),
            TermView::Compound(_, args) => self.visit_parts(&args, visitor),
            TermView::Handle(_) => Err(Error::type_error("data", self.0)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match optional(self.0) {
            Some(value) => descend(self.0, || visitor.visit_some(Deserializer(&value))),
            None => visitor.visit_none(),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.0.get().and_then(|()| visitor.visit_unit())
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.named(name)?.args(0).and_then(|_| visitor.visit_unit())
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if name == TERM {
            return pass(self.0, || visitor.visit_unit());
        }
        descend(self.0, || visitor.visit_newtype_struct(self))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.visit_parts(&items(self.0)?, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value, Error> {
        let as_list = |error| items(self.0).ok().filter(|items| items.len() == count).ok_or(error);
        self.visit_parts(&split(self.0, count).or_else(as_list)?, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        count: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        de::VariantAccess::tuple_variant(self.named(name)?, count, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let pairs: Vec<(Term, Term)> = collect_entries(self.0)?;
        let entries = pairs.iter().map(|(key, value)| (Deserializer(key), Deserializer(value)));
        descend(self.0, || MapDeserializer::new(entries).deserialize_any(visitor))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        if self.0.functor().is_some_and(Functor::is_dict) {
            return self.deserialize_map(visitor);
        }
        self.named(name)?.visit_fields(fields, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let found =
            self.0.name().or(self.0.as_str()).ok_or_else(|| Error::type_error(&snake_case(name), self.0))?;
        let variant = variants.iter().find(|variant| snake_case(variant) == found);
        visitor
            .visit_enum(Variant(variant.ok_or_else(|| Error::domain_error(&snake_case(name), self.0))?, self))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }
}

/// A term, and the Rust name of the variant that it stands for.
struct Variant<'t>(&'static str, Deserializer<'t>);

impl<'de, 't> de::EnumAccess<'de> for Variant<'t> {
    type Error = Error;
    type Variant = Deserializer<'t>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self::Variant), Error> {
        Ok((seed.deserialize(IntoDeserializer::<Error>::into_deserializer(self.0))?, self.1))
    }
}

impl<'de> de::VariantAccess<'de> for Deserializer<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        self.args(0).map(drop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        descend(self.0, || seed.deserialize(Deserializer(&self.args(1)?[0])))
    }

    fn tuple_variant<V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value, Error> {
        self.visit_parts(&self.args(count)?, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.visit_fields(fields, visitor)
    }
}
