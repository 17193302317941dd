//! Output files: checked before the work starts, and replaced whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::terminal::console;
use crate::terminal::failure::{Failure, Result};

/// The files of one command. It sees to it that no output lands on an input or on another output.
pub struct Outputs {
    taken: Vec<PathBuf>,
    written: Vec<String>,
}

/// A file that could be written when it was checked.
pub struct Output {
    name: PathBuf,
    /// Where `name` leads. Devices and pipes, which cannot be replaced, have none.
    file: Option<PathBuf>,
}

impl Outputs {
    pub fn besides<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        Self { taken: inputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect(), written: Vec::new() }
    }

    /// Checks that `path`, if given, can be written, and leaves it as it is.
    pub fn check(&mut self, path: Option<&Path>) -> Result<Option<Output>> {
        path.map(|path| self.check_one(path)).transpose()
    }

    pub fn check_one(&mut self, path: &Path) -> Result<Output> {
        let refuse = |problem: String| Failure::in_file(path, format!("{problem}; choose another output file"));
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(refuse("is a folder".into()));
        }
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Ok(Output { name: path.into(), file: None });
        }
        if ["-", "/dev/stdout"].map(Path::new).contains(&path) {
            return Err(Failure::in_file(
                path,
                "is standard output, where the summary goes; name a file, or use --json",
            ));
        }
        let file = writable_file(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Failure::in_file(path, "its folder does not exist; create the folder first"),
            kind => refuse(format!("cannot be written ({kind})")),
        })?;
        if self.taken.contains(&file) {
            return Err(refuse("is already an input or output of this command".into()));
        }
        self.taken.push(file.clone());
        Ok(Output { name: path.into(), file: Some(file) })
    }

    pub fn write(&mut self, output: &Output, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let name = output.name.display();
        output.write(write).map_err(|error| Failure::Other(format!("{name}: cannot be written: {error}")))?;
        self.written.push(name.to_string());
        Ok(())
    }

    pub fn write_text(&mut self, output: &Output, text: &str) -> Result<()> {
        self.write(output, |out| out.write_all(text.as_bytes()))
    }

    /// The summary's line that lists what was written, if anything was.
    pub fn summary(&self) -> Option<String> {
        (!self.written.is_empty()).then(|| console::row("Wrote", self.written.join(", ")))
    }
}

impl Output {
    fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|()| out.flush())
        };
        let Some(path) = &self.file else { return fill(&OpenOptions::new().write(true).open(&self.name)?) };
        let draft = draft_beside(path)?;
        if let Ok(old) = path.metadata() {
            draft.as_file().set_permissions(old.permissions())?;
        }
        fill(draft.as_file())?;
        draft.as_file().sync_all()?;
        draft.persist(path)?;
        Ok(())
    }
}

/// The folder that holds `path`, with links resolved.
pub fn folder_of(path: &Path) -> io::Result<PathBuf> {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new(".")).canonicalize()
}

/// The file that `path` leads to, after trying what writing it will need.
fn writable_file(path: &Path) -> io::Result<PathBuf> {
    let file = if path.try_exists()? {
        OpenOptions::new().append(true).open(path)?;
        fs::canonicalize(path)?
    } else {
        folder_of(path)?.join(path.file_name().ok_or(io::ErrorKind::InvalidFilename)?)
    };
    // The folder exists by now, whatever a file system that takes no new files may answer.
    draft_beside(&file).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::ErrorKind::PermissionDenied.into(),
        _ => error,
    })?;
    Ok(file)
}

fn draft_beside(file: &Path) -> io::Result<NamedTempFile> {
    // Opening it ourselves gives the permissions of an ordinary new file, not those of a temporary one.
    tempfile::Builder::new().prefix(".cordon-").make_in(folder_of(file)?, |path| File::create_new(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("plan.json");
        fs::write(&path, "old").unwrap();
        let mut outputs = Outputs::besides([]);
        let output = outputs.check_one(&path).unwrap();
        let half_written = outputs.write(&output, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(matches!(half_written, Err(Failure::Other(_))));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_its_file_keeps_its_permissions() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("secret.csv"), folder.path().join("latest.csv"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
        symlink(&file, &link).unwrap();
        let mut outputs = Outputs::besides([]);
        let output = outputs.check_one(&link).unwrap();
        outputs.write_text(&output, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}
