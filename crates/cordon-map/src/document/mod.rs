//! JSON and YAML as one tree, and typed values from that tree with errors that a person can act on.

mod parse;
mod shapes;
mod typed;

use std::borrow::Cow;
use std::path::Path;

pub(crate) use parse::parse;
pub(crate) use shapes::{Entries, Name, Numbers, by_shape};

use crate::{Result, read_text};

/// Reads any JSON or YAML file as scenarios are read: within the limits, in any encoding that
/// [`decode_text`](crate::decode_text) takes, and with errors that name the file and the key.
pub fn read_document<T: serde::de::DeserializeOwned>(path: impl AsRef<Path>) -> Result<T> {
    let path = path.as_ref();
    parse(&read_text(path)?).and_then(|document| document.read()).map_err(|error| error.in_file(path))
}

#[derive(Debug)]
pub(crate) enum Value<'a> {
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(Cow<'a, str>),
    List(Vec<Value<'a>>),
    /// In the file's order, with any repeated keys.
    Table(Vec<(Cow<'a, str>, Value<'a>)>),
}

impl<'a> Value<'a> {
    /// The value under a key; null if there is none.
    pub fn get(&self, key: &str) -> &Self {
        self.entries().iter().find(|(name, _)| name == key).map_or(&Value::Null, |(_, value)| value)
    }

    pub fn has(&self, key: &str) -> bool {
        !matches!(self.get(key), Self::Null)
    }

    pub fn entries(&self) -> &[(Cow<'a, str>, Self)] {
        if let Self::Table(entries) = self { entries } else { &[] }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    /// Any scalar as text, so that `7` and `"7"` name the same thing.
    pub fn word(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Text(text) => Some(text.trim().into()),
            Self::Bool(value) => Some(value.to_string().into()),
            Self::Integer(value) => Some(value.to_string().into()),
            Self::Float(value) => Some(format!("{value:?}").into()),
            _ => None,
        }
    }

    pub fn read<'de, T: serde::Deserialize<'de>>(&'de self) -> Result<T> {
        T::deserialize(self)
    }

    pub fn read_key<'de, T: serde::Deserialize<'de>>(&'de self, key: &str) -> Result<T> {
        self.get(key).read().map_err(|error| error.under(key))
    }
}

/// A finite number from text.
pub(crate) fn number(text: &str) -> Result<f64> {
    let text = text.trim();
    let problem = match text.parse::<f64>() {
        Ok(value) if value.is_finite() => return Ok(value),
        Ok(_) => "give a finite number",
        Err(_) if text.replace(['.', ' '], "").replace(',', ".").parse::<f64>().is_ok() && text.contains(',') => {
            "the comma may be a decimal comma or a thousands separator; write a decimal point and no separators"
        }
        Err(_) => "give a plain number, in the unit that the key names",
    };
    Err(crate::Error::new(format!("is {}; {problem}", crate::error::quoted(text))))
}
