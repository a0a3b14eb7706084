//! Output files that are whole or untouched.

use crate::cleanup::{self, Guard, Leftover};
use crate::error::Error;
use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A chain of links longer than this is a loop.
const MOST_LINKS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open descriptor. It is added to, and never replaced.
    Stream(PathBuf),
    /// With every link followed, so that the file behind a link is replaced and the link kept.
    File(PathBuf),
}

/// Whether a path is the very file that one of our own streams writes to, as after `>> log`.
#[cfg(unix)]
fn is_behind(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;
    let own =
        stream.as_fd().try_clone_to_owned().and_then(|copy| std::fs::File::from(copy).metadata());
    let identities =
        [own, path.metadata()].map(|found| found.ok().map(|found| (found.dev(), found.ino())));
    // Everything that is thrown away goes to the same device.
    identities[0].is_some() && identities[0] == identities[1] && path != Path::new("/dev/null")
}

#[cfg(not(unix))]
fn is_behind<S>(_: &Path, _: S) -> bool {
    false
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Destination {
    fn of(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") || is_behind(path, io::stdout()) {
            return Ok(Self::StandardOutput);
        } else if is_behind(path, io::stderr()) {
            return Ok(Self::StandardError);
        } else if path.is_dir() {
            return Err(Error::Input("the output is a folder".into()));
        } else if path.exists() && !path.is_file() {
            return Ok(Self::Stream(path.into()));
        }
        let mut target = path.to_owned();
        for _ in 0..MOST_LINKS {
            let folder =
                folder_of(&target).canonicalize().map_err(|error| cannot_write(&target, error))?;
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
            {
                return Ok(Self::Stream(path.into()));
            }
            match target.read_link() {
                Ok(next) => target = folder.join(next),
                Err(_) => {
                    return Ok(Self::File(folder.join(target.file_name().unwrap_or_default())));
                }
            }
        }
        Err(Error::Input("its links go round in a circle".into()))
    }
}

fn cannot_write(path: &Path, error: io::Error) -> io::Error {
    io::Error::other(format!("cannot write in {}: {}", folder_of(path).display(), error.kind()))
}

/// A new file beside `path`, to be renamed to it.
fn draft(path: &Path) -> io::Result<(NamedTempFile, Guard)> {
    let (draft, guard) = cleanup::guarded(|| {
        // Opened as any new file is, since a temporary one would be private to its owner.
        let create = |path: &Path| std::fs::File::create_new(path);
        let draft = tempfile::Builder::new().prefix(".drmood-").make_in(folder_of(path), create);
        let draft = draft.map_err(|error| cannot_write(path, error))?;
        let leftover = Leftover::File(draft.path().into());
        Ok((draft, leftover))
    })?;
    if let Ok(old) = path.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok((draft, guard))
}

/// The files that a command reads and the places that it writes to, of which no two may be one.
pub(crate) struct Outputs {
    inputs: Vec<PathBuf>,
    taken: HashSet<Destination>,
    /// Whether JSON goes to standard output.
    prints_json: bool,
}

impl Outputs {
    pub fn new(inputs: impl IntoIterator<Item = PathBuf>, prints_json: bool) -> Self {
        let inputs = inputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
        Self { inputs, taken: HashSet::new(), prints_json }
    }

    /// Checks a place to write to, before the work starts.
    pub fn add(&mut self, path: &Path) -> Result<Output, Error> {
        let check = || {
            let destination = Destination::of(path)?;
            let problem = match &destination {
                Destination::StandardOutput if self.prints_json => {
                    "this and --json both want standard output"
                }
                Destination::File(_) | Destination::StandardOutput
                    if self.taken.contains(&destination) =>
                {
                    "two outputs would go to the same place"
                }
                Destination::File(file) if self.inputs.contains(file) => {
                    "the output would overwrite an input"
                }
                Destination::File(file) => {
                    return Ok(draft(file).map(|(draft, _)| drop(draft)).map(|()| destination)?);
                }
                _ => return Ok(destination),
            };
            Err(Error::Input(problem.into()))
        };
        let destination = check().map_err(|error| error.within(path.display()))?;
        self.taken.insert(destination.clone());
        Ok(Output { name: path.into(), destination })
    }

    /// The text for people, unless standard output carries a file.
    pub fn unless_printing(&self, text: String) -> String {
        if self.taken.contains(&Destination::StandardOutput) { String::new() } else { text }
    }
}

pub(crate) struct Output {
    /// As the user gave it.
    name: PathBuf,
    destination: Destination,
}

impl Output {
    pub fn standard() -> Self {
        Self { name: "standard output".into(), destination: Destination::StandardOutput }
    }

    pub fn is_file(&self) -> bool {
        matches!(self.destination, Destination::File(_))
    }

    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let write = || match &self.destination {
            Destination::StandardOutput => {
                content(&mut io::stdout().lock()).and_then(|()| io::stdout().flush())
            }
            Destination::StandardError => content(&mut io::stderr().lock()),
            Destination::Stream(path) => {
                content(&mut std::fs::OpenOptions::new().append(true).open(path)?)
            }
            Destination::File(path) => {
                let (mut draft, _guard) = draft(path)?;
                content(draft.as_file_mut())?;
                draft.as_file().sync_all()?;
                draft.persist(path).map(drop).map_err(|error| error.error)
            }
        };
        match write() {
            // A reader such as `head` has seen enough.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result.map_err(|error| Error::from(error).within(self.name.display())),
        }
    }

    pub fn write_bytes(&self, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
        self.write(|sink| sink.write_all(bytes.as_ref()))
    }
}
