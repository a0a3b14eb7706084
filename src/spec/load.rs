//! Finds cases: in files, in folders, and in the suite that is built in.

use super::{Case, Origin, parse};
use crate::error::Error;
use crate::input::text;
use include_dir::{Dir, DirEntry, File, include_dir};
use std::path::{Path, PathBuf};

static SUITE: Dir = include_dir!("$CARGO_MANIFEST_DIR/specs");

/// Makes a path refer to the built-in suite, as in `builtin:paper/modified-1`.
pub(super) const BUILT_IN_PREFIX: &str = "builtin:";
const LARGEST_CASE: u64 = 1 << 20;

fn is_case(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        ending.eq_ignore_ascii_case("yaml") || ending.eq_ignore_ascii_case("yml")
    })
}

fn files_of(folder: &'static Dir) -> Vec<&'static File<'static>> {
    let files = |entry: &'static DirEntry| {
        entry.as_dir().map_or_else(|| Vec::from_iter(entry.as_file()), files_of)
    };
    folder.entries().iter().flat_map(files).collect()
}

/// The built-in cases at or below a path, which may lack its ending.
pub(crate) fn built_in(below: &str) -> Vec<Result<Case, Error>> {
    let mut files = files_of(&SUITE);
    files.sort_by_key(|file| file.path());
    let wanted = |path: &Path| {
        is_case(path) && (path.starts_with(below) || path.with_extension("") == Path::new(below))
    };
    let read = |file: &'static File| {
        parse(file.contents().to_vec(), Origin::BuiltIn(file.path().to_str().unwrap_or_default()))
    };
    files.into_iter().filter(|file| wanted(file.path())).map(read).collect()
}

fn load(path: PathBuf) -> Result<Case, Error> {
    let bytes =
        text::read_limited(&path, LARGEST_CASE).map_err(|error| error.within(path.display()))?;
    parse(bytes, Origin::File(path))
}

/// The cases that a path stands for. Finding none is an error.
pub(crate) fn load_all(path: &Path) -> Vec<Result<Case, Error>> {
    let mut cases =
        if let Some(below) = path.to_str().and_then(|path| path.strip_prefix(BUILT_IN_PREFIX)) {
            built_in(below)
        } else if path.is_dir() {
            // Editors and archivers leave hidden copies beside the real files.
            let visible = |entry: &walkdir::DirEntry| {
                entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
            };
            let entries = walkdir::WalkDir::new(path)
                .follow_links(true)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(visible);
            let read = |entry: walkdir::Result<walkdir::DirEntry>| match entry {
                Ok(entry) => (entry.file_type().is_file() && is_case(entry.path()))
                    .then(|| load(entry.into_path())),
                Err(error) => Some(Err(Error::Input(error.to_string()).within(path.display()))),
            };
            entries.filter_map(read).collect()
        } else {
            vec![load(path.into())]
        };
    if cases.is_empty() {
        cases.push(Err(Error::Input("there is no .yaml case here".into()).within(path.display())));
    }
    cases
}
