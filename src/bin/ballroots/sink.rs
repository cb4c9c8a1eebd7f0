//! Where an answer goes: standard output, or a file that is replaced only once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::exit::Failure;

const BUFFER_BYTES: usize = 1 << 16;

pub enum Sink {
    Stdout,
    /// A regular file, or a name that is still free.
    File(PathBuf),
    /// A device or a named pipe, which cannot be replaced.
    Stream(PathBuf),
}

impl Sink {
    /// Fails now, before any long work, if `path` cannot be written or is the `input` file.
    pub fn new(path: Option<&Path>, input: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| *path != "-") else { return Ok(Self::Stdout) };
        let refuse =
            |cause: &str| Err(Failure::about(format!("cannot write {}", path.display()), cause));
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => return refuse("it is a folder"),
            Ok(found)
                if !found.is_file() || path.starts_with("/dev/fd") || path == "/dev/stdout" =>
            {
                return Ok(Self::Stream(path.into()));
            }
            Ok(found) if found.permissions().readonly() => return refuse("it is read-only"),
            _ => {}
        }
        // A link stays a link: what it points to is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        if input.and_then(|input| fs::canonicalize(input).ok()).is_some_and(|input| input == target)
        {
            return refuse("it is the input");
        }
        match draft_beside(&target) {
            Ok(_) => Ok(Self::File(target)),
            Err(error) => refuse(&error.kind().to_string()),
        }
    }

    pub fn write<T>(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T, Failure> {
        let (result, name) = match self {
            Self::Stdout => (buffered(io::stdout().lock(), write), Path::new("the output")),
            Self::Stream(path) => (
                File::options().append(true).open(path).and_then(|stream| buffered(stream, write)),
                path.as_path(),
            ),
            Self::File(path) => (replace(path, write), path.as_path()),
        };
        result.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::about(format!("cannot write {}", name.display()), error),
        })
    }
}

fn buffered<T>(
    stream: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let mut stream = BufWriter::with_capacity(BUFFER_BYTES, stream);
    let result = write(&mut stream)?;
    stream.flush().map(|()| result)
}

fn replace<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
    let draft = draft_beside(path)?;
    if let Ok(old) = fs::metadata(path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    let result = buffered(draft.as_file(), write)?;
    draft.persist(path)?;
    Ok(result)
}

/// A new file with the usual permissions, on the file system of `path`; it goes when it is dropped.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".ballroots-").make_in(folder, |name| File::create_new(name))
}
