//! Where an answer goes: a stream, or a file that is replaced only once the answer is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tempfile::NamedTempFile;

use crate::cli::exit::{Failure, note};
use crate::cli::identity::{Identity, Target, resolve};

const BUFFER_BYTES: usize = 1 << 16;

/// What a shell reports for a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// The existing file that this run writes to. Each input is compared with it before it is read.
static OUTPUT: OnceLock<(Identity, PathBuf)> = OnceLock::new();

/// The unfinished file, if there is one, for [`exit_interrupted`] to remove.
static DRAFT: Mutex<Option<PathBuf>> = Mutex::new(None);

pub enum Sink {
    Stdout,
    Stderr,
    /// A regular file, or a path that does not exist yet.
    File(PathBuf),
    /// A device, a named pipe or an open descriptor, which is appended to and never replaced.
    Stream(PathBuf),
}

impl Sink {
    /// Fails now, before any long work, if `path` cannot be written or is the `input` file.
    pub fn new(path: Option<&Path>, input: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| *path != "-") else { return Ok(Self::Stdout) };
        let sink = Self::for_path(path).map_err(|cause| cannot_write(path, cause))?;
        if let Some(identity) = Identity::of(path).filter(|_| path.is_file()) {
            OUTPUT.get_or_init(|| (identity, path.into()));
        }
        input.map_or(Ok(()), refuse_if_output).map(|()| sink)
    }

    fn for_path(path: &Path) -> io::Result<Self> {
        // A link stays a link: what it points to is written, even if that does not exist yet.
        let target = match resolve(path)? {
            Target::Descriptor(Some(1)) => return Ok(Self::Stdout),
            Target::Descriptor(Some(2)) => return Ok(Self::Stderr),
            Target::Descriptor(_) => return fs::metadata(path).map(|_| Self::Stream(path.into())),
            Target::Name(target) => target,
        };
        let is_open_as =
            |stream: Option<Identity>| stream.is_some() && stream == Identity::of(path);
        match fs::metadata(&target) {
            Ok(found) if found.is_dir() => Err(io::Error::other("it is a folder")),
            Ok(found) if !found.is_file() => Ok(Self::Stream(path.into())),
            // Replacing a file that the shell has opened would lose all else that is written to it.
            Ok(_) if is_open_as(Identity::of_stream(io::stdout())) => Ok(Self::Stdout),
            Ok(_) if is_open_as(Identity::of_stream(io::stderr())) => Ok(Self::Stderr),
            Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
            _ => match draft_beside(&target) {
                Ok(_) => Ok(Self::File(target)),
                Err(error) => Err(error.kind().into()),
            },
        }
    }

    /// Writes the output of a run. If it is `void`, that is, if the run proved nothing, an existing
    /// file is left alone.
    pub fn write_unless_void<T>(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
        void: impl FnOnce(&T) -> bool,
    ) -> Result<T, Failure> {
        let (result, name) = match self {
            Self::Stdout => (buffered(io::stdout().lock(), write), Path::new("the output")),
            Self::Stderr => (buffered(io::stderr(), write), Path::new("the output")),
            Self::Stream(path) => (
                File::options().append(true).open(path).and_then(|stream| buffered(stream, write)),
                path.as_path(),
            ),
            Self::File(path) => (replace(path, write, void), path.as_path()),
        };
        result.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => cannot_write(name, error),
        })
    }

    /// Writes an answer that is known beforehand to be `void` or not.
    pub fn write(
        &self,
        void: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.write_unless_void(write, |()| void)
    }
}

/// Fails if the input at `path`, which is `-` for standard input, is the file to be written.
pub fn refuse_if_output(path: &Path) -> Result<(), Failure> {
    let Some((output, name)) = OUTPUT.get() else { return Ok(()) };
    let input = if path == "-" { Identity::of_stream(io::stdin()) } else { Identity::of(path) };
    if input.as_ref() == Some(output) { Err(cannot_write(name, "it is the input")) } else { Ok(()) }
}

/// Ends the process at once, and leaves no unfinished file behind.
pub fn exit_interrupted() -> ! {
    // The lock is held to the end, so that no other thread starts a draft.
    let draft = lock_draft();
    if let Some(path) = draft.as_ref() {
        let _ = fs::remove_file(path);
    }
    process::exit(INTERRUPTED)
}

fn lock_draft() -> MutexGuard<'static, Option<PathBuf>> {
    DRAFT.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::about(format!("cannot write {}", path.display()), cause)
}

fn buffered<T>(
    stream: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let mut stream = BufWriter::with_capacity(BUFFER_BYTES, stream);
    let result = write(&mut stream)?;
    stream.flush().map(|()| result)
}

fn replace<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    void: impl FnOnce(&T) -> bool,
) -> io::Result<T> {
    // Where a command has set its own handler, that one stays.
    super::signals::on_request(|| exit_interrupted());
    let draft = {
        let mut known = lock_draft();
        draft_beside(path).inspect(|draft| *known = Some(draft.path().into()))?
    };
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    let result = buffered(draft.as_file(), write)?;
    if old.is_some() && void(&result) {
        note(format_args!("nothing was proven, so {} is left as it was", path.display()));
    } else {
        draft.persist(path)?;
    }
    Ok(result)
}

/// A temporary file with the usual permissions, on the same file system as `path`. It is deleted
/// when dropped.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".ballroots-").make_in(folder, |name| File::create_new(name))
}
