//! Output files that are whole or untouched.

use crate::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A place to write to, checked before the work starts.
pub(crate) struct Output {
    path: PathBuf,
}

impl Output {
    /// Refuses a path that cannot be written, or that is one of the `inputs`.
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self, Error> {
        // A link is followed, so that the file behind it is replaced and the link kept.
        let output = Self { path: if path.is_file() { path.canonicalize()? } else { path.into() } };
        let check = || {
            if inputs
                .iter()
                .any(|input| input.canonicalize().is_ok_and(|input| input == output.path))
            {
                return Err(Error::Input("the output would overwrite an input".into()));
            } else if path.is_dir() {
                return Err(Error::Input("the output is a folder".into()));
            }
            Ok(if output.is_stream() { None } else { Some(output.draft()?) })
        };
        check().map_err(|error| error.within(path.display()))?;
        Ok(output)
    }

    pub fn is_standard_output(&self) -> bool {
        self.path == Path::new("-")
    }

    fn is_stream(&self) -> bool {
        self.is_standard_output() || (self.path.exists() && !self.path.is_file())
    }

    fn draft(&self) -> io::Result<tempfile::NamedTempFile> {
        let folder = self
            .path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Opened as any new file is, since a temporary one would be private to its owner.
        let create = |path: &Path| std::fs::File::create_new(path);
        let draft = tempfile::Builder::new().prefix(".drmood-").make_in(folder, create);
        let draft = draft.map_err(|error| {
            io::Error::other(format!("cannot write in {}: {}", folder.display(), error.kind()))
        })?;
        if let Ok(old) = self.path.metadata() {
            draft.as_file().set_permissions(old.permissions())?;
        }
        Ok(draft)
    }

    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let write = || {
            if self.is_standard_output() {
                return content(&mut io::stdout().lock());
            } else if self.is_stream() {
                return content(&mut std::fs::OpenOptions::new().write(true).open(&self.path)?);
            }
            let mut draft = self.draft()?;
            content(draft.as_file_mut())?;
            draft.as_file().sync_all()?;
            draft.persist(&self.path).map(drop).map_err(|error| error.error)
        };
        match write() {
            // A reader such as `head` has seen enough.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result.map_err(|error| Error::from(error).within(self.path.display())),
        }
    }

    pub fn write_bytes(&self, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
        self.write(|sink| sink.write_all(bytes.as_ref()))
    }
}
