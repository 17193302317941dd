use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::remedy::Remedy;

/// Bad input: which file, where in it, what is wrong and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<PathBuf>,
    place: String,
    problem: String,
    remedies: Vec<Remedy>,
}

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The file at fault, if the input came from one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The key, such as `starts[2].radius_m`, or the line.
    pub fn place(&self) -> Option<&str> {
        Some(self.place.as_str()).filter(|place| !place.is_empty())
    }

    /// What is wrong, and how to mend it.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self::at("", problem)
    }

    pub(crate) fn at(place: impl Into<String>, problem: impl Into<String>) -> Self {
        Self { file: None, place: place.into(), problem: problem.into(), remedies: Vec::new() }
    }

    /// With the setting that would let the file be read.
    pub(crate) fn mended_by(self, remedy: Option<Remedy>) -> Self {
        Self { remedies: Vec::from_iter(remedy), ..self }
    }

    pub(crate) fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }

    pub(crate) fn on_line(before: &[u8], problem: impl Into<String>) -> Self {
        Self::at(format!("line {}", 1 + before.iter().filter(|&&byte| byte == b'\n').count()), problem)
    }

    /// Puts a key in front of the place.
    pub(crate) fn under(mut self, key: impl Display) -> Self {
        let dot = if self.place.is_empty() || self.place.starts_with('[') { "" } else { "." };
        self.place = format!("{key}{dot}{}", self.place);
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.file.get_or_insert_with(|| path.to_owned());
        self
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(formatter, "{}: ", file.display())?;
        }
        if let Some(place) = self.place() {
            write!(formatter, "{place}: ")?;
        }
        formatter.write_str(&self.problem)
    }
}

impl std::error::Error for Error {}

impl From<cordon_core::Error> for Error {
    fn from(error: cordon_core::Error) -> Self {
        match error {
            cordon_core::Error::Invalid { key, problem } => Self::at(key, problem),
            other => Self::new(other.to_string()),
        }
    }
}

/// Converts each item of a list, and puts the key and the index in front of any error.
pub(crate) fn each<'a, T, U>(key: &str, items: &'a [T], mut convert: impl FnMut(&'a T) -> Result<U>) -> Result<Vec<U>> {
    let items = items.iter().enumerate();
    items.map(|(index, item)| convert(item).map_err(|error| error.under(format_args!("{key}[{index}]")))).collect()
}

/// A user's text, short and free of control characters, to stand in a message.
pub(crate) fn quoted(text: &str) -> String {
    let mut chars = text.chars().map(|letter| if letter.is_control() { '\u{fffd}' } else { letter });
    let shown: String = chars.by_ref().take(60).collect();
    format!("`{shown}{}`", if chars.next().is_some() { "…" } else { "" })
}

/// A parser's message, which may quote a user's text, made fit to print.
pub(crate) fn printable(message: &str) -> String {
    message.chars().filter(|letter| !letter.is_control()).take(200).collect()
}

/// "did you mean …?" with the nearest of `known`, if one is near.
pub(crate) fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let word = word.chars().take(60).collect::<String>().to_lowercase();
    let likeness = |other: &str| {
        let other = other.to_lowercase();
        let lacks_unit = other.strip_prefix(&word).is_some_and(|rest| rest.starts_with('_'));
        let other_unit = other.split_once('_').zip(word.split_once('_')).is_some_and(|(a, b)| a.0 == b.0);
        strsim::normalized_damerau_levenshtein(&word, &other).max(if lacks_unit || other_unit { 0.6 } else { 0.0 })
    };
    let rated = known.into_iter().filter(|other| other.len() <= 240).take(50_000).map(|other| (likeness(other), other));
    let (likeness, nearest) = rated.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    (likeness >= 0.5).then(|| format!("did you mean {}?", quoted(nearest)))
}
