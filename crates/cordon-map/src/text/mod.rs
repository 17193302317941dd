//! Files, their encodings, and JSON, YAML and XML, with errors that a person can act on.

mod encoding;
mod file;
mod parse;
mod shapes;
mod typed;
pub(crate) mod value;
pub(crate) mod xml;
mod yaml_line;

pub use self::encoding::decode_text;
pub(crate) use self::file::{beside, read_bytes};
pub use self::file::{read_document, read_text};
pub(crate) use self::parse::{parse, parse_sequence};
pub(crate) use self::shapes::{Entries, Name, Numbers, by_shape};
pub(crate) use self::value::{Value, number};
