//! Writing a file whole or not at all: beside its target first, then renamed over it.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Makes `path` hold what `write` writes. An older file's permissions are kept, and a link is written through.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    };
    match Plan::for_path(path)? {
        Plan::Direct => fill(&File::create(path)?),
        Plan::Rename { draft, target } => {
            fill(draft.as_file())?;
            draft.persist(target).map(drop).map_err(|failure| failure.error)
        }
    }
}

/// Replaces files that belong together. None is renamed into place until all are written. An error names its file.
pub fn replace_files<'a>(files: impl Iterator<Item = (PathBuf, &'a [u8])>) -> Result<(), (PathBuf, io::Error)> {
    let draft = |path: &Path, bytes| match Plan::for_path(path)? {
        Plan::Direct => fs::write(path, bytes).map(|()| None),
        Plan::Rename { mut draft, target } => draft.write_all(bytes).map(|()| Some((draft.into_temp_path(), target))),
    };
    let drafts =
        files.map(|(path, bytes)| draft(&path, bytes).map_err(|error| (path, error))).collect::<Result<Vec<_>, _>>()?;
    drafts
        .into_iter()
        .flatten()
        .try_for_each(|(draft, target)| draft.persist(&target).map_err(|failure| (target, failure.error)))
}

/// Fails if [`replace_file`] would fail before it wrote anything. Leaves nothing behind.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    Plan::for_path(path).map(drop)
}

enum Plan {
    /// A pipe or a device, which a rename would destroy.
    Direct,
    /// The draft deletes itself unless it is renamed.
    Rename { draft: NamedTempFile, target: PathBuf },
}

impl Plan {
    fn for_path(path: &Path) -> io::Result<Self> {
        let (target, permissions) = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder")),
            Ok(old) if !old.is_file() => return Ok(Self::Direct),
            Ok(old) => (path.canonicalize()?, Some(old.permissions())),
            Err(error) if error.kind() == io::ErrorKind::NotFound => (std::path::absolute(path)?, None),
            Err(error) => return Err(error),
        };
        let Some(folder) = target.parent().filter(|folder| folder.is_dir()) else {
            return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"));
        };
        // Created like any other file: a temporary one would be private to its owner.
        let draft = tempfile::Builder::new().prefix(".rastrum-").make_in(folder, |name| File::create_new(name))?;
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to set.
            let _ = draft.as_file().set_permissions(permissions);
        }
        Ok(Self::Rename { draft, target })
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
