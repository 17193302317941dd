//! From bytes to text.

use std::borrow::Cow;

use super::yaml_line::without_legacy_comment;
use crate::error::{Error, Result};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and UTF-32 with one. The mark is dropped.
/// Latin-1 and Windows-1252 are read only where an XML declaration names them. A YAML comment in any legacy
/// code page is dropped, and anywhere else such text is an error.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
        _ => return eight_bit(bytes),
    };
    let broken = || Error::new("is not text, or is UTF-16 that is cut short; check the file, and save it as UTF-8");
    Ok(trim(&text.ok_or_else(broken)?).to_owned().into())
}

fn eight_bit(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]).to_lowercase();
    let declaration = head.strip_prefix("<?xml").and_then(|rest| rest.split('>').next()).unwrap_or_default();
    match std::str::from_utf8(bytes) {
        Ok(text) => Ok(trim(text).into()),
        Err(_) if ["iso-8859-1", "latin1", "1252"].iter().any(|name| declaration.contains(name)) => {
            Ok(bytes.iter().map(|&byte| char::from(byte)).collect())
        }
        Err(_) => without_legacy_comments(bytes).map(|text| trim(&text).to_owned().into()),
    }
}

fn without_legacy_comments(bytes: &[u8]) -> Result<String> {
    let (mut text, is_xml) = (String::new(), bytes.trim_ascii_start().starts_with(b"<"));
    for line in bytes.split_inclusive(|byte| b"\r\n".contains(byte)) {
        let legacy = || {
            let problem = "is neither UTF-8 nor UTF-16 text; if it is in a legacy code page, save it as UTF-8";
            Error::on_line(text.as_bytes(), problem)
        };
        let line = match std::str::from_utf8(line) {
            Ok(valid) => Cow::Borrowed(valid),
            Err(_) => without_legacy_comment(line).filter(|_| !is_xml).ok_or_else(legacy)?.into(),
        };
        text.push_str(&line);
    }
    Ok(text)
}

/// Drops byte-order marks, and the padding and end-of-file mark of old tools.
fn trim(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}'])
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(|letter| letter.ok()).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}
