//! The one place where files are found, read and unpacked.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::encoding::decode_text;
use super::parse::parse;
use crate::error::{Error, Result};
use crate::limits;

/// How much is taken on trust from a source whose size is not known.
const TRUSTED_BYTES: usize = 64 << 20;

/// Reads a text file within the size limits, and decodes it with [`decode_text`].
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    let text = read_bytes(path).and_then(|bytes| Ok(decode_text(&bytes)?.into_owned()));
    text.map_err(|error| error.in_file(path))
}

/// Reads any JSON or YAML file as scenarios are read: within the limits, in any encoding that
/// [`decode_text`] takes, and with errors that name the file and the key.
pub fn read_document<T: serde::de::DeserializeOwned>(path: impl AsRef<Path>) -> Result<T> {
    let path = path.as_ref();
    parse(&read_text(path)?).and_then(|document| document.read()).map_err(|error| error.in_file(path))
}

/// A path that one file gives for another. It may have been typed on Windows.
pub(crate) fn beside(file: Option<&Path>, name: &str) -> PathBuf {
    let folder = file.and_then(Path::parent).unwrap_or(Path::new(""));
    let home = name.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    let others = [Some(folder.join(name.replace('\\', "/"))), home];
    let typed = folder.join(name);
    if typed.exists() { typed } else { others.into_iter().flatten().find(|path| path.exists()).unwrap_or(typed) }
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
