use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::value::Value;
use super::yaml_line::{is_fancy_space, with_plain_spaces};
use crate::error::{Error, Result, printable};
use crate::limits;

/// Parses JSON or YAML. JSON is YAML too, but its own parser is many times faster.
pub(crate) fn parse(text: &str) -> Result<Value<'_>> {
    documents(text, false).map(|mut documents| documents.swap_remove(0))
}

/// Like [`parse`], but JSON objects may follow one another. There is at least one.
pub(crate) fn parse_sequence(text: &str) -> Result<Vec<Value<'_>>> {
    documents(text, true)
}

fn documents(text: &str, may_be_several: bool) -> Result<Vec<Value<'_>>> {
    let head: String = text.chars().filter(|letter| !letter.is_whitespace()).take(2).collect();
    if head.is_empty() {
        return Err(Error::new("is empty; check that it was saved or copied whole"));
    }
    if head != "{\"" {
        return Ok(vec![yaml(text)?]);
    }
    json(text, may_be_several).or_else(|error| {
        // YAML allows the comments and trailing commas that people add to JSON.
        let lenient = (error.is_syntax() && text.len() < limits::YAML_BYTES / 8).then(|| yaml(text).ok()).flatten();
        let mend = if error.is_eof() { "the file is truncated, so copy it again" } else { "mend the JSON there" };
        Ok(vec![lenient.ok_or_else(|| syntax(&error.to_string(), error.line(), mend))?])
    })
}

fn json(text: &str, may_be_several: bool) -> serde_json::Result<Vec<Value<'_>>> {
    let (room, mut documents) = (Cell::new(limits::VALUES), Vec::new());
    let mut parser = serde_json::Deserializer::from_str(text);
    loop {
        let builder = ValueBuilder { depth: 0, room: &room };
        documents.push(if documents.is_empty() {
            builder.deserialize(&mut parser)
        } else {
            parser.deserialize_map(builder)
        }?);
        match parser.end() {
            Err(_) if may_be_several => {}
            end => return end.map(|()| documents),
        }
    }
}

fn yaml(text: &str) -> Result<Value<'_>> {
    limits::check(text.len(), limits::YAML_BYTES, "bytes of YAML (JSON may be larger)")?;
    if text.contains(is_fancy_space) {
        let plain: String = text.split_inclusive(['\r', '\n']).map(with_plain_spaces).collect();
        return strict_yaml(&plain).map(Value::into_owned);
    }
    strict_yaml(text)
}

fn strict_yaml(text: &str) -> Result<Value<'_>> {
    check_brackets(text)?;
    // Aliases may repeat parts of a document, but not blow it up.
    let room = Cell::new(limits::VALUES.min(100_000 + 4 * text.len()));
    ValueBuilder { depth: 0, room: &room }.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
        let line = error.location().map_or(0, |location| location.line());
        let near = text.lines().skip(line.saturating_sub(3)).take(3).collect::<Vec<_>>().join("\n");
        let mend = if near.contains('\t') {
            "YAML does not allow tabs there, so indent with spaces"
        } else if near.contains('\u{a0}') {
            "there is a no-break space, so type a plain one in its place"
        } else if near.lines().any(|line| ["//", "```"].iter().any(|mark| line.trim_start().starts_with(mark))) {
            "remove the line with // or ```; a comment begins with #"
        } else if near.contains('\\') {
            "write a path with / or in single quotes"
        } else {
            "check the YAML's indentation, brackets and quotes, and that the file is not truncated"
        };
        syntax(&error.to_string(), line, mend)
    })
}

/// The YAML scanner's time grows with the square of the depth, and it scans all before any limit applies.
fn check_brackets(text: &str) -> Result<()> {
    let mut depth = 0usize;
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        // The slack is for brackets in comments and names.
        if depth > 4 * limits::NESTING {
            return Err(Error::on_line(&text.as_bytes()[..offset], too_deep()));
        }
    }
    Ok(())
}

fn too_deep() -> String {
    format!("is nested deeper than the limit of {} levels; flatten it", limits::NESTING)
}

fn syntax(message: &str, line: usize, mend: &str) -> Error {
    let place = if line > 0 { format!("line {line}") } else { String::new() };
    match message.rfind("is nested deeper").or(message.rfind("is over the limit")) {
        Some(start) => Error::at(place, message[start..].split(" at line ").next().unwrap_or_default()),
        None => Error::at(place, format!("{}; {mend}", printable(message))),
    }
}

/// Builds a [`Value`] within the limits.
#[derive(Clone, Copy)]
struct ValueBuilder<'a> {
    depth: usize,
    room: &'a Cell<usize>,
}

impl ValueBuilder<'_> {
    fn spend<E: de::Error>(self, values: usize) -> std::result::Result<(), E> {
        let left = self.room.get().checked_sub(values);
        let full = || E::custom("is over the limit on values, with any aliases expanded; make it smaller");
        left.map(|left| self.room.set(left)).ok_or_else(full)
    }
}

impl<'de> DeserializeSeed<'de> for ValueBuilder<'_> {
    type Value = Value<'de>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Value<'de>, D::Error> {
        if self.depth > limits::NESTING {
            return Err(de::Error::custom(too_deep()));
        }
        self.spend(1)?;
        deserializer.deserialize_any(Self { depth: self.depth + 1, ..self })
    }
}

type Built<'de, E> = std::result::Result<Value<'de>, E>;

impl<'de> Visitor<'de> for ValueBuilder<'_> {
    type Value = Value<'de>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a plain value, with no `!tag`")
    }

    fn visit_unit<E>(self) -> Built<'de, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Built<'de, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Built<'de, E> {
        Ok(Value::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Built<'de, E> {
        Ok(Value::Integer(value))
    }

    fn visit_u64<E>(self, value: u64) -> Built<'de, E> {
        Ok(i64::try_from(value).map_or_else(|_| Value::Text(value.to_string().into()), Value::Integer))
    }

    fn visit_u128<E>(self, value: u128) -> Built<'de, E> {
        Ok(Value::Text(value.to_string().into()))
    }

    fn visit_f64<E>(self, value: f64) -> Built<'de, E> {
        Ok(Value::Float(value))
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Built<'de, E> {
        self.spend(text.len() / 32).map(|()| Value::Text(Cow::Borrowed(text)))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Built<'de, E> {
        self.spend(text.len() / 32).map(|()| Value::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Built<'de, A::Error> {
        // Most lists are points and edges.
        let mut items = Vec::with_capacity(2);
        while let Some(item) = access.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Built<'de, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = access.next_key_seed(self)? {
            let key = match key {
                Value::Text(text) => text,
                other => other.word().ok_or_else(|| de::Error::custom("a key is not a name"))?.into_owned().into(),
            };
            entries.push((key, access.next_value_seed(self)?));
        }
        Ok(Value::Table(entries))
    }
}
