//! Writing a file whole or not at all: to a temporary file beside its target, which is then renamed over it.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// Makes `path` hold what `write` writes. An older file's permissions are kept, and a link is written through.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    };
    match Destination::prepare(path)? {
        Destination::Direct => fill(&File::create(path)?),
        Destination::Staged { temporary, target } => {
            fill(temporary.as_file())?;
            temporary.persist(target).map(drop).map_err(|failure| failure.error)
        }
    }
}

/// Replaces files that belong together. None is renamed into place until all are written. An error comes with the
/// path that it is about.
pub fn replace_files<'a>(files: impl Iterator<Item = (PathBuf, &'a [u8])>) -> Result<(), (PathBuf, io::Error)> {
    let mut renames = Vec::new();
    for (path, bytes) in files {
        renames.extend(stage(&path, bytes).map_err(|error| (path, error))?);
    }
    for Rename { from, to } in renames {
        from.persist(&to).map_err(|failure| (to, failure.error))?;
    }
    Ok(())
}

/// Fails if [`replace_file`] would fail before it wrote anything. Leaves nothing behind.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    Destination::prepare(path).map(drop)
}

/// A temporary file that is written and closed, and the path that it is to have.
struct Rename {
    from: TempPath,
    to: PathBuf,
}

/// Writes `bytes` for `path`, and returns the rename that remains to be done, if any.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<Rename>> {
    match Destination::prepare(path)? {
        Destination::Direct => {
            fs::write(path, bytes)?;
            Ok(None)
        }
        Destination::Staged { mut temporary, target } => {
            temporary.write_all(bytes)?;
            Ok(Some(Rename { from: temporary.into_temp_path(), to: target }))
        }
    }
}

/// Where the bytes for a path are written.
enum Destination {
    /// To the path itself: it is a pipe or a device, which a rename would destroy.
    Direct,
    /// To a temporary file, which deletes itself unless it is renamed to `target`.
    Staged { temporary: NamedTempFile, target: PathBuf },
}

impl Destination {
    fn prepare(path: &Path) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder")),
            Ok(old) if !old.is_file() => return Ok(Self::Direct),
            Ok(old) => Some(old),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let target = if old.is_some() { path.canonicalize()? } else { std::path::absolute(path)? };
        let Some(folder) = target.parent().filter(|folder| folder.is_dir()) else {
            return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"));
        };
        // Created like any other file: `tempfile`'s own would be private to its owner.
        let temporary = tempfile::Builder::new().prefix(".rastrum-").make_in(folder, |name| File::create_new(name))?;
        if let Some(old) = old {
            // Some file systems have no permissions to set.
            let _ = temporary.as_file().set_permissions(old.permissions());
        }
        Ok(Self::Staged { temporary, target })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_half_way_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("picture.png");
        fs::write(&path, "old").unwrap();
        let outcome = replace_file(&path, |out| {
            out.write_all(&[0; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_written_through_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        replace_file(&link, |out| out.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn a_new_file_has_ordinary_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let [ordinary, ours] = ["ordinary", "ours"].map(|name| folder.path().join(name));
        fs::write(&ordinary, "").unwrap();
        replace_file(&ours, |_| Ok(())).unwrap();
        assert_eq!(ours.metadata().unwrap().permissions(), ordinary.metadata().unwrap().permissions());
    }
}
