//! A walk over an XML document that checks that it is whole.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result, printable};
use crate::limits;

pub(crate) enum Item<'a> {
    /// An element begins, inside this many others.
    Open(&'a Element<'a>, usize),
    Text(&'a str),
    /// An element ends, inside this many others.
    Close(usize),
}

pub(crate) struct Element<'a> {
    pub name: &'a str,
    attributes: Vec<(&'a str, Cow<'a, str>)>,
}

impl<'a> Element<'a> {
    fn new(start: &'a BytesStart<'_>) -> Result<Self> {
        let mut attributes = Vec::new();
        // Checking for repeats takes quadratic time.
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            // Old exports have stray ampersands in names.
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or(attribute.value);
            attributes.push((attribute.key.0, value));
        }
        Ok(Self { name: start.local_name().into_inner(), attributes })
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| *name == key).map(|(_, value)| value.trim())
    }

    pub fn is(&self, key: &str, value: &str) -> bool {
        self.get(key).is_some_and(|ours| ours.eq_ignore_ascii_case(value))
    }

    pub fn require(&self, key: &str) -> Result<&str> {
        self.get(key).ok_or_else(|| Error::new(format!("<{}> has no `{key}`; export the file again", self.name)))
    }
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    let cause = printable(&cause.to_string());
    Error::new(format!("{cause}; mend the XML, or copy the file again if it is truncated"))
}

/// The name of the outermost element.
pub(crate) fn root(text: &str) -> Result<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().map_err(malformed)? {
            Event::Start(start) | Event::Empty(start) => return Ok(start.local_name().into_inner().to_owned()),
            Event::Eof => return Err(malformed("there is no element")),
            _ => {}
        }
    }
}

/// Errors from `visit` get the line as their place.
pub(crate) fn walk(text: &str, mut visit: impl FnMut(Item<'_>) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let mut depth = 0usize;
    let mut step = |event: Event<'_>| match event {
        Event::Start(start) => {
            depth += 1;
            limits::check(depth, limits::NESTING, "nested levels")?;
            visit(Item::Open(&Element::new(&start)?, depth - 1))
        }
        Event::End(_) => {
            depth = depth.saturating_sub(1);
            visit(Item::Close(depth))
        }
        Event::Text(content) => visit(Item::Text(&content)),
        Event::CData(content) => visit(Item::Text(&content)),
        Event::GeneralRef(entity) => {
            let written = format!("&{};", &*entity);
            visit(Item::Text(&quick_xml::escape::unescape(&written).unwrap_or(Cow::Borrowed(&written))))
        }
        Event::Eof if depth > 0 => {
            Err(Error::new("the file ends inside an element; it is truncated, so copy it again"))
        }
        _ => Ok(()),
    };
    loop {
        let event = reader.read_event().map_err(malformed);
        let is_last = matches!(event, Ok(Event::Eof));
        if let Err(error) = event.and_then(&mut step) {
            let before = &text.as_bytes()[..text.len().min(reader.buffer_position() as usize)];
            let key = error.place().map(|key| format!("`{key}` ")).unwrap_or_default();
            return Err(Error::on_line(before, format!("{key}{}", error.problem())));
        }
        if is_last {
            return Ok(());
        }
    }
}
