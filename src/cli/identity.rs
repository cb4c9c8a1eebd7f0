//! Which file a name or a standard stream stands for.

use std::path::{Path, PathBuf};
use std::{fs, io, process};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// What all the names and descriptors of one file have in common: its device and inode.
#[cfg(unix)]
#[derive(PartialEq)]
pub struct Identity(u64, u64);

#[cfg(unix)]
impl Identity {
    pub fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(Self::from_metadata)
    }

    pub fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        let file = fs::File::from(stream.as_fd().try_clone_to_owned().ok()?);
        file.metadata().ok().map(Self::from_metadata)
    }

    fn from_metadata(metadata: fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self(metadata.dev(), metadata.ino())
    }
}

/// Without inodes, a file is known by its full name.
#[cfg(not(unix))]
#[derive(PartialEq)]
pub struct Identity(PathBuf);

#[cfg(not(unix))]
impl Identity {
    pub fn of(path: &Path) -> Option<Self> {
        fs::canonicalize(path).ok().map(Self)
    }

    pub fn of_stream<S>(_: S) -> Option<Self> {
        None
    }
}

/// The end of a chain of symbolic links.
pub enum Target {
    /// A path that is not a link, and may not exist.
    Name(PathBuf),
    /// An open descriptor, such as `/dev/stderr`, with its number if it belongs to this process.
    Descriptor(Option<u32>),
}

/// Follows links one by one, since the system's own resolution fails on a dangling link and passes
/// through a descriptor to the file behind it.
pub fn resolve(path: &Path) -> io::Result<Target> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let parent = path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
        let folder = fs::canonicalize(parent).unwrap_or_else(|_| parent.into());
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
        {
            let is_ours = folder.starts_with("/dev")
                || folder.starts_with(format!("/proc/{}", process::id()));
            let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
            return Ok(Target::Descriptor(number.filter(|_| is_ours)));
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Target::Name(path)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
