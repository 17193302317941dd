//! The JSON Lines record of finished episodes.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use cordon_fleet::Record;
use cordon_node::{Error, Result, Ros};

pub struct Recorder(PathBuf);

impl Recorder {
    /// Checks that the file can be written.
    pub fn new(path: &Path) -> Result<Self> {
        let recorder = Self(path.to_owned());
        recorder.open().map_err(|error| {
            Error::BadInput(format!("parameter record is {}, which cannot be written: {error}", path.display()))
        })?;
        Ok(recorder)
    }

    pub fn write(&self, ros: &Ros, record: &Record) {
        let mut line = serde_json::json!(record);
        line["ended_at_s"] = ros.now().as_secs_f64().into();
        if let Err(error) = self.append(&format!("{line}\n")) {
            ros.log.error(format!("could not add to the record {}: {error}", self.0.display()));
        }
    }

    /// The file is opened for each line, so that it may be rotated. It is private, since it shows every draw.
    fn open(&self) -> io::Result<File> {
        OpenOptions::new().read(true).append(true).create(true).mode(0o600).open(&self.0)
    }

    fn append(&self, line: &str) -> io::Result<()> {
        let mut file = self.open()?;
        // A line that a crash or a full disk cut short must not spoil this one.
        let mut last = [b'\n'];
        if let Some(offset) = file.metadata()?.len().checked_sub(1) {
            file.read_exact_at(&mut last, offset)?;
        }
        file.write_all([if last == [b'\n'] { "" } else { "\n" }, line].concat().as_bytes())
    }
}
