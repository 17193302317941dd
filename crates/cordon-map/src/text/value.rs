//! JSON and YAML as one tree.

use std::borrow::Cow;

use crate::error::{Error, Result, quoted};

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

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Self> {
        let Self::Table(entries) = self else { return None };
        entries.iter_mut().find(|(name, _)| name == key).map(|(_, value)| value)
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

    /// The same, borrowing nothing.
    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Null => Value::Null,
            Self::Bool(value) => Value::Bool(value),
            Self::Integer(value) => Value::Integer(value),
            Self::Float(value) => Value::Float(value),
            Self::Text(text) => Value::Text(text.into_owned().into()),
            Self::List(items) => Value::List(items.into_iter().map(Self::into_owned).collect()),
            Self::Table(entries) => Value::Table(
                entries.into_iter().map(|(key, value)| (key.into_owned().into(), value.into_owned())).collect(),
            ),
        }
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
    Err(Error::new(format!("is {}; {problem}", quoted(text))))
}
