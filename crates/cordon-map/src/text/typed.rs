//! A serde deserializer for [`Value`]. It takes values as people type them, and its errors carry the key.

use std::borrow::Cow;
use std::fmt::Display;
use std::slice;

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Expected, MapAccess, SeqAccess, Unexpected, Visitor};

use super::value::{Value, number};
use crate::error::{Error, Result, quoted, suggestion};

impl Value<'_> {
    pub fn read<'de, T: serde::Deserialize<'de>>(&'de self) -> Result<T> {
        T::deserialize(self)
    }

    pub fn read_key<'de, T: serde::Deserialize<'de>>(&'de self, key: &str) -> Result<T> {
        self.get(key).read().map_err(|error| error.under(key))
    }
}

impl de::Error for Error {
    fn custom<T: Display>(problem: T) -> Self {
        Self::new(problem.to_string())
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unit => "missing or empty".into(),
            Unexpected::Seq => "a list".into(),
            Unexpected::Map => "a section of keys".into(),
            Unexpected::Str(text) => quoted(text),
            Unexpected::Signed(value) => value.to_string(),
            Unexpected::Float(value) => format!("{value:?}"),
            other => other.to_string(),
        };
        let expected = expected.to_string();
        let expected = match expected.as_str() {
            "f64" => "a number",
            "a string" => "a name",
            "a sequence" => "a list, such as [a, b]",
            "a boolean" => "true or false",
            "usize" | "u64" | "u32" => "a whole number that is not negative",
            name if name.starts_with("struct ") || name == "a map" => "a section of `key: value` pairs",
            other => other,
        };
        Self::new(format!("is {found}; give {expected}"))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn unknown_variant(word: &str, known: &'static [&'static str]) -> Self {
        let choices = format!("give one of {}", known.join(", "));
        let mend =
            suggestion(word, known.iter().copied()).map_or(choices.clone(), |hint| format!("{hint} Or {choices}"));
        Self::new(format!("is {}; {mend}", quoted(word)))
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        let mend = match suggestion(key, known.iter().copied()) {
            _ if key.contains(':') => "put a space after the colon".into(),
            Some(hint) => hint,
            None => format!("the keys here are {}", known.join(", ")),
        };
        Self::new(format!("unknown key {}; {mend}", quoted(key)))
    }

    fn missing_field(key: &'static str) -> Self {
        Self::at(key, "is missing; add this key")
    }

    fn duplicate_field(key: &'static str) -> Self {
        Self::at(key, "is given twice; keep one")
    }
}

macro_rules! forward {
    ($target:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for &'de Value<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Value::Null => visitor.visit_unit(),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Integer(value) => visitor.visit_i64(*value),
            Value::Float(value) => visitor.visit_f64(*value),
            Value::Text(text) => visitor.visit_borrowed_str(text.trim()),
            Value::List(items) => visitor.visit_seq(Items(items.iter().enumerate())),
            Value::Table(entries) => {
                check_decimal_commas(entries)?;
                visitor.visit_map(Pairs { rest: entries.iter(), current: None })
            }
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Value::Text(text) => visitor.visit_f64(number(text)?),
            Value::Float(value) if !value.is_finite() => Err(Error::new(format!("is {value}; give a finite number"))),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_i64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = match self {
            Value::Text(text) => number(text)?,
            Value::Float(value) => *value,
            _ => return self.deserialize_any(visitor),
        };
        if value.fract() == 0.0 && value.abs() < 9e15 {
            visitor.visit_i64(value as i64)
        } else {
            visitor.visit_f64(value)
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.word().unwrap_or_default().to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => visitor.visit_bool(true),
            "false" | "no" | "off" | "0" => visitor.visit_bool(false),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.word() {
            Some(word) => visitor.visit_str(&word),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if matches!(self, Value::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        match self {
            // Serde would fill the fields in order.
            Value::List(_) => Err(de::Error::invalid_type(Unexpected::Seq, &visitor)),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, known: &'static [&str], visitor: V) -> Result<V::Value> {
        let word = self.word().ok_or_else(|| Error::new(format!("give one of {}", known.join(", "))))?;
        let plain = |word: &str| word.to_lowercase().replace(['-', '_', ' '], "");
        let variant = known.iter().find(|variant| plain(variant) == plain(&word));
        visitor.visit_enum(StrDeserializer::new(variant.copied().unwrap_or(&word)))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward!(deserialize_f64: deserialize_f32);
    forward!(deserialize_i64: deserialize_i32 deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    forward!(deserialize_string: deserialize_str);
    serde::forward_to_deserialize_any! { i8 i16 char bytes byte_buf unit unit_struct seq tuple tuple_struct map identifier }
}

/// YAML reads `{rate_hz: 0,5}` as `rate_hz: 0` and a key `5` with no value.
fn check_decimal_commas(entries: &[(Cow<'_, str>, Value<'_>)]) -> Result<()> {
    for ((key, value), (next, next_value)) in entries.iter().zip(entries.iter().skip(1)) {
        if let (Some(whole), Value::Null) = (value.word(), next_value)
            && whole.parse::<f64>().is_ok()
            && next.parse::<f64>().is_ok()
        {
            return number(&format!("{whole},{next}")).map(drop).map_err(|error| error.under(label(key)));
        }
    }
    Ok(())
}

fn label(key: &str) -> String {
    quoted(key).replace('`', "")
}

struct Items<'de, 'a>(std::iter::Enumerate<slice::Iter<'de, Value<'a>>>);

impl<'de> SeqAccess<'de> for Items<'de, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((index, item)) = self.0.next() else { return Ok(None) };
        seed.deserialize(item).map(Some).map_err(|error| error.under(format_args!("[{index}]")))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

struct Pairs<'de, 'a> {
    rest: slice::Iter<'de, (Cow<'a, str>, Value<'a>)>,
    current: Option<&'de (Cow<'a, str>, Value<'a>)>,
}

impl<'de> MapAccess<'de> for Pairs<'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.rest.next();
        self.current.map(|(key, _)| seed.deserialize(StrDeserializer::new(key.trim()))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (key, value) = self.current.take().ok_or_else(|| Error::new("has a value with no key"))?;
        seed.deserialize(value).map_err(|error| error.under(label(key)))
    }
}
