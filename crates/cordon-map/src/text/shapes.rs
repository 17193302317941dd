//! Small types that several kinds of document share.

use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};

/// A node's name, which may be written as a number.
#[derive(Clone, Debug, PartialEq, serde::Deserialize, JsonSchema)]
#[schemars(schema_with = "name_schema")]
pub(crate) struct Name(pub String);

fn name_schema(_: &mut SchemaGenerator) -> Schema {
    json_schema!({"type": ["string", "number"]})
}

/// A list of exactly `N` numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Numbers<const N: usize>(pub [f64; N]);

impl<'de, const N: usize> Deserialize<'de> for Numbers<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<f64>::deserialize(deserializer)?.try_into().map(Self).map_err(|numbers: Vec<f64>| {
            let cause = if numbers.len() > N { ", with a decimal point and never a decimal comma" } else { "" };
            de::Error::custom(format!("has {} numbers; give {N}{cause}", numbers.len()))
        })
    }
}

/// A section whose keys are the user's own, in the file's order and with any repeats.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entries<T>(pub Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Collect<T> {
            type Value = Entries<T>;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("a section of `name: value` pairs")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Entries<T>, A::Error> {
                std::iter::from_fn(|| access.next_entry().transpose()).collect::<Result<_, _>>().map(Entries)
            }
        }

        deserializer.deserialize_map(Collect(PhantomData))
    }
}

/// Implements `Deserialize` for an enum whose variant follows from the value's shape. Unlike serde's untagged
/// enums, it keeps the error of the variant that was meant.
macro_rules! by_shape {
    ($type:ty, $expected:literal $(, word: $word:expr)? $(, list: $list:expr)? $(, table: $table:expr)? $(,)?) => {
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                use serde::de::{self, Deserialize};
                use std::result::Result;

                struct ByShape;

                impl<'de> de::Visitor<'de> for ByShape {
                    type Value = $type;

                    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                        formatter.write_str($expected)
                    }

                    $(fn visit_str<E: de::Error>(self, word: &str) -> Result<$type, E> {
                        $crate::text::value::Value::Text(word.into()).read().map($word).map_err(E::custom)
                    }

                    fn visit_i64<E: de::Error>(self, word: i64) -> Result<$type, E> {
                        self.visit_str(&word.to_string())
                    }

                    fn visit_f64<E: de::Error>(self, word: f64) -> Result<$type, E> {
                        self.visit_str(&format!("{word:?}"))
                    }

                    fn visit_bool<E: de::Error>(self, word: bool) -> Result<$type, E> {
                        self.visit_str(&word.to_string())
                    })?

                    $(fn visit_seq<A: de::SeqAccess<'de>>(self, access: A) -> Result<$type, A::Error> {
                        Deserialize::deserialize(de::value::SeqAccessDeserializer::new(access)).map($list)
                    })?

                    $(fn visit_map<A: de::MapAccess<'de>>(self, access: A) -> Result<$type, A::Error> {
                        Deserialize::deserialize(de::value::MapAccessDeserializer::new(access)).map($table)
                    })?
                }

                deserializer.deserialize_any(ByShape)
            }
        }
    };
}

pub(crate) use by_shape;
