//! The one place where files are read, unpacked and decoded.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{Error, Result, limits};

/// How much is taken on trust from a source whose size is not known.
const TRUSTED_BYTES: usize = 64 << 20;

/// Reads a text file within the size limits, and decodes it with [`decode_text`].
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    let text = read_bytes(path).and_then(|bytes| Ok(decode_text(&bytes)?.into_owned()));
    text.map_err(|error| error.in_file(path))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and UTF-32 with one. The mark is dropped.
/// Latin-1 and Windows-1252 are read only where an XML declaration names them; otherwise they are an error.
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
        Err(error) => Err(Error::on_line(
            &bytes[..error.valid_up_to()],
            "is neither UTF-8 nor UTF-16 text; if it is in a legacy code page, save it as UTF-8",
        )),
    }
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

/// A file's bytes, unpacked if they are gzip or bzip2.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Error::new("no such file; check the path"),
        io::ErrorKind::IsADirectory => Error::new("is a folder; give the path of a file"),
        _ => Error::new(format!("cannot be read ({error}); check the path and its permissions")),
    };
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    let limit = if metadata.is_file() { limits::FILE_BYTES } else { TRUSTED_BYTES };
    let size = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    limits::check(size, limit, "bytes")?;
    let mut bytes = Vec::with_capacity(size);
    file.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    limits::check(bytes.len(), limit, "bytes")?;
    match bytes[..] {
        [0x1f, 0x8b, ..] => unpack(|| flate2::read::MultiGzDecoder::new(&bytes[..])),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => unpack(|| bzip2::read::MultiBzDecoder::new(&bytes[..])),
        _ => Ok(bytes),
    }
}

fn unpack<R: Read>(decoder: impl Fn() -> R) -> Result<Vec<u8>> {
    let damaged =
        |error| Error::new(format!("cannot be unpacked ({error}); it is truncated or damaged, so copy it again"));
    let mut stream = decoder().take(limits::UNPACKED_BYTES as u64 + 1);
    let mut bytes = Vec::new();
    stream.by_ref().take(TRUSTED_BYTES as u64).read_to_end(&mut bytes).map_err(damaged)?;
    // Neither format states its size reliably, so a large file is measured before it is kept.
    let rest = io::copy(&mut stream, &mut io::sink()).map_err(damaged)? as usize;
    if rest > 0 {
        limits::check(bytes.len() + rest, limits::UNPACKED_BYTES, "unpacked bytes")?;
        bytes = Vec::with_capacity(bytes.len() + rest);
        decoder().read_to_end(&mut bytes).map_err(damaged)?;
    }
    Ok(bytes)
}
