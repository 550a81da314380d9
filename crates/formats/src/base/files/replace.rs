//! Writing a file whole or not at all: first as a draft, which is then renamed over its target or copied into it.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::draft::Draft;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Makes `path` hold what `write` writes. An older file keeps its permissions, its owner and its hard links, a symbolic
/// link is written through, and a read-only file is refused.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    Destination::prepare(path)?.fill(write)?.commit()
}

/// Replaces files that belong together. None is put in place until all are written. An error comes with the path that
/// it is about.
pub fn replace_files<'a>(files: impl Iterator<Item = (PathBuf, &'a [u8])>) -> Result<(), (PathBuf, io::Error)> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        match Destination::prepare(&path).and_then(|destination| destination.fill(|out| out.write_all(bytes))) {
            Ok(written) => staged.push((path, written)),
            Err(error) => return Err((path, error)),
        }
    }
    staged.into_iter().try_for_each(|(path, written)| written.commit().map_err(|error| (path, error)))
}

/// Fails if [`replace_file`] would fail before it wrote anything. Leaves nothing behind.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    Destination::prepare(path).map(drop)
}

/// How the bytes for a path get there.
enum Destination {
    /// As they come: it is a pipe, a device or an open descriptor, which a rename would destroy.
    Stream(PathBuf),
    Rename {
        draft: Draft,
        target: PathBuf,
    },
    /// Into the old file, which must remain the same file.
    Copy {
        spool: File,
        target: File,
    },
}

/// What remains to be done once the bytes are written.
enum Written {
    Done,
    Rename { draft: TempPath, target: PathBuf },
    Copy { spool: File, target: File },
}

impl Destination {
    fn prepare(path: &Path) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder")),
            Ok(old) if !old.is_file() => return Ok(Self::Stream(path.to_owned())),
            Ok(old) => Some(old),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let Some(target) = follow_links(path)? else { return Ok(Self::Stream(path.to_owned())) };
        let Some(folder) = target.parent().filter(|folder| folder.is_dir()) else {
            return Err(io::Error::new(ErrorKind::NotFound, "its folder does not exist"));
        };
        let Some(old) = old else { return Ok(Self::Rename { draft: Draft::new_in(folder)?, target }) };
        if old.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }

        // An empty file may be held open by whoever waits for its contents, as a desktop's thumbnail service does.
        if old.len() > 0
            && let Ok(draft) = Draft::new_in(folder)
            && can_stand_in_for(draft.file(), &old)
        {
            // Some file systems have no permissions to set.
            let _ = draft.file().set_permissions(old.permissions());
            return Ok(Self::Rename { draft, target });
        }
        let spool = tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())?;
        Ok(Self::Copy { spool, target: File::options().write(true).open(target)? })
    }

    fn fill(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Written> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            write(&mut out)?;
            out.flush()
        };
        match self {
            Self::Stream(path) => fill(&File::options().append(true).open(path)?).map(|()| Written::Done),
            Self::Rename { draft, target } => {
                fill(draft.file())?;
                Ok(Written::Rename { draft: draft.close()?, target })
            }
            Self::Copy { spool, target } => fill(&spool).map(|()| Written::Copy { spool, target }),
        }
    }
}

impl Written {
    fn commit(self) -> io::Result<()> {
        match self {
            Self::Done => Ok(()),
            Self::Rename { draft, target } => draft.persist(target).map_err(|failure| failure.error),
            Self::Copy { mut spool, mut target } => {
                spool.rewind()?;
                let length = io::copy(&mut spool, &mut target)?;
                target.set_len(length)
            }
        }
    }
}

/// The absolute path that `path` leads to, whether or not a file is there. `None` if it names an open descriptor, as
/// `/dev/stdout` does.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let folder = path.parent().unwrap_or(&path);
        if folder.canonicalize().is_ok_and(|folder| folder.starts_with("/proc") || folder == Path::new("/dev/fd")) {
            return Ok(None);
        }
        match path.read_link() {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// Whether nothing is lost if `draft` is renamed over the `old` file. It gives the draft that file's owner, if it may.
#[cfg(unix)]
fn can_stand_in_for(draft: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    let owner = |file: &Metadata| (file.uid(), file.gid());
    let has_its_owner = draft.metadata().is_ok_and(|new| owner(&new) == owner(old));
    old.nlink() == 1 && (has_its_owner || fchown(draft, Some(old.uid()), Some(old.gid())).is_ok())
}

#[cfg(not(unix))]
fn can_stand_in_for(_: &File, _: &Metadata) -> bool {
    true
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

    #[test]
    fn a_read_only_file_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, "old").unwrap();
        let mut permissions = file.as_file().metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&file, permissions).unwrap();
        let outcome = replace_file(file.path(), |out| out.write_all(b"new"));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::PermissionDenied);
        assert_eq!(fs::read(&file).unwrap(), b"old");
    }

    #[test]
    fn an_empty_file_that_is_held_open_gets_the_bytes() {
        let held = tempfile::NamedTempFile::new().unwrap();
        replace_file(held.path(), |out| out.write_all(b"new")).unwrap();
        assert_eq!(io::read_to_string(held.as_file()).unwrap(), "new");
    }

    #[cfg(unix)]
    #[test]
    fn hard_links_and_links_to_nothing_are_written_through() {
        let folder = tempfile::tempdir().unwrap();
        let [file, hard, soft] = ["file", "hard", "soft"].map(|name| folder.path().join(name));
        std::os::unix::fs::symlink("file", &soft).unwrap();
        replace_file(&soft, |out| out.write_all(b"longer")).unwrap();
        assert!(soft.is_symlink());

        fs::hard_link(&file, &hard).unwrap();
        assert!(replace_file(&hard, |out| out.write_all(b"half").and(Err(ErrorKind::StorageFull.into()))).is_err());
        assert_eq!(fs::read(&file).unwrap(), b"longer");
        replace_file(&hard, |out| out.write_all(b"new")).unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"new");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_descriptor_is_appended_to() {
        use std::os::fd::AsRawFd;

        let log = tempfile::NamedTempFile::new().unwrap();
        fs::write(&log, "old ").unwrap();
        replace_file(Path::new(&format!("/dev/fd/{}", log.as_raw_fd())), |out| out.write_all(b"new")).unwrap();
        assert_eq!(fs::read(&log).unwrap(), b"old new");
    }

    /// So nothing is left, however the process ends.
    #[cfg(target_os = "linux")]
    #[test]
    fn a_draft_has_no_name_while_it_is_written() {
        let folder = tempfile::tempdir().unwrap();
        let count_names = |out: &mut dyn Write| write!(out, "{}", folder.path().read_dir()?.count());
        replace_file(&folder.path().join("count"), count_names).unwrap();
        assert_eq!(fs::read(folder.path().join("count")).unwrap(), b"0");
    }
}
